"""Kettelle's merge for one cost, vectorised, with the back-pointers that recover a design."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.limits import TIE
from sparewise.support.watch import checkpoint

_BLOCK = 2_000_000  # candidates formed at once


def merge(
    cost: Ints, loss: Floats, added_cost: Ints, added_loss: Floats, admit: Callable[[Ints, Floats], Bools]
) -> tuple[Ints, Floats, Ints]:
    """Join each partial design with each option, and keep the admitted ones that are undominated, cheapest first.

    The third result numbers each survivor as option × (number of partial designs) + partial design.
    """
    size = _BLOCK // (len(cost) or 1) or 1
    kept = None
    for first in range(0, len(added_cost), size):
        costs = (added_cost[first : first + size, None] + cost).ravel()
        losses = (added_loss[first : first + size, None] + loss).ravel()
        origin = admit(costs, losses).nonzero()[0]
        costs, losses = costs[origin], losses[origin]
        if kept:
            checkpoint()
            block = costs, losses, origin + first * len(cost)
            costs, losses, origin = (np.concatenate(pair) for pair in zip(kept, block, strict=True))
        best = steps_of(costs, losses)
        kept = costs[best], losses[best], origin[best]
    assert kept is not None
    return kept


class Dense(NamedTuple):
    """A stage's options by rising cost, and the range of cost that matters once it is merged."""

    cost: list[int]
    loss: list[float]
    least: int
    most: int


def dense_merges(cost: Ints, loss: Floats, stages: Sequence[Dense]) -> tuple[Ints, Floats]:
    """Several merges without back-pointers, in a table of the least loss at every cost, which needs no sorting.

    No stage's range is wider than the first's.
    """
    first, last = (
        max(int(cost[0]), stages[0].least - stages[0].cost[-1]),
        min(int(cost[-1]), stages[0].most - stages[0].cost[0]),
    )
    size = max(last - first, stages[0].most - stages[0].least) + 1
    table, merged, sums = np.empty((3, size))  # made once: fresh memory costs more than the arithmetic
    inside = slice(*cost.searchsorted([first, last + 1]))
    table[: last - first + 1] = np.inf
    table[cost[inside] - first] = loss[inside]
    for stage in stages:
        checkpoint()
        low, high = max(first + stage.cost[0], stage.least), min(last + stage.cost[-1], stage.most)
        filled = low
        for shift, lost in zip(stage.cost, stage.loss, strict=True):
            left, right = max(first + shift, low), min(last + shift, high) + 1
            if left >= right:
                continue
            source, overlap = table[left - shift - first : right - shift - first], max(filled - left, 0)
            into = merged[left - low : right - low]
            np.minimum(into[:overlap], np.add(source[:overlap], lost, out=sums[:overlap]), out=into[:overlap])
            np.add(source[overlap:], lost, out=into[overlap:])
            merged[filled - low : left - low] = np.inf
            filled = right
        table, merged, first, last = merged, table, low, filled - 1
    table = table[: last - first + 1]
    reached = (table < np.append(np.inf, np.minimum.accumulate(table[:-1]))).nonzero()[0]
    return reached + first, table[reached]


def steps_of(cost: Ints, loss: Floats) -> Ints:
    """Positions of the undominated points, cheapest first."""
    order = cost.argsort(kind="stable")  # the input is a few sorted runs, which the stable sort merges in linear time
    if len(order) < 2:
        return order
    least = np.minimum.accumulate(loss[order])
    kept = np.empty(len(order), bool)
    kept[0] = True
    np.less(least[1:], least[:-1], out=kept[1:])
    order = order[kept]
    cost, kept = cost[order], kept[: len(order)]
    kept[-1] = True
    np.not_equal(cost[1:], cost[:-1], out=kept[:-1])
    return order[kept]


def distinct(falling: Floats, tolerance: float = TIE) -> Bools:
    """Which of the falling losses are not tied with the last distinct one before them."""
    kept = np.ones(len(falling), bool)
    kept[1:] = falling[1:] * (1 + tolerance) < falling[:-1]
    if kept.all():
        return kept
    anchor = 0.0
    # Exact repeats are ties whatever the anchor; only near ones can add up to a real difference.
    near = np.flatnonzero(~kept[1:] & (falling[1:] != falling[:-1])) + 1
    clear = np.maximum.accumulate(np.where(kept, np.arange(len(kept)), 0))
    run = -1
    for position, start in zip(near.tolist(), clear[near].tolist(), strict=True):
        if start != run:
            run, anchor = start, falling[start]
        if falling[position] * (1 + tolerance) < anchor:
            kept[position], anchor = True, falling[position]
    return kept


class Trail:
    """Back-pointers through a run of merges."""

    def __init__(self) -> None:
        self._levels: list[tuple[int, Ints, Ints, int]] = []
        self.size = 0

    def __len__(self) -> int:
        return len(self._levels)

    def add(self, stage: int, options: Ints, origin: Ints, partial_designs: int) -> None:
        self._levels.append((stage, options, origin, partial_designs))
        self.size += len(origin)

    def choices(self, base: Ints, states: Ints, depth: int | None = None) -> Ints:
        """A row for each of the `states` after `depth` merges: `base`, with the merged stages' options filled in."""
        rows = np.tile(base, (len(states), 1))
        for stage, options, origin, partial_designs in self._levels[:depth][::-1]:
            option, states = np.divmod(origin[states], partial_designs)
            rows[:, stage] = options[option]
        return rows
