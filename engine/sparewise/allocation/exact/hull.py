"""The Lagrange hull of a system along one cost, and reduced costs against its tangents."""

import numpy as np

from sparewise.model.options import Options
from sparewise.support.arrays import Bools, Floats, Ints, group_starts, suffix_sums


class Hull:
    """The lower convex hull of all designs in (cost, loss): every stage's own hull segments, steepest first.

    Only options that are undominated within their stage are kept; `index` maps them back. Costs are counted in
    steps of `tick` above `least_cost`, and losses above `least_loss`, so that neither constant drowns a difference.
    """

    def __init__(self, options: Options, cost: Ints) -> None:
        self.index = _undominated(options.stage, cost, options.loss)
        kept = self.index if len(self.index) < len(cost) or (np.diff(self.index) < 0).any() else slice(None)
        self.stage, cost = options.stage[kept], cost[kept]
        self.starts = group_starts(self.stage)
        sizes = np.diff(self.starts, append=len(cost))
        self.least_cost = int(cost[self.starts].sum())
        self.least_loss = float(options.least_loss.sum())
        self.cost = cost - cost[self.starts].repeat(sizes)
        self.tick = int(np.gcd.reduce(self.cost[self.starts[sizes > 1] + 1]))  # a multiple of the true step
        if self.tick != 1:
            self.tick = int(np.gcd.reduce(self.cost)) or 1
            self.cost //= self.tick
        self.loss = options.loss[kept] - options.least_loss.repeat(sizes)

        self._corners, inner, gain, step, slopes = _convex(self.stage, self.cost, self.loss)
        self._first_corner = np.searchsorted(self._corners, self.starts)
        collinear = ((slopes[1:] == slopes[:-1]) & inner[1:] & inner[:-1]).any()  # these must stay in their order
        order = np.argsort(np.where(inner, -slopes, 1), stable=bool(collinear))[: len(self._corners) - len(sizes)]
        #: For segment t, from vertex t to t + 1: its stage, its loss shed, its cost, and their ratio λ.
        self.segment_stage = self.stage[self._corners[order]]
        self.gains, self.steps, self.slopes, self._order = gain[order], step[order], slopes[order], order
        #: For each vertex, cheapest first.
        self.costs: Ints = np.concatenate([[0], np.cumsum(self.steps)])
        self.losses: Floats = suffix_sums(self.gains)

    def vertex(self, number: int) -> Ints:
        """The design at a vertex, as positions among the kept options."""
        taken = np.bincount(self.segment_stage[:number], minlength=len(self.starts))
        return self._corners[self._first_corner + taken]

    def vertices(self, numbers: Ints) -> Ints:
        """The same for rising numbers, a row each."""
        taken = np.zeros((len(numbers) + 1, len(self.starts)), np.int64)
        np.add.at(taken, (np.searchsorted(numbers, np.arange(len(self.slopes)), side="right"), self.segment_stage), 1)
        return self._corners[self._first_corner + taken[:-1].cumsum(axis=0)]

    @property
    def segment_ends(self) -> Ints:
        """The option that each segment leaves, and the one that it takes."""
        return self._corners[self._order[:, None] + np.arange(2)]

    def steps_within(self, budget: int) -> int:
        """A budget in this hull's units."""
        return (budget - self.least_cost) // self.tick

    def last_within(self, cost: int) -> int:
        """The dearest vertex that costs at most `cost`."""
        return int(np.searchsorted(self.costs, cost, side="right")) - 1

    def first_reaching(self, loss: float) -> int:
        """The cheapest vertex that loses at most `loss`."""
        return len(self.losses) - int(np.searchsorted(self.losses[::-1], loss, side="right"))

    def bound(self, cost: Ints) -> Floats:
        """The hull's loss at each cost: no design does better."""
        following = np.minimum(np.searchsorted(self.costs, cost), len(self.slopes))
        return self.losses[following] + self.slope_before(following) * np.maximum(self.costs[following] - cost, 0)

    def slope_before(self, vertex: Ints) -> Floats:
        return np.concatenate([[0.0], self.slopes])[vertex]

    def reduced_costs(self, segment: int) -> tuple[Ints, Ints, Floats]:
        """The segment's first vertex, each option's cost above it, and each option's height above the tangent.

        A design's height above the tangent is the sum of its options' heights, none of which is negative.
        """
        base = self.vertex(segment)
        extra = self.cost - self.cost[base][self.stage]
        return base, extra, np.maximum(self.loss - self.loss[base][self.stage] + self.slopes[segment] * extra, 0)


def _undominated(stage: Ints, cost: Ints, loss: Floats) -> Ints:
    """Positions of the options that no other of their stage dominates, each stage's by rising cost."""
    boundary = np.diff(stage) > 0
    if (boundary | ((np.diff(cost) > 0) & (np.diff(loss) < 0))).all():
        return np.arange(len(stage))
    order = np.lexsort((loss, cost, stage))
    rank = np.unique(loss, return_inverse=True)[1]
    key = (rank - stage * len(stage))[order]  # every stage lies below the one before, so one running minimum serves
    return order[np.diff(np.minimum.accumulate(key), prepend=len(stage)) < 0]


def _convex(stage: Ints, cost: Ints, loss: Floats) -> tuple[Ints, Bools, Floats, Ints, Floats]:
    """The options on their stage's own hull; and from each to the next: is it the same stage, gain, cost and slope."""
    kept = np.arange(len(stage))
    while True:
        inner, gain, step = stage[1:] == stage[:-1], loss[:-1] - loss[1:], cost[1:] - cost[:-1]
        slopes = gain / np.maximum(step, 1)
        dents = np.flatnonzero(inner[:-1] & inner[1:] & (slopes[:-1] < slopes[1:]))
        if not len(dents):
            return kept, inner, gain, step, slopes
        kept, stage, cost, loss = (np.delete(array, dents + 1) for array in (kept, stage, cost, loss))
