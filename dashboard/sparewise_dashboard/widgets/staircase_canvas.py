"""A staircase's marks on a live Bokeh plot."""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.models import BoxZoomTool, HoverTool, LinearColorMapper
from bokeh.models.annotations.legends import ColorBar

from sparewise.stock.stock import label_of
from sparewise_dashboard.views.marks import LOOKS, Axis, Drawing, Mark
from sparewise_dashboard.views.staircase import Axes
from sparewise_dashboard.views.theme import RAMP
from sparewise_dashboard.widgets.live_plot import LivePlot, Window, mark_heights, plain, style_of

_FED = {  # the columns of a layer beside x and y
    "steps": ("size", "shade", "alpha", "reliability", "unreliability", "usage", "units", "hull"),
    "vertices": ("size",),
    "reference_lines": ("color",),
    "reference_points": ("color",),
}
_NAMED: dict[str, Any] = {
    "text_font_size": "13px",
    "text_font_style": "bold",
    "text_baseline": "middle",
    "x_offset": 16,
}


class Canvas(LivePlot):
    """`on_zoom` gets the range of the resource that is in view, and `on_click` a point."""

    def __init__(self, axis: Axis, on_zoom: Callable[[Window], None], on_click: Callable[[float, float], None]) -> None:
        self._kind = axis.scale, axis.falls
        self._hover, zoom = HoverTool(limit=1, visible=False), BoxZoomTool()
        super().__init__(
            on_click,
            y_axis_type="log" if axis.log else "linear",
            tools=["pan", zoom, "wheel_zoom", "reset", self._hover],
            active_drag=zoom,
            sizing_mode="stretch_both",
        )
        self._shading = LinearColorMapper(palette=RAMP)
        self._bar = ColorBar(color_mapper=self._shading, width=10, title_standoff=6, background_fill_alpha=0)
        for look in LOOKS.values():
            self._add_layer(look, axis)
        self.figure.add_layout(self._bar, "right")
        mark_heights(self.figure, axis.log, axis.by_nines)
        self.figure.on_event("rangesupdate", lambda event: on_zoom((event.x0, event.x1)))

    def suits(self, axis: Axis) -> bool:
        return self._kind == (axis.scale, axis.falls)

    def _add_layer(self, look: Mark, axis: Axis) -> None:
        name, columns = look.name, _FED.get(look.name, ())
        style = style_of(look) | {each: each for each in ("size", "color", "alpha") if each in columns}
        if name == "steps":
            style["color"] = {"field": "shade", "transform": self._shading}
            self._hover.renderers = [self.layer(name, "scatter", columns, **style)]
        elif name == "stairs":
            self.layer(name, "step", mode="after", **style)
        else:
            glyph = "multi_line" if name == "reference_lines" else "line" if look.is_line else "scatter"
            self.layer(name, glyph, columns, **style)
        if name == "built":  # named on the plot, which keeps the key to one line
            down = -8 if axis.scale == "unreliability" else 7
            self.layer(name, "text", text={"value": look.label}, text_color=look.colour, y_offset=down, **_NAMED)

    def show(self, drawing: Drawing) -> None:
        for name in LOOKS:
            marks = [mark for mark in drawing.marks if mark.name == name]
            if name.startswith("reference"):
                paths = [(*(m.path if m.is_line else (m.x[0], m.y[0])), m.colour) for m in marks]
                self.fill_rows(name, paths)
                continue
            mark = marks[0] if marks else LOOKS[name]
            every = {"x": mark.x, "y": mark.y, "shade": mark.x, "size": np.full(len(mark.x), mark.size, np.uint8)}
            every |= mark.columns
            few = len(mark.x) <= 2  # an array would be a message of its own
            names = ("x", "y", *_FED.get(name, ()))
            self.fill(name, {each: np.asarray(every[each]).tolist() if few else every[each] for each in names})

    def look_at(self, across: Window, up: Window) -> None:
        """Zoom in, leaving the whole reach to the reset tool."""
        for shown, (start, end) in ((self.figure.x_range, across), (self.figure.y_range, up)):
            shown.update(start=start, end=end)

    def show_axes(self, axes: Axes) -> None:
        axis, measure = axes.axis, label_of(axes.axis.measure)
        self.frame((axis.across, axis.title), axis.x_range, axis.y_range)
        self._shading.palette = RAMP if axes.colour else [LOOKS["steps"].colour]
        self._bar.update(visible=bool(axes.colour), title=plain(axes.colour or ""))
        rows = {measure: "reliability", f"un{measure}": "unreliability", "uses": "usage", "units": "units"}
        if axes.stores is not None:
            rows = {measure: "reliability", "uses": "usage", "stock": "units"}
        self._hover.tooltips = [
            (name, f"\N{EN SPACE}@{field}") for name, field in (rows | {"on the hull": "hull"}).items()
        ]
