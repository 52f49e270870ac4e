"""A staircase as the plain data that `scripts/staircase.js` draws, on the page and in a handout."""

from collections.abc import Sequence
from html import escape
from typing import Any

import numpy as np

from sparewise.model.columns import TRIPS
from sparewise.stock.stock import label_of
from sparewise.support.formatting import format_amount
from sparewise_dashboard.answers.design import Answer, Chart
from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.answers.safety import figures_of
from sparewise_dashboard.views.marks import LOOKS, Drawing, Mark
from sparewise_dashboard.views.marks_svg import key
from sparewise_dashboard.views.staircase import Axes, marked, view_around
from sparewise_dashboard.views.theme import RAMP

_MOVING = ("limit", "reference_points", "chosen")  # the marks that depend on the answer


def still(drawing: Drawing) -> dict[str, Any]:
    """The axes, and the marks that stay where they are under a slider."""
    axis = drawing.axis
    ranges = {"x_range": [*map(float, axis.x_range)], "y_range": [*map(float, axis.y_range)]}
    falling = axis.falls or axis.scale == "unreliability"
    words = {"across": axis.across, "title": axis.title, "log": axis.log, "by_nines": axis.by_nines}
    words |= {"bands": [band._asdict() for band in axis.bands]} if axis.bands else {}
    return {
        "axis": words | ranges | {"falling": falling},
        "marks": [plain(mark, axis.scale) for mark in drawing.marks if mark.name not in _MOVING],
        "looks": {name: plain(LOOKS[name]) for name in ("limit", "chosen")},
    }


def standing(
    drawing: Drawing,
    chart: Chart,
    answer: Answer | None,
    axes: Axes,
    references: Sequence[Reference] = (),
    with_built: bool = False,
) -> dict[str, Any]:
    """The other marks; the points that have to stay in view; and a view of them, or also `with_built`."""
    data: dict[str, Any] = {"marks": [plain(mark) for mark in drawing.marks if mark.name in _MOVING]}
    if answer:
        designs = marked(answer, references, axes)
        data["marked"] = [[axes.across(each), float(axes.height(each.unreliability))] for each in designs]
        view = view_around([*designs, chart.built] if chart.built and with_built else designs, chart, axes)
        data["view"] = [[*map(float, ends)] for ends in view]
    return data


def hover(chart: Chart) -> list[tuple[str, list[str]]]:
    """The rows of the tip, each with its text for every step."""
    if chart.system.judged_by.adds:
        rows = {name: name for name in figures_of(chart.designs[:1])} | {"uses": "usage", "votes": "units"}
        return [(name, chart.descriptions[field].tolist()) for name, field in rows.items()]
    measure = label_of(chart.system.measure)
    rows = {measure: "reliability", f"un{measure}": "unreliability", "uses": "usage", "units": "units"}
    if chart.system.stores is not None:
        rows = {measure: "reliability", "uses": "usage", "stock": "units"}
    return [(name, chart.descriptions[field].tolist()) for name, field in (rows | {"on the hull": "hull"}).items()]


def key_to(drawing: Drawing, axes: Axes, after: str = "") -> str:
    """Markup. The system as built is named on the plot, which keeps the key to one line."""
    shades = next((mark.columns["shade"] for mark in drawing.marks if "shade" in mark.columns), ())
    if len(shades):
        ramp = f'<i class="ramp" style="background: linear-gradient(to right, {", ".join(RAMP)})"></i>'
        low, high = map(format_amount, (min(shades), max(shades)))
        name = axes.colour or ""
        if axes.axis.bands and name == TRIPS:
            name, low, high = "spurious trips a year", f"{min(shades):.2g}", f"{max(shades):.2g}"
        after = f"<span>{escape(name)} {low}{ramp}{high}</span>"
    return key((mark for mark in drawing.marks if mark.name != "built"), after)


def plain(mark: Mark, scale: str = "") -> dict[str, Any]:
    data = {name: getattr(mark, name) for name in ("name", "colour", "shape", "size", "outline", "hollow")}
    data |= {"x": np.asarray(mark.x).tolist(), "y": np.asarray(mark.y).tolist()}
    if mark.name == "limit":
        data["shape"] = "level" if mark.label == "target" else "upright"
    if mark.name == "built":
        data |= {"texts": [mark.label], "dx": 16, "dy": -8 if scale == "unreliability" else 8}
    if len(shade := mark.columns.get("shade", ())):
        bands = ((shade - shade.min()) / (np.ptp(shade) or 1) * len(RAMP)).astype(int).clip(max=len(RAMP) - 1)
        data["colours"] = [RAMP[band] for band in bands.tolist()]
    if np.any((alpha := mark.columns.get("alpha", 1)) != 1):
        data["alphas"] = alpha.astype(float).round(2).tolist()
    return data
