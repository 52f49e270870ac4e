"""A table of a method's working: a stage table, a merge matrix or the sensitivities."""

from html import escape
from numbers import Integral, Real

import pandas as pd

from sparewise.inner.lessons import TableStep
from sparewise.inner.tables import COUNTED
from sparewise.inner.words import format_reliability
from sparewise_dashboard.plots.drawing_style import key
from sparewise_dashboard.plots.theme import messages

_ROWS = 14  # as many as fit on a projector, so that the row in question needs no scrolling
_MOST_ROWS = 200
_COLUMNS = 13
_LONGEST_HEADING = 26
_NEAR, _TOTALS = 6, 3  # of a wider table: the columns around the latest choice, and the last ones


def table(step: TableStep) -> str:
    frame, rows, columns = step.table, _rows(step), _columns(step)
    head = "".join(f"<th>{_heading(name)}</th>" for name in (frame.index.name, *frame.columns[columns]))
    body = "".join(
        f'<tr class="{"current" * (row == step.row)}"><th>{_text(frame.index[row])}</th>'
        f"{''.join(_cell(step, row, column) for column in columns)}</tr>"
        for row in rows
    )
    meanings = {"marked": "kept"} if step.shaded else {"marked": "chosen"} if step.marked else {}
    meanings |= {"shaded": "dominated"} if step.shaded else {}
    meanings |= {"current": "this step"} if step.row is not None else {}
    cuts = [
        f"{len(shown):,} of {size:,} {kind} are shown."
        for shown, size, kind in zip((rows, columns), frame.shape, ("rows", "columns"), strict=True)
        if len(shown) < size
    ]
    matrix = " matrix" * any("\n" in str(name) for name in frame.columns)
    return (
        f'{key(meanings)}<div class="sheet" tabindex="0"><table class="working{matrix}"><thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>{messages([' '.join(cuts)] if cuts else [], 'note')}"
    )


def _heading(name: object) -> str:
    """A long stage name is cut, and given whole on hover."""
    if name == COUNTED:
        return "units in all"
    if isinstance(name, str) and len(name) > _LONGEST_HEADING and "\n" not in name:
        return f'<span title="{escape(name)}">{escape(name[: _LONGEST_HEADING - 9])}…{escape(name[-8:])}</span>'
    return _text(name)


def _rows(step: TableStep) -> range:
    count = len(step.table)
    return range(min(count, _MOST_ROWS)) if step.row is None else _around(step.row, _ROWS, count)


def _columns(step: TableStep) -> list[int]:
    count = step.table.shape[1]
    if count <= _COLUMNS:
        return list(range(count))
    _, latest = max(step.marked, default=(0, 0))
    return [*_around(latest, _NEAR, count - _TOTALS), *range(count - _TOTALS, count)]


def _around(centre: int, size: int, count: int) -> range:
    first = max(min(centre - size // 2, count - size), 0)
    return range(first, min(first + size, count))


def _cell(step: TableStep, row: int, column: int) -> str:
    kind = "marked" if (row, column) in step.marked else "shaded" if (row, column) in step.shaded else ""
    return f'<td class="{kind}">{_text(step.table.iat[row, column])}</td>'


def _text(value: object) -> str:
    if value is None or value is pd.NA or value != value:
        return ""
    if isinstance(value, Real) and not isinstance(value, Integral):
        number = float(value)
        if 0.9999 < number < 1:
            return format_reliability(1 - number)
        return f"{number:.3e}" if 0 < number < 1e-3 else f"{number:.6f}" if 0 < number < 1 else f"{number:,.10g}"
    return escape(str(value))
