"""Other staircases and designs, drawn on the plot for comparison."""

from collections.abc import Mapping
from dataclasses import dataclass

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase, Steps
from sparewise_dashboard.answers.design import Window
from sparewise_dashboard.answers.price import Along, weights_of


@dataclass(frozen=True, eq=False)
class Reference:
    """It is left off a plot whose resource it does not count."""

    label: str  #: plain text, for the key
    design: sw.Design | None
    steps: Steps | None = None


class OtherStaircase:
    """Keeps a system's staircase, and its steps, for as long as they apply."""

    def __init__(self, system: sw.System) -> None:
        self.system = system
        self._staircase: LiveStaircase | None = None
        self._steps: tuple[object, Steps] | None = None

    def steps(self, along: Along, budget: Mapping[str, float], window: Window | None) -> Steps | None:
        if not weights_of(along).keys() <= set(self.system.resources):
            return None
        if not isinstance(along, str):
            along = {name: weight for name, weight in along.items() if name in self.system.resources}
        if self._staircase is None or self._staircase.along != along:
            self._staircase = LiveStaircase(self.system, along)
        others = {name: amount for name, amount in budget.items() if name != along}
        if self._steps is None or self._steps[0] != (along, others, window):
            self._steps = (along, others, window), self._staircase.steps(others, *window or (None, None))
        return self._steps[1]
