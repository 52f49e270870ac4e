"""What the public plots share: HoloViews made ready, their size and type, and a staircase's marks as elements."""

from collections.abc import Mapping, Sequence
from typing import Any

import holoviews as hv
from bokeh.models import CustomJSTicker
from bokeh.models.annotations.geometry import BoxAnnotation
from bokeh.models.annotations.labels import Label

import sparewise as sw
from sparewise.model.measures import PFD
from sparewise.stock.stock import label_of
from sparewise_dashboard.runtime.notebook import keep_plots_local, load_scripts
from sparewise_dashboard.views.marks import LOOKS, SIL_BANDS, Axis, Drawing
from sparewise_dashboard.views.theme import BLUE, GREEN, GREY, ORANGE, PINK, VIOLET
from sparewise_dashboard.views.wording import noun, shortened
from sparewise_dashboard.widgets.live_plot import mark_heights, plain, style_of

load_scripts(lambda inline: hv.extension("bokeh", inline=inline, logo=False))
keep_plots_local()

# A key goes top left of a plot that rises, and top right of one that falls. An overlay takes that only from its
# elements' common group.
GROUP, FALLING = "Sparewise", "Falling"
for group, corner in ((GROUP, "top_left"), (FALLING, "top_right")):
    hv.Store.options("bokeh")["Overlay", group] = hv.Options("plot", legend_position=corner, title="")

CYCLE = hv.Cycle([BLUE, ORANGE, GREEN, PINK, VIOLET])  #: for results laid over each other
_MOST_BARS = 20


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


def axis_for(across: str, measure: str, nines: bool) -> Axis:
    return Axis(noun(across), measure, "nines" if nines else "reliability", nines)


def heights(axis: Axis) -> tuple[hv.Dimension, dict[str, Any]]:
    """The dimension and its options. A log axis has another name, or it would share its range with a linear one."""
    measure = label_of(axis.measure)
    if not axis.log:
        return hv.Dimension(measure, label=axis.title), {}

    def tick(plot: Any, _: object) -> None:
        if not isinstance(plot.state.yaxis[0].ticker, CustomJSTicker):
            mark_heights(plot.state, True, axis.by_nines)

    hooks = [_upright, tick, *[_shade] * bool(axis.bands)]
    options = {"logy": True, "invert_yaxis": axis.by_nines, "ylabel": axis.title, "hooks": hooks}
    return hv.Dimension(f"log_{measure}", label=axis.title) if axis.falls else hv.Dimension(f"un{measure}"), options


def layers(drawing: Drawing, resource: str, tips: list[tuple[str, str]]) -> list[Any]:
    """A HoloViews element for each mark. Those with columns have the `tips` on hover."""
    x, (y, options) = hv.Dimension(resource, label=plain(drawing.axis.across)), heights(drawing.axis)
    elements, group = [], FALLING if drawing.axis.measure == PFD.name else GROUP
    for mark in drawing.marks:
        style = style_of(mark) | look(padding=0.05, show_legend=True, xformatter="%.10g", **options)
        style |= {"interpolation": "steps-post"} if mark.shape == "steps" else {}
        style |= {"hover_tooltips": tips} if mark.columns else {}
        kind, columns = hv.Curve if mark.is_line else hv.Scatter, (mark.x, mark.y, *mark.columns.values())
        elements.append(kind(columns, x, [y, *mark.columns], group=group, label=plain(mark.label)).opts(**style))
    return elements


def resource_of(system: sw.System, resource: str | None, default: str) -> str:
    if resource is not None and resource not in system.resources:
        raise sw.InputError(f"There is no resource {resource!r}; choose from {', '.join(system.resources)}.")
    return resource or default


def sample_labels(of: str, shown: int, total: int) -> dict[str, str]:
    label = LOOKS["stairs"].label.format(of) + f" (a sample of {total:,})" * (shown < total)
    return {"stairs": label, "steps": label}


def ranking(rows: Sequence[tuple[Any, ...]], of: str, titles: tuple[str, str], tips: Mapping[str, str]) -> hv.Bars:
    """Bars for the largest shares. A row has a name, an aside and a share; `tips` names and titles its hover."""
    ranked = sorted(rows, key=lambda row: -row[2])
    first, rest = ranked[:_MOST_BARS], ranked[_MOST_BARS:]
    names = shortened((row[0] for row in first), 24)
    data = [
        (plain(f"{place}. {names[name]} ({aside})"), 100 * share, *more)
        for place, (name, aside, share, *more) in enumerate(first, 1)
    ]
    rank, share = hv.Dimension("rank", label=titles[0]), hv.Dimension("share", label=f"share of the {titles[1]}, %")
    hover = [*((title, f"@{name}") for name, title in tips.items()), ("share", "@share{0.0}%")]
    title = f"The other {len(rest):,} {of}: {sum(row[2] for row in rest):.1%}" if rest else ""
    options = look(invert_axes=True, color=BLUE, line_color=None, title=title, height=max(360, 22 * len(data)))
    return hv.Bars(data[::-1], rank, [share, *tips]).opts(hover_tooltips=hover, **options)


def expect(result: object, kind: type, function: str, source: str) -> None:
    if not isinstance(result, kind):
        raise sw.InputError(f"plot.{function} takes the result of {source}; got {type(result).__name__}.")


def _shade(plot: Any, _: object) -> None:
    """The SIL bands, once for all the elements of an overlay."""
    if not plot.state.select(name="sil"):
        for label, low, high, opacity in SIL_BANDS:
            look: dict[str, Any] = {"fill_color": GREY, "fill_alpha": opacity, "line_alpha": 0, "level": "underlay"}
            plot.state.add_layout(BoxAnnotation(bottom=low, top=high, name="sil", **look))
            for y, side, gap in ((high, "top", -3), (low, "bottom", 3)):  # either edge may be out of view
                text: dict[str, Any] = {"text_font_size": "12px", "text_baseline": side, "y_offset": gap}
                plot.state.add_layout(Label(x=6, x_units="screen", y=y, text=label, **text))


def _upright(plot: Any, _: object) -> None:
    plot.state.axis.axis_label_text_font_style = "normal"
    plot.state.toolbar.logo = None
    plot.state.output_backend = "canvas"  # WebGL is slower without a graphics card
