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
from sparewise.support.watch import Watch, checkpoint, job_seconds_left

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
        self.stage = np.arange(len(stages)).repeat(list(map(len, stages)))
        self.starts = np.searchsorted(self.stage, np.arange(len(stages)))
        self.loss = np.concatenate([listing.loss for listing in stages])
        self.extra = np.concatenate([listing.extra for listing in stages])
        self._q = -np.expm1(-self.loss)
        binding = slack < np.maximum.reduceat(self.extra, self.starts).sum(axis=0)
        self._tight = self.extra @ ((binding if binding.any() else 1) / np.maximum(slack, 1))
        self.weight = self._tight  #: the costs of each option, blended

    def picks(self, design: Climbed) -> Ints:
        return design.rows - self.starts

    def choice(self, design: Climbed) -> Ints:
        """As positions in the options of the system's stages."""
        return np.concatenate([listing.picks for listing in self.stages])[design.rows]

    def design(self, rows: Ints) -> Climbed:
        return Climbed(rows, self.block.loss(self._by_number(self.loss[rows]).tolist()), self.extra[rows].sum(axis=0))

    def _by_number(self, losses: Floats) -> Floats:
        every = np.zeros(self._numbers.max() + 1)
        every[self._numbers] = losses
        return every

    def gains(self, design: Climbed, exact: bool = False) -> Floats:
        """The fall in unreliability were each option taken alone."""
        losses = self.loss[design.rows]
        if design.loss > 30 and not exact:  # where every importance is lost in rounding, or is 0
            losses = np.minimum(losses, min(_WORST, 30 / len(losses)))
        importance = sensitivity(self.block, self._by_number(losses)).importance[self._numbers]
        return importance[self.stage] * (self._q[design.rows[self.stage]] - self._q)

    def cheapest(self) -> Climbed:
        return self.design(group_argmin(self._tight, self.stage, self.starts))

    def climb(self, design: Climbed, watch: Watch, held: int = -1) -> Iterator[Climbed]:
        """Ever better designs, in which the stage `held` stays. Once time is up the strides lengthen."""
        moves = 0
        while True:
            checkpoint()
            own = design.rows[self.stage]
            gain = self.gains(design)
            added, left = self.extra - self.extra[own], self.slack - design.extra
            worth = (gain > TIE / 10 * min(design.loss, math.exp(-min(design.loss, 700)))) & (self.stage != held)
            rate = np.where(worth & (added <= left).all(axis=1), gain, 0) / np.maximum(
                self.weight - self.weight[own], 1e-30
            )
            best = group_argmin(-rate, self.stage, self.starts)
            moves = 3 * len(best) if job_seconds_left() < 0 else moves
            best = best[np.argsort(-rate[best], kind="stable")][: 1 + moves // (3 if watch.expired() else _STRIDES)]
            best = best[(rate[best] > 0) & np.logical_and.accumulate((added[best].cumsum(axis=0) <= left).all(axis=1))]
            if not len(best):
                return
            rows, moves = design.rows.copy(), moves + len(best)
            rows[self.stage[best]] = best
            yield (design := self.design(rows))

    def first(self, cap: float | None, watch: Watch) -> Climbed:
        """A design of little loss; or given a `cap` on the loss, of a low price. It may not be `allowed`."""
        found = [self._settled(self.cheapest(), cap, watch)]
        if np.isinf(self.loss).any():  # a branch of absent stages gains nothing from any one of them
            built = self.design(
                group_argmin(np.where(np.isinf(self.loss), np.inf, self._tight), self.stage, self.starts)
            )
            found += [self._settled(built, cap, watch)] if (built.extra <= self.slack).all() else []
        if cap is not None and len(self.slack) > 1:  # the budgets have had their say, and now the price has
            self.weight = self.extra[:, 0] / max(int(self.extra[:, 0].max()), 1)
            found.append(self._settled(self.cheapest(), cap, watch))
        return min(found, key=lambda design: self.rank(design, cap))

    def allowed(self, design: Climbed, cap: float | None) -> bool:
        return bool((design.extra <= self.slack).all() and design.loss <= min(1e300, math.inf if cap is None else cap))

    def rank(self, design: Climbed, cap: float | None) -> tuple[float, ...]:
        if not self.allowed(design, cap):
            return (math.inf,)
        return (design.loss, design.extra[0]) if cap is None else (design.extra[0], design.loss)

    def traded(self, best: Climbed, cap: float | None, watch: Watch) -> Climbed:
        """Give up a unit or a few, and spend the saving elsewhere, for as long as that helps."""
        rng, vain = np.random.default_rng(0), 0
        while vain < _VAIN_TRADES and not watch.expired() and len(lower := self._lower(best)):
            rows, given_up = best.rows.copy(), rng.permutation(lower)[: 1 + vain % 3]
            rows[self.stage[given_up]] = given_up
            other = self._settled(self.design(rows), cap, watch, held=int(self.stage[given_up[0]]))
            is_better = self.rank(other, cap) < self.rank(best, cap)
            best, vain = (other, 0) if is_better else (best, vain + 1 + 30 // len(lower))
        return best

    def _lower(self, design: Climbed) -> Ints:
        """For each stage that has a cheaper option, the most reliable of those."""
        cheaper = self.weight < self.weight[design.rows[self.stage]]
        rows = group_argmin(np.where(cheaper, self._q, 2), self.stage, self.starts)
        return rows[cheaper[rows]]

    def _settled(self, design: Climbed, cap: float | None, watch: Watch, held: int = -1) -> Climbed:
        """Climbed as far as the costs allow; or as far as the cap, and rid of what that can do without."""
        for stage in dict.fromkeys((held, -1)):
            steps = self.climb(design, watch, stage)
            while (cap is None or design.loss > cap or design.loss == math.inf) and (better := next(steps, None)):
                design = better
                if cap is None and design.loss < math.inf and job_seconds_left() < 0:
                    return design
        while cap is not None and design.loss <= min(cap, 1e300) and len(lower := self._lower(design)):
            if watch.expired():
                break
            own = design.rows[self.stage[lower]]
            rise = -self.gains(design)[lower]
            allowed = rise <= math.exp(-design.loss) * -math.expm1(design.loss - cap)
            rows, row = design.rows.copy(), lower[(allowed * (self.weight[own] - self.weight[lower])).argmax()]
            rows[self.stage[row]] = row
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
