"""A report as an xlsx workbook, whose parts sheet `read_system` reads back."""

from collections.abc import Callable, Mapping, Sequence
from io import BytesIO
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.worksheet import Worksheet

from sparewise.allocation.economy import total_costs
from sparewise.files.formats.table import (
    MEASURE,
    MISSION_TIME,
    MIXING,
    REDESIGN,
    REPORT_SHEETS,
    SHELF,
    structure_rows,
)
from sparewise.model.design import downtime_per_year
from sparewise.support.formatting import format_neighbours, format_unreliability, listed
from sparewise_dashboard.report.assumptions import assumptions
from sparewise_dashboard.report.cells import (
    BOLD,
    Column,
    Figure,
    amounts,
    as_typed,
    if_known,
    put_table,
    reliability,
    risk,
)
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.report.safety.content import SafetyReport
from sparewise_dashboard.report.safety.workbook import function_sheets
from sparewise_dashboard.report.skeleton import (
    CHOSEN,
    STEPS,
    Dots,
    Lines,
    amount_lines,
    put_parts,
    put_summary,
    put_totalled,
    staircase_chart,
)
from sparewise_dashboard.report.spares.content import StockReport
from sparewise_dashboard.report.spares.workbook import stock_sheets
from sparewise_dashboard.views.design.whatif import change_columns
from sparewise_dashboard.views.stage_rows import INSIDE, built_from, nested

_INNER = Font(name="Calibri", size=11, color="5B6773")
_DEEPEST_GROUP = 7  # that Excel allows
_LISTED = 40  # stages and assemblies, whose units each step lists


def workbook(report: Report | StockReport) -> bytes:
    sheets: dict[str, Callable[[Worksheet, Any], None] | None]
    if isinstance(report, Report) and report.system.judged_by.adds:
        report = SafetyReport.worded(report)
        sheets = function_sheets(report)
    elif isinstance(report, Report):
        sheets = dict(
            zip(REPORT_SHEETS, (_summary, _design, _parts, _staircase, report.changed and _changes), strict=True)
        )
    else:
        sheets = stock_sheets(report)
    book, saved = Workbook(), BytesIO()
    book.remove(book.active)
    book.properties.creator = "Sparewise"
    for title, fill in sheets.items():
        if fill:
            sheet = book.create_sheet(title)
            sheet.sheet_properties.pageSetUpPr.fitToPage = True
            sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
            fill(sheet, report)
    book.save(saved)
    return saved.getvalue()


def _summary(sheet: Worksheet, report: Report) -> None:
    design, system = report.design, report.system
    asked: Lines = [("Question", report.question)]
    asked += amount_lines("Budget for", {} if report.only_as_built else report.budget)
    if report.target is not None:
        asked.append(("Target", as_typed(f"{report.target:f}")))
    if totals := report.totals:
        asked.append(("Cost of " + ("a failure" if system.period is None else "an hour down"), Figure(totals.price)))
    found: Lines = [
        ("Answer", report.answer),
        *[("What to change", f"{report.advice} The Changes sheet lists each part. {report.changes_note}".strip())]
        * bool(report.advice),
        *(("Warning", warning) for warning in report.warnings),
        (report.verdict, report.proof),
        *(("By comparison", remark) for remark in report.remarks),
        (system.measure.capitalize(), reliability(design.unreliability, report.reliability)),
        (f"Un{system.measure}", risk(design.unreliability)),
    ]
    if design.downtime_per_year is not None:
        found.append(("Down a year, hours", Figure(design.downtime_per_year)))
    if design.outages_per_year is not None:
        found.append(("Outages a year", Figure(design.outages_per_year)))
    if design.mean_downtime is not None:
        found.append(("Mean downtime, hours", Figure(design.mean_downtime)))
    if report.mean_life is not None:
        found.append(("Mean life, hours", Figure(report.mean_life, "#,##0" if report.mean_life >= 1e3 else "General")))
    found += amount_lines("Spent:" if totals else "Total", design.usage)
    if totals:
        found.append((f"Expected for {totals.lost_to}", Figure(totals.expected)))
        found.append(("Total cost", Figure(totals.of_design(design))))
    if report.rankings:
        found.append(("Downtime and outages", report.rankings))
    if report.before:
        found.append(("As built", report.before))
    if report.weakest:
        found.append(("Weakest stage", report.weakest + " The Design sheet ranks every stage." * report.is_as_built))
    sections: dict[str, Lines] = {
        "The question": asked,
        "The system as built" if report.is_as_built else "The chosen design": [
            *found,
            *[("The Design sheet", INSIDE)] * bool(system.assemblies),
            ("The staircase sheet", report.staircase_note),
        ],
        "Weak places": _weak_places(report),
        "Assumptions": [*assumptions(system).items()],
        "How the table was read": [("Note", note) for note in report.notes],
    }
    put_summary(sheet, report.title, f"{report.kind}. {report.byline}", sections)


def _weak_places(report: Report) -> Lines:
    """In series every stage is a cut set, so none is listed."""
    lines: Lines = [("Single points", report.single_points)]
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
    design, stages, measure = report.design, report.design.stages, report.system.measure
    if report.is_as_built:
        named = {stage.name: stage for stage in stages}
        stages = tuple(named[name] for name in report.ranking["stage"])
    depths, stages = zip(*nested(stages), strict=True)
    has_assemblies, whole = bool(design.system.assemblies), reliability(design.unreliability, report.reliability)

    def at_the_top(figures: Mapping[str, float], shown: Callable[[float], Figure]) -> list[Figure | None]:
        return [shown(figures[stage.name]) if stage.name in figures else None for stage in stages]

    columns: list[Column] = [
        ("stage", [*(stage.name for stage in stages), "System"]),
        ("units", amounts([*(stage.units for stage in stages), *[sum(design.units.values())] * (not has_assemblies)])),
        ("k", amounts(stage.k for stage in stages)),
        (measure, [*(reliability(stage.unreliability) for stage in stages), whole]),
        (f"un{measure}", [*(risk(stage.unreliability) for stage in stages), risk(design.unreliability)]),
        ("share", [Figure(stage.share, "0.0%", 6) for stage in stages]),
        *((name, amounts([*(stage.usage[name] for stage in stages), x])) for name, x in design.usage.items()),
    ]
    if (outages := design.outage_shares) is not None:
        columns.insert(6, ("share of outages", at_the_top(outages, lambda x: Figure(x, "0.0%", 6))))
    if (shelf := design.shelf) is not None:
        columns.insert(2, ("shelf", amounts([*(stage.shelf or 0 for stage in stages), sum(shelf.values())])))
    if design.system.network is not None:
        columns.append(("importance", at_the_top(design.importance, risk)))
        for name, figures in (("Fussell–Vesely", design.fussell_vesely), ("risk achievement", design.risk_achievement)):
            if figures:
                columns.append((name, at_the_top(figures, lambda x: Figure(x, "General", 10))))
    elif report.is_as_built:
        columns.append(("importance", at_the_top(design.importance, lambda x: Figure(x, "0.000000", 8))))
    if report.is_as_built:
        perfect = report.ranking.set_index("stage")["unreliability_if_perfect"].to_dict()
        columns.append(("system, were it perfect", at_the_top(perfect, reliability)))
    if described := built_from(design.stages):
        columns.insert(1, ("built from", [described[stage.name] for stage in stages]))
    if has_assemblies:
        columns.insert(1, ("within", [design.system.parents.get(stage.name) for stage in stages]))
    put_totalled(sheet, columns)
    if has_assemblies:
        _indent(sheet, depths)


def _indent(sheet: Worksheet, depths: Sequence[int]) -> None:
    """The rows of an assembly are a group that folds away under it."""
    sheet.sheet_properties.outlinePr.summaryBelow = False
    sheet.column_dimensions["A"].width += 2 * max(depths)
    for row, depth in enumerate(depths, 2):
        sheet.row_dimensions[row].outlineLevel = min(depth, _DEEPEST_GROUP)
        sheet.cell(row, 1).alignment = Alignment(horizontal="left", indent=1 + depth)
        for cell in sheet[row] if depth else ():
            cell.font = _INNER


def _changes(sheet: Worksheet, report: Report) -> None:
    assert report.changed
    names, counts = change_columns(*report.changed)
    columns: list[Column] = [(header, [cell or None for cell in cells]) for header, cells in names.items()]
    put_table(sheet, [*columns, *((header, amounts(cells)) for header, cells in counts.items())])


def _parts(sheet: Worksheet, report: Report) -> None:
    system, settings = report.system, Lines()
    if (hours := system.mission_time or (system.period if system.is_period_priced else None)) is not None:
        settings.append((MISSION_TIME, Figure(hours)))
    if not system.judged_by.is_long_run and "mttr" in system.table:
        settings.append((MEASURE, system.measure))
    if system.structure is not None and system.structure.text is not None:
        settings += structure_rows(system.structure.text)
    switches = {MIXING: system.mixing, SHELF: system.shelf, REDESIGN: system.redesign}
    settings += [(name, "yes") for name, is_on in switches.items() if is_on]
    put_parts(sheet, system, settings)


def _staircase(sheet: Worksheet, report: Report) -> None:
    steps, design, measure = report.steps, report.design, report.system.measure
    step = steps.design if len(design.system.every_stage) <= _LISTED else None
    keys = zip(steps.price.tolist(), steps.unreliability.tolist(), strict=True)
    designs = {key: (bool(steps.on_hull[at]), step(at) if step else None) for at, key in enumerate(keys)}
    own = report.around.price, design.unreliability
    same = next((key for key in designs if key[0] == own[0] and abs(key[1] - own[1]) <= 1e-11 * own[1]), own)
    on_hull, _ = designs.pop(same, (False, None))
    designs[own] = on_hull, design
    order = sorted(designs)
    whole = [each for key in order if (each := designs[key][1])] if step else []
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
    if whole and design.outages_per_year is not None:
        columns.append(("outages a year", [if_known(each.outages_per_year) for each in whole]))
        columns.append(("mean downtime, hours", [if_known(each.mean_downtime) for each in whole]))
    if report.totals:
        total = total_costs(np.array(prices), np.array(failing), report.totals.stake).tolist()
        columns.append(("total cost", [Figure(each, "#,##0.000", 12) for each in total]))
    if whole:
        columns.append(("units by stage", [" ".join(map(str, each.units.values())) for each in whole]))
    if whole and design.system.shelf:
        columns.append(("shelf by stage", [" ".join(map(str, (each.shelf or {}).values())) for each in whole]))
    put_table(sheet, columns)
    for cell in sheet[chosen := order.index(own) + 2]:
        cell.font, cell.fill = BOLD, PatternFill("solid", fgColor="D6F0E8")
    if report.around.left_out:
        return
    series = Dots("designs", (1, 3), (2, len(order) + 1), STEPS), Dots(columns[4][0], (1, 3), (chosen, chosen), CHOSEN)
    chart = staircase_chart(sheet, series, report.axis, f"un{measure}")
    chart.y_axis.scaling.logBase, chart.y_axis.number_format = 10 if min(failing) > 0 else None, "0.0E+00"
    chart.x_axis.scaling.min = float(f"{0.9 * prices[0]:.2g}")
    sheet.add_chart(chart, sheet.cell(2, len(columns) + 2).coordinate)
