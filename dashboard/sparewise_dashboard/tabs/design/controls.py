"""The sliders and number boxes with which the user asks for budgets, a target or the least total cost."""

import math
from functools import cached_property

import panel as pn
import param

import sparewise as sw
from sparewise.model.columns import TRIPS
from sparewise.support import display, validation
from sparewise_dashboard.answers.design import Chart
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.safety import SafetyControls
from sparewise_dashboard.tabs.design.whatif.boxes import Boxes
from sparewise_dashboard.views.scales import chance_in, entry_of, nines_of, number_in, target_at, target_span
from sparewise_dashboard.views.staircase import has_trips
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.widgets.controls import Checkbox, Control, Controls, Text
from sparewise_dashboard.widgets.layout import toggle, when_needed
from sparewise_dashboard.widgets.slider_box import Budgets, SliderBox


class Weights(pn.viewable.Viewer):
    """Built when a cost is first minimised of a table with several resources."""

    def __init__(self, inputs: DesignInputs, results: DesignResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._layout = pn.Column(sizing_mode="stretch_width", visible=False)
        self._resources: list[str] = []
        inputs.param.watch(self._show, ["goal", "weights"])
        results.param.watch(self._show, ["chart", "built"])
        self._show()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _show(self, *_: param.parameterized.Event) -> None:
        if (built := self._results.built) is None:
            return
        self._resources, weights = list(built.system.resources), self._inputs.weights_for(built.system)
        self._layout.visible = bool(weights) or (self._inputs.goal != "budget" and len(self._resources) > 1)
        if not self._layout.visible:
            return
        if not self._layout.objects:
            self._switch = Checkbox(label="Minimise a weighted sum", margin=(4, 0, 0, 0))
            self._boxes = Boxes("Weights in the sum", self._type, 240)
            self._switch.param.watch(self._turn, "value")
            self._layout.objects = [self._switch, self._boxes]
        self._switch.value = self._boxes.visible = bool(weights)
        labels = [f"Each 1 of {name} counts" for name in self._resources]
        self._boxes.display(labels, [weights.get(name, 0) for name in self._resources])

    def _turn(self, event: param.parameterized.Event) -> None:
        if (built := self._results.built) and event.new != bool(self._inputs.weights_for(built.system)):
            self._inputs.weights = dict.fromkeys(self._resources, 1) if event.new else {}

    def _type(self, values: list[int | str]) -> None:
        """What is not a number is kept as typed, and the answer names it."""
        numbers = [x if isinstance(x, int) else entry_of(x) for x in values]
        self._inputs.weights = {name: x or 0 for name, x in zip(self._resources, numbers, strict=False)}


_LABELS = {"failure_cost": "Cost of a failure", "downtime_cost": "Cost of an hour down"}
_YEAR, _MOST_YEARS = 8760, 40


class Prices:
    def __init__(self, inputs: DesignInputs, parts: PartsInputs, channel: str) -> None:
        self._inputs, self._parts, self._name = inputs, parts, "failure_cost"
        self.price = SliderBox(_LABELS[self._name], self._slide, self._type, "", channel=channel, name="price")
        self.period = SliderBox("Time in service", self._slide_period, self._type_period, placeholder="")

    def shown_for(self, chart: Chart) -> list[SliderBox]:
        """Bring the controls that this table needs in line with the inputs."""
        self._name = chart.system.judged_by.price
        given = getattr(self._inputs, self._name)
        low, high = map(math.log10, chart.telling_prices)
        number = number_in(given)
        text = "" if given is None else given if isinstance(given, str) else f"{given:.15g}"
        self.price.relabel(_LABELS[self._name])
        self.price.display(text, math.log10(number) if number and number > 0 else low, (low, high), 0.01)
        if self._name == "failure_cost":
            return [self.price]
        years = self._parts.period / _YEAR
        refused = self._parts.refused.get("period")
        self.period.display(
            refused.text if refused else display.format_period(self._parts.period), years, (1, _MOST_YEARS), 1
        )
        self.period.complain(refused.why if refused else None)
        return [self.price, self.period]

    def _slide(self, power: float) -> None:
        setattr(self._inputs, self._name, float(f"{10**power:.2g}"))

    def _type(self, text: str) -> None:
        """What is not a number is kept as typed, and the answer names it."""
        setattr(self._inputs, self._name, entry_of(text) if text else None)

    def _slide_period(self, years: float) -> None:
        self._parts.period = years * _YEAR

    def _type_period(self, text: str) -> None:
        try:
            self._parts.period = validation.hours(text, "time in service")
        except sw.InputError as error:
            self._parts.refuse("period", text, str(error))


class QuestionControls(pn.viewable.Viewer):
    def __init__(self, inputs: DesignInputs, results: DesignResults, parts: PartsInputs, *above: Control) -> None:
        super().__init__()
        self._inputs, self._results, self._above = inputs, results, above
        self._parts = parts
        self._weighing = Weights(inputs, results)
        self._budgets = Budgets(self._set_budget, results.channel, fine=True)
        self._shown: list[SliderBox] = []
        self._level: list[Control] = []  # which stands above the boxes, for a safety function's target
        self._goal = toggle(inputs.param.goal, look="line spaced")
        self._judged: set[SliderBox] = set()  # the boxes so far that the answer's error may be put under
        self._rows = pn.Column(sizing_mode="stretch_width")
        self._message = Text(sizing_mode="stretch_width")
        inputs.param.watch(self._show_values, ["goal", "budget", "limits", "target", "failure_cost", "downtime_cost"])
        results.param.watch(self._show_values, "chart")
        parts.param.watch(self._show_values, "refused")
        results.param.watch(self._show_error, ["error", "answer"])
        self._show_values()
        self._show_error()

    def __panel__(self) -> pn.Column:
        top = Controls(*self._above, self._goal, sizing_mode="stretch_width", margin=(4, 0, 0, 0))
        whole = pn.Column(top, self._rows, sizing_mode="stretch_width")
        when_needed(whole, self._weighing, self._message)
        return whole

    @cached_property
    def _target(self) -> SliderBox:
        return SliderBox("Target", self._slide_target, self._type_target, channel=self._results.channel, name="target")

    @cached_property
    def _prices(self) -> Prices:
        return Prices(self._inputs, self._parts, self._results.channel)

    @cached_property
    def _safety(self) -> SafetyControls:
        return SafetyControls(self._inputs, self._results.channel, self._set_budget)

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
        is_safety, level = chart.system.judged_by.adds, list[Control]()
        goals = self._inputs.param.goal.get_range().items()
        self._goal.options = {
            x: goal for x, goal in goals if not is_safety or goal != "total" or self._inputs.goal == goal
        }
        if is_safety:
            resources = [name for name in resources if name != TRIPS]
        if is_safety and self._inputs.goal == "target":
            self._safety.show_target(chart)
            shown, level = [self._safety.pfd], [self._safety.level]
            resources = [name for name in resources if name != chart.along]
        elif self._inputs.goal == "target":
            span = target_span(*chart.staircase.reliability_span)
            self._target.display(str(self._inputs.target), nines_of(chance_in(self._inputs.target)), span, 0.01)
            shown.append(self._target)
            resources = [name for name in resources if name != chart.along]
        elif self._inputs.goal == "total" and not is_safety:
            shown += self._prices.shown_for(chart)
        if self._inputs.goal != "total" or chart.system.judged_by.price == "failure_cost":
            self._parts.withdraw("period")  # a mistake in a box that has left the page holds up nothing
        budget = getattr(self._inputs, self._budget_parameter) or {}
        shown += self._budgets.show(resources, budget, chart.staircase)
        if is_safety and (has_trips(chart) or TRIPS in budget):
            self._safety.show_trips(budget.get(TRIPS))
            shown.append(self._safety.trips)
        if (shown, level) != (self._shown, self._level):
            self._shown, self._level = shown, level
            self._judged |= {*shown} - ({self._prices.period} if self._inputs.goal == "total" else set())
            self._rows.objects = [*(each.__panel__() for each in level), *shown]

    def _show_error(self, *_: param.parameterized.Event) -> None:
        """Put the message under the control at fault, or under them all where no single one is."""
        error = self._results.error
        self._rows.visible = error is None or not self._results.is_only_evaluated  # they are another table's
        cause = self._budgets.at_fault(error, getattr(self._inputs, self._budget_parameter) or {})
        if cause not in self._shown:
            cause = self._shown[0] if len(self._shown) == 1 else None
            if self._inputs.goal == "total" and self._shown and isinstance(error, sw.InputError):
                cause = self._prices.price if self._prices.price in self._shown else None
        cause = cause if self._rows.visible else None
        for control in self._judged:
            control.complain(str(error) if error and control is cause else None)
        self._message.object = messages([str(error)] if error and cause is None else [])
