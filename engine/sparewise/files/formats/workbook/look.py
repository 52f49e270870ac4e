"""What a sheet holds beside its values, in the same terms for every format, and the limits on its size."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple
from xml.etree import ElementTree

from sparewise.files.formats.grid import Cell, Place
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError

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
