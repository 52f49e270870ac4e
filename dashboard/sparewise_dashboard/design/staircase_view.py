"""The live staircase plot: built once for each table and pair of axes, then fed only what changes."""

from collections.abc import Callable
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
import panel_material_ui as pmui
import param

from sparewise_dashboard.design import plots
from sparewise_dashboard.design.formula import FormulaOverlay
from sparewise_dashboard.design.inputs import DesignInputs
from sparewise_dashboard.design.questions import Answer, Chart
from sparewise_dashboard.design.references import Reference
from sparewise_dashboard.design.results import DesignResults
from sparewise_dashboard.theme import TOGGLE_STYLE, card, heading, html, messages

_HEIGHT = 290
_ASPECT = 2.8  # about the plot's width over its height
_REACH = 0.04  # how near a click must be to a point, in plot heights


class StaircaseView(pn.viewable.Viewer):
    references = param.List(item_type=Reference, doc="Other staircases and designs to draw, three at most.")

    def __init__(self, inputs: DesignInputs, results: DesignResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._built_for: tuple[object, plots.Axes, bool] | None = None
        self._overlay = FormulaOverlay(inputs, results)
        self._plot = pn.pane.HoloViews(
            backend="bokeh",
            linked_axes=False,
            sizing_mode="stretch_width",
            height=_HEIGHT,
            margin=(4, 0, 0, 0),
            styles={"min-height": "calc(100vh - 468px)"},
        )
        self._key, self._note = html(margin=(4, 0, 0, 0)), html()
        self._along = pmui.Select(label="along", size="small", width=130, margin=(0, 10), visible=False)
        self._scales = {measure: _scale_toggle(inputs, measure) for measure in ("reliability", "availability")}
        self._along.param.watch(self._choose_resource, "value")
        results.param.watch(self._refresh, ["chart", "answer", "stale"])
        inputs.param.watch(self._refresh, "scale")
        self._overlay.param.watch(self._refresh, ["line", "note"])
        self._refresh()

    def __panel__(self) -> pn.Column:
        title = heading("What each budget buys", align="center")
        formula = pmui.Select.from_param(
            self._inputs.param.formula,
            description=None,
            size="small",
            width=215,
            margin=(0, 10, 0, 0),
            align="center",
            sx={"& .MuiSelect-select": {"py": "4px", "fontSize": "13px"}},
        )
        header = pn.Row(title, self._along, formula, *self._scales.values(), sizing_mode="stretch_width")
        return card(header, self._key, self._plot, self._note)

    def _choose_resource(self, event: param.parameterized.Event) -> None:
        if self._results.chart and event.new != self._results.chart.resource:
            self._inputs.resource = event.new

    def _refresh(self, *_: param.parameterized.Event) -> None:
        chart = self._results.chart
        if chart is None:
            return
        answer = None if self._results.stale else self._results.answer
        axes = plots.axes_for(chart, answer, log=self._inputs.scale == "unreliability")
        line = self._overlay.line
        if self._built_for != (wanted := (chart.staircase, axes, line is not None)):
            self._built_for = wanted
            self._build(chart, answer, axes)
        else:
            if self._chart.data is not chart:
                self._chart.send(chart)
            if self._answer.data is not answer:
                self._answer.send(answer)
            if self._line.data is not line:
                self._line.send(line)
        for measure, toggle in self._scales.items():
            toggle.visible = measure == axes.measure
        resources = list(chart.system.resources)
        self._along.param.update(options=resources, value=chart.resource, visible=len(resources) > 1)
        self._key.object = plots.key(by_target=self._inputs.goal == "target", with_formula=line is not None)
        self._note.object = messages(filter(None, [*self._notes(chart), self._overlay.note]), "note")

    @staticmethod
    def _notes(chart: Chart) -> list[str]:
        if not chart.staircase.complete:
            return ["The full frontier is too large to draw: this is its hull, with the optimum for your budgets."]
        if chart.steps.thinned:
            return [f"{len(chart.steps):,} of the steps are drawn. Zoom in to see every one."]
        return []

    def _build(self, chart: Chart, answer: Answer | None, axes: plots.Axes) -> None:
        self._axes = axes
        self._chart, self._answer = hv.streams.Pipe(data=chart), hv.streams.Pipe(data=answer)
        self._line = hv.streams.Pipe(data=self._overlay.line)

        def layer(draw: Callable[[Any, plots.Axes], hv.Element], source: hv.streams.Pipe) -> hv.DynamicMap:
            return hv.DynamicMap(_Redrawn(draw, axes), streams=[source])

        stairs = layer(plots.stair_line, self._chart)
        self._view = hv.streams.RangeXY(source=stairs)
        self._view.add_subscriber(self._zoom)
        self._tap = hv.streams.Tap(source=stairs)
        self._tap.add_subscriber(self._click)
        # Every layer slows a slider move, so the formula has one only while it is on show.
        lines = stairs if self._line.data is None else stairs * layer(plots.formula_line, self._line)
        layers = (
            lines
            * layer(plots.limit_line, self._answer)
            * plots.hull_line(chart, axes)
            * plots.hull_points(chart, axes)
            * layer(plots.step_points, self._chart)
            * layer(plots.chosen_point, self._answer)
        )
        self._plot.object = plots.framed(layers, axes)
        if chart.window:  # the new plot starts zoomed out
            self._results.zoom(None)

    def _zoom(self, x_range: tuple[float, float] | None, y_range: object) -> None:
        chart: Chart = self._chart.data
        if x_range is None or not (chart.steps.thinned or chart.window):
            return
        least, most = chart.staircase.span[chart.resource]
        margin = (x_range[1] - x_range[0]) / 10  # so that the line runs off both edges
        low, high = max(x_range[0] - margin, least), min(x_range[1] + margin, most)
        self._results.zoom((low, high) if low < high and (low, high) != (least, most) else None)

    def _click(self, x: float | None, y: float | None) -> None:
        """Choose the point under the pointer, or else the step that the line is on at this budget."""
        steps, axes = self._chart.data.steps, self._axes
        if x is None or y is None or not len(steps):
            return
        scaled = np.log if axes.log else np.asarray
        used = steps.usage[axes.resource]
        across = (used - x) / np.ptp(self._view.x_range or axes.x_range)
        up = (scaled(axes.height(steps.unreliability)) - scaled(y)) / np.ptp(scaled(self._view.y_range or axes.y_range))
        distance = np.hypot(across * _ASPECT, up)
        affordable = np.flatnonzero(steps.on_line & (used <= x))
        near = distance.min() < _REACH or not len(affordable)
        self._results.select(int(distance.argmin() if near else affordable[-1]))


def _scale_toggle(inputs: DesignInputs, measure: str) -> pmui.RadioButtonGroup:
    """One for each measure, because a Material toggle loses its selection when its labels change."""
    return pmui.RadioButtonGroup.from_param(
        inputs.param.scale,
        options={measure.capitalize(): "reliability", f"Un{measure}, log": "unreliability"},
        visible=measure == "reliability",
        label="",
        size="small",
        width=250,
        margin=0,
        align="center",
        sx=TOGGLE_STYLE,
    )


class _Redrawn:
    """A layer that is drawn again only for new data: HoloViews asks every layer whenever one of them changes."""

    def __init__(self, draw: Callable[[Any, plots.Axes], hv.Element], axes: plots.Axes) -> None:
        self._draw, self._axes = draw, axes
        self._last: tuple[object, hv.Element] | None = None

    def __call__(self, data: object) -> hv.Element:
        if self._last is None or self._last[0] is not data:
            self._last = (data, self._draw(data, self._axes))
        return self._last[1]
