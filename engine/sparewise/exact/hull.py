"""The Lagrange hull of a system along one cost, and reduced costs against its tangents."""

import numpy as np

from ..arrays import Floats, Ints, group_starts, suffix_sums
from ..options import Options


class Hull:
    """The lower convex hull of all designs in (cost, loss): every stage's own hull segments, steepest first.

    Only options that are undominated within their stage are kept; `index` maps them back. Costs are counted in
    steps of `tick` above `least_cost`, and losses above `least_loss`, so that neither constant drowns a difference.
    """

    def __init__(self, options: Options, cost: Ints) -> None:
        self.index = _undominated(options.stage, cost, options.loss)
        self.stage = options.stage[self.index]
        self.starts = group_starts(self.stage)
        cost = cost[self.index]
        self.least_cost = int(cost[self.starts].sum())
        self.least_loss = float(options.least_loss.sum())
        cost = cost - cost[self.starts][self.stage]
        self.tick = int(np.gcd.reduce(cost)) or 1
        self.cost = cost // self.tick
        self.loss = options.loss[self.index] - options.least_loss[self.stage]

        self._corners = _convex(self.stage, self.cost, self.loss)
        self._first_corner = group_starts(self.stage[self._corners])
        inner = np.flatnonzero(np.diff(self.stage[self._corners]) == 0)
        left, right = self._corners[inner], self._corners[inner + 1]
        gain, step = self.loss[left] - self.loss[right], self.cost[right] - self.cost[left]
        slopes = gain / step
        collinear = (np.diff(slopes)[np.diff(inner) == 1] == 0).any()  # such segments of a stage must stay in order
        order = np.argsort(-slopes, stable=bool(collinear))
        #: For segment t, from vertex t to t + 1: its stage, its loss shed, its cost, and their ratio λ.
        self.segment_stage, self.gains, self.steps = self.stage[left[order]], gain[order], step[order]
        self.slopes, self.segment_ends = slopes[order], np.column_stack([left[order], right[order]])
        #: For each vertex, cheapest first.
        self.costs: Ints = np.concatenate([[0], np.cumsum(self.steps)])
        self.losses: Floats = suffix_sums(self.gains)

    def vertex(self, number: int) -> Ints:
        """The design at a vertex, as positions among the kept options."""
        taken = np.bincount(self.segment_stage[:number], minlength=len(self.starts))
        return self._corners[self._first_corner + taken]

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


def _convex(stage: Ints, cost: Ints, loss: Floats) -> Ints:
    """Positions of the options on their own stage's lower hull."""
    kept = np.arange(len(stage))
    while True:
        same = np.diff(stage[kept]) == 0
        slopes = -np.diff(loss[kept]) / np.where(same, np.diff(cost[kept]), 1)
        dents = np.flatnonzero(same[:-1] & same[1:] & (slopes[:-1] < slopes[1:]))
        if not len(dents):
            return kept
        kept = np.delete(kept, dents + 1)
