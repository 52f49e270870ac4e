"""One optimum of a network, by branch and bound over its blocks, in chunks and the most promising first.

A better design than the incumbent lies within one of two *corners*. Under budgets it is more reliable, or as reliable
and cheaper. For a target it is cheaper, or as cheap and more reliable. A partial design whose bound reaches neither
corner is dropped, and the search is a proof when none is left. It keeps at most one chunk's children on each level.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sparewise.allocation.structure.levels import Levels
from sparewise.allocation.structure.listing import Listing
from sparewise.allocation.structure.partials import LESS_RELIABILITY, UNRELIABILITY, Bound, Partials
from sparewise.model.structure.blocks import loss_from
from sparewise.model.structure.diagram import FAILED, WORKS
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.errors import OutOfTime
from sparewise.support.limits import NOISE, TIE
from sparewise.support.watch import Watch, checkpoint

_CHUNK, _ALL_CHUNKS = 1_500_000, 25_000_000  # cells; the second bounds the search's memory, at 8 bytes each
#: The grid's cells, the beam's width, and the cells formed before the next round starts again with better ones.
_ROUNDS = ((256, 40, 2e6), (2048, 300, math.inf))
_SECONDS_TO_MEND = 0.5
_LONG = 20  # blocks


class Found(NamedTuple):
    """`bound` is a loss under budgets, and a price for a target."""

    picks: Ints | None
    proven: bool
    bound: float = 0.0


def searched(diagram: Levels, blocks: Sequence[Listing], limits: Ints, cap: float | None, watch: Watch) -> Found:
    """The least loss within `limits`; or, given a `cap` on the loss, the least price, which is the first cost."""
    slack = limits - np.sum([block.least for block in blocks], axis=0)
    if (slack < 0).any():
        return Found(None, True)
    search = _Search(diagram, blocks, slack, cap, watch, weak=cap is not None and cap > 1)
    found = search.run()
    if cap is None and found.proven and search.loss > 3:  # an unreliability so near 1 has lost its digits
        try:
            return _Search(diagram, blocks, slack, cap, watch, weak=True).run()
        except OutOfTime:
            return Found(found.picks, False, 3.0)
    return found


class _Search:
    def __init__(
        self, diagram: Levels, blocks: Sequence[Listing], slack: Ints, cap: float | None, watch: Watch, weak: bool
    ) -> None:
        self.diagram, self.blocks, self.cap, self.watch, self.weak = diagram, blocks, cap, watch, weak
        most = np.sum([block.extra.max(axis=0) for block in blocks], axis=0)
        self.slack, self.binding = np.minimum(slack, most), slack < most
        self.binding[0] |= cap is not None
        self.ends = LESS_RELIABILITY if weak else UNRELIABILITY
        self.best: Ints | None = None
        self.loss, self.price = math.inf, int(self.slack[0]) + 1
        self.root = Partials.start(diagram, len(slack))
        self.bounds: list[Bound] = []
        self.overtime = watch

    def run(self) -> Found:
        if self.cap and len(self.blocks) > _LONG:
            self._guess(self.cap)
        for cells, width, patience in _ROUNDS:
            try:
                self._improve(cells, width)
            except OutOfTime:
                if self.best is None or not self.bounds:
                    raise
            if (lowest := self._exhaust(patience)) is None:
                return Found(self.best, True)
            if self.watch.expired():
                break
        if self.cap is None:
            return Found(self.best, False, min(self._loss_of(lowest or 0.0), self.loss))
        return Found(self.best, False, self._least_price() + sum(int(block.least[0]) for block in self.blocks))

    def _guess(self, cap: float) -> None:
        """Start from designs in which every block matters alike: a long network's first beams overspend manyfold."""
        typical = max(float(np.median([np.diff(np.unique(block.extra[:, 0]))[:1].sum() for block in self.blocks])), 1)
        prices = np.geomspace(1, max(min(cap, 1) / 100 / len(self.blocks), 1e-290), 100)[:, None] / typical
        extra, spread, picks = self.root.extra, self.root.spread, []
        for level, block in enumerate(self.blocks):
            picks.append(rows := (block.q + prices * block.extra[:, 0]).argmin(axis=1))
            up, down = self.diagram.advanced(level, spread)
            extra, spread = extra + block.extra[rows], up * block.p[rows, None] + down * block.q[rows, None]
        designs = Partials(len(self.blocks), extra, spread, np.column_stack(picks))
        self._offer(designs.take(np.flatnonzero((extra <= self.slack).all(axis=1))))

    def _improve(self, cells: int, width: int) -> None:
        if self.cap is None:
            self._tabulate(self.slack, cells)
            self._beam(self.slack, width)
        else:
            self._reach_target(cells, width)
        if width > _ROUNDS[0][1]:
            self._polish(width)

    def _tabulate(self, slack: Ints, cells: int) -> None:
        """A bound for the price, for each budget, and for their blend."""
        blends = [row for column, row in enumerate(np.eye(len(slack))) if self.binding[column] or not column]
        if np.count_nonzero(blend := (self.binding & (slack > 0)) / np.maximum(slack, 1)) > 1:
            blends.append(blend)
        self.bounds = [Bound(self.diagram, self.blocks, blend, slack, self.ends, cells) for blend in blends]

    def _values(self, level: int, extra: Ints, spread: Floats, slack: Ints) -> Floats:
        left = slack - extra
        by_node = self.bounds[0].by_node(level, left)
        for bound in self.bounds[1:]:
            np.maximum(by_node, bound.by_node(level, left), out=by_node)
        return np.where(left[:, 0] < 0, np.inf, np.einsum("ij,ij->i", by_node, spread))

    def _value_of(self, loss: float) -> float:
        return -math.exp(-min(loss, 700)) if self.weak else -math.expm1(-loss)

    def _loss_of(self, value: float) -> float:
        return -math.log(max(-value, 1e-300)) if self.weak else -math.log1p(-min(value, 1 - 1e-16))

    def _priced(self, price: int) -> Ints:
        return np.append(min(price, self.slack[0]), self.slack[1:])

    @property
    def _reach(self) -> Ints:
        """The most that a design within a corner costs."""
        return self.slack if self.cap is None else self._priced(self.price)

    def _hopeful(self, level: int, extra: Ints, spread: Floats) -> tuple[Bools, Floats]:
        values = self._values(level, extra, spread, self._reach)
        enough = self._value_of((self.loss * (1 + TIE) if self.cap is None else self.cap) * (1 + NOISE))
        if self.best is None:
            return values <= enough, values
        kept = values < self._value_of(self.loss * (1 - 10 * NOISE))
        unsure = np.flatnonzero(~kept & (values <= enough))
        kept[unsure] = self._values(level, extra[unsure], spread[unsure], self._priced(self.price - 1)) <= enough
        return kept, values

    def _offer(self, whole: Partials) -> None:
        """Take the best of some whole designs and the incumbent, by the rules for ties."""
        loss = np.append(self.loss, loss_from(whole.spread[:, WORKS], whole.spread[:, FAILED]))
        price = np.append(self.price, whole.extra[:, 0])
        rows = np.flatnonzero(np.isfinite(loss) & (loss <= (math.inf if self.cap is None else self.cap)))
        if len(rows) and self.cap is None:
            rows = rows[loss[rows] <= loss[rows].min() * (1 + TIE)]
        if len(rows):
            row = rows[np.lexsort((loss[rows], price[rows]))[0]]
            if row:
                self.best, self.price = whole.picks[row - 1], int(price[row])
            self.loss = float(loss[row] if self.cap is not None else loss.min())

    def _polish(self, width: int) -> None:
        """In a long network the bound is too hopeful to steer by, so steer by what suits the incumbent."""
        step = max(self.price // 8, 1)
        while self.best is not None and step and not self.watch.expired():
            before = self.price, self.loss
            guide = self.bounds[-1].guided(self.diagram, self.blocks, self.best)
            self._beam(self.slack if self.cap is None else self._priced(self.price - step), width, guide)
            if before == (self.price, self.loss):
                step = 0 if self.cap is None else step // 3

    def _beam(self, slack: Ints, width: int, guide: Bound | None = None) -> None:
        partials = self.root
        for level, block in enumerate(self.blocks, 1):
            self._check_time()
            most = max(_CHUNK // len(block) // self.diagram.width(level), 1)
            growth = partials.take(slice(most)).grown(self.diagram, block, slack)
            values = self._values(level, growth.extra, growth.spread, slack)
            if guide is not None:
                values = np.maximum(
                    values, np.einsum("ij,ij->i", guide.by_node(level, slack - growth.extra), growth.spread)
                )
            rows = np.argsort(values, kind="stable")
            partials = growth.take(rows if level == len(self.blocks) else rows[:width])
        self._offer(partials)

    def _check_time(self) -> None:
        """Only the search for a first design goes on past the watch, and briefly the mending of one so rough."""
        checkpoint()
        if self.best is None:
            self.overtime = Watch(_SECONDS_TO_MEND)
        elif self.watch.expired() and self.overtime.expired():
            raise OutOfTime.after(self.watch.seconds)

    def _least_price(self) -> int:
        """The least price at which the bound reaches the target."""
        assert self.cap is not None
        bound = self.bounds[0]
        reaching = np.flatnonzero(bound.tables[0][:, self.diagram.root] <= self._value_of(self.cap * (1 + NOISE)))
        return int(reaching[0]) * bound.step if len(reaching) else int(self._reach[0]) + 1

    def _reach_target(self, cells: int, width: int) -> None:
        """Find a cheap design for the target by beams at several prices, and leave the tables fit for its price."""
        self._tabulate(self._reach, cells)
        low = price = self._least_price()
        while self.best is None and low <= self.slack[0]:
            price = min(int(price * 1.25) + self.bounds[0].step, int(self.slack[0]))
            self._beam(self._priced(price), width)
            low = price + 1 if self.best is None else low
        if self.best is not None:
            if self.price < 0.8 * self.bounds[0].step * len(self.bounds[0].tables[0]) or len(self.bounds) > 1:
                self._tabulate(self._reach, cells)
            for _ in range(4):
                if low < self.price:
                    self._beam(self._priced(middle := (low + self.price) // 2), width)
                    low = middle + 1 if self.price > middle else low

    def _exhaust(self, patience: float) -> float | None:
        """None if the search is complete; otherwise the least bound of what is left."""
        chunk = min(_CHUNK, _ALL_CHUNKS // len(self.blocks))
        stack = [(self.root, self._values(0, self.root.extra, self.root.spread, self._reach))]
        while stack:
            if patience < 0 or self.watch.expired():
                return min(float(values[0]) for _, values in stack)
            partials, values = stack.pop()
            level, block = partials.level + 1, self.blocks[partials.level]
            cells = self.diagram.width(level) + len(self.slack) + level // 2 + 2
            if partials.size > (size := max(chunk // len(block) // cells, 1)):
                stack.append((partials.take(slice(size, None)), values[size:]))
                partials = partials.take(slice(size))
                partials = partials.take(self._hopeful(level - 1, partials.extra, partials.spread)[0])
            growth = partials.grown(self.diagram, block, self._reach)
            patience -= len(growth.extra) * cells
            kept, values = self._hopeful(level, growth.extra, growth.spread)
            rows = np.flatnonzero(kept)
            rows = rows[np.argsort(values[rows], kind="stable")]
            if level == len(self.blocks):
                self._offer(growth.take(rows))
            elif len(rows):
                children = growth.take(rows)
                kept = children.sifted(self.diagram)
                stack.append((children.take(kept), values[rows][kept]))
        return None
