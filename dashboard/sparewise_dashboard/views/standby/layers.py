"""A standby policy's cost curves as lines and labels, for the live plot and for a notebook's."""

from typing import Any, NamedTuple

import numpy as np

from sparewise_dashboard.answers.standby import Chart, Window
from sparewise_dashboard.views.standby.summary import action, raised, time_left
from sparewise_dashboard.views.theme import GREY, ORANGE, RAMP

Label = tuple[float, float, str, str]  # x, y, text and colour


class Drawing(NamedTuple):
    titles: tuple[str, str]
    across: Window
    up: Window
    lines: list[Any]  # x, y, colour, width, alpha and the text on hover
    labels: list[Label]


def cost_curves(chart: Chart, excess: bool) -> Drawing:
    """Each H^i, c·x and their envelope V; or their excess over V, which is zero where an action is the best."""
    times, least = chart.curves.index.to_numpy(), chart.curves["V"].to_numpy()
    curves = dict(zip(chart.curves, chart.curves.to_numpy().T - least * excess, strict=True))
    envelope = curves.pop("V")
    if excess:
        top = _excess_in_view(np.array([*curves.values()])) or float(least.max()) / 10 or 1.0
        heights = (-0.16 * top, top)
    else:
        heights = _padded((float(envelope.min()), float(envelope.max())), 0.15)
    lines, marks = [(times, envelope, GREY, 6.0, 0.45, "V, the least cost")], list[Label]()
    for place, (name, cost) in enumerate(curves.items()):
        colour = ORANGE if name == "idle" else RAMP[1:][place % (len(RAMP) - 1)]
        lines.append((times, cost, colour, 1.5, 1, action(0 if name == "idle" else int(name))))
        best = np.flatnonzero(cost - envelope <= (cost - envelope).min() + 1e-7 * least.max())
        at = best[len(best) // 2]
        if all(abs(times[at] - mark[0]) > np.ptp(times) / 18 for mark in marks):
            below = envelope[at] - 0.08 * (heights[1] - heights[0])
            marks.append((times[at], below, "c·x" if name == "idle" else f"H{raised(name)}", colour))
    titles = (time_left(chart.policy.time_unit), "extra cost" if excess else "expected cost")
    return Drawing(titles, _padded(chart.window), heights, lines, marks)


def _excess_in_view(excess: Any) -> float:
    """A height that shows how the runner-up meets the best action."""
    if len(excess) < 2:
        return 0.0
    return 5 * max(float(np.median(np.sort(excess, axis=0)[1])), 0.0)


def _padded(window: Window, share: float = 0.02) -> Window:
    width = window[1] - window[0] or 1
    return window[0] - width * share, window[0] + width * (1 + share)
