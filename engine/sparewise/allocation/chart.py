"""The staircase of a system along a resource or a weighted sum, computed once and read for any budget or zoom."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.merge import steps_of
from sparewise.allocation.frontier import UNSEEN, options_down_to, staircase_of
from sparewise.allocation.optimising import optimise
from sparewise.allocation.stages.generate import mixes
from sparewise.allocation.stages.mixing import watched_by
from sparewise.allocation.staircase.base import Staircase
from sparewise.allocation.staircase.cloud import Cloud
from sparewise.allocation.staircase.line import Line, hull_multipliers
from sparewise.allocation.structure.reducing import is_sample
from sparewise.model.design import Design
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Question
from sparewise.model.safety import subsystems
from sparewise.model.system import System
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InfeasibleError, LimitError
from sparewise.support.limits import TIE
from sparewise.support.validation import Number, target_of
from sparewise.support.watch import Watch

_AT_ONCE = 12_000  # stages times hull segments whose steps take a moment; each stage adds to every segment's steps
_SEGMENTS_ON_ZOOM = 80
_SUMMARISED = 40  # stages
_SAMPLE = 30_000
_MOST_WITH_SEVERAL = 8_000
_DEEPEST = 1e-30  # the least loss to which a staircase is continued
_WORST_SHOWN = math.log(2)  # a large system's cheapest designs are hopeless: start at even odds


@dataclass(frozen=True, eq=False)
class Steps:
    """Designs to draw, by rising price."""

    system: System
    along: str | Mapping[str, Number]
    price: Floats  #: the use of the staircase's resource, or the weighted sum
    _options: Options
    _use: Ints | None  # None: add it up from the choices
    _loss: Floats
    multiplier: Floats  #: of the price; NaN off the hull
    on_line: np.ndarray  #: whether the design is a step of the staircase under the other budgets
    thinned: bool
    exact: bool  #: false where these are only the hull's vertices
    _choices: Callable[[Ints], Ints]

    def __len__(self) -> int:
        return len(self._loss)

    @cached_property
    def usage(self) -> dict[str, Floats]:
        use = self._options.use[self._choices(np.arange(len(self)))].sum(axis=1) if self._use is None else self._use
        return {resource.name: resource.amounts(use[:, i]) for i, resource in enumerate(self.system.counted)}

    @property
    def reliability(self) -> Floats:
        return np.asarray(self.system.judged_by.chance(self._loss))

    @property
    def unreliability(self) -> Floats:
        return np.asarray(self.system.judged_by.risk(self._loss))

    @property
    def on_hull(self) -> np.ndarray:
        return ~np.isnan(self.multiplier)

    def design(self, index: int) -> Design:
        choice = self._choices(np.array([index]))[0]
        return Design(
            self.system, self._options.chosen(choice), not is_sample(self._options), on_hull=bool(self.on_hull[index])
        )

    def summaries(self) -> list[str]:
        """The units of each design, in short; empty for a system too long to read that way."""
        if len(self.system.every_stage) > _SUMMARISED:
            return [""] * len(self)
        choices = self._choices(np.arange(len(self)))
        if self.system.judged_by.adds:
            votes = ([kind.vote for kind in subsystems(self.system, self._options.chosen(row))] for row in choices)
            return [", ".join(vote.described for vote in row) for row in votes]
        said = [", ".join(map(str, row)) for row in self._options.units_of(choices).tolist()]
        if not self.system.shelf:
            return said
        spares = self._options.variants_of(choices).clip(0).tolist()
        return [f"{units}; on the shelf {', '.join(map(str, row))}" for units, row in zip(said, spares, strict=True)]


class LiveStaircase:
    """`span` is a sensible range for each resource's budget, and `reach` the same for the price.

    `resource` may be a mapping of weights, as for `minimize`; the attribute is then the first that has a weight.

    Unless `complete`, a wide view holds only hull points. With one resource, or a weighted sum and no budget, a narrow
    view has the exact steps even so, and `fill` completes the rest; with several, the frontier is too large.
    It ends where more seems of little use, or else within the loss `down_to` of the best design.
    """

    def __init__(self, system: System, resource: str | Mapping[str, Number], down_to: float = math.inf) -> None:
        question = Question.of(system, minimize=resource)
        self.system, self._weighted = question.system, not isinstance(resource, str)
        self.resource = self.system.resources[watched_by(question)[0]]
        self.along = self.resource if isinstance(resource, str) else dict(resource)
        self._column = 0 if self._weighted else self.system.resources.index(self.resource)  # of a staircase's use
        self._is_line = self._weighted or len(self.system.counted) == 1
        options, self._every_resource = _options_to_draw(question, down_to)
        self._options, self._prices = options, question.prices(options)
        dearest = int(self._prices.argmax())
        self._unit = (
            float(options.use[dearest] @ np.array(question.weights, float) / max(self._prices[dearest], 1)) or 1
        )
        #: Whether the steps are only good designs, a network's best being too many to work out.
        self.is_sample = is_sample(options)
        self._hull = Hull(options, self._prices)
        self._stairs: Staircase | None = None
        self._zoomed: tuple[tuple[int, int], Staircase] | None = None
        self._limited: tuple[dict[int, int], Staircase | None] | None = None
        self._sampled = False
        self._known: tuple[Floats, Ints] | None = None
        down_to = 0.0 if self.system.judged_by.adds else down_to  # its choices are few, and all are worth showing
        first, last = _range_worth_showing(self._hull, len(self.system.stages), down_to)
        if first and last * len(self.system.stages) <= _AT_ONCE:  # a small list starts at its cheapest design
            self._cover(question, 0, last)
        if not self.complete:
            self._cover(question, first, last)

    def _cover(self, question: Question, first: int, last: int) -> None:
        """Reach from one vertex of the hull to another, with every step between them if that takes only a moment."""
        options, hull = self._options, self._hull
        self._first, self._last = first, last
        self._ends = options.use[hull.index[np.array([hull.vertex(first), hull.vertex(last)])]].sum(axis=1)
        least = options.least_use.sum(axis=0) if first == 0 else self._ends[0]
        counted = self.system.counted
        self.resolution = {each.name: each.amount(1) for each in counted}
        self.span = {
            each.name: (each.amount(low), each.amount(max(high, low + 1)))
            for each, low, high in zip(counted, least, self._ends.max(axis=0), strict=True)
        }
        low, high = self._amounts(hull.least_cost + hull.tick * hull.costs[[first, last]]).tolist()
        self.reach = (low, max(high, low + self._unit)) if self._weighted else self.span[self.resource]
        worst, best = hull.least_loss + hull.losses[[first, last]]
        self.reliability_span = float(self.system.judged_by.chance(worst)), float(self.system.judged_by.chance(best))
        budgets = dict(enumerate(self._ends.max(axis=0).tolist()))
        question = replace(question, budgets=budgets, target=float(worst) if first else None)
        if (last - first) * len(self.system.stages) <= _AT_ONCE if self._is_line else self._every_resource:
            with suppress(LimitError):
                limit = limits.FRONTIER_DESIGNS if len(counted) == 1 else _MOST_WITH_SEVERAL
                self._stairs = stairs = (
                    self._line(first, last) if self._weighted else staircase_of(question, options, 0.0, limit, Watch())
                )
                if len(self.system.stages) <= _SUMMARISED:
                    every = np.arange(len(stairs.loss))
                    self._known = stairs.multipliers(every), stairs.choices(every).astype(np.int32)

    def continued_past(self, design: Design) -> "LiveStaircase":
        """A staircase that goes on to a little beyond this design, with the same ranges for the sliders."""
        if design.loss < _DEEPEST:
            raise LimitError("The staircase is not continued beyond thirty nines.")
        excess = design.loss - self._hull.least_loss
        excess = design.loss if design.loss < 1e-9 else max(excess, design.loss * TIE)  # the options end near there
        longer = LiveStaircase(self.system, self.along, excess / 30)
        longer.span, longer.reliability_span = self.span, self.reliability_span
        return longer

    @property
    def complete(self) -> bool:
        return self._stairs is not None

    @property
    def can_fill(self) -> bool:
        return not self.complete and self._is_line

    def fill(self) -> None:
        """Work out every step, which takes seconds for a thousand stages, and keep enough of them for a wide view."""
        if self.can_fill:
            self._sampled, self._stairs = True, self._line(self._first, self._last, _SAMPLE)

    def _bounds(self, first: int, last: int) -> tuple[float, int]:
        """The most loss and the most price between two vertices."""
        hull = self._hull
        return (hull.least_loss + hull.losses[first]) * (1 + TIE), hull.least_cost + hull.tick * int(hull.costs[last])

    def _line(self, first: int, last: int, sample: int | None = None) -> Staircase:
        worst, budget = self._bounds(first, last)
        return Line(self._options, self._hull, 0.0, worst, budget, limits.FRONTIER_DESIGNS, Watch(), sample)

    def _within_budgets(self, budgets: dict[int, int]) -> Staircase | None:
        """The designs along a weighted sum that keep to these budgets, unless they are too many."""
        if self._limited is None or self._limited[0] != budgets:
            options, (worst, price), stairs = self._options, self._bounds(self._first, self._last), None
            priced = replace(options, use=np.column_stack([self._prices, options.use[:, list(budgets)]]))
            if self._every_resource:
                with suppress(LimitError):
                    most = np.array([price, *budgets.values()])
                    stairs = Cloud(priced, 0, 0.0, worst, most, _MOST_WITH_SEVERAL, Watch())
            self._limited = budgets, stairs
        return self._limited[1]

    def _stairs_for(self, low: float | None, high: float | None) -> Staircase | None:
        """The exact steps of a narrow view, or whatever is known of the whole."""
        if not self._is_line or (self.complete and not self._sampled):
            return self._stairs
        first, end = self._within(self._hull.least_cost + self._hull.tick * self._hull.costs, low, high)
        ends = first, min(end - 1, len(self._hull.slopes))
        if ends[1] - first > _SEGMENTS_ON_ZOOM:
            return self._stairs
        if self._zoomed is None or self._zoomed[0] != ends:
            self._zoomed = ends, self._line(*ends)
        return self._zoomed[1]

    def steps(
        self,
        budget: Mapping[str, float] | None = None,
        low: float | None = None,
        high: float | None = None,
        most: int = 2000,
        whole: int = 0,
    ) -> Steps:
        """The undominated designs from `low` to `high` and one beyond each end.

        They are thinned to about `most`, unless they number no more than `whole`.
        """
        asked = Question.of(self.system, self._others(budget), minimize=self.resource)
        limited = self._weighted and bool(asked.budgets)
        if (stairs := self._within_budgets(asked.budgets) if limited else self._stairs_for(low, high)) is None:
            return self.hull(most, low, high)
        along = stairs.use[:, self._column]
        allowed = np.arange(len(along)) if self._weighted else np.flatnonzero((stairs.use <= asked.limits).all(axis=1))
        line = allowed if stairs.use.shape[1] == 1 else allowed[steps_of(along[allowed], stairs.loss[allowed])]
        first, last = self._within(along[line], low, high)
        shown = line[first:last]
        if not self._is_line:
            rest = np.setdiff1d(np.arange(len(along)), line)
            rest = rest[np.argsort(along[rest], kind="stable")]
            shown = np.append(shown, rest[slice(*self._within(along[rest], low, high))])
        known = None if limited else self._known
        too_many = len(shown) > max(most, whole)
        thinned = too_many or (self._sampled and stairs is self._stairs)
        multipliers = np.full(len(along), np.nan)
        if limited:
            cost = (along[shown] - self._hull.least_cost) // self._hull.tick
            multipliers[shown] = hull_multipliers(self._hull, cost, stairs.loss[shown])
        else:
            multipliers[shown] = (known[0][shown] if known else stairs.multipliers(shown))[:, self._column]
        if too_many:
            hull = shown[~np.isnan(multipliers[shown])]
            shown = np.union1d(_evenly(shown, most * 3 // 4), _evenly(hull, most // 4))
        shown = shown[np.lexsort((-stairs.loss[shown], along[shown]))]
        return Steps(
            *(self.system, self.along, self._amounts(along[shown]), self._options),
            *(None if self._weighted else stairs.use[shown], stairs.loss[shown], multipliers[shown] / self._unit),
            *(np.isin(shown, line), thinned, True),
            lambda rows: stairs.choices(shown[rows]) if known is None else known[1][shown[rows]],
        )

    def hull(self, most: int = 2000, low: float | None = None, high: float | None = None) -> Steps:
        """The vertices of the Lagrange hull along the price."""
        hull, every = self._hull, np.arange(self._first, self._last + 1)
        every = every[slice(*self._within(hull.least_cost + hull.tick * hull.costs[every], low, high))]
        shown = _evenly(every, most)
        return Steps(
            *(self.system, self.along, self._amounts(hull.least_cost + hull.tick * hull.costs[shown])),
            *(self._options, self._vertex_use[shown], hull.least_loss + hull.losses[shown]),
            np.append(hull.slopes, 0.0)[shown] / hull.tick / self._unit,
            *(np.ones(len(shown), bool), len(shown) < len(every), False),
            lambda rows: hull.index[np.array([hull.vertex(vertex) for vertex in shown[rows]])],
        )

    def next_step(
        self, design: Design, budget: Mapping[str, float] | None = None, gain: float = 3 * TIE
    ) -> Design | None:
        """The cheapest design that sheds at least this share of the design's loss, under the other budgets."""
        if not 1e-200 < design.loss < 600:
            return None
        target = target_of(design.loss * (1 - gain))
        try:
            return optimise(self.system, target=target, minimize=self.along, budget=self._others(budget), time_limit=2)
        except (InfeasibleError, LimitError):
            return None

    @cached_property
    def _vertex_use(self) -> Ints:
        hull, use = self._hull, self._options.use[self._hull.index]
        added = use[hull.segment_ends[:, 1]] - use[hull.segment_ends[:, 0]]
        return np.cumsum(np.vstack([use[hull.vertex(0)].sum(axis=0), added]), axis=0)

    def _others(self, budget: Mapping[str, float] | None) -> dict[str, float]:
        return {name: amount for name, amount in (budget or {}).items() if name != self.along}

    def _amounts(self, ticks: Ints) -> Floats:
        if not self._weighted:
            return self.system.counted[self._column].amounts(ticks)
        return ticks * self._unit if self._unit >= 1 else ticks / float(f"{1 / self._unit:.15g}")

    def _within(self, ticks: Ints, low: float | None, high: float | None) -> tuple[int, int]:
        amounts = self._amounts(ticks)
        first = 0 if low is None else max(int(np.searchsorted(amounts, low, side="right")) - 1, 0)
        return first, len(ticks) if high is None else int(np.searchsorted(amounts, high)) + 1


def _options_to_draw(question: Question, down_to: float) -> tuple[Options, bool]:
    """The options, and whether they hold the best mixtures for every resource or only for the price."""
    system, cut = question.system, min(1e-5, down_to) * UNSEEN
    if not mixes(system) and system.network is None:
        return options_down_to(question, min(1e-12, down_to)), True
    while True:
        options = options_down_to(question, min(cut, 1e-12), Scope(cut, watched=watched_by(question)))
        hull = Hull(options, question.prices(options))
        last = _range_worth_showing(hull, len(system.stages), down_to)[1]
        needed = (hull.least_loss + hull.losses[last]) * UNSEEN
        if cut <= needed or not needed or cut < 1e-100:
            break
        cut = min(needed, cut / 10)
    if len(system.counted) > 1:
        with suppress(LimitError):
            scope = Scope(cut, most=_MOST_WITH_SEVERAL * 3)
            return options_down_to(question, min(cut, 1e-12), scope), True
    return options, len(system.counted) == 1


def _range_worth_showing(hull: Hull, stages: int, down_to: float) -> tuple[int, int]:
    """From the cheapest design, or from even odds, until four nines or three decades better, or near the ceiling."""
    floor = hull.least_loss
    first = 0 if hull.losses[0] < 2.5 else max(hull.first_reaching(_WORST_SHOWN) - 1, 0)
    excess = min(1e-4 if stages < 100 else 1e-3, hull.losses[first] / 1000)
    last = hull.first_reaching(min(max(excess, floor * 1e-3), down_to))
    return first, min(max(last, first + 1), len(hull.slopes))


def _evenly(values: Ints, most: int) -> Ints:
    return values if len(values) <= most else values[np.linspace(0, len(values) - 1, most).astype(np.int64)]
