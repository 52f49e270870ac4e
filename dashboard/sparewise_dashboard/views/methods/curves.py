"""The tangent on the Lagrange hull, and the broken lines of the concave method."""

import math
from collections.abc import Callable
from decimal import Decimal
from functools import partial

import numpy as np

from sparewise.classic.lagrange import Tangents
from sparewise.classic.steps import FitStep, StageFit
from sparewise.support.arrays import Floats, Ints
from sparewise_dashboard.views.axes import Axes, ticks
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.drawing_style import key
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.views.wording import shortened, with_whole

_MOST_DOTS = 400
_MOST_FITS = 9


def in_two_widths(draw: Callable[[int, int], str], height: int) -> str:
    """A drawing for a projector and another for a phone, where the first one's text would shrink to nothing."""
    return f'<div class="wide-only">{draw(810, height)}</div><div class="narrow-only">{draw(340, 300)}</div>'


def reliability_axes(x: Floats | Ints, y: Floats, width: int, height: int) -> tuple[Axes, dict[float, str]]:
    """Axes for log reliability, and its ticks, which are round reliabilities."""
    low, high = Axes(x, y, width, height).y_span
    failing = [q for q in ticks((-math.expm1(min(high, 0)), -math.expm1(low)), height // 45).tolist() if 0 <= q < 1]
    labels = [format(1 - Decimal(f"{q:.12g}"), "f") for q in failing]
    longest = max(map(len, labels), default=1)
    marks = {
        math.log1p(-q): label.ljust(longest, "0") if q else label for q, label in zip(failing, labels, strict=True)
    }
    return Axes(x, y, width, height, left=34 + 8 * longest), marks


def tangent(tangents: Tangents, multiplier: float, budget: float | None) -> str:
    meanings = {"vertex": "designs that some λ chooses", "missed": "undominated, but no λ chooses them"}
    meanings |= {"chosen": "this λ's design", "tangent": "tangent of slope λ"}
    meanings |= {} if budget is None else {"budget": "budget"}
    note = "The resources are blended in the proportions that found the answer."
    drawing = in_two_widths(partial(_tangent, tangents, multiplier, budget), 370)
    return key(meanings) + drawing + messages([note] * (len(tangents.shares) > 1), "note")


def _tangent(tangents: Tangents, multiplier: float, budget: float | None, width: int, height: int) -> str:
    cost, value, vertex = tangents.cost, tangents.log_reliability, tangents.vertex_at(multiplier)
    axes, missed = Axes(cost, value, width, height), tangents.unreachable
    if budget is not None:
        axes.line([budget, budget], axes.y_span, "budget")
    axes.line(cost, value, "hull")
    axes.line(axes.x_span, [tangents.height(multiplier, x) for x in axes.x_span], "tangent")
    axes.dots(thinned(missed[:, 0]), thinned(missed[:, 1]), "missed", 4 if len(missed) < 100 else 2)
    axes.dots(thinned(cost), thinned(value), "vertex", 5.5 if len(cost) < 30 else 3)
    axes.dots([cost[vertex]], [value[vertex]], "chosen", 8)
    return axes.svg(tangents.blend, "log reliability")


def fits(step: FitStep) -> str:
    shown = step.stages[:_MOST_FITS]
    columns = 2 if len(shown) <= 4 else 3
    short = shortened((stage.name for stage in step.stages), 36 if columns == 2 else 22)
    figures = "".join(
        _fit(stage, short[stage.name], 810 // columns, 170 if len(shown) <= 6 else 132) for stage in shown
    )
    meanings = {"missed": "true log reliability", "vertex": "corners of the broken line", "chosen": "chosen"}
    cut = [f"The first {len(shown)} of {len(step.stages):,} stages are shown."] * (len(shown) < len(step.stages))
    return f'{key(meanings)}<div class="fits" style="--columns: {columns}">{figures}</div>{messages(cut, "note")}'


def _fit(stage: StageFit, short: str, width: int, height: int) -> str:
    units, value = stage.units, stage.log_reliability
    axes, chosen, corners = Axes(units, value, width, height), units == stage.chosen, stage.corners
    axes.line(units[corners], value[corners], "broken")
    axes.dots(thinned(units), thinned(value), "missed", 3.5)
    axes.dots(thinned(units[corners]), thinned(value[corners]), "vertex", 4.5)
    axes.dots(units[chosen], value[chosen], "chosen", 7)
    caption = with_whole(stage_label(stage.name), stage_label(short))
    return f"<figure><figcaption>{caption}</figcaption>{axes.svg('units', 'log r')}</figure>"


def thinned(values: np.ndarray) -> np.ndarray:
    return values[:: len(values) // _MOST_DOTS + 1]
