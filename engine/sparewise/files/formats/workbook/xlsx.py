"""The sheets of an xlsx workbook: openpyxl reads their styles, and calamine their values.

The rows are walked here, since neither mode of `openpyxl.load_workbook` serves the guards. The ordinary one builds
every cell that a merge or a link covers, a million for one column. The read-only one shows no merges and no heights of
rows. Neither opens Strict Open XML, or gives a formula together with its saved result.
"""

import io
import posixpath
import re
from functools import cache
from itertools import product
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZipFile

from openpyxl.packaging.relationship import get_rels_path
from openpyxl.styles import Alignment, Font
from openpyxl.styles.cell_style import CellStyle
from openpyxl.xml.functions import localname

from sparewise.files.formats.grid import Place, Unstored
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
    corners,
    place,
    refusal,
)

_TRUE = ("1", "true")
_OTHER_DOCUMENTS = {"word": "a Word document", "ppt": "a presentation", "index": "an Apple Numbers or Pages file"}
_TELLING = {"numFmtId", "fontId", "alignment", "horizontal", "indent", "strike", "val"}
_SPELT = re.compile("_x(00[0-9A-F]{2}|FFF[EF])_")


class Workbook:
    def __init__(self, archive: ZipFile) -> None:
        self.archive, self.size = archive, Size()
        self.names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
        for name in self.names:
            if kind := "xlsb" if name == "xl/workbook.bin" else _OTHER_DOCUMENTS.get(name.partition("/")[0]):
                raise refusal(kind)
        if (path := dict(self._links("").values()).get("officeDocument", "xl/workbook.xml")) not in self.names:
            raise refusal("a zip archive")
        self.book, self.links = self._tree(path), self._links(path)
        styles, self.strings = (self._tree(dict(self.links.values()).get(x, "")) for x in ("styles", "sharedStrings"))
        self.formats = {int(x.attrib["numFmtId"]): x.get("formatCode") for x in styles.iterfind("{*}numFmts/{*}numFmt")}
        self.fonts, self.styles = styles.findall("{*}fonts//{*}font"), styles.findall("{*}cellXfs/{*}xf")
        self.style, self.text = cache(self._style), cache(_text)

    def sheets(self) -> list[Sheet]:
        """The visible worksheets, as yet without their values."""
        found = []
        for listed in self.book.iterfind("{*}sheets/{*}sheet"):
            kind, path = self.links[next(value for key, value in listed.items() if key.endswith("}id"))]
            if kind == "worksheet" and listed.get("state", "visible") == "visible":
                found.append(self._sheet(listed.attrib["name"], self.archive.read(self.names[path])))
        return found

    def _tree(self, path: str) -> Element:
        return fromstring(checked_xml(self.archive.read(self.names[path]))) if path in self.names else Element("none")

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(posixpath.dirname(path), link.attrib["Target"])).lstrip("/").lower(),
            )
            for link in self._tree(get_rels_path(path))
        }

    def _style(self, number: int) -> Style:
        if number >= len(self.styles):
            return PLAIN
        style = CellStyle.from_tree(_bare(self.styles[number]))
        alignment = style.alignment or Alignment()
        return Style(
            number_formats.code(style.numFmtId, self.formats.get(style.numFmtId)),
            int(alignment.indent) * (alignment.horizontal != "right"),
            any(Font.from_tree(_bare(font)).strike for font in self.fonts[style.fontId : style.fontId + 1]),
        )

    def _sheet(self, name: str, content: bytes) -> Sheet:
        self.size.foresee(content.count(b"</c>") + content.count(b":c>"))
        rows = content.split(b"</row>", MOST_CELLS)  # those with a number are filled, which shows without parsing
        check_rows(row.count(b"</v>") > row.count(b't="s') + row.count(b"<v></v>") for row in rows)
        sheet, row, usual = self.size.sheet(name), -1, str(LEAST_HEIGHT)
        settings = {key: value for each in self.book.iterfind("{*}calcPr") for key, value in each.items()}
        shared: dict[str, Formula] = {}
        for _, node in iterparse(io.BytesIO(checked_xml(content))):
            node.tag = tag = node.tag.rpartition("}")[2]  # Strict Open XML has the same names in another namespace
            if tag == "row":
                row, column = int(node.get("r") or row + 2) - 1, -1
                if node.get("hidden") in _TRUE or float(node.get("ht") or usual) < LEAST_HEIGHT:
                    sheet.hidden.append(range(row, row + 1))
                for cell in node.iter("c"):
                    row, column = place(cell.attrib["r"]) if cell.get("r") else (row, column + 1)
                    if len(cell):
                        self._cell(sheet, cell, (row, column), shared)
                node.clear()
            elif tag == "sheetData" and node.find(".//c") is not None:
                raise ValueError("a cell is in no row")
            elif tag == "mergeCell":
                sheet.merges.append(corners(node.attrib["ref"]))
            elif tag == "sheetFormatPr" and node.get("customHeight") in _TRUE:
                usual = node.get("defaultRowHeight") or usual
            elif tag == "sheetCalcPr":
                settings |= node.attrib
        sheet.uncalculated = settings.get("fullCalcOnLoad") in _TRUE
        sheet.manual = settings.get("calcMode") == "manual" or settings.get("calcCompleted", "1") not in _TRUE
        sheet.rounded = settings.get("fullPrecision", "1") not in _TRUE
        return sheet

    def _cell(self, sheet: Sheet, cell: Element, at: Place, shared: dict[str, Formula]) -> None:
        kind, value, inline = cell.get("t"), cell.findtext("v"), cell.find("is")
        text, struck = "", False
        if inline is not None:
            text, struck = _text(inline)
        elif kind == "s" and value:
            text, struck = self.text(self.strings[int(value)])
        self.size.add(at[0] + 1, at[1] + 1, characters=len(text))
        sheet.dress(at, self.style(int(cell.get("s") or 0)), struck)
        if kind == "e" and value:
            sheet.cells[at] = value
        elif "_xFFF" in text:  # calamine undoes only the rest of `storable`
            sheet.cells[at] = _SPELT.sub(lambda code: chr(int(code[1], 16)), text).strip()
        if (written := cell.find("f")) is None:
            return
        formula, places = Formula(f"={written.text or ''}", at), [at]
        if number := written.get("si"):
            formula = shared.setdefault(number, formula) if written.text else shared.get(number, formula)
        if written.get("t") == "array" and "ref" in written.attrib:
            (top, left), (bottom, right) = corners(written.attrib["ref"])
            self.size.add(bottom + 1, right + 1, cells=(bottom - top + 1) * (right - left + 1) - 1)
            places = list(product(range(top, bottom + 1), range(left, right + 1)))
        if (value or "").strip() or inline is not None or (value is not None and kind == "str"):  # which may be ""
            sheet.formulas |= {each: formula if each == at else formula._replace(origin=each) for each in places}
        else:
            sheet.cells |= {each: Unstored(formula.written(at), address(*each)) for each in places}


def _text(string: Element) -> tuple[str, bool]:
    """A text, and whether any of it is struck through."""
    parts = [(part.tag.rpartition("}")[2], part) for part in string.iter()]
    struck = any(tag == "strike" and part.get("val", "1") in _TRUE for tag, part in parts)
    return "".join(part.text or "" for tag, part in parts if tag == "t"), struck


def _bare(style: Element) -> Element:
    """With only what bears on a cell's meaning, since openpyxl refuses colours and fonts that spreadsheets accept."""
    bare = Element(style.tag, {key: value for key, value in style.items() if key in _TELLING})
    bare.extend(_bare(child) for child in style if localname(child) in _TELLING)
    return bare
