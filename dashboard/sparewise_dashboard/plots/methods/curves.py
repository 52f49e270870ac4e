"""The tangent on the Lagrange hull, and the broken lines of the concave method."""

from html import escape

import numpy as np

from sparewise.inner.lessons import FitStep, StageFit, Tangents
from sparewise_dashboard.plots.axes import Axes
from sparewise_dashboard.plots.diagram import stage_label
from sparewise_dashboard.plots.drawing_style import key
from sparewise_dashboard.plots.theme import messages

_MOST_DOTS = 400
_MOST_FITS = 9


def tangent(tangents: Tangents, multiplier: float, budget: float | None) -> str:
    cost, value, vertex = tangents.cost, tangents.log_reliability, tangents.vertex_at(multiplier)
    axes, missed = Axes(cost, value, 810, 400), tangents.unreachable
    meanings = {"vertex": "designs that some λ chooses", "missed": "undominated, but no λ chooses them"}
    meanings |= {"chosen": "this λ's design", "tangent": "tangent of slope λ"}
    if budget is not None:
        axes.line([budget, budget], axes.y_span, "budget")
        meanings["budget"] = "budget"
    axes.line(cost, value, "hull")
    axes.line(axes.x_span, [tangents.height(multiplier, x) for x in axes.x_span], "tangent")
    axes.dots(_thinned(missed[:, 0]), _thinned(missed[:, 1]), "missed", 4 if len(missed) < 100 else 2)
    axes.dots(_thinned(cost), _thinned(value), "vertex", 5.5 if len(cost) < 30 else 3)
    axes.dots([cost[vertex]], [value[vertex]], "chosen", 8)
    note = f"Of the undominated designs found in this range, {len(missed):,} lie under the hull, out of λ's reach."
    if len(tangents.shares) > 1:
        note += " The resources are blended in the proportions that found the answer."
    return key(meanings) + axes.svg(tangents.blend, "log reliability") + messages([note], "note")


def fits(step: FitStep) -> str:
    shown = step.stages[:_MOST_FITS]
    columns = 2 if len(shown) <= 4 else 3
    figures = "".join(_fit(stage, 810 // columns, 205 if len(shown) <= 6 else 132) for stage in shown)
    meanings = {"missed": "true log reliability", "vertex": "corners of the broken line", "chosen": "chosen"}
    cut = [f"The first {len(shown)} of {len(step.stages):,} stages are shown."] * (len(shown) < len(step.stages))
    return f'{key(meanings)}<div class="fits" style="--columns: {columns}">{figures}</div>{messages(cut, "note")}'


def _fit(stage: StageFit, width: int, height: int) -> str:
    units, value = stage.units, stage.log_reliability
    axes, chosen, corners = Axes(units, value, width, height), units == stage.chosen, stage.corners
    axes.line(units[corners], value[corners], "broken")
    axes.dots(_thinned(units), _thinned(value), "missed", 3.5)
    axes.dots(_thinned(units[corners]), _thinned(value[corners]), "vertex", 4.5)
    axes.dots(units[chosen], value[chosen], "chosen", 7)
    return f"<figure><figcaption>{escape(stage_label(stage.name))}</figcaption>{axes.svg('units', 'log r')}</figure>"


def _thinned(values: np.ndarray) -> np.ndarray:
    return values[:: len(values) // _MOST_DOTS + 1]
