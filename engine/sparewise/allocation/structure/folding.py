"""Which blocks to list, and the diagram over them that is left to search.

Listing a large network costs far more than finding its one optimum, so it is opened up and searched with the rest.
"""

from functools import lru_cache
from typing import NamedTuple

from sparewise.model.structure.blocks import NETWORK, SERIES, STAGE, Block
from sparewise.model.structure.diagram import FAILED, WORKS, Diagram, Nodes
from sparewise.support import limits
from sparewise.support.errors import LimitError

_LISTED_NETWORK = 6  # blocks
_MOST_BESIDE = 40  # stages in series with a large network, which are listed as one block


class Folded(NamedTuple):
    blocks: tuple[Block, ...]
    diagram: Diagram | None  #: None for blocks in series


@lru_cache(maxsize=8)
def folded(top: Block) -> Folded:
    beside = sum(len(block.stages) for block in top.in_series if not _is_large(block))
    if top.kind == SERIES and (not _is_large(top) or beside > _MOST_BESIDE):
        return Folded(top.children, None)
    if top.kind == NETWORK and not any(map(_is_large, top.children)):
        return Folded(top.children, top.diagram)
    opened = _opened(top, outermost=True)
    levels = _levels(opened)
    if len(levels) > limits.NETWORK_BLOCKS:
        return Folded(top.in_series, None)
    try:
        return Folded(tuple(levels), _diagram(opened, levels))
    except LimitError:
        return Folded(top.in_series, None)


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


def _diagram(opened: "_Open | Block", levels: list[Block]) -> Diagram:
    nodes, level_of = Nodes(), {block: level for level, block in enumerate(levels)}
    known: dict[tuple[int, int, int], int] = {}

    def leading(member: "_Open | Block", up: int, down: int) -> int:
        """The node from which the member's working leads `up`, and its failure `down`."""
        if isinstance(member, Block) or up == down:
            return up if up == down else nodes.node(level_of[member], up, down)  # type: ignore[index]
        if (key := (id(member), up, down)) in known:
            return known[key]
        if diagram := member.block.diagram:
            ends = [down, up]
            for level in reversed(range(len(diagram))):
                pairs = zip(diagram.up[level].tolist(), diagram.down[level].tolist(), strict=True)
                ends = [leading(member.members[level], ends[above], ends[below]) for above, below in pairs]
            known[key] = ends[diagram.root]
        else:
            rest = up if member.block.kind == SERIES else down
            for each in reversed(member.members):
                rest = leading(each, rest, down) if member.block.kind == SERIES else leading(each, up, rest)
            known[key] = rest
        return known[key]

    return nodes.levelled(leading(opened, WORKS, FAILED), len(levels))
