"""The price of failure or downtime, and the time in service over which downtime is counted."""

import math

import sparewise as sw
from sparewise.support import display, validation
from sparewise_dashboard.answers.design import Chart
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.views.scales import entry_of, number_in
from sparewise_dashboard.widgets.slider_box import SliderBox

_LABELS = {"failure_cost": "Cost of a failure", "downtime_cost": "Cost of an hour down"}
_YEAR, _MOST_YEARS = 8760, 40


class Prices:
    def __init__(self, inputs: DesignInputs, parts: PartsInputs) -> None:
        self._inputs, self._parts, self._name = inputs, parts, "failure_cost"
        self.price = SliderBox(_LABELS[self._name], self._slide, self._type, placeholder="")
        self._period = SliderBox("Time in service", self._slide_period, self._type_period, placeholder="")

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
        self._period.display(
            refused.text if refused else display.format_period(self._parts.period), years, (1, _MOST_YEARS), 1
        )
        self._period.complain(refused.why if refused else None)
        return [self.price, self._period]

    def keep_among(self, shown: list[SliderBox]) -> None:
        """A mistake in a box that has left the page holds up nothing."""
        if self._period not in shown:
            self._parts.withdraw("period")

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
