"""A system's staircase and its best design, kept in step with a question. Any tab can have one."""

from dataclasses import replace
from decimal import ROUND_FLOOR, Decimal
from functools import partial
from typing import Any

import panel as pn
import param

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase
from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.answers.design import Answer, Answerer, Chart, Outcome, Question, Window
from sparewise_dashboard.answers.safety import joined, just_above
from sparewise_dashboard.runtime.results import Results

# Stages. Beyond these, filling takes too long to be worth it, and a zoom still has the exact steps.
_FILLED_IN_BACKGROUND, _FILLED_WHILE_WAITING = 2000, 300


class StaircaseResults(Results):
    """`source` has the parameters `system`, `error` and `refused`, and `inputs` the question. `refresh` starts it."""

    answer: Answer | None
    chart = param.ClassSelector(class_=Chart)
    built = param.ClassSelector(class_=AsBuilt, doc="The table as it stands, whatever the question.")

    def __init__(self, source: Any, inputs: Any, answerer: Answerer | None = None) -> None:
        super().__init__(answerer or Answerer(), interim=True)
        self._source, self._inputs = source, inputs
        self._zoom: tuple[Chart, Window] | None = None
        self._filled: LiveStaircase | None = None
        self.fills = Results(LiveStaircase.fill)  # if that is stopped, the plot keeps its hull
        self.fills.on_outcome(lambda error: None if error else self.repeat())
        source.param.watch(self.refresh, ["system", "error", "refused"], precedence=1)  # after the editor shows it
        if "unchecked" in source.param:
            source.param.watch(lambda unchecked: self.wait() if unchecked.new else None, "unchecked")
        inputs.param.watch(self.refresh, inputs.question())

    def refresh(self, *_: param.parameterized.Event) -> None:
        system = self._source.system
        if getattr(self._source, "unchecked", 0):  # the question may be meant for the table that is being read
            self.wait()
        else:
            self.ask(None if self._source.error or self._source.refused or system is None else self._question(system))

    @property
    def chart_is_old(self) -> bool:
        """An impossible budget still has its chart, which shows what is possible."""
        return self.stale and not (self.chart and self.asked and self.asked.system is self.chart.system)

    @property
    def settled(self) -> Question | None:
        """The question that has been answered or refused."""
        return self.asked if self.stale or self.answer is None else self.answer.asked

    def zoom(self, window: Window | None) -> None:
        """Fetch the steps in this range of the resource, or in its whole range."""
        self._zoom = (self.chart, window) if self.chart and window else None
        self.refresh()

    def select(self, step: int) -> None:
        """Set the budgets under which this step of the chart is the best design; or else the target.

        That is for a weighted sum, and for a SIL, whose fault tolerance a budget would not keep to.
        """
        if (chart := self.chart) is None:
            return
        if chart.level or not isinstance(chart.along, str):
            self._inputs.param.update(goal="target", target=_target_for(chart, step))
            return
        usage = chart.steps.design(step).usage
        others = chart.other_budgets if chart.steps.on_line[step] else usage
        self._inputs.param.update(goal="budget", budget={**others, chart.resource: usage[chart.resource]})

    def _question(self, system: sw.System) -> Question:
        resource, budget, target = self._inputs.applied_to(system)
        # A budget is also unset once its columns have left the table.
        unset = self._inputs.goal == "budget" and not budget and self._inputs.budget != {}
        weights, window = self._inputs.weights_for(system), None
        if self._zoom and self._zoom[0].system is system and self._zoom[0].along == (weights or resource):
            window = self._zoom[1]
        return Question(
            system, resource, None if unset else budget, target, window, weights, self._inputs.prices_for(system)
        )

    def _show(self, question: Question, outcome: Outcome | sw.SparewiseError) -> None:
        if not isinstance(outcome, Outcome):
            super()._show(question, outcome)
            return
        answer, current = outcome.answer, question is self.asked
        if not (current or (self.busy and answer and question.system is self._source.system)):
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
        if current and answer and None in question.prices.values():
            self.asked = replace(question, prices=answer.prices)
            self._inputs.param.update(**answer.prices)
        if outcome.chart and outcome.chart.staircase is not self._filled:
            self._filled = outcome.chart.staircase
            pn.state.onload(partial(self._start_filling, self._filled))

    def _start_filling(self, staircase: LiveStaircase) -> None:
        most_stages = _FILLED_IN_BACKGROUND if self.work.in_background else _FILLED_WHILE_WAITING
        self.fills.ask(staircase if staircase.can_fill and len(staircase.system.stages) <= most_stages else None)


def _target_for(chart: Chart, step: int) -> str:
    """A short target that this step meets, and the one before it does not. Steps left out of a plot lie closer."""
    failing = chart.steps.unreliability.tolist()
    if chart.system.judged_by.adds:
        return joined(chart.level, just_above(failing[step], min([x for x in failing if x > failing[step]] or [0.5])))
    reached, before = 1 - Decimal(failing[step]), 1 - Decimal(failing[step - 1] if step else 1)
    least = 2 if chart.steps.exact and not chart.steps.thinned and step else 12
    targets = [reached.quantize(Decimal(10) ** -places, ROUND_FLOOR) for places in range(least, 27)]
    return f"{next((target for target in targets if target > before), targets[-1]):f}"
