"""The sheets of an OpenDocument spreadsheet: all but their plain values, which are all that calamine shows."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from itertools import accumulate, product
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from sparewise.files.formats.grid import Cell, Unstored
from sparewise.files.formats.workbook import number_formats
from sparewise.files.formats.workbook.sheet import (
    LEAST_HEIGHT,
    MOST_CELLS,
    PLAIN,
    Formula,
    Sheet,
    Size,
    Style,
    address,
    check_rows,
    checked_xml,
    hours,
    refusal,
)

_OFFICE, _TABLE, _STYLE, _TEXT, _NUMBER, _FO, _CONFIG = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "text", "datastyle", "xsl-fo-compatible", "config")
)
_TYPE, _FORMULA, _STYLE_NAME = _OFFICE + "value-type", _TABLE + "formula", _TABLE + "style-name"
_ACROSS, _DOWN = _TABLE + "number-columns-repeated", _TABLE + "number-rows-repeated"
_WIDE, _TALL = _TABLE + "number-columns-spanned", _TABLE + "number-rows-spanned"
_DEFAULT_STYLE = _TABLE + "default-cell-style-name"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_VALUES = tuple(_OFFICE + name for name in ("value", "string-value", "date-value", "time-value", "boolean-value"))
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_POINTS = {"pt": 1, "pc": 12, "in": 72, "cm": 28.35, "mm": 2.835}
_STEP = 10  # points in a step of indent


class Workbook:
    def __init__(self, archive: ZipFile) -> None:
        def read(name: str, otherwise: bytes = b"<none/>") -> bytes:
            return checked_xml(archive.read(name)) if name in archive.namelist() else otherwise

        if b"encryption-data" in read("META-INF/manifest.xml"):
            raise refusal("password")
        if b"spreadsheet" not in read("mimetype", b"spreadsheet"):
            raise refusal("an OpenDocument text, drawing or presentation")
        self.size, content = Size(), read("content.xml")
        self.size.foresee(content.count(b"office:value-type="))
        if b'table:display="false"' not in content:  # rows with a number are filled, which shows without parsing
            for table in content.split(b"</table:table>", 1000):
                check_rows(b'office:value="' in row for row in table.split(b"</table:table-row>", MOST_CELLS))
        self.root, styles, self.settings = map(fromstring, (content, read("styles.xml"), read("settings.xml")))
        groups = [group for group in (*styles, *self.root) if group.tag.endswith("styles")]
        self.named = {style.get(_STYLE + "name", ""): style for group in groups for style in group}
        self.style, self.is_low = cache(self._style), cache(self._is_low)

    def sheets(self) -> list[Sheet]:
        """All sheets, since calamine lays out the hidden ones too, as yet without their values."""
        found = [self._sheet(table) for table in self.root.iterfind(f"{_OFFICE}body/*/{_TABLE}table")]
        manual = self.settings.findtext(f".//*[@{_CONFIG}name='AutoCalculate']", "").strip() == "false"
        rounded = self.root.find(f"{_OFFICE}body/*/*[@{_TABLE}precision-as-shown='true']") is not None
        for sheet in found:
            sheet.manual, sheet.rounded = manual, rounded
        return found

    def _sheet(self, table: Element) -> Sheet:
        sheet, top = self.size.sheet(table.get(_TABLE + "name", "")), 0
        written = list(_within(table, _TABLE + "table-column"))
        ends = list(accumulate(int(column.get(_ACROSS, 1)) for column in written))
        defaults = [*(column.get(_DEFAULT_STYLE, "") for column in written), ""]
        for row in _within(table, _TABLE + "table-row"):
            rows, left = range(top, top := top + int(row.get(_DOWN, 1))), 0
            if row.get(_TABLE + "visibility", "visible") != "visible" or self.is_low(row.get(_STYLE_NAME, "")):
                sheet.hidden.append(rows)
            for cell in row:
                columns = range(left, left := left + int(cell.get(_ACROSS, 1)))
                if len(cell) or _TYPE in cell.attrib or _FORMULA in cell.attrib:
                    repeats = len(rows) * len(columns)
                    spaces = sum(int(space.get(_TEXT + "c", 1)) for space in cell.iter(_TEXT + "s"))
                    self.size.add(top, left, repeats, repeats * (spaces + sum(map(len, cell.itertext()))))
                    if formula := cell.get(_FORMULA):
                        sheet.formulas[rows.start, columns.start] = Formula(
                            _as_in_excel(formula), (rows.start, columns.start)
                        )
                    name = cell.get(_STYLE_NAME) or row.get(_DEFAULT_STYLE)
                    for column in columns:
                        self._add(sheet, cell, self.style(name or defaults[bisect_right(ends, column)]), rows, column)
        return sheet

    def _add(self, sheet: Sheet, cell: Element, style: Style, rows: range, column: int) -> None:
        if cell.get(_TYPE) == "percentage" and not style.format:
            style = style._replace(format="0%")
        struck = any(self.style(span.get(_TEXT + "style-name", "")).struck for span in cell.iter(_TEXT + "span"))
        missed = _missed(cell)
        for row in rows:
            sheet.dress((row, column), style, struck)
            if _TALL in cell.attrib or _WIDE in cell.attrib:
                last = row + int(cell.get(_TALL, 1)) - 1, column + int(cell.get(_WIDE, 1)) - 1
                sheet.merges.append(((row, column), last))
            if isinstance(missed, Unstored):
                tall, wide = (int(cell.get(f"{_TABLE}number-matrix-{way}-spanned", 1)) for way in ("rows", "columns"))
                self.size.add(row + tall, column + wide, cells=tall * wide - 1)
                for place in product(range(row, row + tall), range(column, column + wide)):
                    sheet.cells[place] = Unstored(missed, address(*place))
            elif missed is not None:
                sheet.cells[row, column] = missed

    def _style(self, name: str) -> Style:
        if not name or (written := self.named.get(name)) is None:
            return PLAIN
        style = self.style(written.get(_STYLE + "parent-style-name", ""))
        if (numbers := self.named.get(written.get(_STYLE + "data-style-name", "?"))) is not None:
            style = style._replace(format=number_formats.telling(self._format(numbers)))
        for properties in written:
            if line := properties.get(_STYLE + "text-line-through-style"):
                style = style._replace(struck=line != "none")
            if (margin := _points(properties.get(_FO + "margin-left", ""))) is not None:
                steps = round(margin / _STEP)
                style = style._replace(indent=steps * (properties.get(_FO + "text-align") != "end"))
        return style

    def _is_low(self, name: str) -> bool:
        """Whether rows of this style are too low to be seen."""
        return any(
            (height := _points(properties.get(_STYLE + "row-height", ""))) is not None
            and height < LEAST_HEIGHT
            and properties.get(_STYLE + "use-optimal-row-height") != "true"
            for properties in self.named.get(name, ())
        )

    def _format(self, numbers: Element) -> str:
        """The number style as Excel would spell it, as far as `number_formats` cares."""
        sections = [
            f"[{case.get(_STYLE + 'condition', '').removeprefix('value()').replace('!=', '<>')}]"
            + _section(self.named[case.attrib[_STYLE + "apply-style-name"]])
            for case in numbers.iterfind(_STYLE + "map")
        ]
        return ";".join([*sections, _section(numbers)])


def _section(numbers: Element) -> str:
    code = ""
    for part in numbers:
        kind, text = part.tag.removeprefix(_NUMBER), part.text or ""
        if kind in ("number", "scientific-number", "fraction"):
            code += _digits(part)
            code += ".0" * (part.get(_NUMBER + "decimal-places", "0") != "0")
            code += "," * part.get(_NUMBER + "display-factor", "").count("000")
        elif kind == "currency-symbol":
            code += f"[${text}]"
        elif kind == "text-content":
            code += "@"
        elif kind == "text":
            scaling = numbers.tag == _NUMBER + "percentage-style"
            code += "".join(sign if scaling and sign == "%" else "\\" + sign for sign in text)
    return code


def _digits(number: Element) -> str:
    """Those before the point, with any text that stands among them."""
    texts = {int(each.get(_NUMBER + "position", 0)): each.text or "" for each in number}
    least = min(int(number.get(_NUMBER + "min-integer-digits", 1)), 30)
    places = reversed(range(max(least, min(max(texts, default=0), 30) + 1)))
    return "".join("#0"[at < least] + "".join("\\" + sign for sign in texts.get(at, "")) for at in places)


def _points(length: str) -> float | None:
    found = re.fullmatch(r"([\d.]+)(pt|pc|in|cm|mm)|0", length)
    return float(found[1] or 0) * _POINTS[found[2] or "pt"] if found else None


def _as_in_excel(formula: str) -> str:
    """=B2*SUM(C2:C4) from of:=[.B2]*SUM([.C2:.C4])."""
    return re.sub(r"^\w+:(?==)", "", formula).replace("[.", "").replace(":.", ":").replace("]", "")


def _within(group: Element, tag: str) -> Iterator[Element]:
    """The rows or the columns of a table, however they are grouped."""
    for child in group:
        if child.tag == tag:
            yield child
        elif child.tag.endswith(("-group", "-rows", "-columns")):
            yield from _within(child, tag)


def _missed(cell: Element) -> Cell | None:
    """What the cell holds, if calamine would give a blank or worse."""
    kind, formula = cell.get(_TYPE), cell.get(_FORMULA)
    if kind == "time" and (duration := _DURATION.fullmatch(cell.get(_OFFICE + "time-value", ""))):
        seconds = sum(float(n or 0) * unit for n, unit in zip(duration.groups()[1:], (86400, 3600, 60, 1), strict=True))
        return hours(-seconds if duration[1] else seconds)
    if kind and not formula and cell.get(_CALC_TYPE) != "error":
        return None
    paragraphs = ["".join(paragraph.itertext()) for paragraph in cell.iterfind(_TEXT + "p")]
    text = "\n".join(paragraphs).strip()
    if text and (not kind or cell.get(_CALC_TYPE) == "error" or text.startswith(("#", "Err:", "TRUE", "FALSE"))):
        return text if text.strip("#") else None  # ### is a number in too narrow a column
    stored = next((cell.get(name) for name in _VALUES if name in cell.attrib), None)
    # A spreadsheet writes a paragraph for every result, even an empty one. A library writes none, and at most a 0.
    if formula and ((stored in (None, "0") and not paragraphs) or (stored is None and kind not in (None, "string"))):
        return Unstored(_as_in_excel(formula))
    return None
