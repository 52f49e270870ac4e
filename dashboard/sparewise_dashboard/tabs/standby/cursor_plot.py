"""A live plot with fixed layers, of which only the data changes.

It is plain Bokeh: HoloViews restyles every layer on each update, which swamps the browser with three linked plots.
"""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
from bokeh.models import AdaptiveTicker, ColumnDataSource, CustomJSTickFormatter, HoverTool, Range1d
from bokeh.models.annotations.geometry import Span
from bokeh.plotting import figure

from sparewise_dashboard.plots.standby.layers import Drawing
from sparewise_dashboard.plots.theme import GREEN

_TICK_LABEL = "return `${+tick.toPrecision(9)}`"
_COLUMNS = {
    "lines": ("x", "y", "colour", "width", "alpha", "tip"),
    "dots": ("x", "y", "colour"),
    "labels": ("x", "y", "text", "colour", "side"),
}


class Canvas:
    """`time_axis` carries the time left and its cursor; `whole` is an axis that counts."""

    def __init__(
        self, draw: Callable[..., Drawing], on_click: Callable[[float], None], height: int, time_axis: str, whole: str
    ) -> None:
        self._draw, self._time_axis = draw, time_axis
        self._data: tuple[object, ...] | None = None
        self._sources = {layer: ColumnDataSource(_columns(names, [])) for layer, names in _COLUMNS.items()}
        self._dot = ColumnDataSource({"x": [], "y": []})
        self._cursor = Span(dimension="height" if time_axis == "x" else "width", line_color=GREEN, line_width=1.5)
        self._figure: Any = figure(
            x_range=Range1d(), y_range=Range1d(), tools="", height=height, sizing_mode="stretch_width"
        )
        plot, sources = self._figure, self._sources
        plot.update(toolbar_location=None, outline_line_color=None, min_border_left=60)
        plot.axis.axis_label_text_font_style = "normal"
        plot.axis.formatter = CustomJSTickFormatter(code=_TICK_LABEL)
        plot.axis.minor_tick_line_color = None
        lines = plot.multi_line("x", "y", color="colour", line_width="width", alpha="alpha", source=sources["lines"])
        plot.scatter("x", "y", color="colour", size=4, source=sources["dots"])
        plot.add_layout(self._cursor)
        plot.text("x", "y", "text", color="colour", text_align="side", source=sources["labels"]).glyph.update(
            text_font_size="13px", text_baseline="middle"
        )
        plot.scatter("x", "y", color=GREEN, size=11, source=self._dot)
        plot.add_tools(HoverTool(renderers=[lines], tooltips="@tip", line_policy="interp", limit=1))
        if whole:
            getattr(plot, f"{whole}axis").ticker = AdaptiveTicker(min_interval=1)
        plot.on_event("tap", lambda event: on_click(getattr(event, time_axis)))
        self.pane = pn.pane.Bokeh(plot, sizing_mode="stretch_width", margin=(4, 0, 0, 0))

    @pn.io.hold()  # Panel runs some callbacks without the lock that a bare Bokeh model needs
    def show(self, *data: object) -> None:
        """Draw these arguments of `draw`, unless they are on show already."""
        if self._data is not None and all(new is old for new, old in zip(data, self._data, strict=True)):
            return
        self._data, drawing, plot = data, self._draw(*data), self._figure
        for layer, names in _COLUMNS.items():
            self._sources[layer].data = _columns(names, getattr(drawing, layer))
        plot.x_range.update(start=drawing.across[0], end=drawing.across[1])
        plot.y_range.update(start=drawing.up[0], end=drawing.up[1])
        plot.xaxis.axis_label, plot.yaxis.axis_label = drawing.titles

    @pn.io.hold()
    def point(self, time: float, other: float | None) -> None:
        """Move the cursor, with a dot at this place on the other axis."""
        self._cursor.location = time
        dot = [] if other is None else [(time, other)]
        self._dot.data = _columns(("x", "y") if self._time_axis == "x" else ("y", "x"), dot)


def _columns(names: Sequence[str], rows: Sequence[Sequence[object]]) -> dict[str, Any]:
    return {name: [row[place] for row in rows] for place, name in enumerate(names)}
