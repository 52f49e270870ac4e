"""The cursor for the time left, the plot that shows it, and n with its play button."""

import asyncio
from collections.abc import Callable

import pandas as pd
import panel as pn
import panel_material_ui as pmui
import param
from bokeh.models import AdaptiveTicker, CustomJSTickFormatter, HoverTool

from sparewise_dashboard.answers.standby import APPROXIMATIONS
from sparewise_dashboard.state.standby import StandbyInputs
from sparewise_dashboard.tabs.standby.controls import display, labelled, typed_time
from sparewise_dashboard.tabs.standby.results import StandbyResults
from sparewise_dashboard.views.scales import entry_of
from sparewise_dashboard.views.standby.layers import Drawing, cursor
from sparewise_dashboard.views.standby.summary import duration
from sparewise_dashboard.views.theme import GREEN
from sparewise_dashboard.widgets.layout import column
from sparewise_dashboard.widgets.live_plot import LivePlot
from sparewise_dashboard.widgets.slider_box import SliderBox

_PAUSE = 0.9  # seconds on each n


class CursorControls(pn.viewable.Viewer):
    def __init__(self, inputs: StandbyInputs, results: StandbyResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._left = SliderBox("Time left x", self._slide_left, self._type_left, placeholder="")
        self._n = SliderBox("Iteration n", self._slide_n, self._type_n, placeholder="limit")
        self._play = pmui.Button(
            label="Play", variant="outlined", size="small", width=64, margin=(18, 0, 0, 12), on_click=self._toggle
        )
        self._playing: object | None = None
        inputs.param.watch(self._show_values, ["remaining", "iteration", "time_unit"])
        results.param.watch(self._show_values, ["answer", "stale"])
        self._show_values()

    def __panel__(self) -> pn.FlexBox:
        n = pn.Row(self._n, self._play, sizing_mode="stretch_width")
        return pn.FlexBox(
            column(self._left, width=280), column(n, width=280), gap="0 32px", sizing_mode="stretch_width"
        )

    def _slide_left(self, position: float) -> None:
        self._inputs.remaining = float(f"{position:.12g}")

    def _type_left(self, text: str) -> None:
        self._inputs.remaining = typed_time(text, self._inputs.named_unit) if text else None

    def _slide_n(self, position: float) -> None:
        self._stop()
        self._inputs.iteration = round(position) if position <= APPROXIMATIONS else None

    def _type_n(self, text: str) -> None:
        self._stop()
        self._inputs.iteration = None if text.lower() in ("", "limit", "inf", "∞") else entry_of(text)

    def _show_values(self, *_: param.parameterized.Event) -> None:
        n, left, span = self._inputs.iteration, self._inputs.remaining, (1, APPROXIMATIONS + 1)
        self._left.relabel(labelled("Time left x", "{many}", self._inputs.named_unit))
        if n is None:
            self._n.display("limit", span[1], span, 1)
        else:
            display(self._n, n, span, 1)
        if answer := self._results.answer:
            horizon = answer.chart.policy.horizon
            display(self._left, horizon if left is None else left, (0, horizon), horizon / 200 or 1)
            policy = answer.chart.policy
            self._left.complain(
                f"{duration(answer.beyond, policy)} is beyond the horizon, so the answer is for "
                f"{duration(horizon, policy)} left. Raise the horizon to look further."
                if answer.beyond and not self._results.stale
                else None
            )

    async def _toggle(self, _: object) -> None:
        """Step n from 1 until nothing changes, waiting for each answer, and end on the limit."""
        if self._playing:
            self._stop()
            return
        self._playing = run = object()
        self._play.label = "Pause"
        n = 1
        while self._playing is run:
            by_n = self._results.by_n
            if n > (len(by_n) if isinstance(by_n, pd.DataFrame) else APPROXIMATIONS):
                self._inputs.iteration = None
                self._stop()
            elif not self._results.busy:
                self._inputs.iteration, n = n, n + 1
            await asyncio.sleep(_PAUSE)

    def _stop(self) -> None:
        self._playing, self._play.label = None, "Play"


_TICK_LABEL = "return `${+tick.toPrecision(9)}`"
_NARROWEST, _UNDER_THE_FRAME = 260, 55  # pixels


class CursorPlot(LivePlot):
    """`time_axis` carries the time left and its cursor; `whole` is an axis that counts."""

    def __init__(
        self, draw: Callable[..., Drawing], on_click: Callable[[float], None], height: int, time_axis: str, whole: str
    ) -> None:
        super().__init__(lambda x, y: on_click(x if time_axis == "x" else y), tools="", toolbar_location=None)
        self._drawing, self._time_axis, plot = draw, time_axis, self.figure
        self._shown: Drawing | None = None
        self._time, self._width = 0.0, _NARROWEST
        plot.on_change("inner_width", self._resize)
        self.layer("cursor line", "line", color=GREEN, line_width=1.5, line_alpha=0.45)
        plot.update(height=height, sizing_mode="stretch_width", min_border_left=50)
        plot.axis.formatter = CustomJSTickFormatter(code=_TICK_LABEL)
        columns = ("colour", "width", "alpha", "tip")
        lines = self.layer("lines", "multi_line", columns, color="colour", line_width="width", alpha="alpha")
        self.layer("dots", "scatter", ["colour"], color="colour", size=6)
        labels = self.layer(
            "labels", "text", ["text", "colour", "side"], text="text", color="colour", text_align="side"
        )
        labels.glyph.update(text_font_size="14px", text_baseline="middle")
        self.layer("cursor", "scatter", color=GREEN, size=11)
        plot.add_tools(HoverTool(renderers=[lines], tooltips="@tip", line_policy="interp", limit=1))
        if whole:
            getattr(plot, f"{whole}axis").ticker = AdaptiveTicker(min_interval=1)
        self.pane = pn.pane.Bokeh(plot, sizing_mode="stretch_width", margin=(4, 0, 0, 0))

    @pn.io.hold()
    def show(self, *data: object) -> None:
        """Draw these arguments of `draw`, unless they are on show already."""
        if self.is_new("drawing", *data):
            drawing = self._shown = self._drawing(*data)
            for layer in ("lines", "dots", "labels"):
                self.fill_rows(layer, getattr(drawing, layer))
            self.frame(drawing.titles, drawing.across, drawing.up)

    @pn.io.hold()
    def point(self, time: float, other: float | None) -> None:
        """Move the cursor, with a dot at this place on the other axis."""
        self._time = time
        self._draw_cursor()
        self.fill_rows("cursor", [] if other is None else [(time, other) if self._time_axis == "x" else (other, time)])

    @pn.io.hold()
    def _resize(self, attr: str, old: object, new: int) -> None:
        self._width = max(new, 1)
        self._draw_cursor()

    def _draw_cursor(self) -> None:
        if self._shown:
            size = self._width, self.figure.height - _UNDER_THE_FRAME
            self.fill("cursor line", cursor(self._shown, self._time, self._time_axis == "x", size))
