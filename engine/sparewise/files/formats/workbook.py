"""An xlsx workbook to rows of cells, and text as a workbook can hold it."""

import io
import re
import warnings
import zipfile
from decimal import Decimal
from typing import Any

from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError

_MERGES_READ_UP_TO = 2_000_000  # unpacked bytes; seeing merged cells means loading every sheet whole
_MOST_CELLS = 600_000
# xlsx spells a character that XML forbids as _x0007_, and so must also spell the underscore of such a text.
_FORBIDDEN = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_SPELT = re.compile("_x(00[01][0-9A-F]|005F|FFF[EF])_")


def storable(text: str) -> str:
    """The text as a cell can hold it. `sheets` undoes this."""
    return _FORBIDDEN.sub(lambda found: f"_x{ord(found[0]):04X}_", text)


def sheets(content: bytes) -> dict[str, list[list[Any]]]:
    """The rows of every visible sheet. Numbers stay numbers, so no locale can be mistaken."""
    import openpyxl

    try:
        large = _checked_size(content) > _MERGES_READ_UP_TO
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=large, data_only=True, keep_links=False)
            return {sheet.title: _rows(sheet, large) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except InputError:
        raise
    except Exception as error:  # a damaged workbook fails in every way that zip and XML can
        raise InputError(
            f"The file is not a readable xlsx workbook ({str(error)[:80]}). Save it as xlsx or CSV."
        ) from None


def _checked_size(content: bytes) -> int:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > limits.UNPACKED_BYTES:
            raise LimitError(f"The workbook unpacks to more than the limit of {limits.UNPACKED_BYTES // 10**6} MB.")
        cells = sum(archive.read(name).count(b"</c>") for name in archive.namelist() if "worksheets/" in name)
    if cells > _MOST_CELLS:
        raise LimitError(f"The workbook has {cells:,} cells; the limit is {_MOST_CELLS:,}. Save the table on its own.")
    return size


def _rows(sheet: Any, large: bool) -> list[list[Any]]:
    if large:
        sheet.reset_dimensions()
        return [[_value(cell) for cell in row] for row in sheet.iter_rows()]
    rows: list[list[Any]] = []
    # Only the cells that exist: formatting can stretch a sheet's dimensions to billions of empty ones.
    filled = {place: _value(cell) for place, cell in sheet._cells.items() if cell.value is not None}
    for merged in sheet.merged_cells.ranges:  # a stage's name merged down its alternatives belongs to each of them
        if merged.min_col == merged.max_col and (value := filled.get((merged.min_row, merged.min_col))) is not None:
            filled |= {(row, merged.min_col): value for row in range(merged.min_row, merged.max_row + 1)}
    for (row, column), value in sorted(filled.items()):
        rows += [[] for _ in range(row - len(rows))]
        rows[-1] += [""] * (column - 1 - len(rows[-1])) + [value]
    return rows


def _value(cell: Any) -> str | float:
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else _SPELT.sub(lambda code: chr(int(code[1], 16)), str(value)).strip()
    shown = cell.number_format or ""
    if shown.split(";")[0].endswith("0%"):
        return f"{Decimal(repr(value)).scaleb(2):f}%"
    if value == int(value):
        return str(int(value)).zfill(len(shown) if set(shown) == {"0"} else 0)
    return value
