"""A look at the records of an xls workbook, as [MS-XLS] describes them."""

from collections.abc import Iterator
from struct import iter_unpack, unpack_from

from sparewise.files.formats.grid import Place, Unstored
from sparewise.files.formats.workbook import number_formats
from sparewise.files.formats.workbook.compound import CompoundFile
from sparewise.files.formats.workbook.sheet import (
    LEAST_HEIGHT,
    PLAIN,
    Formula,
    Look,
    Style,
    address,
    check_amount,
    check_reach,
    no_workbook,
    protected,
)
from sparewise.support.errors import InputError

_BEGIN, _END, _PASSWORD, _SHEET, _FONT, _FORMAT, _STYLE = 0x809, 0x0A, 0x2F, 0x85, 0x31, 0x41E, 0xE0
_ROW, _MERGES, _FORMULA, _BOOLEAN_OR_ERROR, _NUMBERS = 0x208, 0xE5, 0x06, 0x205, 0xBD
_CALCULATION_MODE, _UNCALCULATED = 0x0D, 0x5E
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, 0x203, 0x27E, 0xFD, 0x204, 0xD6}  # with two kinds of number and three of text
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def looks(content: bytes) -> dict[str, Look]:
    """Of all worksheets, since calamine lays out the hidden ones too."""
    stream = _stream(CompoundFile(content))
    sheets, formats, written = {}, {}, []
    struck: list[bool] = []
    for kind, data in _records(stream, 0):
        if kind == _PASSWORD:
            raise protected()
        if kind == _SHEET and data[5] == 0:
            sheets[_text(data, 7, data[6])] = unpack_from("<I", data)[0]
        elif kind == _FORMAT:
            number, length = unpack_from("<2H", data)
            formats[number] = _text(data, 4, length)
        elif kind == _FONT:
            struck += [bool(data[2] & 8)] * (2 if len(struck) == 3 else 1)  # no font has the number 4
        elif kind == _STYLE:
            written.append(unpack_from("<2H2xBxB", data))
    styles = [
        Style(number_formats.code(number, formats), (indent & 15) * (side & 7 != 3), any(struck[font : font + 1]))
        for font, number, side, indent in written
    ]
    telling = {number: style for number, style in enumerate(styles) if style != PLAIN}
    found, cells = {}, 0
    for name, start in sheets.items():
        found[name] = Look(name)
        check_amount(cells := cells + _fill(found[name], _records(stream, start), telling))
    check_reach(found.values())
    return found


def _stream(packed: CompoundFile) -> bytes:
    if "encryptedpackage" in packed.streams:
        raise protected()
    if "worddocument" in packed.streams:
        raise no_workbook("a Word document")
    if "workbook" not in packed.streams and "book" not in packed.streams:
        raise no_workbook("some other Office document")
    stream = packed.read("workbook" if "workbook" in packed.streams else "book")
    if stream[4:6] != b"\x00\x06":
        raise InputError("The workbook is from Excel 95 or earlier, which is not read. Save it as xlsx or CSV.")
    return stream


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


def _text(data: bytes, at: int, length: int) -> str:
    wide = data[at] & 1
    return data[at + 1 : at + 1 + (length << wide)].decode("utf-16-le" if wide else "latin-1", "replace")


def _fill(look: Look, records: Iterator[tuple[int, bytes]], styles: dict[int, Style]) -> int:
    """Returns the number of cells."""
    cells: list[tuple[int, ...]] = []
    formulas: dict[Place, bytes] = {}
    for kind, data in records:
        if kind in _CELLS:
            cells.append(cell := unpack_from("<3H", data))
            if kind == _FORMULA:
                formulas[cell[0], cell[1]] = data
                if data[12:14] == b"\xff\xff" and data[6] == 2:
                    look.cells[cell[0], cell[1]] = _ERRORS.get(data[8], "#N/A")
            elif kind == _BOOLEAN_OR_ERROR and data[7]:
                look.cells[cell[0], cell[1]] = _ERRORS.get(data[6], "#N/A")
        elif kind == _NUMBERS:
            row, first = unpack_from("<2H", data)
            cells += [(row, column, *style) for column, style in enumerate(iter_unpack("<H4x", data[4:-2]), first)]
        elif kind == _ROW and (data[12] & 0x20 or unpack_from("<H", data, 6)[0] < 20 * LEAST_HEIGHT):
            row = unpack_from("<H", data)[0]
            look.hidden.append(range(row, row + 1))
        elif kind == _UNCALCULATED or (kind == _CALCULATION_MODE and data == b"\0\0"):
            look.manual = True
        elif kind == _MERGES:
            look.merges += [((top, left), (end, right)) for top, end, left, right in iter_unpack("<4H", data[2:])]
    look.height = max((cell[0] for cell in cells), default=-1) + 1
    look.width = max((cell[1] for cell in cells), default=-1) + 1
    look.styles = {(row, column): styles[style] for row, column, style in cells if style in styles}
    look.formulas = {place: Formula("=…", place) for place in formulas}
    if all(map(_left_blank, formulas.values())) and not any(b"\x17\0" in data[22:] for data in formulas.values()):
        look.cells |= {place: Unstored("=…", address(*place)) for place in formulas}
    return len(cells)


def _left_blank(formula: bytes) -> bool:
    """xlwt stores empty text for every formula. Excel can too, for one that holds "" (17 00) or is shared (01)."""
    return formula[6] == 3 and formula[12:14] == b"\xff\xff" and formula[22:23] != b"\x01"
