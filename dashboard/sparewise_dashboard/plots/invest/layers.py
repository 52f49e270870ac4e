"""The layers of the Invest tab's two plots, as pure functions from results to HoloViews elements."""

from collections.abc import Mapping
from html import escape
from typing import Any

import holoviews as hv
import holoviews.plotting.bokeh  # registers the backend without hv.extension's notebook output
import numpy as np
from bokeh.models import CustomJSTicker, CustomJSTickFormatter, HoverTool

from sparewise.inner.policies import CostCurve
from sparewise_dashboard.plots.diagram import stage_label
from sparewise_dashboard.plots.staircase import LOG_TICKS
from sparewise_dashboard.plots.theme import BLUE, GREEN, GREY, ORANGE, PINK
from sparewise_dashboard.tabs.invest.results import Answer, Sweep

COLOURS = (BLUE, ORANGE, PINK, "#7f4fbb", "#d5502b", "#56b0e4", "#a39400", GREY)
_NUMBER = "return tick.toLocaleString('en', {maximumSignificantDigits: 12})"
_STYLE = {"default_tools": ["pan", "box_zoom", "reset"], "backend": "bokeh"}


def drawn(curves: Mapping[str, CostCurve]) -> list[tuple[str, CostCurve, str]]:
    """As many stages as there are colours to tell them apart."""
    return [(name, curve, colour) for (name, curve), colour in zip(curves.items(), COLOURS, strict=False)]


def cost_range(answer: Answer) -> tuple[float, float]:
    """Somewhat beyond the known points, and wider by doublings until it holds every stage's money."""
    stages = drawn(answer.found.curves)
    known = [cost for _, curve, _ in stages for cost, _ in curve.points]
    spent = [money for name, _, _ in stages if (money := answer.found.investment[name]) > 0]
    low, high = min(known) / 2, max(known) * 1.5
    while low > min(spent, default=low):
        low /= 2
    while high < max(spent, default=high):
        high *= 2
    return low / 1.1, high * 1.1


def cost_curves(curves: Mapping[str, CostCurve], span: tuple[float, float]) -> hv.Overlay:
    """Each fitted curve: solid between its points, and dotted where it is a guess."""
    layers, everywhere = [], np.geomspace(*span, 120)
    for _, curve, colour in drawn(curves):
        fitted = np.geomspace(curve.points[0][0], curve.points[-1][0], 30)
        layers += [
            _line(everywhere, curve(everywhere)).opts(color=colour, line_dash="dotted", line_width=1.5, **_STYLE),
            _line(fitted, curve(fitted)).opts(color=colour, line_width=2, **_STYLE),
            hv.Scatter(list(curve.points), "x", "y").opts(color=colour, marker="square", size=7, **_STYLE),
        ]
    return hv.Overlay(layers)


def spending(answer: Answer) -> hv.Scatter:
    rows = []
    for name, curve, colour in drawn(answer.found.curves):
        money = answer.found.investment[name]
        rows.append((money, float(curve(money)), name, colour))
    hover = HoverTool(tooltips=[("stage", "@stage"), ("money", "@x{0,0.[000]}")], visible=False)
    return hv.Scatter(rows, "x", ["y", "stage", "colour"]).opts(
        color="colour", size=15, line_color="white", line_width=2, tools=[hover], **_STYLE
    )


def budget_curve(sweep: Sweep) -> hv.Curve:
    hover = HoverTool(tooltips=[("budget", "@x{0,0.[000]}"), ("reliability", "@y{0.000000[000]}")], visible=False)
    return _line(sweep.budgets, sweep.reliabilities).opts(color=BLUE, line_width=2, tools=[hover], **_STYLE)


def chosen(answer: Answer) -> hv.Scatter:
    points = [(answer.found.cost, answer.found.reliability)]
    return hv.Scatter(points, "x", "y").opts(size=15, color=GREEN, line_color="white", line_width=2, **_STYLE)


def framed(layers: hv.DynamicMap, across: str, up: str, **options: Any) -> hv.DynamicMap:
    def plain_canvas(plot: Any, _: object) -> None:
        plot.state.update(output_backend="canvas", outline_line_color=None)
        plot.state.toolbar.update(logo=None, autohide=True)

    formats = {f"{axis}formatter": CustomJSTickFormatter(code=_NUMBER) for axis in "xy"}
    if options.get("logx") and options["xlim"][1] < 100 * options["xlim"][0]:
        options["xticks"] = CustomJSTicker(major_code=LOG_TICKS)
    look = {"responsive": True, "show_grid": True, "show_legend": False, "active_tools": ["box_zoom"]}
    return layers.opts(
        hv.Options(
            "Overlay", xlabel=across, ylabel=up, hooks=[plain_canvas], backend="bokeh", **look | formats | options
        )
    )


def key(curves: Mapping[str, CostCurve]) -> str:
    items = [
        f'<span><svg width="12" height="12"><circle cx="6" cy="6" r="6" fill="{colour}"/></svg>'
        f"{escape(stage_label(name))}</span>"
        for name, _, colour in drawn(curves)
    ]
    more = f"The first {len(items)} of {len(curves):,}. " if len(curves) > len(items) else ""
    return f'<div class="key">{"".join(items)}<span class="muted">{more}Dotted is a guess.</span></div>'


def _line(x: Any, y: Any) -> hv.Curve:
    return hv.Curve((x, y), "x", "y")
