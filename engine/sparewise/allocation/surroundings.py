"""The stretch of the staircase around one design, along whatever its question minimises."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.merge import steps_of
from sparewise.allocation.frontier import UNSEEN, options_down_to
from sparewise.allocation.stages.mixing import watched_by
from sparewise.allocation.staircase.base import Staircase
from sparewise.allocation.staircase.cloud import Cloud
from sparewise.allocation.staircase.line import Line, hull_multipliers
from sparewise.allocation.structure.reducing import is_sample
from sparewise.model.design import Design, chosen_of
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Question
from sparewise.support import limits
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.watch import Watch

_EXACT_UP_TO = 60_000  # stages times hull segments; beyond it the steps are too fine to see
_MOST_WITH_BUDGETS = 20_000
_SECONDS = 10
_MOST_KEPT = 2000
_LISTED = 40  # stages


@dataclass(frozen=True, eq=False)
class Points:
    """Designs by rising price, which is the weighted use that the question minimises."""

    price: Floats
    unreliability: Floats
    on_hull: Bools
    total: int  #: how many there are, of which these may be an even sample
    units: list[list[int]] | None  #: by stage, for a system short enough to read that way
    design: Callable[[int], Design] | None = None  #: likewise, the whole design at a position


@dataclass(frozen=True, eq=False)
class Surroundings:
    """The `steps` keep to the budgets on other resources, and are None where too many. The `hull` ignores those."""

    price: float  #: of the design itself
    hull: Points
    steps: Points | None
    is_sample: bool = False  #: whether these are only good designs, a network's best being too many to work out
    left_out: str = ""  #: why there is nothing but the design itself

    @classmethod
    def without(cls, question: Question, design: Design, why: str) -> "Surroundings":
        price = _tidy(chosen_of(design).use.sum(axis=0)[None] @ np.array(question.weights, dtype=float))
        units = [list(design.units.values())] if len(design.system.every_stage) <= _LISTED else None
        alone = Points(price, np.array([design.unreliability]), np.zeros(1, bool), 1, units)
        return cls(float(price[0]), alone, None, left_out=why)


def surroundings(question: Question, design: Design) -> Surroundings:
    """From about two decades less reliable than the design to one and a half more."""
    least = design.loss / 100 or 1e-12
    scope = Scope(min(least, 0.01) * UNSEEN, watched=watched_by(question))
    options = options_down_to(replace(question, budgets={}, target=None), least, scope)
    prices, weights = question.prices(options), np.array(question.weights, dtype=float)
    dearest = int(prices.argmax())
    unit = float(options.use[dearest] @ weights / prices[dearest]) if prices[dearest] else 1.0
    hull, own = Hull(options, prices), float(chosen_of(design).use.sum(axis=0) @ weights)
    first, last = _range(hull, design.loss, hull.steps_within(round(own / unit)))

    def points(price: Ints, loss: Floats, choices: Callable[[Ints], Ints]) -> Points:
        on_hull = ~np.isnan(hull_multipliers(hull, (price - hull.least_cost) // hull.tick, loss))
        kept = np.linspace(0, len(loss) - 1, min(len(loss), _MOST_KEPT)).round().astype(np.int64)
        kept = np.union1d(kept, [np.abs(price * unit - own).argmin()])
        found = Points(
            _tidy(price[kept] * unit), question.system.judged_by.risk(loss[kept]), on_hull[kept], len(loss), None
        )
        if len(design.system.stages) > _LISTED:
            return found
        picks = choices(kept)
        units = options.units_of(picks).tolist()
        return replace(found, units=units, design=lambda at: Design(design.system, options.chosen(picks[at])))

    costs = hull.least_cost + hull.tick * hull.costs[first : last + 1]
    losses = hull.least_loss + hull.losses[first : last + 1]
    steps = None
    if (last - first) * options.stages <= _EXACT_UP_TO:
        with suppress(LimitError):
            worst = max(losses[0], design.loss) * (1 + limits.TIE)
            stairs = _stairs(question, options, hull, worst, max(int(costs[-1]), round(own / unit)))
            rows = steps_of(stairs.use[:, 0], stairs.loss)
            steps = points(stairs.use[rows, 0], stairs.loss[rows], lambda kept: stairs.choices(rows[kept]))
    vertices = points(costs, losses, lambda kept: hull.index[np.array([hull.vertex(first + at) for at in kept])])
    return Surroundings(float(f"{own:.14g}"), vertices, steps, is_sample(options))


def other_budgets(question: Question) -> list[int]:
    """The resources with a budget that is not simply a place on the axis."""
    priced = [column for column, weight in enumerate(question.weights) if weight]
    return [column for column in question.budgets if [column] != priced]


def _range(hull: Hull, loss: float, cost: int) -> tuple[int, int]:
    """The first and the last vertex, with a few on each side of the design whatever their loss."""
    excess, before = max(loss - hull.least_loss, 0.0), hull.last_within(cost)
    first = hull.first_reaching(min(100 * max(excess, hull.least_loss / 10), max(3 * excess, math.log(2))))
    last = hull.first_reaching(max(excess / 30, hull.least_loss / 1000))
    return max(min(first, before - 2), 0), min(max(last, before + 2), len(hull.slopes))


def _stairs(question: Question, options: Options, hull: Hull, worst: float, most: int) -> Staircase:
    """Its first column of use is the price."""
    if not (others := other_budgets(question)):
        return Line(options, hull, 0.0, worst, most, limits.FRONTIER_DESIGNS, Watch(_SECONDS))
    priced = replace(options, use=np.column_stack([question.prices(options), options.use[:, others]]))
    return Cloud(priced, 0, 0.0, worst, np.append(most, question.limits[others]), _MOST_WITH_BUDGETS, Watch(_SECONDS))


def _tidy(prices: Floats) -> Floats:
    return np.array([float(f"{price:.14g}") for price in prices.tolist()])
