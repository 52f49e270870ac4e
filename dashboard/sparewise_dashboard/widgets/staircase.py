"""The live staircase plot: built once, then fed only what changes."""

from collections.abc import Sequence

import numpy as np
import panel as pn
import panel_material_ui as pmui
import param

from sparewise_dashboard.answers.design import Answer, Chart, Window
from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.answers.staircase import StaircaseResults
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.views import staircase as plots
from sparewise_dashboard.views.marks import Drawing
from sparewise_dashboard.views.marks_svg import key
from sparewise_dashboard.views.theme import SMALL_MENU, card, heading, messages
from sparewise_dashboard.widgets.layout import WRAPPING, fading, on_demand, toggle
from sparewise_dashboard.widgets.live import LiveMarkup, Progress
from sparewise_dashboard.widgets.staircase_canvas import Canvas

_HEIGHT = 290
_ASPECT = 2.8  # about the plot's width over its height
_REACH = 0.04  # how near a click must be to a point, in plot heights
_HINT = '<span class="muted">Click a step; drag to zoom; ⟳ shows all.</span>'
_ENDS = "The steps are not drawn as far as the green dot."
_SAMPLE = (
    "This network is too large for its whole staircase. Each step is a true design, but they are only a sample: a "
    "better one may lie above the steps, and above their hull."
)


class StaircaseView(pn.viewable.Viewer):
    """A click on a step sets the budgets in `inputs`. The `controls` join those in the card's header."""

    references = param.List(item_type=Reference, doc="Other staircases and designs to draw, three at most.")
    line = param.Parameter(default=None, doc="A formula's line to draw over the steps.")
    note = param.String(default="", doc="Plain text to go under the plot.")

    def __init__(self, inputs: DesignInputs, results: StaircaseResults, *controls: pn.viewable.Viewable) -> None:
        super().__init__()
        self._inputs, self._results, self._controls = inputs, results, controls
        self._canvas: Canvas | None = None
        self._axes: plots.Axes | None = None
        self._plot = pn.pane.Bokeh(
            sizing_mode="stretch_width",
            height=_HEIGHT,
            margin=(4, 0, 0, 0),
            styles={"min-height": "min(100vh - 468px, 500px)"},
        )
        fading(self._plot, results, lambda: results.chart_is_old)
        self._key, self._note = LiveMarkup(margin=(4, 0, 0, 0)), LiveMarkup()
        self._along = pmui.Select(
            label="along", size="small", width=110, margin=(0, 10, 0, 0), align="center", visible=False, sx=SMALL_MENU
        )
        self._framed = False
        self._steered = False  # whether the user has moved the view, which then no longer follows the design
        self._along.param.watch(self._choose_resource, "value")
        results.param.watch(self._refresh, ["chart", "answer", "stale"])
        inputs.param.watch(self._refresh, "scale")
        self.param.watch(self._refresh, "references", onlychanged=False)
        self.param.watch(self._refresh, ["line", "note"])
        self._refresh()

    def __panel__(self) -> pn.Column:
        title = heading("What each budget buys", align="center", styles={"flex": "1 0 150px"})
        scale = toggle(self._inputs.param.scale, width=200, margin=0, align="center")
        along = on_demand(self._along, align="center")
        header = pn.Row(title, along, *self._controls, scale, sizing_mode="stretch_width", styles=WRAPPING)
        solving, filling = (
            Progress(self._results.work, "Solving"),
            Progress(self._results.fills.work, "Filling in the steps"),
        )
        return card(header, self._key, self._plot, solving, filling, self._note)

    def _scale(self) -> str:
        return self._inputs.scale

    def _references(self) -> Sequence[Reference]:
        return self.references

    def _choose_resource(self, event: param.parameterized.Event) -> None:
        if self._results.chart and event.new != self._results.chart.resource:
            self._inputs.resource = event.new

    def _refresh(self, *_: param.parameterized.Event) -> None:
        chart = self._results.chart
        if chart is None:
            return
        answer = None if self._results.stale else self._results.answer
        references = self._references()
        axes = plots.axes_for(chart, answer, self._scale(), references)
        drawing = plots.drawing_of(chart, answer, axes, references, self.line)
        with pn.io.hold():  # Panel runs some callbacks without the lock that a bare Bokeh model needs
            self._draw(chart, answer, axes, references, drawing)
        resources = list(chart.system.resources)
        self._along.param.update(
            options=resources, value=chart.resource, visible=len(resources) > 1 and chart.along == chart.resource
        )
        self._key.object = key((mark for mark in drawing.marks if mark.name != "built"), _HINT * (not references))
        cut_short = bool(answer and axes.across(answer.design) > chart.staircase.reach[1] * (1 + 1e-9))
        self._note.object = messages(
            filter(None, [_SAMPLE * chart.staircase.is_sample, _note(chart), _ENDS * cut_short, self.note]), "note"
        )

    def _draw(
        self, chart: Chart, answer: Answer | None, axes: plots.Axes, references: Sequence[Reference], drawing: Drawing
    ) -> None:
        canvas = self._canvas
        if canvas is None or not canvas.suits(axes.axis):
            canvas = Canvas(axes.axis, self._zoom, self._click)
        reframed = axes != self._axes
        if reframed:
            self._axes, self._steered, self._framed = axes, False, False
            canvas.show_axes(axes)
        if answer and not self._steered:
            designs = plots.marked(answer, references, axes)
            if not (self._framed and plots.holds(canvas.view, designs, axes)):
                self._framed = True
                if chart.built and getattr(self._inputs, "view", None) == "built":
                    designs.append(chart.built)
                canvas.look_at(*plots.view_around(designs, chart, axes))
        canvas.show(drawing)
        if canvas is not self._canvas:
            self._canvas, self._plot.object = canvas, canvas.figure
        if reframed and chart.window:
            self._results.zoom(None)

    def _zoom(self, x_range: Window) -> None:
        chart, self._steered = self._results.chart, True
        if chart is None or None in x_range or not (chart.steps.thinned or chart.window or not chart.complete):
            return
        least, most = chart.staircase.reach
        margin = (x_range[1] - x_range[0]) / 10  # so that the line runs off both edges
        low, high = max(x_range[0] - margin, least), min(x_range[1] + margin, most)
        self._results.zoom((low, high) if low < high and (low, high) != (least, most) else None)

    def _click(self, x: float, y: float) -> None:
        """Choose the point under the pointer, or else the step that the line is on at this budget."""
        chart, axes = self._results.chart, self._axes
        if chart is None or axes is None or self._canvas is None or not len(chart.steps):
            return
        steps, (x_range, y_range) = chart.steps, self._canvas.view
        scaled = np.log if axes.axis.log else np.asarray
        used = steps.price
        across = (used - x) / np.ptp(x_range)
        up = (scaled(axes.height(steps.unreliability)) - scaled(y)) / np.ptp(scaled(y_range))
        distance = np.hypot(across * _ASPECT, up)
        affordable = np.flatnonzero(steps.on_line & (used <= x))
        near = distance.min() < _REACH or not len(affordable)
        self._results.select(int(distance.argmin() if near else affordable[-1]))


def _note(chart: Chart) -> str:
    if not chart.steps.exact:
        if chart.staircase.is_sample:
            return "Only that hull is drawn."
        closer = " Zoom in to see every step." * (chart.staircase.can_fill and not chart.other_budgets)
        return f"The staircase is large: this is its hull, with the exact optimum for your question.{closer}"
    if chart.staircase.is_sample:
        return ""
    return f"{len(chart.steps):,} of the steps are drawn. Zoom in to see every one." * chart.steps.thinned
