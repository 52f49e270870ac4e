"""The layers of the staircase plot, as pure functions from results to columns of data."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from html import escape
from typing import Any

import numpy as np

import sparewise as sw
from sparewise.allocation.chart import Steps
from sparewise.model.measures import STOCK_MEASURES
from sparewise.model.stock_list import StockList
from sparewise.stock.stock import shortfall_at, shortfall_for
from sparewise.support.validation import exact
from sparewise_dashboard.answers.design import Answer, Chart, Window
from sparewise_dashboard.answers.formula import Line
from sparewise_dashboard.answers.price import Along, price_of, weights_of
from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.views.scales import chance_in, padded
from sparewise_dashboard.views.theme import BLUE, GREEN, GREY, ORANGE, PINK, VIOLET

Columns = Mapping[str, Any]

_REFERENCE_COLOURS = (VIOLET, "#d5502b", "#a08a5a")
_CROWDED = 150  # points, beyond which they are drawn small
_AROUND = (1.6, 15)  # the least and the most factor of unreliability each side of the chosen design, in the first view
_VERTICES = 30  # of the hull in that view, where those factors allow
_FLOOR = 1e-300  # a design that never fails still needs a place on the log axis


@dataclass(frozen=True)
class Axes:
    """What the plot's axes show, and how far they reach before any zoom."""

    along: Along
    colour: str | None
    measure: str
    scale: str
    x_range: tuple[float, float]
    y_range: tuple[float, float]
    stores: StockList | None = field(default=None, compare=False)  #: if the designs are stocks of spares

    @property
    def log(self) -> bool:
        """Nines are unreliabilities on a log axis that runs downward, labelled with the reliabilities."""
        return self.scale != "reliability"

    def across(self, design: sw.Design) -> float:
        return price_of(design.usage, self.along)

    @property
    def falls(self) -> bool:
        """Whether the measure is a count to be brought down, and not a chance."""
        return self.measure in STOCK_MEASURES and STOCK_MEASURES[self.measure].falls

    def height(self, unreliability: Any) -> Any:
        return self.level(_shortfall(self.stores, unreliability))

    def level(self, shortfall: Any) -> Any:
        """The height of 1 less the measure, or of so many backorders."""
        return np.maximum(shortfall, _FLOOR) if self.log else shortfall if self.falls else 1 - np.asarray(shortfall)

    def log_range(self, least: float, most: float) -> Window:
        """The ends of a log axis for these shortfalls."""
        if self.falls:
            return least, most
        return (min(most, 1.3), least) if self.scale == "nines" else (least, min(most, 1.3))


def _shortfall(stores: StockList | None, unreliability: Any) -> Any:
    return unreliability if stores is None else shortfall_at(stores, unreliability)


def axes_for(chart: Chart, answer: Answer | None, scale: str, references: Sequence[Reference] = ()) -> Axes:
    """Axes that hold the whole staircase, and each design that is marked even where it lies beyond."""
    left, right = chart.staircase.reach
    x = chart.hull.price
    first, last = max(np.searchsorted(x, left, side="right") - 1, 0), np.searchsorted(x, right) + 1
    failing = list(chart.hull.unreliability[first:last])
    if answer and not left <= (used := price_of(answer.design.usage, chart.along)) <= right:
        left, right = min(left, used), max(right, used)
        failing.append(answer.design.unreliability)
    for design in (chart.built, *(reference.design for reference, _ in _drawable(references, chart.along))):
        if design:
            used = price_of(design.usage, chart.along)
            left, right = min(left, used), max(right, used)
            failing.append(design.unreliability)
    system = chart.system
    colour = next((name for name in system.resources if name != chart.along and isinstance(chart.along, str)), None)
    axes = Axes(chart.along, colour, system.measure, scale, padded(left, right, 0.02), (0, 1), system.stores)
    shortfalls = np.asarray(_shortfall(system.stores, failing))
    if not axes.log:
        levels = axes.level(shortfalls).tolist()
        return replace(axes, y_range=padded(min(levels), max(levels), 0.06))
    positive = shortfalls[shortfalls > 0].tolist() or [1.0]
    return replace(axes, y_range=axes.log_range(min(positive) / 2, max(positive) * 2))


def marked(answer: Answer, references: Sequence[Reference], axes: Axes) -> list[sw.Design]:
    """The designs that have to be in view."""
    return [answer.design, *(each.design for each, _ in _drawable(references, axes.along) if each.design)]


def holds(view: tuple[Window, Window], designs: Sequence[sw.Design], axes: Axes) -> bool:
    (left, right), up = view
    return all(left < axes.across(d) < right and min(up) < axes.height(d.unreliability) < max(up) for d in designs)


def view_around(designs: Sequence[sw.Design], chart: Chart, axes: Axes) -> tuple[Window, Window]:
    """On the scale of nines, up to about one nine each side of the first design. Otherwise everything."""
    failing, x = [design.unreliability for design in designs], [axes.across(design) for design in designs]
    if axes.scale != "nines" or not min(failing) > 0:
        return axes.x_range, axes.y_range
    steps = chart.steps if chart.steps.exact and chart.window is None and len(chart.steps) else chart.hull
    price, risk = steps.price[steps.on_line], steps.unreliability[steps.on_line]
    apart = np.sort(np.abs(np.log(np.maximum(chart.hull.unreliability, _FLOOR) / failing[0])))
    around = np.exp(np.clip(apart[_VERTICES] if len(apart) > _VERTICES else np.inf, *np.log(_AROUND)))
    near = (risk <= failing[0] * around) & (risk >= failing[0] / around)
    at = int(np.searchsorted(price, x[0]))
    near[max(at - 3, 0) : at + 4] = True
    x, failing = x + price[near].tolist(), failing + risk[near & (risk > 0)].tolist()
    if len(set(x)) < 2:
        return axes.x_range, axes.y_range
    least, most = (float(_shortfall(axes.stores, each)) for each in (min(failing), max(failing)))
    room = max((most / least) ** 0.08, 1.02)
    return padded(min(x), max(x), 0.04), axes.log_range(least / room, most * room)


def stair_line(chart: Chart, axes: Axes) -> Columns:
    """The best reliability for each amount of the resource, under the other budgets."""
    x, y = _corners(chart.steps, axes)
    if len(x) and chart.window is None:
        x, y = np.append(x, max(x[-1], chart.staircase.reach[1])), np.append(y, y[-1])
    return {"x": x, "y": y}


def _corners(steps: Steps, axes: Axes) -> tuple[np.ndarray, np.ndarray]:
    return steps.price[steps.on_line], axes.height(steps.unreliability[steps.on_line])


def step_points(chart: Chart, axes: Axes) -> Columns:
    """Every undominated design in view, with its description for the hover tool."""
    steps = chart.steps
    return {
        "x": steps.price,
        "y": axes.height(steps.unreliability),
        "size": np.full(
            len(steps), 6 if len(steps) <= _CROWDED else 4 if axes.colour or len(steps) < 1000 else 2, np.uint8
        ),
        "colour": steps.usage[axes.colour] if axes.colour else steps.price,
        "alpha": np.where(steps.on_line, 1, 0.45).astype(np.float32),
        **chart.descriptions,
    }


def hull_line(hull: Steps, axes: Axes) -> Columns:
    return {"x": hull.price, "y": axes.height(hull.unreliability)}


def hull_points(hull: Steps, axes: Axes) -> Columns:
    """Left out where they would merge into a band."""
    line = hull_line(hull, axes) if len(hull) <= _CROWDED else {"x": [], "y": []}
    return {**line, "size": np.full(len(line["x"]), 13 if len(hull) <= _CROWDED / 3 else 7, np.uint8)}


def formula_line(line: Line | None, axes: Axes) -> Columns:
    return {"x": [], "y": []} if line is None else {"x": line[0], "y": axes.height(line[1])}


def limit_line(answer: Answer | None, axes: Axes) -> Columns:
    """The budget as an upright line, or the target as a level one."""
    if answer and (target := answer.question.target) is not None:
        shortfall = 1 - chance_in(target) if axes.stores is None else shortfall_for(axes.stores, target)
        return {"x": list(axes.x_range), "y": [float(axes.level(shortfall))] * 2}
    if answer and limit_of(answer, axes.along):
        return {"x": [float(exact(answer.budget[str(axes.along)], "budget"))] * 2, "y": list(axes.y_range)}
    return {"x": [], "y": []}


def limit_of(answer: Answer | None, along: Along) -> str | None:
    """What that line stands for. The least total cost has none, unless it is held to a budget along the axis."""
    if answer is None:
        return None
    by_budget = isinstance(along, str) and along in answer.budget
    return "target" if answer.question.target is not None else "budget" if by_budget else None


def chosen_point(answer: Answer | None, axes: Axes) -> Columns:
    return design_point(answer.design if answer else None, axes)


def design_point(design: sw.Design | None, axes: Axes) -> Columns:
    designs = [design] if design else []
    return {
        "x": [axes.across(design) for design in designs],
        "y": [float(axes.height(design.unreliability)) for design in designs],
    }


def reference_lines(references: Sequence[Reference], axes: Axes) -> Columns:
    columns: dict[str, list[Any]] = {"x": [], "y": [], "colour": []}
    for reference, colour in _drawable(references, axes.along):
        if reference.steps is not None and weights_of(reference.steps.along) == weights_of(axes.along):
            x, y = _corners(reference.steps, axes)
            for name, value in (("x", x.repeat(2)[1:]), ("y", y.repeat(2)[:-1]), ("colour", colour)):
                columns[name].append(value)
    return columns


def reference_points(references: Sequence[Reference], axes: Axes) -> Columns:
    points = [(each.design, colour) for each, colour in _drawable(references, axes.along) if each.design]
    return {
        "x": [axes.across(design) for design, _ in points],
        "y": [float(axes.height(design.unreliability)) for design, _ in points],
        "colour": [colour for _, colour in points],
    }


def _drawable(references: Sequence[Reference], along: Along) -> Iterator[tuple[Reference, str]]:
    for reference, colour in zip(references, _REFERENCE_COLOURS, strict=False):
        shown = reference.design or reference.steps
        if shown is not None and weights_of(along).keys() <= set(shown.system.resources):
            yield reference, colour


def key(chart: Chart, answer: Answer | None, with_formula: bool, references: Sequence[Reference]) -> str:
    """Markup for the plot's key, which sits above it so as to hide no step."""
    along, what = chart.along, "design" if chart.system.stores is None else "stock"
    steps = f"sampled {what}s" if chart.staircase.is_sample else f"undominated {what}s"
    marks = {
        steps: f'<path d="M0 11h11V4h11" fill="none" stroke="{BLUE}" stroke-width="2"/>',
        "their hull" if chart.staircase.is_sample else "Lagrange hull": (
            f'<path d="M0 7h4m14 0h4M11 2l4 5-4 5-4-5z" fill="none" stroke="{ORANGE}" stroke-width="2"/>'
        ),
    }
    if limit := limit_of(answer, along):
        marks[limit] = f'<path d="{"M2 7h18" if limit == "target" else "M16 0v14"}" stroke="{GREY}" stroke-width="2"/>'
    chosen = "least total cost" if answer and answer.prices else f"chosen {what}"
    chosen = "stock as held" if answer and what == "stock" and answer.design.method == "as built" else chosen
    marks[chosen] = f'<circle cx="15" cy="7" r="6" fill="{GREEN}"/>'
    if with_formula:
        marks["formula"] = f'<path d="M0 12Q6 3 22 2" fill="none" stroke="{PINK}" stroke-width="2"/>'
    hint = '<span class="muted">Click a step; drag to zoom; ⟳ shows all.</span>'
    for reference, colour in _drawable(references, along):
        line = f'<path d="M0 7h22" stroke="{colour}" stroke-width="2"/>' * (reference.steps is not None)
        point = f'<rect x="6" y="2" width="10" height="10" fill="{colour}"/>' * (reference.design is not None)
        marks[escape(reference.label)], hint = line + point, ""
    items = "".join(f'<span><svg width="22" height="14">{mark}</svg>{name}</span>' for name, mark in marks.items())
    return f'<div class="key">{items}{hint}</div>'
