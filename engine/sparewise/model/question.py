"""What the user asks of a system, as exact integers and losses; and what a solver makes of it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import NamedTuple

import numpy as np

from sparewise.model.columns import COUNTED
from sparewise.model.options import Options
from sparewise.model.safety import Goal, for_level, goal_of, names_a_level
from sparewise.model.system import System
from sparewise.model.whole import system_loss
from sparewise.support.amounts import LARGEST_TOTAL
from sparewise.support.arrays import Ints
from sparewise.support.errors import InputError
from sparewise.support.limits import TIE
from sparewise.support.validation import Number, exact, loss_of


@dataclass(frozen=True, eq=False)
class Question:
    """Problem I (no `target`): the least loss within budgets. Problem II: the least price for a target loss."""

    system: System
    budgets: dict[int, int]  #: ticks, by the resource's position
    asked: dict[int, Decimal]  #: the budgets as given
    weights: tuple[Fraction, ...]  #: the price of a tick of each resource
    target: float | None
    goal: Goal | None = None  #: the same for a safety function, whose `system` has only the votes that its level allows

    @classmethod
    def of(
        cls,
        system: System,
        budget: Mapping[str, Number] | Number | None = None,
        target: Number | None = None,
        minimize: str | Mapping[str, Number] | None = None,
    ) -> "Question":
        if not isinstance(system, System):
            raise InputError(f"Expected a system from read_system(), not a {type(system).__name__}.")
        system.require_mission_time()
        if isinstance(budget, Real | Decimal | str):
            budget = {default_resource(system): budget}  # type: ignore[dict-item]
        budget = {} if budget is None else budget
        if not isinstance(budget, Mapping):
            raise InputError(f"A budget names its resources, as in {{'cost': 130}}; got {budget!r}.")
        minimize = {minimize: 1} if isinstance(minimize, str) else {} if minimize is None else minimize
        if not isinstance(minimize, Mapping):
            raise InputError(f"minimize is a resource's name or a mapping of names to weights; got {minimize!r}.")
        if not minimize and default_resource(system) not in system.resources:  # some of its amounts are missing
            minimize = {next(iter(budget)) if budget and target is None else default_resource(system): 1}
        system = system.with_resources([*budget, *minimize])
        goal = goal_of(target) if target is not None and system.judged_by.adds else None
        if goal is None and names_a_level(target):
            raise InputError(
                f"A target of {target} is for a safety function, whose table has lambda_du and test_interval, or a pfd."
            )
        system = for_level(system, goal.level) if goal and goal.level else system
        asked = _by_position(system, budget, "budget")
        weights = _by_position(system, minimize or {default_resource(system): 1}, "weight in the objective")
        if not any(weights.values()):
            raise InputError("Every weight in the objective is zero; make at least one positive.")
        return cls(
            system,
            {column: system.counted[column].within(amount) for column, amount in asked.items()},
            asked,
            tuple(
                Fraction(Decimal(weights.get(column, 0)).scaleb(-resource.places))
                for column, resource in enumerate(system.counted)
            ),
            None if target is None else goal.pfd if goal else loss_of(target, "target"),
            goal,
        )

    @property
    def cap(self) -> float:
        """The most loss that meets the target."""
        return math.inf if self.target is None else self.target * (1 + TIE)

    @property
    def counted(self) -> list[int]:
        """The positions of the resources that hold a design back."""
        priced = [column for column, weight in enumerate(self.weights) if weight]
        return [*self.budgets, *(priced if self.target is not None or not self.budgets else ())]

    @property
    def limits(self) -> Ints:
        """The budget of every resource, in ticks; one that has none gets more than any design uses."""
        return np.array([self.budgets.get(column, LARGEST_TOTAL) for column in range(len(self.weights))])

    def prices(self, options: Options) -> Ints:
        """The weighted use of each option, as integers in the same ratios."""
        scale = math.lcm(*(weight.denominator for weight in self.weights))
        whole = [int(weight * scale) for weight in self.weights]
        whole = [weight // math.gcd(*whole) for weight in whole]
        if sum(whole) == 1:
            return options.use[:, whole.index(1)]
        totals = np.maximum.reduceat(options.use, options.starts).sum(axis=0).tolist()
        most = sum(weight * max(total, 1) for weight, total in zip(whole, totals, strict=True))
        if most <= LARGEST_TOTAL:
            return options.use @ np.array(whole)
        # Weights such as 1/3 have more digits than the integers hold: keep fifteen.
        return np.rint(options.use @ np.array([weight * 2**52 / most for weight in whole])).astype(np.int64)

    def loss(self, options: Options, choice: Ints) -> float:
        """Of a design, given one option for each of the system's stages."""
        losses = options.loss[choice]
        return float(losses.sum()) if self.system.network is None else system_loss(self.system, losses)

    def allows(self, options: Options, choice: Ints) -> bool:
        return bool((options.use[choice].sum(axis=0) <= self.limits).all() and self.loss(options, choice) <= self.cap)


def default_resource(system: System) -> str:
    """Cost, or else the first. One that lacks amounts is still the default, so that the question is refused."""
    lacking = system.reading.lacking
    if "cost" in (*system.resources, *lacking):
        return "cost"
    return lacking[0] if lacking and system.resources == (COUNTED,) else system.resources[0]


def counted_resource(system: System) -> str:
    """The default among the resources that are whole, for an answer that buys nothing."""
    return "cost" if "cost" in system.resources else system.resources[0]


def _by_position(system: System, amounts: Mapping[str, Number], what: str) -> dict[int, Decimal]:
    found: dict[int, Decimal] = {}
    for name, value in amounts.items():
        column = system.resources.index(system.resource_named(name))
        if column in found:
            raise InputError(f"The {what} for {system.resources[column]} is given twice.")
        found[column] = exact(value, f"{what} for {name}")
        if found[column] < 0:
            raise InputError(f"The {what} for {name} must be zero or more; got {value}.")
    return found


class Outcome(NamedTuple):
    """The best choice found, if any. Without a proof, `bound` is a value that the objective cannot beat.

    A proof covers ties: no design as reliable is cheaper, and for a target none as cheap is more reliable.
    """

    choice: Ints | None
    proven: bool = True
    bound: float = 0.0
    work: str = ""  #: how much a classic method did, in its own terms
