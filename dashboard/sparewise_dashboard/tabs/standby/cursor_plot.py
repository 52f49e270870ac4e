"""A live plot with a cursor on the time left."""

from collections.abc import Callable

import panel as pn
from bokeh.models import AdaptiveTicker, CustomJSTickFormatter, HoverTool

from sparewise_dashboard.views.standby.layers import Drawing, cursor
from sparewise_dashboard.views.theme import GREEN
from sparewise_dashboard.widgets.live_plot import LivePlot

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
