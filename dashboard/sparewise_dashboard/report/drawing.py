"""The staircase around a report's design or stock, as SVG."""

import math

import numpy as np

from sparewise.model.columns import COUNTED
from sparewise_dashboard.answers.price import price_of
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.report.spares.content import StockReport
from sparewise_dashboard.views.marks import Points, draw
from sparewise_dashboard.views.marks_svg import axis_around, svg
from sparewise_dashboard.views.staircase import around_stock


def staircase(report: Report) -> str:
    around, design, built = report.around, report.design, None if report.is_as_built else report.built.design
    hull, steps = (Points(each.price, each.unreliability) for each in (around.hull, report.steps))
    chosen = Points([around.price], [design.unreliability])
    prices = np.concatenate([hull.price, steps.price, chosen.price])
    failing = np.concatenate([hull.shortfall, steps.shortfall, chosen.shortfall, [*filter(None, [report.allowed])]])
    budget = None if report.only_as_built else report.axis_budget
    if budget is not None and budget > 2 * prices.max() - prices.min():  # it would squeeze the steps into a corner
        budget = None
    start = Points([price_of(built.usage, report.weights)], [built.unreliability]) if built else None
    if start and (start.price[0] < prices.min() * (1 - 1e-9) or start.shortfall[0] > failing.max() * 1.001):
        start = None  # it would stretch the axes
    title = "units in all" if report.axis == COUNTED else report.axis
    drawing = draw(
        axis_around(title, design.system.measure, prices if budget is None else np.append(prices, budget), failing),
        stairs=steps if around.steps else None,
        end=prices.max(),
        hull=hull,
        built=start,
        chosen=chosen,
        budget=budget,
        target=report.allowed,
        is_sample=around.is_sample,
        labels={"chosen": "as built"} if report.is_as_built else None,
    )
    return svg(drawing, whole=report.axis == COUNTED)


def stock_staircase(report: StockReport) -> str:
    curves = report.curves
    assert curves is not None
    prices, shortfalls = map(np.concatenate, zip(curves.hull, curves.best, curves.chosen, strict=True))
    matching = curves.rule.price[curves.rule.shortfall <= curves.chosen.shortfall[0]][:1]
    axis = axis_around(report.axis, report.stock.measure, np.append(prices, matching), shortfalls)
    budget = report.budget.get(str(report.details.along), math.inf)
    limits = {"target": report.allowed, "budget": budget if budget <= axis.x_range[1] else None}
    return svg(around_stock(curves, axis, end=prices.max(), **limits))
