"""The total cost of the designs around the one that has the least."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sparewise as sw
from sparewise.allocation.economy import stake_of, total_costs
from sparewise.allocation.surroundings import Points, Surroundings, surroundings
from sparewise.model.question import Question
from sparewise.support.arrays import Floats
from sparewise_dashboard.answers.design import Answer
from sparewise_dashboard.answers.price import Along, price_of

_NEAR = 3  # a factor of unreliability within which the surroundings of one design serve another


@dataclass(frozen=True, eq=False)
class Totals:
    design: sw.Design
    along: Along
    budget: Mapping[str, float]
    stake: float  #: what an unreliability of 1 would cost
    around: Surroundings

    @classmethod
    def of(
        cls,
        design: sw.Design,
        along: Along,
        budget: Mapping[str, float],
        prices: Mapping[str, Any],
        around: Surroundings,
    ) -> "Totals":
        return cls(design, along, budget, stake_of(design.system, **prices), around)

    @property
    def points(self) -> Points:
        return self.around.steps or self.around.hull

    @property
    def of_points(self) -> Floats:
        return total_costs(self.points.price, self.points.unreliability, self.stake)

    @property
    def spent(self) -> float:
        return price_of(self.design.usage, self.along)

    @property
    def expected(self) -> float:
        """The cost of failure or downtime."""
        return expected_cost(self.design, self.stake)

    @property
    def price(self) -> float:
        """Of a failure, or of an hour down."""
        return self.stake / (self.design.system.period or 1)

    @property
    def lost_to(self) -> str:
        return self.design.system.judged_by.priced

    def of_design(self, design: sw.Design) -> float:
        return float(total_costs(price_of(design.usage, self.along), design.unreliability, self.stake))


def expected_cost(design: sw.Design, stake: float) -> float:
    return float(total_costs(0.0, design.unreliability, stake))


class TotalsFinder:
    """Keeps the last surroundings for as long as they apply."""

    def __init__(self) -> None:
        self._last: tuple[object, float, Surroundings] | None = None

    def __call__(self, answer: Answer) -> Totals:
        design, along, last = answer.design, answer.question.along, self._last
        subject, risk = (answer.question.system, along, answer.budget), design.unreliability
        if last is None or last[0] != subject or not last[1] / _NEAR <= risk <= last[1] * _NEAR:
            around = surroundings(Question.of(design.system, answer.budget, None, along), design)
            last = self._last = subject, risk, around
        return Totals.of(design, along, answer.budget, answer.prices, last[2])
