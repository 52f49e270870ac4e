"""The Design tab's results, kept in step with its inputs."""

from dataclasses import replace
from functools import partial

import panel as pn
import param

import sparewise as sw
from sparewise.inner.designs import Staircase
from sparewise_dashboard.answers.design import Answer, Answerer, Chart, Outcome, Question, Window
from sparewise_dashboard.plots.design.built import AsBuilt
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.parts import PartsInputs

# Stages. Beyond these, filling takes too long to be worth it, and a zoom still has the exact steps.
_FILLED_IN_BACKGROUND, _FILLED_WHILE_WAITING = 2000, 300
_SMALL, _MOMENT = 50, 0.3  # rows and seconds, within which a new page is sent with its answer


class DesignResults(param.Parameterized):
    """What the views read. After a mistake the last good chart and answer stay, and `stale` is set."""

    chart = param.ClassSelector(class_=Chart)
    answer = param.ClassSelector(class_=Answer)
    built = param.ClassSelector(class_=AsBuilt, doc="The table as it stands, whatever the question.")
    error = param.ClassSelector(class_=sw.SparewiseError, doc="Why the question has no answer.")
    stale = param.Boolean(default=False, doc="Whether the answer belongs to earlier inputs.")

    def __init__(self, parts: PartsInputs, inputs: DesignInputs) -> None:
        super().__init__()
        self._parts, self._inputs = parts, inputs
        self._asked: Question | None = None
        self._zoom: tuple[Chart, Window] | None = None
        self._filled: Staircase | None = None
        self.answers = Latest(Answerer(), self._show, self._fail, interim=True)
        self.fills = Latest(Staircase.fill, self._show_filled, lambda _: None)  # the plot then keeps its hull
        parts.param.watch(self._ask, ["system", "error"], precedence=1)  # after the editor has shown the table
        inputs.param.watch(self._ask, ["goal", "budget", "target", "limits", "resource"])
        if self.answers.in_background and parts.system and not parts.error and len(parts.table) <= _SMALL:
            self._asked = self._question(parts.system)
            if not self.answers.attempt(self._asked, _MOMENT):
                self._asked = None
        pn.state.onload(self._ask)  # Panel can deliver updates made while the page loads after newer ones

    def zoom(self, window: Window | None) -> None:
        """Fetch the steps in this range of the resource, or in its whole range."""
        self._zoom = (self.chart, window) if self.chart and window else None
        self._ask()

    def select(self, step: int) -> None:
        """Set the budgets under which this step of the chart is the best design."""
        if (chart := self.chart) is None:
            return
        usage = chart.steps.design(step).usage
        others = chart.other_budgets if chart.steps.on_line[step] else usage
        self._inputs.param.update(goal="budget", budget={**others, chart.resource: usage[chart.resource]})

    def _question(self, system: sw.System) -> Question:
        resource, budget, target = self._inputs.applied_to(system)
        unset = target is None and not budget and self._inputs.budget != {}  # or its columns have left the table
        window = None
        if self._zoom and self._zoom[0].system is system and self._zoom[0].resource == resource:
            window = self._zoom[1]
        return Question(system, resource, None if unset else budget, target, window)

    def _ask(self, *_: param.parameterized.Event) -> None:
        if self._parts.error or self._parts.system is None:
            self._asked = None
            self.answers.drop()
            self.param.update(stale=True, error=None)
        elif (question := self._question(self._parts.system)) != self._asked:
            self._asked = question
            self.answers.submit(question)

    def _show(self, outcome: Outcome) -> None:
        answer, current = outcome.answer, outcome.question is self._asked
        if not (current or (answer and outcome.question.system is self._parts.system)):
            return
        self.param.update(
            chart=outcome.chart or self.chart,
            answer=answer or self.answer,
            built=outcome.built,
            error=outcome.error,
            stale=answer is None,
        )
        if current and answer and outcome.question.budget is None:
            self._asked = replace(outcome.question, budget=dict(answer.budget))  # which needs no second solve
            self._inputs.budget = dict(answer.budget)
        if outcome.chart and outcome.chart.staircase is not self._filled:
            self._filled = outcome.chart.staircase
            pn.state.onload(partial(self._start_filling, self._filled))

    def _start_filling(self, staircase: Staircase) -> None:
        most_stages = _FILLED_IN_BACKGROUND if self.fills.in_background else _FILLED_WHILE_WAITING
        if staircase.can_fill and len(staircase.system.stages) <= most_stages:
            self.fills.submit(staircase)
        else:
            self.fills.drop()

    def _show_filled(self, _: None) -> None:
        if self._asked is not None:
            self.answers.submit(self._asked)

    def _fail(self, why: str) -> None:
        self._asked = None
        self.param.update(error=sw.SparewiseError(why), stale=True)
