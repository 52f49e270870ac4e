"""A look at an xlsx workbook. Its sheets are searched with patterns, since parsing them is ten times slower."""

import html
import posixpath
import re
from itertools import product
from xml.etree import ElementTree
from zipfile import ZipFile

from sparewise.files.formats.grid import Place, Unstored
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
    column_number,
    no_workbook,
    place,
    tree,
)
from sparewise.support.errors import InputError

_TRUE = ("1", "true")
_OTHER_DOCUMENTS = {"word/": "a Word document", "ppt/": "a presentation", "index/": "an Apple Numbers or Pages file"}
_FILLED = re.compile(r'<c r="([A-Z]+)(\d+)"[^>/]*>(?!</c>)')
_FAR = re.compile(r'<c r="[A-Z](?:[A-Z]\w+|\d{6,})"[^>/]*>(?!</c>)')  # a sheet within Z99999 is safe to lay out
_UNUSUAL = re.compile(r'<(?:c|row)(?! r=")[\s/>]')
_FORMULA = re.compile(r'<c r="(\w+)"([^>/]*)>\s*<f\b([^>]*?)(?:/>|>([^<]*)</f>)\s*(<v\b[^>]*>([^<]*)|<is>)?')
_ANY_FORMULA = re.compile(r"<f\b")
_ERROR = re.compile(r'<c r="(\w+)"[^>/]* t="e"[^>/]*>\s*(?:<f\b[^>]*>(?:[^<]*</f>)?\s*)?<v>([^<]+)')
_SHARED_TEXT = re.compile(r'<c r="(\w+)"[^>/]* t="s"[^>/]*>\s*<v>(\d+)')
_INLINE_TEXT = re.compile(r'<c r="(\w+)"[^>/]*>\s*<is>([^<]*(?:<(?!/is>|c )[^<]*)*)')
_SPELT = re.compile("_x(00[0-9A-F]{2}|FFF[EF])_")
_LOW = re.compile(r""" ht=["'](?![1-9]\d|[3-9]["'])""")
_STRIKE = re.compile(r'<strike(?! val="(?:0|false)")')


def looks(archive: ZipFile) -> dict[str, Look]:
    """Of the visible worksheets."""
    package = _Package(archive)
    path = package.workbook()
    book, links = package.tree(path), package.links(path)
    parts = dict(links.values())
    texts = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        kind, part = links[next(value for key, value in sheet.items() if key.endswith("}id"))]
        if kind == "worksheet" and sheet.get("state", "visible") == "visible":
            texts[sheet.attrib["name"]] = package.text(part)
            check_amount(sum(text.count("</c>") for text in texts.values()))
    styles = _styles(package.tree(parts["styles"])) if parts.get("styles") in package.names else []
    shared = package.text(parts["sharedStrings"]) if parts.get("sharedStrings") in package.names else ""
    strings = shared.split("</si>")
    settings = {name: value for each in book.iterfind("{*}calcPr") for name, value in each.items()}
    found = {}
    for name, text in texts.items():
        text = _addressed(text)
        found[name] = look = _look(name, text, styles)
        _texts(look, text, strings)
        _formulas(look, text, settings)
        check_reach(found.values())
    return found


class _Package:
    def __init__(self, archive: ZipFile) -> None:
        self.archive = archive
        self.names = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def workbook(self) -> str:
        for folder, kind in _OTHER_DOCUMENTS.items():
            if any(name.startswith(folder) for name in self.names):
                raise no_workbook(kind)
        if "xl/workbook.bin" in self.names:
            raise InputError("The file is a binary workbook (xlsb), which is not read. Save it as xlsx or CSV.")
        if "_rels/.rels" in self.names:
            return dict(self.links("").values()).get("officeDocument", "xl/workbook.xml")
        if "xl/workbook.xml" not in self.names:
            raise no_workbook("a zip archive")
        return "xl/workbook.xml"

    def links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that this one refers to."""
        folder, name = posixpath.split(path)
        return {
            link.attrib["Id"]: (
                link.attrib["Type"].rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/").lower(),
            )
            for link in self.tree(posixpath.join(folder, "_rels", f"{name}.rels"))
        }

    def tree(self, path: str) -> ElementTree.Element:
        return tree(self.archive.read(self.names[path]))

    def text(self, path: str) -> str:
        """With no prefix on its tags."""
        content = self.archive.read(self.names[path])
        text = content.decode("utf-16" if content.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8", "replace")
        if prefix := re.search(r"<(\w+:)(?:worksheet|sst)\b", text[:1000]):
            return text.replace(f"<{prefix[1]}", "<").replace(f"</{prefix[1]}", "</")
        return text


def _styles(sheet: ElementTree.Element) -> list[Style]:
    custom = {int(x.attrib["numFmtId"]): x.get("formatCode", "") for x in sheet.iterfind("{*}numFmts/{*}numFmt")}
    struck = {
        number
        for number, font in enumerate(sheet.iterfind("{*}fonts//{*}font"))
        if any(strike.get("val", "1") in _TRUE for strike in font.iterfind("{*}strike"))
    }
    return [
        Style(
            number_formats.code(int(style.get("numFmtId", 0)), custom),
            sum(int(x.get("indent", 0)) for x in style.iterfind("{*}alignment") if x.get("horizontal") != "right"),
            int(style.get("fontId", 0)) in struck,
        )
        for style in sheet.iterfind("{*}cellXfs/{*}xf")
    ]


def _addressed(text: str) -> str:
    """As Excel writes it: each row and cell begins with its address, which others move or leave out."""
    if not _UNUSUAL.search(text) and not ("'" in text and re.search(" [st]='", text)):
        return text
    check_amount(text.count("<c") + text.count("<row"))
    row = column = -1

    def tag(found: re.Match[str]) -> str:
        nonlocal row, column
        attributes = _attributes(found[2])
        given = attributes.pop("r", "")
        if found[1] == "row":
            row, column = int(given) - 1 if given else row + 1, -1
        else:
            row, column = place(given) if given else (row, column + 1)
        rest = "".join(f' {name}="{value}"' for name, value in attributes.items())
        return f'<{found[1]} r="{row + 1 if found[1] == "row" else address(row, column)}"{rest}{found[3]}>'

    return re.sub(r"<(c|row)\b([^>/]*)(/?)>", tag, text)


def _look(name: str, text: str, styles: list[Style]) -> Look:
    look = Look(name)
    if _FAR.search(text):
        filled = _FILLED.findall(text)
        look.height = max(map(int, {row for _, row in filled}))
        look.width = max(map(column_number, {column for column, _ in filled})) + 1
    if telling := {str(number): style for number, style in enumerate(styles) if style != PLAIN}:
        numbers = "|".join(telling) if len(telling) < 30 else r"\d+"
        stated = re.sub(r'(<c r="\w+")(?![^>]* s=)', r'\1 s="0"', text) if "0" in telling else text
        for styled in re.finditer(f' s="({numbers})"', stated):
            if styled[1] in telling and (cell := _FILLED.match(stated, stated.rfind("<", 0, styled.start()))):
                look.styles[int(cell[2]) - 1, column_number(cell[1])] = telling[styled[1]]
    if 't="e"' in text:
        look.cells = {place(cell): error for cell, error in _ERROR.findall(text)}
    look.merges = [_corners(cells) for cells in re.findall(r"""<mergeCell\s+ref=["']([\w:$]+)""", text)]
    look.hidden = [range(row, row + 1) for row in _hidden_rows(text)]
    return look


def _hidden_rows(text: str) -> list[int]:
    """Those that are marked so, and those too low to be seen."""
    default = _attributes("".join(re.findall(r"<sheetFormatPr\b[^>]*", text)))
    height = default.get("defaultRowHeight") if default.get("customHeight") in _TRUE else None
    all_low = float(height or LEAST_HEIGHT) < LEAST_HEIGHT
    rows = re.findall(r'<row r="(\d+)"([^>]*)', text) if all_low or "hidden=" in text or _LOW.search(text) else []
    return [
        int(number) - 1
        for number, written in rows
        if (row := _attributes(written)).get("hidden") in _TRUE
        or float(row.get("ht") or height or LEAST_HEIGHT) < LEAST_HEIGHT
    ]


def _texts(look: Look, text: str, strings: list[str]) -> None:
    """Refuse a long text that every cell repeats, and find what calamine misses in a text."""
    written = _INLINE_TEXT.findall(text) if _is_special(text) else []
    special = {number for number, string in enumerate(strings) if _is_special(string)}
    if special or max(map(len, strings)) > 1000:
        used = [(cell, int(number)) for cell, number in _SHARED_TEXT.findall(text)]
        check_amount(0, sum(len(strings[number]) for _, number in used))
        written += [(cell, strings[number]) for cell, number in used if number in special]
    for cell, string in written:
        if _STRIKE.search(string):
            look.styles[place(cell)] = look.styles.get(place(cell), PLAIN)._replace(struck=True)
        if "_xFFF" in string:  # calamine undoes only the rest of `storable`
            spelt = html.unescape("".join(re.findall(r"<t\b[^>]*>([^<]*)", string)))
            look.cells[place(cell)] = _SPELT.sub(lambda code: chr(int(code[1], 16)), spelt).strip()


def _is_special(written: str) -> bool:
    return "<strike" in written or "_xFFF" in written


def _formulas(look: Look, text: str, settings: dict[str, str]) -> None:
    if not _ANY_FORMULA.search(text):
        return
    settings = settings | _attributes("".join(re.findall(r"<sheetCalcPr\b[^>]*", text)))
    look.uncalculated = settings.get("fullCalcOnLoad") in _TRUE
    look.manual = settings.get("calcMode") == "manual" or settings.get("calcCompleted", "1") not in _TRUE
    look.rounded = settings.get("fullPrecision", "1") not in _TRUE
    shared: dict[str, Formula] = {}
    for cell, of_cell, of_formula, written, stored, value in _FORMULA.findall(text):
        attributes = _attributes(of_formula) if of_formula else {}
        formula = Formula(f"={html.unescape(written)}", first := place(cell))
        if "si" in attributes:
            formula = shared.setdefault(attributes["si"], formula) if written else shared.get(attributes["si"], formula)
        places = [first]
        if attributes.get("t") == "array":
            (top, left), (bottom, right) = _corners(attributes.get("ref", cell))
            check_amount(len(look.cells) + len(look.formulas) + (bottom - top + 1) * (right - left + 1))
            look.height, look.width = max(look.height, bottom + 1), max(look.width, right + 1)
            places = list(product(range(top, bottom + 1), range(left, right + 1)))
        if value.strip() or (stored and _attributes(of_cell).get("t") in ("str", "inlineStr")):  # the value may be ""
            look.formulas |= {at: formula if at == first else formula._replace(origin=at) for at in places}
        else:
            look.height, look.width = max(look.height, first[0] + 1), max(look.width, first[1] + 1)
            look.cells |= {at: Unstored(formula.written(first), address(*at)) for at in places}


def _attributes(written: str) -> dict[str, str]:
    return dict(re.findall(r"""([\w:]+)\s*=\s*["']([^"']*)["']""", written))


def _corners(cells: str) -> tuple[Place, Place]:
    first, _, last = cells.partition(":")
    return place(first), place(last or first)
