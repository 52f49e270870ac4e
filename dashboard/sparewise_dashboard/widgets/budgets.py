"""A slider with a number box for the budget of each resource of a staircase."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

from sparewise.allocation.chart import LiveStaircase
from sparewise.model.columns import COUNTED
from sparewise_dashboard.views.scales import entry_of, number_in
from sparewise_dashboard.widgets.slider_box import SliderBox

_POSITIONS = 300  # the fewest along a slider, unless the resource has no finer steps


class Budgets:
    """`change` gets a resource and its new budget: a number, text that the engine will judge, or None for no limit.

    A `fine` slider steps by the resource's least amount, however many positions that makes.
    """

    def __init__(self, change: Callable[[str, float | str | None], None], fine: bool = False) -> None:
        self._change, self._fine = change, fine
        self.boxes: dict[str, SliderBox] = {}

    def show(self, resources: Iterable[str], budget: Mapping[str, Any], staircase: LiveStaircase) -> list[SliderBox]:
        return [self._showing(name, budget.get(name), staircase) for name in resources]

    def at_fault(self, error: Exception | None, budget: Mapping[str, Any]) -> SliderBox | None:
        """The box whose text is no amount, or else that of the resource which the error names."""
        refused = (name for name, x in budget.items() if (amount := number_in(x)) is None or amount < 0)
        return self.boxes.get(next(refused, getattr(error, "resource", None) or "")) if error else None

    def _showing(self, name: str, budget: Any, staircase: LiveStaircase) -> SliderBox:
        if name not in self.boxes:
            label = "Units in all" if name == COUNTED else f"Budget for {name}"
            self.boxes[name] = SliderBox(label, partial(self._slide, name), partial(self._type, name))
        amount = number_in(budget)
        text = "" if budget is None else str(budget) if amount is None else f"{amount:.15g}"
        position = math.inf if amount is None else amount
        low, high = span = staircase.span[name]
        step = staircase.resolution[name]
        if not self._fine and high > low:
            step = max(step, 10.0 ** math.floor(math.log10((high - low) / _POSITIONS)))
        self.boxes[name].display(text, position, span, step)
        return self.boxes[name]

    def _slide(self, name: str, position: float) -> None:
        self._change(name, float(f"{position:.14g}"))  # the browser's steps carry binary rounding

    def _type(self, name: str, text: str) -> None:
        self._change(name, entry_of(text) if text else None)
