"""A frontier and its designs. The staircase, the hull and a design share their axes, so that they overlay."""

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import numpy as np

import sparewise as sw
from sparewise.model.question import default_resource
from sparewise.support.arrays import Floats, Ints
from sparewise.support.formatting import format_pfd, format_reliability
from sparewise_dashboard.plot._look import (
    CYCLE,
    FALLING,
    axis_for,
    expect,
    layers,
    look,
    ranking,
    resource_of,
    sample_labels,
)
from sparewise_dashboard.views.diagram import stage_label, units_of
from sparewise_dashboard.views.marks import LOOKS, PALE, Points, draw
from sparewise_dashboard.views.safety_words import achieved
from sparewise_dashboard.views.stage_rows import units_in_brief
from sparewise_dashboard.views.wording import amounts
from sparewise_dashboard.widgets.live_plot import plain

_MOST_POINTS = 2000
_MOST_LISTED = 12  # stages whose units the hover lists


def staircase(front: sw.Frontier, *, resource: str | None = None, nines: bool = True) -> hv.Overlay:
    """The best reliability for each amount of a resource, with a dot on each undominated design.

    With several resources, the pale dots under the line are designs that use less of another. A safety function has
    its PFDavg instead, on a logarithmic axis over the SIL bands, or on a plain one without `nines`.

    Parameters
    ----------
    front
        From `sw.frontier`, or a slice of one.
    resource
        The resource along the axis. It is cost by default, or else the first in the table.
    nines
        Whether 0.9, 0.99 and 0.999 are evenly spaced. The data are then unreliabilities.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> system = sw.read_system({"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]})
    >>> front = sw.frontier(system, max_reliability=0.99)
    >>> line, dots = plot.staircase(front)
    >>> dots["cost"][:3].tolist()
    [7.0, 9.0, 11.0]
    """
    expect(front, sw.Frontier, "staircase", "sw.frontier")
    axes = _Axes(front.system, resource, nines)
    use, failing = front.usage[axes.resource], front.unreliability
    order = _by_rising(use, failing)
    is_step = failing[order] < np.minimum.accumulate(np.append(np.inf, failing[order]))[:-1]
    steps, others = _thinned(order[is_step], use), _thinned(order[~is_step], use)
    labels, dots = sample_labels("design", len(steps) + len(others), len(front)), axes.rows(front, steps)
    drawn = axes.layers(stairs=Points(*dots[:2]), steps=dots if len(steps) else None, labels=labels)
    if len(others):
        (pale,) = axes.layers(steps=axes.rows(front, others), labels={"steps": "less of another resource"})
        drawn.append(pale.opts(alpha=PALE))
    return hv.Overlay(drawn)


def hull(front: sw.Frontier, *, resource: str | None = None, nines: bool = True) -> hv.Overlay:
    """The designs that Lagrange multipliers reach, joined by a dashed line where there is one resource.

    Parameters
    ----------
    front
        From `sw.frontier`, or a slice of one.
    resource
        The resource along the axis. It is cost by default, or else the first in the table.
    nines
        Whether 0.9, 0.99 and 0.999 are evenly spaced. The data are then unreliabilities.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> system = sw.read_system({"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]})
    >>> front = sw.frontier(system, max_reliability=0.99)
    >>> figure = plot.staircase(front) * plot.hull(front)
    >>> figure.values()[-1].label
    'Lagrange hull'
    """
    expect(front, sw.Frontier, "hull", "sw.frontier")
    axes = _Axes(front.system, resource, nines)
    use, failing = front.usage[axes.resource], front.unreliability
    rows = np.flatnonzero(front.on_hull)
    rows = _thinned(rows[_by_rising(use[rows], failing[rows])], use)
    is_line = len(front.system.resources) == 1  # and otherwise a surface
    vertices = axes.rows(front, rows)
    return hv.Overlay(axes.layers(hull=Points(*vertices[:2]) if is_line else None, vertices=vertices))


def design(
    result: sw.Design | sw.Evaluation, *, resource: str | None = None, nines: bool = True, label: str | None = None
) -> hv.Scatter:
    """One design to lay over a staircase: a dot, or a ring for the system as built.

    Parameters
    ----------
    result
        From `sw.solve` or `sw.evaluate`, or a step of a frontier.
    resource
        The resource along the axis. It is cost by default, or else the first in the table.
    nines
        Whether 0.9, 0.99 and 0.999 are evenly spaced. The data are then unreliabilities.
    label
        Its name in the key. The default is "as built" or "chosen design".

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> system = sw.read_system({"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]})
    >>> front = sw.frontier(system, max_reliability=0.99)
    >>> figure = plot.staircase(front) * plot.design(sw.solve(system, budget=20), label="offer")
    >>> figure.values()[-1]["cost"].tolist()
    [19.0]
    """
    shown = _design_of(result, "design")
    axes, name = _Axes(shown.system, resource, nines), _kind_of(shown)
    return axes.layers(**{name: axes.designs([shown])}, labels={name: label} if label else None)[0]


def stages(result: sw.Design | sw.Evaluation) -> hv.Bars:
    """Each stage of a design with its units and its share of the unreliability, the weakest first.

    Parameters
    ----------
    result
        From `sw.solve` or `sw.evaluate`, or a step of a frontier.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> system = sw.read_system({"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]})
    >>> plot.stages(sw.evaluate(system))["share"].round().tolist()
    [32.0, 68.0]
    """
    shown = _design_of(result, "stages")
    if shown.system.judged_by.adds:
        votes = [
            (stage_label(s.name), f"{s.k}oo{s.units}", s.share, s.name, s.description, format_pfd(s.unreliability))
            for s in shown.stages
        ]
        hover = {"stage": "subsystem", "built": "built from", "chance": "PFDavg"}
        return ranking(votes, "subsystems", ("subsystem (vote)", "PFDavg"), hover)
    rows = [
        (stage_label(s.name), units_of(s), s.share, s.name, s.description, format_reliability(s.unreliability))
        for s in shown.stages
    ]
    measure = shown.system.measure
    tips = {"stage": "stage", "built": "units", "chance": measure}
    return ranking(rows, "stages", ("stage (units needed of fitted)", f"un{measure}"), tips)


def reliability_over_time(
    result: sw.Design | sw.Evaluation, *, hours: Sequence[float] | None = None, label: str | None = None
) -> hv.Overlay:
    """The chance that a design has not yet failed, against time, with a dot at the end of its mission.

    Every stage needs a rate or a life, and the measure must be reliability.

    Parameters
    ----------
    result
        From `sw.solve` or `sw.evaluate`, or a step of a frontier.
    hours
        The times to draw, in rising order. By default they run until the design has almost surely failed.
    label
        Its name in the key. The default is "as built" or "chosen design".

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> system = sw.read_system({"stage": ["pump"], "mtbf": [20_000], "cost": [5]}, mission_time="1 year")
    >>> built, best = sw.evaluate(system), sw.solve(system, target=0.99)
    >>> figure = plot.reliability_over_time(built) * plot.reliability_over_time(best)
    >>> figure.values()[-1]["reliability"].round(3).tolist()
    [0.994]
    """
    shown = _design_of(result, "reliability_over_time")
    curve, mission = shown.reliability_over_time(hours), shown.system.mission_time
    ends = [mission] if mission and curve.index.min() <= mission <= curve.index.max() else []
    dims = hv.Dimension("hours"), hv.Dimension("survival", label="reliability")
    names = {"group": FALLING, "label": plain(label or LOOKS[_kind_of(shown)].label.format("design"))}
    options = look(color=CYCLE, padding=(0.02, 0.04), xformatter="%.10g", show_legend=True)
    options["hover_tooltips"] = [("hours", "@hours{0,0.[00]}"), ("reliability", "@survival{0.000000}")]
    line = hv.Curve((curve.index, curve), *dims, **names).opts(line_width=2, **options)
    dot = hv.Scatter((ends, shown.reliability_over_time(ends) if ends else []), *dims, **names).opts(size=10, **options)
    return hv.Overlay([line, dot])


def pfd_over_time(
    result: sw.Design | sw.Evaluation, *, hours: float | None = None, label: str | None = None
) -> hv.Overlay:
    """A safety function's sawtooth: its chance of failing a demand against time, with its PFDavg as a dashed line.

    Parameters
    ----------
    result
        From `sw.solve` or `sw.evaluate`, or a step of a frontier.
    hours
        The last time to draw. By default it covers two rounds of tests, or the life if they miss some failures.
    label
        Its name in the key. The default is "as built" or "chosen design".

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import plot
    >>> system = sw.read_system({"stage": ["valve"], "lambda_du": [1e-6], "test_interval": [8760]})
    >>> teeth, average = plot.pfd_over_time(sw.evaluate(system))
    >>> average["pfd"].round(5).tolist()
    [0.00438, 0.00438]
    """
    shown = _design_of(result, "pfd_over_time")
    curve, name = shown.pfd_over_time(hours), plain(label or LOOKS[_kind_of(shown)].label.format("design"))
    dims = hv.Dimension("hours"), hv.Dimension("pfd", label="chance of failing a demand")
    options = look(padding=(0.02, (0.02, 0.4)), xformatter="%.10g", show_legend=True)
    tips = [("hours", "@hours{0,0}"), ("PFD", "@pfd")]
    teeth = hv.Curve((curve.index, curve), *dims, group=FALLING, label=name)
    average = hv.Curve((curve.index[[0, -1]], [shown.loss] * 2), *dims, group=FALLING, label=f"PFDavg, {name}")
    return hv.Overlay(
        [
            teeth.opts(color=CYCLE, line_width=2, hover_tooltips=tips, **options),
            average.opts(color=CYCLE, line_width=1.5, line_dash="dashed", **options),
        ]
    )


class _Axes:
    def __init__(self, system: sw.System, resource: str | None, nines: bool) -> None:
        self.resource = resource_of(system, resource, default_resource(system))
        self._axis = axis_for(self.resource, system.measure, nines)
        self._is_safety = system.judged_by.adds

    def layers(self, **given: Any) -> list[Any]:
        tips = [(self._axis.measure, "@chance"), ("uses", "@uses"), ("units", "@built")]
        if self._is_safety:
            tips = [("reaches", "@chance"), ("uses", "@uses"), ("votes", "@built")]
        return layers(draw(self._axis, **given), self.resource, tips)

    def rows(self, front: sw.Frontier, rows: Ints) -> Points:
        if len(front.system.every_stage) <= _MOST_LISTED or self._is_safety:
            return self.designs([front[row] for row in rows.tolist()])
        usage = {name: values[rows] for name, values in front.usage.items()}
        uses = [amounts(dict(zip(usage, each, strict=True))) for each in zip(*usage.values(), strict=True)]
        built = [f"see design {row:,} of the frontier" for row in rows.tolist()]
        return _described(usage[self.resource], front.unreliability[rows].tolist(), uses, built)

    def designs(self, designs: Sequence[sw.Design]) -> Points:
        use, failing = [each.usage[self.resource] for each in designs], [each.unreliability for each in designs]
        points = _described(use, failing, [amounts(each.usage) for each in designs], [*map(_units, designs)])
        if self._is_safety:
            return points._replace(columns={**points.columns, "chance": [*map(achieved, designs)]})
        return points


def _described(use: Floats | list[float], failing: list[float], uses: list[str], built: list[str]) -> Points:
    return Points(use, failing, {"chance": [*map(format_reliability, failing)], "uses": uses, "built": built})


def _kind_of(shown: sw.Design) -> str:
    return "built" if shown.method == "as built" else "chosen"


def _design_of(result: sw.Design | sw.Evaluation, function: str) -> sw.Design:
    if not isinstance(result, sw.Evaluation):
        expect(result, sw.Design, function, "sw.solve or sw.evaluate")
        return result
    if result.design is None:
        raise sw.InputError("This system has no reliability to plot. Give read_system a mission_time.")
    return result.design


def _by_rising(use: Floats, failing: Floats) -> Ints:
    return np.arange(len(use)) if (np.diff(use) > 0).all() else np.lexsort((failing, use))


def _thinned(rows: Ints, use: Floats) -> Ints:
    """The first row, and the last in each sliver of the axis. All are real designs, so the line promises no more."""
    if len(rows) <= _MOST_POINTS:
        return rows
    edges = np.linspace(use[rows[0]], use[rows[-1]], _MOST_POINTS - 1)
    return rows[np.unique(np.append(0, np.searchsorted(use[rows], edges, side="right") - 1))]


def _units(shown: sw.Design) -> str:
    if shown.system.judged_by.adds and len(shown.stages) <= _MOST_LISTED:
        return "; ".join(stage.description for stage in shown.stages)
    if len(shown.system.every_stage) <= _MOST_LISTED:
        return units_in_brief(shown, ", ")
    return "see the design" if shown.system.assemblies else f"{sum(shown.units.values()):,} in all"
