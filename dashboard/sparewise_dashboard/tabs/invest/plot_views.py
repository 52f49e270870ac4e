"""The two live plots. Their curves are built once for each table; a slider moves only the dots."""

import holoviews as hv
import panel as pn
import param

from sparewise_dashboard.plots.invest import layers as plots
from sparewise_dashboard.plots.theme import LEVEL, card, heading, html
from sparewise_dashboard.state.invest import InvestInputs
from sparewise_dashboard.tabs.invest.results import InvestResults, budget_scale

_HALF = {"flex": "1 1 0", **LEVEL}


class InvestPlots(pn.viewable.Viewer):
    def __init__(self, inputs: InvestInputs, results: InvestResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._built_for: object = None
        self._key = html()
        self._curves, self._system = (
            pn.pane.HoloViews(
                backend="bokeh",
                linked_axes=False,
                sizing_mode="stretch_width",
                height=320,
                margin=(4, 0, 0, 0),
                styles={"min-height": "320px"},  # a new plot in the pane takes its height away
            )
            for _ in range(2)
        )
        hint = html('<div class="key muted">Click to choose a budget; drag to zoom.</div>')
        self._layout = pn.Row(
            card(heading("The money on each stage's curve"), self._key, self._curves, styles=_HALF),
            card(heading("What each budget buys"), hint, self._system, styles=_HALF),
            sizing_mode="stretch_width",
        )
        results.param.watch(self._refresh, ["answer", "stale"])
        self._refresh()

    def __panel__(self) -> pn.Row:
        return self._layout

    def _refresh(self, *_: param.parameterized.Event) -> None:
        if (answer := self._results.answer) is None:
            return
        self._layout.styles = {"opacity": "0.4" if self._results.stale else "1"}
        sweep, span = answer.sweep, plots.cost_range(answer)
        if self._built_for == (sweep, span):
            if self._answer.data is not answer:
                self._answer.send(answer)
            return
        self._built_for = (sweep, span)
        self._answer: hv.streams.Pipe = hv.streams.Pipe(data=answer)
        spending = hv.DynamicMap(lambda data: plots.spending(data), streams=[self._answer])
        chosen = hv.DynamicMap(lambda data: plots.chosen(data), streams=[self._answer])
        self._tap = hv.streams.Tap(source=chosen)
        self._tap.add_subscriber(self._click)
        curves = plots.cost_curves(sweep.curves, span) * spending
        self._key.object = plots.key(sweep.curves)
        self._curves.object = plots.framed(curves, "money for the stage", "stage reliability", logx=True, xlim=span)
        self._system.object = plots.framed(
            plots.budget_curve(sweep) * chosen, "budget", "system reliability", padding=0.05, xticks=5
        )

    def _click(self, x: float | None, y: float | None) -> None:
        if x is not None:
            low, _, step = budget_scale(self._inputs.curves)
            self._inputs.param.update(goal="budget", budget=float(f"{max(round(x / step) * step, low):.14g}"))
