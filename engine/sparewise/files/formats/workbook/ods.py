"""A look at an OpenDocument spreadsheet."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from itertools import product
from xml.etree.ElementTree import Element
from zipfile import ZipFile

from sparewise.files.formats.grid import Cell, Unstored
from sparewise.files.formats.workbook import number_formats
from sparewise.files.formats.workbook.sheet import (
    LEAST_HEIGHT,
    PLAIN,
    Formula,
    Look,
    Style,
    address,
    check_amount,
    check_reach,
    hours,
    no_workbook,
    protected,
    tree,
)

_OFFICE, _TABLE, _STYLE, _TEXT, _NUMBER, _FO = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "style", "text", "datastyle", "xsl-fo-compatible")
)
_TYPE, _FORMULA, _STYLE_NAME = _OFFICE + "value-type", _TABLE + "formula", _TABLE + "style-name"
_ACROSS, _DOWN = _TABLE + "number-columns-repeated", _TABLE + "number-rows-repeated"
_WIDE, _TALL = _TABLE + "number-columns-spanned", _TABLE + "number-rows-spanned"
_DEFAULT_STYLE = _TABLE + "default-cell-style-name"
_ALONE = {"simple", _STYLE_NAME, _FORMULA}  # the attributes of a cell that is neither repeated nor merged
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_VALUES = tuple(_OFFICE + name for name in ("value", "string-value", "date-value", "time-value", "boolean-value"))
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
# The end of a cell with a number or a short text, which is left to calamine. Cutting it halves the time to parse.
_SIMPLE = re.compile(
    rb' office:value-type="(?:float|string)"(?: office:value="[^"]*")?(?: calcext:value-type="(?:float|string)")?>'
    rb"<text:p>(?!#|Err:|TRUE|FALSE)[^<]{1,150}</text:p></table:table-cell>"
)
_MANUAL = re.compile(rb'"AutoCalculate"[^>]*>\s*false')
_POINTS = {"pt": 1, "pc": 12, "in": 72, "cm": 28.35, "mm": 2.835}
_STEP = 10  # points in a step of indent


def looks(archive: ZipFile) -> dict[str, Look]:
    """Of all sheets, since calamine lays out the hidden ones too."""
    names = archive.namelist()
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise protected()
    if "mimetype" in names and b"spreadsheet" not in archive.read("mimetype"):
        raise no_workbook("an OpenDocument text, drawing or presentation")
    content = archive.read("content.xml")
    check_amount(content.count(b"office:value-type="))
    root = tree(_SIMPLE.sub(b' simple=""/>', content))
    reader = _Reader([tree(archive.read("styles.xml")), root] if "styles.xml" in names else [root])
    found = [reader.look(table) for table in root.iterfind(f"{_OFFICE}body/*/{_TABLE}table")]
    manual = "settings.xml" in names and bool(_MANUAL.search(archive.read("settings.xml")))
    for look in found:
        look.manual, look.rounded = manual, b'precision-as-shown="true"' in content
    check_reach(found)
    return {look.name: look for look in found}


class _Reader:
    def __init__(self, documents: list[Element]) -> None:
        groups = [group for root in documents for group in root if group.tag.endswith("styles")]
        self.named = {style.get(_STYLE + "name", ""): style for group in groups for style in group}
        self.style, self.is_low = cache(self._style), cache(self._is_low)
        self.cells = self.characters = 0

    def look(self, table: Element) -> Look:
        look, top = Look(table.get(_TABLE + "name", "")), 0
        starts, defaults = [0], []
        for written in _within(table, _TABLE + "table-column"):
            starts.append(starts[-1] + int(written.get(_ACROSS, 1)))
            defaults.append(written.get(_DEFAULT_STYLE, ""))
        defaults.append("")
        for row in _within(table, _TABLE + "table-row"):
            rows, of_row = range(top, top := top + int(row.get(_DOWN, 1))), row.get(_DEFAULT_STYLE)
            left = reach = 0
            if row.get(_TABLE + "visibility", "visible") != "visible" or self.is_low(row.get(_STYLE_NAME, "")):
                look.hidden.append(rows)
            for cell in row:
                simple = cell.get("simple") is not None
                name = cell.get(_STYLE_NAME) or of_row
                if formula := cell.get(_FORMULA):
                    look.formulas[rows.start, left] = Formula(_as_in_excel(formula), (rows.start, left))
                if simple and len(rows) == 1 and cell.attrib.keys() <= _ALONE:
                    if (style := self.style(name or defaults[bisect_right(starts, left) - 1])) != PLAIN:
                        look.styles[rows.start, left] = style
                    reach = left = left + 1
                    continue
                columns = range(left, left := left + int(cell.get(_ACROSS, 1)))
                if simple or len(cell) or _TYPE in cell.attrib or _FORMULA in cell.attrib:
                    self._count(cell, len(rows) * len(columns))
                    reach = left
                    for column in columns:
                        style = self.style(name or defaults[bisect_right(starts, column) - 1])
                        self._add(look, cell, style, rows, column)
            if reach:
                look.height, look.width = top, max(look.width, reach)
        return look

    def _count(self, cell: Element, repeats: int) -> None:
        self.cells += repeats
        spaces = sum(int(space.get(_TEXT + "c", 1)) for space in cell.iter(_TEXT + "s"))
        self.characters += repeats * (spaces + (len("".join(cell.itertext())) if repeats > 1 else 0))
        check_amount(self.cells, self.characters)

    def _add(self, look: Look, cell: Element, style: Style, rows: range, column: int) -> None:
        attributes = cell.attrib
        if attributes.get(_TYPE) == "percentage" and not style.format:
            style = style._replace(format="0%")
        if any(self.style(span.get(_TEXT + "style-name", "")).struck for span in cell.iter(_TEXT + "span")):
            style = style._replace(struck=True)
        missed = None if "simple" in attributes else _missed(cell)
        for row in rows:
            if style != PLAIN:
                look.styles[row, column] = style
            if _TALL in attributes or _WIDE in attributes:
                last = row + int(cell.get(_TALL, 1)) - 1, column + int(cell.get(_WIDE, 1)) - 1
                look.merges.append(((row, column), last))
            if isinstance(missed, Unstored):
                tall, wide = (int(cell.get(f"{_TABLE}number-matrix-{way}-spanned", 1)) for way in ("rows", "columns"))
                check_amount(len(look.cells) + tall * wide)
                for place in product(range(row, row + tall), range(column, column + wide)):
                    look.cells[place] = Unstored(missed, address(*place))
            elif missed is not None:
                look.cells[row, column] = missed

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
