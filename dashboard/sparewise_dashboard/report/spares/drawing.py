"""The staircase around a report's stock, beside the common rule's, as SVG."""

import math

import numpy as np

from sparewise_dashboard.report.spares.content import StockReport
from sparewise_dashboard.views.marks_svg import axis_around, svg
from sparewise_dashboard.views.staircase import around_stock


def staircase(report: StockReport) -> str:
    curves = report.curves
    assert curves is not None
    prices, shortfalls = map(np.concatenate, zip(curves.hull, curves.best, curves.chosen, strict=True))
    matching = curves.rule.price[curves.rule.shortfall <= curves.chosen.shortfall[0]][:1]
    axis = axis_around(report.axis, report.stock.measure, np.append(prices, matching), shortfalls)
    budget = report.budget.get(str(report.details.along), math.inf)
    limits = {"target": report.allowed, "budget": budget if budget <= axis.x_range[1] else None}
    return svg(around_stock(curves, axis, end=prices.max(), **limits))
