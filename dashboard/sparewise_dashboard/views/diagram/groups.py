"""The places of the boxes and wires of series, parallel and voting groups, in pixels at full size."""

from collections.abc import Sequence
from typing import NamedTuple

from sparewise.model.structure.structure import Group

BOX_WIDTH, BOX_HEIGHT = 106, 64
LEAD = 8  #: of wire on each side of a box, or of a group
ROW_GAP = 10
_VOTE = 19  # the radius of a vote's circle
_LONGEST_ROW = 6 * (BOX_WIDTH + 2 * LEAD)  # a longer branch is folded


class Drawing(NamedTuple):
    """Its wire comes in on the left and leaves on the right, `axis` below its top."""

    width: float
    height: float
    axis: float
    boxes: list[tuple[int, float, float]]  #: each stage, with its top left corner
    wires: str  #: as SVG


def drawn(tree: Group | int) -> Drawing:
    if not isinstance(tree, Group):
        axis = BOX_HEIGHT / 2
        leads = wire(f"M0 {axis}h{LEAD}m{BOX_WIDTH} 0h{LEAD}")
        return Drawing(BOX_WIDTH + 2 * LEAD, BOX_HEIGHT, axis, [(tree, LEAD, 0)], leads)
    members = [drawn(member) for member in tree.members]
    return _folded(members) if tree.k == len(members) else _side_by_side(members, tree.k)


def wire(path: str, kind: str = "wire") -> str:
    return f'<path class="{kind}" d="{path}"/>'


def assembled(
    width: float, height: float, axis: float, placed: Sequence[tuple[Drawing, float, float]], wires: str
) -> Drawing:
    """Drawings, each with its top left corner, and the wires between them."""
    boxes = [(stage, left + x, top + y) for part, left, top in placed for stage, x, y in part.boxes]
    inner = "".join(f'<g transform="translate({x:g} {y:g})">{part.wires}</g>' for part, x, y in placed)
    return Drawing(width, height, axis, boxes, inner + wires)


def _folded(members: list[Drawing]) -> Drawing:
    """In rows of about one length, each wired back to the start of the next."""
    total = sum(member.width for member in members)
    length, runs = total / -(-total // _LONGEST_ROW), [members[:1]]
    for member in members[1:]:
        if sum(each.width for each in runs[-1]) + member.width / 2 > length:
            runs.append([])
        runs[-1].append(member)
    first, *others = rows = [_in_a_row(run) for run in runs]
    if not others:
        return first
    width, placed = max(row.width for row in rows) + 3 * LEAD, [(first, float(LEAD), 0.0)]
    path = f"M0 {first.axis:g}H{LEAD}m{first.width:g} 0"
    for row in others:
        top = placed[-1][2] + placed[-1][0].height + 2 * ROW_GAP
        path += f"V{top - ROW_GAP:g}H{LEAD}V{top + row.axis:g}m{row.width:g} 0"
        placed.append((row, LEAD, top))
    path += f"H{width - LEAD:g}V{first.axis:g}H{width:g}"
    return assembled(width, top + row.height, first.axis, placed, wire(path))


def _in_a_row(members: list[Drawing]) -> Drawing:
    axis, left, placed = max(member.axis for member in members), 0.0, []
    for member in members:
        placed.append((member, left, axis - member.axis))
        left += member.width
    return assembled(left, max(top + member.height for member, _, top in placed), axis, placed, "")


def _side_by_side(members: list[Drawing], k: int) -> Drawing:
    right, top, placed, path = LEAD + max(member.width for member in members), 0.0, [], ""
    for member in members:
        left = (LEAD + right - member.width) // 2
        placed.append((member, left, top))
        path += f"M{LEAD} {top + member.axis:g}H{left:g}m{member.width:g} 0H{right:g}"
        top += member.height + ROW_GAP
    first, last = members[0].axis, placed[-1][2] + members[-1].axis
    axis, width = (first + last) // 2, right + LEAD + (2 * _VOTE + LEAD) * (k > 1)
    path += f"M{LEAD} {first:g}V{last:g}M{right:g} {first:g}V{last:g}M0 {axis:g}H{LEAD}M{right:g} {axis:g}H{width:g}"
    centre = right + LEAD + _VOTE
    vote = (
        f'<circle cx="{centre:g}" cy="{axis:g}" r="{_VOTE}"/>'
        f'<text x="{centre:g}" y="{axis + 4:g}">{k}/{len(members)}</text>'
    )
    return assembled(width, top - ROW_GAP, axis, placed, wire(path) + vote * (k > 1))
