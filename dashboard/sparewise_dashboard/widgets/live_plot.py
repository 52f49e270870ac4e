"""Every tab's live plot: a figure with fixed layers, of which only the data changes.

It is plain Bokeh, because HoloViews takes 45 ms to move one point in an overlay, a third of a slider's allowance.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import panel as pn
from bokeh.models import ColumnDataSource, CustomJS, CustomJSTicker, CustomJSTickFormatter, NoOverlap, Range1d
from bokeh.plotting import figure

from sparewise_dashboard.views.marks import Mark

Window = tuple[float, float]

_FONT = "Roboto, Segoe UI, Helvetica, Arial, sans-serif"  # Firefox would fall back on a serif
_AMOUNT_LABEL = "return tick.toLocaleString('en', {maximumSignificantDigits: 13})"
_CHANCE_LABEL = "const y = +tick.toPrecision(13); return y != 0 && Math.abs(y) < 1e-4 ? y.toExponential() : `${y}`"
_NINES_LABEL = """
const [digits, power] = (+tick.toPrecision(9)).toExponential().split("e")
const places = Math.max(digits.replace(".", "").length - 1 - power, 0)
return tick > 1 ? "" : places > 10 ? `1 − ${digits}e${power}` : (1 - tick).toFixed(places)
"""
# Bokeh spaces its ticks evenly on a log axis of under two decades, which leaves the lower half bare.
LOG_TICKS = """
const start = Math.min(cb_data.start, cb_data.end), end = Math.max(cb_data.start, cb_data.end)
const decades = Math.log10(end / start), ticks = []
if (!(decades > 0 && isFinite(decades))) return ticks
if (decades < 1) {
    const step = 10 ** Math.floor(Math.log10((end - start) / 2)), stride = (end - start) / step > 8 ? 2 * step : step
    for (let i = Math.ceil(start / stride); i * stride <= end && ticks.length < 12; i++) ticks.push(i * stride)
    return ticks
}
for (let power = Math.floor(Math.log10(start)); 10 ** power <= end; power += Math.ceil(decades / 8))
    for (const digit of decades < 3 ? [1, 2, 5] : [1]) ticks.push(digit * 10 ** power)
return ticks.filter(tick => start <= tick && tick <= end)
"""
# Bokeh gives every swipe to the active drag tool, so a finger could not scroll past the plot. A tap turns a tool on.
_LET_FINGERS_SCROLL = """
if (cb_obj.tags.length || !matchMedia("(pointer: coarse)").matches) return
cb_obj.setv({tags: ["laid out"]}, {sync: false})
cb_obj.toolbar.setv({active_drag: null}, {sync: false})
"""


class LivePlot:
    """Add each layer once, with `layer`, and feed it with `fill`. The `options` are those of Bokeh's `figure`."""

    def __init__(self, on_click: Callable[[float, float], None] | None = None, **options: Any) -> None:
        self._sources: dict[str, ColumnDataSource] = {}
        self._ragged: set[str] = set()
        self._drawn: dict[str, tuple[object, ...]] = {}
        self.figure: Any = figure(x_range=Range1d(), y_range=Range1d(), outline_line_color=None, **options)
        self.figure.toolbar.logo = None
        self.figure.axis.axis_label_text_font_style, self.figure.axis.minor_tick_line_color = "normal", None
        self.figure.axis.axis_label_text_font = self.figure.axis.major_label_text_font = _FONT
        self.figure.axis.formatter = CustomJSTickFormatter(code=_AMOUNT_LABEL)
        self.figure.xaxis.major_label_policy = NoOverlap(min_distance=10)
        if "active_drag" in options:
            self.figure.js_on_change("inner_width", CustomJS(code=_LET_FINGERS_SCROLL))
        if on_click:
            self.figure.on_event("tap", lambda event: on_click(event.x, event.y))

    def layer(self, name: str, glyph: str, columns: Sequence[str] = (), **style: Any) -> Any:
        """Add a Bokeh glyph over the earlier ones, fed by x, y and these columns. Glyphs of one name share data."""
        if name not in self._sources:
            self._sources[name] = ColumnDataSource({column: [] for column in ("x", "y", *columns)}, name=name)
        if glyph == "multi_line":
            self._ragged.add(name)
        renderer = getattr(self.figure, glyph)("x", "y", source=self._sources[name], **style)
        renderer.update(nonselection_glyph=None, muted_glyph=None)  # never used, but sent with every page
        return renderer

    @property
    def view(self) -> tuple[Window, Window]:
        across, up = self.figure.x_range, self.figure.y_range
        return (across.start, across.end), (up.start, up.end)

    @pn.io.hold()  # Panel runs some callbacks without the lock that a bare Bokeh model needs
    def frame(self, titles: tuple[str, str], across: Window, up: Window) -> None:
        """Label the axes and zoom out to their whole reach."""
        for shown, (start, end) in ((self.figure.x_range, across), (self.figure.y_range, up)):
            shown.update(start=start, end=end, reset_start=start, reset_end=end)
        self.figure.xaxis.axis_label, self.figure.yaxis.axis_label = map(plain, titles)

    def is_new(self, name: str, *data: object) -> bool:
        """Whether these are other objects than were last given under this name."""
        last, self._drawn[name] = self._drawn.get(name), data
        return last is None or any(new is not old for new, old in zip(data, last, strict=True))

    def fill(self, layer: str, new: Mapping[str, Any]) -> None:
        """Send only the columns that differ from those on show. Call it under `pn.io.hold`."""
        source = self._sources[layer]
        if len(new["x"]) != len(source.data["x"]):
            source.data = dict(new)
        elif layer in self._ragged:
            if not all(all(map(np.array_equal, new[name], source.data[name])) for name in new):
                source.data = dict(new)
        elif changed := {name: new[name] for name in new if not np.array_equal(new[name], source.data[name])}:
            source.data.update(changed)

    def fill_rows(self, layer: str, rows: Sequence[Sequence[object]]) -> None:
        """Each row has x, y and the layer's further columns, in their order."""
        self.fill(layer, {name: [row[i] for row in rows] for i, name in enumerate(self._sources[layer].data)})


def mark_heights(plot: Any, log: bool, by_nines: bool) -> None:
    """Tick a figure's y axis at round values, and `by_nines` label each with 1 less itself."""
    plot.yaxis.formatter = CustomJSTickFormatter(code=_NINES_LABEL if by_nines else _CHANCE_LABEL)
    if log:
        plot.yaxis.ticker = plot.ygrid.ticker = CustomJSTicker(major_code=LOG_TICKS)


def style_of(mark: Mark) -> dict[str, Any]:
    """Bokeh's properties for a mark, which HoloViews takes too."""
    if mark.is_line:
        dash = "dashed" if mark.shape == "dashed" else "solid"
        return {"color": mark.colour, "line_width": mark.size, "line_dash": dash}
    edge = {"line_color": "white"} if mark.outline else {}
    paint = {"fill_alpha": 0} if mark.hollow else edge
    return {"color": mark.colour, "marker": mark.shape, "size": mark.size, "line_width": mark.outline or 1, **paint}


def plain(text: str) -> str:
    """Bokeh would typeset a title such as $$x$$ as mathematics; an invisible mark breaks up its delimiters."""
    return text.replace("$", "$\N{WORD JOINER}").replace("\\", "\\\N{WORD JOINER}")
