"""A slider with a box to type in, and one of those for the budget of each resource."""

import json
import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from sparewise.allocation.chart import LiveStaircase
from sparewise.model.columns import COUNTED
from sparewise_dashboard.views.scales import entry_of, in_unit, number_in, unit_of
from sparewise_dashboard.views.scripts import script, style
from sparewise_dashboard.views.theme import STYLES

_STYLES = style("slider")


class TextBox(JSComponent):
    """Its text reaches `on_type` before the click that follows it, and only once.

    The user's entries are numbered, and the browser keeps its own until `shown` says that the last of them is done. So
    a late update never undoes one.
    """

    shown = param.String(default="{}", doc="JSON: the arguments of `show` in slider.js, and the entries done.")

    _esm = script("slider") + Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    def __init__(self, label: str, on_type: Callable[[str], None], placeholder: str = "", **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0, "stylesheets": [STYLES, _STYLES]} | params)
        self._on_type, self._hearing = on_type, False
        self._held: dict[str, Any] = {"done": {}}
        self._set(label=label, placeholder=placeholder, text="", error="")

    def write(self, text: str) -> None:
        """Show a text without reporting it as the user's."""
        self._set(text=text)

    def relabel(self, label: str) -> None:
        self._set(label=label)

    def complain(self, message: str | None) -> None:
        self._set(error=message or "")

    def _set(self, **changes: Any) -> None:
        self._held |= changes
        if not self._hearing:
            self.shown = json.dumps(self._held)

    def _handle_msg(self, data: dict[str, Any]) -> None:
        self._hearing = True
        try:
            self._hear(data)
        finally:
            self._hearing = False
            self._set(done=self._held["done"] | {data["view"]: data["number"]})

    def _hear(self, entry: dict[str, Any]) -> None:
        self._set(text=entry["text"])
        self._on_type(entry["text"].strip())


class SliderBox(TextBox):
    """The slider is for exploring; the box takes an exact value, which may lie beyond the slider's ends.

    A bare number is passed on with the unit that the box showed, as in '10 years' or '95%'. The browser announces each
    move on the `channel`, under the `name`. A `literal` slider's position is its value, which the box shows at once;
    at its end the box shows `last`, if that is given.
    """

    def __init__(
        self,
        label: str,
        on_slide: Callable[[float], None],
        on_type: Callable[[str], None],
        placeholder: str = "no limit",
        *,
        channel: str = "",
        name: str = "",
        literal: bool = False,
        last: str = "",
    ) -> None:
        super().__init__(label, lambda text: on_type(in_unit(text, self._unit)), placeholder, margin=(10, 0, 0, 0))
        self._on_slide, self._sliding, self._unit = on_slide, False, ""
        self._displayed: tuple[str, tuple[float, float]] | None = None
        self._set(channel=channel, name=name, literal=literal, last=last, start=0, end=1, step=0.1, position=0)

    def __panel__(self) -> "SliderBox":
        return self

    def display(self, text: str, position: float, span: tuple[float, float], step: float) -> None:
        """Show a value without reporting it as the user's."""
        start, end = float(span[0]), float(max(span[1], span[0] + step))
        if self._sliding or (text, span) == self._displayed:  # or the handle would jump to the rounded value
            position = self._held["position"]
        self._displayed, self._unit = (text, span), unit_of(text, self._unit)
        self._set(text=text, start=start, end=end, step=float(step), position=float(min(max(position, start), end)))

    def _hear(self, entry: dict[str, Any]) -> None:
        if "text" in entry:
            super()._hear(entry)
            return
        self._set(position=entry["position"])
        self._sliding = True
        try:
            self._on_slide(entry["position"])
        finally:
            self._sliding = False


_POSITIONS = 300  # the fewest along a slider, unless the resource has no finer steps


class Budgets:
    """`change` gets a resource and its new budget: a number, text that the engine will judge, or None for no limit.

    A `fine` slider steps by the resource's least amount, however many positions that makes.
    """

    def __init__(self, change: Callable[[str, float | str | None], None], channel: str, fine: bool = False) -> None:
        self._change, self._channel, self._fine = change, channel, fine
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
            slide, enter = partial(self._slide, name), partial(self._type, name)
            self.boxes[name] = SliderBox(
                label, slide, enter, channel=self._channel, name=f"budget {name}", literal=True
            )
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
        self._change(name, float(position))

    def _type(self, name: str, text: str) -> None:
        self._change(name, entry_of(text) if text else None)
