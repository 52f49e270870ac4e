"""A sheet's values and its look, joined into a grid."""

import datetime
from collections import defaultdict
from typing import Any

from sparewise.files.formats.grid import Cell, Grid, read_although, too_many_rows
from sparewise.files.formats.workbook import formulas, number_formats
from sparewise.files.formats.workbook.look import MOST_PLACES, Look, letters
from sparewise.support import limits
from sparewise.support.errors import LimitError
from sparewise.support.formatting import listed


def grid(values: list[list[Any]], look: Look) -> Grid:
    blank = [""] * len(values[0]) if values else []
    if len(values) - values.count(blank) > limits.ROWS + 100:
        raise too_many_rows()
    found = Grid([])
    found.rows = [[] if row == blank else _row(row, number, found) for number, row in enumerate(values)]
    _apply_styles(found, values, look)
    out_of_date = formulas.check(values, look)
    for (number, column), cell in look.cells.items():
        _put(found, number, column, cell)
    _merge(found, look)
    filled = {number for number, row in enumerate(found.rows) if any(row)}
    hidden = {number for rows in look.hidden for number in range(rows.start, min(rows.stop, len(found.rows)))}
    struck = {number for (number, _), style in look.styles.items() if style.struck}
    found.warnings += read_although(hidden & filled, "hidden or filtered out")
    found.warnings += read_although(struck & filled, "struck through")
    found.warnings += out_of_date
    return found


def hours(seconds: float) -> Cell:
    """A duration, such as 36:30, which as a bare number would count days."""
    return number_formats.shown(float(f"{seconds / 3600:.12g}"), number_formats.Section(unit=" h"))


def _row(values: list[Any], number: int, found: Grid) -> list[Cell]:
    row = values.copy()
    for column, value in enumerate(values):
        if type(value) is float:
            if value.is_integer():
                row[column] = str(int(value))
        elif type(value) is not str:
            row[column] = _other(value)
        elif (text := value.strip()) != value:
            row[column] = text
            if text and (spaces := len(value) - len(value.lstrip(" \t\xa0\u3000"))):
                found.indents[number, column] = spaces
    while row and row[-1] == "":
        row.pop()
    return row


def _other(value: Any) -> Cell:
    if isinstance(value, datetime.timedelta):
        return hours(value.total_seconds())
    if isinstance(value, datetime.time):
        return hours(3600 * value.hour + 60 * value.minute + value.second + value.microsecond / 1e6)
    return str(value).upper().removesuffix(" 00:00:00")  # a whole number, TRUE, FALSE or a date


def _apply_styles(found: Grid, values: list[list[Any]], look: Look) -> None:
    currencies: dict[int, set[str]] = defaultdict(set)
    shrunk = set()
    for (row, column), style in look.styles.items():
        if row >= len(found.rows) or column >= len(found.rows[row]):
            continue
        value = values[row][column]
        if type(value) is str:
            if style.indent and found.rows[row][column]:
                found.indents[row, column] = found.indents.get((row, column), 0) + style.indent
        elif style.format and type(value) in (int, float):
            part = number_formats.section(style.format, value)
            found.rows[row][column] = number_formats.shown(value, part)
            if part.currency:
                currencies[column].add(part.currency)
            if part.shrunk:
                shrunk.add(column)
    found.warnings += [
        f"Column {letters(column)} shows several currencies ({listed(sorted(signs))}), which were read as one."
        for column, signs in sorted(currencies.items())
        if len(signs) > 1
    ]
    found.warnings += [
        f"Column {letters(column)} is formatted to show thousands or millions. Its numbers were read in full, as "
        "they are stored; check that the unit in its header is theirs."
        for column in sorted(shrunk)
    ]


def _merge(found: Grid, look: Look) -> None:
    """A stage's name merged down its alternatives belongs to each of them. What a merge covers is not read."""
    rows, covered = found.rows, 0
    for (top, left), (bottom, right) in look.merges:
        value = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        for number in range(top, min(bottom + 1, len(rows))):
            width = len(rows[number][left : right + 1])
            if (covered := covered + width + 1) > MOST_PLACES:
                raise LimitError(f"Sheet '{look.name}' has too many merged cells. Save the table on its own.")
            rows[number][left : right + 1] = [""] * width
            if value != "":
                _put(found, number, left, value)
                if number > top:
                    found.merged.add((number, left))
                    if (top, left) in found.indents:
                        found.indents[number, left] = found.indents[top, left]


def _put(found: Grid, row: int, column: int, cell: Cell) -> None:
    found.rows += [[] for _ in range(row + 1 - len(found.rows))]
    found.rows[row] += [""] * (column + 1 - len(found.rows[row]))
    found.rows[row][column] = cell
