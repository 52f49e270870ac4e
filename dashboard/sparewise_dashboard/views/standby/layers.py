"""The three standby plots, as pure functions from results to lines, dots and labels."""

import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sparewise_dashboard.answers.standby import Chart, Window, spread
from sparewise_dashboard.views.standby.summary import action, duration, lowered, raised, step_name, time_left
from sparewise_dashboard.views.theme import BLUE, GREY, ORANGE, RAMP

_MOST_TRACES = 14
_LETTER, _LINE = 7.5, 20  # pixels that a label takes, at most

Label = tuple[float, float, str, str, str]  # x, y, text, colour and alignment


class Drawing(NamedTuple):
    titles: tuple[str, str]
    across: Window
    up: Window
    lines: list[Any]  # x, y, colour, width, alpha and the text on hover
    labels: list[Label]
    dots: list[Any]  # x, y and colour


def staircase(chart: Chart) -> Drawing:
    """Units to buy against the time left, with as many switching times named as there is room for."""
    policy, (left, right) = chart.policy, chart.window
    steps = [s for s in policy.intervals if s.end > left and s.start < right] or [policy.intervals[0]]
    units = [step.units for step in steps]
    low, high = min(units), max(units)
    room = max((high - low) * 0.07, 0.7)
    drop = room / 2 if high - low > 18 else 0  # low steps leave no room for a label beside them
    marks: list[Label] = []
    for before, step in pairwise(steps):
        below = step.start < left + 0.74 * (right - left)  # and otherwise above and to the left, to stay in view
        height = before.units - drop if below else step.units + room / 3 + drop / 2
        if marks and step.start - marks[-1][0] < (right - left) / 4.5 and abs(height - marks[-1][1]) < room * 0.8:
            continue
        text = f"  {step_name(policy, before, step) or 'x'} = {_rounded(step.start, _digits(chart.window))}  "
        marks.append((step.start, height, text, BLUE if before.units else ORANGE, "left" if below else "right"))
    lines = []
    for step, after in zip(steps, [*units[1:], units[-1]], strict=True):
        x, y = [step.start, step.end, step.end], [step.units, step.units, after]
        tip = f"From {step.start:,.7g} to {duration(step.end, policy)} left, {action(step.units)}"
        lines.append((x, y, BLUE if step.units else ORANGE, 2.5, 1, tip))
    return Drawing(
        (time_left(policy.time_unit), "units to buy"),
        _padded(chart.window),
        (low - room, high + room),
        lines,
        marks,
        [],
    )


def cost_curves(chart: Chart, excess: bool) -> Drawing:
    """Each H^i, c·x and their envelope V; or their excess over V, which is zero where an action is the best."""
    curves = chart.curves.sub(chart.curves["V"], axis=0) if excess else chart.curves
    times, envelope = curves.index.to_numpy(), curves["V"].to_numpy()
    names = [name for name in curves if name != "V"]
    if excess:
        top = _excess_in_view(curves[names].to_numpy()) or float(chart.curves["V"].max()) / 10 or 1.0
        heights = (-0.16 * top, top)
    else:
        heights = _padded((float(envelope.min()), float(envelope.max())), 0.15)
    lines, marks = [(times, envelope, GREY, 6.0, 0.45, "V, the least cost")], list[Label]()
    for place, name in enumerate(names):
        colour, cost = ORANGE if name == "idle" else RAMP[1:][place % (len(RAMP) - 1)], curves[name].to_numpy()
        lines.append((times, cost, colour, 1.5, 1, action(0 if name == "idle" else int(name))))
        best = np.flatnonzero(cost - envelope <= (cost - envelope).min() + 1e-7 * chart.curves["V"].max())
        at = best[len(best) // 2]
        if all(abs(times[at] - mark[0]) > np.ptp(times) / 18 for mark in marks):
            below = envelope[at] - 0.08 * (heights[1] - heights[0])
            marks.append((times[at], below, "c·x" if name == "idle" else f"H{raised(name)}", colour, "center"))
    titles = (time_left(chart.policy.time_unit), "extra cost" if excess else "expected cost")
    return Drawing(titles, _padded(chart.window), heights, lines, marks, [])


def convergence(by_n: pd.DataFrame, window: Window, time_unit: str | None = None) -> Drawing:
    """x_n^i against n, for a spread of the i whose times end in the window."""
    ends = by_n.ffill().iloc[-1] if len(by_n) else pd.Series(dtype=float)
    inside = [i for i in by_n.columns.tolist() if window[0] <= ends[i] <= window[1] and pd.notna(by_n[i].iloc[-1])]
    lines, points, marks = [], [], list[Label]()
    for i in spread(inside, _MOST_TRACES):
        times, colour = by_n[i].dropna(), BLUE if i else ORANGE
        name = f"x{raised(i) if i else '*'}"
        tip = f"{name} goes from {times.iloc[0]:,.7g} to {times.iloc[-1]:,.7g}"
        lines.append((times.index.to_numpy(float), times.to_numpy(), colour, 1.5, 1, tip))
        points += [(n, time, colour) for n, time in times.items()]
        if all(abs(ends[i] - mark[1]) > (window[1] - window[0]) / 24 for mark in marks):
            text = f"  x{lowered(len(by_n))}{name[1:]} = {_rounded(ends[i], _digits(window))}"
            marks.append((len(by_n), ends[i], text, colour, "left"))
    across = (0.6, max(len(by_n), 2) * 1.4)
    return Drawing(("iteration n", time_left(time_unit)), across, _padded(window, 0.05), lines, marks, points)


def cursor(drawing: Drawing, time: float, upright: bool, size: tuple[int, int]) -> dict[str, list[float]]:
    """A line across a plot of this many pixels, at a time. It is broken where it would strike through a label."""
    spans = drawing.across, drawing.up
    wide, tall = ((high - low) / pixels for (low, high), pixels in zip(spans, size, strict=True))
    gaps = []
    for x, y, text, _, side in drawing.labels:
        length = _LETTER * len(text.rstrip() if side == "left" else text.lstrip()) * wide
        left = x - length * {"left": 0, "center": 0.5, "right": 1}[side]
        box = (left, left + length), (y - _LINE * tall / 2, y + _LINE * tall / 2)
        crossed, gap = box if upright else box[::-1]
        if crossed[0] <= time <= crossed[1]:
            gaps.append(gap)
    start, end = spans[upright]
    along = []
    for low, high in [*sorted(gaps), (end, end)]:
        if start < low:
            along += [start, low, math.nan]
        start = max(start, high)
    return dict(zip("xy" if upright else "yx", ([time] * len(along), along), strict=True))


def _excess_in_view(excess: Any) -> float:
    """A height that shows how the runner-up meets the best action."""
    if excess.shape[1] < 2:
        return 0.0
    return 5 * max(float(np.median(np.sort(excess, axis=1)[:, 1])), 0.0)


def _digits(window: Window) -> int:
    """Enough to tell apart the times in a window."""
    left, right = window
    return 3 + (max(int(math.log10(right / (right - left)) + 0.5), 0) if right > left else 0)


def _rounded(value: float, digits: int) -> str:
    return f"{float(f'{value:.{digits}g}'):,.10g}"


def _padded(window: Window, share: float = 0.02) -> Window:
    width = window[1] - window[0] or 1
    return window[0] - width * share, window[0] + width * (1 + share)
