"""A table of a method's working: a stage table, a merge matrix or the sensitivities."""

from collections.abc import Mapping, Sequence
from html import escape
from numbers import Integral, Real

import pandas as pd

from sparewise.classic.steps import TableStep
from sparewise.model.columns import COUNTED
from sparewise.support.formatting import format_reliability
from sparewise_dashboard.views.drawing_style import key
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.views.wording import shortened, with_whole

_ROWS = 14  # as many as fit on a projector, so that the row in question needs no scrolling
_MOST_ROWS = 200
_COLUMNS = 13
_LONGEST_NAME = 24
_NEAR, _TOTALS = 6, 3  # of a wider table: the columns around the latest choice, and the last ones


def table(step: TableStep, names: Sequence[str]) -> str:
    """`names` are those of the stages. The column that the sentence is about stays in view, however narrow that is."""
    frame, rows, columns = step.table, _rows(step), _columns(step)
    short = shortened(names, _LONGEST_NAME)
    head = f"<th>{_text(frame.index.name)}</th>" + "".join(
        f'<th class="{"pointed" * (column == step.column)}">{_heading(frame.columns[column], short)}</th>'
        for column in columns
    )
    body = "".join(
        f'<tr class="{"current" * (row == step.row)}"><th>{_heading(frame.index[row], short)}</th>'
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


def _heading(label: object, short: Mapping[str, str]) -> str:
    """A label may be a stage's name, alone or after a symbol."""
    if isinstance(label, str):
        for symbol in ("", "n ", "B "):
            if label.startswith(symbol) and (name := label.removeprefix(symbol)) in short:
                return symbol + with_whole(name, short[name])
    return "units in all" if label == COUNTED else _text(label)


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
    kind += " pointed" * (column == step.column)
    return f'<td class="{kind.strip()}">{_text(step.table.iat[row, column])}</td>'


def _text(value: object) -> str:
    if value is None or value is pd.NA or value != value:
        return ""
    if isinstance(value, Real) and not isinstance(value, Integral):
        number = float(value)
        if 0.9999 < number < 1:
            return format_reliability(1 - number)
        return f"{number:.3e}" if 0 < number < 1e-3 else f"{number:.6f}" if 0 < number < 1 else f"{number:,.10g}"
    return escape(str(value))
