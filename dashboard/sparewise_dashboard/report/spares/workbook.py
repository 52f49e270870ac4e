"""A report on a stock as an xlsx workbook, whose Parts sheet `spares` reads back with its fleet and its measure."""

import math
from io import BytesIO
from textwrap import wrap

from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

from sparewise.files.formats.table import ALSO_COUNTED, CONFIDENCE, WARNING
from sparewise.files.formats.workbook import storable
from sparewise.files.parts.own_units import labels_of, own_table
from sparewise.model.columns import COUNTED, MEANINGS, RESOURCES, WORDS
from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.lists import STATED
from sparewise.stock.stock import label_of, stock_list_of
from sparewise.support.arrays import Floats
from sparewise.support.numbers import to_decimal
from sparewise_dashboard.answers.spares.curves import Curve, Curves
from sparewise_dashboard.answers.spares.stock import RULE
from sparewise_dashboard.report.cells import BOLD, NAVY, Column, Figure, Value, amounts, as_typed, put, put_table
from sparewise_dashboard.report.spares.assumptions import assumptions
from sparewise_dashboard.report.spares.content import StockReport
from sparewise_dashboard.views.spares.items import columns_of

Lines = list[tuple[str, Value]]

_TEXT_WIDTH = 100
_TALLEST = 409  # points, which is all that Excel allows
_FORMATS = {"pipeline": "#,##0.000", "backorders": "#,##0.0000", "share": "0.0%"}
_RULED = Side("thin", NAVY)
_WRAPPED = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)


def workbook(report: StockReport) -> bytes:
    book, saved = Workbook(), BytesIO()
    book.properties.creator, book.active.title = "Sparewise", "Summary"
    _summary(book.active, report)
    _stock(book.create_sheet("Stock"), report)
    _parts(book.create_sheet("Parts"), report)
    if report.curves:
        _staircase(book.create_sheet("Staircase"), report, report.curves)
    for sheet in book:
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
    book.save(saved)
    return saved.getvalue()


def _summary(sheet: Worksheet, report: StockReport) -> None:
    stock = report.stock
    asked: Lines = [(f"Budget for {name}", amounts([x])[0]) for name, x in report.budget.items()]
    found: Lines = [("Answer", report.answer), *(("Warning", text) for text in stock.warnings)]
    found.append((report.verdict, report.proof))
    found += [(label_of(name).capitalize(), as_typed(x.replace(",", ""))) for name, x in report.measures.items()]
    found += [(f"Total {name}", amounts([x])[0]) for name, x in report.usage.items()]
    found += [
        line for line in (("The staircase sheet", report.staircase_note), ("Left out", report.left_out)) if line[1]
    ]
    sections: dict[str, Lines] = {
        "The question": [("Question", report.question), *asked],
        "The stock": found,
        "The common rule": [*zip(("The rule", "For the same result", "At 95%"), report.rule, strict=False)],
        "Assumptions and measures": [*assumptions(report.system).items()],
        "How the list was read": [("Note", note) for note in report.notes],
    }
    sheet.sheet_view.showGridLines = False
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = 26, _TEXT_WIDTH
    put(sheet, 1, 1, report.title).font = Font(name="Calibri", size=18, bold=True, color=NAVY)
    put(sheet, 2, 1, f"{report.kind}. {report.byline}")
    for heading, lines in sections.items():
        if not lines:
            continue
        top = sheet.max_row + 2
        put(sheet, top, 1, heading).font = Font(name="Calibri", size=13, bold=True, color=NAVY)
        sheet.cell(top, 1).border = sheet.cell(top, 2).border = Border(bottom=_RULED)
        for row, line in enumerate(lines, top + 1):
            _line(sheet, row, *line)


def _line(sheet: Worksheet, row: int, label: str, value: Value) -> None:
    cells = put(sheet, row, 1, label), put(sheet, row, 2, value)
    cells[0].font = BOLD
    for cell in cells:
        cell.alignment = _WRAPPED
        if label == "Warning":
            cell.fill = PatternFill("solid", fgColor="FDE9B8")
    if isinstance(value, str):  # old versions of Excel show a long cell of format @ as ####, and do not fit its row
        cells[1].number_format = "General"
        sheet.row_dimensions[row].height = min(15 * max(len(wrap(value, _TEXT_WIDTH)), 1) + 1, _TALLEST)


def _stock(sheet: Worksheet, report: StockReport) -> None:
    items, columns = report.details.items, list[Column]()
    totals = dict(zip(items.columns[-len(report.stock.usage) :], report.stock.usage.values(), strict=True))
    for each in columns_of(report.stock, items, items):
        values = items[each.field].tolist()
        if "words" in each.kind:
            columns.append((each.title, [*values, "All" if each.field == "item" else None]))
        elif each.field == "at_each_base":
            columns += [(each.title, amounts(values)), ("bases with one more", amounts(items["bases_with_one_more"]))]
        elif shown := _FORMATS.get(each.field):
            columns.append((each.title, [Figure(x, shown) for x in (*values, sum(values))]))
        else:
            columns.append((each.title, amounts([*values, totals.get(each.field, sum(values))])))
    for field in ("protection", "fill_rate"):
        values = [*items[field].tolist(), getattr(report.stock, field)]
        columns.append((field.replace("_", " "), [Figure(x, "0.000000") for x in values]))
    put_table(sheet, columns)
    for cell in sheet[len(items) + 2]:
        cell.font, cell.border = BOLD, Border(top=_RULED)


def _parts(sheet: Worksheet, report: StockReport) -> None:
    """The rows above the header say what the list cannot, so that it reads back to the same answer and warnings."""
    system, stores = report.system, stock_list_of(report.system)
    numbers = {STATED["fleet"]: stores.fleet, STATED["bases"]: stores.bases, CONFIDENCE: system.reading.confidence}
    numbers[STATED["mission_time"]] = system.mission_time
    settings: Lines = [(label, as_typed(repr(x))) for label, x in numbers.items() if x is not None]
    settings.append((STATED["measure"], stores.measure))
    settings += [(ALSO_COUNTED, name) for name in system.resources if name not in (*RESOURCES, COUNTED)]
    settings += [(WARNING, guess) for guess in system.reading.guesses]

    words = {*WORDS, *labels_of(system)}

    def column(header: str, cells: list[str]) -> Column:
        is_text = header in words or (header not in MEANINGS and None in map(to_decimal, cells))
        return header, [cell or None if is_text else as_typed(cell) for cell in cells]

    put_table(sheet, [column(str(header), [*cells]) for header, cells in own_table(system).items()], len(settings) + 2)
    for row, (label, value) in enumerate(settings, 1):
        put(sheet, row, 1, label).font = BOLD
        put(sheet, row, 2, value)
    sheet.column_dimensions["A"].width = max(sheet.column_dimensions["A"].width, 30)


def _staircase(sheet: Worksheet, report: StockReport, curves: Curves) -> None:
    measure, falls = label_of(report.stock.measure), STOCK_MEASURES[report.stock.measure].falls

    def pair(name: str, curve: Curve) -> list[Column]:
        values = curve.shortfall if falls else 1 - curve.shortfall
        figures = [Figure(x, "0.000000") for x in values.tolist()]
        return [(f"{name}: {report.axis}", amounts(curve.price.tolist())), (f"{name}: {measure}", figures)]

    hull: Column = ("on the hull", ["yes" if each else None for each in curves.on_hull.tolist()])
    put_table(sheet, [*pair("best", curves.best), hull, *pair("rule", curves.rule), *pair("chosen", curves.chosen)])
    chart = ScatterChart(scatterStyle="lineMarker")
    for title, column, curve, colour, size in (
        ("best stocks", 1, curves.best, "2B83CB", 3),
        (RULE, 4, curves.rule, "9467D6", 4),
        ("chosen stock", 6, curves.chosen, "009E73", 11),
    ):
        across, up = (Reference(sheet, at, 2, at, max(len(curve.price), 1) + 1) for at in (column, column + 1))
        chart.series.append(series := Series(up, across, title=title))
        series.graphicalProperties.line.noFill, series.marker.symbol, series.marker.size = True, "circle", size
        series.marker.graphicalProperties = GraphicalProperties(solidFill=colour, ln=LineProperties(noFill=True))
    for axis, title in ((chart.x_axis, storable(report.axis)), (chart.y_axis, measure)):
        axis.title, axis.delete, axis.crosses = title, False, "min"
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="DDE2E7"))
    chart.y_axis.number_format, chart.y_axis.scaling.max = "General", None if falls else 1
    chart.x_axis.scaling.min = _round_below(curves.best.price)
    chart.y_axis.scaling.min = 0 if falls else _round_below(1 - curves.best.shortfall)
    chart.legend.position, chart.width, chart.height, chart.roundedCorners = "b", 20, 11, False
    sheet.add_chart(chart, "F4")


def _round_below(values: Floats) -> float:
    """The start of an axis, from which a spreadsheet counts its ticks."""
    step = 10.0 ** math.floor(math.log10(values.max() - values.min() or 1))
    return float(f"{math.floor(values.min() / step) * step:.12g}")
