"""The block diagram: pieces in series from left to right, which wrap like words and fill pages."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import sparewise as sw
from sparewise.files.parts.structure.text import mentions
from sparewise.model.structure.structure import Group, Structure
from sparewise.model.whole import faults_of
from sparewise_dashboard.views.diagram.blocks import SINGLE_POINT, box, link, link_height
from sparewise_dashboard.views.diagram.fault_tree import fault_tree, page_with, printed_tree, tree_pages
from sparewise_dashboard.views.diagram.feeders import Mesh, pieces_of
from sparewise_dashboard.views.diagram.groups import Drawing, drawn, wire
from sparewise_dashboard.views.diagram.layers import drawn_mesh

_PAGE = 60  # blocks, unless one piece has more
_PRINTED_PAGES = 5
_MOST_BOXES = 1500  # in one piece
_EM = 12  # pixels at full size. Lengths are in ems, so that the style sheet can shrink a drawing to fit

Piece = Drawing | int  # the number of blocks in a piece that is too tangled to draw


def diagram_title(system: sw.System) -> str:
    return "Fault tree" if faults_of(system) else "Block diagram"


def page_count(system: sw.System, most: int = _PAGE) -> int:
    if tree := faults_of(system):
        return tree_pages(tree)
    if system.structure is None or system.network is None:
        return (len(system.stages) - 1) // most + 1
    return len(_pages(system.structure, most))


def page_of(system: sw.System, stage: int, most: int = _PAGE) -> int | None:
    """The first page that shows a stage, if any does."""
    if tree := faults_of(system):
        return page_with(tree, stage)
    if system.structure is None or system.network is None:
        return _chained(system).index(stage) // most
    drawings = ((at, piece) for at, page in enumerate(_pages(system.structure, most)) for piece in page)
    return next((at for at, x in drawings if isinstance(x, Drawing) and any(box[0] == stage for box in x.boxes)), None)


def block_diagram(design: sw.Design, page: int = 0, most: int = _PAGE) -> str:
    """One page, of about `most` blocks, with a key to what is on it. A fault tree is drawn as one."""
    if tree := faults_of(design.system):
        return fault_tree(design, tree, page)
    structure = design.system.structure
    if structure is None or structure.is_series:
        return _chain(design, page * most, most)
    pages, repeated = _pages(structure, most), _repeated(structure)
    drawings = [piece for piece in pages[page] if isinstance(piece, Drawing)]
    numbers = [stage for piece in drawings for stage, _, _ in piece.boxes]
    notes = _key(design, numbers)
    for applies, note in (
        (any("<circle" in piece.wires for piece in drawings), "A circle is a vote: 2/3 needs two of three branches."),
        (repeated.intersection(numbers), "A block with a double edge appears more than once, as the same hardware."),
        (any("loop" in piece.wires for piece in drawings), "Green wires close a loop, and feed as their arrows point."),
        (any(design.stages[number].shelf for number in numbers), "After + stand the spares on the shelf."),
        (len(drawings) > 1, "Any dotted end goes on in the next row."),
        (len(pages) > 1, f"This is part {page + 1:,} of {len(pages):,}, which are in series."),
    ):
        notes += [note] * bool(applies)
    widths = [piece.width / _EM for piece in drawings] or [1]
    style = f"--widest: {max(widths) + 2:.1f}; --whole: {sum(widths) + 2:.1f}"
    last = len(pages) - 1, len(pages[-1]) - 1
    pieces = "".join(
        _piece(design, piece, repeated, ((page, at) == (0, 0), (page, at) == last))
        for at, piece in enumerate(pages[page])
    )
    opened = [
        number for number in dict.fromkeys(numbers) if design.stages[number].inside and design.stages[number].units
    ]
    inside = "".join(link(design, number, link_height(design.stages[number])) for number in opened)
    return (
        f'<div class="fitted"><div class="diagram network" style="{style}">{pieces}</div></div>'
        + f'<div class="diagram apart">{inside}</div>' * bool(inside)
        + f'<p class="note">{" ".join(notes)}</p>'
    )


def printed_diagram(design: sw.Design) -> str:
    """The first pages, for a report."""
    if tree := faults_of(design.system):
        return printed_tree(design, tree)
    return "".join(block_diagram(design, at) for at in range(min(page_count(design.system), _PRINTED_PAGES)))


def _chain(design: sw.Design, first: int, most: int) -> str:
    count, numbers = len(design.stages), _chained(design.system)[first : first + most]
    height = max(link_height(design.stages[number]) for number in numbers)
    figures = "".join(link(design, number, height) for number in numbers)
    notes = _key(design, numbers)
    if count > len(numbers):
        notes.append(f"These are stages {first + 1:,} to {first + len(numbers):,} of {count:,}.")
    look = " short" * (len(numbers) <= 6) + " roomy" * bool(design.system.assemblies or design.system.shelf)
    return f'<div class="diagram{look}">{figures}</div><p class="note">{" ".join(notes)}</p>'


def _chained(system: sw.System) -> Sequence[int]:
    return system.structure.top.stages if system.structure else range(len(system.stages))


def _key(design: sw.Design, numbers: Sequence[int]) -> list[str]:
    stages = [design.stages[number] for number in numbers]
    notes = ["Solid units must work; pale ones are spares."]
    if any(stage.standby and stage.units > stage.k for stage in stages):
        ways = " or ".join(sorted({stage.waiting for stage in stages if stage.standby and stage.units > stage.k}))
        notes.append(f"Dashed ones wait in {ways.replace(' standby or', ' or')}, behind a switch.")
    if any(stage.inside for stage in stages):
        notes.append("Each row of an assembly is one copy, and ×2 is a part's units in that copy.")
    if any(stage.backup_each and stage.k > 1 for stage in stages):
        notes.append("Where a stage has positions, one is drawn: each needs a unit of its own.")
    if design.pfd is None:
        notes.append("Importance (imp.) is the chance that the system hangs on that stage.")
    else:
        notes = ["A vote of 2oo3 acts when two of its three units do. Under it stand its test interval and its PFDavg."]
    if not {stage.name for stage in stages}.isdisjoint(design.single_points):
        notes.append(f"{SINGLE_POINT} marks a single point of failure.")
    return notes


def _piece(design: sw.Design, piece: Piece, repeated: frozenset[int], ends: tuple[bool, bool]) -> str:
    """`ends` says whether the system begins with it, and whether it ends with it."""
    if not isinstance(piece, Drawing):
        return f'<p class="undrawn">A network of {piece:,} blocks stands here. It is too tangled to draw.</p>'
    width, height = piece.width, piece.height
    boxes = "".join(
        box(design, stage, f"left: {x / _EM:.3f}em; top: {y / _EM:.3f}em", stage in repeated)
        for stage, x, y in piece.boxes
    )
    # The wire is on the baseline, along which the pieces of a row line up.
    style = (
        f"width: {width / _EM:.3f}em; height: {height / _EM:.3f}em; vertical-align: {(piece.axis - height) / _EM:.3f}em"
    )
    tips = "".join(  # a dotted tip lies hidden under the wire of a neighbour in the same row
        f'<circle class="end" cx="{x:g}" cy="{piece.axis:g}" r="3"/>'
        if is_end
        else wire(f"M{x:g} {piece.axis:g}h{step}", "wire onward")
        for x, step, is_end in zip((0, width), (-9, 9), ends, strict=True)
    )
    wires = f'<svg viewBox="0 0 {width:g} {height:g}" style="{style}" aria-hidden="true">{piece.wires}{tips}</svg>'
    return f'<div class="piece">{wires}{boxes}</div>'


@lru_cache(maxsize=16)
def _pages(structure: Structure, most: int) -> list[list[Piece]]:
    """The layout depends only on the structure, so a new design costs no more than its captions."""
    pages: list[list[Piece]] = []
    room = 0
    for part in structure.tree.members if structure.tree else pieces_of(structure.feeders or ()):
        count = len(mentions(Group(1, tuple(part.nodes.values())) if isinstance(part, Mesh) else part))
        drawing = None if count > _MOST_BOXES else drawn_mesh(part) if isinstance(part, Mesh) else drawn(part)
        if count > room:
            pages.append([])
            room = most
        pages[-1].append(drawing or count)
        room -= count
    return pages


@lru_cache(maxsize=16)
def _repeated(structure: Structure) -> frozenset[int]:
    counts = Counter(mentions(structure.tree) if structure.tree else ())
    return frozenset(stage for stage, count in counts.items() if count > 1)
