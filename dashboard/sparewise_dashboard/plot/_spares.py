"""A stock of spares: the staircase that it stands on, and its items."""

import holoviews as hv

import sparewise as sw
from sparewise.model.question import counted_resource
from sparewise.stock.stock import design_of, format_measure, label_of
from sparewise_dashboard.answers.spares.curves import Curve, Curves
from sparewise_dashboard.plot._look import axis_for, expect, layers, ranking, resource_of, sample_labels
from sparewise_dashboard.views.marks import Points
from sparewise_dashboard.views.staircase import around_stock


def stock_staircase(stock: sw.Stock, *, resource: str | None = None, nines: bool = True) -> hv.Overlay:
    """The best measure for each amount of a resource around a stock, with its hull and what the common rule gives.

    Backorders fall along the staircase, on a log axis unless `nines` is false.

    Parameters
    ----------
    stock
        From `sw.spares`.
    resource
        The resource along the axis. It is cost by default, or else the first in the table.
    nines
        Whether 0.9, 0.99 and 0.999 are evenly spaced. The data are then 1 less the measure.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> items = {"item": ["pump", "seal"], "mtbf": [900, 2000], "turnaround": ["30 days"] * 2, "cost": [50, 2]}
    >>> stock = sw.spares(items, fleet=4, target=0.95)
    >>> plot.stock_staircase(stock).values()[-1].label
    'chosen stock'
    """
    expect(stock, sw.Stock, "stock_staircase", "sw.spares")
    system = design_of(stock).system
    along = resource_of(system, resource, counted_resource(system))
    curves, axis = Curves.around(stock, along), axis_for(along, stock.measure, nines)

    def described(curve: Curve) -> Points:
        texts = [format_measure(stock.measure, each) for each in curve.shortfall.tolist()]
        return Points(curve.price, curve.shortfall, {"figure": texts, "used": curve.price})

    steps = described(curves.steps) if curves.steps else None
    labels = sample_labels("stock", len(curves.best.price), curves.total)
    drawing = around_stock(curves, axis, steps=steps, vertices=None, chosen=described(curves.chosen), labels=labels)
    tips = [(label_of(stock.measure), "@figure"), ("uses", "@used{0,0.[000]}")]
    corner = "top_left" if not axis.falls else "bottom_left" if nines else "top_right"
    return hv.Overlay(layers(drawing, along, tips)).opts(legend_position=corner)


def stock_items(stock: sw.Stock) -> hv.Bars:
    """Each item of a stock with what to buy and its share of the backorders, the largest share first.

    Parameters
    ----------
    stock
        From `sw.spares`.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> items = {"item": ["pump", "seal"], "mtbf": [900, 2000], "turnaround": ["30 days"] * 2, "cost": [50, 2]}
    >>> stock = sw.spares(items, fleet=4, target=0.95)
    >>> list(plot.stock_items(stock)["name"])
    ['seal', 'pump']
    """
    expect(stock, sw.Stock, "stock_items", "sw.spares")
    items = stock.to_frame().to_dict("records")
    rows = [(row["item"], f"buy {row['buy']:,}", row["share"], row["item"], row["stock"]) for row in items]
    return ranking(rows, "items", ("item", "backorders"), {"name": "item", "stock": "stock"})
