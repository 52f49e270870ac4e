"""The staircase's card: one component, which is sent only the parts of its data that change."""

import json
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import param
from panel.custom import JSComponent

from sparewise.support.formatting import listed
from sparewise_dashboard.answers.design import Chart, Window
from sparewise_dashboard.answers.formula import Line
from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.answers.safety import parted
from sparewise_dashboard.answers.staircase import StaircaseResults
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.views import staircase_data, tracks
from sparewise_dashboard.views.design.integrity import SCOPE
from sparewise_dashboard.views.design.summary import sentence
from sparewise_dashboard.views.scripts import script, style
from sparewise_dashboard.views.staircase import Axes, axes_for, drawing_of
from sparewise_dashboard.views.theme import CARD, STYLES, messages

_HINT = '<span class="muted">Click a step. Drag to zoom, or with Shift to pan.</span>'
_ENDS = "The steps are not drawn as far as the green dot."
_SAMPLE = (
    "This network is too large for its whole staircase. Each step is a true design, but they are only a sample: a "
    "better one may lie above the steps, and above their hull."
)


_STYLES = style("plot") + Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
_json = partial(json.dumps, separators=(",", ":"), allow_nan=False)
#: For each chart, which visitors may share, the last text of each part of its data with what else that depends on.
_KEPT: WeakKeyDictionary[Chart, dict[str, tuple[object, str]]] = WeakKeyDictionary()


def _kept(chart: Chart, part: str, depends_on: object, make: Callable[[], object]) -> str:
    parts = _KEPT.setdefault(chart, {})
    if (last := parts.get(part)) is None or last[0] != depends_on:
        last = parts[part] = depends_on, _json(make())
    return last[1]


class StaircaseView(JSComponent):
    """A click on a step sets the budgets in `inputs`, whose `menus` stand in the header beside the scale.

    The browser moves the mark for the sliders on the results' channel, and announces each step to the headline. The
    parameters are JSON, since Bokeh would inspect each of thousands of numbers.
    """

    still = param.String(default="null")
    hover = param.String(default="null")
    track = param.String(default="null")
    standing = param.String(default="null")
    header = param.String(default="null")
    status = param.String(default="{}")
    channel = param.String(default="")

    _esm = script("plot", "slider", "staircase") + Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    _sentence: tracks.Sentence = staticmethod(sentence)

    def __init__(self, inputs: Any, results: StaircaseResults, menus: Sequence[str] = ()) -> None:
        super().__init__(
            channel=results.channel, sizing_mode="stretch_width", margin=6, stylesheets=[STYLES, CARD, _STYLES]
        )
        self._inputs, self._results, self._menus = inputs, results, menus
        self._others: Sequence[Reference] = ()
        self._formula: tuple[Line | None, str] = None, ""
        self._axes: Axes | None = None
        self._work = {"Solving…": results.work, "Filling in the steps…": results.fills.work}
        results.param.watch(self._refresh, ["chart", "answer", "stale", "error"])
        results.param.watch(self._show_status, ["busy", "overdue"], onlychanged=False)
        inputs.param.watch(self._refresh, ["scale", *menus])
        for work in self._work.values():
            work.activity.param.watch(self._show_status, ["slow", "done", "queued"])
        self._refresh()

    def compare_with(self, references: Sequence[Reference]) -> None:
        """Draw other staircases and designs, three at most."""
        self._others = references
        self._refresh()

    def overlay(self, line: Line | None, note: str) -> None:
        """Draw a formula's line over the steps, with plain text under the plot."""
        self._formula = line, note
        self._refresh()

    def _scale(self) -> str:
        return str(self._inputs.scale)

    def _references(self) -> Sequence[Reference]:
        return self._others

    def _refresh(self, *_: param.parameterized.Event) -> None:
        if (chart := self._results.chart) is None:
            return
        answer = None if self._results.stale else self._results.answer
        references, (line, note) = self._references(), self._formula
        axes = axes_for(chart, answer, self._scale(), references)
        drawing = drawing_of(chart, answer, axes, references, line)
        with_built = getattr(self._inputs, "view", None) == "built"
        standing = staircase_data.standing(drawing, chart, answer, axes, references, with_built)
        standing["answered"] = tracks.answered(self._results.settled)
        standing["tracks"] = tracks.side_tracks(chart, answer, axes, self._sentence) if answer else {}
        cut_short = bool(answer and axes.across(answer.design) > chart.staircase.reach[1] * (1 + 1e-9))
        notes = filter(
            None, [_SAMPLE * chart.staircase.is_sample, _note(chart), _ENDS * cut_short, note, _of_safety(chart)]
        )
        key = staircase_data.key_to(drawing, axes, _HINT * (not references))
        drawn = axes, [each.steps for each in references], line and [each.tobytes() for each in line]
        self.param.update(
            still=_kept(chart, "still", drawn, partial(staircase_data.still, drawing)),
            hover=_kept(chart, "hover", None, partial(staircase_data.hover, chart)),
            track=self._track(chart, axes),
            standing=_json(standing),
            header=_json({"choices": self._choices(chart), "key": key, "note": messages(notes, "note")}),
            status=self._status(),
        )
        reframed, self._axes = axes != self._axes, axes
        if reframed and chart.window:
            self._results.zoom(None)

    def _track(self, chart: Chart, axes: Axes) -> str:
        """A question with no answer has one too, so that its slider can be moved to where it has."""
        question = self._results.settled
        if question is None or question.system is not chart.system:
            return "null"
        level = chart.system.judged_by.adds and parted(question.target)[0]
        kind = question.target is None, [*question.prices], question.prices and question.budget, axes.axis.scale, level
        return _kept(chart, "track", kind, partial(tracks.main_track, chart, question, axes, self._sentence))

    def _choices(self, chart: Chart) -> list[dict[str, Any]]:
        resources, choices = chart.system.resources, []
        if len(resources) > 1 and chart.along == chart.resource:
            along = {"label": "Along", "options": [[each, each] for each in resources], "value": chart.resource}
            choices.append(along | {"name": "resource", "menu": True})
        for name in () if chart.system.judged_by.adds else (*self._menus, "scale"):
            options, value = [*self._inputs.param[name].get_range().items()], getattr(self._inputs, name)
            choices.append(
                {"name": name, "label": name.capitalize(), "options": options, "value": value, "menu": name != "scale"}
            )
        return choices

    def _slow_work(self) -> tuple[str, Latest[Any, Any] | None]:
        return next(((doing, work) for doing, work in self._work.items() if work.activity.slow), ("", None))

    def _status(self) -> str:
        results, (doing, work) = self._results, self._slow_work()
        if work and work.activity.queued:
            doing = "Waiting for other long work on the server…"
        asked, chart = results.asked, results.chart
        follows = bool(asked and chart and asked.system is chart.system and asked.along == chart.along)
        if follows and asked and chart and chart.system.judged_by.adds:
            follows = chart.level == parted(asked.target)[0]
        old = results.chart_is_old if results.stale else results.overdue
        return _json({"doing": doing, "done": work and work.activity.done, "old": old, "follows": follows})

    def _show_status(self, *_: param.parameterized.Event) -> None:
        self.status = self._status()

    def _handle_msg(self, data: dict[str, Any]) -> None:
        if "click" in data:
            self._click(*data["click"])
        elif "zoom" in data:
            self._zoom(data["zoom"])
        elif "choose" in data and data["choose"][0] in ("resource", "scale", *self._menus):
            setattr(self._inputs, *data["choose"])
        elif "cancel" in data and (work := self._slow_work()[1]):
            work.cancel()

    def _zoom(self, x_range: Window) -> None:
        chart = self._results.chart
        if chart is None or not (chart.steps.thinned or chart.window or not chart.complete):
            return
        least, most = chart.staircase.reach
        margin = (x_range[1] - x_range[0]) / 10  # so that the line runs off both edges
        low, high = max(x_range[0] - margin, least), min(x_range[1] + margin, most)
        self._results.zoom((low, high) if low < high and (low, high) != (least, most) else None)

    def _click(self, x: float, y: float, is_on_step: bool) -> None:
        """Choose the point under the pointer, or else the step that the line is on at this budget."""
        chart, axes = self._results.chart, self._axes
        if chart is None or axes is None or not len(steps := chart.steps):
            return
        if is_on_step and len(there := np.flatnonzero(steps.price == x)):
            self._results.select(int(there[np.abs(axes.height(steps.unreliability[there]) - y).argmin()]))
        elif len(line := np.flatnonzero(steps.on_line)):
            self._results.select(int(line[max(int(np.searchsorted(steps.price[line], x, "right")) - 1, 0)]))


def _of_safety(chart: Chart) -> str:
    if not chart.system.judged_by.adds:
        return ""
    said = "The bands go by the PFD alone; ask for a SIL to have its fault tolerance too."
    if chart.level:
        said = f"Only votes with the fault tolerance for SIL {chart.level} are drawn."
    if chart.other_budgets and not chart.steps.exact:
        said = f"The steps ignore the limit on {listed([*chart.other_budgets])}, but the green dot keeps to it. {said}"
    return f"{said} {SCOPE}"


def _note(chart: Chart) -> str:
    if not chart.steps.exact:
        if chart.staircase.is_sample:
            return "Only that hull is drawn."
        closer = " Zoom in to see every step." * (chart.staircase.can_fill and not chart.other_budgets)
        return f"The staircase is large: this is its hull, with the exact optimum for your question.{closer}"
    if chart.staircase.is_sample:
        return ""
    return f"{len(chart.steps):,} of the steps are drawn. Zoom in to see every one." * chart.steps.thinned
