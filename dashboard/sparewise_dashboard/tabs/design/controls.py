"""The sliders and number boxes with which the user asks for budgets, a target or the least total cost."""

import panel as pn
import param

import sparewise as sw
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.tabs.design.prices import Prices
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.weights import Weights
from sparewise_dashboard.views.scales import chance_in, nines_of, target_at, target_span
from sparewise_dashboard.views.theme import FOLDING_TOGGLE, html, messages
from sparewise_dashboard.widgets.layout import toggle
from sparewise_dashboard.widgets.slider_box import Budgets, SliderBox


class QuestionControls(pn.viewable.Viewer):
    def __init__(self, inputs: DesignInputs, results: DesignResults, parts: PartsInputs) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._target = SliderBox("Target", self._slide_target, self._type_target)
        self._prices = Prices(inputs, parts)
        self._weighing = Weights(inputs, results)
        self._budgets = Budgets(self._set_budget, fine=True)
        self._shown: list[SliderBox] = []
        self._rows = pn.Column(sizing_mode="stretch_width")
        self._message = html()
        inputs.param.watch(self._show_values, ["goal", "budget", "limits", "target", "failure_cost", "downtime_cost"])
        results.param.watch(self._show_values, "chart")
        parts.param.watch(self._show_values, "refused")
        results.param.watch(self._show_error, ["error", "answer"])
        self._show_values()
        self._show_error()

    def __panel__(self) -> pn.Column:
        goal = toggle(self._inputs.param.goal, margin=(10, 0, 2, 0))
        goal.sx = FOLDING_TOGGLE  # three labels do not fit one line of a phone
        return pn.Column(goal, self._rows, self._weighing, self._message, sizing_mode="stretch_width")

    @property
    def _budget_parameter(self) -> str:
        return "budget" if self._inputs.goal == "budget" else "limits"

    def _set_budget(self, resource: str, amount: float | str | None) -> None:
        budget = {**(getattr(self._inputs, self._budget_parameter) or {}), resource: amount}
        setattr(self._inputs, self._budget_parameter, {name: x for name, x in budget.items() if x is not None})

    def _slide_target(self, nines: float) -> None:
        self._inputs.target = target_at(nines)

    def _type_target(self, text: str) -> None:
        self._inputs.target = text

    def _show_values(self, *_: param.parameterized.Event) -> None:
        chart = self._results.chart
        if chart is None:
            return
        shown, resources = [], list(chart.system.resources)
        if self._inputs.goal == "target":
            span = target_span(*chart.staircase.reliability_span)
            self._target.display(str(self._inputs.target), nines_of(chance_in(self._inputs.target)), span, 0.01)
            shown.append(self._target)
            resources = [name for name in resources if name != chart.along]
        elif self._inputs.goal == "total":
            shown += self._prices.shown_for(chart)
        self._prices.keep_among(shown)
        budget = getattr(self._inputs, self._budget_parameter) or {}
        shown += self._budgets.show(resources, budget, chart.staircase)
        if shown != self._shown:
            self._shown = shown
            self._rows.objects = [control.__panel__() for control in shown]

    def _show_error(self, *_: param.parameterized.Event) -> None:
        """Put the message under the control at fault, or under them all where no single one is."""
        error = self._results.error
        cause = self._budgets.at_fault(error, getattr(self._inputs, self._budget_parameter) or {})
        if cause not in self._shown:
            cause = self._shown[0] if len(self._shown) == 1 else None
            if self._prices.price in self._shown and isinstance(error, sw.InputError):
                cause = self._prices.price
        for control in (self._target, self._prices.price, *self._budgets.boxes.values()):
            control.complain(str(error) if error and control is cause else None)
        self._message.object = messages([str(error)] if error and cause is None else [])
