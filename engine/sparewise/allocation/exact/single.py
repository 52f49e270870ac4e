"""One optimum along one cost: a merge that grows outwards from the hull's tangent at the answer.

A better design than the incumbent must lie below and left of a *corner*: (budget, incumbent's loss), or (incumbent's
cost less one, the target's loss). The corner's height above the tangent is the gap, and an option higher than the gap
is in no such design. The stages left with a choice are merged in order of how near their own slopes are to the
tangent's. Every partial design is a whole one, with the other stages at the vertex, so the gap closes as the merge
goes; it ends when no partial design can reach the corner at the slopes that remain, and that is the proof.
"""

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.merge import Trail, merge
from sparewise.model.question import Outcome
from sparewise.support.arrays import Bools, Floats, Ints, group_starts, suffix_sums
from sparewise.support.limits import NOISE, TIE
from sparewise.support.watch import Watch

_MOST_STATES = 60_000_000  # back-pointers: 8 bytes each
_FEW = 200  # partial designs, which cost less to carry to the next stage than to sift


def most_reliable(hull: Hull, budget: int, watch: Watch) -> Outcome:
    """The least loss within a budget that the cheapest design fits; of tied designs, the cheapest."""
    within = hull.steps_within(budget)
    best, proven = _least_loss(hull, within, None, watch)
    if proven:
        loss = hull.loss[best].sum()
        best, proven = _least_cost(hull, loss + TIE * (loss + hull.least_loss), best, watch)
    return Outcome(hull.index[best], proven, hull.least_loss + float(hull.bound(np.array([within]))[0]))


def cheapest(hull: Hull, loss: float, watch: Watch) -> Outcome:
    """The least cost for a loss that the best design reaches; of equally cheap designs, the most reliable."""
    excess = max(loss - hull.least_loss, 0.0)
    best, proven = _least_cost(hull, excess, None, watch)
    if proven:
        best, proven = _least_loss(hull, int(hull.cost[best].sum()), best, watch)
    bound = np.interp(excess, hull.losses[::-1], hull.costs[::-1])
    return Outcome(hull.index[best], proven, hull.least_cost + hull.tick * float(bound))


def _least_loss(hull: Hull, budget: int, incumbent: Ints | None, watch: Watch) -> tuple[Ints, bool]:
    segment = hull.last_within(budget)
    if segment == len(hull.slopes):
        return hull.vertex(segment), True
    best = hull.vertex(segment) if incumbent is None else incumbent
    return _Search(hull, segment, best, budget=budget).run(watch)


def _least_cost(hull: Hull, loss: float, incumbent: Ints | None, watch: Watch) -> tuple[Ints, bool]:
    vertex = hull.first_reaching(loss)
    if vertex == 0:
        return hull.vertex(0), True
    best = hull.vertex(vertex) if incumbent is None else incumbent
    return _Search(hull, vertex - 1, best, cap=loss).run(watch)


class _Search:
    """Improve on `best` under a `budget` or a `cap` on the loss. Costs count from the segment's first vertex."""

    def __init__(self, hull: Hull, segment: int, best: Ints, *, budget: int | None = None, cap: float = 0.0) -> None:
        self.hull, self.best, self.for_budget = hull, best, budget is not None
        self.slope = float(hull.slopes[segment])
        self.base, self.extra, self.height = hull.reduced_costs(segment)
        self.base_loss = float(hull.loss[self.base].sum())
        self.margin = NOISE * self.base_loss
        self.corner_cost, self.corner_loss = (budget or 0) - int(hull.costs[segment]), cap
        self._tighten(int(self.extra[best].sum()), float(hull.loss[best].sum()))

    def _tighten(self, cost: int, loss: float) -> None:
        if self.for_budget:
            self.corner_loss = loss * (1 - 2 * NOISE)
        else:
            self.corner_cost = cost - 1
        self.gap = self.corner_loss - self.base_loss + self.slope * self.corner_cost + self.margin

    def run(self, watch: Watch) -> tuple[Ints, bool]:
        hull = self.hull
        moves = np.flatnonzero((self.height <= self.gap) & (self.extra != 0))
        if not len(moves):
            return self._or_base(), True
        starts = group_starts(hull.stage[moves])
        ends = np.append(starts[1:], len(moves))
        order, lowest, buying, selling = self._outlook(moves, starts)
        stages = hull.stage[moves[starts[order]]]
        stays = hull.loss[self.base[stages]]
        unmerged = suffix_sums(stays).tolist()
        cost, loss = np.zeros(1, np.int64), np.array([np.delete(hull.loss[self.base], stages).sum()])

        self.best, trail, found, proven = self._or_base(), Trail(), None, True
        own_lowest = [*np.minimum.reduceat(self.height[moves], starts)[order].tolist(), np.inf]
        for level, (stage, group) in enumerate(zip(stages.tolist(), order.tolist(), strict=True)):
            if not len(cost) or lowest[level] > self.gap:
                break
            if own_lowest[level] > self.gap:
                loss += stays[level]
                continue
            if watch.expired() or trail.size > _MOST_STATES:
                proven = False
                break
            options = moves[starts[group] : ends[group]]
            options = np.concatenate((self.base[stage : stage + 1], options[self.height[options] <= self.gap]))
            before = len(cost)
            if before * len(options) <= _FEW and own_lowest[level + 1] <= self.gap:  # the next merge will sift them
                cost, loss = (self.extra[options, None] + cost).ravel(), (hull.loss[options, None] + loss).ravel()
                trail.add(stage, options, np.arange(len(cost)), before)
                continue
            self._rest = unmerged[level + 1], buying[level + 1], selling[level + 1]
            cost, loss, origin = merge(cost, loss, self.extra[options], hull.loss[options], self._can_reach_corner)
            trail.add(stage, options, origin, before)
            if (state := self._improvement(cost, loss + unmerged[level + 1])) is not None:
                found = state, len(trail)
        if found:
            self.best = trail.choices(self.base, np.array([found[0]]), found[1])[0]
        return self.best, proven

    def _or_base(self) -> Ints:
        """The incumbent, or the vertex if that is better."""
        return self.best if self._improvement(np.zeros(1, np.int64), np.array([self.base_loss])) is None else self.base

    def _outlook(self, moves: Ints, starts: Ints) -> tuple[Ints, Floats, Floats, Floats]:
        """The order of the stages; from each on, the lowest option and the best slopes for buying and selling."""
        height, extra = self.height[moves], self.extra[moves]
        tilt = height / np.abs(extra)
        up = np.minimum.reduceat(np.where(extra > 0, tilt, self.slope), starts)
        down = np.minimum.reduceat(np.where(extra < 0, tilt, 1e200), starts)
        order = np.argsort(np.minimum(up, down), kind="stable")

        def onwards(values: Floats, last: float) -> Floats:
            return np.minimum.accumulate(np.concatenate((values[order], [last]))[::-1])[::-1]

        lowest = onwards(np.minimum.reduceat(height, starts), np.inf)
        return order, lowest, self.slope - onwards(up, self.slope), self.slope + onwards(down, 1e200)

    def _can_reach_corner(self, cost: Ints, loss: Floats) -> Bools:
        unmerged, buying, selling = self._rest
        over = cost - self.corner_cost
        return loss + over * np.where(over > 0, selling, buying) <= self.corner_loss - unmerged + self.margin

    def _improvement(self, cost: Ints, loss: Floats) -> int | None:
        """The best of these designs, if it lies within the corner, which then moves to it."""
        if self.for_budget:
            state = int(cost.searchsorted(self.corner_cost, side="right")) - 1
        else:
            state = len(loss) - int(loss[::-1].searchsorted(self.corner_loss, side="right"))
        if not 0 <= state < len(cost) or cost[state] > self.corner_cost or loss[state] > self.corner_loss:
            return None
        self._tighten(int(cost[state]), float(loss[state]))
        return state
