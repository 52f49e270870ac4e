"""What every format is read into: rows of cells, before any of them has a meaning."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from sparewise.support import limits
from sparewise.support.errors import LimitError
from sparewise.support.formatting import listed

Place = tuple[int, int]  #: a row and a column, from 0


class Unstored(str):
    """The text of a formula whose value the workbook does not hold. `cell` is its address, such as B7."""

    cell: str

    def __new__(cls, formula: str, cell: str = "") -> "Unstored":
        made = super().__new__(cls, formula)
        made.cell = cell
        return made


#: Text is stripped, and a blank is "". A workbook's fraction stays a number, so that no locale can be mistaken.
Cell = str | float


@dataclass
class Grid:
    """Row i is the one that a spreadsheet or an editor shows as i + 1. Rows may differ in length."""

    rows: list[list[Cell]]
    merged: set[Place] = field(default_factory=set)  #: cells that repeat the one above, being merged with it
    indents: dict[Place, int] = field(default_factory=dict)  #: of the text cells that are indented
    separator: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def too_many_rows() -> LimitError:
    return LimitError(f"The table has more than {limits.ROWS:,} rows; the limit is that, and {limits.STAGES:,} stages.")


def read_although(rows: Iterable[int], state: str) -> list[str]:
    """The warning, if any, about rows (from 0) that their author may have meant to leave out."""
    if not (numbers := [str(row + 1) for row in sorted(rows)]):
        return []
    if len(numbers) == 1:
        return [f"Row {numbers[0]} is {state}, but was read. Delete it if it does not belong."]
    return [f"Rows {listed(numbers)} are {state}, but were read. Delete those that do not belong."]
