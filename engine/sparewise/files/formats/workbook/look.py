"""What a sheet holds beside its values, in the same terms for every format, and the limits on its size."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple
from xml.etree import ElementTree

from sparewise.files.formats.grid import Cell, Place
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError

MOST_CELLS = 600_000
MOST_PLACES = 5_000_000  #: filled or not, from A1 to the last row and column that hold anything
_TAGS_IN_A_CELL = 5


class Style(NamedTuple):
    format: str = ""  #: as Excel spells it; empty if it adds nothing to the number
    indent: int = 0
    struck: bool = False


PLAIN = Style()


@dataclass
class Look:
    name: str
    height: int = 0
    width: int = 0
    styles: dict[Place, Style] = field(default_factory=dict)  #: of the filled cells that are not plain
    cells: dict[Place, Cell] = field(default_factory=dict)  #: that calamine would miss: errors, formulas with no value
    merges: list[tuple[Place, Place]] = field(default_factory=list)  #: first and last cells
    hidden: list[range] = field(default_factory=list)  #: rows


def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def address(row: int, column: int) -> str:
    return f"{letters(column)}{row + 1}"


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
