"""From a tab's results to the marks of its staircase, and to the part of it that is first in view."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import sparewise as sw
from sparewise.allocation.chart import Steps
from sparewise.model.columns import TRIPS
from sparewise.model.safety import goal_of
from sparewise.model.stock_list import StockList
from sparewise.stock.stock import shortfall_at, shortfall_for
from sparewise.support.validation import exact
from sparewise_dashboard.answers.design import Answer, Chart, Window
from sparewise_dashboard.answers.formula import Line
from sparewise_dashboard.answers.price import Along, name_of, price_of, weights_of
from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.answers.spares.curves import Curves
from sparewise_dashboard.answers.spares.stock import RULE
from sparewise_dashboard.views.marks import FLOOR, PALE, Axis, Drawing, Points, draw
from sparewise_dashboard.views.scales import chance_in, padded
from sparewise_dashboard.views.wording import noun

_AROUND = (1.6, 15)  # the least and the most factor of unreliability each side of the chosen design, in the first view
_VERTICES = 30  # of the hull in that view, where those factors allow


@dataclass(frozen=True)
class Axes:
    """Where a design stands on the live plot, whose `axis` reaches as far as it does before any zoom."""

    axis: Axis
    along: Along
    colour: str | None  #: the resource that shades the dots
    stores: StockList | None = field(default=None, compare=False)  #: if the designs are stocks of spares

    def across(self, design: sw.Design) -> float:
        return price_of(design.usage, self.along)

    def shortfall(self, unreliability: Any) -> Any:
        return np.asarray(unreliability) if self.stores is None else shortfall_at(self.stores, unreliability)

    def height(self, unreliability: Any) -> Any:
        return self.axis.height(self.shortfall(unreliability))

    def log_range(self, least: float, most: float) -> Window:
        """The ends of a log axis for these shortfalls."""
        most = most if self.axis.falls else min(most, 1.3)
        return (most, least) if self.axis.by_nines else (least, most)


def axes_for(chart: Chart, answer: Answer | None, scale: str, references: Sequence[Reference] = ()) -> Axes:
    """Axes that hold the whole staircase, and each design that is marked even where it lies beyond."""
    left, right = chart.staircase.reach
    x = chart.hull.price
    first, last = max(np.searchsorted(x, left, side="right") - 1, 0), np.searchsorted(x, right) + 1
    failing = list(chart.hull.unreliability[first:last])
    if answer and not left <= (used := price_of(answer.design.usage, chart.along)) <= right:
        left, right = min(left, used), max(right, used)
        failing.append(answer.design.unreliability)
    for design in filter(None, (chart.built, *(_design_of(each, chart.along) for each in references))):
        used = price_of(design.usage, chart.along)
        left, right = min(left, used), max(right, used)
        failing.append(design.unreliability)
    system = chart.system
    colour = next((name for name in system.resources if name != chart.along and isinstance(chart.along, str)), None)
    if system.judged_by.adds:  # the bands of the levels need the log axis
        scale, colour = "nines", TRIPS if has_trips(chart) else colour
    axis = Axis(noun(name_of(chart.along)), system.measure, scale, scale != "reliability", padded(left, right, 0.02))
    axes = Axes(axis, chart.along, colour, system.stores)
    shortfalls, levels = axes.shortfall(failing), axes.height(failing).tolist()
    positive = shortfalls[shortfalls > 0].tolist() or [1.0]
    up = axes.log_range(min(positive) / 2, max(positive) * 2) if axis.log else padded(min(levels), max(levels), 0.06)
    return replace(axes, axis=replace(axis, y_range=up))


def has_trips(chart: Chart) -> bool:
    return any(design.spurious_trips_per_year is not None for design in chart.designs)


def marked(answer: Answer, references: Sequence[Reference], axes: Axes) -> list[sw.Design]:
    """The designs that have to be in view."""
    return [answer.design, *filter(None, (_design_of(each, axes.along) for each in references))]


def view_around(designs: Sequence[sw.Design], chart: Chart, axes: Axes) -> tuple[Window, Window]:
    """On the scale of nines, up to about one nine each side of the first design. Otherwise, and for a PFD, all."""
    failing, x = [design.unreliability for design in designs], [axes.across(design) for design in designs]
    if axes.axis.scale != "nines" or axes.axis.bands or not min(failing) > 0:
        return axes.axis.x_range, axes.axis.y_range
    steps = chart.steps if chart.steps.exact and chart.window is None and len(chart.steps) else chart.hull
    price, risk = steps.price[steps.on_line], steps.unreliability[steps.on_line]
    apart = np.sort(np.abs(np.log(np.maximum(chart.hull.unreliability, FLOOR) / failing[0])))
    around = np.exp(np.clip(apart[_VERTICES] if len(apart) > _VERTICES else np.inf, *np.log(_AROUND)))
    near = (risk <= failing[0] * around) & (risk >= failing[0] / around)
    at = int(np.searchsorted(price, x[0]))
    near[max(at - 3, 0) : at + 4] = True
    x, failing = x + price[near].tolist(), failing + risk[near & (risk > 0)].tolist()
    if len(set(x)) < 2:
        return axes.axis.x_range, axes.axis.y_range
    least, most = (float(axes.shortfall(each)) for each in (min(failing), max(failing)))
    room = max((most / least) ** 0.08, 1.02)
    return padded(min(x), max(x), 0.04), axes.log_range(least / room, most * room)


def drawing_of(
    chart: Chart, answer: Answer | None, axes: Axes, references: Sequence[Reference] = (), formula: Line | None = None
) -> Drawing:
    """The stairs keep to the other budgets. The dots are every undominated design in view, with its hover's words."""

    def stairs(steps: Steps | None) -> Points | None:
        if steps is None or weights_of(steps.along) != weights_of(axes.along):
            return None
        return Points(steps.price[steps.on_line], axes.shortfall(steps.unreliability[steps.on_line]))

    def point(design: sw.Design | None) -> Points | None:
        return Points([axes.across(design)], axes.shortfall([design.unreliability])) if design else None

    steps, hull, stores = chart.steps, chart.hull_in_view, axes.stores
    columns = {"alpha": np.where(steps.on_line, 1, PALE).astype(np.float32), **chart.descriptions}
    if axes.colour == TRIPS and chart.designs:
        columns["shade"] = np.array([design.spurious_trips_per_year for design in chart.designs])
    elif axes.colour:
        columns["shade"] = steps.usage[axes.colour]
    asked: dict[str, Any] = {}
    target = answer.question.target if answer else None
    if target is not None and chart.system.judged_by.adds:
        asked["target"] = goal_of(target).pfd
    elif target is not None:
        asked["target"] = 1 - chance_in(target) if stores is None else shortfall_for(stores, target)
    elif answer and isinstance(axes.along, str) and axes.along in answer.budget:
        asked["budget"] = float(exact(answer.budget[axes.along], "budget"))
    if answer and (answer.prices or (stores is not None and answer.design.method == "as built")):
        asked["labels"] = {"chosen": "least total cost" if answer.prices else "stock as held"}
    return draw(
        axes.axis,
        of="design" if stores is None else "stock",
        stairs=stairs(steps),
        end=chart.staircase.reach[1] if chart.window is None else None,
        steps=Points(steps.price, axes.shortfall(steps.unreliability), columns),
        hull=None if axes.axis.bands else Points(hull.price, axes.shortfall(hull.unreliability)),
        formula=None if formula is None else Points(formula[0], axes.shortfall(formula[1])),
        built=point(chart.built),
        chosen=point(answer.design if answer else None),
        references=[(each.label, stairs(each.steps), point(_design_of(each, axes.along))) for each in references],
        is_sample=chart.staircase.is_sample,
        **asked,
    )


def around_stock(curves: Curves, axis: Axis, **more: Any) -> Drawing:
    """For a report or a notebook. `more` goes to `draw`."""
    given = {"stairs": curves.steps, "hull": curves.hull, "chosen": curves.chosen}
    points: dict[str, Any] = {name: Points(*curve) for name, curve in given.items() if curve}
    return draw(axis, of="stock", references=[(RULE, Points(*curves.rule), None)], **points | more)


def _design_of(reference: Reference, along: Along) -> sw.Design | None:
    """None if it does not count the resources along the axis."""
    design = reference.design
    return design if design and weights_of(along).keys() <= set(design.system.resources) else None
