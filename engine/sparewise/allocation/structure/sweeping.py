"""Listing a network: block after block, keeping the partial designs that might yet be undominated.

Along one cost, a narrow sweep first finds a good staircase. The full sweep then drops each partial design whose bound,
at every budget, is worse than that staircase. With several costs only dominance prunes.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sparewise.allocation.structure.levels import Levels, levelled
from sparewise.allocation.structure.listing import BOUND, EXACT, Listing, Terms, TooHard, assembled, best_rows, finished
from sparewise.allocation.structure.partials import UNRELIABILITY, Bound, Partials
from sparewise.model.structure.blocks import Block, loss_from
from sparewise.model.structure.diagram import FAILED, WORKS
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.limits import TIE
from sparewise.support.watch import checkpoint

_CELLS = 1_000_000  # of the arrays formed at once
_MOST_KEPT = 20_000_000  # cells of the partial designs on one level
_FEW = 20_000  # designs, which are quicker to list than to bound


def swept(block: Block, children: list[Listing], terms: Terms) -> Listing:
    assert block.diagram is not None
    if (levels := levelled(block.diagram)) is None:
        raise TooHard
    sweep = _Sweep(levels, children, terms, block.combined([float(child.loss[-1]) for child in children]))
    if np.prod([float(len(child)) for child in children]) <= _FEW:
        return finished(sweep.run(None), terms, sweep.floor)
    if terms.mode == BOUND:
        return sweep.bounding()
    known = sweep.sample()
    if terms.mode == EXACT:
        known = sweep.run(sweep.might_beat(known) if len(terms.slack) == 1 else sweep.short_of(known), known)
    return finished(known, terms, sweep.floor)


class _Sweep:
    """Its runs build on one another's losses, so none of them flatters a design: that is left to the very end."""

    def __init__(self, diagram: Levels, blocks: list[Listing], terms: Terms, floor: float) -> None:
        self.diagram, self.blocks, self.terms, self.floor = diagram, tuple(blocks), terms, floor
        self.least = np.sum([block.least for block in blocks], axis=0)
        self.slack = np.minimum(terms.slack, np.sum([block.extra.max(axis=0) for block in blocks], axis=0))
        self.cells = 128 if len(blocks) <= 6 else 512

    def run(self, keeps: Callable[[int, Ints, Floats], Bools] | None, known: Listing | None = None) -> Listing:
        partials, last = Partials.start(self.diagram, len(self.slack)), len(self.blocks) - 1
        for level, block in enumerate(self.blocks):
            kept, cells = [], 0
            size = max(_CELLS // len(block) // (self.diagram.width(level + 1) + 8), 1)
            for start in range(0, max(partials.size, 1), size):
                checkpoint()
                growth = partials.take(slice(start, start + size)).grown(self.diagram, block, self.slack)
                if level == last:
                    kept.append(growth.take(best_rows(growth.extra, _loss(growth.spread))))
                else:
                    rows = keeps(level + 1, growth.extra, growth.spread) if keeps else np.ones(len(growth.extra), bool)
                    kept.append(growth.take(rows))
                cells += kept[-1].spread.size + kept[-1].picks.size
                if (self.terms.watch.expired() or cells > _MOST_KEPT) and known is not None:
                    raise TooHard
            partials = Partials.joined(kept)
            partials = partials.take(partials.sifted(self.diagram)) if level < last - 1 or cells > _CELLS else partials
        picks, loss = partials.picks, _loss(partials.spread)
        if known is not None:
            picks, loss = np.vstack([known.picks, picks]), np.append(known.loss, loss)
        return self._listing(picks, loss)

    def sample(self) -> Listing:
        """The best few partial designs for each of many budgets; and again, once the range that matters is known."""
        found = self._narrow()
        ends = found.cost[found.loss <= self.floor + self.terms.cut] - self.least
        if len(ends) and len(self.slack) == 1 and ends.min() < self.slack[0]:
            coarse, self.slack = ends.min() < 0.7 * self.slack[0], ends.min(axis=0)
            if coarse:
                again = self._narrow()
                return self._listing(np.vstack([found.picks, again.picks]), np.append(found.loss, again.loss))
        return found

    def might_beat(self, known: Listing) -> Callable[[int, Ints, Floats], Bools]:
        bound, costs = self._bound, known.cost[:, 0] - self.least[0]
        steps = np.arange(len(bound.tables[0])) * bound.step
        risks = np.append(np.inf, known.q * (1 + TIE))

        def keeps(level: int, extra: Ints, spread: Floats) -> Bools:
            spent, which = np.unique(extra[:, 0], return_inverse=True)
            totals = spent[:, None] + steps
            to_beat = np.where(totals <= self.slack[0], risks[np.searchsorted(costs, totals, side="right")], -1.0)
            kept, size = np.empty(len(extra), bool), _CELLS // 8 // len(steps) + 1
            for start in range(0, len(extra), size):
                rows = slice(start, start + size)
                kept[rows] = (spread[rows] @ bound.tables[level].T <= to_beat[which[rows]]).any(axis=1)
            return kept

        return keeps

    def short_of(self, known: Listing) -> Callable[[int, Ints, Floats], Bools]:
        """Whatever costs as much as a design beyond the cut is dominated by it."""
        ends = known.cost[known.loss <= self.floor + self.terms.cut] - self.least
        return lambda _, extra, spread: ~(extra[:, None] >= ends[:20]).all(axis=2).any(axis=1)

    def bounding(self) -> Listing:
        """The bound along the first cost, as if it were designs that use the least of the others."""
        bound = Bound(self.diagram, self.blocks, np.eye(len(self.slack))[0], self.slack, UNRELIABILITY, 1024)
        risk = np.minimum(bound.tables[0][:, self.diagram.root], 1)
        cost = self.least + np.outer(np.arange(len(risk)) * bound.step, np.eye(len(self.slack), dtype=np.int64)[0])
        picks = np.zeros((len(risk), len(self.blocks)), np.int32)
        listing = assembled(self.blocks, picks, loss_from(np.maximum(1 - risk, 1e-16), risk))
        return finished(replace(listing, cost=cost), self.terms, self.floor)

    def _narrow(self) -> Listing:
        blend = 1 / np.maximum(self.slack, 1)
        self._bound = bound = Bound(self.diagram, self.blocks, blend, self.slack, UNRELIABILITY, self.cells)
        budgets = np.unique(np.linspace(0, len(bound.tables[0]) - 1, self.cells // 4).astype(np.int64))

        def keeps(level: int, extra: Ints, spread: Floats) -> Bools:
            kept = np.zeros(len(extra), bool)
            if len(extra) <= 3 * len(budgets):
                return ~kept
            left = budgets - bound.cells_of(extra, 0)[:, None]
            values = np.take_along_axis(spread @ bound.tables[level].T, np.maximum(left, 0), axis=1)
            kept[np.argpartition(np.where(left < 0, np.inf, values), 3, axis=0)[:3]] = True
            kept[extra.argmin(axis=0)] = True
            return kept

        return self.run(keeps)

    def _listing(self, picks: Ints, loss: Floats) -> Listing:
        if not len(loss):  # nothing fits, which the caller will find from any design
            picks, loss = np.zeros((1, len(self.blocks)), np.int32), np.array([np.inf])
        return finished(assembled(self.blocks, picks, loss), self.terms._replace(hopeful=False), self.floor)


def _loss(spread: Floats) -> Floats:
    return loss_from(spread[:, WORKS], spread[:, FAILED])
