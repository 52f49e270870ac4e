"""What the public plots share: HoloViews made ready, their size and type, and the axis of evenly spaced nines."""

from typing import Any

import holoviews as hv
from bokeh.models import CustomJSTicker, CustomJSTickFormatter

import sparewise as sw
from sparewise_dashboard.runtime.notebook import keep_plots_local, load_scripts

load_scripts(lambda inline: hv.extension("bokeh", inline=inline, logo=False))
keep_plots_local()

# Every plot rises to the right, so its key goes top left. An overlay takes that only from its elements' common group.
GROUP = "Sparewise"
hv.Store.options("bokeh")["Overlay", GROUP] = hv.Options("plot", legend_position="top_left", title="")

_FLOOR = 1e-300  # a design that never fails still needs a place on the log axis
_ROUND_TICKS = """
const low = Math.min(cb_data.start, cb_data.end), high = Math.min(Math.max(cb_data.start, cb_data.end), 1)
const decades = Math.log10(high / low), ticks = []
if (!(decades > 0 && isFinite(decades))) return ticks
if (decades < 1) {
    const unit = 10 ** Math.floor(Math.log10((high - low) / 3))
    const step = unit * [1, 2, 5].find((factor) => (high - low) / unit / factor <= 8)
    for (let i = Math.ceil(low / step); i * step <= high && ticks.length < 12; i++) ticks.push(i * step)
    return ticks
}
for (let power = Math.floor(Math.log10(low)); 10 ** power <= high; power += Math.ceil(decades / 8))
    for (const digit of decades < 3 ? [1, 2, 5] : [1]) ticks.push(digit * 10 ** power)
return ticks.filter((tick) => low <= tick && tick <= high)
"""
_AS_RELIABILITY = """
const failing = +tick.toPrecision(12)
return failing < 1e-7 ? `1−${failing.toExponential()}` : `${+(1 - failing).toFixed(14)}`
"""


def look(**more: Any) -> dict[str, Any]:
    """Options for an element, which an overlay takes from its elements."""
    return {
        "width": 560,
        "height": 360,
        "title": "",
        "show_grid": True,
        "fontsize": {"labels": "13px", "ticks": "12px", "legend": "12px"},
        "hooks": [_upright],
    } | more


def chance_axis(measure: str, nines: bool) -> tuple[hv.Dimension, dict[str, Any]]:
    """With `nines` the data are unreliabilities, on a log axis that is upside down and marked with reliabilities."""
    if not nines:
        return hv.Dimension(measure), {}
    label = f"{measure}, nines evenly spaced"
    options = {"logy": True, "invert_yaxis": True, "ylabel": label, "hooks": [_upright, _mark_nines]}
    return hv.Dimension(f"un{measure}"), options


def height(unreliability: Any, nines: bool) -> Any:
    return unreliability.clip(_FLOOR) if nines else 1 - unreliability


def plain(text: str) -> str:
    """Bokeh would typeset a label such as $$x$$ as mathematics; an invisible mark breaks up its delimiters."""
    return text.replace("$", "$\N{WORD JOINER}").replace("\\", "\\\N{WORD JOINER}")


def expect(result: object, kind: type, function: str, source: str) -> None:
    if not isinstance(result, kind):
        raise sw.InputError(f"plot.{function} takes the result of {source}; got {type(result).__name__}.")


def _upright(plot: Any, _: object) -> None:
    plot.state.axis.axis_label_text_font_style = "normal"
    plot.state.toolbar.logo = None
    plot.state.output_backend = "canvas"  # WebGL is slower without a graphics card


def _mark_nines(plot: Any, _: object) -> None:
    figure = plot.state
    if not isinstance(figure.yaxis[0].ticker, CustomJSTicker):
        figure.yaxis.ticker = figure.ygrid.ticker = CustomJSTicker(major_code=_ROUND_TICKS)
        figure.yaxis.formatter = CustomJSTickFormatter(code=_AS_RELIABILITY)
