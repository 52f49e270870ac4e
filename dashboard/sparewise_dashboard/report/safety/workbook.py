"""The sheets of a safety function's workbook."""

from collections.abc import Callable
from typing import Any

from openpyxl.styles import PatternFill
from openpyxl.worksheet.worksheet import Worksheet

from sparewise.files.formats.table import MISSION_TIME, OF_A_FUNCTION, REDESIGN, REPORT_SHEETS
from sparewise.model.design import by_subsystem, subsystems_of
from sparewise.model.safety import level_of
from sparewise_dashboard.report.cells import BOLD, Column, Figure, amounts, if_known, put_table, risk
from sparewise_dashboard.report.safety.assumptions import of_a_function
from sparewise_dashboard.report.safety.content import SafetyReport
from sparewise_dashboard.report.safety.workings import EQUATIONS, SOURCE, workings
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
from sparewise_dashboard.views.safety_words import device_of, priced, votes_of


def function_sheets(report: SafetyReport) -> dict[str, Callable[[Worksheet, Any], None] | None]:
    (summary, design, parts, staircase, _), (worked, over_time) = REPORT_SHEETS, OF_A_FUNCTION
    is_tested = any(kind.vote.interval for kind in subsystems_of(report.design).values())
    return {
        summary: _summary,
        design: _design,
        worked: _workings,
        parts: _parts,
        staircase: _staircase if report.has_choices and not report.around.left_out else None,
        over_time: _over_time if is_tested else None,
    }


def _summary(sheet: Worksheet, report: SafetyReport) -> None:
    design = report.design
    asked: Lines = [("Question", report.question), ("Scope", report.scope)]
    asked += amount_lines("Budget for", {} if report.only_as_built else report.budget)
    found: Lines = [
        ("Target", str(report.goal) if report.goal else None),
        ("Answer", report.answer),
        ("What to change", report.advice),
        *(("Warning", warning) for warning in report.warnings),
        (report.verdict, report.proof),
        *(("By comparison", remark) for remark in report.remarks),
        ("PFDavg", risk(design.loss)),
        ("Risk reduction", if_known(design.risk_reduction, "#,##0.00")),
        ("SIL by PFD", if_known(design.sil or None) or "none"),
        ("SIL by fault tolerance", if_known(design.sil_by_architecture or None) or "none"),
        ("Spurious trips a year", if_known(design.spurious_trips_per_year)),
        *amount_lines("Total", {name: design.usage[name] for name in priced(design.usage)}),
        ("As built", report.before),
        ("Weakest subsystem", report.weakest),
        ("The staircase sheet", report.staircase_note),
    ]
    sections: dict[str, Lines] = {
        "The question": asked,
        "The function as built" if report.is_as_built else "The chosen design": [x for x in found if x[1]],
        "Equations": [("Source", f"{SOURCE} The Workings sheet has each subsystem's figures."), *EQUATIONS.items()],
        "Assumptions": [*of_a_function(report.system).items()],
        "How the table was read": [("Note", note) for note in report.notes],
    }
    put_summary(sheet, report.title, f"{report.kind}. {report.byline}", sections)


def _design(sheet: Worksheet, report: SafetyReport) -> None:
    design, stages, own = report.design, report.design.stages, by_subsystem(report.design)
    columns: list[Column] = [("subsystem", [*(stage.name for stage in stages), "Function"])]
    if any(devices := [device_of(stage) or None for stage in stages]):
        columns.append(("device", devices))
    columns += [
        ("vote", [x if hours else "as given" for x, hours in zip(own["voting"], own["test_interval"], strict=True)]),
        ("test interval, hours", [*map(if_known, own["test_interval"])]),
        ("fault tolerance", amounts(stage.units - stage.k for stage in stages)),
        ("PFDavg", [*map(risk, [*own["pfd"], design.loss])]),
        ("share", [Figure(stage.share, "0.0%", 6) for stage in stages]),
    ]
    if (trips := design.spurious_trips_per_year) is not None:
        columns.append(("trips a year", [if_known(x, "0.000E+00") for x in (*own["spurious_trips_per_year"], trips)]))
    columns += [(x, amounts([*(stage.usage[x] for stage in stages), design.usage[x]])) for x in priced(design.usage)]
    if report.changed:
        columns.append(("as built", votes_of(report.changed[0])))
    put_totalled(sheet, columns)


def _workings(sheet: Worksheet, report: SafetyReport) -> None:
    rows = [(stage.name, line) for stage, inputs, results in workings(report.design) for line in (*inputs, *results)]
    lines = [line for _, line in rows]
    columns: list[Column] = [
        ("subsystem", [name for name, _ in rows]),
        ("figure", [line.name for line in lines]),
        ("value", [Figure(x.value, "0.00000E+00" if 0 < x.value < 0.01 else "General", 12) for x in lines]),
        ("unit", [line.unit or None for line in lines]),
        ("from", [line.working or "input" for line in lines]),
    ]
    put_table(sheet, columns)
    sheet.column_dimensions["E"].width = 100
    for row in (row for row, line in enumerate(lines, 2) if line.name == "PFDavg"):
        for cell in sheet[row]:
            cell.font = BOLD


def _parts(sheet: Worksheet, report: SafetyReport) -> None:
    system = report.system
    settings: Lines = [(MISSION_TIME, Figure(system.mission_time))] if system.mission_time else []
    put_parts(sheet, system, [*settings, *[(REDESIGN, "yes")] * system.redesign])


def _staircase(sheet: Worksheet, report: SafetyReport) -> None:
    steps, own = report.steps, (report.around.price, report.design.unreliability)
    keys = zip(steps.price.tolist(), steps.unreliability.tolist(), strict=True)
    designs = {
        key: steps.design(at) if steps.design else None
        for at, key in enumerate(keys)
        if key[0] != own[0] or abs(key[1] - own[1]) > 1e-11 * own[1]
    } | {own: report.design}
    order, which = sorted(designs), "as built" if report.is_as_built else "chosen"
    columns: list[Column] = [
        (report.axis, amounts(price for price, _ in order)),
        ("PFDavg", [risk(pfd) for _, pfd in order]),
        ("SIL by PFD", amounts(level_of(pfd) for _, pfd in order)),
        (which, ["yes" if key == own else None for key in order]),
    ]
    if len(whole := [each for key in order if (each := designs[key])]) == len(order):
        columns.append(("SIL by fault tolerance", amounts(each.sil_by_architecture or 0 for each in whole)))
        if report.design.spurious_trips_per_year is not None:
            columns.append(("trips a year", [if_known(each.spurious_trips_per_year, "0.000E+00") for each in whole]))
        columns += zip(report.system.stage_names, zip(*map(votes_of, whole), strict=True), strict=True)
    put_table(sheet, columns)
    for cell in sheet[chosen := order.index(own) + 2]:
        cell.font, cell.fill = BOLD, PatternFill("solid", fgColor="D6F0E8")
    series = Dots("designs", (1, 2), (2, len(order) + 1), STEPS), Dots(which, (1, 2), (chosen, chosen), CHOSEN)
    chart = staircase_chart(sheet, series, report.axis, "PFDavg; each decade is a SIL")
    chart.y_axis.scaling.logBase, chart.y_axis.number_format = 10 if all(x for _, x in order) else None, "0E+00"
    chart.x_axis.scaling.min = float(f"{0.9 * order[0][0]:.2g}")
    sheet.add_chart(chart, sheet.cell(2, len(columns) + 2).coordinate)


def _over_time(sheet: Worksheet, report: SafetyReport) -> None:
    curve, title = report.design.pfd_over_time(), "chance of failing a demand"
    hours = [Figure(each, "#,##0") for each in curve.index.tolist()]
    put_table(sheet, [("hours", hours), (title, [*map(risk, curve.tolist())])])
    chart = staircase_chart(sheet, [Dots(title, (1, 2), (2, len(curve) + 1), STEPS)], "hours", title)
    (line,) = chart.series
    line.marker.symbol, line.smooth, stroke = "none", False, line.graphicalProperties.line
    stroke.noFill, stroke.solidFill, stroke.width = None, STEPS[0], 19050
    chart.legend, chart.y_axis.number_format = None, "0.0E+00"
    sheet.add_chart(chart, "D2")
