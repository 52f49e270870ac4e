"""The search tree as far as one node, growing to the right and downwards."""

from collections import Counter
from collections.abc import Mapping, Sequence
from html import escape

from sparewise.classic.steps import NodeStep
from sparewise.support.formatting import format_reliability
from sparewise_dashboard.views.drawing_style import key
from sparewise_dashboard.views.wording import shortened

_COLUMNS, _ROWS = 7, 7
_WIDTH, _HEIGHT, _ACROSS, _DOWN = 102, 38, 116, 50
_LONGEST_LABEL, _LONGEST_NAME = 13, 10
_KEY = {"branched": "branched", "incumbent": "new best design", "pruned": "pruned", "ring": "this step"}


def tree(steps: Sequence[NodeStep], names: Sequence[str] = ()) -> str:
    """The nodes come in depth-first order. Those that do not fit are folded into their nearest ancestor on show."""
    nodes = {step.node: step for step in steps}
    path = [steps[-1]]
    while len(path) < _COLUMNS and path[0].parent in nodes:
        path.insert(0, nodes[path[0].parent])
    folded: set[int] = set()
    places, hidden = _layout(steps, path[0], folded)
    for step in steps:  # fold finished branches, the oldest first
        if max(row for _, row in places.values()) < _ROWS:
            break
        if step.node in places and step not in path:
            folded.add(step.node)
            places, hidden = _layout(steps, path[0], folded)
    shapes, short = [], shortened(names, _LONGEST_NAME)
    for number, (column, row) in places.items():
        step, x, y = nodes[number], column * _ACROSS + 3, row * _DOWN + 8
        if step.parent in places:
            start = places[step.parent][1] * _DOWN + 8 + _HEIGHT / 2
            gap = _ACROSS - _WIDTH
            shapes.append(f'<path class="edge" d="M{x - gap},{start}h{gap / 2}V{y + _HEIGHT / 2}H{x}"/>')
        shapes.append(_node(step, short, x, y, step is steps[-1], hidden[number]))
    note = "Each node shows its rule and its bound: the most reliability that any design below it can have."
    note += " +n counts the nodes folded away." * bool(hidden)
    note += " The levels above are not shown." * (path[0].parent is not None)
    if len(steps) == 1 and steps[0].fate == "pruned":
        note += " The first design lies on the bound. For a larger tree, choose a budget where the hull misses."
    height = (max(row for _, row in places.values()) + 1) * _DOWN + 4
    return (
        f'{key(_KEY)}<div class="panned" tabindex="0"><svg class="drawing" role="img" aria-label="The search tree" '
        f'viewBox="0 0 {_COLUMNS * _ACROSS + 6} {height}">{"".join(shapes)}</svg></div><p class="note">{note}</p>'
    )


def _layout(
    steps: Sequence[NodeStep], root: NodeStep, folded: set[int]
) -> tuple[dict[int, tuple[int, int]], Counter[int]]:
    """The column and row of each node on show, and how many nodes each one hides."""
    places, hidden_by, row, previous = {root.node: (0, 0)}, dict[int, int](), 0, root.node
    for step in steps:
        if step.parent in hidden_by:
            hidden_by[step.node] = hidden_by[step.parent]
        elif step.parent in places:
            column = places[step.parent][0] + 1
            if step.parent in folded or column == _COLUMNS:
                hidden_by[step.node] = step.parent
            else:
                row += step.parent != previous
                places[step.node], previous = (column, row), step.node
    return places, Counter(hidden_by.values())


def _node(step: NodeStep, short: Mapping[str, str], x: float, y: float, current: bool, hidden: int) -> str:
    name, _, rule = step.label.removeprefix("n[").rpartition("]")
    label = step.label if len(step.label) <= _LONGEST_LABEL else f"{short.get(name, name)}{rule}"
    bound = format_reliability(1 - step.bound) if step.bound else "uses too much"
    more = f'<text class="more" x="{_WIDTH - 2}" y="-2">+{hidden}</text>' if hidden else ""
    return (
        f'<g class="node {step.fate}{" ring" * current}" transform="translate({x} {y})">'
        f'<title>{escape(step.text)}</title><rect width="{_WIDTH}" height="{_HEIGHT}" rx="6"/>'
        f'<text class="rule" x="{_WIDTH / 2}" y="16">{escape(label)}</text>'
        f'<text x="{_WIDTH / 2}" y="32">{bound}</text>{more}</g>'
    )
