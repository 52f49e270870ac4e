"""The two live plots. Their curves are built once for each table; a slider moves only the dots."""

from typing import Any

import panel as pn
import param
from bokeh.models import BoxZoomTool, CustomJSTicker, HoverTool, LogTicker

from sparewise_dashboard.answers.invest import Sweep, budget_scale
from sparewise_dashboard.state.invest import InvestInputs
from sparewise_dashboard.tabs.invest.results import InvestResults
from sparewise_dashboard.views.invest import layers as plots
from sparewise_dashboard.views.theme import BLUE, GREEN, card, heading, html
from sparewise_dashboard.widgets.live_plot import LOG_TICKS, LivePlot, Window

_SHARE = 6  # the two cards are alike, and stand one above the other where each would get less than 360 pixels
_DOT: dict[str, Any] = {"size": 15, "line_color": "white", "line_width": 2}


class InvestPlots(pn.viewable.Viewer):
    def __init__(self, inputs: InvestInputs, results: InvestResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._built_for: object = None
        self._key = html()
        self._curves, self._system = _curves_plot(), _system_plot(self._click)
        hint = html('<div class="key muted">Click to choose a budget; drag to zoom.</div>')
        self._layout = pn.Row(
            card(heading("The money on each stage's curve"), self._key, _pane(self._curves), share=_SHARE),
            card(heading("What each budget buys"), hint, _pane(self._system), share=_SHARE),
            sizing_mode="stretch_width",
            styles={"flex-wrap": "wrap"},
        )
        results.param.watch(self._refresh, "answer")
        self._refresh()

    def __panel__(self) -> pn.Row:
        return self._layout

    @pn.io.hold()
    def _refresh(self, *_: param.parameterized.Event) -> None:
        if (answer := self._results.answer) is None:
            return
        sweep, span = answer.sweep, plots.cost_range(answer)
        if self._built_for != (sweep, span):
            self._built_for = (sweep, span)
            self._draw_curves(sweep, span)
        self._curves.fill_rows("spending", plots.spending(answer))
        self._system.fill_rows("chosen", [(answer.found.cost, answer.found.reliability)])

    def _draw_curves(self, sweep: Sweep, span: Window) -> None:
        layers, stages = plots.cost_curves(sweep.curves, span), self._curves
        for name, rows in layers.items():
            stages.fill_rows(name, rows)
        heights = plots.reach([row[1] for rows in layers.values() for row in rows], 0.1)
        stages.frame(("money for the stage", "stage reliability"), span, heights)
        ticker = CustomJSTicker(major_code=LOG_TICKS) if span[1] < 100 * span[0] else LogTicker()
        stages.figure.xaxis.ticker = stages.figure.xgrid.ticker = ticker
        self._key.object = plots.key(sweep.curves)
        self._system.fill("best", {"x": sweep.budgets, "y": sweep.reliabilities})
        across, up = plots.reach([sweep.budgets], 0.05), plots.reach([sweep.reliabilities], 0.05)
        self._system.frame(("budget", "system reliability"), across, up)

    def _click(self, x: float | None, y: float | None) -> None:
        if x is not None:
            low, _, step = budget_scale(self._inputs.curves)
            self._inputs.param.update(goal="budget", budget=float(f"{max(round(x / step) * step, low):.14g}"))


def _zoomable(**options: Any) -> LivePlot:
    zoom = BoxZoomTool()
    plot = LivePlot(tools=["pan", zoom, "reset"], active_drag=zoom, height=320, sizing_mode="stretch_width", **options)
    plot.figure.toolbar.autohide = True
    return plot


def _curves_plot() -> LivePlot:
    plot = _zoomable(x_axis_type="log")
    plot.layer("guessed", "multi_line", ["colour"], color="colour", line_dash={"value": [2, 4]}, line_width=1.5)
    plot.layer("fitted", "multi_line", ["colour"], color="colour", line_width=2)
    plot.layer("known", "scatter", ["colour"], color="colour", marker="square", size=7)
    dots = plot.layer("spending", "scatter", ["colour", "stage"], fill_color="colour", **_DOT)
    tips = [("stage", "@stage"), ("money", "@x{0,0.[000]}")]
    plot.figure.add_tools(HoverTool(renderers=[dots], tooltips=tips, visible=False))
    return plot


def _system_plot(on_click: Any) -> LivePlot:
    plot = _zoomable(on_click=on_click)
    line = plot.layer("best", "line", color=BLUE, line_width=2)
    plot.layer("chosen", "scatter", fill_color=GREEN, **_DOT)
    tips = [("budget", "@x{0,0.[000]}"), ("reliability", "@y{0.000000[000]}")]
    plot.figure.add_tools(HoverTool(renderers=[line], tooltips=tips, visible=False))
    plot.figure.xaxis.ticker.desired_num_ticks = 5
    return plot


def _pane(plot: LivePlot) -> pn.pane.Bokeh:
    return pn.pane.Bokeh(plot.figure, sizing_mode="stretch_width", margin=(4, 0, 0, 0))
