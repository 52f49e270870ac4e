"""Minimal cut sets: the least sets of stages whose failure together fails the system, the likeliest first."""

import heapq
import math
from collections.abc import Iterator
from itertools import islice

import numpy as np

from sparewise.model.structure.blocks import SERIES, STAGE, Block
from sparewise.model.structure.diagram import FAILED, Diagram
from sparewise.support.errors import LimitError
from sparewise.support.watch import checkpoint

#: −log of the chance that all its stages fail, and those stages.
Cut = tuple[float, tuple[int, ...]]

_MOST_STEPS = 2_000_000
_IMPOSSIBLE = 1e4  # in place of −log 0, so that a stage that cannot fail still has its cuts


def cut_sets(block: Block, losses: list[float], most: int) -> list[Cut]:
    """An absent stage has failed already, so it is in no cut; a block that is down has the one empty cut."""
    if block.kind == STAGE:
        loss = losses[block.stage]
        return (
            [(0.0, ())]
            if loss == math.inf
            else [(-math.log(-math.expm1(-loss)) if loss else _IMPOSSIBLE, (block.stage,))]
        )
    inside = [cut_sets(child, losses, most) for child in block.children]
    if block.kind == SERIES:
        return [(0.0, ())] if [(0.0, ())] in inside else heapq.nsmallest(most, (cut for cuts in inside for cut in cuts))
    if block.diagram is None:
        return _together(inside, most)
    failing = islice(_failing_sets(block.diagram, inside), most)
    return heapq.nsmallest(most, (cut for levels in failing for cut in _together([inside[i] for i in levels], most)))


def _together(lists: list[list[Cut]], most: int) -> list[Cut]:
    cuts: list[Cut] = [(0.0, ())]
    for more in lists:
        pairs = ((a + b, one + other) for rank, (a, one) in enumerate(cuts, 1) for b, other in more[: most // rank])
        cuts = heapq.nsmallest(most, pairs)
    return cuts


def _failing_sets(diagram: Diagram, inside: list[list[Cut]]) -> Iterator[tuple[int, ...]]:
    """The minimal sets of levels, by a best-first walk to the failed node."""
    down = [leads.tolist() for leads in diagram.down]
    up = [down[i] if inside[i] == [(0.0, ())] else leads.tolist() for i, leads in enumerate(diagram.up)]
    prices = [cuts[0][0] if cuts else math.inf for cuts in inside]
    ahead = [np.array([0.0, math.inf])]
    for level in reversed(range(len(diagram))):
        ahead.insert(0, np.minimum(ahead[0][up[level]], prices[level] + ahead[0][down[level]]))
    # With each path goes where it would be had one of its failures not happened: if that fails too, it is not minimal.
    heap: list[tuple[float, int, float, int, tuple[int, ...], tuple[int, ...]]] = [(0.0, 0, 0.0, diagram.root, (), ())]
    for step in range(_MOST_STEPS):
        if not heap:
            return
        if not step % 10_000:
            checkpoint()
        _, depth, price, node, failed, spared = heapq.heappop(heap)
        if (level := -depth) == len(diagram):
            if node == FAILED:
                yield failed
            continue
        ways = [(price, up[level][node], failed, tuple(up[level][each] for each in spared))]
        ways.append(
            (
                price + prices[level],
                down[level][node],
                (*failed, level),
                (*(down[level][each] for each in spared), up[level][node]),
            )
        )
        for paid, reached, levels, others in ways:
            if reached not in others and (outlook := paid + ahead[level + 1][reached]) < math.inf:
                heapq.heappush(heap, (round(outlook, 9), depth - 1, paid, reached, levels, others))
    raise LimitError("The structure has too many cut sets to rank. Ask for fewer.")
