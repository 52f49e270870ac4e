"""`frontier`: every undominated design in a range."""

from __future__ import annotations

import math
import operator
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, overload

import numpy as np

from sparewise.allocation.exact.auto import optimum
from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.feasibility import check_reach, check_units, explain_conflict, explain_mixed, explain_network
from sparewise.allocation.optimising import optimum_of, seconds_of
from sparewise.allocation.stages.generate import generate, mixes, negligible_loss, optimistic
from sparewise.allocation.stages.mixing import lowered, mixed_optimum
from sparewise.allocation.staircase.base import Staircase
from sparewise.allocation.staircase.cloud import Cloud
from sparewise.allocation.staircase.line import Line
from sparewise.allocation.structure.chain import chain_to_draw, hopeful_chain
from sparewise.allocation.structure.folding import QUICKLY_LISTED, largest
from sparewise.allocation.structure.optimum import network_optimum
from sparewise.model import safety
from sparewise.model.design import Design, as_a_step, as_shown, integrity_of, with_availability
from sparewise.model.doubts import of_cold_spares, of_free_units
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Question, default_resource
from sparewise.model.system import System
from sparewise.support import limits
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.display import displayed
from sparewise.support.errors import InputError, LimitError, OutOfTime
from sparewise.support.formatting import format_neighbours, format_unreliability
from sparewise.support.lazy import pd
from sparewise.support.validation import Number, loss_of
from sparewise.support.watch import Watch, job

_DEFAULT_MAXIMUM = "0.999999"
#: A picture cuts mixed stages at this share of the least loss that it shows: the steps left out are too low to see.
UNSEEN = 1e-4
_FRAME_CELLS = 20_000_000
_WITH_OUTAGES = 5_000  # designs, each of which is worked out on its own
_EVERYTHING = Scope()


class Frontier(Sequence[Design]):
    """Undominated designs, cheapest first: a sequence of `Design`, each rebuilt when it is asked for.

    Attributes
    ----------
    reliability, unreliability, availability, pfd, on_hull
        Arrays, with an entry for each design.
    usage
        Such an array for each resource.
    warnings
        Why these may not be the designs that were wanted.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> front = sw.frontier(system, budget={'cost': 20})
    >>> len(front), front[-1].units
    (8, {'pump': 3, 'valve': 2})
    """

    def __init__(self, system: System, stairs: Staircase, rows: Ints | None = None) -> None:
        self.system, self._stairs = system, stairs
        self._rows = np.arange(len(stairs.loss)) if rows is None else rows

    def __len__(self) -> int:
        return len(self._rows)

    @overload
    def __getitem__(self, index: int) -> Design: ...
    @overload
    def __getitem__(self, index: slice) -> Frontier: ...
    def __getitem__(self, index: int | slice) -> Design | Frontier:
        if isinstance(index, slice):
            return Frontier(self.system, self._stairs, self._rows[index])
        return next(self._designs(self._rows[[operator.index(index)]]))

    def __iter__(self) -> Iterator[Design]:
        for rows in self._blocks():
            yield from self._designs(rows)

    @property
    def reliability(self) -> Floats:
        return np.asarray(self.system.judged_by.chance(self._stairs.loss[self._rows]))

    @property
    def unreliability(self) -> Floats:
        return np.asarray(self.system.judged_by.risk(self._stairs.loss[self._rows]))

    @property
    def pfd(self) -> Floats | None:
        """None unless the system is a safety function."""
        return self._stairs.loss[self._rows] if self.system.judged_by.adds else None

    @property
    def availability(self) -> Floats | None:
        """`reliability` under its right name; None unless the measure is availability."""
        return self.reliability if self.system.judged_by.is_long_run else None

    @property
    def unavailability(self) -> Floats | None:
        return self.unreliability if self.system.judged_by.is_long_run else None

    @property
    def usage(self) -> dict[str, Floats]:
        use = self._stairs.use[self._rows]
        return {resource.name: resource.amounts(use[:, column]) for column, resource in enumerate(self.system.counted)}

    @property
    def warnings(self) -> tuple[str, ...]:
        """Why these designs may not be the answer that was wanted."""
        system = self.system
        if system.judged_by.adds:
            return (*system.warnings, *safety.doubts(system))
        return (*system.warnings, *of_cold_spares(system), *of_free_units(system, range(len(system.resources))))

    @property
    def on_hull(self) -> Bools:
        return ~np.isnan(self._multipliers[:, 0])

    def to_frame(self) -> pd.DataFrame:
        """A row for each design.

        The units by stage are left out past 20 million cells, and outages past 5,000 designs: take a slice for those.
        """
        frames = [
            pd.DataFrame(self.usage),
            pd.DataFrame(
                {"reliability": self.reliability, "unreliability": self.unreliability, "on_hull": self.on_hull}
            ),
            pd.DataFrame(self._multipliers, columns=[f"{name} multiplier" for name in self.system.resources]),
        ]
        if len(self) * len(self.system.every_stage) <= _FRAME_CELLS:
            units = np.vstack([self._stairs.options.units_of(self._stairs.choices(rows)) for rows in self._blocks()])
            frames.append(pd.DataFrame(units, columns=[f"{stage.name} units" for stage in self.system.every_stage]))
        if self.system.shelf and len(self) * len(self.system.stages) <= _FRAME_CELLS:
            held = np.vstack([self._stairs.options.variants_of(self._stairs.choices(rows)) for rows in self._blocks()])
            frames.append(pd.DataFrame(held.clip(0), columns=[f"{stage.name} shelf" for stage in self.system.stages]))
        frame = with_availability(self.system, pd.concat(frames, axis=1))
        if self.system.judged_by.adds:
            return pd.concat([frame, pd.json_normalize([*map(integrity_of, self)], sep=" ")], axis=1)
        if not 0 < len(self) <= _WITH_OUTAGES or self[0].outages_per_year is None:
            return frame
        outages = np.array([(design.outages_per_year, design.mean_downtime) for design in self], float)
        return frame.assign(outages_per_year=outages[:, 0], mean_downtime=outages[:, 1])

    def to_dict(self) -> dict[str, Any]:
        """What `sparewise frontier --json` prints."""
        return {"designs": list(map(as_a_step, self)), "warnings": list(self.warnings)}

    @cached_property
    def _multipliers(self) -> Floats:
        return self._multipliers_of(self._rows)

    def _multipliers_of(self, rows: Ints) -> Floats:
        return self._stairs.multipliers(rows) * [10.0**resource.places for resource in self.system.counted]

    def _blocks(self) -> list[Ints]:
        return np.array_split(self._rows, len(self) * len(self.system.every_stage) // 1_000_000 + 1)

    def _designs(self, rows: Ints) -> Iterator[Design]:
        for choice, multipliers in zip(self._stairs.choices(rows), self._multipliers_of(rows).tolist(), strict=True):
            named = None if math.isnan(multipliers[0]) else dict(zip(self.system.resources, multipliers, strict=True))
            yield Design(self.system, self._stairs.options.chosen(choice), on_hull=bool(named), multipliers=named)

    def __repr__(self) -> str:
        return f"<Frontier of {len(self):,} designs>"

    def _repr_html_(self) -> str:
        ends = self._rows if len(self) <= 40 else self._rows[np.r_[:10, -10:0]]
        frame = Frontier(self.system, self._stairs, ends).to_frame()
        frame.index = pd.Index(range(len(self)) if len(self) <= 40 else [*range(10), *range(len(self) - 10, len(self))])
        frame["reliability"] = format_neighbours(frame["unreliability"].tolist())
        frame["unreliability"] = frame["unreliability"].map(format_unreliability)
        table = as_shown(self.system, frame).to_html(max_cols=24, na_rep="")
        return displayed(f"{len(self):,} undominated designs", self.warnings, table)


def frontier(
    system: System,
    *,
    min_reliability: Number | None = None,
    max_reliability: Number | None = None,
    budget: Mapping[str, Number] | None = None,
    time_limit: float | None = None,
) -> Frontier:
    """Every undominated design in a closed range of reliability that fits the budgets, cheapest first.

    Without a maximum or a budget, the range ends at the best design that `max_units` and tables allow, or at 0.999999
    if a stage is unbounded; but never before its first design.

    Parameters
    ----------
    system
        From `read_system`.
    min_reliability, max_reliability
        The ends of the range. For a safety function they are PFDs, the higher first, or levels such as "SIL2".
    budget
        The most of each resource, as in {"cost": 130, "weight": 170}. A bare number is for cost.
    time_limit
        Seconds. A frontier is whole or refused, so passing this raises `LimitError`.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.frontier(system, max_reliability=0.96).usage["cost"].tolist()
    [7.0, 9.0, 11.0, 12.0, 14.0, 16.0, 18.0]
    """
    with job(seconds_of(time_limit)) as watch:
        try:
            return _frontier(system, min_reliability, max_reliability, budget)
        except LimitError:
            if not watch.expired():
                raise
            raise OutOfTime(
                f"The frontier was not found within the time limit of {watch.seconds:g} s. Allow more time, or narrow "
                "it with budgets, or a minimum and a maximum reliability."
            ) from None


def _frontier(
    system: System, min_reliability: Number | None, max_reliability: Number | None, budget: Mapping[str, Number] | None
) -> Frontier:
    if isinstance(system, System) and system.judged_by.adds:  # whose ends are levels or PFDs
        question = Question.of(system.with_resources(system.reading.lacking), budget, min_reliability)
        least = 0.0 if max_reliability is None else safety.goal_of(max_reliability).pfd
        if least > question.cap:
            raise InputError(f"The low end {min_reliability} is better than the high end, {max_reliability}.")
        return _down_to(question, least)
    most = math.inf if min_reliability is None else loss_of(min_reliability, "minimum reliability")
    question = replace(Question.of(system, budget), target=None if min_reliability is None else most)
    system = question.system.with_resources(system.reading.lacking)  # every resource counts here, so none may lack
    least = 0.0 if max_reliability is None else loss_of(max_reliability, "maximum reliability")
    if least > most:
        raise InputError(f"The minimum reliability {min_reliability} is above the maximum, {max_reliability}.")
    if max_reliability is not None or question.budgets or _is_bounded(system):
        return _down_to(question, least)
    least = min(loss_of(_DEFAULT_MAXIMUM, "maximum"), most / 1000 if most < 1e-5 else most)
    if len(system.resources) > 1:  # the cheapest design may be beyond that while dearer ones are not
        least = min(least, _cheapest(replace(question, target=None)).loss)
    if len(front := _down_to(question, least)):
        return front
    return _down_to(question, _cheapest(question).loss * (1 - limits.TIE))


def _cheapest(question: Question) -> Design:
    return optimum_of(replace(question, target=math.inf if question.target is None else question.target), Watch(60))


def _is_bounded(system: System) -> bool:
    return all(
        stage.max_units is not None or all(system.parts[row].units is not None for row in stage.rows)
        for stage in system.every_stage
    )


def _down_to(question: Question, least: float) -> Frontier:
    if question.system.network is not None:
        return _network_down_to(question, least)
    if mixes(question.system):
        front = _mixed_down_to(question, least)
    else:
        options = options_down_to(question, least)
        front = Frontier(question.system, staircase_of(question, options, least, limits.FRONTIER_DESIGNS, Watch()))
        if not len(front) and (outcome := optimum(question, options, Watch(10))).choice is None and outcome.proven:
            explain_conflict(question, options)
    if len(front) and front._stairs.options.units.max() >= limits.UNITS:
        check_units(question, front._stairs.options, front._stairs.choices(front._rows[-1:])[0])
    return front


def _mixed_down_to(question: Question, least: float) -> Frontier:
    """Lower the cut until no design uses a mixture that was cut, in a range widened by all that those could hide."""
    system, lowest = question.system, least
    negligible = negligible_loss(system, min(1e-4, question.cap))
    if question.target is not None or question.budgets:
        asked = replace(question, target=question.target if question.target is not None else math.inf)
        found = mixed_optimum(asked, negligible, Watch(10))[1]
        if found.choice is None and found.proven:
            explain_mixed(question, negligible)
    if not least and question.budgets:
        lowest = optimum_of(replace(question, target=None), Watch(10)).loss
    negligible, cut = negligible_loss(system, lowest / 100), min(lowest, 0.1) / 100 / len(system.stages)
    while True:
        cut = cut if cut > negligible else 0.0
        options = generate(system, negligible, Scope(cut, question.limits if question.budgets else None))
        hopeful, is_cut = optimistic(options, cut)
        wider = max(least - cut * len(system.stages), 0.0)
        stairs = staircase_of(question, hopeful, wider, limits.FRONTIER_DESIGNS, Watch())
        blocks = Frontier(system, stairs)._blocks() if is_cut.any() and len(stairs.loss) else []
        if not any(is_cut[stairs.choices(rows)].any() for rows in reversed(blocks)):
            return Frontier(system, stairs, np.flatnonzero(stairs.loss >= least * (1 - limits.TIE)))
        cut = lowered(cut)


def _network_down_to(question: Question, least: float) -> Frontier:
    """The same for the listings of a network's blocks."""
    system, lowest = question.system, least
    negligible = negligible_loss(system, min(1e-4, question.cap))
    asked = replace(question, target=question.target if question.target is not None else math.inf)
    if (found := network_optimum(asked, negligible, Watch(10))[1]).choice is None and found.proven:
        explain_network(question, negligible)
    if question.budgets:
        best = optimum_of(replace(question, target=None), Watch(10))
        lowest = max(least, best.loss if best.proven_optimal else best.bound or 0.0)
    negligible, cut = negligible_loss(system, lowest / 100), min(lowest, 0.1) / 100 / len(system.stages)
    is_large = system.network is not None and largest(system.network) > QUICKLY_LISTED
    room = question.limits if question.budgets and (len(system.resources) > 1 or is_large) else None
    while True:
        cut = cut if cut > negligible else 0.0
        options = hopeful_chain(system, negligible, Scope(cut, room))
        assert options is not None
        stairs = staircase_of(
            question, options, max(least - 2 * cut * len(system.stages), 0.0), limits.FRONTIER_DESIGNS, Watch()
        )
        blocks = Frontier(system, stairs)._blocks() if options.flattered.any() and len(stairs.loss) else []
        if not any(options.flattered[stairs.choices(rows)].any() for rows in reversed(blocks)):
            return Frontier(system, stairs, np.flatnonzero(stairs.loss >= least * (1 - limits.TIE)))
        cut = lowered(cut)


def options_down_to(question: Question, least: float, scope: Scope = _EVERYTHING) -> Options:
    """Options enough for every design within the budgets that loses at least `least`, and is in the `scope`."""
    guess = least or min(1e-4, question.cap)
    if question.system.network is not None:  # only a picture asks for these
        negligible = negligible_loss(question.system, guess)
        if (chain := chain_to_draw(question.system, negligible, scope)) is None:
            explain_network(question, negligible)
        return chain
    while True:
        negligible = negligible_loss(question.system, guess)
        options = generate(question.system, negligible, scope)
        check_reach(question, options)
        lowest = max(least, float(options.least_loss.sum()))
        for column, budget in question.budgets.items():
            hull = Hull(options, options.use[:, column])
            lowest = max(lowest, hull.least_loss + hull.bound(np.array([hull.steps_within(budget)]))[0])
        if negligible <= negligible_loss(question.system, lowest):
            return options
        guess = min(lowest / 100, guess**2)


def staircase_of(question: Question, options: Options, least: float, limit: int, watch: Watch) -> Staircase:
    """The staircase from the question's target down to a loss of `least`, or a `LimitError` past `limit` designs."""
    system, least = question.system, least * (1 - limits.TIE)
    if len(system.resources) == 1:
        hull = Hull(options, options.use[:, 0])
        return Line(options, hull, least, question.cap, int(question.limits[0]), limit, watch)
    limit = min(limit, limits.FRONTIER_BYTES // (400 + 50 * len(system.resources)))
    first = system.resources.index(default_resource(system))
    return Cloud(options, first, least, question.cap, question.limits, limit, watch)
