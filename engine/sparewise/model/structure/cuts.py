"""Minimal cut sets, the likeliest first: the least sets of stages whose failure alone fails the system.

Under a negation a block can be down while its stages work, and be mended by their failure. So each block has the sets
that *turn* it from the state that it has while nothing has failed.
"""

import heapq
import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from sparewise.model.structure.blocks import SERIES, STAGE, Block
from sparewise.model.structure.diagram import FAILED, WORKS, Diagram
from sparewise.support.errors import LimitError
from sparewise.support.watch import checkpoint

#: −log of the chance that all its stages fail, and those stages.
Cut = tuple[float, tuple[int, ...]]

#: Its outlook, minus its level, its price, its node, the levels that it turned, and the nodes of its lesser paths.
_Path = tuple[float, int, float, int, tuple[int, ...], set[int]]

_MOST_STEPS = 2_000_000
_IMPOSSIBLE = 1e4  # in place of −log 0, so that a stage that cannot fail still has its cuts


class _Turns(NamedTuple):
    is_down: bool
    cuts: list[Cut]


def cut_sets(block: Block, losses: list[float], most: int) -> list[Cut]:
    """An absent stage has failed already, so it is in no cut; a block that is down has the one empty cut."""
    found = _turns(block, losses, most)
    return [(0.0, ())] if found.is_down else found.cuts


def _turns(block: Block, losses: list[float], most: int) -> _Turns:
    if block.kind == STAGE:
        if (loss := losses[block.stage]) == math.inf:
            return _Turns(True, [])
        return _Turns(False, [(-math.log(-math.expm1(-loss)) if loss else _IMPOSSIBLE, (block.stage,))])
    inside = [_turns(child, losses, most) for child in block.children]
    if block.diagram is None:
        deciding = block.kind == SERIES  # the state in which one child settles the block
        if holding := [child.cuts for child in inside if child.is_down == deciding]:
            return _Turns(deciding, _together(holding, most))
        return _Turns(not deciding, heapq.nsmallest(most, (cut for child in inside for cut in child.cuts)))
    walk, cuts = _Walk(block.diagram, inside), list[Cut]()
    for price, levels in islice(walk.turning_sets(), most):
        if len(cuts) == most and price > cuts[-1][0]:
            break
        cuts = sorted(cuts + _together([inside[level].cuts for level in levels], most))[:most]
    return _Turns(walk.rest == FAILED, cuts)


def _together(lists: list[list[Cut]], most: int) -> list[Cut]:
    cuts: list[Cut] = [(0.0, ())]
    for more in lists:
        pairs = ((a + b, one + other) for rank, (a, one) in enumerate(cuts, 1) for b, other in more[: most // rank])
        cuts = heapq.nsmallest(most, pairs)
    return cuts


class _Walk:
    """A best-first walk from the root to the end other than that at which the diagram is at `rest`."""

    def __init__(self, diagram: Diagram, inside: list[_Turns]) -> None:
        is_down = np.array([*(child.is_down for child in inside), False])[diagram.level_of]
        stay, turn = np.where(is_down, diagram.down, diagram.up), np.where(is_down, diagram.up, diagram.down)
        self._stay, self._turn, self._level = stay.data, turn.data, diagram.level_of.data
        self._diagram, self._prices = diagram, [child.cuts[0][0] if child.cuts else math.inf for child in inside]
        self._is_monotone = diagram.is_coherent and len({child.is_down for child in inside if child.cuts}) < 2
        self.rest = self._reaching(diagram.root, len(diagram))
        ahead = np.zeros(diagram.size)  # the least price from each node
        ahead[self.rest] = math.inf
        for nodes, price in zip(reversed(diagram.levels), reversed(self._prices), strict=True):
            ahead[nodes] = np.minimum(ahead[stay[nodes]], price + ahead[turn[nodes]])
        self._ahead = ahead.data

    def _reaching(self, node: int, level: int) -> int:
        """Where a node leads, at this level or past it, if nothing turns."""
        while self._level[node] < level:
            node = self._stay[node]
        return node

    def turning_sets(self) -> Iterator[tuple[float, tuple[int, ...]]]:
        """The minimal sets of levels, each with its least price.

        With each path go the nodes that it would be at with fewer turns: if one arrives too, it is not minimal.
        """
        stay, turn, level_of, goal = self._stay, self._turn, self._level, WORKS - self.rest
        heap: list[_Path] = [(0.0, 0, 0.0, self._diagram.root, (), set())]
        steps = 0
        while heap:
            _, _, price, node, turned, spared = heapq.heappop(heap)
            if node <= WORKS:
                if node == goal:
                    yield price, turned
                continue
            if (steps := steps + 1 + len(spared) // 8) > _MOST_STEPS:
                raise LimitError("The structure has too many cut sets to rank. Ask for fewer.")
            if not steps % 64:
                checkpoint()
            level = level_of[node]
            fewer = {stay[node], *(turn[each] if level_of[each] == level else each for each in spared)}
            fewer |= set() if self._is_monotone else spared
            ways = (
                (price, stay[node], turned, spared),
                (price + self._prices[level], turn[node], (*turned, level), fewer),
            )
            for paid, reached, levels, others in ways:
                if (outlook := paid + self._ahead[reached]) < math.inf:
                    depth = level_of[reached]
                    others = {self._reaching(each, depth) for each in others}
                    if reached not in others and goal not in others:
                        heapq.heappush(heap, (round(outlook, 9), -depth, paid, reached, levels, others))
