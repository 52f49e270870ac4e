"""Balancing sensitivities (Bien, equations 22 to 28).

Add the unit with the best gain for its weighted cost, until the next no longer fits or the target is met, and repeat
for a sweep of weights. Bien tabulates B_i, the gain Δr for the cost. Here the units are ranked by their gain
in log r, which nearly always agrees, and which guarantees that every design reached is on the Lagrange hull.
"""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sparewise.allocation.feasibility import check_reach
from sparewise.allocation.stages.generate import generate, negligible_loss
from sparewise.allocation.stages.mixing import watched_by
from sparewise.classic.lesson import MOST_STEPS, Lesson, Method, blend_of
from sparewise.classic.steps import TableStep
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Outcome, Question
from sparewise.model.system import System
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InputError
from sparewise.support.lazy import pd
from sparewise.support.limits import TIE
from sparewise.support.validation import Number, loss_of
from sparewise.support.watch import Watch

_EQUALLY_STEEP = 1 + 1e-9  # positions with their own spares gain the same in turn, but for rounding


class _Row(NamedTuple):
    """A design on the way: each stage's place on its ladder, and the stage that is most sensitive there."""

    places: Ints
    best: int | None
    on_hull: bool


class _Ladders:
    """For each stage, the options on its own hull by rising weighted cost. For k-out-of-n that is every count."""

    def __init__(self, options: Options, weights: Floats) -> None:
        self.options, self.cost = options, options.use @ weights
        self.rungs = [self._hull(options.of_stage(stage)) for stage in range(options.stages)]
        self._flat, self._starts = np.concatenate(self.rungs), np.cumsum([0, *map(len, self.rungs)])[:-1]

    def choice(self, places: Ints) -> Ints:
        return self._flat[self._starts + places]

    def step(self, stage: int, place: int) -> tuple[float, float]:
        """The gain in log r and the weighted cost of a stage's next step."""
        here, above = self.rungs[stage][place : place + 2]
        return self.options.loss[here] - self.options.loss[above], self.cost[above] - self.cost[here]

    def climb(self, base_loss: float) -> Iterator[_Row]:
        """Start each stage at its base requirement, and always take the steepest step."""
        loss, stages = self.options.loss, range(len(self.rungs))
        places = np.array([min(np.count_nonzero(loss[rungs] > base_loss), len(rungs) - 1) for rungs in self.rungs])
        forced = min((self._slope(stage, places[stage] - 1) for stage in stages if places[stage]), default=math.inf)
        queue = sorted((-self._slope(stage, places[stage]), stage) for stage in stages)
        while True:
            slope, stage = queue[0]
            yield _Row(places.copy(), stage if slope else None, -slope <= forced * _EQUALLY_STEEP)
            if not slope:
                return
            places[stage] += 1
            heapq.heapreplace(queue, (-self._slope(stage, places[stage]), stage))

    def _slope(self, stage: int, place: int) -> float:
        if place + 1 == len(self.rungs[stage]):
            return 0.0
        gain, cost = self.step(stage, place)
        return gain / cost

    def _hull(self, own: Ints) -> list[int]:
        cost, loss = self.cost, self.options.loss
        hull: list[int] = []
        for option in own[np.lexsort((loss[own], cost[own]))].tolist():
            if hull and loss[option] >= loss[hull[-1]]:
                continue
            while len(hull) > 1:
                a, b = hull[-2:]
                before = (loss[a] - loss[b]) * (cost[option] - cost[b])
                if before * _EQUALLY_STEEP >= (loss[b] - loss[option]) * (cost[b] - cost[a]):
                    break
                hull.pop()
            hull.append(option)
        return hull


@dataclass(frozen=True)
class Sensitivity(Method):
    """Add the unit with the best gain for its cost, until the next does not fit. It finds only designs on the hull.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.solve(system, budget=20, method=sw.classic.Sensitivity()).units
    {'pump': 3, 'valve': 2}
    """

    name = "sensitivity"

    def run(self, lesson: Lesson) -> Outcome:
        best, winner, added = None, None, 0
        for weights in lesson.weightings():
            choice, count = _follow(lesson, _Ladders(lesson.options, weights))
            added += count
            if lesson.improves(choice, best):
                best, winner = choice, weights
            if lesson.watch.expired():
                break
        if lesson.recording and winner is not None and best is not None:
            _record(lesson, winner, best)
        return lesson.judged(best, f"{added:,} units added")


def first_design(lesson: Lesson) -> Ints | None:
    """A good allowed design, quickly, with which the exact methods limit their ranges."""
    weightings, best = lesson.weightings(), None
    for weights in weightings[:: max(len(weightings) // 4, 1)]:
        choice, _ = _follow(lesson, _Ladders(lesson.options, weights))
        best = choice if lesson.improves(choice, best) else best
    return best


def sensitivity_table(
    system: System,
    *,
    min_reliability: Number,
    max_reliability: Number,
    weights: str | Mapping[str, Number] | None = None,
) -> pd.DataFrame:
    """Bien's Table X: from the base requirements, a row for each unit added.

    Parameters
    ----------
    system
        From `read_system`.
    min_reliability, max_reliability
        Where the table starts and ends.
    weights
        Of the resources in a unit's cost.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> len(sw.classic.sensitivity_table(system, min_reliability=0.9, max_reliability=0.999))
    7
    """
    question, least = Question.of(system, target=min_reliability, minimize=weights), loss_of(max_reliability, "maximum")
    system.require_series("The sensitivity method")
    if not least:
        raise InputError("The maximum reliability must be below 1.")
    scope = Scope(min(least, 0.1) * 1e-6, watched=watched_by(question))
    options = generate(question.system, negligible_loss(question.system, least), scope)
    check_reach(question, options)
    lesson, rows = Lesson(question, options, Watch(), None), []
    ladders = _Ladders(options, np.array(question.weights, dtype=float))
    for row in ladders.climb(question.cap):
        rows.append(row)
        if options.loss[ladders.choice(row.places)].sum() <= least * (1 + TIE):
            break
    return _table(lesson, ladders, rows)


def _follow(lesson: Lesson, ladders: _Ladders) -> tuple[Ints | None, int]:
    """Climb until the next step no longer fits or the target is met; return the design and the number of steps."""
    program, best, count = lesson.program, None, 0
    for count, row in enumerate(ladders.climb(lesson.question.cap)):  # noqa: B007
        choice = ladders.choice(row.places)
        if program.allows(choice):
            best = choice if row.on_hull else best
            if program.cap is not None and row.on_hull:
                break
        elif best is not None or (program.use[choice].sum(axis=0) > 2 * program.budgets).any():
            break
    return best, count


def _table(lesson: Lesson, ladders: _Ladders, rows: list[_Row], logarithmic: bool = False) -> pd.DataFrame:
    """B is Bien's Δr for the cost or, if `logarithmic`, the Δ log r for the cost by which the units are ranked."""
    options, lines = lesson.options, []
    for row in rows:
        choice, line = ladders.choice(row.places), dict[str, float]()
        for stage, name in enumerate(lesson.question.system.stage_names):
            place = row.places[stage]
            gain, cost = ladders.step(stage, place) if place + 1 < len(ladders.rungs[stage]) else (math.nan, 1)
            if not logarithmic:
                gain = -math.expm1(-gain) * math.exp(min(gain - options.loss[choice[stage]], 0))
            line |= {f"n {name}": int(options.units[choice[stage]]), f"B {name}": gain / cost}
        usage = lesson.usage(options.use[choice].sum(axis=0))
        lines.append(line | {"reliability": math.exp(-options.loss[choice].sum())} | usage)
    return pd.DataFrame(lines).rename_axis("step")


def _record(lesson: Lesson, weights: Floats, best: Ints) -> None:
    system = lesson.question.system
    per_amount = weights / [resource.amount(1) for resource in system.counted]
    ladders, rows = _Ladders(lesson.options, weights / per_amount.sum()), []
    for row in ladders.climb(lesson.question.cap):
        rows.append(row)
        if np.array_equal(ladders.choice(row.places), best):
            break
    skipped = max(len(rows) - min(MOST_STEPS, 20_000 // len(best) + 1), 0)
    rows = rows[skipped:]
    table = _table(lesson, ladders, rows, logarithmic=True).set_axis(
        pd.RangeIndex(skipped, skipped + len(rows), name="added")
    )
    shares = zip(system.resources, per_amount / per_amount.sum(), strict=True)
    blend = blend_of(shares)
    marked: set[tuple[int, int]] = set()
    for number, row in enumerate(rows):
        text = f"B is a stage's gain in log reliability from its next unit, divided by the {blend} added. " * (
            number == 0
        )
        text += f"We have {lesson.describe(ladders.choice(row.places))}. "
        column = None
        if row is rows[-1]:
            ending = "The target is met" if lesson.program.cap is not None else "The best next unit does not fit"
            text += f"{ending if row.best is not None else 'No stage can gain more'}, so the method stops."
        elif row.best is not None:
            text += f"Stage {system.stages[row.best].name} has the largest B, so it gets the next unit."
            marked.add((number, column := 2 * row.best + 1))
        lesson.record(TableStep(text, table.iloc[: number + 1], frozenset(marked), row=number, column=column))
