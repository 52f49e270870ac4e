"""The layers of the staircase's live plot."""

from collections.abc import Callable
from typing import Any

from bokeh.models import BoxZoomTool, CustomJSTicker, CustomJSTickFormatter, HoverTool, LinearColorMapper, NoOverlap
from bokeh.models.annotations.legends import ColorBar

from sparewise.stock.stock import label_of
from sparewise_dashboard.answers.price import name_of
from sparewise_dashboard.views.staircase import Axes
from sparewise_dashboard.views.theme import BLUE, GREEN, GREY, ORANGE, PINK, RAMP
from sparewise_dashboard.views.wording import noun
from sparewise_dashboard.widgets.live_plot import LOG_TICKS, LivePlot, Window, plain

_CHANCE_LABEL = "const y = +tick.toPrecision(13); return y != 0 && Math.abs(y) < 1e-4 ? y.toExponential() : `${y}`"
_NINES_LABEL = """
const [digits, power] = (+tick.toPrecision(9)).toExponential().split("e")
const places = Math.max(digits.replace(".", "").length - 1 - power, 0)
return tick > 1 ? "" : places > 10 ? `1 − ${digits}e${power}` : (1 - tick).toFixed(places)
"""
_STEP_COLUMNS = ("size", "colour", "alpha", "reliability", "unreliability", "usage", "units", "hull")


class Canvas(LivePlot):
    """`on_zoom` gets the range of the resource that is in view, and `on_click` a point."""

    def __init__(self, axes: Axes, on_zoom: Callable[[Window], None], on_click: Callable[[float, float], None]) -> None:
        log, self.scale, self._falls = axes.log, axes.scale, axes.falls
        self._hover, zoom = HoverTool(limit=1, visible=False), BoxZoomTool()
        super().__init__(
            on_click,
            y_axis_type="log" if log else "linear",
            tools=["pan", zoom, "wheel_zoom", "reset", self._hover],
            active_drag=zoom,
            sizing_mode="stretch_both",
        )
        self._shading = LinearColorMapper(palette=[BLUE])
        self._bar = ColorBar(color_mapper=self._shading, width=10, title_standoff=6, background_fill_alpha=0)
        self._add_layers()
        plot = self.figure
        plot.add_layout(self._bar, "right")
        plot.xaxis.major_label_policy = NoOverlap(min_distance=10)
        by_nines = axes.scale == "nines" and not axes.falls
        plot.yaxis.formatter = CustomJSTickFormatter(code=_NINES_LABEL if by_nines else _CHANCE_LABEL)
        if log:
            plot.yaxis.ticker = plot.ygrid.ticker = CustomJSTicker(major_code=LOG_TICKS)
        plot.on_event("rangesupdate", lambda event: on_zoom((event.x0, event.x1)))

    def suits(self, axes: Axes) -> bool:
        return (self.scale, self._falls) == (axes.scale, axes.falls)

    def _add_layers(self) -> None:
        layer = self.layer
        ringed: dict[str, Any] = {"line_color": "white", "line_width": 2}
        layer("reference_lines", "multi_line", ["colour"], color="colour", line_width=2)
        layer("stairs", "step", mode="after", color=BLUE, line_width=2)
        layer("formula", "line", color=PINK, line_width=2)
        layer("limit", "line", color=GREY, line_width=2)
        hollow: dict[str, Any] = {"marker": "diamond", "fill_color": None, "line_color": ORANGE, "line_width": 1.3}
        layer("vertices", "scatter", ["size"], size="size", **hollow)
        colour = {"field": "colour", "transform": self._shading}
        self._hover.renderers = [layer("steps", "scatter", _STEP_COLUMNS, size="size", color=colour, alpha="alpha")]
        layer("hull", "line", color=ORANGE, line_dash="dashed", line_width=1.5)
        layer("reference_points", "scatter", ["colour"], size=17, marker="square", fill_color="colour", **ringed)
        layer("built", "scatter", size=23, fill_color=None, line_color=PINK, line_width=2.5)
        label: dict[str, Any] = {
            "text_color": PINK,
            "text_font_size": "13px",
            "text_font_style": "bold",
            "text_baseline": "middle",
        }
        layer(
            "built",
            "text",
            text={"value": "as built"},
            x_offset=16,
            y_offset=-8 if self.scale == "unreliability" else 7,
            **label,
        )
        layer("chosen", "scatter", size=15, fill_color=GREEN, **ringed)

    def look_at(self, across: Window, up: Window) -> None:
        """Zoom in, leaving the whole reach to the reset tool."""
        for shown, (start, end) in ((self.figure.x_range, across), (self.figure.y_range, up)):
            shown.update(start=start, end=end)

    def show_axes(self, axes: Axes) -> None:
        measure = label_of(axes.measure)
        up = f"un{measure}" if axes.scale == "unreliability" else measure
        self.frame((noun(name_of(axes.along)), up), axes.x_range, axes.y_range)
        self._shading.palette = RAMP if axes.colour else [BLUE]
        self._bar.update(visible=bool(axes.colour), title=plain(axes.colour or ""))
        rows = {measure: "reliability", f"un{measure}": "unreliability", "uses": "usage", "units": "units"}
        if axes.stores is not None:
            rows = {measure: "reliability", "uses": "usage", "stock": "units"}
        self._hover.tooltips = [
            (name, f"\N{EN SPACE}@{field}") for name, field in (rows | {"on the hull": "hull"}).items()
        ]
