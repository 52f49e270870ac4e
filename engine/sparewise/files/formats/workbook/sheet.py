"""A sheet in the same terms for every format, the limits on its size, and the grid that it makes."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple
from xml.etree import ElementTree

from sparewise.files.formats.grid import Cell, Grid, Place, read_although, too_many_rows
from sparewise.files.formats.workbook import number_formats
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import listed

MOST_CELLS = 600_000
MOST_PLACES = 5_000_000  #: filled or not, from A1 to the last row and column that hold anything
LEAST_HEIGHT = 3  #: in points, of a row that can be seen
_TAGS_IN_A_CELL = 5


class Style(NamedTuple):
    format: str = ""  #: as Excel spells it; empty if it adds nothing to the number
    indent: int = 0
    struck: bool = False


PLAIN = Style()


class Formula(NamedTuple):
    text: str  #: as Excel spells it
    origin: Place  #: the cell for which the text is written, and from which it may have been filled

    def written(self, at: Place) -> str:
        return self.text if at == self.origin else f"{self.text}, filled from {address(*self.origin)}"


@dataclass
class Look:
    name: str
    height: int = 0
    width: int = 0
    styles: dict[Place, Style] = field(default_factory=dict)  #: of the filled cells that are not plain
    cells: dict[Place, Cell] = field(default_factory=dict)  #: that calamine would miss: errors, formulas with no value
    merges: list[tuple[Place, Place]] = field(default_factory=list)  #: first and last cells
    hidden: list[range] = field(default_factory=list)  #: rows
    formulas: dict[Place, Formula] = field(default_factory=dict)  #: that have a saved result
    uncalculated: bool = False  #: the file asks for its formulas to be worked out when it is opened
    manual: bool = False  #: it is calculated only on demand
    rounded: bool = False  #: its results are saved as they are shown


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row + 1}"


def place(cell: str) -> Place:
    cell = cell.replace("$", "").upper()
    column = cell.rstrip("0123456789")
    return int(cell[len(column) :]) - 1, column_number(column)


@cache
def column_number(letters: str) -> int:
    if not 0 < len(letters) <= 3:
        raise ValueError(f"no such column as '{letters}'")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def check_reach(looks: Iterable[Look]) -> None:
    looks = list(looks)
    if sum(look.height * look.width for look in looks) > MOST_PLACES:
        far = max(looks, key=lambda look: look.height * look.width)
        raise LimitError(
            f"Sheet '{far.name}' reaches to row {far.height:,} and column {letters(far.width - 1)}, which is past the "
            f"limit of {MOST_PLACES:,} places for cells. Delete any stray cells there, or save the table on its own."
        )


def check_amount(cells: int, characters: int = 0) -> None:
    if cells > MOST_CELLS:
        raise LimitError(f"The workbook has more cells than the limit of {MOST_CELLS:,}. Save the table on its own.")
    if characters > limits.UNPACKED_BYTES:
        raise LimitError(f"The workbook holds more text than the limit of {limits.UNPACKED_BYTES // 10**6} MB.")


def tree(content: bytes) -> ElementTree.Element:
    check_amount(content.count(b"<") // _TAGS_IN_A_CELL)
    return ElementTree.fromstring(content)


def protected() -> InputError:
    return InputError("The workbook is password-protected. Save a copy without the password, as xlsx or CSV.")


def no_workbook(kind: str) -> InputError:
    return InputError(f"The file is {kind}, not a workbook. Save the table itself as xlsx or CSV.")


def grid(values: list[list[Any]], look: Look) -> Grid:
    blank = [""] * len(values[0]) if values else []
    if len(values) - values.count(blank) > limits.ROWS + 100:
        raise too_many_rows()
    found = Grid([])
    found.rows = [[] if row == blank else _row(row, number, found) for number, row in enumerate(values)]
    _apply_styles(found, values, look)
    for (number, column), cell in look.cells.items():
        _put(found, number, column, cell)
    _merge(found, look)
    filled = {number for number, row in enumerate(found.rows) if any(row)}
    hidden = {number for rows in look.hidden for number in range(rows.start, min(rows.stop, len(found.rows)))}
    struck = {number for (number, _), style in look.styles.items() if style.struck}
    found.warnings += read_although(hidden & filled, "hidden or filtered out")
    found.warnings += read_although(struck & filled, "struck through")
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
