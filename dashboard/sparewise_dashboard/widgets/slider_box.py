"""A slider with a box to type in, and one of those for the budget of each resource."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any

import panel as pn
import param
from panel.custom import Child, JSComponent

from sparewise.allocation.chart import LiveStaircase
from sparewise.model.columns import COUNTED
from sparewise_dashboard.views.scales import entry_of, in_unit, number_in, unit_of
from sparewise_dashboard.views.theme import html, messages

_SLIDER = """
:host { --accent: var(--panel-primary-color, #17609e); }
:host .bk-slider-title { display: none; }
:host .noUi-target { height: 5px !important; border: none; box-shadow: none; background: rgba(133, 146, 160, 0.35); }
:host .noUi-origin, :host .noUi-connect { transition: none !important; }
:host .noUi-connects { background: none !important; }
:host .noUi-connect { background: var(--accent) !important; }
:host .noUi-target .noUi-handle {
  width: 18px !important; height: 18px !important; top: -7px !important; right: -9px !important;
  border: none; border-radius: 50%; background: var(--accent) !important; box-shadow: 0 1px 3px rgba(0, 0, 0, 0.35);
}
:host .noUi-handle::before, :host .noUi-handle::after { display: none; }
:host .noUi-handle:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
"""
BOX = """
:host .bk-input-group > label {
  position: static !important; transform: none !important; background: none !important; padding: 0 !important;
  margin: 0 !important;
}
:host .bk-input {
  height: 30px; min-height: 0; padding: 0 10px; font: inherit; font-size: 14px; color: inherit;
  background: transparent; border: 1px solid rgba(133, 146, 160, 0.55); border-radius: 8px;
}
:host .bk-input:focus { outline: 2px solid var(--panel-primary-color, #17609e); outline-offset: -1px; }
"""
_BESIDE = """
:host .bk-input-group { flex-direction: row; align-items: center; justify-content: space-between; gap: 12px; }
:host .bk-input-group > label {
  font-size: 14px !important; font-weight: 500; overflow: hidden; text-overflow: ellipsis;
}
:host .bk-input-container { flex: 0 0 120px; }
:host .bk-input { text-align: right; }
"""


class _Slider(pn.widgets.FloatSlider):
    _debounce = 0  # Panel would wait 50 ms for further moves, which `Latest` merges anyway


class TextBox(pn.widgets.TextInput):
    """Its text reaches the inputs before the click that follows it, and only once."""

    _debounce = 0

    def _process_event(self, event: object) -> None:
        """Panel would enter the text again for the Enter key, by when the box may show another unit."""


class Named(JSComponent):
    """Gives a Bokeh slider's handle a name for screen readers, for which Bokeh has no property.

    It also mends Bokeh's slider and box, which throw if set before they are drawn, and lose the rest of that update.
    """

    slider = Child()
    label = param.String()

    _esm = """
    const view = Bokeh.require("models/widgets/sliders/abstract_slider").AbstractSliderView.prototype
    for (const name of ["_update_slider", "_update_title"]) {
      const update = view[name]
      view[name] = function () { if (this.slider_el) update.call(this) }
    }
    const box = Bokeh.require("models/widgets/text_like_input").TextLikeInputView.prototype
    if (!box.input_el) {
      const connect = box.connect_signals
      box.input_el = document.createElement("input")
      box.connect_signals = function () { // from Bokeh 3.10 on, each view has its own field, which hides that one
        this.input_el ??= box.input_el
        connect.call(this)
      }
    }

    export function render({model}) {
      const slider = model.get_child("slider")
      const name = () => slider.shadowRoot.querySelector("[role=slider]")?.setAttribute("title", model.label)
      new MutationObserver(name).observe(slider.shadowRoot, {childList: true, subtree: true})
      model.on("label", name)
      name()
      return slider
    }
    """


class SliderBox(pn.viewable.Viewer):
    """The slider is for exploring; the box takes an exact value, which may lie beyond the slider's ends.

    A bare number is passed on with the unit that the box showed, as in '10 years' or '95%'.

    Both are Bokeh's widgets. When a Material widget is set twice in quick succession it can send the first value
    back as if the user had entered it, which would end a fast drag on a stale budget.
    """

    def __init__(
        self,
        label: str,
        on_slide: Callable[[float], None],
        on_type: Callable[[str], None],
        placeholder: str = "no limit",
    ) -> None:
        super().__init__()
        self._showing = self._sliding = False
        self._shown: tuple[str, tuple[float, float]] | None = None
        self._on_slide, self._on_type, self._unit = on_slide, on_type, ""
        self._slider = _Slider(
            show_value=False, tooltips=False, sizing_mode="stretch_width", margin=(4, 2, 0, 2), stylesheets=[_SLIDER]
        )
        self._box = TextBox(
            label=label, placeholder=placeholder, sizing_mode="stretch_width", margin=0, stylesheets=[BOX + _BESIDE]
        )
        self._message = html()
        self._slider.param.watch(self._slide, "value")
        self._box.param.watch(self._type, "value")
        self._named = named = Named(slider=self._slider, label=label, sizing_mode="stretch_width", margin=0)
        self._layout = pn.Column(self._box, named, self._message, sizing_mode="stretch_width", margin=(10, 0, 0, 0))

    def __panel__(self) -> pn.Column:
        return self._layout

    def display(self, text: str, position: float, span: tuple[float, float], step: float) -> None:
        """Show a value without reporting it as the user's."""
        start, end = span[0], max(span[1], span[0] + step)
        position = min(max(position, start), end)
        if self._sliding or (text, span) == self._shown:  # or a handle under the pointer would jump back
            position = self._slider.value or 0
        self._shown, self._unit = (text, span), unit_of(text, self._unit)
        self._showing = True
        try:
            self._slider.param.update(start=start, end=end, step=step, value=position)
            self._box.value = text
        finally:
            self._showing = False

    def _type(self, event: param.parameterized.Event) -> None:
        if not self._showing:
            self._on_type(in_unit(event.new.strip(), self._unit))

    def _slide(self, event: param.parameterized.Event) -> None:
        if not self._showing:
            self._sliding = True
            try:
                self._on_slide(event.new)
            finally:
                self._sliding = False

    def relabel(self, label: str) -> None:
        self._box.label = self._named.label = label

    def complain(self, message: str | None) -> None:
        self._message.object = messages([message] if message else [])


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
