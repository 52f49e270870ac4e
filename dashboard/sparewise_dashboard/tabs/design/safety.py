"""The controls that only a safety function has: a SIL, a PFD, and a limit on spurious trips."""

import math
from collections.abc import Callable
from functools import partial

import param

from sparewise.model.columns import TRIPS
from sparewise.model.safety import BOUNDS, names_a_level
from sparewise_dashboard.answers.design import Chart
from sparewise_dashboard.answers.safety import joined, parted, spelt
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.views.scales import entry_of, number_in, target_span
from sparewise_dashboard.widgets.controls import Toggle
from sparewise_dashboard.widgets.slider_box import SliderBox

_TRIPS = (-3, 0.5)  # the powers of ten at the slider's ends. The right end is no limit


class SafetyControls:
    """`limit` gets a resource and its budget, as for `Budgets`."""

    def __init__(self, inputs: DesignInputs, channel: str, limit: Callable[[str, float | str | None], None]) -> None:
        self._inputs, self._limit, self._showing = inputs, partial(limit, TRIPS), False
        levels = {f"SIL {level}": level for level in range(1, len(BOUNDS) + 1)} | {"PFD only": 0}
        self.level = Toggle(options=levels, value=0, sizing_mode="stretch_width", margin=(10, 0, 0, 0))
        self.level.param.watch(self._choose, "value")
        self.pfd = SliderBox("PFD at most", self._slide, self._type, "the level's", channel=channel, name="target")
        self.trips = SliderBox("Spurious trips a year, at most", self._slide_trips, self._type_trips)

    def show_target(self, chart: Chart) -> None:
        level, text = parted(self._inputs.target)
        pfd = number_in(text) or BOUNDS[max(level - 1, 0)]
        span = target_span(*chart.staircase.reliability_span)
        self.pfd.display(text, -math.log10(pfd) if pfd > 0 else 0, span, 0.01)
        self._showing = True
        try:
            self.level.value = level
        finally:
            self._showing = False

    def show_trips(self, given: object) -> None:
        most = number_in(given)
        text = "" if given is None else str(given) if most is None else f"{most:.15g}"
        self.trips.display(text, math.inf if most is None else math.log10(max(most, 1e-9)), _TRIPS, 0.02)

    def _choose(self, event: param.parameterized.Event) -> None:
        """A level starts from its own bound, and so does a PFD that is left without one."""
        if not self._showing:
            level, pfd = parted(self._inputs.target)
            self._inputs.target = joined(event.new, "") or pfd or spelt(BOUNDS[level - 1])

    def _slide(self, nines: float) -> None:
        self._type(spelt(10**-nines, 2))

    def _type(self, text: str) -> None:
        """What is no PFD is kept as typed, and the answer names it."""
        self._inputs.target = text if names_a_level(text) else joined(self.level.value or 0, text)

    def _slide_trips(self, power: float) -> None:
        self._limit(None if power >= _TRIPS[1] - 0.01 else float(f"{10**power:.2g}"))

    def _type_trips(self, text: str) -> None:
        self._limit(entry_of(text) if text else None)
