"""The layers of the staircase plot, as pure functions from results to HoloViews elements."""

from dataclasses import dataclass
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend without hv.extension's notebook output
import numpy as np
from bokeh.models import CustomJSTicker, CustomJSTickFormatter, HoverTool

from sparewise.formatting import format_reliability, format_unreliability
from sparewise_dashboard.design.formula import Line
from sparewise_dashboard.design.questions import Answer, Chart
from sparewise_dashboard.design.summary import amounts
from sparewise_dashboard.theme import BLUE, GREEN, GREY, ORANGE, RAMP

_PINK = "#cc5fa0"
_CROWDED = 150  # points, beyond which they are drawn small
_FLOOR = 1e-300  # a design that never fails still needs a place on the log axis
_TICK_LABEL = "const y = +tick.toPrecision(13); return y != 0 && Math.abs(y) < 1e-4 ? y.toExponential() : `${y}`"
# Bokeh spaces its ticks evenly on a log axis of under two decades, which leaves the lower half bare.
LOG_TICKS = """
const {start, end} = cb_data, decades = Math.log10(end / start), ticks = []
if (!(decades > 0 && isFinite(decades))) return ticks
if (decades < 1) {
    const step = 10 ** Math.floor(Math.log10((end - start) / 2)), stride = (end - start) / step > 8 ? 2 * step : step
    for (let i = Math.ceil(start / stride); i * stride <= end && ticks.length < 12; i++) ticks.push(i * stride)
    return ticks
}
for (let power = Math.floor(Math.log10(start)); 10 ** power <= end; power += Math.ceil(decades / 8))
    for (const digit of decades < 3 ? [1, 2, 5] : [1]) ticks.push(digit * 10 ** power)
return ticks.filter(tick => start <= tick && tick <= end)
"""


@dataclass(frozen=True)
class Axes:
    """What the plot's axes show, and how far they reach before any zoom."""

    resource: str
    colour: str | None
    measure: str
    log: bool
    x_range: tuple[float, float]
    y_range: tuple[float, float]

    def height(self, unreliability: Any) -> Any:
        return np.maximum(unreliability, _FLOOR) if self.log else 1 - np.asarray(unreliability)


def axes_for(chart: Chart, answer: Answer | None, log: bool) -> Axes:
    """Axes that hold the whole staircase, and the chosen design even where it lies beyond."""
    left, right = chart.staircase.span[chart.resource]
    x = chart.hull.usage[chart.resource]
    first, last = max(np.searchsorted(x, left, side="right") - 1, 0), np.searchsorted(x, right) + 1
    failing = list(chart.hull.unreliability[first:last])
    if answer and not left <= (used := answer.design.usage[chart.resource]) <= right:
        left, right = min(left, used), max(right, used)
        failing.append(answer.design.unreliability)
    if log:
        positive = [u for u in failing if u > 0] or [1.0]
        y_range = (min(positive) / 2, min(max(positive) * 2, 1.3))
    else:
        y_range = _padded(1 - max(failing), 1 - min(failing), 0.06)
    colour = next((name for name in chart.system.resources if name != chart.resource), None)
    return Axes(chart.resource, colour, chart.system.measure, log, _padded(left, right, 0.02), y_range)


def _padded(low: float, high: float, share: float) -> tuple[float, float]:
    margin = (high - low) * share or 0.05
    return low - margin, high + margin


def stair_line(chart: Chart, axes: Axes) -> hv.Curve:
    """The best reliability for each amount of the resource, under the other budgets."""
    steps = chart.steps
    x, y = steps.usage[axes.resource][steps.on_line], axes.height(steps.unreliability[steps.on_line])
    if len(x):
        x, y = np.append(x, max(x[-1], chart.staircase.span[axes.resource][1])), np.append(y, y[-1])
    return hv.Curve((x, y), "x", "y").opts(interpolation="steps-post", color=BLUE, line_width=2, backend="bokeh")


def step_points(chart: Chart, axes: Axes) -> hv.Scatter:
    """Every undominated design in view, with its description for the hover tool."""
    steps = chart.steps
    failing = steps.unreliability
    columns = {
        "x": steps.usage[axes.resource],
        "y": axes.height(failing),
        "colour": steps.usage[axes.colour or axes.resource],
        "alpha": np.where(steps.on_line, 1.0, 0.45),
        "reliability": [format_reliability(u, *failing[max(i - 1, 0) : i + 2]) for i, u in enumerate(failing)],
        "unreliability": [format_unreliability(u) for u in failing],
        "usage": [amounts({name: used[i] for name, used in steps.usage.items()}) for i in range(len(steps))],
        "units": [units or "click to see them" for units in steps.summaries()],
        "hull": ["no" if np.isnan(m) else f"yes, λ = {m:.3g}" for m in steps.multiplier],
    }
    tooltips = [
        (axes.measure, "@reliability"),
        (f"un{axes.measure}", "@unreliability"),
        ("uses", "@usage"),
        ("units", "@units"),
        ("on the hull", "@hull"),
    ]
    spaced = [(name, f"\N{EN SPACE}{field}") for name, field in tooltips]
    shading = {"color": "colour", "cmap": RAMP, "colorbar": True, "clabel": axes.colour} if axes.colour else {}
    return hv.Scatter(columns, "x", list(columns)[1:]).opts(
        **{"color": BLUE} | shading,
        size=4 if len(steps) > _CROWDED else 6,
        alpha="alpha",
        colorbar_opts={"width": 10, "title_standoff": 6},
        tools=[HoverTool(tooltips=spaced, limit=1, visible=False)],
        backend="bokeh",
    )


def hull_line(chart: Chart, axes: Axes) -> hv.Curve:
    points = (chart.hull.usage[axes.resource], axes.height(chart.hull.unreliability))
    return hv.Curve(points, "x", "y").opts(color=ORANGE, line_dash="dashed", line_width=1.5, backend="bokeh")


def hull_points(chart: Chart, axes: Axes) -> hv.Scatter:
    points = (chart.hull.usage[axes.resource], axes.height(chart.hull.unreliability))
    size = 6 if len(chart.hull) > _CROWDED / 3 else 13
    return hv.Scatter(points, "x", "y").opts(
        marker="diamond", size=size, fill_alpha=0, line_color=ORANGE, line_width=size / 8, backend="bokeh"
    )


def formula_line(line: Line | None, axes: Axes) -> hv.Curve:
    points = [] if line is None else (line[0], axes.height(line[1]))
    return hv.Curve(points, "x", "y").opts(color=_PINK, line_width=2, backend="bokeh")


def limit_line(answer: Answer | None, axes: Axes) -> hv.Curve:
    """The budget as an upright line, or the target as a level one."""
    points = []
    if answer and answer.question.target is not None:
        points = [(x, float(axes.height(1 - float(answer.question.target)))) for x in axes.x_range]
    elif answer and axes.resource in answer.budget:
        points = [(float(answer.budget[axes.resource]), y) for y in axes.y_range]
    return hv.Curve(points, "x", "y").opts(color=GREY, line_width=2, backend="bokeh")


def chosen_point(answer: Answer | None, axes: Axes) -> hv.Scatter:
    points = [(answer.design.usage[axes.resource], float(axes.height(answer.design.unreliability)))] if answer else []
    return hv.Scatter(points, "x", "y").opts(size=15, color=GREEN, line_color="white", line_width=2, backend="bokeh")


def framed(layers: hv.DynamicMap, axes: Axes) -> hv.DynamicMap:
    def plain_canvas(plot: Any, _: object) -> None:
        plot.state.output_backend = "canvas"  # WebGL is several times slower without a GPU
        plot.state.toolbar.logo = None
        plot.state.outline_line_color = None

    ticks: dict[str, object] = {"yformatter": CustomJSTickFormatter(code=_TICK_LABEL)}
    if axes.log:
        ticks["yticks"] = CustomJSTicker(major_code=LOG_TICKS)
    tools = {"default_tools": ["pan", "box_zoom", "wheel_zoom", "reset"], "backend": "bokeh"}
    return layers.opts(
        hv.opts.Curve(**tools),
        hv.opts.Scatter(**tools),
        hv.opts.Overlay(
            xlabel=axes.resource,
            ylabel=f"un{axes.measure}" if axes.log else axes.measure,
            xformatter=CustomJSTickFormatter(code="return tick.toLocaleString('en', {maximumSignificantDigits: 13})"),
            xlim=axes.x_range,
            ylim=axes.y_range,
            logy=axes.log,
            responsive=True,
            show_grid=True,
            show_legend=False,
            toolbar="right",
            active_tools=["box_zoom"],
            hooks=[plain_canvas],
            backend="bokeh",
            **ticks,
        ),
    )


def key(by_target: bool, with_formula: bool) -> str:
    """Markup for the plot's key, which sits above it so as to hide no step."""
    marks = {
        "undominated designs": f'<path d="M0 11h11V4h11" fill="none" stroke="{BLUE}" stroke-width="2"/>',
        "Lagrange hull": f'<path d="M0 7h4m14 0h4M11 2l4 5-4 5-4-5z" fill="none" stroke="{ORANGE}" stroke-width="2"/>',
        "target" if by_target else "budget": (
            f'<path d="{"M2 7h18" if by_target else "M16 0v14"}" stroke="{GREY}" stroke-width="2"/>'
        ),
        "chosen design": f'<circle cx="15" cy="7" r="6" fill="{GREEN}"/>',
    }
    if with_formula:
        marks["formula"] = f'<path d="M0 12Q6 3 22 2" fill="none" stroke="{_PINK}" stroke-width="2"/>'
    items = "".join(f'<span><svg width="22" height="14">{mark}</svg>{name}</span>' for name, mark in marks.items())
    return f'<div class="key">{items}<span class="muted">Click a step to choose it; drag to zoom.</span></div>'
