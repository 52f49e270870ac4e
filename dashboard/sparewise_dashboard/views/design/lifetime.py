"""A design's reliability over time, as markup."""

import math

import numpy as np

import sparewise as sw
from sparewise.support.formatting import format_amount
from sparewise_dashboard.views.axes import Axes
from sparewise_dashboard.views.drawing_style import key
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.views.wording import life_of

_NEGLIGIBLE = 0.002  # a reliability below which the curve lies on the axis


def over_time(design: sw.Design) -> str:
    """Markup for the mean life and the curve, or the reason why the design has none."""
    try:
        curve, mean = design.reliability_over_time(), design.mean_life()
    except sw.SparewiseError as error:
        return messages([str(error)], "note")
    curve = curve[curve.shift(fill_value=1.0) > _NEGLIGIBLE]
    hours, mission = curve.index.to_numpy(), design.system.mission_time or 0.0
    axes = Axes(np.append(hours, mission), np.array([0.0, 1.0]), 810, 230)
    meanings = {"survival": "reliability", "chosen": f"the mission, {format_amount(mission)} hours"}
    sentence = "This design may never fail, so it has no finite mean life."
    if math.isfinite(mean):
        axes.line([mean, mean], axes.y_span, "budget")
        meanings["budget"] = "mean life"
        repaired = any(part.kind.is_repaired for part in design.system.parts)
        what = (
            "With repair, the mean time to the first outage" if repaired else "Without repair, the system's mean life"
        )
        sentence = f"{what} is {life_of(mean)}."
    axes.line(hours, curve.to_numpy(), "survival")
    axes.dots([mission], [design.reliability], "chosen", 7)
    return f'<p class="life">{sentence}</p>{key(meanings)}{axes.svg("hours", "reliability")}'
