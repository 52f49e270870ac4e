"""A bound on every design of a coherent structure, from its likeliest cut sets. They may share stages.

Put the cut sets in an order. The loss is at least the sum of their chances, each times the chance that, given its
failure, no earlier one that shares a stage with it has failed. By Harris's inequality that factor w is at least a
product over those, and it is least when every stage is at its worst. For any shares δ that add up to 1, the inequality
of the means then gives

    log loss ≥ Σ over cut sets of δ log(w / δ) + Σ over stages of (the δ of its cut sets) × log q.

That adds over stages, so their hulls give its least value within a budget, or the least price at which it meets a
target. Every δ gives a true bound, and the best are those of the best design in fractions of units.
"""

import math
from collections.abc import Sequence

import numpy as np

from sparewise.allocation.structure.listing import Listing
from sparewise.model.structure.blocks import Block
from sparewise.model.structure.cuts import cut_sets
from sparewise.support.arrays import Floats, Ints
from sparewise.support.watch import Watch

_CUTS = 1000
_ROUNDS = 2000
_MARGIN = 1e-9  # for rounding


class CutBound:
    """Over a listing for each stage, and the cut sets that are likeliest at the `losses` of a good design."""

    def __init__(self, top: Block, stages: Sequence[Listing], losses: Floats) -> None:
        cuts = [cut for _, cut in cut_sets(top, np.minimum(losses, 3).tolist(), _CUTS) if cut]
        used = sorted({stage for cut in cuts for stage in cut})
        self._stages = [stages[stage] for stage in used]
        # A q of 0 has no log, so each is raised to a least one, and what that can add to the loss is allowed for.
        least = max(min(top.loss(losses.tolist()), 1) * 1e-4 / len(stages), 1e-300)
        self._raised = -math.log1p(-least) * len(used)
        self._logs = [np.log(np.maximum(listing.q, least)) for listing in self._stages]
        self._start = np.log(np.maximum(-np.expm1(-losses[used]), least))
        holds = np.zeros((len(cuts), len(used)))
        for row, cut in zip(holds, cuts, strict=True):
            row[np.searchsorted(used, cut)] = 1
        worst = holds * np.array([logs.max() for logs in self._logs])
        rest = worst.sum(axis=1) - holds @ worst.T  # [c, d]: the log of the chance of d's stages that are not in c
        spared = np.log(np.maximum(-np.expm1(np.minimum(rest, 0)), 1e-300))
        self._holds, self._log_w = holds, np.tril(spared * (holds @ holds.T > 0), -1).sum(axis=1)

    def least_loss(self, slack: Ints, watch: Watch) -> float:
        """Within the `slack` above the least of each cost, taken one at a time."""
        found = [self._best(column, float(most), None, watch) for column, most in enumerate(slack.tolist())]
        return math.exp(max(found)) * (1 - _MARGIN) - self._raised

    def least_extra(self, cap: float, watch: Watch) -> float:
        """Of the first cost, above its least, for a loss within the cap."""
        return max(self._best(0, math.inf, math.log(cap + self._raised + 1e-300), watch), 0) * (1 - _MARGIN)

    def _best(self, column: int, budget: float, log_cap: float | None, watch: Watch) -> float:
        """In each turn, every stage moves part of the way to where more of it is just worth its cost."""
        if not self._stages:
            return -math.inf
        hulls = _Hulls([_hull(x.extra[:, column], logs) for x, logs in zip(self._stages, self._logs, strict=True)])
        best, logs = -math.inf, self._start
        for turn in range(_ROUNDS):
            terms = self._log_w + self._holds @ logs
            log_shares = terms - (total := np.logaddexp.reduce(terms))
            shares = np.exp(log_shares)
            weights = shares @ self._holds
            if not turn % 10:
                best = max(best, hulls.bound(float(shares @ (self._log_w - log_shares)), weights, budget, log_cap))
                if turn >= 50 and watch.expired():
                    break
            # For each segment, the log of the price at which it is begun. A fall in log q lowers that by as much.
            worth = (np.log(weights + 1e-300) - logs)[hulls.stage] + hulls.tops - np.log(hulls.costs / hulls.falls)
            amounts = hulls.costs / hulls.falls if log_cap is None else weights[hulls.stage]
            wanted = budget if log_cap is None else weights @ (hulls.first - logs) + total - log_cap
            price = _price_for(wanted, worth, hulls.falls, amounts)
            aim = hulls.first - np.bincount(hulls.stage, (worth - price).clip(0, hulls.falls), len(logs))
            logs = logs + (aim - logs) / (1 + weights.sum())
        return best


def _price_for(wanted: float, worth: Floats, falls: Floats, amounts: Floats) -> float:
    """At which the falls that are worth it, each times its amount, add up to what is wanted."""
    if not len(worth):
        return 0.0
    bends = np.append(worth, worth - falls)
    order = np.argsort(-bends, kind="stable")
    slopes = np.append(amounts, -amounts)[order].cumsum().clip(0)
    return float(np.interp(wanted, np.append(0, (slopes[:-1] * -np.diff(bends[order])).cumsum()), bends[order]))


class _Hulls:
    """Of each stage's log q against its cost, as segments."""

    def __init__(self, hulls: list[Floats]) -> None:
        self.first = np.array([hull[0, 1] for hull in hulls])
        self.stage = np.arange(len(hulls)).repeat([len(hull) - 1 for hull in hulls])
        self.tops = np.concatenate([hull[:-1, 1] for hull in hulls])
        self.costs, self.falls = (np.concatenate([np.diff(hull, axis=0) for hull in hulls]) * [1, -1]).T

    def bound(self, constant: float, weights: Floats, budget: float, log_cap: float | None) -> float:
        """The least of constant + weights × log q within the budget, or the least cost at which it meets the cap."""
        value, gains = constant + weights @ self.first, weights[self.stage] * self.falls
        order = np.argsort(-gains / self.costs, kind="stable")
        gained, spent = (np.append(0, each[order].cumsum()) for each in (gains, self.costs))
        if log_cap is None:
            return float(value - np.interp(budget, spent, gained))
        return float(np.interp(value - log_cap - _MARGIN, gained, spent, left=0))


def _hull(costs: Ints, values: Floats) -> Floats:
    """The vertices of the falling part of the lower hull, as rows of cost and value."""
    hull: list[tuple[float, float]] = []
    for cost, value in sorted(zip(costs.tolist(), values.tolist(), strict=True)):
        if hull and value >= hull[-1][1]:
            continue
        while len(hull) > 1:
            (x0, y0), (x1, y1) = hull[-2:]
            if (y1 - y0) * (cost - x1) < (value - y1) * (x1 - x0):
                break
            hull.pop()
        hull.append((cost, value))
    return np.array(hull, float)
