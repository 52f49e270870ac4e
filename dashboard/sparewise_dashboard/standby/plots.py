"""The three standby plots, as pure functions from results to HoloViews elements."""

import math
from itertools import pairwise
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend without hv.extension's notebook output
import numpy as np
import pandas as pd
from bokeh.models import AdaptiveTicker, BasicTickFormatter, HoverTool

from sparewise_dashboard.standby.questions import Answer, Chart, Window, spread
from sparewise_dashboard.standby.summary import action, raised, step_name
from sparewise_dashboard.theme import BLUE, GREEN, GREY, ORANGE, RAMP

_MOST_TRACES = 8
_BARE: dict[str, Any] = {"default_tools": [], "backend": "bokeh"}


def staircase(chart: Chart) -> hv.Overlay:
    """Units to buy against the time left, with as many switching times named as there is room for."""
    policy, (left, right) = chart.policy, chart.window
    steps = [s for s in policy.intervals if s.end > left and s.start < right] or [policy.intervals[0]]
    units = [step.units for step in steps]
    low, high = min(units), max(units)
    room = max((high - low) * 0.12, 0.7)
    marks: list[tuple[float, float, str, str, str]] = []
    for before, step in pairwise(steps):
        if marks and step.start - marks[-1][0] < (right - left) / 9 and abs(before.units - marks[-1][1]) < room * 0.8:
            continue
        digits = 3 + max(int(math.log10(right / (right - left)) + 0.5), 0)
        text = f"  {step_name(policy, before, step) or 'x'} = {_rounded(step.start, digits)}  "
        colour = BLUE if before.units else ORANGE
        if step.start < left + 0.85 * (right - left):
            marks.append((step.start, before.units, text, colour, "left"))
        elif not marks or marks[-1][4] == "left" or abs(step.units - marks[-1][1]) >= room * 0.8:
            marks.append((step.start, step.units + room / 3, text, colour, "right"))
    line = hv.Curve(([*(s.start for s in steps), steps[-1].end], [*units, units[-1]]), "x", "y")
    treads = hv.Segments(
        [(s.start, s.units, s.end, s.units, action(s.units), BLUE if s.units else ORANGE) for s in steps],
        ["x", "y", "x1", "y1"],
        ["action", "colour"],
    )
    hover = HoverTool(tooltips="@action with @x{%.6g} to @x1{%.6g} left", limit=1)
    hover.formatters = {"@x": "printf", "@x1": "printf"}
    layers = (
        line.opts(interpolation="steps-post", color=BLUE, line_width=1.5, **_BARE)
        * treads.opts(color="colour", line_width=3, tools=[hover], **_BARE)
        * _labels(marks)
    )
    return _framed(layers, "time left", "units to buy", _padded(chart.window), (low - room, high + room), whole="y")


def cost_curves(chart: Chart, excess: bool) -> hv.Overlay:
    """Each H^i, c·x and their envelope V; or their excess over V, which is zero where an action is the best."""
    curves = chart.curves.sub(chart.curves["V"], axis=0) if excess else chart.curves
    times, envelope = curves.index.to_numpy(), curves["V"].to_numpy()
    names = [name for name in curves if name != "V"]
    if excess:
        top = _excess_in_view(curves[names].to_numpy()) or float(chart.curves["V"].max()) / 10 or 1.0
        heights = (-0.16 * top, top)
    else:
        heights = _padded((float(envelope.min()), float(envelope.max())), 0.15)
    lines, marks = [], list[tuple[float, float, str, str, str]]()
    for place, name in enumerate(names):
        colour, cost = ORANGE if name == "idle" else RAMP[1:][place % (len(RAMP) - 1)], curves[name].to_numpy()
        lines.append({"x": times, "y": cost, "colour": colour})
        best = np.flatnonzero(cost - envelope <= (cost - envelope).min() + 1e-7 * chart.curves["V"].max())
        at = best[len(best) // 2]
        if all(abs(times[at] - mark[0]) > np.ptp(times) / 18 for mark in marks):
            below = envelope[at] - 0.08 * (heights[1] - heights[0])
            marks.append((times[at], below, "c·x" if name == "idle" else f"H{raised(name)}", colour, "center"))
    layers = (
        hv.Curve((times, envelope), "x", "y").opts(color=GREY, line_width=6, alpha=0.45, **_BARE)
        * hv.Contours(lines, ["x", "y"], "colour").opts(color="colour", line_width=1.5, **_BARE)
        * _labels(marks)
    )
    return _framed(layers, "time left", "extra cost" if excess else "expected cost", _padded(chart.window), heights)


def convergence(by_n: pd.DataFrame, window: Window) -> hv.Overlay:
    """x_n^i against n, for a spread of the i whose times end in the window."""
    ends = by_n.ffill().iloc[-1] if len(by_n) else pd.Series(dtype=float)
    inside = [i for i in by_n.columns.tolist() if window[0] <= ends[i] <= window[1] and pd.notna(by_n[i].iloc[-1])]
    lines, points, marks = [], [], list[tuple[float, float, str, str, str]]()
    for i in spread(inside, _MOST_TRACES):
        times, colour = by_n[i].dropna(), BLUE if i else ORANGE
        lines.append({"x": times.index.to_numpy(float), "y": times.to_numpy(), "colour": colour})
        points += [(n, time, colour) for n, time in times.items()]
        if all(abs(ends[i] - mark[1]) > (window[1] - window[0]) / 14 for mark in marks):
            marks.append((len(by_n), ends[i], f"  x{raised(i) if i else '*'}", colour, "left"))
    layers = (
        hv.Contours(lines, ["x", "y"], "colour").opts(color="colour", line_width=1.5, **_BARE)
        * hv.Scatter(points, "x", ["y", "colour"]).opts(color="colour", size=4, **_BARE)
        * _labels(marks)
    )
    across = (0.6, max(len(by_n), 2) * 1.14 + 0.2)
    return _framed(layers, "iteration n", "time left", across, _padded(window, 0.05), whole="x")


def cursor(answer: Answer, height: float) -> hv.Overlay:
    """The cursor on a plot against the time left, with a dot at this height."""
    line = hv.VLine(answer.remaining).opts(color=GREEN, line_width=1.5, backend="bokeh")
    return line * hv.Scatter([(answer.remaining, height)], "x", "y").opts(size=11, color=GREEN, **_BARE)


def crosshair(answer: Answer) -> hv.Overlay:
    """The cursor on the plot against n, and the n on show."""
    n = hv.VLine(answer.chart.policy.iterations or -1).opts(color=GREY, line_width=8, alpha=0.3, backend="bokeh")
    return hv.HLine(answer.remaining).opts(color=GREEN, line_width=1.5, backend="bokeh") * n


def _excess_in_view(excess: Any) -> float:
    """A height that shows how the runner-up meets the best action."""
    if excess.shape[1] < 2:
        return 0.0
    return 2.5 * max(float(np.quantile(np.sort(excess, axis=1)[:, 1], 0.9)), 0.0)


def _rounded(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):,.10g}"


def _padded(window: Window, share: float = 0.02) -> Window:
    margin = (window[1] - window[0]) * share or 0.5
    return window[0] - margin, window[1] + margin


def _labels(marks: list[tuple[float, float, str, str, str]]) -> hv.Labels:
    return hv.Labels(marks, ["x", "y"], ["text", "colour", "side"]).opts(
        text_color="colour", text_align="side", text_font_size="13px", **_BARE
    )


def _framed(layers: hv.Overlay, xlabel: str, ylabel: str, across: Window, up: Window, whole: str = "") -> hv.Overlay:
    def frame(plot: Any, _: object) -> None:
        figure = plot.state
        figure.x_range.update(start=across[0], end=across[1])
        figure.y_range.update(start=up[0], end=up[1])
        figure.yaxis.axis_label = ylabel
        if figure.output_backend != "canvas":
            figure.update(output_backend="canvas", outline_line_color=None)  # WebGL is slower without a GPU
            if whole:
                axis = getattr(figure, f"{whole}axis")
                axis.ticker = AdaptiveTicker(min_interval=1, num_minor_ticks=0)
                axis.formatter = BasicTickFormatter(use_scientific=False)

    return layers.opts(
        hv.opts.Overlay(
            xlabel=xlabel,
            ylabel=ylabel,
            xlim=across,
            ylim=up,
            responsive=True,
            show_grid=True,
            show_legend=False,
            toolbar=None,
            hooks=[frame],
            backend="bokeh",
        )
    )
