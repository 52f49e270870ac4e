"""The staircase around a report's design, as SVG."""

import math
from decimal import Decimal

import numpy as np

from sparewise.model.columns import COUNTED
from sparewise.support.arrays import Floats
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.views.axes import Axes, ticks
from sparewise_dashboard.views.drawing_style import key

_SIZE = {"width": 820, "height": 350, "left": 92}
_MOST_DOTS = 150
_LONGEST_LABEL = 9


def staircase(report: Report) -> str:
    """Where the designs span more than a decade of unreliability, each further nine takes the same height."""
    hull, steps, design = report.around.hull, report.steps, report.design
    prices = np.concatenate([hull.price, steps.price, [report.around.price]])
    failing = np.concatenate([hull.unreliability, steps.unreliability, [design.unreliability]])
    budget, allowed = report.axis_budget, report.allowed
    if report.only_as_built:
        budget = None
    if budget is not None and budget > 2 * prices.max() - prices.min():  # it would squeeze the steps into a corner
        budget = None
    if allowed is not None:
        failing = np.append(failing, allowed)
    built = None if report.is_as_built else report.built.design
    if built is not None:  # marked only where it does not stretch the axes
        price = sum(weight * built.usage[name] for name, weight in report.weights.items())
        built = built if price >= prices.min() * (1 - 1e-9) and built.unreliability <= failing.max() * 1.001 else None
    by_nines = failing.min() > 0 and failing.max() > 20 * failing.min()

    def height(unreliability: Floats | list[float]) -> Floats:
        return -np.log10(unreliability) if by_nines else -np.asarray(unreliability)

    across = prices if budget is None else np.append(prices, budget)
    axes = Axes(across.astype(int) if report.axis == COUNTED else across, height(failing), **_SIZE)
    meanings = {"survival": "undominated designs"} if report.around.steps else {}
    meanings["vertex"] = "Lagrange hull"
    if budget is not None:
        axes.line([budget, budget], axes.y_span, "budget")
        meanings["budget"] = "budget"
    if allowed is not None:
        axes.line(axes.x_span, height([allowed] * 2), "budget")
        meanings["budget level"] = "target"
    axes.line(hull.price, height(hull.unreliability), "hull")
    if report.around.steps:
        corners = np.append(steps.price.repeat(2)[1:], prices.max())
        axes.line(corners, height(steps.unreliability).repeat(2), "survival")
    if len(hull.price) <= _MOST_DOTS:
        axes.dots(hull.price, height(hull.unreliability), "vertex", 4 if len(hull.price) < 50 else 2.2)
    if built is not None:
        axes.dots([price], height([built.unreliability]), "built", 6)
        meanings["built"] = "as built"
    axes.dots([report.around.price], height([design.unreliability]), "chosen", 7.5)
    marks = _nines(axes.y_span) if by_nines else {y: -y for y in ticks(axes.y_span, 7).tolist() if -1 <= y <= 0}
    label = design.system.measure + ", nines evenly spaced" * bool(by_nines)
    meanings["chosen"] = "as built" if report.is_as_built else "chosen design"
    return key(meanings) + axes.svg("units in all" if report.axis == COUNTED else report.axis, label, _labels(marks))


def _nines(span: tuple[float, float]) -> dict[float, float]:
    """Round unreliabilities, by their height."""
    low, high = span
    powers = range(max(math.floor(low), 0), math.ceil(high) + 1, math.ceil((high - low) / 8))
    values = [digit * 10.0**-power for power in powers for digit in ((5, 2, 1) if high - low < 3 else (1,))]
    return {-math.log10(value): value for value in values if value <= 1 and low <= -math.log10(value) <= high}


def _labels(marks: dict[float, float]) -> dict[float, str]:
    """Reliabilities in full while all of them fit beside the axis."""
    full = {y: f"{1 - Decimal(f'{failing:.12g}'):f}" for y, failing in marks.items()}
    if (
        max(map(len, full.values()), default=0) <= _LONGEST_LABEL
        and min(filter(None, marks.values()), default=1) > 1e-9
    ):
        return full
    return {y: f"1−{Decimal(f'{failing:.6g}'):e}" if failing else "1" for y, failing in marks.items()}
