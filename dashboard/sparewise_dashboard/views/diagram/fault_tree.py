"""A fault tree from the top down, with the usual symbols. Gates fold without a script, and a large tree takes pages."""

from collections import deque
from functools import lru_cache
from html import escape
from typing import NamedTuple

import sparewise as sw
from sparewise.model.structure.fault_tree import AND, AT_LEAST, NAND, NOR, NOT, OR, XOR, FaultTree
from sparewise.support.formatting import format_unreliability, plural
from sparewise_dashboard.views.diagram.blocks import SINGLE_POINT
from sparewise_dashboard.views.wording import shortened

WEAK = 0.1  #: the Fussell–Vesely importance from which an event is marked
_ON_A_PAGE, _DEEPEST, _MOST_INPUTS = 150, 20, 12
_OPEN_COLUMNS = 6  # the width to which a page is unfolded at first
_MOST_PRINTED = 20  # pages
_LONGEST = 34  # characters
_AND, _OR = "M5 27V15a12 12 0 0 1 24 0V27z", "M5 28Q5 11 17 3Q29 11 29 28Q17 20 5 28z"
_BUBBLE = "M14 3a3 3 0 1 0 6 0a3 3 0 1 0 -6 0"
_SYMBOLS = {AND: _AND, OR: _OR, AT_LEAST: _OR, XOR: f"{_OR}M5 32Q17 24 29 32", NOT: f"M6 27H28L17 6z{_BUBBLE}"}
_SYMBOLS |= {NAND: _AND + _BUBBLE, NOR: _OR + _BUBBLE}
_HOLDS = '<i class="holds" role="img" aria-label="holds a weak event"></i>'
_HOUSE, _TRANSFER = "M6 28V14L17 3L28 14V28z", "M4 26H30L17 3z"


class _Part(NamedTuple):
    """A gate's inputs from the `first` on. Those of a gate with very many go on over several pages."""

    gate: int
    first: int = 0


class _Layout(NamedTuple):
    roots: list[_Part]  #: of each page
    page: dict[_Part, int]  #: on which each is drawn in full
    under: dict[_Part, _Part]  #: the part that it is drawn under, unless it heads its page
    unfolded: set[_Part]
    events: list[int]  #: below each gate, as bits


def _inputs(tree: FaultTree, part: _Part) -> tuple[list[int], list[_Part]]:
    inputs, end = tree.gate(part.gate).inputs, part.first + _MOST_INPUTS
    shown = list(dict.fromkeys(inputs[part.first : end]))
    gates = [_Part(each) for each in shown if each >= tree.events] + [_Part(part.gate, end)] * (end < len(inputs))
    return [each for each in shown if each < tree.events], gates


@lru_cache(maxsize=8)
def _layout(tree: FaultTree, printed: bool = False) -> _Layout:
    """Each gate is drawn once, as high as it first appears. It depends on no design, so a slider moves no gate.

    On paper nothing unfolds, so what would be folded starts a page.
    """
    events = [1 << event for event in range(tree.events)]
    for gate in tree.gates:
        events.append(0)
        for each in gate.inputs:
            events[-1] |= events[each]
    found = _Layout([_Part(tree.top)], {_Part(tree.top): 0}, {}, set(), events)
    for number, root in enumerate(found.roots):
        waiting, room, columns = deque([(root, 1)]), _ON_A_PAGE, 1
        while waiting:
            part, depth = waiting.popleft()
            leaves, gates = _inputs(tree, part)
            wider = columns + max(len(gates) + bool(leaves) - 1, 0)
            is_full = room < len(leaves) + len(gates) or (printed and wider > max(_OPEN_COLUMNS, columns))
            if part != root and (is_full or depth > _DEEPEST or part.first):
                found.page[part] = len(found.roots)
                found.roots.append(part)
                del found.under[part]
                continue
            room -= len(leaves) + len(gates)
            if printed or part == root or (found.under[part] in found.unfolded and wider <= _OPEN_COLUMNS):
                found.unfolded.add(part)
                columns = wider
            for below in (each for each in gates if each not in found.page):
                found.page[below], found.under[below] = number, part
                waiting.append((below, depth + 1))
    return found


def tree_pages(tree: FaultTree) -> int:
    return len(_layout(tree).roots)


def page_with(tree: FaultTree, event: int) -> int | None:
    pages = _layout(tree).page
    return min((page for part, page in pages.items() if event in _inputs(tree, part)[0]), default=None)


def fault_tree(design: sw.Design, tree: FaultTree, page: int = 0) -> str:
    """One page, with a key to what is on it."""
    layout, kinds = _layout(tree), set[str]()
    drawing, count = _page(design, tree, layout, page, kinds), len(layout.roots)
    notes = [*_key(design, tree, kinds), "Click a gate to fold it. An orange dot says that it hides an orange event."]
    notes += [f"This is page {page + 1:,} of {count:,}."] * (count > 1)
    return f'{drawing}<p class="note">{" ".join(notes)}</p>'


def printed_tree(design: sw.Design, tree: FaultTree) -> str:
    """The first pages, each as narrow as a sheet of paper and wholly unfolded."""
    layout, kinds = _layout(tree, printed=True), set[str]()
    count = len(layout.roots)
    pages = "".join(
        f'<p class="note">Page {page + 1} of {count:,}</p>' * (count > 1) + _page(design, tree, layout, page, kinds)
        for page in range(min(count, _MOST_PRINTED))
    )
    notes = _key(design, tree, kinds) + [f"Only the first {_MOST_PRINTED} pages are drawn."] * (count > _MOST_PRINTED)
    return f'<p class="note">{" ".join(notes)}</p><div class="printed">{pages}</div>'


def _key(design: sw.Design, tree: FaultTree, kinds: set[str]) -> list[str]:
    return [
        "A flat-bottomed gate is AND, a curved one is OR, and ≥2 needs two of its inputs.",
        "A circle is an event, with its units if it has several. Beside its chance is its Fussell–Vesely importance, "
        f"the share of the top event that would go with it. From {WEAK:.0%} it is orange.",
        *[f"{SINGLE_POINT} marks a single point of failure."] * bool(design.single_points),
        *["A small ring on a gate negates it, and a double curve is XOR."] * bool(tree.negations),
        *["A house is a condition that is always on or off."] * ("house" in kinds),
        *["A triangle stands for a gate drawn elsewhere, or on the page that it names."] * ("transfer" in kinds),
    ]


def _page(design: sw.Design, tree: FaultTree, layout: _Layout, page: int, kinds: set[str]) -> str:
    """The rarer symbols that it uses are added to `kinds`."""
    importance, single = design.fussell_vesely, set(design.single_points)
    names = design.system.stage_names
    weak = sum(1 << at for at, name in enumerate(names) if name in single or (importance.get(name) or 0) >= WEAK)
    short = _short_names(design.system)

    def event(number: int) -> str:
        stage, share = design.stages[number], importance.get(names[number]) or 0
        units = f"×{stage.units:,}" * (stage.units != 1)
        said = f"{stage.name}: {plural(stage.units, 'unit')}; chance {format_unreliability(stage.unreliability)}"
        return (
            f'<figure class="{"pressing" * (share >= WEAK)}" data-stage="{number}" title="{escape(said)}">'
            f'<span class="circle">{units}</span><figcaption>{escape(short[stage.name])}'
            f"{SINGLE_POINT * (stage.name in single)}<small>{format_unreliability(stage.unreliability)}"
            f"{f' · <b>{share:.0%}</b>' * (share >= 0.005)}</small></figcaption></figure>"
        )

    def head(part: _Part, symbol: str, sign: str = "", note: str = "") -> str:
        gate = tree.gate(part.gate)
        words = f"{len(gate.inputs) - part.first:,} more inputs" if part.first else gate.label or gate.name
        words += f" of {gate.label or gate.name}" * (bool(part.first) and part == layout.roots[page])
        words = words if len(words) <= 2 * _LONGEST else f"{words[: 2 * _LONGEST - 1]}…"
        holds = _HOLDS * bool(layout.events[part.gate] & weak)
        said = f"{gate.name}: {gate.kind.upper()} of {plural(len(gate.inputs), 'input')}"
        return (
            f'<span class="event" title="{escape(said)}">{escape(words)}{note}{holds}</span>'
            f'<svg viewBox="0 0 34 34" role="img" aria-label="{gate.kind}"><path class="stem" d="M17 0V34"/>'
            f'<path d="{symbol}"/><text x="17" y="{22 if symbol == _TRANSFER else 19}">{sign}</text></svg>'
        )

    def branch(part: _Part, above: _Part | None) -> str:
        gate = tree.gate(part.gate)
        if not gate.inputs:
            kinds.add("house")
            return f'<li><div class="end">{head(part, _HOUSE, "on" if gate.kind == AND else "off")}</div></li>'
        if above is not None and layout.under.get(part) != above:
            kinds.add("transfer")
            there = "" if layout.page[part] == page else str(layout.page[part] + 1)
            return f'<li><div class="end">{head(part, _TRANSFER, there)}</div></li>'
        leaves, gates = _inputs(tree, part)
        sign = f"≥{gate.k}" if gate.kind == AT_LEAST else ""
        note = f"<b>{format_unreliability(design.unreliability)}</b>" * (part == _Part(tree.top))
        below = f'<li class="leaves"><div>{"".join(map(event, leaves))}</div></li>' * bool(leaves)
        below += "".join(branch(each, part) for each in gates)
        return (
            f'<li><details data-gate="{part.gate}.{part.first}"{" open" * (part in layout.unfolded)}>'
            f"<summary>{head(part, _SYMBOLS[gate.kind], sign, note)}</summary><ul>{below}</ul></details></li>"
        )

    return f'<div class="diagram faults"><ul>{branch(layout.roots[page], None)}</ul></div>'


@lru_cache(maxsize=4)
def _short_names(system: sw.System) -> dict[str, str]:
    return shortened(system.stage_names, _LONGEST)
