"""The Standby tab's results, kept in step with its inputs."""

import panel as pn
import param

import sparewise as sw
from sparewise_dashboard.answers.standby import Answer, Answerer, Question, Series, series_of
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.standby import StandbyInputs


class StandbyResults(Results):
    answer: Answer | None
    series = param.ClassSelector(
        class_=(Series, sw.SparewiseError), doc="Each n of the answer's problem; None while it is worked out."
    )

    def __init__(self, inputs: StandbyInputs) -> None:
        super().__init__(Answerer())
        self._inputs = inputs
        self._traces = Results(series_of)  # slower, so it follows
        self._traces.on_outcome(lambda series: self.param.update(series=series))
        inputs.param.watch(self.refresh, [name for name in inputs.param if name != "example"])
        pn.state.onload(self.refresh)

    def refresh(self, *_: param.parameterized.Event) -> None:
        self.ask(Question.of(self._inputs))

    @property
    def solves_anew(self) -> bool:
        """Whether the answer that is on its way is for another problem, and not just another cursor or n."""
        return not (self.answer and self.asked and self.answer.question.problem == self.asked.problem)

    def _show(self, question: Question, outcome: Answer | sw.SparewiseError) -> None:
        is_new = isinstance(outcome, Answer) and not (self.answer and self.answer.question.problem == question.problem)
        with param.parameterized.batch_call_watchers(self):
            super()._show(question, outcome)
            if is_new:
                self.series = None
        if is_new:
            self._traces.ask(outcome)
