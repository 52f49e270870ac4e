"""A design's two small plots as markup: total cost against spending, and reliability over time."""

import math

import numpy as np

import sparewise as sw
from sparewise.support.arrays import Floats
from sparewise.support.display import format_total
from sparewise.support.formatting import format_amount
from sparewise_dashboard.answers.price import name_of
from sparewise_dashboard.answers.total import Totals
from sparewise_dashboard.views.axes import Axes, ticks
from sparewise_dashboard.views.drawing_style import key
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.views.wording import life_of, noun

_RISE = 2.5  # how far the curve is followed above its minimum at least, in expected costs of the chosen design
_BESIDE = 2  # designs on each side of the chosen one that are in view whatever they cost
_MOST_DOTS = 150
_SAMPLED = '<p class="note">The curve joins a sample of good designs: this structure has too many to work out.</p>'


def total_curve(totals: Totals, width: int = 810, height: int = 250) -> str:
    """The gap between the curve and the dashed line is the expected cost of failure or downtime."""
    price, total, least = totals.points.price, totals.of_points, totals.design.total_cost or 0.0
    further = totals.around.hull.price[totals.around.hull.price > totals.spent][:_BESIDE]
    ceiling = least + max(_RISE * totals.expected, further.max(initial=0) - totals.spent)
    shown = _in_view(price, total, totals.spent, ceiling)
    across = np.append(price[shown], totals.spent)
    top = max(total[shown & (price > totals.spent)].max(initial=ceiling), np.sort(total[shown])[:3].max(initial=least))
    up = np.array([across.min(), top])
    axes = Axes(across, up, width, height, left=92)
    spending = noun(name_of(totals.along))
    meanings = {"survival": f"total, with the expected cost of {totals.lost_to}", "hull dashed": "spending alone"}
    budget = totals.budget.get(totals.along) if isinstance(totals.along, str) else None
    if budget is not None and float(budget) < axes.x_span[1]:
        axes.line([float(budget)] * 2, axes.y_span, "budget")
        meanings["budget"] = "budget"
    axes.line(axes.x_span, axes.x_span, "hull")
    axes.line(price, np.minimum(total, 2 * up[1] - up[0] + 1e3 * np.ptp(up)), "survival")
    if shown.sum() <= _MOST_DOTS:
        axes.dots(price[shown], total[shown], "stairs", 3)
    axes.dots([totals.spent], [least], "chosen", 7.5)
    axes.caption(totals.spent, least, format_total(least))
    meanings["chosen"] = "least total" if totals.design.proven_optimal else "least found"
    marks = {y: format_total(y) for y in ticks(axes.y_span, height // 45).tolist()}
    drawing = key(meanings) + axes.svg(f"spending: {spending}", "total cost", marks)
    return drawing + _SAMPLED * totals.around.is_sample


def _in_view(price: Floats, total: Floats, spent: float, ceiling: float) -> np.ndarray:
    at = int(np.searchsorted(price, spent))
    near = np.append(np.flatnonzero(total <= ceiling), [at - _BESIDE, at + _BESIDE])
    return (near.min() <= np.arange(len(price))) & (np.arange(len(price)) <= near.max())


_NEGLIGIBLE = 0.002  # a reliability below which the curve lies on the axis


def over_time(design: sw.Design) -> str:
    """Markup for the mean life and the curve, or the reason why the design has none."""
    try:
        curve, mean = design.reliability_over_time(), design.mean_life()
    except sw.SparewiseError as error:
        return messages([str(error)], "note")
    curve = curve[curve.shift(fill_value=1.0) > _NEGLIGIBLE]
    hours, mission = curve.index.to_numpy(), design.system.mission_time or 0.0
    axes = Axes(np.append(hours, mission), np.array([0.0, 1.0]), 810, 230)
    meanings = {"survival": "reliability", "chosen": f"the mission, {format_amount(mission)} hours"}
    sentence = "This design may never fail, so it has no finite mean life."
    if math.isfinite(mean):
        axes.line([mean, mean], axes.y_span, "budget")
        meanings["budget"] = "mean life"
        repaired = any(part.kind.is_repaired for part in design.system.parts)
        what = (
            "With repair, the mean time to the first outage" if repaired else "Without repair, the system's mean life"
        )
        sentence = f"{what} is {life_of(mean)}."
    axes.line(hours, curve.to_numpy(), "survival")
    axes.dots([mission], [design.reliability], "chosen", 7)
    return f'<p class="life">{sentence}</p>{key(meanings)}{axes.svg("hours", "reliability")}'
