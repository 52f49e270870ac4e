"""A standby policy as the plain data from which `standby.js` draws it."""

import math
from collections.abc import Iterable
from typing import Any

from sparewise_dashboard.answers.standby import Chart, Series
from sparewise_dashboard.views.standby.layers import cost_curves
from sparewise_dashboard.views.standby.summary import raised, switches, time_left


def policy_data(chart: Chart) -> dict[str, Any]:
    """The whole policy, and the costs in the chart's window. Each curve is its excess over the least cost."""
    policy, steps = chart.policy, chart.policy.intervals
    views = {"excess": cost_curves(chart, True), "total": cost_curves(chart, False)}
    return {
        "horizon": policy.horizon,
        "unit": policy.time_unit,
        "across": time_left(policy.time_unit),
        "notes": policy.notes,
        "starts": [step.start for step in steps],
        "units": [step.units for step in steps],
        "names": switches(policy),
        "window": chart.window,
        "thinned": chart.thinned,
        "times": _rounded(chart.curves.index, 13),
        "cost": chart.curves["V"].tolist(),
        "curves": [
            {"name": action, "colour": colour, "excess": _rounded(excess, 4)}
            for _, excess, colour, _, _, action in views["excess"].lines[1:]
        ],
        "views": {
            name: {"title": view.titles[1], "range": view.up, "labels": view.labels} for name, view in views.items()
        },
    }


def series_data(series: Series) -> dict[str, Any]:
    """The policy for each n and in the limit, and each switching time against n."""
    by_i = zip(series.times.columns.tolist(), series.times.to_numpy().T.tolist(), strict=True)
    return {
        "by_n": [policy_data(chart) for chart in series.by_n],
        "limit": policy_data(series.limit),
        "traces": [
            {"name": raised(i) if i else "*", "times": [None if math.isnan(x) else x for x in _rounded(times, 8)]}
            for i, times in by_i
            if not math.isnan(times[-1])
        ],
    }


def _rounded(values: Iterable[float], digits: int) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in values]
