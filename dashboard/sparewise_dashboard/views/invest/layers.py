"""The layers of the Invest tab's two plots, as pure functions from results to rows of data."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sparewise.investing.curves import CostCurve
from sparewise_dashboard.answers.invest import Answer
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.scales import padded
from sparewise_dashboard.views.theme import BLUE, GREY, ORANGE, PINK
from sparewise_dashboard.views.wording import shortened, with_whole

COLOURS = (BLUE, ORANGE, PINK, "#7f4fbb", "#d5502b", "#56b0e4", "#a39400", GREY)
LONGEST_NAME = 36

Rows = list[tuple[Any, ...]]


def drawn(curves: Mapping[str, CostCurve]) -> list[tuple[str, CostCurve, str]]:
    """As many stages as there are colours to tell them apart."""
    return [(name, curve, colour) for (name, curve), colour in zip(curves.items(), COLOURS, strict=False)]


def cost_range(answer: Answer) -> tuple[float, float]:
    """Somewhat beyond the known points, and wider by doublings until it holds every stage's money."""
    stages = drawn(answer.found.curves)
    known = [cost for _, curve, _ in stages for cost, _ in curve.points]
    spent = [money for name, _, _ in stages if (money := answer.found.investment[name]) > 0]
    low, high = min(known) / 2, max(known) * 1.5
    while low > min(spent, default=low):
        low /= 2
    while high < max(spent, default=high):
        high *= 2
    return low / 1.1, high * 1.1


def cost_curves(curves: Mapping[str, CostCurve], span: tuple[float, float]) -> dict[str, Rows]:
    """Each curve across the whole span, where it is a guess; its fitted part; and its known points."""
    layers: dict[str, Rows] = {"guessed": [], "fitted": [], "known": []}
    everywhere = np.geomspace(*span, 120)
    for _, curve, colour in drawn(curves):
        fitted = np.geomspace(curve.points[0][0], curve.points[-1][0], 30)
        layers["guessed"].append((everywhere, curve(everywhere), colour))
        layers["fitted"].append((fitted, curve(fitted), colour))
        layers["known"] += [(*point, colour) for point in curve.points]
    return layers


def spending(answer: Answer) -> Rows:
    money = answer.found.investment
    return [
        (money[name], float(curve(money[name])), colour, name) for name, curve, colour in drawn(answer.found.curves)
    ]


def reach(values: Any, margin: float) -> tuple[float, float]:
    """The ends of an axis that holds these numbers and arrays, with this share to spare."""
    every = np.hstack(values)
    return padded(float(np.nanmin(every)), float(np.nanmax(every)), margin)


def key(curves: Mapping[str, CostCurve]) -> str:
    short = shortened(curves, LONGEST_NAME)
    items = [
        f'<span><svg width="12" height="12"><circle cx="6" cy="6" r="6" fill="{colour}"/></svg>'
        f"{with_whole(stage_label(name), stage_label(short[name]))}</span>"
        for name, _, colour in drawn(curves)
    ]
    more = f"The first {len(items)} of {len(curves):,}. " if len(curves) > len(items) else ""
    return f'<div class="key">{"".join(items)}<span class="muted">{more}Dotted is a guess.</span></div>'
