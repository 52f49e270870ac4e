"""For one optimum, only a window of each outermost assembly's options is listed.

A *sketch* of an assembly has the copies on the hull of one copy. The optimum over sketches is a real design, and their
hull gives a price λ. Score an option as its loss + λ · cost: a design that is as good as the known one has a total
score within a known bound, which leaves each stage a *gap* above its least score. The loss of n copies is convex in the
loss of one, so it lies above any tangent. Along a tangent the score is a sum over the stages in a copy, which gives
both a bound on the least score, and a height for each inner option that the gap limits.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sparewise.allocation.exact.auto import optimum
from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.stages.generate import generate, nest_of, optimistic
from sparewise.allocation.stages.nests import Copies, Nest
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Question
from sparewise.support.arrays import Floats, Ints
from sparewise.support.watch import Watch

_WORTH_IT = 60  # options in a copy; fewer are listed whole
_SLACK = 1e-10  # of a total score, for ties and rounding
_TANGENTS = 13
_MOST_VERTICES = 400


class _Tangent(NamedTuple):
    """For one number of copies: a bound on the least score, and how far each inner option adds to it."""

    copies: int
    least: float
    heights: Floats


def windowed(question: Question, negligible: float, scope: Scope, watch: Watch) -> Options:
    """Options that hold every optimum of a series, as far as is hoped."""
    system = question.system
    active = [at for at in system.assemblies if not system.parts[system.stages[at].rows[0]].is_one_unit]
    nests = {at: nest_of(system, at, negligible, scope) for at in active}
    given = {at: nest.listed() for at, nest in nests.items() if len(nest.hoped) <= _WORTH_IT}
    columns = [at for at, weight in enumerate(question.weights) if weight] if question.target is not None else []
    columns = columns or list(question.budgets)
    sketches = {at: nest.counted(_vertices(nest, columns)) for at, nest in nests.items() if at not in given}
    given |= {at: nests[at].listed() for at in sketches if nests[at].last is None}
    if sketches := {at: sketch for at, sketch in sketches.items() if at not in given}:
        drawn = {at: nests[at].options(sketch) for at, sketch in sketches.items()}
        rough = optimistic(generate(system, negligible, scope, given | drawn), scope.cut)[0]
        given |= dict(_windows(question, rough, nests, sketches, watch))
    return generate(system, negligible, scope, given | {at: nests[at].listed() for at in nests if at not in given})


def _vertices(nest: Nest, columns: list[int]) -> Ints:
    """The copies on the hull along each of these resources; of a long hull, an even sample."""
    held, found = nest.held, []
    hopeful = Options.of(held.stage, nest.hoped, held.use, held.units, held.part)
    for column in columns:
        hull = Hull(hopeful, held.use[:, column])
        count = len(hull.slopes)
        numbers = np.linspace(0, count, min(count + 1, _MOST_VERTICES)).round().astype(np.int64)
        found.append(hull.index[hull.vertices(numbers)])
    return np.vstack(found).astype(np.int32)


def _windows(
    question: Question, rough: Options, nests: dict[int, Nest], sketches: dict[int, Copies], watch: Watch
) -> Iterator[tuple[int, Options]]:
    """Nothing, unless the `rough` options hold a design. Any one limit gives a true gap; the closest is taken."""
    if (rough.least_use.sum(axis=0) > question.limits).any() or rough.least_loss.sum() > question.cap:
        return
    if (choice := optimum(question, rough, Watch(min(watch.seconds_left / 4, 1))).choice) is None:
        return
    rates, bound = min(_prices(question, rough, choice), key=lambda each: each[1] - _least(rough, each[0]).sum())
    least, tangents = _least(rough, rates), {at: list(_tangents(nests[at], rates)) for at in sketches}
    for at, own in tangents.items():
        least[at] = min([least[at], *(tangent.least for tangent in own)])
    gap = max(bound - least.sum(), 0.0) + _SLACK * bound
    for at, sketch in sketches.items():
        nest = nests[at]
        found = [sketch.take(sketch.hoped + sketch.use @ rates <= least[at] + gap)]
        for count, lowest, heights in tangents[at]:
            if (allowance := least[at] + gap - lowest) >= 0 and len(choices := nest.sequence(heights, allowance)):
                new = nest.built(choices, np.array([count]))
                found.append(new.take(new.hoped + new.use @ rates <= least[at] + gap))
        yield at, nest.options(Copies.joined(found))


def _least(options: Options, rates: Floats) -> Floats:
    return np.minimum.reduceat(options.loss + options.use @ rates, options.starts)


def _prices(question: Question, rough: Options, choice: Ints) -> Iterator[tuple[Floats, float]]:
    """A price for a tick of each resource, with the most that a design as good as this one can score at it."""
    used, loss = rough.use[choice].sum(axis=0), float(rough.loss[choice].sum())
    if question.target is None:
        for column, budget in question.budgets.items():
            hull = Hull(rough, rough.use[:, column])
            slope = np.append(hull.slopes, 0.0)[hull.last_within(hull.steps_within(budget))] / hull.tick
            yield slope * (np.arange(len(used)) == column), loss + slope * budget
        return
    weights, prices = np.array(question.weights, float), question.prices(rough)
    hull, dearest = Hull(rough, prices), int(prices.argmax())
    cap = question.cap if math.isfinite(question.cap) else 2 * float(rough.loss.sum())
    slope = np.append(hull.slopes, 0.0)[max(hull.first_reaching(cap - hull.least_loss) - 1, 0)] / hull.tick
    if not math.isfinite(question.cap):  # the least price is asked for, and the loss only decides ties
        slope, cap = max(slope, 1e3 * loss), loss
    rates = weights * slope * prices[dearest] / (rough.use[dearest] @ weights or 1)
    yield rates, cap + float(used @ rates)


def _tangents(nest: Nest, rates: Floats) -> Iterator[_Tangent]:
    """For each number of copies, the tangent that gives the highest bound, among a few near the best vertex."""
    assert nest.last is not None
    held, costs = nest.held, nest.held.use @ rates
    ends = np.minimum.reduceat(nest.hoped, held.starts).sum(), np.maximum.reduceat(nest.hoped, held.starts).sum()
    own, cheapest = float(nest.own @ rates), float(nest.least @ rates)
    for count in range(nest.fewest, nest.last + 1):
        low, high = max(ends[0], min(ends[1], 1e-6 * count * cheapest), 1e-300), max(ends[1], 1e-300)
        for _ in range(3):
            points = np.geomspace(low, high, _TANGENTS + 2)
            counts = np.full(len(points), count)
            slopes = nest.slope(counts, points)
            scores = slopes[:, None] * nest.hoped + count * costs
            floors = np.minimum.reduceat(scores, held.starts, axis=1)
            values, shifts = nest.law(counts, points), slopes * points
            bounds = values - shifts + floors.sum(axis=1) + count * own - 1e-11 * (values + shifts)
            best = int(bounds.argmax())
            low, high = points[max(best - 1, 0)], points[min(best + 1, len(points) - 1)]
        yield _Tangent(count, float(bounds[best]), scores[best] - floors[best][held.stage])
