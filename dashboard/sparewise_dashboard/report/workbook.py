"""A report as an xlsx workbook, whose parts sheet `read_system` reads back."""

from io import BytesIO
from textwrap import wrap

import numpy as np
from openpyxl import Workbook
from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.worksheet import Worksheet

import sparewise as sw
from sparewise.allocation.economy import total_costs
from sparewise.files.formats.table import (
    ALSO_COUNTED,
    CONFIDENCE,
    MEASURE,
    MISSION_TIME,
    MIXING,
    REPORT_SHEETS,
    WARNING,
    structure_rows,
)
from sparewise.files.formats.workbook import storable
from sparewise.files.parts.own_units import own_table
from sparewise.model.columns import COUNTED, MEANINGS, RESOURCES, WORDS
from sparewise.model.design import downtime_per_year
from sparewise.support.formatting import format_neighbours, format_unreliability, listed
from sparewise.support.numbers import to_decimal
from sparewise_dashboard.report.assumptions import assumptions
from sparewise_dashboard.report.cells import (
    BOLD,
    NAVY,
    Column,
    Figure,
    Value,
    amounts,
    as_typed,
    put,
    put_table,
    reliability,
    risk,
)
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.views.design.advice import change_columns

_LABEL_WIDTH, _TEXT_WIDTH = 26, 100
_TALLEST = 409  # points, which is all that Excel allows
_CAUTION = PatternFill("solid", fgColor="FDE9B8")


def workbook(report: Report) -> bytes:
    book, saved = Workbook(), BytesIO()
    book.remove(book.active)
    book.properties.creator = "Sparewise"
    for title, fill in zip(REPORT_SHEETS, (_summary, _design, _parts, _staircase, _changes), strict=True):
        if fill is _changes and not report.changed:
            continue
        sheet = book.create_sheet(title)
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        fill(sheet, report)
    book.save(saved)
    return saved.getvalue()


def _summary(sheet: Worksheet, report: Report) -> None:
    design, system = report.design, report.design.system
    asked: list[tuple[str, Value]] = [("Question", report.question)]
    asked += [(f"Budget for {name}", amounts([x])[0]) for name, x in report.budget.items() if not report.only_as_built]
    if report.target is not None:
        asked.append(("Target", as_typed(f"{report.target:f}")))
    if totals := report.totals:
        asked.append(("Cost of " + ("a failure" if system.period is None else "an hour down"), Figure(totals.price)))
    found: list[tuple[str, Value]] = [
        ("Answer", report.answer),
        *[("What to change", f"{report.advice} The Changes sheet lists each part.")] * bool(report.advice),
        *(("Warning", warning) for warning in report.warnings),
        (report.verdict, report.proof),
        (system.measure.capitalize(), reliability(design.unreliability, report.reliability)),
        (f"Un{system.measure}", risk(design.unreliability)),
    ]
    if design.downtime_per_year is not None:
        found.append(("Down a year, hours", Figure(design.downtime_per_year)))
    if report.mean_life is not None:
        found.append(("Mean life, hours", Figure(report.mean_life, "#,##0" if report.mean_life >= 1e3 else "General")))
    found += [(f"{'Spent:' if totals else 'Total'} {name}", amounts([x])[0]) for name, x in design.usage.items()]
    if totals:
        found.append((f"Expected for {totals.lost_to}", Figure(totals.expected)))
        found.append(("Total cost", Figure(totals.of_design(design))))
    if report.before:
        found.append(("As built", report.before))
    if report.weakest:
        found.append(("Weakest stage", report.weakest + " The Design sheet ranks every stage." * report.is_as_built))
    sections: dict[str, list[tuple[str, Value]]] = {
        "The question": asked,
        "The system as built" if report.is_as_built else "The chosen design": [
            *found,
            ("The staircase sheet", report.staircase_note),
        ],
        "Weak places": _weak_places(report),
        "Assumptions": [*assumptions(system).items()],
        "How the table was read": [("Note", note) for note in report.notes],
    }
    put(sheet, 1, 1, report.title).font = Font(name="Calibri", size=18, bold=True, color=NAVY)
    put(sheet, 2, 1, f"{report.kind}. {report.byline}")
    wrapped = Alignment(horizontal="left", vertical="top", wrap_text=True, indent=1)
    for heading, lines in sections.items():
        if lines:
            put(sheet, sheet.max_row + 2, 1, heading).font = Font(name="Calibri", size=13, bold=True, color=NAVY)
            for column in (1, 2):
                sheet.cell(sheet.max_row, column).border = Border(bottom=Side("thin", NAVY))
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


def _weak_places(report: Report) -> list[tuple[str, Value]]:
    """In series every stage is a cut set, so none is listed."""
    lines: list[tuple[str, Value]] = [("Single points", report.single_points)]
    if report.cut_sets is not None:
        of = "" if report.is_as_built else " in the chosen design"
        lines += [
            (
                f"Minimal cut set {number}",
                f"{listed(cut.stages, 40)}: chance {format_unreliability(cut.probability)}{of}",
            )
            for number, cut in enumerate(report.cut_sets.itertuples(), 1)
        ]
    return lines


def _design(sheet: Worksheet, report: Report) -> None:
    design, stages, measure = report.design, report.design.stages, report.design.system.measure
    if report.is_as_built:
        named = {stage.name: stage for stage in stages}
        stages = tuple(named[name] for name in report.ranking["stage"])
    whole = reliability(design.unreliability, report.reliability)
    columns: list[Column] = [
        ("stage", [*(stage.name for stage in stages), "System"]),
        ("units", amounts([*(stage.units for stage in stages), sum(design.units.values())])),
        ("k", amounts(stage.k for stage in stages)),
        (measure, [*(reliability(stage.unreliability) for stage in stages), whole]),
        (f"un{measure}", [*(risk(stage.unreliability) for stage in stages), risk(design.unreliability)]),
        ("share", [Figure(stage.share, "0.0%", 6) for stage in stages]),
        *((name, amounts([*(stage.usage[name] for stage in stages), x])) for name, x in design.usage.items()),
    ]
    if design.system.network is not None:
        columns.append(("importance", [risk(design.importance[stage.name]) for stage in stages]))
    elif report.is_as_built:
        columns.append(("importance", [Figure(design.importance[stage.name], "0.000000", 8) for stage in stages]))
    if report.is_as_built:
        perfect = report.ranking["unreliability_if_perfect"].tolist()
        columns.append(("system, were it perfect", [*map(reliability, perfect)]))
    if "built from" in design.to_frame():
        columns.insert(1, ("built from", [stage.description for stage in stages]))
    put_table(sheet, columns)
    for cell in sheet[len(stages) + 2]:
        cell.font, cell.border = BOLD, Border(top=Side("thin", NAVY))


def _changes(sheet: Worksheet, report: Report) -> None:
    assert report.changed
    names, counts = change_columns(*report.changed)
    columns: list[Column] = [(header, [cell or None for cell in cells]) for header, cells in names.items()]
    put_table(sheet, [*columns, *((header, amounts(cells)) for header, cells in counts.items())])


def _parts(sheet: Worksheet, report: Report) -> None:
    system = report.design.system
    columns: list[Column] = []
    for standard, (header, cells) in zip(system.table.columns, own_table(system).items(), strict=True):
        numeric = standard not in WORDS and (standard in MEANINGS or all(to_decimal(x) is not None for x in cells))
        columns.append((header, [as_typed(cell) if numeric else cell or None for cell in cells]))
    settings = _settings(system)
    put_table(sheet, columns, top=len(settings) + 2 if settings else 1)
    for row, (label, value) in enumerate(settings, 1):
        put(sheet, row, 1, label).font = BOLD
        put(sheet, row, 2, value)
        sheet.column_dimensions["A"].width = max(sheet.column_dimensions["A"].width, len(label) + 4)


def _settings(system: sw.System) -> list[tuple[str, Value]]:
    """What the table cannot say for itself, and the reader needs to give the same answer with the same warnings."""
    settings: list[tuple[str, Value]] = []
    if (hours := system.mission_time or (system.period if system.is_period_priced else None)) is not None:
        settings.append((MISSION_TIME, Figure(hours)))
    if not system.judged_by.is_long_run and "mttr" in system.table:
        settings.append((MEASURE, system.measure))
    if system.structure is not None and system.structure.text is not None:
        settings += structure_rows(system.structure.text)
    if system.mixing:
        settings.append((MIXING, "yes"))
    if system.reading.confidence is not None:
        settings.append((CONFIDENCE, Figure(float(system.reading.confidence))))
    settings += [(ALSO_COUNTED, name) for name in system.resources if name not in (*RESOURCES, COUNTED)]
    return settings + [(WARNING, guess) for guess in system.reading.guesses if guess in system.warnings]


def _staircase(sheet: Worksheet, report: Report) -> None:
    steps, design, measure = report.steps, report.design, report.design.system.measure
    designs = {
        (price, failing): (on_hull, units)
        for price, failing, on_hull, units in zip(
            *(steps.price.tolist(), steps.unreliability.tolist(), steps.on_hull.tolist()),
            steps.units or [[]] * len(steps.price),
            strict=True,
        )
    }
    own = report.around.price, design.unreliability
    same = next((key for key in designs if key[0] == own[0] and abs(key[1] - own[1]) <= 1e-11 * own[1]), own)
    on_hull, _ = designs.pop(same, (False, []))
    designs[own] = on_hull, list(design.units.values())
    order = sorted(designs)
    prices, failing = (list(column) for column in zip(*order, strict=True))
    columns: list[Column] = [
        (report.axis, amounts(prices)),
        (measure, [*map(reliability, failing, format_neighbours(failing))]),
        (f"un{measure}", [*map(risk, failing)]),
        ("on the hull", ["yes" if designs[key][0] else None for key in order]),
        ("as built" if report.is_as_built else "chosen", ["yes" if key == own else None for key in order]),
    ]
    if design.system.judged_by.is_long_run:
        columns.append(("down a year, hours", [Figure(downtime_per_year(each)) for each in failing]))
    if report.totals:
        total = total_costs(np.array(prices), np.array(failing), report.totals.stake).tolist()
        columns.append(("total cost", [Figure(each, "#,##0.000", 12) for each in total]))
    if steps.units:
        columns.append(("units by stage", [" ".join(map(str, designs[key][1])) for key in order]))
    put_table(sheet, columns)
    for cell in sheet[chosen := order.index(own) + 2]:
        cell.font, cell.fill = BOLD, PatternFill("solid", fgColor="D6F0E8")
    if report.around.left_out:
        return
    chart = _chart(sheet, len(order) + 1, chosen, columns[4][0], log=min(failing) > 0)
    chart.x_axis.title, chart.y_axis.title = storable(report.axis), f"un{measure}"
    chart.x_axis.scaling.min = float(f"{0.9 * prices[0]:.2g}")
    sheet.add_chart(chart, sheet.cell(2, len(columns) + 2).coordinate)


def _chart(sheet: Worksheet, last: int, chosen: int, name: str, log: bool) -> ScatterChart:
    chart = ScatterChart(scatterStyle="lineMarker")
    for title, rows, colour, size in (("designs", (2, last), "2B83CB", 4), (name, (chosen, chosen), "009E73", 11)):
        across, up = (Reference(sheet, column, rows[0], column, rows[1]) for column in (1, 3))
        series = Series(up, across, title=title)
        series.marker.symbol, series.marker.size = "circle", size
        series.graphicalProperties.line.noFill = True
        series.marker.graphicalProperties = GraphicalProperties(solidFill=colour, ln=LineProperties(noFill=True))
        chart.series.append(series)
    for axis in (chart.x_axis, chart.y_axis):
        axis.delete, axis.crosses = False, "min"
        axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill="DDE2E7"))
    chart.y_axis.scaling.logBase, chart.y_axis.number_format = 10 if log else None, "0.0E+00"
    chart.legend.position, chart.width, chart.height, chart.roundedCorners = "b", 20, 11, False
    return chart
