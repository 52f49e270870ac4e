"""A stock of spares: the staircase that it stands on, and its items."""

from typing import Any

import holoviews as hv

import sparewise as sw
from sparewise.model.measures import STOCK_MEASURES
from sparewise.model.question import counted_resource
from sparewise.stock.stock import design_of, format_measure, label_of
from sparewise_dashboard.answers.spares.curves import Curve, Curves
from sparewise_dashboard.answers.spares.stock import RULE
from sparewise_dashboard.plot._look import GROUP, chance_axis, expect, height, look, plain
from sparewise_dashboard.views.theme import BLUE, GREEN, ORANGE, VIOLET
from sparewise_dashboard.views.wording import noun, shortened

_MOST_BARS = 20


def stock_staircase(stock: sw.Stock, *, resource: str | None = None, nines: bool = True) -> hv.Overlay:
    """The best measure for each amount of a resource around a stock, with its hull and what the common rule gives.

    Backorders fall along the staircase, on a log axis unless `nines` is false.
    """
    expect(stock, sw.Stock, "stock_staircase", "sw.spares")
    system, falls, measure = design_of(stock).system, STOCK_MEASURES[stock.measure].falls, label_of(stock.measure)
    along = counted_resource(system) if resource is None else resource
    if along not in system.resources:
        raise sw.InputError(f"There is no resource {resource!r}; choose from {', '.join(system.resources)}.")
    curves, x = Curves.around(stock, along), hv.Dimension(along, label=plain(noun(along)))
    y, options = (hv.Dimension(measure), {}) if falls else chance_axis(measure, nines)
    if falls and nines:  # another name, or it would share its range with a linear plot beside it
        y, options = hv.Dimension("log_backorders", label="backorders, log scale"), {"logy": True, "yformatter": "%.6g"}
    options = look(padding=0.04, show_legend=True, xformatter="%.10g", **options)

    def columns(curve: Curve) -> tuple[Any, ...]:
        return curve.price, curve.shortfall if falls and not nines else height(curve.shortfall, nines)

    def line(curve: Curve, label: str, **style: Any) -> hv.Curve:
        return hv.Curve(columns(curve), x, y, group=GROUP, label=label).opts(**style, **options)

    def dots(curve: Curve, label: str, **style: Any) -> hv.Scatter:
        texts = [format_measure(stock.measure, each) for each in curve.shortfall.tolist()]
        tips = [(measure, "@figure"), ("uses", "@used{0,0.[000]}")]
        found = hv.Scatter((*columns(curve), texts, curve.price), x, [y, "figure", "used"], group=GROUP, label=label)
        return found.opts(hover_tooltips=tips, **style, **options)

    stepped: dict[str, Any] = {"interpolation": "steps-post", "line_width": 2}
    layers = [line(curves.rule, RULE, color=VIOLET, **stepped)]
    if curves.steps:
        label = "undominated stocks" + f" (a sample of {curves.total:,})" * (len(curves.steps.price) < curves.total)
        layers += [line(curves.steps, label, color=BLUE, **stepped), dots(curves.steps, label, color=BLUE, size=2)]
    layers.append(line(curves.hull, "Lagrange hull", color=ORANGE, line_dash="dashed", line_width=1.5))
    layers.append(dots(curves.chosen, "chosen stock", color=GREEN, line_color="white", line_width=2, size=15))
    return hv.Overlay(layers).opts(legend_position="top_left" if not falls else "bottom_left" if nines else "top_right")


def stock_items(stock: sw.Stock) -> hv.Bars:
    """Each item of a stock with what to buy and its share of the backorders, the largest share first."""
    expect(stock, sw.Stock, "stock_items", "sw.spares")
    names = shortened(stock.stock, 24)
    ranked = stock.to_frame().sort_values("share", ascending=False, kind="stable")
    rows = [
        (plain(f"{place}. {names[row['item']]} (buy {row['buy']:,})"), 100 * row["share"], row["item"], row["stock"])
        for place, row in enumerate(ranked.head(_MOST_BARS).to_dict("records"), 1)
    ]
    rest = ranked["share"][_MOST_BARS:]
    share = hv.Dimension("share", label="share of the backorders, %")
    return (
        hv.Bars(rows[::-1], hv.Dimension("rank", label="item"), [share, "name", "stock"])
        .opts(
            **look(invert_axes=True, color=BLUE, line_color=None, height=max(360, 22 * len(rows))),
            hover_tooltips=[("item", "@name"), ("stock", "@stock"), ("share", "@share{0.0}%")],
        )
        .opts(title=f"The other {len(rest):,} items: {rest.sum():.1%}" if len(rest) else "")
    )
