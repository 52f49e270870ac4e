"""Generalised Lagrange multipliers (Everett, in Bien's equation 21).

Given prices λ_j, each stage maximises log r(n) − Σ λ_j · (its use of j) on its own. Whatever design results is the most
reliable for the resources that it happens to use. The prices are then searched for the design nearest the limits:
by bisection on their size, for each of a sweep of directions. Designs inside the hull are never reached.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sparewise.allocation.chart import Steps
from sparewise.allocation.stages.generate import generate, negligible_loss
from sparewise.classic.lesson import Lesson, Method, blend_of, noun
from sparewise.classic.steps import TangentStep
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Outcome
from sparewise.support.arrays import Floats, Ints, group_argmin
from sparewise.support.display import format_use
from sparewise.support.formatting import format_loss
from sparewise.support.limits import TIE

_EXTREME = 700.0  # log λ is searched across all that doubles hold


@dataclass(frozen=True)
class Lagrange(Method):
    """Everett's method: each stage is chosen alone, at a price on each resource. It finds only designs on the hull.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.solve(system, budget=20, method=sw.classic.Lagrange()).units
    {'pump': 3, 'valve': 2}
    """

    name = "lagrange"

    def run(self, lesson: Lesson) -> Outcome:
        best, winner, trials = None, [], 0
        for direction in lesson.weightings():
            tried = _bisect(lesson, direction)
            trials += len(tried)
            for _, choice in tried:
                if lesson.improves(choice, best):
                    best, winner = choice, tried
            if lesson.watch.expired():
                break
        if lesson.recording and best is not None:
            _record(lesson, winner, best)
        return lesson.judged(best, f"{trials:,} sets of multipliers")


def best_at(options: Options, multipliers: Floats) -> Ints:
    """Each stage's own best option at these prices for a tick of each resource."""
    above_least = options.use - options.least_use[options.stage]
    priced = options.loss - options.least_loss[options.stage] + above_least @ multipliers
    return group_argmin(priced, options.stage, options.starts)


class Tangents:
    """The hull that the recorded steps roll along: log reliability against the resources, blended as they are priced.

    One multiplier, the sum of a step's prices, is then the slope of the tangent. Of the undominated `designs`, those
    under the hull are `unreachable`, with a row of cost and log reliability for each.
    """

    def __init__(self, steps: Sequence[TangentStep], designs: Steps) -> None:
        self._system = system = designs.system
        self.multipliers = [sum(step.multipliers.values()) for step in steps]
        self.span = min(self.multipliers) / 2, max(self.multipliers) * 2
        self.shares = {name: price / self.multipliers[0] for name, price in steps[0].multipliers.items() if price}
        self.blend = blend_of(self.shares.items())
        least_loss = max(-math.log(max(step.reliability for step in steps) or 1), 1e-16)
        priced = tuple(column for column, name in enumerate(system.resources) if name in self.shares)
        scope = Scope(min(least_loss, 0.1) * 1e-6, watched=priced)
        self._options = options = generate(system, negligible_loss(system, least_loss * 1e-4), scope)
        weights = np.array([self.shares.get(each.name, 0) * each.amount(1) for each in system.counted])
        self._vertices = _vertices(options, weights, *self.span)
        self.cost = np.array([options.use[choice].sum(axis=0) @ weights for choice in self._vertices])
        self.log_reliability = np.array([-options.loss[choice].sum() for choice in self._vertices])

        cost = np.sum([share * designs.usage[name] for name, share in self.shares.items()], axis=0)
        with np.errstate(divide="ignore"):
            points = np.column_stack([cost, np.log1p(-designs.unreliability)])
        cost, value = (points := points[np.lexsort((-points[:, 1], cost))]).T
        undominated = value > np.append(-np.inf, np.maximum.accumulate(value)[:-1])
        under = value < np.interp(cost, self.cost, self.log_reliability) * (1 + 1e-9)
        self.unreachable: Floats = points[undominated & under & (self.cost[0] < cost) & (cost < self.cost[-1])]

    def vertex_at(self, multiplier: float) -> int:
        return int((self.log_reliability - multiplier * self.cost).argmax())

    def height(self, multiplier: float, cost: float) -> float:
        """The log reliability on the tangent of this slope, which no design of this cost exceeds."""
        vertex = self.vertex_at(multiplier)
        return float(self.log_reliability[vertex] + multiplier * (cost - self.cost[vertex]))

    def step_near(self, multiplier: float) -> int:
        """The position of the recorded step whose design is nearest to this multiplier's."""
        vertex = self.vertex_at(multiplier)
        return int(np.argmin([abs(self.vertex_at(own) - vertex) for own in self.multipliers]))

    def describe(self, multiplier: float) -> str:
        options, choice = self._options, self._vertices[self.vertex_at(multiplier)]
        units = f"({', '.join(map(str, options.units[choice].tolist()))})" if len(choice) <= 12 else "a design"
        used = zip(self._system.counted, options.use[choice].sum(axis=0), strict=True)
        usage = ", ".join(format_use(each.name, each.amount(ticks)) for each, ticks in used)
        return (
            f"At λ = {multiplier:.3g} for {self.blend}, the tangent touches {units} with {usage} "
            f"and reliability {format_loss(options.loss[choice].sum())}."
        )


def _vertices(options: Options, weights: Floats, low: float, high: float) -> list[Ints]:
    """The hull's vertices between two slopes, cheapest first. A chord's slope finds a vertex above it, if any is."""
    cost, loss = options.use @ weights, options.loss
    found, pending = [best_at(options, high * weights)], [best_at(options, low * weights)]
    while pending:
        left, right = found[-1], pending[-1]
        gain, extra = (loss[left] - loss[right]).sum(), (cost[right] - cost[left]).sum()
        if extra <= 0:
            pending.pop()
            continue
        middle = best_at(options, gain / extra * weights)
        if (loss[left] - loss[middle] - gain / extra * (cost[middle] - cost[left])).sum() > TIE * loss[left].sum():
            pending.append(middle)
        else:
            found.append(pending.pop())
    return found


def _bisect(lesson: Lesson, direction: Floats) -> list[tuple[Floats, Ints]]:
    """The multipliers tried along one direction, with their designs. Lower prices buy more."""
    program, tried = lesson.program, []
    low, high = -_EXTREME, _EXTREME / 10
    while high - low > 1e-11:
        middle = (low + high) / 2
        choice = best_at(lesson.options, math.exp(middle) * direction)
        tried.append((math.exp(middle) * direction, choice))
        if program.cap is None:
            too_much = (program.use[choice].sum(axis=0) > program.budgets).any()
        else:
            too_much = lesson.options.loss[choice].sum() <= program.cap
        low, high = (middle, high) if too_much else (low, middle)
    return tried


def _record(lesson: Lesson, tried: list[tuple[Floats, Ints]], best: Ints) -> None:
    """Replay the winning direction as a lecturer would: from high prices down, a step for each new design.

    It goes one design past the answer, to show why the search stops, and then comes back to it.
    """
    options, system = lesson.options, lesson.question.system
    final = next(multipliers for multipliers, choice in tried if np.array_equal(choice, best))
    seen = {best.tobytes(): (final, best)}
    for factor in np.geomspace(0.3, 8, 400 if options.stages < 20 else 40):
        choice = best_at(options, final * factor)
        seen.setdefault(choice.tobytes(), (final * factor, choice))
    trials = sorted(seen.values(), key=lambda trial: -trial[0].sum())
    answer = next(place for place, (_, choice) in enumerate(trials) if choice is best)
    trials = trials[: answer + 2] + [trials[answer]] * (answer + 1 < len(trials))
    for place, (multipliers, choice) in enumerate(trials):
        prices = {
            each.name: float(price / each.amount(1)) for each, price in zip(system.counted, multipliers, strict=True)
        }
        allowed = lesson.program.allows(choice)
        verdict = "That is allowed." if allowed else "That does not satisfy the question."
        if place == len(trials) - 1:
            verdict = "No other price does better within the limits: this is the answer."
        elif place > answer and allowed:
            verdict = "That is allowed, but is no better an answer."
        opening = "Back at" if place > answer + 1 else "At"
        at = ", ".join(f"{price:.3g} for {noun(name)}" for name, price in prices.items() if price)
        lesson.record(
            TangentStep(
                f"{opening} λ = {at}, the stages choose {lesson.describe(choice)}. {verdict}",
                *(prices, tuple(options.units[choice].tolist()), lesson.usage(options.use[choice].sum(axis=0))),
                *(math.exp(-options.loss[choice].sum()), allowed),
            )
        )
