"""A frontier and its designs. The staircase, the hull and a design share their axes, so that they overlay."""

from collections.abc import Sequence

import holoviews as hv
import numpy as np

import sparewise as sw
from sparewise.model.question import default_resource
from sparewise.support.arrays import Floats, Ints
from sparewise.support.formatting import format_reliability
from sparewise_dashboard.plot._look import GROUP, chance_axis, expect, height, look, plain
from sparewise_dashboard.views.diagram import stage_label, units_of
from sparewise_dashboard.views.theme import BLUE, GREEN, ORANGE, PINK
from sparewise_dashboard.views.wording import amounts, noun, shortened

_MOST_POINTS = 2000
_CROWDED = 150  # points, beyond which they are drawn small
_MOST_LISTED = 12  # stages whose units the hover lists
_MOST_BARS = 20
_TIPS = [hv.Dimension("chance"), hv.Dimension("uses"), hv.Dimension("built")]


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
    label = "undominated designs" + f" (a sample of {len(front):,})" * (len(steps) + len(others) < len(front))
    line = axes.line(use[steps], failing[steps], label).opts(interpolation="steps-post", color=BLUE, line_width=2)
    dots = [
        axes.dots(front, rows, name).opts(color=BLUE, alpha=alpha, size=6 if len(rows) <= _CROWDED else 2)
        for rows, name, alpha in ((steps, label, 1), (others, "less of another resource", 0.35))
        if len(rows)
    ]
    return hv.Overlay([line, *dots])


def hull(front: sw.Frontier, *, resource: str | None = None, nines: bool = True) -> hv.Overlay:
    """The designs that Lagrange multipliers reach, joined by a dashed line where there is one resource."""
    expect(front, sw.Frontier, "hull", "sw.frontier")
    axes, label = _Axes(front.system, resource, nines), "Lagrange hull"
    use, failing = front.usage[axes.resource], front.unreliability
    rows = np.flatnonzero(front.on_hull)
    rows = _thinned(rows[_by_rising(use[rows], failing[rows])], use)
    marks = axes.dots(front, rows, label).opts(
        marker="diamond", fill_alpha=0, color=ORANGE, line_width=1.3, size=13 if len(rows) <= _CROWDED else 3
    )
    if len(front.system.resources) > 1:  # the hull is then a surface
        return hv.Overlay([marks])
    return axes.line(use[rows], failing[rows], label).opts(color=ORANGE, line_dash="dashed", line_width=1.5) * marks


def design(
    result: sw.Design | sw.Evaluation, *, resource: str | None = None, nines: bool = True, label: str | None = None
) -> hv.Scatter:
    """One design as a dot, to lay over a staircase."""
    shown = _design_of(result, "design")
    is_built = shown.method == "as built"
    label = plain(label or ("as built" if is_built else "chosen design"))
    dot = _Axes(shown.system, resource, nines).designs([shown], label)
    return dot.opts(color=PINK if is_built else GREEN, line_color="white", line_width=2, size=15)


def stages(result: sw.Design | sw.Evaluation) -> hv.Bars:
    """Each stage of a design with its units and its share of the unreliability, the weakest first."""
    shown = _design_of(result, "stages")
    ranked = sorted(shown.stages, key=lambda stage: -stage.share)
    names = shortened((stage_label(stage.name) for stage in ranked[:_MOST_BARS]), 24)
    rows = [
        (
            plain(f"{place}. {names[stage_label(stage.name)]} ({units_of(stage)})"),
            100 * stage.share,
            stage.name,
            stage.description,
            format_reliability(stage.unreliability),
        )
        for place, stage in enumerate(ranked[:_MOST_BARS], 1)
    ]
    rest = ranked[_MOST_BARS:]
    title = f"The other {len(rest):,} stages: {sum(stage.share for stage in rest):.1%}" if rest else ""
    measure = shown.system.measure
    share = hv.Dimension("share", label=f"share of the un{measure}, %")
    tips = [("stage", "@stage"), ("units", "@built"), (measure, "@chance"), ("share", "@share{0.0}%")]
    bars = hv.Bars(
        rows[::-1], hv.Dimension("rank", label="stage (units needed of fitted)"), [share, "stage", "built", "chance"]
    )
    return bars.opts(
        **look(
            invert_axes=True,
            color=BLUE,
            line_color=None,
            hover_tooltips=tips,
            title=title,
            height=max(360, 22 * len(rows)),
        )
    )


class _Axes:
    def __init__(self, system: sw.System, resource: str | None, nines: bool) -> None:
        self.resource, self._nines = default_resource(system) if resource is None else resource, nines
        if self.resource not in system.resources:
            raise sw.InputError(f"There is no resource {resource!r}; choose from {', '.join(system.resources)}.")
        self._x = hv.Dimension(self.resource, label=plain(noun(self.resource)))
        self._y, options = chance_axis(system.measure, nines)
        self._look = look(padding=0.04, show_legend=True, **options)
        self._tips = [(system.measure, "@chance"), ("uses", "@uses"), ("units", "@built")]

    def line(self, use: Floats, failing: Floats, label: str) -> hv.Curve:
        return hv.Curve((use, height(failing, self._nines)), self._x, self._y, group=GROUP, label=label).opts(
            **self._look
        )

    def dots(self, front: sw.Frontier, rows: Ints, label: str) -> hv.Scatter:
        if len(front.system.stages) <= _MOST_LISTED:
            return self.designs([front[row] for row in rows.tolist()], label)
        usage = {name: values[rows] for name, values in front.usage.items()}
        uses = [amounts(dict(zip(usage, each, strict=True))) for each in zip(*usage.values(), strict=True)]
        built = [f"see design {row:,} of the frontier" for row in rows.tolist()]
        return self._dots(usage[self.resource], front.unreliability[rows], uses, built, label)

    def designs(self, designs: Sequence[sw.Design], label: str) -> hv.Scatter:
        use = np.array([each.usage[self.resource] for each in designs])
        failing = np.array([each.unreliability for each in designs])
        return self._dots(use, failing, [amounts(each.usage) for each in designs], [*map(_units, designs)], label)

    def _dots(self, use: Floats, failing: Floats, uses: list[str], built: list[str], label: str) -> hv.Scatter:
        columns = (use, height(failing, self._nines), [*map(format_reliability, failing.tolist())], uses, built)
        dots = hv.Scatter(columns, self._x, [self._y, *_TIPS], group=GROUP, label=label)
        return dots.opts(hover_tooltips=self._tips, **self._look)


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
