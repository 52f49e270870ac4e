"""Where a few more units are best placed, on a diagram of any size: branch and bound with one pass for each branch.

An importance is the chance of an event. So when other stages shed a loss of s in all, it grows by a factor of e^s at
most, and together some options gain no more than e^s times the sum of what each gains alone. Nor does the system shed
more loss than a stage does, which settles ties between stages in series.
"""

import math
from dataclasses import dataclass

import numpy as np

from sparewise.allocation.structure.climbing import Climbed, Climber
from sparewise.allocation.structure.listing import Listing, Terms, TooHard, assembled, finished
from sparewise.model.structure.blocks import Block
from sparewise.support.arrays import Floats, Ints, group_starts
from sparewise.support.limits import NOISE, TIE
from sparewise.support.watch import Watch, checkpoint

_FEW = 12  # stages that can be improved at once


@dataclass
class _Branch:
    """The designs that add some of the `free` options to one. Their stages are still at their cheapest."""

    design: Climbed
    free: Ints
    gains: Floats  #: of every option alone


class Prover:
    """For the least loss within the `slack`, or given a `cap` for the least price. `best` starts as a good design."""

    def __init__(self, climber: Climber, slack: Ints, cap: float | None, best: Climbed) -> None:
        self._climber, self._slack, self._cap, self.best = climber, slack, cap, best
        self._shed = climber.loss[climber.starts][climber.stage] - climber.loss
        root = climber.design(climber.starts)
        self._root = self._branch(root, np.setdiff1d(np.arange(len(climber.loss)), climber.starts))

    @staticmethod
    def suits(climber: Climber) -> bool:
        """Whether each stage's worst option is its cheapest in every cost, and can work."""
        return bool(np.isfinite(climber.loss).all() and not climber.extra[climber.starts].any())

    def least_loss(self) -> float:
        return self._bound(self._root, self._slack)

    def proves(self, watch: Watch) -> bool:
        """Whether `best` is the optimum. It may have been improved in either case."""
        root, extra = self._root, self._climber.extra
        if self._most(np.ones(len(extra)), root.free, self._reach) > _FEW:
            return False
        self._offer(root.design)
        stack = [_Branch(root.design, root.free, root.gains)]
        while stack:
            checkpoint()
            branch = stack[-1]
            branch.free = free = branch.free[(extra[branch.free] <= self._reach - branch.design.extra).all(axis=1)]
            if not len(free) or not self._is_hopeful(branch):
                stack.pop()
                continue
            if watch.expired():
                return False
            option = free[(branch.gains[free] / (self._climber.weight[free] + 1e-30)).argmax()]
            stage, rows = self._climber.stage[option], branch.design.rows.copy()
            branch.free, rows[stage] = free[free != option], option
            left = self._reach - branch.design.extra - extra[option]
            others = free[(self._climber.stage[free] != stage) & (extra[free] <= left).all(axis=1)]
            risk = -math.expm1(-branch.design.loss)
            enough = self.best.loss * (1 + TIE) if self._cap is None else self._cap
            if len(others) or risk * (1 - TIE) - branch.gains[option] <= -math.expm1(-enough):
                self._offer(design := self._climber.design(rows))
                stack += [self._branch(design, others)] if len(others) else []
        return True

    def _branch(self, design: Climbed, free: Ints) -> _Branch:
        return _Branch(design, free, self._climber.gains(design, exact=True))

    @property
    def _reach(self) -> Ints:
        return self._slack if self._cap is None else np.append(self.best.extra[0], self._slack[1:])

    def _offer(self, design: Climbed) -> None:
        price, loss = self.best.extra[0], self.best.loss
        if self._cap is None:
            wins = design.loss < loss * (1 - TIE) or (design.loss <= loss * (1 + TIE) and design.extra[0] < price)
        else:
            wins = design.loss <= self._cap and (design.extra[0], design.loss) < (price, loss)
        self.best = design if wins else self.best

    def _is_hopeful(self, branch: _Branch) -> bool:
        """Whether it may hold a more reliable design, or a cheaper one that is reliable enough."""
        if self._bound(branch, self._reach) < self.best.loss * (1 - TIE):
            return True
        cheaper = np.append(self.best.extra[0] - 1, self._slack[1:])
        return self._bound(branch, cheaper) <= (self.best.loss * (1 + TIE) if self._cap is None else self._cap)

    def _bound(self, branch: _Branch, slack: Ints) -> float:
        if ((left := slack - branch.design.extra) < 0).any():
            return math.inf
        loss, growth = branch.design.loss, self._most(self._shed, branch.free, left)
        if loss + growth > 300:
            return 0.0
        rises = branch.gains * np.exp(loss + growth - self._shed)  # in the reliability, as a part of it
        shed = self._most(np.minimum(rises, self._shed), branch.free, left)
        return max(loss * (1 - NOISE) - min(shed, math.log1p(self._most(rises, branch.free, left))), 0.0)

    def _most(self, values: Floats, free: Ints, left: Ints) -> float:
        """No less than the values of any options that fit add up to, with one for a stage. Any rate gives a bound."""
        free = free[(self._climber.extra[free] <= left).all(axis=1)]
        if not len(free):
            return 0.0
        values, starts, found = values[free], group_starts(self._climber.stage[free]), []
        for costs, most in zip(self._climber.extra[free].T, left.tolist(), strict=True):
            rates = np.maximum.reduceat(values / np.maximum(costs, 1e-9), starts)
            order = np.argsort(-rates)
            full = np.searchsorted(np.minimum.reduceat(costs, starts)[order].cumsum(), most, side="right")
            rate = rates[order[full]] if full < len(order) else 0.0
            found.append(rate * most + np.maximum.reduceat(values - rate * costs, starts).clip(0).sum())
        return float(min(found))


def proven_steps(block: Block, stages: list[Listing], terms: Terms) -> Listing | None:
    """A block's undominated designs along one cost, from the dearest down. None unless the slack buys few units."""
    slack, steps, climber = terms.slack, [], Climber(block, stages, terms.slack)
    if len(slack) > 1 or not Prover.suits(climber):
        return None
    while slack[0] >= 0:
        climber = Climber(block, stages, slack)
        if not (prover := Prover(climber, slack, None, climber.cheapest())).proves(terms.watch):
            if terms.watch.expired():
                raise TooHard
            return None
        steps.append(prover.best)
        slack = prover.best.extra - 1
    picks, loss = np.array([climber.picks(step) for step in steps]), np.array([step.loss for step in steps])
    return finished(assembled(tuple(stages), picks, loss), terms._replace(cut=0)) if steps else None
