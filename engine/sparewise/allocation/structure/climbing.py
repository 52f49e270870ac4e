"""Good designs of a block of any size, without a proof: buy what gains most for its cost, then trade units about.

The unreliability is a line in each stage's own, so one pass over the diagram gives the exact gain of every option.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sparewise.allocation.structure.listing import Listing, Terms, assembled, finished
from sparewise.model.structure.blocks import Block, sensitivity
from sparewise.support.arrays import Floats, Ints, group_argmin
from sparewise.support.limits import TIE
from sparewise.support.watch import Watch, checkpoint

_WORST = 3.0  # the loss at which an absent or hopeless stage is weighed, so that those in series with it still count
_STRIDES = 24  # a climb moves in about so many strides each time that the number of its moves grows e-fold
_VAIN_TRADES = 150
_SECONDS_TO_SAMPLE = 1.0


class Climbed(NamedTuple):
    rows: Ints  #: an option for each stage, among those of all the stages
    loss: float
    extra: Ints  #: of each cost, above the least


class Climber:
    """Over a listing for each of a block's stages. No design spends more than the `slack` above their least costs."""

    def __init__(self, block: Block, stages: Sequence[Listing], slack: Ints) -> None:
        self.block, self.stages, self.slack = block, stages, slack
        self._numbers = np.array([listing.stage for listing in stages])
        self._stage = np.arange(len(stages)).repeat(list(map(len, stages)))
        self._starts = np.searchsorted(self._stage, np.arange(len(stages)))
        self._loss = np.concatenate([listing.loss for listing in stages])
        self._extra = np.concatenate([listing.extra for listing in stages])
        self._q = -np.expm1(-self._loss)
        binding = slack < np.maximum.reduceat(self._extra, self._starts).sum(axis=0)
        self._tight = self._extra @ ((binding if binding.any() else 1) / np.maximum(slack, 1))
        self._weight = self._tight  #: the costs of each option, blended

    def picks(self, design: Climbed) -> Ints:
        return design.rows - self._starts

    def design(self, rows: Ints) -> Climbed:
        return Climbed(rows, self.block.loss(self._by_number(self._loss[rows]).tolist()), self._extra[rows].sum(axis=0))

    def _by_number(self, losses: Floats) -> Floats:
        every = np.zeros(self._numbers.max() + 1)
        every[self._numbers] = losses
        return every

    def _importance(self, design: Climbed) -> Floats:
        losses = self._loss[design.rows]
        if design.loss > 30:  # where every importance is lost in rounding, or is 0
            losses = np.minimum(losses, min(_WORST, 30 / len(losses)))
        return sensitivity(self.block, self._by_number(losses)).importance[self._numbers]

    def cheapest(self) -> Climbed:
        return self.design(group_argmin(self._tight, self._stage, self._starts))

    def climb(self, design: Climbed, watch: Watch, held: int = -1) -> Iterator[Climbed]:
        """Ever better designs, in which the stage `held` stays. Once time is up the strides double."""
        moves = 0
        while True:
            checkpoint()
            own = design.rows[self._stage]
            gain = self._importance(design)[self._stage] * (self._q[own] - self._q)
            added, left = self._extra - self._extra[own], self.slack - design.extra
            worth = (gain > TIE / 10 * min(design.loss, math.exp(-min(design.loss, 700)))) & (self._stage != held)
            rate = np.where(worth & (added <= left).all(axis=1), gain, 0) / np.maximum(
                self._weight - self._weight[own], 1e-30
            )
            best = group_argmin(-rate, self._stage, self._starts)
            best = best[np.argsort(-rate[best], kind="stable")][: 1 + (moves if watch.expired() else moves // _STRIDES)]
            best = best[(rate[best] > 0) & np.logical_and.accumulate((added[best].cumsum(axis=0) <= left).all(axis=1))]
            if not len(best):
                return
            rows, moves = design.rows.copy(), moves + len(best)
            rows[self._stage[best]] = best
            yield (design := self.design(rows))

    def best(self, cap: float | None, watch: Watch, known: Ints | None = None) -> Climbed | None:
        """The least loss that is found; or given a `cap` on it the least price. `known` are the picks of a design."""

        def rank(design: Climbed) -> tuple[float, ...]:
            if (design.extra > self.slack).any() or design.loss == math.inf or (cap is not None and design.loss > cap):
                return (math.inf,)
            return (design.loss, design.extra[0]) if cap is None else (design.extra[0], design.loss)

        found = [self._settled(self.cheapest(), cap, watch)]
        found += [] if known is None else [self.design(known + self._starts)]
        if cap is not None and len(self.slack) > 1:  # the budgets have had their say, and now the price has
            self._weight = self._extra[:, 0] / max(int(self._extra[:, 0].max()), 1)
            found.append(self._settled(self.cheapest(), cap, watch))
        best, rng, vain = min(found, key=rank), np.random.default_rng(0), 0
        while vain < _VAIN_TRADES and not watch.expired() and len(lower := self._lower(best)):
            rows, given_up = best.rows.copy(), rng.permutation(lower)[: 1 + vain % 3]
            rows[self._stage[given_up]] = given_up
            other = self._settled(self.design(rows), cap, watch, held=int(self._stage[given_up[0]]))
            best, vain = (other, 0) if rank(other) < rank(best) else (best, vain + 1 + 10 // len(lower))
        return None if rank(best) == (math.inf,) else best

    def _lower(self, design: Climbed) -> Ints:
        """For each stage that has a cheaper option, the most reliable of those."""
        cheaper = self._weight < self._weight[design.rows[self._stage]]
        rows = group_argmin(np.where(cheaper, self._q, 2), self._stage, self._starts)
        return rows[cheaper[rows]]

    def _settled(self, design: Climbed, cap: float | None, watch: Watch, held: int = -1) -> Climbed:
        """Climbed as far as the costs allow; or as far as the cap, and rid of what that can do without."""
        for stage in dict.fromkeys((held, -1)):
            steps = self.climb(design, watch, stage)
            while (cap is None or design.loss > cap or design.loss == math.inf) and (better := next(steps, None)):
                design = better
        while cap is not None and design.loss <= min(cap, 1e300) and len(lower := self._lower(design)):
            if watch.expired():
                break
            own = design.rows[self._stage[lower]]
            rise = self._importance(design)[self._stage[lower]] * (self._q[lower] - self._q[own])
            allowed = rise <= math.exp(-design.loss) * -math.expm1(design.loss - cap)
            rows, row = design.rows.copy(), lower[(allowed * (self._weight[own] - self._weight[lower])).argmax()]
            rows[self._stage[row]] = row
            less = self.design(rows)
            if not allowed.any() or less.loss > min(cap, 1e300) or (less.extra > self.slack).any():
                break
            design = less
        return design


def climbed(block: Block, stages: Sequence[Listing], terms: Terms) -> Listing:
    """A sample of a block's designs: those on one climb from its cheapest."""
    climber = Climber(block, stages, terms.slack)
    floor = climber.design(np.cumsum(list(map(len, stages))) - 1).loss
    path = [climber.cheapest()]
    for design in climber.climb(path[0], Watch(min(_SECONDS_TO_SAMPLE, terms.watch.seconds_left))):
        path.append(design)
        if design.loss <= floor + terms.cut:
            break
    picks, loss = np.array([climber.picks(design) for design in path]), np.array([design.loss for design in path])
    return finished(assembled(tuple(stages), picks, loss), terms._replace(hopeful=False))
