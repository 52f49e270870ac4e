"""An assembly's copies drawn as trains: rows of parts between two bus bars."""

from collections.abc import Callable
from html import escape
from typing import NamedTuple

from sparewise.model.design import StageDesign

_MOST_COPIES, _MOST_PARTS, _DEEPEST = 4, 5, 3
_HEIGHT, _GAP, _LEAD, _CAPTION = 20, 8, 12, 15  # pixels
_LETTER, _LONGEST = 6.1, 14


class Shape(NamedTuple):
    """`draw` takes the left end and the height of its wire, which lies midway."""

    width: float
    height: float
    draw: Callable[[float, float], str]


def trains(stage: StageDesign, depth: int = 0) -> Shape:
    """The copies that must work are solid. Where a copy holds further assemblies, only the first is drawn in full."""
    shown = min(stage.units, _MOST_COPIES)
    needed = min(stage.k, shown - (stage.k < stage.units))
    kinds = ["needed" if at < needed else "cold" if stage.standby else "spare" for at in range(shown)]
    first = _in_series(stage, kinds[0], depth)
    is_flat = not depth and not any(each.inside for each in stage.inside)
    rows = [first]
    for at, kind in enumerate(kinds[1:], 2):
        if at == shown < stage.units:
            rows.append(_part(f"copies {at} to {stage.units:,}", kind, first.width - _GAP * 2))
        else:
            rows.append(
                _in_series(stage, kind, depth) if is_flat else _part(f"copy {at}", kind, first.width - _GAP * 2)
            )
    width, height = max(row.width for row in rows) + 2 * _LEAD, sum(row.height + _GAP for row in rows) - _GAP
    named = _CAPTION * bool(depth)

    def draw(x: float, y: float) -> str:
        top, left, right = y - height / 2, x + _LEAD, x + width - _LEAD
        levels, shapes = [], []
        for row in rows:
            levels.append(level := top + row.height / 2)
            shapes.append(_wire(f"M{left} {level}H{right}") + row.draw((left + right - row.width) / 2, level))
            top += row.height + _GAP
        span = f"{min(levels[0], y)}V{max(levels[-1], y)}"
        bars = _wire(f"M{x} {y}H{left}M{right} {y}H{x + width}M{left} {span}M{right} {span}")
        title = f"{_short(stage.name, int(width / _LETTER) - 9)}: {stage.k:,} of {stage.units:,}"
        caption = _text(x + width / 2, y - height / 2 - _CAPTION / 2, title, "held") * bool(depth)
        return bars + "".join(shapes) + caption

    return Shape(width, height + 2 * named, draw)


def _in_series(stage: StageDesign, kind: str, depth: int) -> Shape:
    inside = stage.inside if len(stage.inside) <= _MOST_PARTS else stage.inside[: _MOST_PARTS - 1]
    shapes = [
        trains(each, depth + 1)
        if each.inside and depth + 1 < _DEEPEST
        else _part(
            _short(each.name, _LONGEST) + f" ×{each.units:,}" * (each.units > 1), kind, stacked=each.units > each.k
        )
        for each in inside
    ]
    if more := len(stage.inside) - len(inside):
        shapes.append(_part(f"{more:,} more", kind))

    def draw(x: float, y: float) -> str:
        drawn = []
        for shape in shapes:
            drawn.append(
                f'<rect class="clear" x="{x}" y="{y - 2}" width="{shape.width}" height="4"/>' + shape.draw(x, y)
            )
            x += shape.width
        return "".join(drawn)

    return Shape(sum(shape.width for shape in shapes), max(shape.height for shape in shapes), draw)


def _part(label: str, kind: str, least: float = 0, stacked: bool = False) -> Shape:
    """A part that has spares of its own has a second box behind it."""
    width = round(max(_LETTER * len(label) + 12, least))

    def draw(x: float, y: float) -> str:
        def box(shift: int, look: str) -> str:
            place = f'x="{x + _GAP + shift}" y="{y - _HEIGHT / 2 - shift}" width="{width}" height="{_HEIGHT}"'
            return f'<rect class="{look}" {place} rx="4"/>'

        wire = _wire(f"M{x} {y}h{width + 2 * _GAP}")
        return wire + box(3, "spare") * stacked + box(0, kind) + _text(x + _GAP + width / 2, y, label, kind)

    return Shape(width + 2 * _GAP, _HEIGHT, draw)


def _short(name: str, longest: int) -> str:
    return name if len(name) <= max(longest, 4) else f"{name[: max(longest, 4) - 1]}…"


def _wire(path: str) -> str:
    return f'<path d="{path}"/>'


def _text(x: float, y: float, text: str, look: str) -> str:
    return f'<text class="{look}" x="{x}" y="{y}">{escape(text)}</text>'
