"""The cost curves of an investment."""

import holoviews as hv
import numpy as np

import sparewise as sw
from sparewise.support.formatting import format_reliability
from sparewise_dashboard.plot._look import axis_for, expect, heights, look
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.theme import BLUE, GREEN, GREY, ORANGE, PINK, RAMP, VIOLET
from sparewise_dashboard.widgets.live_plot import plain

_COLOURS = (BLUE, ORANGE, PINK, GREEN, VIOLET, RAMP[0], RAMP[-1], GREY)
_MONEY = hv.Dimension("money", label="money for the stage")


def investment_curves(result: sw.Investment, *, nines: bool = True) -> hv.Overlay:
    """Each stage's reliability against its money, dotted where that is a guess, with a dot on what it gets.

    Of more than eight stages, those that get the most are drawn.

    Parameters
    ----------
    result
        From `sw.invest`.
    nines
        Whether 0.9, 0.99 and 0.999 are evenly spaced. The data are then unreliabilities.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> points = {"stage": ["a", "a", "b", "b"], "cost": [100, 1820, 100, 1030], "reliability": [0.995, 0.999] * 2}
    >>> figure = plot.investment_curves(sw.invest(points, budget=1500))
    >>> list(figure.values()[-1]["stage"])
    ['b']
    """
    expect(result, sw.Investment, "investment_curves", "sw.invest")
    most = sorted(result.curves, key=lambda name: -result.investment[name])[: len(_COLOURS)]
    curves = {name: curve for name, curve in result.curves.items() if name in most}
    marked = [(name, cost) for name, curve in curves.items() for cost in (result.investment[name], *dict(curve.points))]
    costs = [cost for _, cost in marked if cost > 0] or [1.0]
    is_log = all(curve.points for curve in curves.values()) and all(result.investment[name] > 0 for name in curves)
    across = np.geomspace(min(costs) / 1.5, max(costs) * 1.5, 200) if is_log else np.linspace(0, max(costs) * 1.5, 400)
    axis = axis_for("money", "reliability", nines)
    y, options = heights(axis)
    options = look(logx=is_log, xformatter="%.6g", **options)
    if nines:  # a fitted line reaches 1, which is infinitely far up
        failing = [1 - float(curves[name](cost)) for name, cost in marked]
        least = min((each for each in failing if each > 1e-12), default=1e-6) / 2
        least /= 10 if min(failing) <= 1e-12 else 1
        options["ylim"] = (least / 1.1, min(max(*failing, least) * 1.5, 1.05))

    def points(name: str, money: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return money, axis.height(1 - curves[name](money))

    layers = []
    for (name, curve), colour in zip(curves.items(), _COLOURS, strict=False):
        label, money = plain(stage_label(name)), result.investment[name]
        known = np.geomspace(curve.points[0][0], curve.points[-1][0], 100) if curve.points else across
        risk = 1 - float(curve(money))
        spent = money, float(axis.height(max(risk, least) if nines else risk)), name, format_reliability(risk)
        tips = [("stage", "@stage"), ("money", "@money{0,0.[000]}"), ("reliability", "@chance")]
        layers += [
            hv.Curve(points(name, across), _MONEY, y).opts(color=colour, line_dash="dotted", line_width=1.5, **options),
            hv.Curve(points(name, known), _MONEY, y, label=label).opts(color=colour, line_width=2, **options),
            hv.Scatter([spent], _MONEY, [y, "stage", "chance"]).opts(
                color=colour, line_color="white", size=13, hover_tooltips=tips, **options
            ),
        ]
    title = f"The {len(curves)} of {len(result.curves):,} stages that get the most" * (len(curves) < len(result.curves))
    return hv.Overlay(layers).opts(legend_position="top_left", title=title)
