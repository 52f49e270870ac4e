"""A staircase's marks as SVG: the drawing in a report, and the key above that and above the live plot."""

import math
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from html import escape
from typing import Any

import numpy as np

from sparewise.model.measures import PFD
from sparewise.support.arrays import Floats
from sparewise_dashboard.views.axes import Axes, span_of, ticks
from sparewise_dashboard.views.marks import Axis, Band, Drawing, Mark
from sparewise_dashboard.views.theme import GREY

_KEY_ORDER = (
    "stairs",
    "hull",
    "vertices",
    "limit",
    "built",
    "chosen",
    "formula",
    "reference_lines",
    "reference_points",
)
_LONGEST_LABEL = 9


def key(marks: Iterable[Mark], after: str = "") -> str:
    """It sits above the plot, so as to hide no step."""
    entries: dict[str, str] = {}
    for mark in sorted((m for m in marks if m.name in _KEY_ORDER and len(m.x)), key=lambda m: _KEY_ORDER.index(m.name)):
        if not mark.is_line:
            swatch = _path(replace(mark, size=11 + (not mark.hollow), outline=2 * mark.hollow), [(11, 7)])
        elif mark.name == "stairs":
            swatch = _path(mark, [(0, 11), (11, 11), (11, 4), (22, 4)])
        else:
            swatch = _path(mark, [(11, 0), (11, 14)] if mark.label == "budget" else [(0, 7), (22, 7)])
        entries[mark.label] = entries.get(mark.label, "") + swatch
    items = (f'<span><svg width="22" height="14">{svg}</svg>{escape(label)}</span>' for label, svg in entries.items())
    return f'<div class="key">{"".join(items)}{after}</div>'


def axis_around(across: str, measure: str, prices: Floats, shortfalls: Floats) -> Axis:
    """Where the shortfalls span well over a decade, each decade takes the same height. So it does for a PFD."""
    if measure == PFD.name and len(risks := shortfalls[shortfalls > 0]):
        return Axis(across, measure, "nines", True, span_of(prices), (risks.min() / 2, risks.max() * 2))
    axis = Axis(across, measure, "nines", bool(0 < 20 * shortfalls.min() < shortfalls.max()), span_of(prices))
    low, high = (10**end for end in span_of(np.log10(shortfalls))) if axis.log else span_of(shortfalls)
    return replace(axis, y_range=(high, low) if axis.by_nines else (low, high))


def svg(drawing: Drawing, whole: bool = False, height: int = 350) -> str:
    """The key and the plot. `whole` keeps the ticks of the price to whole numbers."""
    axis = drawing.axis
    up: Any = np.log10 if axis.log else np.asarray
    axes = Axes(np.zeros(1, int if whole else float), np.zeros(1), 820, height, left=92)
    axes.x_span, axes.y_span = axis.x_range, tuple(up(axis.y_range))
    for band in axis.bands:
        axes.add(_band(band, axis, axes))
    for mark in drawing.marks:
        axes.add(_path(mark, map(axes.pixel, mark.path[0], up(mark.path[1]))))
    values = _round_values(axis)
    labels = [f"{value:,.6g}" for value in values] if axis.falls else _chances(values)
    if axis.bands:
        labels = [f"{Decimal(f'{value:.6g}').normalize():e}" for value in values]
    return key(drawing.marks) + axes.svg(axis.across, axis.title, dict(zip(up(values).tolist(), labels, strict=True)))


def _band(band: Band, axis: Axis, axes: Axes) -> str:
    low, high = max(band.low, axis.y_range[0]), min(band.high, axis.y_range[1])
    if low >= high:
        return ""
    (right, top), (_, foot) = (axes.pixel(axis.x_range[1], math.log10(end)) for end in (high, low))
    shade = f'<path d="M0,{top:.1f}H{right:.1f}V{foot:.1f}H0z" fill="{GREY}" opacity="{band.opacity}"/>'
    name = f'<text class="end rule" x="{right - 6:.1f}" y="{top + 15:.1f}">{band.label}</text>'
    return shade + name * bool(foot - top >= 18)


def _path(mark: Mark, pixels: Iterable[tuple[float, float]]) -> str:
    places, r = [f"{x:.1f},{y:.1f}" for x, y in pixels], mark.size / 2
    if mark.is_line:
        d, fill, stroke, width = f"M{' '.join(places)}", "none", mark.colour, mark.size
    else:
        outline = {
            "circle": f"m{-r},0a{r},{r} 0 0 0 {2 * r},0a{r},{r} 0 0 0 {-2 * r},0z",
            "diamond": f"m0,{-r}l{r / 1.5:.1f},{r} {-r / 1.5:.1f},{r} {-r / 1.5:.1f},{-r}z",
            "square": f"m{-r},{-r}h{2 * r}v{2 * r}h{-2 * r}z",
        }[mark.shape]
        d, width = "".join(f"M{place}{outline}" for place in places), mark.outline
        fill, stroke = ("none", mark.colour) if mark.hollow else (mark.colour, "white")
    dashes = ' stroke-dasharray="6 4"' * (mark.shape == "dashed")
    return f'<path d="{d}" fill="{fill}" stroke="{stroke}" stroke-width="{width}"{dashes}/>' if places else ""


def _round_values(axis: Axis) -> list[float]:
    least, most = sorted(axis.y_range)
    if axis.log:
        low, high = math.floor(math.log10(least)), math.ceil(math.log10(most))
        powers = range(high, low - 1, -math.ceil((high - low) / 9))
        values = [digit * 10.0**power for power in powers for digit in ((1, 2, 5) if most < 2000 * least else (1,))]
    else:
        values = ticks((least, most), 7).tolist()
    return [value for value in values if max(least, 0) <= value <= most and (axis.falls or value <= 1)]


def _chances(shortfalls: list[float]) -> list[str]:
    """In full while all of them fit beside the axis."""
    full = [f"{1 - Decimal(f'{each:.12g}'):f}" for each in shortfalls]
    if max(map(len, full), default=0) <= _LONGEST_LABEL and min(filter(None, shortfalls), default=1) > 1e-9:
        return full
    return [f"1−{Decimal(f'{each:.6g}'):e}" if each else "1" for each in shortfalls]
