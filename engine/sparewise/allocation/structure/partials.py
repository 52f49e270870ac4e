"""Partial designs of a network, and a bound on what they can become.

Once the first blocks are chosen, all that matters of them is their cost and the chance of being at each node of the
next level. The bound lets each later choice depend on which earlier blocks failed: that is a dynamic programme over
(node, budget left), and it can only do better than a fixed design. It runs on a grid, with every cost rounded down.
"""

from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from sparewise.allocation.exact.merge import steps_of
from sparewise.allocation.structure.levels import Levels
from sparewise.allocation.structure.listing import Listing
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.lazy import moocore
from sparewise.support.watch import checkpoint

UNRELIABILITY, LESS_RELIABILITY = np.array([1.0, 0.0]), np.array([0.0, -1.0])  #: what the two ends can be worth
HOPELESS = 4.0  #: the value of a budget that nothing fits
_MOST_CELLS = 6_000_000  # in the tables of one bound
_WORTH_SIFTING = 100


class Partials(NamedTuple):
    level: int  #: how many blocks are chosen
    extra: Ints  #: above the least of those blocks, a column for each cost
    spread: Floats  #: a column for each node
    picks: Ints  #: a column for each block chosen

    @classmethod
    def start(cls, diagram: Levels, costs: int) -> "Partials":
        return cls(0, np.zeros((1, costs), np.int64), diagram.start(), np.zeros((1, 0), np.int32))

    @classmethod
    def joined(cls, each: Sequence["Partials"]) -> "Partials":
        return cls(each[0].level, *(np.concatenate(arrays) for arrays in list(zip(*each, strict=True))[1:]))

    @property
    def size(self) -> int:
        return len(self.extra)

    def take(self, rows: Ints | Bools | slice) -> "Partials":
        return Partials(self.level, self.extra[rows], self.spread[rows], self.picks[rows])

    def grown(self, diagram: Levels, block: Listing, slack: Ints) -> "Growth":
        """Each with every option of the next block that fits."""
        fits = np.ones((self.size, len(block)), bool)
        for column, most in enumerate(slack.tolist()):
            fits &= block.extra[:, column] <= most - self.extra[:, column, None]
        parents, options = np.nonzero(fits)
        up, down = diagram.advanced(self.level, self.spread)
        spread = up.take(parents, axis=0) * block.p[options, None] + down.take(parents, axis=0) * block.q[options, None]
        extra = self.extra.take(parents, axis=0) + block.extra.take(options, axis=0)
        return Growth(self, extra, spread, parents, options)

    def sifted(self, diagram: Levels) -> Bools:
        """Which are not dominated. Odds keep their digits at both ends, and noise is rounded away."""
        if self.size < _WORTH_SIFTING or (downsets := diagram.downsets[self.level]) is None:
            return np.ones(self.size, bool)
        odds = self.spread @ downsets / np.maximum(self.spread @ (1 - downsets), 1e-300)
        return moocore.is_nondominated(np.column_stack([self.extra, (odds.view(np.int64) + 8 & ~15).view(float)]))


class Growth(NamedTuple):
    """Candidates, most of which will be dropped before their picks are worth copying."""

    source: Partials
    extra: Ints
    spread: Floats
    parents: Ints
    options: Ints

    def take(self, rows: Ints | Bools) -> Partials:
        picks = np.column_stack([self.source.picks[self.parents[rows]], self.options[rows].astype(np.int32)])
        return Partials(self.source.level + 1, self.extra[rows], self.spread[rows], picks)


class Bound:
    """For one blend of the costs: `tables[level][cell, node]` is the least value with that much left to spend."""

    def __init__(
        self, diagram: Levels, blocks: Sequence[Listing], blend: Floats, slack: Ints, ends: Floats, cells: int
    ) -> None:
        cells = max(min(cells, _MOST_CELLS // diagram.size), 8)
        (columns,) = np.nonzero(blend)
        self._column, self._blend = int(columns[0]) if len(columns) == 1 else None, blend * cells / (blend @ slack or 1)
        if self._column is not None:  # whole steps, which lose nothing if there are few enough
            tick = int(np.gcd.reduce(np.concatenate([block.extra[:, self._column] for block in blocks]))) or 1
            self.step = tick * max(-(int(slack[self._column]) // tick // -cells), 1)
        size = int(self.cells_of(slack[None], 1e-9)[0]) + 1
        self.tables = [np.tile(ends, (size, 1))]
        for level in reversed(range(len(diagram))):
            checkpoint()
            up, down = self.tables[0][:, diagram.up[level]], self.tables[0][:, diagram.down[level]]
            table, block = np.full(up.shape, HOPELESS), blocks[level]
            costs, options = self._steps(block, size)
            for cost, p, q in zip(costs.tolist(), block.p[options].tolist(), block.q[options].tolist(), strict=True):
                np.minimum(table[cost:], p * up[: size - cost] + q * down[: size - cost], out=table[cost:])
            self.tables.insert(0, table)

    def guided(self, diagram: Levels, blocks: Sequence[Listing], picks: Ints) -> "Bound":
        """No bound, but an estimate: for each cell, the one fixed design that would suit a known design's start."""
        spreads = [diagram.start()]
        for level, (block, pick) in enumerate(zip(blocks, picks.tolist(), strict=True)):
            up, down = diagram.advanced(level, spreads[-1])
            spreads.append(block.p[pick] * up + block.q[pick] * down)
        guide, size = copy(self), len(self.tables[0])
        guide.tables = self.tables[-1:]
        for level in reversed(range(len(diagram))):
            up, down = guide.tables[0][:, diagram.up[level]], guide.tables[0][:, diagram.down[level]]
            block, weights = blocks[level], spreads[level][0] + 1e-30
            costs, options = self._steps(block, size)
            left = np.arange(size)[:, None] - costs
            values = block.p[options] * (up @ weights)[left] + block.q[options] * (down @ weights)[left]
            best = np.where(left < 0, np.inf, values).argmin(axis=1)
            left, options = left[np.arange(size), best], options[best]
            table = block.p[options, None] * up[left] + block.q[options, None] * down[left]
            guide.tables = [np.where(left[:, None] < 0, HOPELESS, table), *guide.tables]
        return guide

    def _steps(self, block: Listing, size: int) -> tuple[Ints, Ints]:
        """The cells that a block's undominated options take, and those options."""
        costs = np.minimum(self.cells_of(block.extra, -1e-9), size)
        options = steps_of(costs, np.minimum(block.loss, 1e300))
        return costs[options], options

    def cells_of(self, amounts: Ints, margin: float) -> Ints:
        if self._column is not None:
            return amounts[:, self._column] // self.step
        return np.maximum(amounts @ self._blend + margin, 0).astype(np.int64)

    def by_node(self, level: int, left: Ints) -> Floats:
        return self.tables[level].take(self.cells_of(left, 1e-9), axis=0, mode="clip")
