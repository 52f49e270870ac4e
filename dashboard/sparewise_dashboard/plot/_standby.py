"""A standby policy, its cost curves, and how the paper's approximations reach its switching times."""

from collections.abc import Callable
from typing import Any

import holoviews as hv
import numpy as np

import sparewise as sw
from sparewise_dashboard.answers.standby import chart_of
from sparewise_dashboard.plot._look import CYCLE, GROUP, expect, look
from sparewise_dashboard.views.standby import layers
from sparewise_dashboard.views.theme import BLUE
from sparewise_dashboard.widgets.live_plot import plain

_MOST_TRACES = 12
_TIME = hv.Dimension("time", label="time left")
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def standby_policy(policy: sw.StandbyPolicy, *, label: str = "") -> hv.Overlay:
    """The units to buy at a failure against the time left, with a dot at the start of each step.

    Parameters
    ----------
    policy
        From `sw.standby_policy`.
    label
        Its name in the key, to tell apart policies that are laid over each other.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> policy = sw.standby_policy(rate=1, unit_cost=1, replacement_cost=2, horizon=2)
    >>> line, dots = plot.standby_policy(policy)
    >>> dots["units"].tolist()
    [1, 2, 3]
    """
    expect(policy, sw.StandbyPolicy, "standby_policy", "sw.standby_policy")
    start, end, bought = map(np.array, zip(*policy.intervals, strict=True))
    units = hv.Dimension("units", label="units to buy (0 is to idle)")
    options = look(color=CYCLE, padding=(0.02, 0.08), hooks=[*look()["hooks"], _whole("yaxis")])
    line = hv.Curve(
        (np.append(start, end[-1]), np.append(bought, bought[-1])), _TIME, units, group=GROUP, label=plain(label)
    )
    tips = [("units to buy", "@units"), ("time left", "@time{%.6g} to @until{%.6g}")]
    dots = hv.Scatter((start, bought, end), _TIME, [units, "until"], group=GROUP, label=plain(label)).opts(
        size=6 if len(start) < 100 else 2,
        hover_tooltips=tips,
        hover_formatters={"@time": "printf", "@until": "printf"},
        **options,
    )
    return line.opts(interpolation="steps-post", line_width=2, **options) * dots


def cost_curves(policy: sw.StandbyPolicy, *, excess: bool = False) -> hv.Overlay:
    """The H curves: H^i is the expected cost of buying i units now and the best number later, against the time left.

    Their lower envelope V is the grey band, and c·x is the cost of idling. Up to 12 of the i that the policy buys are
    drawn, each named where it is the best.

    Parameters
    ----------
    policy
        From `sw.standby_policy`.
    excess
        Whether to draw each cost less V, which parts curves that lie close together.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> policy = sw.standby_policy(rate=1, unit_cost=1, replacement_cost=2, horizon=2)
    >>> list(plot.cost_curves(policy).values()[-1]["name"])
    ['H¹', 'H²', 'H³']
    """
    expect(policy, sw.StandbyPolicy, "cost_curves", "sw.standby_policy")
    if not policy.horizon:
        raise sw.InputError("This policy has no time left to plot. Give it a longer horizon.")
    chart = chart_of(policy, (0.0, policy.horizon))
    drawing = layers.cost_curves(chart, excess)
    x, y = hv.Dimension("time", label=drawing.titles[0]), hv.Dimension("cost", label=drawing.titles[1])
    options = look(xlim=drawing.across, ylim=drawing.up, xformatter="%.10g", yformatter="%.10g")
    tips = [("action", "@action"), (x.label, "@time{0,0.[0000]}"), (y.label, "@cost{0,0.[0000]}")]
    lines = [
        hv.Curve((times, costs, [action] * len(times)), x, [y, "action"]).opts(
            color=colour, line_width=width, alpha=alpha, hover_tooltips=tips, **options
        )
        for times, costs, colour, width, alpha, action in drawing.lines
    ]
    names = hv.Labels(drawing.labels, [x, y], ["name", "colour"])
    title = "A sample of the batches that the policy buys" * chart.thinned
    return hv.Overlay([*lines, names.opts(text_color="colour", text_font_size="14px")]).opts(title=title)


def switching_times(policy: sw.StandbyPolicy, *, iterations: int = 8) -> hv.Overlay:
    """x_n^i, the time left at which i + 1 units first beat i, against the iteration n. Up to 12 of the i are drawn.

    Parameters
    ----------
    policy
        From `sw.standby_policy`.
    iterations
        The most approximations to draw.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> policy = sw.standby_policy(rate=1, unit_cost=1, replacement_cost=2, horizon=2)
    >>> first, *_ = plot.switching_times(policy, iterations=2)
    >>> first["time"].round(4).tolist()
    [0.4055, 0.4055]
    """
    expect(policy, sw.StandbyPolicy, "switching_times", "sw.standby_policy")
    by_n = [step.switching_times for step in policy.approximations(iterations)]
    every = sorted({i for times in by_n for i in times})
    if not every:
        raise sw.InputError("This policy never switches within its horizon. Give it a longer one.")
    n = hv.Dimension("n", label="iteration n")
    options = look(color=BLUE, xlim=(0.6, len(by_n) * 1.08 + 0.4), hooks=[*look()["hooks"], _whole("xaxis")])
    traces = [
        [(step, times[i], i) for step, times in enumerate(by_n, 1) if i in times]
        for i in every[:: -(-len(every) // _MOST_TRACES)]
    ]
    lines = [hv.Curve([row[:2] for row in trace], n, _TIME).opts(line_width=1.5, **options) for trace in traces]
    dots = hv.Scatter([row for trace in traces for row in trace], n, [_TIME, "i"]).opts(
        size=6,
        hover_tooltips=[("i", "@i"), ("n", "@n"), ("time left", "@time{%.6g}")],
        hover_formatters={"@time": "printf"},
        **options,
    )
    ends = [(step, time, f"  x{str(i).translate(_RAISED)}") for step, time, i in (trace[-1] for trace in traces)]
    names = hv.Labels(ends, [n, _TIME], "name").opts(text_align="left", text_color=BLUE, text_font_size="14px")
    return hv.Overlay([*lines, dots, names])


def _whole(axis: str) -> Callable[[Any, object], None]:
    def mark(plot: Any, _: object) -> None:
        getattr(plot.state, axis)[0].ticker.update(min_interval=1, num_minor_ticks=0)

    return mark
