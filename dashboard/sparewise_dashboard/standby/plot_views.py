"""The three live plots, which share one cursor and one window of the time left."""

from collections.abc import Callable
from typing import Any

import holoviews as hv
import pandas as pd
import panel as pn
import panel_material_ui as pmui
import param

from sparewise_dashboard.standby import plots
from sparewise_dashboard.standby.inputs import StandbyInputs
from sparewise_dashboard.standby.results import StandbyResults
from sparewise_dashboard.theme import TOGGLE_STYLE, card, heading, html, messages

_NO_TIMES = pd.DataFrame()
LEVEL = {"min-width": "0", "align-self": "stretch", "height": "auto"}


class _LivePlot:
    """A plot that is built once, and drawn again only for new data. The cursor moves without it."""

    def __init__(self, draw: Callable[..., hv.Overlay], on_click: Callable[..., None], height: int) -> None:
        self._draw, self._on_click = draw, on_click
        self._drawn: tuple[tuple[object, ...], hv.Overlay] | None = None
        self._pipe = hv.streams.Pipe()
        self.pane = pn.pane.HoloViews(
            backend="bokeh", linked_axes=False, sizing_mode="stretch_width", height=height, margin=(4, 0, 0, 0)
        )

    def show(self, cursor: hv.Overlay, *data: object) -> None:
        if self._drawn is None or any(new is not old for new, old in zip(data, self._drawn[0], strict=True)):
            self._drawn = (data, self._draw(*data))
        options = self._drawn[1].opts.get(backend="bokeh", defaults=False).kwargs
        self._pipe.send((self._drawn[1] * cursor).opts(hv.opts.Overlay(**options, backend="bokeh")))
        if self.pane.object is None:
            live = hv.DynamicMap(lambda data: data, streams=[self._pipe])
            self._tap = hv.streams.Tap(source=live, transient=True)
            self._tap.add_subscriber(self._on_click)
            self.pane.object = live


class PlotViews(pn.viewable.Viewer):
    def __init__(self, inputs: StandbyInputs, results: StandbyResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._staircase = _LivePlot(plots.staircase, lambda x, y: self._point_at(x), 215)
        self._curves = _LivePlot(plots.cost_curves, lambda x, y: self._point_at(x), 200)
        self._by_n = _LivePlot(plots.convergence, lambda x, y: self._point_at(y), 200)
        self._curves_note, self._by_n_note = html(), html()
        results.param.watch(self._show_policy, "answer")
        results.param.watch(self._show_by_n, ["answer", "by_n"])
        inputs.param.watch(self._show_policy, "costs")
        self._show_policy()
        self._show_by_n()

    def __panel__(self) -> pn.Column:
        given = self._inputs.param
        curves = card(
            _titled("Cost of each action", given.costs, 160),
            self._curves.pane,
            self._curves_note,
            styles={"flex": "5 1 0", **LEVEL},
        )
        by_n = card(
            heading("Switching times against n", height=30),
            self._by_n.pane,
            self._by_n_note,
            styles={"flex": "3 1 0", **LEVEL},
        )
        return pn.Column(
            card(_titled("What to buy at a failure", given.reach, 260), self._staircase.pane),
            pn.Row(curves, by_n, sizing_mode="stretch_width"),
            sizing_mode="stretch_width",
        )

    def _point_at(self, time: float | None) -> None:
        if time is not None and (answer := self._results.answer):
            self._inputs.remaining = min(max(float(f"{time:.4g}"), 0), answer.chart.policy.horizon)

    def _show_policy(self, *_: param.parameterized.Event) -> None:
        if (answer := self._results.answer) is None:
            return
        excess = self._inputs.costs == "excess"
        self._staircase.show(plots.cursor(answer, answer.units), answer.chart)
        self._curves.show(plots.cursor(answer, 0 if excess else answer.cost), answer.chart, excess)
        note = "Hⁱ is the cost of buying i units now; the best action lies on V, the grey band."
        if answer.chart.thinned:
            note += " Some are left out: choose Near the cursor to see each crossing."
        self._curves_note.object = messages([note], "note")

    def _show_by_n(self, *_: param.parameterized.Event) -> None:
        answer, by_n = self._results.answer, self._results.by_n
        if answer is None:
            return
        if isinstance(by_n, pd.DataFrame):
            note = "At xⁱ, i + 1 units overtake i." if by_n.size else "There is no switching time in this horizon."
        else:
            note, by_n = str(by_n or "Working out each n…"), _NO_TIMES
        self._by_n.show(plots.crosshair(answer), by_n, answer.chart.window)
        self._by_n_note.object = messages([note], "note")


def _titled(title: str, choice: Any, width: int) -> pn.Row:
    toggle = pmui.RadioButtonGroup.from_param(choice, label="", size="small", width=width, margin=0, sx=TOGGLE_STYLE)
    return pn.Row(heading(title, align="center"), toggle, sizing_mode="stretch_width")
