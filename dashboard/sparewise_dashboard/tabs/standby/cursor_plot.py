"""A live plot with a cursor on the time left."""

from collections.abc import Callable

import panel as pn
from bokeh.models import AdaptiveTicker, CustomJSTickFormatter, HoverTool
from bokeh.models.annotations.geometry import Span

from sparewise_dashboard.plots.standby.layers import Drawing
from sparewise_dashboard.plots.theme import GREEN
from sparewise_dashboard.widgets.live_plot import LivePlot

_TICK_LABEL = "return `${+tick.toPrecision(9)}`"


class CursorPlot(LivePlot):
    """`time_axis` carries the time left and its cursor; `whole` is an axis that counts."""

    def __init__(
        self, draw: Callable[..., Drawing], on_click: Callable[[float], None], height: int, time_axis: str, whole: str
    ) -> None:
        super().__init__(lambda x, y: on_click(x if time_axis == "x" else y), tools="", toolbar_location=None)
        self._drawing, self._time_axis, plot = draw, time_axis, self.figure
        self._cursor = Span(dimension="height" if time_axis == "x" else "width", line_color=GREEN, line_width=1.5)
        self._cursor.update(level="underlay", line_alpha=0.45)
        plot.update(height=height, sizing_mode="stretch_width", min_border_left=50)
        plot.axis.formatter = CustomJSTickFormatter(code=_TICK_LABEL)
        columns = ("colour", "width", "alpha", "tip")
        lines = self.layer("lines", "multi_line", columns, color="colour", line_width="width", alpha="alpha")
        self.layer("dots", "scatter", ["colour"], color="colour", size=6)
        plot.add_layout(self._cursor)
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
            drawing = self._drawing(*data)
            for layer in ("lines", "dots", "labels"):
                self.fill_rows(layer, getattr(drawing, layer))
            self.frame(drawing.titles, drawing.across, drawing.up)

    @pn.io.hold()
    def point(self, time: float, other: float | None) -> None:
        """Move the cursor, with a dot at this place on the other axis."""
        self._cursor.location = time
        self.fill_rows("cursor", [] if other is None else [(time, other) if self._time_axis == "x" else (other, time)])
