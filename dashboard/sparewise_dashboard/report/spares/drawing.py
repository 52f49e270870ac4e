"""The staircase around a report's stock, beside the common rule's, as SVG."""

import math

import numpy as np

from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.stock import label_of
from sparewise.support.arrays import Floats
from sparewise_dashboard.answers.spares.curves import Curve
from sparewise_dashboard.answers.spares.stock import RULE
from sparewise_dashboard.report.spares.content import StockReport
from sparewise_dashboard.views.axes import Axes, ticks
from sparewise_dashboard.views.drawing_style import key

_MOST_DOTS = 80


def staircase(report: StockReport) -> str:
    """Where the stocks span more than a decade of shortfall, each decade takes the same height."""
    curves, falls, allowed = report.curves, STOCK_MEASURES[report.stock.measure].falls, report.allowed
    assert curves is not None
    prices, shortfalls = map(np.concatenate, zip(curves.hull, curves.best, curves.chosen, strict=True))
    by_decades = bool(shortfalls.min() > 0 and shortfalls.max() > 20 * shortfalls.min())

    def height(shortfall: Floats | list[float]) -> Floats:
        up = np.log10(np.maximum(shortfall, 1e-300)) if by_decades else np.asarray(shortfall)
        return up if falls else -up

    def stairs(curve: Curve, kind: str) -> None:
        corners = np.append(curve.price.repeat(2)[1:], max(curve.price[-1], prices.max()))
        axes.line(corners, height(curve.shortfall).repeat(2), kind)

    matching = curves.rule.price[curves.rule.shortfall <= curves.chosen.shortfall[0]][:1]
    axes = Axes(np.append(prices, matching), height(shortfalls), width=820, height=350, left=92)
    meanings = {"survival": "undominated stocks"} if curves.steps else {}
    meanings |= {"vertex": "Lagrange hull", "common": RULE}
    if allowed is not None:
        axes.line(axes.x_span, height([allowed] * 2), "budget")
        meanings["budget level"] = "target"
    elif (budget := report.budget.get(str(report.details.along), math.inf)) <= axes.x_span[1]:
        axes.line([budget, budget], axes.y_span, "budget")
        meanings["budget"] = "budget"
    if len(curves.rule.price):
        stairs(curves.rule, "common")
    if curves.steps:
        stairs(curves.steps, "survival")
    axes.line(curves.hull.price, height(curves.hull.shortfall), "hull")
    if len(curves.hull.price) <= _MOST_DOTS:
        axes.dots(curves.hull.price, height(curves.hull.shortfall), "vertex", 3)
    axes.dots(curves.chosen.price, height(curves.chosen.shortfall), "chosen", 7.5)
    marks = _round_values(shortfalls.min(), shortfalls.max(), by_decades)
    labels = {y: _label(x, falls) for x, y in zip(marks, height(marks).tolist(), strict=True)}
    labels = {y: text for y, text in labels.items() if axes.y_span[0] <= y <= axes.y_span[1]}
    scale = (", log scale" if falls else ", nines evenly spaced") * by_decades
    return key(meanings | {"chosen": "chosen stock"}) + axes.svg(
        report.axis, label_of(report.stock.measure) + scale, labels
    )


def _round_values(least: float, most: float, by_decades: bool) -> list[float]:
    if not by_decades:
        return ticks((least, most), 7).tolist() if most > least else [least]
    low, high = math.floor(math.log10(least)), math.ceil(math.log10(most))
    digits = (1, 2, 5) if high - low < 5 else (1,)
    return [digit * 10.0**power for power in range(low, high + 1, math.ceil((high - low) / 8)) for digit in digits]


def _label(shortfall: float, falls: bool) -> str:
    if falls:
        return f"{shortfall:,.6g}"
    return "" if shortfall > 1 else f"1−{shortfall:.0e}" if 0 < shortfall < 1e-7 else f"{1 - shortfall:.9g}"
