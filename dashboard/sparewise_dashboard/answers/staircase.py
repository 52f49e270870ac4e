"""A system's staircase and its best design, kept in step with a question. Any tab can have one."""

from dataclasses import replace
from functools import partial
from typing import Any

import panel as pn
import param

import sparewise as sw
from sparewise.inner.designs import Staircase
from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.answers.design import Answer, Answerer, Chart, Outcome, Question, Window
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.design import DesignInputs

# Stages. Beyond these, filling takes too long to be worth it, and a zoom still has the exact steps.
_FILLED_IN_BACKGROUND, _FILLED_WHILE_WAITING = 2000, 300


class StaircaseResults(Results):
    """`source` has the parameters `system` and `error`. Call `refresh` for the first answer."""

    answer: Answer | None
    chart = param.ClassSelector(class_=Chart)
    built = param.ClassSelector(class_=AsBuilt, doc="The table as it stands, whatever the question.")

    def __init__(self, source: Any, inputs: DesignInputs) -> None:
        super().__init__(Answerer(), interim=True)
        self._source, self._inputs = source, inputs
        self._zoom: tuple[Chart, Window] | None = None
        self._filled: Staircase | None = None
        self.fills = Results(Staircase.fill)  # if that is stopped, the plot keeps its hull
        self.fills.on_outcome(lambda error: None if error else self.repeat())
        source.param.watch(self.refresh, ["system", "error"], precedence=1)  # after the editor has shown the table
        inputs.param.watch(self.refresh, inputs.question())

    def refresh(self, *_: param.parameterized.Event) -> None:
        system = self._source.system
        self.ask(None if self._source.error or system is None else self._question(system))

    def zoom(self, window: Window | None) -> None:
        """Fetch the steps in this range of the resource, or in its whole range."""
        self._zoom = (self.chart, window) if self.chart and window else None
        self.refresh()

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

    def _show(self, question: Question, outcome: Outcome | sw.SparewiseError) -> None:
        if not isinstance(outcome, Outcome):
            super()._show(question, outcome)
            return
        answer, current = outcome.answer, question is self.asked
        if not (current or (answer and question.system is self._source.system)):
            return
        self.param.update(
            chart=outcome.chart or self.chart,
            answer=answer or self.answer,
            built=outcome.built,
            error=outcome.error,
            stale=answer is None,
            busy=not current,
        )
        if current and answer and question.budget is None:
            self.asked = replace(question, budget=dict(answer.budget))  # which needs no second solve
            self._inputs.budget = dict(answer.budget)
        if outcome.chart and outcome.chart.staircase is not self._filled:
            self._filled = outcome.chart.staircase
            pn.state.onload(partial(self._start_filling, self._filled))

    def _start_filling(self, staircase: Staircase) -> None:
        most_stages = _FILLED_IN_BACKGROUND if self.work.in_background else _FILLED_WHILE_WAITING
        self.fills.ask(staircase if staircase.can_fill and len(staircase.system.stages) <= most_stages else None)
