"""The sheets and the chart that every report's workbook has."""

from collections.abc import Iterable, Mapping
from textwrap import wrap
from typing import NamedTuple

from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

import sparewise as sw
from sparewise.files.formats.table import ALSO_COUNTED, CONFIDENCE, WARNING
from sparewise.files.formats.workbook import storable
from sparewise.files.parts.own_units import labels_of, own_table
from sparewise.model.columns import COUNTED, MEANINGS, RESOURCES, WORDS
from sparewise.support.numbers import to_decimal
from sparewise_dashboard.report.cells import BOLD, NAVY, Column, Figure, Value, amounts, as_typed, put, put_table
from sparewise_dashboard.views.marks import LOOKS

Lines = list[tuple[str, Value]]

CHOSEN, STEPS, OTHERS = (  #: the colour and the size of their dots
    (LOOKS[name].colour[1:].upper(), size) for name, size in (("chosen", 11), ("steps", 4), ("reference_lines", 4))
)

_LABEL_WIDTH, _TEXT_WIDTH = 26, 100
_TALLEST = 409  # points, which is all that Excel allows
_CAUTION, _RULED = PatternFill("solid", fgColor="FDE9B8"), Side("thin", NAVY)


class Dots(NamedTuple):
    """A series of the chart, from cells of its sheet."""

    title: str
    columns: tuple[int, int]  #: across and up
    rows: tuple[int, int]  #: the first and the last
    look: tuple[str, int]


def amount_lines(label: str, by_resource: Mapping[str, float]) -> Lines:
    return [(f"{label} {name}", amounts([x])[0]) for name, x in by_resource.items()]


def put_summary(sheet: Worksheet, title: str, byline: str, sections: Mapping[str, Lines]) -> None:
    """A section with no lines is left out."""
    put(sheet, 1, 1, title).font = Font(name="Calibri", size=18, bold=True, color=NAVY)
    put(sheet, 2, 1, byline)
    wrapped = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
    for heading, lines in sections.items():
        if lines:
            put(sheet, sheet.max_row + 2, 1, heading).font = Font(name="Calibri", size=13, bold=True, color=NAVY)
            for column in (1, 2):
                sheet.cell(sheet.max_row, column).border = Border(bottom=_RULED)
        for row, (label, value) in enumerate(lines, sheet.max_row + 1):
            first, second = put(sheet, row, 1, label), put(sheet, row, 2, value)
            first.font, first.alignment, second.alignment = BOLD, wrapped, wrapped
            if label == "Warning":
                first.fill = second.fill = _CAUTION
            if isinstance(value, str):
                second.number_format = "General"  # old versions of Excel show a long cell of format @ as ####
                # Not every spreadsheet fits a row to its wrapped text.
                sheet.row_dimensions[row].height = min(15 * len(wrap(value, _TEXT_WIDTH) or [""]) + 1, _TALLEST)
    sheet.column_dimensions["A"].width, sheet.column_dimensions["B"].width = _LABEL_WIDTH, _TEXT_WIDTH
    sheet.sheet_view.showGridLines = False


def put_totalled(sheet: Worksheet, columns: list[Column]) -> None:
    """A table whose last row is that of the whole."""
    put_table(sheet, columns)
    for cell in sheet[sheet.max_row]:
        cell.font, cell.border = BOLD, Border(top=_RULED)


def put_parts(sheet: Worksheet, system: sw.System, own: Lines) -> None:
    """The rows above the header say what the table cannot, so that it reads back to the same answer and warnings."""
    settings, words, columns = [*own], {*WORDS, *labels_of(system)}, list[Column]()
    if system.reading.confidence is not None:
        settings.append((CONFIDENCE, Figure(float(system.reading.confidence))))
    settings += [(ALSO_COUNTED, name) for name in system.resources if name not in (*RESOURCES, COUNTED)]
    settings += [(WARNING, guess) for guess in system.reading.guesses if guess in system.warnings]
    for standard, (header, cells) in zip(system.table.columns, own_table(system).items(), strict=True):
        numeric = standard not in words and (standard in MEANINGS or all(to_decimal(x) is not None for x in cells))
        columns.append((header, [as_typed(cell) if numeric else cell or None for cell in cells]))
    put_table(sheet, columns, top=len(settings) + 2 if settings else 1)
    for row, (label, value) in enumerate(settings, 1):
        put(sheet, row, 1, label).font = BOLD
        put(sheet, row, 2, value)
        sheet.column_dimensions["A"].width = max(sheet.column_dimensions["A"].width, len(label) + 4)


def staircase_chart(sheet: Worksheet, series: Iterable[Dots], across: str, up: str) -> ScatterChart:
    """The caller scales its axes and places it."""
    chart = ScatterChart(scatterStyle="lineMarker")
    for title, columns, (first, last), (colour, size) in series:
        x, y = (Reference(sheet, column, first, column, last) for column in columns)
        chart.series.append(dots := Series(y, x, title=title))
        dots.graphicalProperties.line.noFill, dots.marker.symbol, dots.marker.size = True, "circle", size
        dots.marker.graphicalProperties = GraphicalProperties(solidFill=colour, ln=LineProperties(noFill=True))
    for axis, title in ((chart.x_axis, storable(across)), (chart.y_axis, up)):
        axis.title, axis.delete, axis.crosses = title, False, "min"
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="DDE2E7"))
    chart.legend.position, chart.width, chart.height, chart.roundedCorners = "b", 20, 11, False
    return chart
