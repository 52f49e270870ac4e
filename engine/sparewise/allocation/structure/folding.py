"""Which blocks to list, and the diagram over them that is left to search.

Listing a large network costs far more than finding its one optimum, so it is opened up and searched with the rest.
"""

import math
from functools import lru_cache
from typing import NamedTuple

from sparewise.allocation.structure.levels import Levels, levelled
from sparewise.model.structure.blocks import NETWORK, SERIES, STAGE, Block
from sparewise.model.structure.compiling import Node, Nodes
from sparewise.model.structure.diagram import FAILED, WORKS
from sparewise.support import limits
from sparewise.support.watch import checkpoint

QUICKLY_LISTED = 600  #: nodes; a larger network is sampled by climbing
_LISTED_NETWORK = 6  # blocks
_MOST_BESIDE = 40  # stages in series with a large network, which are listed as one block


class Folded(NamedTuple):
    blocks: tuple[Block, ...]
    diagram: Levels | None  #: None for blocks in series


@lru_cache(maxsize=8)
def folded(top: Block) -> Folded:
    beside = sum(len(block.stages) for block in top.in_series if not _is_large(block))
    if top.kind == SERIES and (not _is_large(top) or beside > _MOST_BESIDE):
        return Folded(top.children, None)
    if largest(top) == math.inf:
        return Folded(top.in_series, None)
    if top.diagram is not None and not any(map(_is_large, top.children)):
        return Folded(top.children, levelled(top.diagram))
    opened = _opened(top, outermost=True)
    levels = _levels(opened)
    if len(levels) > limits.SEARCHED_BLOCKS or (diagram := _diagram(opened, levels)) is None:
        return Folded(top.in_series, None)
    return Folded(tuple(levels), diagram)


class _Open(NamedTuple):
    block: Block
    members: list["_Open | Block"]


def _is_large(block: Block) -> bool:
    return (block.kind == NETWORK and len(block.children) > _LISTED_NETWORK) or any(map(_is_large, block.children))


def _opened(block: Block, outermost: bool = False) -> "_Open | Block":
    if block.kind == STAGE or not (outermost or _is_large(block)):
        return block
    if block.kind == NETWORK or not _is_large(block):
        return _Open(block, [_opened(child) for child in block.children])
    small = tuple(child for child in block.children if not _is_large(child))
    together = [Block(block.kind, small)] if len(small) > 1 else list(small)
    return _Open(block, [*together, *(_opened(child) for child in block.children if _is_large(child))])


def _levels(opened: "_Open | Block") -> list[Block]:
    return [opened] if isinstance(opened, Block) else [level for member in opened.members for level in _levels(member)]


def _diagram(opened: "_Open | Block", levels: list[Block]) -> Levels | None:
    nodes, level_of = Nodes(len(levels), 4 * limits.SEARCHED_NODES), {block: at for at, block in enumerate(levels)}
    known: dict[tuple[int, Node, Node], Node] = {}

    def leading(member: "_Open | Block", up: Node, down: Node) -> Node:
        """The node from which the member's working leads `up`, and its failure `down`."""
        if isinstance(member, Block) or up == down:
            return up if up == down else nodes.asking[level_of[member]].ite(up, down)  # type: ignore[index]
        if (key := (id(member), up, down)) in known:
            return known[key]
        checkpoint()
        if diagram := member.block.diagram:
            ends = {FAILED: down, WORKS: up}
            for inner, own in zip(reversed(member.members), reversed(diagram.levels), strict=True):
                for node in range(own.start, own.stop):
                    ends[node] = leading(inner, ends[int(diagram.up[node])], ends[int(diagram.down[node])])
            known[key] = ends[diagram.root]
        else:
            rest = up if member.block.kind == SERIES else down
            for each in reversed(member.members):
                rest = leading(each, rest, down) if member.block.kind == SERIES else leading(each, up, rest)
            known[key] = rest
        return known[key]

    try:
        return levelled(nodes.diagram(leading(opened, nodes.works, nodes.failed)))
    except MemoryError:  # as oxidd reports its cap
        return None
    finally:
        known.clear()


def largest(block: Block) -> float:
    """The most nodes in the search of any one network within a block. Infinite if one is past searching."""
    own = 0 if block.diagram is None else math.inf if (levels := levelled(block.diagram)) is None else levels.size
    return max([own, *map(largest, block.children)])
