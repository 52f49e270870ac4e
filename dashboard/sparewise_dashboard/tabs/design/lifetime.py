"""The chosen design's reliability over time, worked out after the answer is on show."""

import math
import time

import numpy as np
import panel as pn
import param

import sparewise as sw
from sparewise.inner.words import format_amount
from sparewise_dashboard.plots.axes import Axes
from sparewise_dashboard.plots.drawing_style import OWN_STYLES, key
from sparewise_dashboard.plots.theme import STYLES, card, heading, messages
from sparewise_dashboard.plots.wording import life_of
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.widgets.live import LiveMarkup

_HEAD_START = 0.1  # seconds in which the answer has the server to itself
_NEGLIGIBLE = 0.002  # a reliability below which the curve lies on the axis


class LifetimeView(pn.viewable.Viewer):
    """Hidden unless the table has lives."""

    def __init__(self, results: DesignResults) -> None:
        super().__init__()
        self._results = results
        self._asked: sw.Design | None = None
        self._drawn: sw.Design | None = None
        self._drawing, self._markup = LiveMarkup(stylesheets=[STYLES, OWN_STYLES]), ""
        self._layout = card(heading("Reliability over time"), self._drawing, visible=False)
        self._latest: Latest[sw.Design, tuple[sw.Design, str]] = Latest(self._draw, self._show, self._fail)
        results.param.watch(self._ask, ["answer", "stale"], precedence=1)
        self._ask()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _ask(self, *_: param.parameterized.Event) -> None:
        answer = self._results.answer
        design = answer.design if answer and answer.design.system.mission_time is not None else None
        self._layout.visible = design is not None
        if design is None:
            self._asked, self._markup = None, messages(["Working it out…"], "note")
        elif design is not self._asked:
            self._asked = design
            self._latest.submit(design)
        self._fade()

    def _show(self, result: tuple[sw.Design | None, str]) -> None:
        if result[0] is self._asked:
            self._drawn, self._markup = result
            self._fade()

    def _fade(self) -> None:
        opacity = 0.4 if self._results.stale or self._drawn is not self._asked else 1
        self._drawing.object = f'<div style="opacity: {opacity}; max-width: 900px">{self._markup}</div>'

    def _draw(self, design: sw.Design) -> tuple[sw.Design, str]:
        if self._latest.in_background:
            time.sleep(_HEAD_START)
        return design, over_time(design)

    def _fail(self, why: str) -> None:
        self._show((self._asked, messages([why])))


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
        sentence = f"Without repair, the system's mean life is {life_of(mean)}."
    axes.line(hours, curve.to_numpy(), "survival")
    axes.dots([mission], [design.reliability], "chosen", 7)
    return f'<p class="life">{sentence}</p>{key(meanings)}{axes.svg("hours", "reliability")}'
