"""A sheet in the same terms for every format, the limits on its size, and the grid that it makes."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from openpyxl.utils import coordinate_to_tuple

from sparewise.files.formats.grid import Cell, Grid, Place, read_although, too_many_rows
from sparewise.files.formats.workbook import number_formats
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import listed

MOST_CELLS = 600_000
MOST_PLACES = 5_000_000  #: filled or not, from A1 to the last row and column that hold anything
LEAST_HEIGHT = 3  #: in points, of a row that can be seen
_MOST_ELEMENTS = 5 * MOST_CELLS  # in one XML document
_REFUSALS = {
    "password": "The workbook is password-protected. Save a copy without the password, as xlsx or CSV.",
    "xlsb": "The file is a binary workbook (xlsb), which is not read. Save it as xlsx or CSV.",
    "Excel 95": "The workbook is from Excel 95 or earlier, which is not read. Save it as xlsx or CSV.",
}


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
class Sheet:
    name: str
    height: int = 0
    width: int = 0
    values: list[list[Any]] = field(default_factory=list)  #: a blank is ""
    styles: dict[Place, Style] = field(default_factory=dict)  #: of the filled cells that are not plain
    cells: dict[Place, Cell] = field(default_factory=dict)  #: that overrule the values, such as errors
    merges: list[tuple[Place, Place]] = field(default_factory=list)  #: first and last cells
    hidden: list[range] = field(default_factory=list)  #: rows
    formulas: dict[Place, Formula] = field(default_factory=dict)  #: that have a saved result
    uncalculated: bool = False  #: the file asks for its formulas to be worked out when it is opened
    manual: bool = False  #: it is calculated only on demand
    rounded: bool = False  #: its results are saved as they are shown

    def dress(self, at: Place, style: Style, partly_struck: bool = False) -> None:
        if partly_struck or style != PLAIN:
            self.styles[at] = style._replace(struck=True) if partly_struck else style


class Size:
    """Counts a workbook as it is read, and refuses it at the first cell past a limit."""

    def __init__(self) -> None:
        self._sheets: list[Sheet] = []
        self._cells = self._characters = self._places = self._blanks = 0

    def sheet(self, name: str) -> Sheet:
        """A new sheet, to which the next cells belong."""
        self._sheets.append(Sheet(name))
        return self._sheets[-1]

    def foresee(self, cells: int) -> None:
        """Refuse cells that are still to come, which saves the seconds of parsing them."""
        if self._cells + cells > MOST_CELLS:
            raise _too_many_cells()

    def add(self, height: int, width: int, cells: int = 1, characters: int = 0) -> None:
        """Filled cells, which reach to this row and column, counted from 1."""
        self.foresee(cells)
        self._cells += cells
        self._characters += characters
        if self._characters > limits.UNPACKED_BYTES:
            raise LimitError(f"The workbook holds more text than the limit of {limits.UNPACKED_BYTES // 10**6} MB.")
        sheet = self._sheets[-1]
        if height > sheet.height or width > sheet.width:
            self._places -= sheet.height * sheet.width
            sheet.height, sheet.width = max(sheet.height, height), max(sheet.width, width)
            self._places += sheet.height * sheet.width
            if self._places > MOST_PLACES:
                far = max(self._sheets, key=lambda each: each.height * each.width)
                raise LimitError(
                    f"Sheet '{far.name}' reaches to row {far.height:,} and column {letters(far.width - 1)}, which is "
                    f"past the limit of {MOST_PLACES:,} places for cells. Delete any stray cells there, or save the "
                    "table on its own."
                )

    def add_blanks(self, places: int) -> None:
        """Places that a library has laid out, filled or not."""
        self._blanks += places
        if self._blanks > 2 * MOST_PLACES:
            raise _too_many_cells()


def check_rows(filled: Iterable[bool]) -> None:
    if sum(filled) > limits.ROWS + 100:  # with room for titles and notes
        raise too_many_rows()


def checked_xml(content: bytes) -> bytes:
    """The document, unless it would swell when parsed. No spreadsheet declares entities."""
    if content.count(b"<") - content.count(b"</") > _MOST_ELEMENTS:
        raise _too_many_cells()
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise ValueError("it declares XML entities")
    return content


def _too_many_cells() -> LimitError:
    return LimitError(f"The workbook has more cells than the limit of {MOST_CELLS:,}. Save the table on its own.")


def refusal(kind: str) -> InputError:
    """For a kind of workbook that is not read, or a document of some other kind."""
    other = f"The file is {kind}, not a workbook. Save the table itself as xlsx or CSV."
    return InputError(_REFUSALS.get(kind, other))


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row + 1}"


def place(cell: str) -> Place:
    row, column = coordinate_to_tuple(cell.replace("$", ""))
    return row - 1, column - 1


def corners(cells: str) -> tuple[Place, Place]:
    first, _, last = cells.partition(":")
    return place(first), place(last or first)


def grid(sheet: Sheet) -> Grid:
    filled_rows = [row.count("") < len(row) for row in sheet.values]
    check_rows(filled_rows)
    found = Grid([])
    found.rows = [_row(row, number, found) if filled_rows[number] else [] for number, row in enumerate(sheet.values)]
    _apply_styles(found, sheet)
    for (number, column), cell in sheet.cells.items():
        _put(found, number, column, cell)
    _merge(found, sheet)
    filled = {number for number, row in enumerate(found.rows) if any(row)}
    hidden = {number for rows in sheet.hidden for number in range(rows.start, min(rows.stop, len(found.rows)))}
    struck = {number for (number, _), style in sheet.styles.items() if style.struck}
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


def _apply_styles(found: Grid, sheet: Sheet) -> None:
    currencies: dict[int, set[str]] = defaultdict(set)
    shrunk = set()
    for (row, column), style in sheet.styles.items():
        if row >= len(found.rows) or column >= len(found.rows[row]):
            continue
        value = sheet.values[row][column]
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


def _merge(found: Grid, sheet: Sheet) -> None:
    """A stage's name merged down its alternatives belongs to each of them. What a merge covers is not read."""
    rows, covered = found.rows, 0
    for (top, left), (bottom, right) in sheet.merges:
        value = rows[top][left] if top < len(rows) and left < len(rows[top]) else ""
        for number in range(top, min(bottom + 1, len(rows))):
            width = len(rows[number][left : right + 1])
            if (covered := covered + width + 1) > MOST_PLACES:
                raise LimitError(f"Sheet '{sheet.name}' has too many merged cells. Save the table on its own.")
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
