"""The answer to the Invest tab's inputs, kept up to date off the event loop."""

import panel as pn
import param

from sparewise_dashboard.answers.invest import Answer, Answerer, Question
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.invest import InvestInputs


class InvestResults(Results):
    answer: Answer | None

    def __init__(self, inputs: InvestInputs) -> None:
        super().__init__(Answerer())
        self._inputs = inputs
        inputs.param.watch(self.refresh, ["curves", "error", *inputs.question()], precedence=1)
        pn.state.onload(self.refresh)

    def refresh(self, *_: param.parameterized.Event) -> None:
        inputs = self._inputs
        budget, target = (inputs.budget, None) if inputs.goal == "budget" else (None, inputs.target)
        self.ask(None if inputs.error else Question(inputs.table, budget, target, inputs.method))
