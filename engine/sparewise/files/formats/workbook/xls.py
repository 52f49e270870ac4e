"""The sheets of an xls workbook, which xlrd reads."""

import io
from collections.abc import Iterator
from contextlib import suppress
from struct import unpack_from
from typing import Any

import xlrd
from openpyxl.styles.numbers import is_date_format, is_timedelta_format
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from xlrd.compdoc import CompDoc

from sparewise.files.formats.grid import Unstored
from sparewise.files.formats.workbook import number_formats
from sparewise.files.formats.workbook.sheet import LEAST_HEIGHT, Formula, Sheet, Size, Style, address, refusal

_BEGIN, _END, _PASSWORD, _SHEET, _FORMULA, _CALCULATION_MODE, _UNCALCULATED = 0x809, 0x0A, 0x2F, 0x85, 0x06, 0x0D, 0x5E
_RIGHT = 3  # of the horizontal alignments


def sheets(content: bytes) -> list[Sheet]:
    """The visible worksheets."""
    stream, size, found = _stream(content), Size(), []
    listing = [unpack_from("<IBB", data) for kind, data in _records(stream, 0) if kind == _SHEET]
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=stream, **options) as book:
        styles = [_style(book, written) for written in book.xf_list]
        for number, (start, hidden, _) in enumerate(entry for entry in listing if entry[2] == 0):  # and so no chart
            if not hidden & 3:
                found.append(sheet := _sheet(book.sheet_by_index(number), styles, size))
                _formulas(sheet, _records(stream, start))
                book.unload_sheet(number)
    return found


def _stream(content: bytes) -> bytes:
    """The workbook's own records. Only the top of the file counts: an embedded document lies in a folder below it."""
    packed = CompDoc(content, io.StringIO(), ignore_workbook_corruption=True)  # some libraries' sectors overlap
    top = {packed.dirlist[number].name.lower(): packed.dirlist[number] for number in packed.dirlist[0].children}
    if "encryptedpackage" in top:
        raise refusal("password")
    if not (entry := top.get("workbook") or top.get("book")):
        raise refusal("a Word document" if "worddocument" in top else "some other Office document")
    if entry.tot_size < packed.min_size_std_stream:  # xlrd would follow a ring of small sectors for ever
        sector = entry.first_SID
        if all((sector := packed.SSAT[sector]) >= 0 for _ in packed.SSAT):
            raise ValueError("its sectors have no end")
    whole, start, length = packed.locate_named_stream(entry.name)
    stream = whole[start : start + length]
    if stream[4:6] != b"\x00\x06":
        raise refusal("Excel 95")
    if any(kind == _PASSWORD for kind, _ in _records(stream, 0)):
        raise refusal("password")
    return stream


def _style(book: xlrd.Book, written: xlrd.formatting.XF) -> Style:
    number, alignment = written.format_key, written.alignment
    return Style(
        number_formats.code(number, book.format_map[number].format_str),
        alignment.indent_level * (alignment.hor_align != _RIGHT),
        any(font.struck_out for font in book.font_list[written.font_index :][:1]),
    )


def _sheet(source: xlrd.sheet.Sheet, styles: list[Style], size: Size) -> Sheet:
    sheet = size.sheet(source.name)
    size.add_blanks(sum(source.row_len(row) + 10 for row in range(source.nrows)))  # a row costs about ten cells
    for row in range(source.nrows):
        sheet.values.append(values := source.row_values(row))
        for column, kind in enumerate(source.row_types(row)):
            if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                size.add(row + 1, column + 1, characters=len(values[column]) if kind == xlrd.XL_CELL_TEXT else 0)
                sheet.dress((row, column), styles[style := source.cell_xf_index(row, column)])
                if kind == xlrd.XL_CELL_ERROR:
                    sheet.cells[row, column] = xlrd.error_text_from_code.get(values[column], "#N/A")
                elif kind == xlrd.XL_CELL_BOOLEAN:
                    values[column] = bool(values[column])
                elif kind != xlrd.XL_CELL_TEXT:
                    values[column] = _number(values[column], source.book, style, kind == xlrd.XL_CELL_DATE)
    del sheet.values[sheet.height :]
    sheet.merges = [((top, left), (end - 1, right - 1)) for top, end, left, right in source.merged_cells]
    rows = source.rowinfo_map.items()
    sheet.hidden = [range(row, row + 1) for row, shown in rows if shown.hidden or shown.height < 20 * LEAST_HEIGHT]
    return sheet


def _number(value: float, book: xlrd.Book, style: int, dated: bool) -> Any:
    """As a date, a time of day or a duration if its format is one. xlrd takes some, such as [h], for plain numbers."""
    format = book.format_map[book.xf_list[style].format_key].format_str
    if dated or (not number_formats.section(format, value).numeric and is_date_format(format)):
        with suppress(OverflowError, ValueError):
            return from_excel(value, MAC_EPOCH if book.datemode else WINDOWS_EPOCH, is_timedelta_format(format))
    return value


def _formulas(sheet: Sheet, records: Iterator[tuple[int, bytes]]) -> None:
    """Note which cells are formulas, and whether they were worked out.

    xlrd gives a formula's saved result as if it had been typed, and passes over the mode of calculation, so a result
    that is missing or out of date would go unseen. These records, as [MS-XLS] describes them, are read here instead.
    """
    calculated = False
    for kind, data in records:
        sheet.manual |= kind == _UNCALCULATED or (kind == _CALCULATION_MODE and data == b"\0\0")
        if kind == _FORMULA:
            row, column = unpack_from("<2H", data)
            sheet.formulas[row, column] = Formula("=…", (row, column))
            # xlwt stores empty text for every formula. Excel can too, for one that is shared (01) or holds "" (17 00).
            empty = data[6] == 3 and data[12:14] == b"\xff\xff"
            calculated |= not empty or data[22:23] == b"\x01" or b"\x17\0" in data[22:]
    if not calculated:
        sheet.cells |= {at: Unstored("=…", address(*at)) for at in sheet.formulas}


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that begins here, without any chart inside it."""
    depth = 0
    while True:
        kind, length = unpack_from("<2H", stream, at)
        at += 4 + length
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at - length : at]
