"""A frontier and its designs. The staircase, the hull and a design share their axes, so that they overlay."""

from collections.abc import Sequence
from typing import Any

import holoviews as hv
import numpy as np

import sparewise as sw
from sparewise.model.question import default_resource
from sparewise.support.arrays import Floats, Ints
from sparewise.support.formatting import format_reliability
from sparewise_dashboard.plot._look import axis_for, expect, layers, ranking, resource_of, sample_labels
from sparewise_dashboard.views.diagram import stage_label, units_of
from sparewise_dashboard.views.marks import PALE, Points, draw
from sparewise_dashboard.views.wording import amounts

_MOST_POINTS = 2000
_MOST_LISTED = 12  # stages whose units the hover lists


def staircase(front: sw.Frontier, *, resource: str | None = None, nines: bool = True) -> hv.Overlay:
    """The best reliability for each amount of a resource, with a dot on each undominated design.

    With several resources, the pale dots under the line are designs that use less of another.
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
    """The designs that Lagrange multipliers reach, joined by a dashed line where there is one resource."""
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
    """One design as a dot, to lay over a staircase."""
    shown = _design_of(result, "design")
    axes, name = _Axes(shown.system, resource, nines), _kind_of(shown)
    return axes.layers(**{name: axes.designs([shown])}, labels={name: label} if label else None)[0]


def stages(result: sw.Design | sw.Evaluation) -> hv.Bars:
    """Each stage of a design with its units and its share of the unreliability, the weakest first."""
    shown = _design_of(result, "stages")
    rows = [
        (stage_label(s.name), units_of(s), s.share, s.name, s.description, format_reliability(s.unreliability))
        for s in shown.stages
    ]
    measure = shown.system.measure
    tips = {"stage": "stage", "built": "units", "chance": measure}
    return ranking(rows, "stages", ("stage (units needed of fitted)", f"un{measure}"), tips)


class _Axes:
    def __init__(self, system: sw.System, resource: str | None, nines: bool) -> None:
        self.resource = resource_of(system, resource, default_resource(system))
        self._axis = axis_for(self.resource, system.measure, nines)

    def layers(self, **given: Any) -> list[Any]:
        tips = [(self._axis.measure, "@chance"), ("uses", "@uses"), ("units", "@built")]
        return layers(draw(self._axis, **given), self.resource, tips)

    def rows(self, front: sw.Frontier, rows: Ints) -> Points:
        if len(front.system.stages) <= _MOST_LISTED:
            return self.designs([front[row] for row in rows.tolist()])
        usage = {name: values[rows] for name, values in front.usage.items()}
        uses = [amounts(dict(zip(usage, each, strict=True))) for each in zip(*usage.values(), strict=True)]
        built = [f"see design {row:,} of the frontier" for row in rows.tolist()]
        return _described(usage[self.resource], front.unreliability[rows].tolist(), uses, built)

    def designs(self, designs: Sequence[sw.Design]) -> Points:
        use, failing = [each.usage[self.resource] for each in designs], [each.unreliability for each in designs]
        return _described(use, failing, [amounts(each.usage) for each in designs], [*map(_units, designs)])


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
    units = [*shown.units.values()]
    return ", ".join(map(str, units)) if len(units) <= _MOST_LISTED else f"{sum(units):,} in all"
