"""Bytes to cells. The fixtures calc and embedded were saved by LibreOffice, the others by the library named."""

import csv
import io
import random
import re
import runpy
import struct
import subprocess
import sys
import zipfile
from functools import partial
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

from sparewise.files.formats import text, workbook
from sparewise.files.formats.grid import Unstored
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError

FIXTURES = Path(__file__).parents[2] / "fixtures" / "workbooks"
MAKE = runpy.run_path(str(FIXTURES / "make.py"))
FORMATS = MAKE["FORMATS"]
KINDS = "xlsx", "xls", "ods"


def fixture(name):
    return (FIXTURES / name).read_bytes()


def utf16(name):
    return name.encode("utf-16-le")


def xlsx(rows=(), change=lambda sheet: None):
    """A cell is a value, or a value and its format."""
    book, content = openpyxl.Workbook(), io.BytesIO()
    for number, row in enumerate(rows, 1):
        for column, cell in enumerate(row, 1):
            value, shown = cell if isinstance(cell, tuple) else (cell, "General")
            book.active.cell(number, column, value).number_format = shown
    change(book.active)
    book.save(content)
    return content.getvalue()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def edited(content, change, only=""):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    xml = [name for name in members if name.endswith((".xml", ".rels")) and only in name]
    return zipped(members | {name: change(members[name].decode()) for name in xml})


def xlsx_of(rows, after=""):
    data = f"<sheetData>{rows}</sheetData>{after}"
    return edited(xlsx([[1]]), lambda xml: re.sub("<sheetData>.*</sheetData>", lambda _: data, xml))


def ods_of(rows):
    table = f'<table:table table:name="Sheet">{rows}</table:table>'
    return edited(fixture("calc.ods"), lambda xml: re.sub("(?s)<table:table .*</table:table>", table, xml))


def ods_row(*cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(cells)}</table:table-row>'


def ods_cell(attributes="", inside="", repeated=1):
    return f'<table:table-cell table:number-columns-repeated="{repeated}" {attributes}>{inside}</table:table-cell>'


ods_one = partial(ods_cell, 'office:value-type="float" office:value="1"', "<text:p>1</text:p>")


def sheet(content):
    return next(iter(workbook.sheets(content).values()))


def unstored(grid):
    return {cell.cell: str(cell) for row in grid.rows for cell in row if isinstance(cell, Unstored)}


@pytest.mark.parametrize("kind", [*KINDS, "openpyxl"])
def test_a_number_is_read_with_what_its_format_says(kind):
    content = fixture(f"calc.{kind}") if kind in KINDS else xlsx([[case[:2]] for case in FORMATS])
    grid = sheet(content)
    assert [(*case[:2], *row) for case, row in zip(FORMATS, grid.rows, strict=True)] == FORMATS
    assert not grid.warnings


@pytest.mark.parametrize("kind", KINDS)
def test_a_sheet_keeps_its_places_merges_errors_and_indents(kind):
    sheets = workbook.sheets(fixture(f"calc.{kind}"))
    assert list(sheets) == ["Formats", "Parts", "Squeezed"]
    grid = sheets["Parts"]
    assert grid.rows == [
        [],
        ["", "Cooling plant"],
        ["", "Stage", "Part", "MTBF", "k"],
        ["", "Pump", "small", "20000", "2"],
        ["", "Pump", "large", 0.5],
        ["", "Seal", "spare", "#DIV/0!", "#N/A"],
        ["", "Fan", "hidden", "300", "ab"],
        ["", "Kühler", "struck", "400", "0"],
    ]
    assert (grid.merged, grid.indents, unstored(grid)) == ({(4, 1)}, {(5, 1): 2, (5, 2): 2}, {})
    assert [warning.split(",")[0] for warning in grid.warnings] == [
        "Row 7 is hidden or filtered out",
        "Row 8 is struck through",
    ]


def strict(xml):
    for old, new in (("spreadsheetml/2006/main", "spreadsheetml/main"), ("officeDocument/2006/", "officeDocument/")):
        xml = xml.replace(f"http://schemas.openxmlformats.org/{old}", f"http://purl.oclc.org/ooxml/{new}")
    return xml


def prefixed(xml):
    if 'xmlns="http://schemas.openxmlformats.org/spreadsheetml' not in xml:
        return xml
    return re.sub(r"<(/?)(\w+[\s/>])", r"<\1x:\2", xml).replace("xmlns=", "xmlns:x=")


@pytest.mark.parametrize(
    "change",
    [
        strict,
        prefixed,
        lambda xml: re.sub(r'<c (r="\w+")([^>/]*)', r"<c\2 \1", xml),
        lambda xml: re.sub(r'<c r="[AC-E]\d+"', "<c", xml),
        lambda xml: re.sub(r"(<(c|f|v|row)[ >])", r"\n  \1", xml),
        lambda xml: re.sub("<(c|row) [^>]*>", lambda tag: tag[0].replace('"', "'"), xml),
    ],
    ids=["strict", "prefixed", "address last", "no address", "laid out", "single quotes"],
)
def test_every_spelling_of_xlsx_reads_the_same(change):
    assert workbook.sheets(edited(fixture("calc.xlsx"), change)) == workbook.sheets(fixture("calc.xlsx"))


def test_an_ods_laid_out_on_lines_reads_the_same():
    content = edited(fixture("calc.ods"), lambda xml: re.sub("(<table:|</table:)", r"\n \1", xml))
    assert workbook.sheets(content) == workbook.sheets(fixture("calc.ods"))


def test_a_formula_with_no_stored_value_is_marked():
    rows = [["k", "=1+1", '=IF(A1<2,"a&b")'], [ArrayFormula("A2:B2", "=A1:B1")]]
    assert unstored(sheet(xlsx(rows))) == {"B1": "=1+1", "C1": '=IF(A1<2,"a&b")', "A2": "=A1:B1", "B2": "=A1:B1"}
    shared = (
        '<row r="1"><c r="A1"><f t="shared" ref="A1:B1" si="0">C1*2</f></c><c r="B1"><f t="shared" si="0"/></c></row>'
    )
    assert unstored(sheet(xlsx_of(shared))) == {"A1": "=C1*2", "B1": "=C1*2, filled from A1"}
    assert unstored(sheet(fixture("xlwt.xls"))) == {"A2": "=…"}
    for value in ("", 'office:value-type="float"', 'office:value-type="float" office:value="0"'):
        ods = ods_of(ods_row(ods_one(), ods_cell(f'table:formula="of:=1+1" {value}')))
        assert unstored(sheet(ods)) == {"B1": "=1+1"}


def test_the_zero_that_xlsxwriter_stores_is_no_value():
    grid = sheet(fixture("xlsxwriter.xlsx"))
    assert unstored(grid) == {"A2": "=1+1", "A3": "=A2:B2*2", "B3": "=A2:B2*2"}
    assert (grid.rows[0], grid.rows[1][1]) == (["k", "0"], "3")


def calculated(formulas, settings=""):
    """A workbook with 20, 5 and a word in row 1, and below them these formulas, each with its saved result."""
    first = '<row r="1"><c r="A1"><v>20</v></c><c r="B1"><v>5</v></c><c r="C1" t="str"><v>a</v></c></row>'
    rows = (f'<row r="{n}"><c r="A{n}"><f>{f}</f><v>{v}</v></c></row>' for n, (f, v) in enumerate(formulas.items(), 2))
    content = xlsx_of(first + "".join(rows))
    return sheet(edited(content, lambda xml: re.sub("<calcPr[^>]*>", f"<calcPr {settings}/>", xml)))


MANUAL, LOOKUP = 'calcMode="manual" calcOnSave="0"', "VLOOKUP(C1,Rates!A:B,2)"


@pytest.mark.parametrize(
    ("formulas", "settings", "refused", "doubted"),
    [
        ({LOOKUP: 0}, MANUAL, ["A2"], None),
        ({LOOKUP: "0.0"}, 'fullCalcOnLoad="1"', ["A2"], None),
        ({"A1*3": 0, "A2*2": 0, LOOKUP: 0}, "", ["A2", "A3", "A4"], None),
        ({LOOKUP: 0}, "", [], "A2"),
        ({LOOKUP: 7, "A1*3": 45, "A1+1": 21}, "", [], "A3, A2"),
        ({LOOKUP: 7, "A1*3": 60, "A1-20": 0}, MANUAL, [], "A2"),
        ({LOOKUP: 7}, 'calcCompleted="0"', [], "A2"),
        ({LOOKUP: 7}, 'fullCalcOnLoad="1"', [], "A2"),
        ({"A1*3": 60}, MANUAL, [], None),
        ({"A1-20": 0}, "", [], None),
        ({"PRODUCT(A1,(Z9))": 20}, "", [], None),
        ({LOOKUP: 0, "A1*3": 60}, "", [], None),
        ({"A1/3": 6.67}, 'fullPrecision="0"', [], None),
    ],
)
def test_a_placeholder_is_no_value_and_a_stale_result_is_named(formulas, settings, refused, doubted):
    grid = calculated(formulas, settings)
    assert list(unstored(grid)) == refused
    assert [", ".join(re.findall(r"A\d", warning)) for warning in grid.warnings] == [doubted] * bool(doubted)


@pytest.mark.parametrize(
    ("formula", "result"),
    [
        ("A1-B1-1", 14),
        ("A1/B1*2+ $A$1", 28),
        ("-B1^2", 25),
        ("2^3^2", 64),
        ("10^-6*(A1+Z9)", 2e-5),
        ("A1*5%", 1),
        ("1E6/SUM(A1:D1,5)", 33333.33333),
        ("PRODUCT(A1:C1,B1*2)", 1000),
    ],
)
def test_arithmetic_is_worked_out_as_in_a_spreadsheet(formula, result):
    assert not calculated({formula: result}).warnings
    assert "A2" in calculated({formula: result * 1.001}).warnings[0]


def test_a_filled_formula_is_checked_from_its_own_cell():
    cells = '<c r="A2"><f t="shared" ref="A2:C2" si="0">A1*$A1</f><v>4</v></c>' + "".join(
        f'<c r="{cell}"><f t="shared" si="0"/><v>6</v></c>' for cell in ("B2", "C2")
    )
    content = xlsx_of(f"<row>{''.join(f'<c><v>{n}</v></c>' for n in (2, 3, 4))}</row><row>{cells}</row>")
    assert "out of date in C2." in sheet(content).warnings[0]


def test_stale_results_in_ods_and_xls():
    def saved(value):
        of_cell = f'table:formula="of:=SUM([.A1:.B1])*[.$A1]" office:value-type="float" office:value="{value}"'
        return sheet(ods_of(ods_row(ods_one(repeated=2), ods_cell(of_cell, f"<text:p>{value}</text:p>"))))

    assert (saved(2).warnings, unstored(saved(0))) == ([], {"C1": "=SUM(A1:B1)*$A1"})
    assert "out of date in C1." in saved(3).warnings[0]
    ods = edited(fixture("calc.ods"), lambda xml: re.sub('("AutoCalculate"[^>]*>)true', r"\1false", xml))
    xls = fixture("calc.xls").replace(b"\x0c\0\2\0\x64\0", b"\x0d\0\2\0\0\0")  # CalcMode, for CalcCount
    for content in ods, xls:
        assert re.search("E7.*only on demand", workbook.sheets(content)["Parts"].warnings[-1])


@pytest.mark.parametrize("kind", KINDS)
def test_a_row_too_low_to_be_seen_counts_as_hidden(kind):
    [warning] = workbook.sheets(fixture(f"calc.{kind}"))["Squeezed"].warnings
    assert warning.startswith("Row 2 is hidden")


def test_a_row_of_no_height_counts_as_hidden():
    rows = '<row r="1" ht="15"><c r="A1"><v>1</v></c></row><row r="2"{}><c r="A2"><v>1</v></c></row>'
    by_default = partial(re.sub, "<sheetFormatPr[^>]*>", '<sheetFormatPr defaultRowHeight="0" customHeight="1"/>')
    for content in xlsx_of(rows.format(' ht="0" customHeight="1"')), edited(xlsx_of(rows.format("")), by_default):
        assert sheet(content).warnings[0].startswith("Row 2 is hidden")


def test_no_digit_is_lost_to_a_format_with_text_among_them():
    assert sheet(xlsx([[(4.5, "00\\:00"), (-430, "0\\:00"), (1.255, '0"h".00')]])).rows == [
        ["00:04.5", "-4:30", "1h.255"]
    ]


def test_text_struck_through_in_part_is_warned_of():
    assert "Row 4 is struck through" in sheet(fixture("xlsxwriter.xlsx")).warnings[0]


def test_an_xls_may_hold_a_word_object():
    content = fixture("embedded.xls")
    assert utf16("WordDocument") in content
    assert sheet(content).rows == [["Stage", "MTBF"], ["Pump", "20000"]]


def test_a_style_that_openpyxl_would_refuse_is_read():
    def odd(xml):
        xml = re.sub('<family val="."', '<family val="34"', xml).replace("<font>", '<font><color rgb="red"/>')
        return xml.replace("<xf ", '<xf xxid="1" ').replace('vertical="bottom"', 'vertical="middle"')

    assert workbook.sheets(edited(fixture("calc.xlsx"), odd, "styles")) == workbook.sheets(fixture("calc.xlsx"))


def test_formulas_filled_far_down_with_empty_results_are_no_rows(monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 10)
    rows = "<row><c><v>1</v></c></row>" + '<row><c t="str"><f>T(1)</f><v></v></c></row>' * 200
    content = edited(xlsx_of(rows), partial(re.sub, "<calcPr[^>]*>", ""))
    assert [row for row in sheet(content).rows if any(row)] == [["1"]]


def test_a_comment_is_not_part_of_an_ods_cell():
    note = "<office:annotation><text:p>ask</text:p></office:annotation>"
    cells = ods_cell("", note), ods_cell('office:value-type="string"', f"{note}<text:p>pump</text:p>")
    assert sheet(ods_of(ods_row(*cells))).rows == [["", "pump"]]


def test_merges_hold_in_a_large_workbook():
    rows = "".join(f'<row r="{n}"><c r="C{n}" t="str"><v>{"x" * 1000}</v></c></row>' for n in range(2, 2501))
    first = '<row r="1"><c r="A1" t="str"><v>pump</v></c><c r="B1" t="str"><v>covered</v></c></row>'
    grid = sheet(xlsx_of(first + rows, '<mergeCells><mergeCell ref="A1:B1048576"/></mergeCells>'))
    assert [row[:2] for row in grid.rows] == [["pump", ""]] * 2500
    assert grid.merged == {(row, 0) for row in range(1, 2500)}


def test_formats_that_may_mislead_are_warned_of():
    grid = sheet(xlsx([[(1, '"$"0'), (50000, "#,##0,")], [(2, "0 [$€-407]"), (2, "0")]]))
    assert grid.rows == [["1", "50000"], ["2", "2"]]
    assert [warning[:36] for warning in grid.warnings] == [
        "Column A shows several currencies ($",
        "Column B is formatted to show thousa",
    ]


@pytest.mark.parametrize(
    "name", ["a\x07b", "a\rb", "a\ufffeb", "_x0007_", "_x005F_", "_xFFFE_", "_x0041_", "_x4E2D_", "a_x005F_x0007_b"]
)
def test_any_text_can_be_stored_and_read_back(name):
    assert sheet(xlsx([[workbook.storable(name)]])).rows == [[name]]


def test_empty_cells_cost_nothing_however_many():
    styled = '<row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576" s="0"/></row>'
    assert sheet(xlsx_of(styled)).rows == [["1"]]
    rows = ods_row(ods_one(), ods_cell(repeated=16383)) + ods_row(ods_cell(repeated=16384), repeated=1048575)
    assert sheet(ods_of(rows)).rows == [["1"]]


def far_xls():
    content = fixture("xlwt.xls")
    at = content.index(struct.pack("<2H", 0xFD, 10)) + 4
    return content[:at] + struct.pack("<2H", 65535, 255) + content[at + 4 :]


def long_text():
    cells = '<c t="s"><v>0</v></c>' * 5000
    content = edited(fixture("xlsxwriter.xlsx"), lambda xml: xml.replace(">k<", f">{'k' * 30000}<"))
    return edited(content, lambda xml: re.sub("<row .*</row>", f"<row>{cells}</row>", xml))


TOO_LARGE = {
    "far cell": (lambda: xlsx([[1]], lambda sheet: sheet.cell(1048576, 16384, 1)), "row 1,048,576 and column XFD"),
    "far cell in xls": (far_xls, "row 65,536 and column IV"),
    "far cell in ods": (
        lambda: ods_of(ods_row(ods_cell(), repeated=10**6) + ods_row(ods_cell(repeated=999), ods_one())),
        "row 1,000,001 and column ALL",
    ),
    "repeats": (lambda: ods_of(ods_row(ods_one(repeated=16384), repeated=10**6)), "600,000"),
    "spaces": (lambda: ods_of(ods_row(ods_cell("", '<text:p><text:s text:c="2000000000"/></text:p>'))), "more text"),
    "long text": (long_text, "more text"),
    "array": (lambda: xlsx([[ArrayFormula("A1:XFD1048576", "=1")]]), "600,000"),
    "cells": (lambda: xlsx_of(f"<row>{'<c><v>1</v></c>' * 600_001}</row>"), "600,000"),
    "rows": (lambda: ods_of(ods_row(ods_one(), repeated=60_000)), "50,000 rows"),
    "rows, before parsing": (lambda: xlsx_of("<row><c><v>1</v></c></row>" * 60_000 + "<"), "50,000 rows"),
    "ods rows, before parsing": (lambda: zipped({"content.xml": ods_row(ods_one()) * 60_000}), "50,000 rows"),
    "empty cells": (lambda: xlsx_of(f"<row>{'<c/>' * 3_000_001}</row>"), "600,000"),
}


@pytest.mark.parametrize(("make", "words"), TOO_LARGE.values(), ids=TOO_LARGE)
def test_a_workbook_past_a_limit_is_refused(make, words):
    with pytest.raises(LimitError, match=words):
        workbook.sheets(make())


def ring():
    """A workbook in small sectors, of which the first leads to itself."""
    content = fixture("embedded.xls")
    table = 512 * (1 + struct.unpack_from("<I", content, 60)[0])
    return content[:table] + bytes(4) + content[table + 4 :]


UNREADABLE = {
    "doc": (MAKE["word_document"](), "a Word document, not a workbook"),
    "Excel 95": (fixture("xlwt.xls").replace(b"\x09\x08\x10\0\0\x06", b"\x09\x08\x10\0\0\x05"), "Excel 95"),
    "ring": (ring(), "no end"),
    "entities": (edited(xlsx([[1]]), lambda xml: f'<!DOCTYPE x [<!ENTITY a "b">]>{xml}', "sheet1"), "entities"),
    "cell in no row": (xlsx_of('<c r="A1"><v>1</v></c>'), "in no row"),
    "password": (fixture("password.xlsx"), "password-protected"),
    "xls password": (fixture("xlwt.xls").replace(b"\xe1\0\2\0", b"\x2f\0\2\0", 1), "password-protected"),
    "ods password": (zipped({"content.xml": "?", "META-INF/manifest.xml": "<manifest:encryption-data/>"}), "password"),
    "docx": (zipped({"word/document.xml": ""}), "a Word document, not a workbook"),
    "odt": (zipped({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": ""}), "not a workbook"),
    "zip": (zipped({"parts.csv": "a,b"}), "a zip archive"),
    "xlsb": (zipped({"xl/workbook.bin": ""}), "xlsb"),
    **{f"half a {kind}": (fixture(f"calc.{kind}")[:4000], "damaged") for kind in KINDS},
}


@pytest.mark.parametrize(("content", "words"), UNREADABLE.values(), ids=UNREADABLE)
def test_what_cannot_be_read_is_named(content, words):
    assert workbook.is_workbook(content)
    with pytest.raises(InputError, match=words):
        workbook.sheets(content)


def test_text_needs_no_workbook_reader():
    code = "import sys, sparewise.files.formats.workbook, sparewise.files.formats.text; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"python_calamine", "openpyxl", "xlrd"} & set(loaded)


def score(row):
    known = {cell.lower() for cell in row} & {"stage", "mtbf", "failure rate", "cost", "weight"}
    return len(known) + 2 * bool(known & {"mtbf", "failure rate"}) if len(row) > 1 else 0


read = partial(text.grid, header_score=score)


@pytest.mark.parametrize(
    "table",
    [
        "| Stage | MTBF |\n|:--|--:|\n| pump | 105,120 |\n|  | 7 |",
        "Stage | MTBF\n--- | :-:\npump | 105,120\n | 7",
        "|Stage|MTBF\r\n|-|-\r\n|pump|105,120\r\n||7",
        "> | **Stage** | MTBF[^1] |\n> |---|---|\n> | pump | 105,120 |\n> | | 7 |",
        " Stage | MTBF\n-------+-----\n pump  | 105,120\n       | 7",
    ],
)
def test_a_markdown_table_keeps_its_lines(table):
    grid = read(f"# Parts, cost, weight\n\nFor one unit, or a | b.\n{table}\n\nFrom *field* data.")
    assert grid.rows == [
        *(["Parts, cost, weight"], [], ["For one unit, or a | b."]),
        *(["Stage", "MTBF"], [], ["pump", "105,120"], ["", "7"]),
        *([], ["From field data."]),
    ]
    assert (grid.separator, grid.warnings) == ("|", [])


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("**pump** _A_", "pump A"),
        ("***pump***", "pump"),
        ("**12**kg", "12kg"),
        ("`__init__ <b>`", "__init__ <b>"),
        ("main_pump_a", "main_pump_a"),
        ("2*10^-6*3", "2*10^-6*3"),
        ("[pump](https://example.org/a_(b))", "pump"),
        ("[pump][1]", "pump"),
        ("pump [1]", "pump [1]"),
        ("feed<br>pump", "feed pump"),
        (r"a \| b \*c\*", "a | b *c*"),
        ("R&amp;D &lt;5 &micro;m R&copy", "R&D <5 µm R&copy"),
        ("5000[^a]", "5000"),
        ("5000<sup>1</sup>", "5000"),
        ("5000¹", "5000"),
        ("5000 [2]", "5000"),
        ("5000*", "5000"),
        (r"5000\*\*", "5000"),
        ("per 10<sup>6</sup> h", "per 10^6 h"),
        ("2×10<sup>-6</sup> h<sup>-1</sup>", "2×10^-6 h^-1"),
        ("10⁶", "10⁶"),
        ("<0.1", "<0.1"),
    ],
)
def test_markdown_cells_lose_their_markup(written, plain):
    assert read(f"| Stage | MTBF |\n|---|---|\n| {written} | 1 |").rows[2] == [plain, "1"]


def test_markdown_indents_and_struck_rows():
    grid = read("| Stage | MTBF |\n|---|---|\n|    a | 1 |\n| &nbsp;&nbsp;b | 1 |\n| ~~c~~ | 1 |")
    assert ([row[0] for row in grid.rows[2:]], grid.indents) == (["a", "b", "c"], {(3, 0): 2})
    assert "Row 5 is struck through" in grid.warnings[0]


def test_several_markdown_tables():
    tables = ("Rev | Date", "A | May"), ("Stage | MTBF | Cost", "a | 1 | 2"), ("stage | mtbf | cost", "b | 3 | 4")
    document = "\n\n".join(f"{header}\n{re.sub('[^|]', '-', header)}\n{row}" for header, row in tables)
    grid = read(document)
    assert {n: row[0] for n, row in enumerate(grid.rows, 1) if row} == {5: "Stage", 7: "a", 11: "b"}
    assert not grid.warnings and "lines 5, 9" in grid.notes[0]
    other = read(document + "\n\nStage | Failure rate\n-|-\nc | 5")
    assert other.rows[:11] == grid.rows and not any(other.rows[11:])
    assert re.search("line 5 was read.*line 13", other.warnings[0])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("| Stage | MTBF |\n|---|---|\n| a|b | 1 |", "Row 3 has more cells"),
        ("<html><table><tr><td>Stage", "web page"),
        ('Stage,MTBF\n"a,1\nb,2', "Row 2 opens a quotation"),
    ],
)
def test_text_that_would_be_misread_is_refused(content, words):
    with pytest.raises(InputError, match=words):
        read(content)


@pytest.mark.parametrize(
    ("content", "separator"),
    [
        ("Teil;Güte;Preis\na;0,8;3,5\nb;0,9;4,5", ";"),
        ("Teil, Name;Güte, %\na, b;0,8\nc, d;0,9", ";"),
        ("Stage, cost, weight\nTeil\tGüte\na\t0,8\nb\t0,9", "\t"),
        ("Stage, MTBF, cost\nTeil;Güte\na;1\nb;2", ";"),
        (";Failure;Unit, net\nName;rate;price\na, b;0,8;1,5", ";"),
        ("Teil,Güte,Quelle\na,0.8,x; y\nb,0.9,x; z", ","),
        ("Stage|MTBF\na|105,120\nb|175,200", "|"),
        ("Stage  MTBF\na      105,120\nb      175,200", "\t"),
        ("MTBF\n100\n200", ","),
    ],
)
def test_the_separator_is_found_under_any_header(content, separator):
    assert read(content).separator == separator


@pytest.mark.parametrize("separator", ",;\t")
def test_a_cell_may_be_as_long_as_the_file(separator):
    limit, structure = csv.field_size_limit(), " or ".join(["2 of (a, b, c)"] * 10_000)
    rows, written = [["System structure", structure], ["Stage", "MTBF"], ["a", "1,5"]], io.StringIO()
    csv.writer(written, delimiter=separator).writerows(rows)
    assert read(written.getvalue()).rows[:3] == rows
    assert csv.field_size_limit() == limit < len(structure)


def test_delimited_text_reads_back_as_it_was_written():
    chance = random.Random(10)
    for _ in range(200):
        separator, written = chance.choice(",;\t|"), io.StringIO()
        cells = ["a, b", "c; d", "1,5", "105,120", 'a "b"', "e|f", "x\ny", "-", "2"]
        rows = [["Stage", "MTBF", "Note"], *(chance.choices(cells, k=3) for _ in range(chance.randint(1, 5)))]
        csv.writer(written, delimiter=separator).writerows(rows)
        assert read(written.getvalue()).rows[: len(rows)] == rows


@pytest.mark.parametrize(
    ("content", "indents"),
    [
        ('Stage,MTBF\nskid,\n  pump,1\n"    seal",2', {(2, 0): 2, (3, 0): 4}),
        ("No, Stage, MTBF\n1, skid, 5\n10, pump, 1", {}),
        ("No, Stage, MTBF\n1, skid, 5\n2,   pump, 1", {(2, 1): 2}),
        ("No,   Stage, MTBF\n1,    skid,     5\n1000, pump,    10", {}),
        ("     Stage,MTBF\n      pump,1\ncontroller,2", {}),
        ("Stage    MTBF\nskid     1\n  pump   2", {(2, 0): 2}),
        ("     Stage  MTBF\n      pump     1\ncontroller     2", {}),
    ],
)
def test_indents_are_told_from_padding(content, indents):
    assert read(content).indents == indents
