"""The whole staircase along one cost, a few hull segments at a time.

Within a window, every undominated design lies a little above one tangent. Guess that height, merge the options below
it, and check every inner corner of the staircase that results: a design that was missed would lie below and left of
a corner, so if no corner is higher than the guess, none was missed. Otherwise the highest corner is a safe guess.
"""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.merge import Dense, Trail, dense_merges, merge
from sparewise.support.arrays import Bools, Floats, Ints, group_starts, suffix_sums
from sparewise.support.limits import NOISE
from sparewise.support.watch import checkpoint

_SEGMENTS = 6
_CROWDED = 80  # ticks for each partial design, below which a table over every cost is quicker than sorting
_MOST_TICKS = 2_000_000


class Solved(NamedTuple):
    """The steps of a window, and the height that found them."""

    window: int
    cost: Ints
    loss: Floats
    height: float


class Windows:
    """The windows between two vertices of a hull. Each is computed on demand, and only its height is remembered."""

    def __init__(self, hull: Hull, first: int, last: int) -> None:
        self.hull = hull
        edges, rising = [first], -hull.slopes
        while edges[-1] < last:  # segments of one slope, as identical stages give, share a window
            end = min(edges[-1] + _SEGMENTS, last)
            edges.append(min(int(np.searchsorted(rising, rising[end - 1] * (1 - 1e-9), side="right")), last))
        self.edges = np.array(edges if last > first else [first, first])
        self._heights: dict[int, float] = {}
        self.allowance = 0.0  # the last window's corners above its ends, in cost: the guess for the next
        self._traced = lru_cache(maxsize=4)(self._trace)

    def __len__(self) -> int:
        return len(self.edges) - 1

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_traced"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _traced=lru_cache(maxsize=4)(self._trace))

    def holding(self, cost: Ints) -> Ints:
        """The window of each cost."""
        return np.clip(np.searchsorted(self.hull.costs[self.edges], cost, side="right") - 1, 0, len(self) - 1)

    def steps(self, window: int) -> tuple[Ints, Floats]:
        """Cost and loss of the window's undominated designs. Its last vertex is left to the next window."""
        cost, loss, _, _ = self._solve(window, traced=False)
        end = len(cost) - (window < len(self) - 1)
        return cost[:end], loss[:end]

    def run(self, windows: range, allowance: float) -> Iterator[Solved]:
        """Consecutive windows, whose last bits do not depend on what was computed before, or where."""
        self.allowance = allowance
        for window in windows:
            yield Solved(window, *self.steps(window), self._heights[window])

    def remember(self, solved: Solved) -> None:
        self._heights[solved.window] = solved.height

    def choices(self, cost: Ints) -> Ints:
        """The designs that `steps` gave these costs, as rows of positions among the system's options."""
        rows = np.empty((len(cost), len(self.hull.starts)), np.int64)
        holding = self.holding(cost)
        for window in np.unique(holding).tolist():
            costs, _, base, trail = self._traced(window)
            rows[holding == window] = trail.choices(base, np.searchsorted(costs, cost[holding == window]))
        return self.hull.index[rows]

    def _trace(self, window: int) -> tuple[Ints, Floats, Ints, Trail]:
        return self._solve(window, traced=True)

    def _solve(self, window: int, traced: bool) -> tuple[Ints, Floats, Ints, Trail]:
        hull = self.hull
        ends = self.edges[window : window + 2]
        if ends[0] == ends[1]:
            return hull.costs[ends[:1]], hull.losses[ends[:1]], hull.vertex(ends[0]), Trail()
        tangent = _Tangent(hull, *ends.tolist())
        at_ends = float(tangent.heights(hull.costs[ends] - tangent.origin, hull.losses[ends]).max())
        height = self._heights.get(window, at_ends + 1.25 * self.allowance * tangent.slope)
        while True:
            cost, loss, trail = tangent.merge_below(height, traced)
            highest = float(tangent.heights(cost[1:] - 1, loss[:-1]).max())
            if highest <= height:
                break
            height = highest if highest < 3 * height else max(2 * height, highest / 8)
        if window not in self._heights:
            self._heights[window], self.allowance = height, max(highest - at_ends, 0) / tangent.slope
        return cost + tangent.origin, loss, tangent.base, trail


class _Tangent:
    """The tangent in the middle of a window. Costs count from `origin`, the cost of its vertex `base`."""

    def __init__(self, hull: Hull, first: int, last: int) -> None:
        segment = (first + last - 1) // 2
        self.hull, self.slope, self.origin = hull, float(hull.slopes[segment]), int(hull.costs[segment])
        self.base, self.extra, self.height = hull.reduced_costs(segment)
        self.base_loss = float(hull.losses[segment])
        self.low, self.high = (hull.costs[[first, last]] - self.origin).tolist()
        self.margin = 50 * NOISE * (hull.losses[first] + self.slope * self.high)

    def heights(self, cost: Ints, loss: Floats) -> Floats:
        return loss - self.base_loss + self.slope * cost

    def merge_below(self, height: float, traced: bool) -> tuple[Ints, Floats, Trail]:
        """The staircase of the designs in the window that are no higher than this, highest stages merged first.

        Unless it is `traced` the trail may stop short. The sums are the same either way, to the last bit.
        """
        hull, height = self.hull, height + self.margin
        core = np.flatnonzero(self.height <= height)
        core = core[np.bincount(hull.stage[core])[hull.stage[core]] > 1]
        starts = group_starts(hull.stage[core])
        ends = np.append(starts[1:], len(core))
        extra = self.extra[core]
        order = np.argsort(-np.minimum.reduceat(np.where(extra == 0, np.inf, self.height[core]), starts), kind="stable")
        stages = hull.stage[core[starts[order]]]
        ceilings = (height + self.base_loss - suffix_sums(hull.loss[self.base[stages]])[1:]).tolist()
        dearest = (self.high - suffix_sums(extra[starts[order]])[1:]).tolist()
        cheapest = (self.low - suffix_sums(extra[ends[order] - 1])[1:]).tolist()
        spans = (self.high - self.low + suffix_sums(extra[ends[order] - 1] - extra[starts[order]])).tolist()
        groups = list(map(slice, starts[order].tolist(), ends[order].tolist()))
        losses, extras = hull.loss[core], extra.tolist()

        def admit(cost: Ints, loss: Floats) -> Bools:
            admitted = loss + self.slope * cost <= ceilings[level]
            if high > dearest[level]:
                admitted &= cost <= dearest[level]
            if low < cheapest[level]:
                admitted &= cost >= cheapest[level]
            return admitted

        cost, loss = np.zeros(1, np.int64), np.array([np.delete(hull.loss[self.base], stages).sum()])
        trail = Trail()
        for level, group in enumerate(groups):
            checkpoint()
            before = len(cost)
            low, high = int(cost[0]) + extras[group.start], int(cost[-1]) + extras[group.stop - 1]
            if not traced and spans[level] < min(_CROWDED * before, _MOST_TICKS):
                rest = zip(groups[level:], cheapest[level:], dearest[level:], strict=True)
                dense = [Dense(extras[each], losses[each].tolist(), least, most) for each, least, most in rest]
                cost, loss = dense_merges(cost, loss, dense)
                admitted = loss + self.slope * cost <= ceilings[-1]
                return cost[admitted], loss[admitted], trail
            cost, loss, origin = merge(cost, loss, extra[group], losses[group], admit)
            trail.add(stages[level], core[group], origin, before)
        return cost, loss, trail
