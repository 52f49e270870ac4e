"""A design under uncertain failure data: its odds, and a histogram of the samples."""

import math
from html import escape

import numpy as np

import sparewise as sw
from sparewise.model.design import downtime_aside
from sparewise.support.arrays import Floats
from sparewise.whatif import Uncertainty
from sparewise.whatif.uncertain import format_chance, format_interval, worst_and_best
from sparewise_dashboard.answers.design import Asked

_WIDTH, _HEIGHT, _BINS = 340, 78, 34


def _ends(found: Uncertainty) -> dict[str, float]:
    """The interval's unreliabilities, by their reliabilities as text."""
    return dict(zip(format_interval(found), worst_and_best(found), strict=True))


def odds(found: Uncertainty, target: float | str, asked: Asked) -> str:
    rival = "is better within budget" if asked.target is None else "meets it for less, or where this fails"
    if asked.prices:
        rival = "costs less in total"
    down = downtime_aside(asked.system, *worst_and_best(found))
    return (
        f'<div class="odds"><p><b>{" to ".join(_ends(found))}</b>{asked.system.measure} in 90% of '
        f"{len(found.beaten):,} samples{down}</p>"
        f"<p><b>{format_chance(found.chance_of(target))}</b>chance of meeting {escape(str(target))}</p>"
        f"<p><b>{format_chance(found.chance_beaten)}</b>chance that another design {rival}</p></div>"
    )


def precision(found: Uncertainty) -> str:
    points = 100 * 0.98 / math.sqrt(len(found.beaten))  # 95% confidence, at even odds
    return f"With {len(found.beaten):,} samples, a chance is good to about ±{max(points, 1):.0f} in 100."


def assumption(system: sw.System, factor: object) -> str:
    own, rows = sum(part.error_factor is not None for part in system.parts), len(system.parts)
    if not own:
        return f"Each part's hazard is lognormal: in 9 samples of 10 it is within a factor of {factor} of the table's."
    rest = "are taken as certain" if factor == "" else f"use {factor}"
    return f"The table gives {own:,} of {rows:,} rows their own error factor{f'; the rest {rest}' * (own < rows)}."


def _nines(unreliability: Floats | float) -> Floats:
    return -np.log10(np.maximum(unreliability, 1e-300))


def histogram(found: Uncertainty, allowed: float) -> str:
    """On the scale of the target's slider, with the interval shaded."""
    nines, target, ends = _nines(found.unreliabilities), float(_nines(allowed)), _ends(found)
    near = nines.min() - 2 < target < nines.max() + 2
    low, high = (pick(np.append(nines, [target] * int(near))) for pick in (np.min, np.max))
    margin = max((high - low) * 0.04, 1e-6)
    low, high = low - margin, high + margin

    def x(value: Floats | float) -> float:
        return round(float((value - low) / (high - low)) * _WIDTH, 1)

    counts = np.histogram(nines, _BINS, (low, high))[0]
    left, right = (pick(x(_nines(end)) for end in ends.values()) for pick in (min, max))
    pitch = _WIDTH / _BINS
    shapes = [f'<rect class="band" x="{left}" width="{right - left:.1f}" height="{_HEIGHT}"/>']
    shapes += [
        f'<rect x="{i * pitch:.1f}" y="{_HEIGHT - height:.1f}" width="{pitch - 1:.1f}" height="{height:.1f}"/>'
        for i, height in enumerate(counts / counts.max() * (_HEIGHT - 4))
    ]
    shapes.append(f'<path d="M0,{_HEIGHT}h{_WIDTH}M{left},{_HEIGHT}v4M{right},{_HEIGHT}v4"/>')
    places = [left, right] if right - left > 8 * len(next(iter(ends))) else []
    shapes += [f'<text x="{at}" y="{_HEIGHT + 16}">{text}</text>' for at, text in zip(places, ends, strict=False)]
    if near:
        shapes.append(f'<path class="target" d="M{x(target)},0v{_HEIGHT}"/><text x="{x(target)}" y="-4">target</text>')
    caption = f"samples by {found.design.system.measure}, on a scale of nines"
    return (
        f'<svg class="spread" role="img" aria-label="{caption}" viewBox="0 -16 {_WIDTH} {_HEIGHT + 52}">'
        f'{"".join(shapes)}<text x="{_WIDTH / 2}" y="{_HEIGHT + 32}" opacity="0.7">{caption}</text></svg>'
    )
