"""The Standby tab's results, kept in step with its inputs."""

import pandas as pd
import panel as pn
import param

import sparewise as sw
from sparewise_dashboard.answers.standby import Answer, Answerer, Problem, Question, switching_times_by_n
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.standby import StandbyInputs


class StandbyResults(Results):
    answer: Answer | None
    by_n = param.ClassSelector(
        class_=(pd.DataFrame, sw.SparewiseError), doc="x_n^i for the answer's problem; None while it is worked out."
    )

    def __init__(self, inputs: StandbyInputs) -> None:
        super().__init__(Answerer())
        self._inputs = inputs
        self._traces = Results(lambda answer: switching_times_by_n(answer.chart.policy))  # slower, so it follows
        self._traces.on_outcome(lambda table: self.param.update(by_n=table))
        inputs.param.watch(self.refresh, [name for name in inputs.param if name != "example"])
        pn.state.onload(self.refresh)

    def refresh(self, *_: param.parameterized.Event) -> None:
        given = self._inputs
        problem = Problem(
            given.rate,
            given.unit_cost,
            given.replacement_cost,
            given.horizon,
            given.idle_cost if given.may_idle else None,
            given.max_units if given.capped else None,
            given.distribution,
            None if given.distribution == "exponential" else given.shape,
            given.named_unit,
        )
        self.ask(Question(problem, given.iteration, given.remaining, given.reach == "near", given.seed))

    def _show(self, question: Question, outcome: Answer | sw.SparewiseError) -> None:
        is_new = isinstance(outcome, Answer) and not (self.answer and self.answer.question.problem == question.problem)
        with param.parameterized.batch_call_watchers(self):
            super()._show(question, outcome)
            if is_new:
                self.by_n = None
        if is_new:
            self._traces.ask(outcome)
