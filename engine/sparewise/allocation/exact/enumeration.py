"""Every design of a program whose objective is under a ceiling, found a block of partial designs at a time.

The relaxation's weights leave a small core of options to consider, and `Cuts` discards the partial designs that are
out of balance between the limits. Blocks are taken depth first, which bounds the memory.
"""

from typing import NamedTuple

import numpy as np

from sparewise.allocation.exact.cuts import Cuts
from sparewise.allocation.exact.program import Program
from sparewise.support.arrays import Floats, Ints, group_argmin, group_starts, suffix_sums
from sparewise.support.lazy import moocore
from sparewise.support.limits import NOISE, TIE
from sparewise.support.watch import Watch

_BLOCK = 60_000  # candidates formed at once


class OutOfWork(Exception):
    """The time limit or the allowance of candidates ended an enumeration."""


class _Block(NamedTuple):
    """Partial designs after `level` stages; design i is design `parent[i]` of `before` with `option[i]` added."""

    level: int
    totals: Floats  # a column for each of the program's, and the tiebreak last
    before: "_Block | None" = None
    parent: Ints = np.zeros(0, np.int64)
    option: Ints = np.zeros(0, np.int64)

    def part(self, kept: Ints | slice) -> "_Block":
        return _Block(self.level, self.totals[kept], self.before, self.parent[kept], self.option[kept])


class Enumeration:
    """`best` is the best design seen so far, and `work` the number of candidates formed."""

    def __init__(self, program: Program, weights: Floats, best: Ints | None, watch: Watch) -> None:
        self.program, self.weights, self.best, self.watch, self.work = program, weights, best, watch, 0
        self._cuts = Cuts(weights)
        stage, priced = program.options.stage, program.columns @ weights
        self.base = group_argmin(priced, stage, program.options.starts)
        # Whole numbers count from the base design, which keeps them exact; losses stay sums of positive terms.
        origin = program.columns[self.base]
        origin[:, program.loss_column] = 0
        self.values = np.column_stack([program.columns - origin[stage], program.tiebreak])
        self.origin = origin.sum(axis=0)
        self.height = np.maximum((program.columns - program.columns[self.base][stage]) @ weights, 0)
        totals = program.columns[self.base].sum(axis=0)
        #: No design's objective is below this.
        self.bound = float(totals[0] + weights[1:] @ (totals[1:] - program.limits))
        self.margin = 10 * NOISE * float(weights @ totals + weights[1:] @ np.abs(program.limits))

    def search(self, ceiling: float, allowance: float) -> None:
        """Look at every design with an objective up to the ceiling, which falls as better ones are found."""
        self._limits = np.append(ceiling, self.program.limits) - self.origin
        self._lower_ceiling()
        root = self._plan(self._limits[0] + self.origin[0] - self.bound + self.margin)
        pending = [root]
        while pending:
            block = pending.pop()
            if block.level == len(self._levels):
                self._finish(block)
                continue
            if self.watch.expired() or self.work > allowance:
                raise OutOfWork
            size = max(_BLOCK // len(self._levels[block.level]), 1)
            if len(block.totals) > size:  # the most promising part is taken first
                order = np.argsort(block.totals[:, :-1] @ self.weights)
                pending += [block.part(order[first : first + size]) for first in range(0, len(order), size)][::-1]
            elif len((block := self._extend(block)).totals):
                pending.append(block)

    def _lower_ceiling(self) -> None:
        if self.best is not None:
            self._limits[0] = min(self._limits[0], self.program.tied_with(self.best) - self.origin[0])

    def _plan(self, gap: float) -> _Block:
        """Choose the core, its order and the weights to try; return the block of the stages with no choice left."""
        stage = self.program.options.stage
        inside = self.height <= gap
        inside[self.base] = True
        core = np.flatnonzero(inside & (np.bincount(stage[inside])[stage] > 1))
        starts = group_starts(stage[core])
        values = self.values[core, :-1]
        self._levels: list[Ints] = []
        if len(core):
            is_base = core == self.base[stage[core]]
            lowest = np.minimum.reduceat(np.where(is_base, np.inf, self.height[core]), starts)
            stride = np.abs(values - self.values[self.base[stage[core]], :-1]) @ self.weights
            stride = np.minimum.reduceat(np.where(is_base, np.inf, stride), starts)
            # High options first keeps the blocks small; so does settling the stages with huge strides early.
            order = np.argsort(
                -(lowest / (gap or 1) + (stride > 8 * np.median(stride)) * (1 + stride / (stride.max() or 1)))
            )
            groups = np.split(core, starts[1:])
            self._levels = [groups[group] for group in order]
        self._open = self.values[np.concatenate([core[:0], *self._levels]), :-1]
        self._starts = np.cumsum([0, *map(len, self._levels)])
        least = [(self.values[options, :-1] @ self.weights).min() for options in self._levels]
        self._least_open = suffix_sums(np.array(least))
        self._sizes = np.abs(self.values[self.base, :-1]).sum(axis=0) + np.abs(self._limits)
        return _Block(0, np.delete(self.values[self.base], stage[core[starts]], axis=0).sum(axis=0, keepdims=True))

    def _extend(self, block: _Block) -> _Block:
        options = self._levels[block.level]
        limits = self._limits + 20 * NOISE * self._sizes
        priced = (self.values[options, :-1] @ self.weights)[:, None] + block.totals[:, :-1] @ self.weights
        option, parent = np.nonzero(priced <= limits @ self.weights - self._least_open[block.level + 1] + self.margin)
        option = options[option]
        self.work += len(option) + 200
        totals = block.totals[parent] + self.values[option]
        starts = self._starts[block.level + 1 :]
        kept = self._cuts.passing(totals[:, :-1], limits, self._open[starts[0] :], starts[:-1] - starts[0])
        kept = kept[self._with_cheaper_ties(totals[kept], self._undominated(totals[kept]))]
        return _Block(block.level + 1, totals[kept], block, parent[kept], option[kept])

    def _undominated(self, totals: Floats) -> Ints:
        """Drop repeats, as identical stages give, and with few columns all that is dominated."""
        if len(totals) < 32:
            return np.arange(len(totals))
        column = self.program.loss_column
        use = np.delete(totals[:, :-1], column, axis=1)
        coarse = (totals[:, column].view(np.int64) + 32) >> 6  # the loss without its last bits, which are rounding
        if use.shape[1] <= 2:
            order = np.argsort(totals[:, -1])  # of equal points the first is kept, so the tiebreak decides
            ranks = np.unique(coarse[order], return_inverse=True)[1]
            return order[moocore.is_nondominated(np.column_stack([use[order], ranks]))]
        key = use @ np.cos(np.arange(1, use.shape[1] + 1))
        if np.diff(np.sort(key)).all():
            return np.arange(len(totals))
        order = np.lexsort((totals[:, -1], coarse, key))
        return order[np.append(True, (use[order[1:]] != use[order[:-1]]).any(axis=1))]

    def _with_cheaper_ties(self, totals: Floats, kept: Ints) -> Ints:
        """Where no column holds the price, put back what may have lost only to a dearer design that ties with it."""
        if len(kept) == len(totals) or self.program.sees_price:
            return kept
        order = np.argsort(totals[:, 0])
        tie = TIE * (self.program.offset + self._limits[0])
        run = np.empty(len(order), np.int64)
        run[order] = np.cumsum(np.diff(totals[order, 0], prepend=-np.inf) > tie)
        dearest = np.full(len(order) + 1, -np.inf)
        np.maximum.at(dearest, run[kept], totals[kept, -1])
        cheaper = totals[:, -1] < dearest[run] * (1 - NOISE)
        cheaper[kept] = False
        back = np.flatnonzero(cheaper)
        return np.append(kept, back[moocore.is_nondominated(totals[back])] if len(back) > 1 else back)

    def _finish(self, block: _Block) -> None:
        states = np.flatnonzero((block.totals[:, 1:-1] <= self._limits[1:] + NOISE * self._sizes[1:]).all(axis=1))
        choices = np.tile(self.base, (len(states), 1))
        while block.before is not None:
            options = block.option[states]
            choices[np.arange(len(options)), self.program.options.stage[options]] = options
            states, block = block.parent[states], block.before
        allowed = [choice for choice in choices if self.program.allows(choice)]
        if allowed:
            self.best = self.program.best_of(np.array(allowed + ([] if self.best is None else [self.best])))
            self._lower_ceiling()
