"""The staircase's figure: fixed layers, of which only the data changes.

It is plain Bokeh, because HoloViews takes 45 ms to move one point in an overlay, a third of a slider's allowance.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from bokeh.models import (
    BoxZoomTool,
    ColumnDataSource,
    CustomJSTicker,
    CustomJSTickFormatter,
    HoverTool,
    LinearColorMapper,
    Range1d,
)
from bokeh.models.annotations.legends import ColorBar
from bokeh.plotting import figure

from sparewise_dashboard.answers.design import Window
from sparewise_dashboard.plots.staircase import LOG_TICKS, Axes, Columns
from sparewise_dashboard.plots.theme import BLUE, GREEN, GREY, ORANGE, PINK, RAMP
from sparewise_dashboard.plots.wording import noun

_AMOUNT_LABEL = "return tick.toLocaleString('en', {maximumSignificantDigits: 13})"
_CHANCE_LABEL = "const y = +tick.toPrecision(13); return y != 0 && Math.abs(y) < 1e-4 ? y.toExponential() : `${y}`"
_FURTHER_COLUMNS = {
    "stairs": (),
    "formula": (),
    "limit": (),
    "hull": (),
    "vertices": ("size",),
    "steps": ("size", "colour", "alpha", "reliability", "unreliability", "usage", "units", "hull"),
    "reference_lines": ("colour",),
    "reference_points": ("colour",),
    "built": (),
    "chosen": (),
}


class Canvas:
    """`on_zoom` gets the range of the resource that is in view, and `on_click` a point."""

    def __init__(self, log: bool, on_zoom: Callable[[Window], None], on_click: Callable[[float, float], None]) -> None:
        self.log = log
        self._sources = {
            layer: ColumnDataSource({name: [] for name in ("x", "y", *names)}, name=layer)
            for layer, names in _FURTHER_COLUMNS.items()
        }
        self._drawn: dict[str, tuple[object, ...]] = {}
        self._shading = LinearColorMapper(palette=[BLUE])
        self._bar = ColorBar(color_mapper=self._shading, width=10, title_standoff=6, background_fill_alpha=0)
        self._hover = HoverTool(limit=1, visible=False)
        self.figure: Any = figure(
            x_range=Range1d(),
            y_range=Range1d(),
            y_axis_type="log" if log else "linear",
            tools=["pan", zoom := BoxZoomTool(), "wheel_zoom", "reset", self._hover],
            active_drag=zoom,
            sizing_mode="stretch_both",
            outline_line_color=None,
        )
        self._add_layers()
        plot = self.figure
        plot.toolbar.logo = None
        plot.add_layout(self._bar, "right")
        plot.axis.axis_label_text_font_style, plot.axis.minor_tick_line_color = "normal", None
        plot.xaxis.formatter = CustomJSTickFormatter(code=_AMOUNT_LABEL)
        plot.yaxis.formatter = CustomJSTickFormatter(code=_CHANCE_LABEL)
        if log:
            plot.yaxis.ticker = plot.ygrid.ticker = CustomJSTicker(major_code=LOG_TICKS)
        plot.on_event("rangesupdate", lambda event: on_zoom((event.x0, event.x1)))
        plot.on_event("tap", lambda event: on_click(event.x, event.y))

    def _add_layers(self) -> None:
        plot, sources = self.figure, self._sources
        plot.multi_line("x", "y", color="colour", line_width=2, source=sources["reference_lines"])
        plot.step("x", "y", mode="after", color=BLUE, line_width=2, source=sources["stairs"])
        plot.line("x", "y", color=PINK, line_width=2, source=sources["formula"])
        plot.line("x", "y", color=GREY, line_width=2, source=sources["limit"])
        plot.scatter(
            "x",
            "y",
            "size",
            marker="diamond",
            fill_color=None,
            line_color=ORANGE,
            line_width=1.3,
            source=sources["vertices"],
        )
        colour = {"field": "colour", "transform": self._shading}
        steps = plot.scatter("x", "y", "size", color=colour, alpha="alpha", source=sources["steps"])
        self._hover.renderers = [steps]
        plot.line("x", "y", color=ORANGE, line_dash="dashed", line_width=1.5, source=sources["hull"])
        ringed = {"line_color": "white", "line_width": 2}
        plot.scatter("x", "y", 17, marker="square", fill_color="colour", source=sources["reference_points"], **ringed)
        plot.scatter("x", "y", 23, fill_color=None, line_color=PINK, line_width=2.5, source=sources["built"])
        label = {"text_color": PINK, "text_font_size": "13px", "text_font_style": "bold", "text_baseline": "middle"}
        plot.text(
            "x",
            "y",
            {"value": "as built"},
            x_offset=16,
            y_offset=-8 if self.log else 7,
            source=sources["built"],
            **label,
        )
        plot.scatter("x", "y", 15, fill_color=GREEN, source=sources["chosen"], **ringed)

    @property
    def view(self) -> tuple[Window, Window]:
        across, up = self.figure.x_range, self.figure.y_range
        return (across.start, across.end), (up.start, up.end)

    def frame(self, axes: Axes) -> None:
        """Label the axes and zoom out to their whole reach."""
        plot, measure = self.figure, axes.measure
        for shown, (start, end) in ((plot.x_range, axes.x_range), (plot.y_range, axes.y_range)):
            shown.update(start=start, end=end, reset_start=start, reset_end=end)
        plot.xaxis.axis_label, plot.yaxis.axis_label = (
            plain(noun(axes.resource)),
            f"un{measure}" if axes.log else measure,
        )
        self._shading.palette = RAMP if axes.colour else [BLUE]
        self._bar.update(visible=bool(axes.colour), title=plain(axes.colour or ""))
        rows = {measure: "reliability", f"un{measure}": "unreliability", "uses": "usage", "units": "units"}
        self._hover.tooltips = [
            (name, f"\N{EN SPACE}@{field}") for name, field in (rows | {"on the hull": "hull"}).items()
        ]

    def draw(self, layer: str, columns: Callable[..., Columns], *data: object) -> None:
        """Fill a layer with `columns(*data)`, sending only what differs from what is on show."""
        last, self._drawn[layer] = self._drawn.get(layer), data
        if last is not None and all(new is old for new, old in zip(data, last, strict=True)):
            return
        source, new = self._sources[layer], columns(*data)
        if layer == "reference_lines" or len(new["x"]) != len(source.data["x"]):
            source.data = dict(new)
        elif changed := {name: new[name] for name in new if not np.array_equal(new[name], source.data[name])}:
            source.data.update(changed)


def plain(text: str) -> str:
    """Bokeh would typeset a title such as $$x$$ as mathematics; an invisible mark breaks up its delimiters."""
    return text.replace("$", "$\N{WORD JOINER}").replace("\\", "\\\N{WORD JOINER}")
