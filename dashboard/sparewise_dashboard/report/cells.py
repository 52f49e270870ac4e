"""Cells of a workbook in which text stays text and no nine is lost."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.worksheet import Worksheet

from sparewise.files.formats.workbook import storable
from sparewise.support.formatting import format_reliability
from sparewise.support.numbers import to_decimal

NAVY = "14395B"
BOLD = Font(name="Calibri", size=11, bold=True)
_DIGITS = 15  # all that a spreadsheet keeps
_HEADER = Font(name="Calibri", size=11, bold=True, color="FFFFFF"), PatternFill("solid", fgColor=NAVY)
_LEFT, _RIGHT = Alignment(horizontal="left", indent=1), Alignment(horizontal="right")
_WIDEST = 60


class Figure(NamedTuple):
    """A number and its format. One with more digits than a spreadsheet keeps is text."""

    value: float | str
    format: str = "General"
    width: int = 10


Value = Figure | str | None
Column = tuple[str, Sequence[Value]]


def reliability(unreliability: float, text: str | None = None) -> Figure:
    """To as many places as its text has, so that it never shows as 1."""
    text = text or format_reliability(unreliability)
    if " " in text or (places := len(text.partition(".")[2])) > _DIGITS:
        return Figure(text, width=len(text))
    return Figure(1 - unreliability, _fixed(places), len(text))


def if_known(value: float | None, form: str = "General") -> Figure | None:
    return None if value is None else Figure(value, form)


def risk(unreliability: float) -> Figure:
    return Figure(unreliability, "0.000E+00")


def amounts(values: Iterable[float]) -> list[Figure]:
    """With one number of places for them all."""
    values = list(values)
    places = max((-int(Decimal(f"{x:.15g}").as_tuple().exponent) for x in values), default=0)
    if places > 6:
        return [Figure(x, width=12) for x in values]
    return [Figure(x, "#,##" + _fixed(places), len(f"{x:,.{max(places, 0)}f}")) for x in values]


def as_typed(text: str) -> Value:
    """A cell of a numeric column of the parts table, which must read back as the same decimal."""
    if (number := to_decimal(text)) is None:
        return text or None
    _, digits, exponent = number.as_tuple()
    if len(digits) > _DIGITS:
        return Figure(text, width=len(text))
    return Figure(
        float(number), "General" if "e" in text.lower() or not exponent else _fixed(-int(exponent)), len(text)
    )


def put(sheet: Worksheet, row: int, column: int, value: Value) -> Cell:
    cell = sheet.cell(row, column)
    content = value.value if isinstance(value, Figure) else value
    if isinstance(content, str):
        cell.value, cell.data_type = storable(content), "s"  # or "=1+1" would be a formula, and "#N/A" an error
        cell.number_format, cell.alignment = "@", _RIGHT if isinstance(value, Figure) else _LEFT
    elif isinstance(value, Figure):
        cell.value, cell.number_format = content, value.format
    return cell


def put_table(sheet: Worksheet, columns: Sequence[Column], top: int = 1) -> None:
    """A table whose header and first column stay in view, and whose header repeats in print."""
    for number, (header, values) in enumerate(columns, 1):
        cell = put(sheet, top, number, Figure(header) if any(isinstance(x, Figure) for x in values) else header)
        cell.font, cell.fill = _HEADER
        for row, value in enumerate(values, top + 1):
            put(sheet, row, number, value)
        longest = max(x.width if isinstance(x, Figure) else len(x or "") for x in (header, *values))
        sheet.column_dimensions[get_column_letter(number)].width = min(longest + 4, _WIDEST)
    sheet.freeze_panes, sheet.print_title_rows = f"B{top + 1}", f"{top}:{top}"


def _fixed(places: int) -> str:
    return "0." + "0" * places if places > 0 else "0"
