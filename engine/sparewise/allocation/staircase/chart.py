"""The staircase of a system along one resource, computed once and then read cheaply for any budget or zoom."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.merge import staircase
from sparewise.allocation.families.family import Family
from sparewise.allocation.families.line import Line
from sparewise.allocation.optimising import optimise
from sparewise.allocation.stages.generate import mixes
from sparewise.allocation.staircase.frontier import UNSEEN, family_of, options_down_to
from sparewise.allocation.structure.reducing import BlockOptions
from sparewise.model.design import Design
from sparewise.model.laws.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Question
from sparewise.model.system import System
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InfeasibleError, LimitError
from sparewise.support.limits import TIE
from sparewise.support.validation import target_of
from sparewise.support.watch import Watch

_AT_ONCE = 12_000  # stages times hull segments whose steps take a moment; each stage adds to every segment's steps
_SEGMENTS_ON_ZOOM = 80
_SUMMARISED = 40  # stages
_SAMPLE = 30_000
_MOST_WITH_SEVERAL = 8_000
_WORST_SHOWN = math.log(2)  # a large system's cheapest designs are hopeless: start at even odds


@dataclass(frozen=True, eq=False)
class Steps:
    """Designs to draw, by rising use of the staircase's resource."""

    system: System
    _options: Options
    _use: Ints
    _loss: Floats
    multiplier: Floats  #: of the staircase's resource; NaN off the hull
    on_line: np.ndarray  #: whether the design is a step of the staircase under the other budgets
    thinned: bool
    exact: bool  #: false where these are only the hull's vertices
    _choices: Callable[[Ints], Ints]

    def __len__(self) -> int:
        return len(self._loss)

    @cached_property
    def usage(self) -> dict[str, Floats]:
        return {resource.name: resource.amounts(self._use[:, i]) for i, resource in enumerate(self.system.counted)}

    @property
    def reliability(self) -> Floats:
        return np.exp(-self._loss)

    @property
    def unreliability(self) -> Floats:
        return -np.expm1(-self._loss) + 0.0

    @property
    def on_hull(self) -> np.ndarray:
        return ~np.isnan(self.multiplier)

    def design(self, index: int) -> Design:
        choice = self._choices(np.array([index]))[0]
        return Design(self.system, self._options.chosen(choice), on_hull=bool(self.on_hull[index]))

    def summaries(self) -> list[str]:
        """The units of each design, in short; empty for a system too long to read that way."""
        if len(self.system.stages) > _SUMMARISED:
            return [""] * len(self)
        return [
            ", ".join(map(str, row)) for row in self._options.units_of(self._choices(np.arange(len(self)))).tolist()
        ]


class Staircase:
    """`span` is a sensible range for each resource's budget.

    Unless `complete`, a wide view holds only hull points. With one resource a narrow view has the exact steps even
    so, and `fill` completes the rest; with several, the frontier is too large.
    """

    def __init__(self, system: System, resource: str) -> None:
        question = Question.of(system, minimize=resource)
        self.system, self.resource = question.system, question.system.resource_named(resource)
        self._column = self.system.resources.index(self.resource)
        options, every_resource = _options_to_draw(question, self._column)
        self._options = options
        #: Whether the steps are only good designs, a network's best being too many to work out.
        self.is_sample = isinstance(options, BlockOptions) and options.is_sample
        self._hull = hull = Hull(options, options.use[:, self._column])
        self._first, self._last = first, last = _range_worth_showing(hull, len(self.system.stages))
        self._ends = options.use[hull.index[np.array([hull.vertex(first), hull.vertex(last)])]].sum(axis=1)
        least = options.least_use.sum(axis=0) if first == 0 else self._ends[0]
        counted = self.system.counted
        self.resolution = {each.name: each.amount(1) for each in counted}
        self.span = {
            each.name: (each.amount(low), each.amount(max(high, low + 1)))
            for each, low, high in zip(counted, least, self._ends.max(axis=0), strict=True)
        }
        worst, best = hull.least_loss + hull.losses[[first, last]]
        self.reliability_span = math.exp(-worst), math.exp(-best)
        budgets = dict(enumerate(self._ends.max(axis=0).tolist()))
        question = replace(question, budgets=budgets, target=float(worst) if first else None)
        self._family: Family | None = None
        self._zoomed: tuple[tuple[int, int], Family] | None = None
        self._sampled = False
        self._known: tuple[Floats, Ints] | None = None
        if every_resource and (len(counted) > 1 or (last - first) * len(self.system.stages) <= _AT_ONCE):
            with suppress(LimitError):
                limit = limits.FRONTIER_DESIGNS if len(counted) == 1 else _MOST_WITH_SEVERAL
                self._family = family = family_of(question, options, 0.0, limit, Watch())
                if len(self.system.stages) <= _SUMMARISED:
                    every = np.arange(len(family.loss))
                    self._known = family.multipliers(every), family.choices(every).astype(np.int32)

    @property
    def complete(self) -> bool:
        return self._family is not None

    @property
    def can_fill(self) -> bool:
        return not self.complete and len(self.system.counted) == 1

    def fill(self) -> None:
        """Work out every step, which takes seconds for a thousand stages, and keep enough of them for a wide view."""
        if self.can_fill:
            self._sampled, self._family = True, self._line(self._first, self._last, _SAMPLE)

    def _line(self, first: int, last: int, sample: int | None = None) -> Family:
        hull = self._hull
        worst, budget = (
            (hull.least_loss + hull.losses[first]) * (1 + TIE),
            hull.least_cost + hull.tick * int(hull.costs[last]),
        )
        return Line(self._options, hull, 0.0, worst, budget, limits.FRONTIER_DESIGNS, Watch(), sample)

    def _family_for(self, low: float | None, high: float | None) -> Family | None:
        """The exact steps of a narrow view, or whatever is known of the whole."""
        if len(self.system.counted) > 1 or (self.complete and not self._sampled):
            return self._family
        first, end = self._within(self._hull.least_cost + self._hull.tick * self._hull.costs, low, high)
        ends = first, min(end - 1, len(self._hull.slopes))
        if ends[1] - first > _SEGMENTS_ON_ZOOM:
            return self._family
        if self._zoomed is None or self._zoomed[0] != ends:
            self._zoomed = ends, self._line(*ends)
        return self._zoomed[1]

    def steps(
        self,
        budget: Mapping[str, float] | None = None,
        low: float | None = None,
        high: float | None = None,
        most: int = 2000,
    ) -> Steps:
        """The undominated designs from `low` to `high` and one beyond each end, thinned to about `most`."""
        if (family := self._family_for(low, high)) is None:
            return self.hull(most, low, high)
        along = family.use[:, self._column]
        most_use = Question.of(self.system, self._others(budget)).limits
        allowed = np.flatnonzero((family.use <= most_use).all(axis=1))
        line = allowed if family.use.shape[1] == 1 else allowed[staircase(along[allowed], family.loss[allowed])]
        first, last = self._within(along[line], low, high)
        shown = line[first:last]
        if family.use.shape[1] > 1:
            rest = np.setdiff1d(np.arange(len(along)), line)
            rest = rest[np.argsort(along[rest], kind="stable")]
            shown = np.append(shown, rest[slice(*self._within(along[rest], low, high))])
        known, thinned = self._known, len(shown) > most or (self._sampled and family is self._family)
        multipliers = np.full(len(along), np.nan)
        multipliers[shown] = (known[0][shown] if known else family.multipliers(shown))[:, self._column]
        if len(shown) > most:
            hull = shown[~np.isnan(multipliers[shown])]
            shown = np.union1d(_evenly(shown, most * 3 // 4), _evenly(hull, most // 4))
        shown = shown[np.lexsort((-family.loss[shown], along[shown]))]
        return Steps(
            *(
                self.system,
                self._options,
                family.use[shown],
                family.loss[shown],
                multipliers[shown] / self.resolution[self.resource],
            ),
            *(np.isin(shown, line), thinned, True),
            lambda rows: family.choices(shown[rows]) if known is None else known[1][shown[rows]],
        )

    def hull(self, most: int = 2000, low: float | None = None, high: float | None = None) -> Steps:
        """The vertices of the Lagrange hull along the staircase's resource."""
        hull, every = self._hull, np.arange(self._first, self._last + 1)
        every = every[slice(*self._within(hull.least_cost + hull.tick * hull.costs[every], low, high))]
        shown = _evenly(every, most)
        return Steps(
            *(self.system, self._options, self._vertex_use[shown], hull.least_loss + hull.losses[shown]),
            np.append(hull.slopes, 0.0)[shown] / hull.tick / self.resolution[self.resource],
            *(np.ones(len(shown), bool), len(shown) < len(every), False),
            lambda rows: hull.index[np.array([hull.vertex(vertex) for vertex in shown[rows]])],
        )

    def next_step(self, design: Design, budget: Mapping[str, float] | None = None) -> Design | None:
        """The cheapest design that is more reliable than this one, under the other budgets."""
        if not 1e-200 < design.loss < 600:
            return None
        target = target_of(design.loss * (1 - 3 * TIE))
        try:
            return optimise(
                self.system, target=target, minimize=self.resource, budget=self._others(budget), time_limit=2
            )
        except (InfeasibleError, LimitError):
            return None

    @cached_property
    def _vertex_use(self) -> Ints:
        hull, use = self._hull, self._options.use[self._hull.index]
        added = use[hull.segment_ends[:, 1]] - use[hull.segment_ends[:, 0]]
        return np.cumsum(np.vstack([use[hull.vertex(0)].sum(axis=0), added]), axis=0)

    def _others(self, budget: Mapping[str, float] | None) -> dict[str, float]:
        return {name: amount for name, amount in (budget or {}).items() if name != self.resource}

    def _within(self, ticks: Ints, low: float | None, high: float | None) -> tuple[int, int]:
        amounts = self.system.counted[self._column].amounts(ticks)
        first = 0 if low is None else max(int(np.searchsorted(amounts, low, side="right")) - 1, 0)
        return first, len(ticks) if high is None else int(np.searchsorted(amounts, high)) + 1


def _options_to_draw(question: Question, column: int) -> tuple[Options, bool]:
    """The options, and whether they hold the best mixtures for every resource or only for this one."""
    system, cut = question.system, 1e-5 * UNSEEN
    if not mixes(system) and system.network is None:
        return options_down_to(question, 1e-12), True
    while True:
        options = options_down_to(question, min(cut, 1e-12), Scope(cut, watched=(column,)))
        hull = Hull(options, options.use[:, column])
        last = _range_worth_showing(hull, len(system.stages))[1]
        needed = (hull.least_loss + hull.losses[last]) * UNSEEN
        if cut <= needed or not needed or cut < 1e-100:
            break
        cut = min(needed, cut / 10)
    if len(system.counted) > 1:
        with suppress(LimitError):
            scope = Scope(cut, most=_MOST_WITH_SEVERAL * 3)
            return options_down_to(question, min(cut, 1e-12), scope), True
    return options, len(system.counted) == 1


def _range_worth_showing(hull: Hull, stages: int) -> tuple[int, int]:
    """From the cheapest design, or from even odds, until four nines or three decades better, or near the ceiling."""
    floor = hull.least_loss
    first = 0 if hull.losses[0] < 2.5 else max(hull.first_reaching(_WORST_SHOWN) - 1, 0)
    excess = min(1e-4 if stages < 100 else 1e-3, hull.losses[first] / 1000)
    return first, min(max(hull.first_reaching(max(excess, floor * 1e-3)), first + 1), len(hull.slopes))


def _evenly(values: Ints, most: int) -> Ints:
    return values if len(values) <= most else values[np.linspace(0, len(values) - 1, most).astype(np.int64)]
