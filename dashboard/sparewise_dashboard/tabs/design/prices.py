"""The price of failure or downtime, and the time in service over which downtime is counted."""

import math

import sparewise as sw
from sparewise.inner import words
from sparewise.inner.designs import price_name
from sparewise_dashboard.answers.design import Chart
from sparewise_dashboard.plots.scales import number_in
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.parts import PartsInputs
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
        self._name = price_name(chart.system)
        given = getattr(self._inputs, self._name)
        low, high = map(math.log10, chart.telling_prices)
        number = number_in(given)
        text = "" if given is None else given if isinstance(given, str) else f"{given:.15g}"
        self.price.relabel(_LABELS[self._name])
        self.price.display(text, math.log10(number) if number and number > 0 else low, (low, high), 0.01)
        if self._name == "failure_cost":
            return [self.price]
        years = self._parts.period / _YEAR
        self._period.display(words.format_period(self._parts.period), years, (1, _MOST_YEARS), 1)
        return [self.price, self._period]

    def _slide(self, power: float) -> None:
        setattr(self._inputs, self._name, float(f"{10**power:.2g}"))

    def _type(self, text: str) -> None:
        """What is not a number is kept as typed, and the answer names it."""
        setattr(self._inputs, self._name, text or None)

    def _slide_period(self, years: float) -> None:
        self._period.complain(None)
        self._parts.period = years * _YEAR

    def _type_period(self, text: str) -> None:
        try:
            self._parts.period = words.hours(text, "time in service")
        except sw.InputError:
            self._period.complain(f"{text!r} is not a time. Write hours above 0, or a time such as 10 years.")
        else:
            self._period.complain(None)
