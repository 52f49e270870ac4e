"""The Standby tab's results, kept in step with its inputs."""

import pandas as pd
import panel as pn
import param

import sparewise as sw
from sparewise_dashboard.answers.standby import Answer, Answerer, Problem, Question, switching_times_by_n
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.state.standby import StandbyInputs


class StandbyResults(param.Parameterized):
    """What the views read. After a mistake the last good answer stays, and `error` is set."""

    answer = param.ClassSelector(class_=Answer)
    error = param.ClassSelector(class_=sw.SparewiseError)
    busy = param.Boolean(default=False, doc="Whether a newer answer is on its way.")
    by_n = param.ClassSelector(
        class_=(pd.DataFrame, sw.SparewiseError), doc="x_n^i for the answer's problem; None while it is worked out."
    )

    def __init__(self, inputs: StandbyInputs) -> None:
        super().__init__()
        self._inputs = inputs
        self._asked: Question | None = None
        self._traced: Problem | None = None
        self.answers = Latest(Answerer(), self._show, self._fail)
        self._traces = Latest(switching_times_by_n, self._show_by_n, self._fail)  # slower, so it follows the answer
        inputs.param.watch(self._ask, [name for name in inputs.param if name != "example"])
        pn.state.onload(self._ask)

    def _ask(self, *_: param.parameterized.Event) -> None:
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
        )
        question = Question(problem, given.iteration, given.remaining, given.reach == "near", given.seed)
        if question != self._asked:
            self._asked, self.busy = question, True
            self.answers.submit(question)

    def _show(self, outcome: Answer | sw.SparewiseError) -> None:
        if isinstance(outcome, sw.SparewiseError):
            self.param.update(error=outcome, busy=False)
            return
        is_new, self._traced = outcome.question.problem != self._traced, outcome.question.problem
        self.param.update(answer=outcome, error=None, busy=False, **({"by_n": None} if is_new else {}))
        if is_new:
            self._traces.submit(outcome.chart.policy)

    def _show_by_n(self, table: pd.DataFrame | sw.SparewiseError) -> None:
        self.by_n = table

    def _fail(self, why: str) -> None:
        self._show(sw.SparewiseError(why))
