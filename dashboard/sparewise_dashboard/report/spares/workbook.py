"""The sheets of a report on a stock, whose Parts sheet `spares` reads back with its fleet and its measure."""

import math
from collections.abc import Callable

from openpyxl.worksheet.worksheet import Worksheet

from sparewise.stock.lists import STATED
from sparewise.stock.stock import label_of, stock_list_of
from sparewise.support.arrays import Floats
from sparewise_dashboard.answers.spares.curves import Curve
from sparewise_dashboard.answers.spares.stock import RULE
from sparewise_dashboard.report.cells import Column, Figure, amounts, as_typed, put_table
from sparewise_dashboard.report.skeleton import (
    CHOSEN,
    OTHERS,
    STEPS,
    Dots,
    Lines,
    amount_lines,
    put_parts,
    put_summary,
    put_totalled,
    staircase_chart,
)
from sparewise_dashboard.report.spares.content import StockReport, assumptions
from sparewise_dashboard.views.spares.words import columns_of

_FORMATS = {"pipeline": "#,##0.000", "backorders": "#,##0.0000", "share": "0.0%"}


def stock_sheets(report: StockReport) -> dict[str, Callable[[Worksheet, StockReport], None] | None]:
    """What fills each sheet."""
    return {"Summary": _summary, "Stock": _stock, "Parts": _parts, "Staircase": _staircase if report.curves else None}


def _summary(sheet: Worksheet, report: StockReport) -> None:
    found: Lines = [("Answer", report.answer), *(("Warning", text) for text in report.warnings)]
    found.append((report.verdict, report.proof))
    found += [(label_of(name).capitalize(), as_typed(x.replace(",", ""))) for name, x in report.measures.items()]
    found += amount_lines("Total", report.usage)
    found += [
        line for line in (("The staircase sheet", report.staircase_note), ("Left out", report.left_out)) if line[1]
    ]
    sections: dict[str, Lines] = {
        "The question": [("Question", report.question), *amount_lines("Budget for", report.budget)],
        "The stock": found,
        "The common rule": [*zip(("The rule", "For the same result", "At 95%"), report.rule, strict=False)],
        "Assumptions and measures": [*assumptions(report.system).items()],
        "How the list was read": [("Note", note) for note in report.notes],
    }
    put_summary(sheet, report.title, f"{report.kind}. {report.byline}", sections)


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
    put_totalled(sheet, columns)


def _parts(sheet: Worksheet, report: StockReport) -> None:
    system, stores = report.system, stock_list_of(report.system)
    numbers = {"fleet": stores.fleet, "bases": stores.bases, "mission_time": system.mission_time}
    settings: Lines = [(STATED[name], as_typed(repr(x))) for name, x in numbers.items() if x is not None]
    put_parts(sheet, system, [*settings, (STATED["measure"], stores.measure)])


def _staircase(sheet: Worksheet, report: StockReport) -> None:
    curves, judged_by = report.curves, stock_list_of(report.system).judged_by
    measure, falls = judged_by.label, judged_by.falls
    assert curves

    def pair(name: str, curve: Curve) -> list[Column]:
        values = curve.shortfall if falls else 1 - curve.shortfall
        figures = [Figure(x, "0.000000") for x in values.tolist()]
        return [(f"{name}: {report.axis}", amounts(curve.price.tolist())), (f"{name}: {measure}", figures)]

    hull: Column = ("on the hull", ["yes" if each else None for each in curves.on_hull.tolist()])
    put_table(sheet, [*pair("best", curves.best), hull, *pair("rule", curves.rule), *pair("chosen", curves.chosen)])
    shown = (
        ("best stocks", 1, curves.best, STEPS),
        (RULE, 4, curves.rule, OTHERS),
        ("chosen stock", 6, curves.chosen, CHOSEN),
    )
    series = (Dots(title, (at, at + 1), (2, max(len(curve.price), 1) + 1), look) for title, at, curve, look in shown)
    chart = staircase_chart(sheet, series, report.axis, measure)
    chart.y_axis.number_format, chart.y_axis.scaling.max = "General", None if falls else 1
    chart.x_axis.scaling.min = _round_below(curves.best.price)
    chart.y_axis.scaling.min = 0 if falls else _round_below(1 - curves.best.shortfall)
    sheet.add_chart(chart, "F4")


def _round_below(values: Floats) -> float:
    """The start of an axis, from which a spreadsheet counts its ticks."""
    step = 10.0 ** math.floor(math.log10(values.max() - values.min() or 1))
    return float(f"{math.floor(values.min() / step) * step:.12g}")
