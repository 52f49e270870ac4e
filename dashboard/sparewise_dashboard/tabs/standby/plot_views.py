"""The three live plots, which share one cursor and one window of the time left."""

from typing import Any

import pandas as pd
import panel as pn
import param

from sparewise_dashboard.state.standby import StandbyInputs
from sparewise_dashboard.tabs.standby.cursor import CursorPlot
from sparewise_dashboard.tabs.standby.results import StandbyResults
from sparewise_dashboard.views.standby import layers as plots
from sparewise_dashboard.views.theme import card, heading, html, messages
from sparewise_dashboard.widgets.layout import WRAPPING, column, toggle

_NO_TIMES = pd.DataFrame()


class PlotViews(pn.viewable.Viewer):
    def __init__(self, inputs: StandbyInputs, results: StandbyResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._staircase = CursorPlot(plots.staircase, self._point_at, 420, time_axis="x", whole="y")
        self._curves = CursorPlot(plots.cost_curves, self._point_at, 320, time_axis="x", whole="")
        self._by_n = CursorPlot(plots.convergence, self._point_at, 420, time_axis="y", whole="x")
        self._policy_note, self._curves_note, self._by_n_note = html(), html(), html()
        results.param.watch(self._show_policy, "answer")
        results.param.watch(self._show_by_n, ["answer", "by_n"])
        inputs.param.watch(self._show_policy, "costs")
        self._show_policy()
        self._show_by_n()

    def __panel__(self) -> pn.Column:
        given = self._inputs.param
        policy = card(_titled("What to buy at a failure", given.reach, 240), self._staircase.pane, self._policy_note)
        by_n = card(heading("Switching times xₙⁱ against n", height=30), self._by_n.pane, self._by_n_note)
        pair = column(policy, width=420), column(by_n, width=380)
        return pn.Column(  # Bokeh would not lay out plots in a FlexBox this deep
            pn.Row(*pair, sizing_mode="stretch_width", styles={"flex-wrap": "wrap", "min-width": "0"}),
            card(_titled("Cost of each action", given.costs, 160), self._curves.pane, self._curves_note),
            sizing_mode="stretch_width",
            styles={"min-width": "0"},
        )

    def _point_at(self, time: float | None) -> None:
        if time is not None and (answer := self._results.answer):
            self._inputs.remaining = min(max(float(f"{time:.4g}"), 0), answer.chart.policy.horizon)

    def _show_policy(self, *_: param.parameterized.Event) -> None:
        if (answer := self._results.answer) is None:
            return
        excess = self._inputs.costs == "excess"
        self._staircase.show(answer.chart)
        self._staircase.point(answer.remaining, answer.units)
        self._curves.show(answer.chart, excess)
        self._curves.point(answer.remaining, 0 if excess else answer.cost)
        idles = answer.chart.policy.critical_time is not None
        steps = "At xⁱ, i + 1 units overtake i." + " Below x*, stay idle." * idles
        self._policy_note.object = messages([steps], "note")
        note = "Hⁱ is the cost of buying i units now; the best action lies on V, the grey band."
        if answer.chart.thinned:
            note += " Some are left out: choose Near the cursor to see each crossing."
        self._curves_note.object = messages([note], "note")

    def _show_by_n(self, *_: param.parameterized.Event) -> None:
        answer, by_n = self._results.answer, self._results.by_n
        if answer is None:
            return
        if isinstance(by_n, pd.DataFrame):
            note = "Vₙ plans n purchases ahead. Each time settles as n grows."
            note = note if by_n.size else "No switching time is in this horizon. Try a larger L or T."
        else:
            note, by_n = str(by_n or "Working out each n…"), _NO_TIMES
        self._by_n.show(by_n, answer.chart.window, answer.chart.policy.time_unit)
        self._by_n.point(answer.remaining, answer.chart.policy.iterations)
        self._by_n_note.object = messages([note], "note")


def _titled(title: str, choice: Any, width: int) -> pn.Row:
    return pn.Row(
        heading(title, align="center", min_width=160),
        toggle(choice, width=width, margin=0),
        sizing_mode="stretch_width",
        styles=WRAPPING,
    )
