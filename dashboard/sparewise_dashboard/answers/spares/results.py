"""The stock and its staircase, kept in step with the Spares tab's inputs."""

import time

import panel as pn
import param

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase
from sparewise.stock.stock import design_of, stock_list_of
from sparewise_dashboard.answers.design import Question
from sparewise_dashboard.answers.spares.details import Details
from sparewise_dashboard.answers.spares.stock import SHORT, AsHeld, StockAnswer, StockAnswerer
from sparewise_dashboard.answers.staircase import StaircaseResults
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.spares.inputs import SparesInputs

_HEAD_START = 0.2  # seconds in which the answer for a long list has the server and the browser to itself


class SparesResults(StaircaseResults):
    """`details` follows each answer with its `Details`, and skips the moves of a drag."""

    answer: StockAnswer | None

    def __init__(self, inputs: SparesInputs) -> None:
        if inputs.system is None and inputs.error is None and not inputs.unchecked:
            inputs.read()
        super().__init__(inputs, inputs, StockAnswerer())
        self.details = Results(self._describe)
        self.param.watch(self._follow, "answer")
        pn.state.onload(self.refresh)

    def _question(self, system: sw.System) -> Question:
        resource, budget, target = self._inputs.applied_to(system)
        unset = target is None and not budget and self._inputs.budget != {}
        zoomed, window = self._zoom or (None, None)
        in_view = zoomed is not None and zoomed.system is system and zoomed.resource == resource
        if self._inputs.goal == "held":
            return AsHeld(system, resource, {}, None, window if in_view else None)
        return Question(system, resource, None if unset else budget, target, window if in_view else None)

    def _start_filling(self, staircase: LiveStaircase) -> None:
        """Stocks have far more steps than designs. Those of a long list show only on a zoom, which works them out."""
        most = (
            SHORT
            // (1 if stock_list_of(staircase.system).bases is None else 2)
            // (1 if self.work.in_background else 2)
        )
        self.fills.ask(staircase if staircase.can_fill and len(staircase.system.stages) <= most else None)

    def _follow(self, answer: param.parameterized.Event) -> None:
        self.details.ask(answer.new)

    def _describe(self, answer: StockAnswer) -> Details:
        system, resource, last = answer.design.system, answer.question.resource, self.details.answer
        if self.work.in_background and len(system.stages) > SHORT:
            time.sleep(_HEAD_START)
        if last and design_of(last.stock).system is system and last.along == resource:
            return last.with_stock(answer.stock)
        return Details.of(answer.stock, resource)
