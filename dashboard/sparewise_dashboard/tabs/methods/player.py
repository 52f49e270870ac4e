"""Back, next and play: the controls that move through a walk-through."""

import panel as pn
import panel_material_ui as pmui
import param

from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.methods.results import MethodsResults
from sparewise_dashboard.widgets.layout import column
from sparewise_dashboard.widgets.slider_box import SliderBox

_PACE = 2000  # milliseconds for each step
_BUTTON = {"size": "small", "width": 72, "height": 32, "margin": (16, 8, 0, 0), "sx": {"fontSize": "14px"}}


class Player(pn.viewable.Viewer):
    def __init__(self, state: State, results: MethodsResults) -> None:
        super().__init__()
        self._inputs, self._results = state.methods, results
        self._timer = pn.state.add_periodic_callback(self._tick, _PACE, start=False)
        self._back = pmui.Button(label="Back", variant="outlined", on_click=lambda _: self._move(-1), **_BUTTON)
        self._next = pmui.Button(label="Next", on_click=lambda _: self._move(1), **_BUTTON)
        self._play = pmui.Button(label="Play", variant="outlined", on_click=self._toggle, **_BUTTON)
        self._slider = SliderBox("Step", lambda position: self._go(round(position)), self._type, placeholder="")
        state.param.watch(self.pause, "tab")
        results.param.watch(self.pause, "walk")
        results.param.watch(self._show, "walk")
        state.methods.param.watch(self._show, "step")
        self._show()

    def __panel__(self) -> pn.FlexBox:
        buttons = pn.Row(self._back, self._next, self._play)
        return pn.FlexBox(buttons, column(self._slider, width=200), gap="0 14px", sizing_mode="stretch_width")

    def pause(self, *_: param.parameterized.Event) -> None:
        if self._timer.running:
            self._timer.stop()
        self._play.label = "Play"

    @property
    def _count(self) -> int:
        return len(self._results.walk.steps) if self._results.walk else 0

    def _go(self, step: int) -> None:
        self._inputs.param.update(step=max(min(step, self._count), 1), multiplier=None)

    def _move(self, by: int) -> None:
        self.pause()
        self._go(self._inputs.step + by)

    def _toggle(self, _: object) -> None:
        if self._timer.running:
            self.pause()
            return
        self._go(self._inputs.step + 1 if self._inputs.step < self._count else 1)
        self._play.label = "Pause"
        self._timer.start()

    def _tick(self) -> None:
        self._go(self._inputs.step + 1)
        if self._inputs.step >= self._count:
            self.pause()

    def _type(self, text: str) -> None:
        number = text.partition("of")[0].strip()
        if number.isdecimal() and len(number) < 9 and 1 <= int(number) <= self._count:
            self._go(int(number))
            self._show()
        else:
            self._slider.complain(f"{text!r} is not a step. Type a whole number from 1 to {self._count}.")

    def _show(self, *_: param.parameterized.Event) -> None:
        count = self._count
        step = min(self._inputs.step, count)
        self._back.disabled, self._next.disabled, self._play.disabled = step <= 1, step >= count, count <= 1
        self._slider.display(f"{step} of {count}" if count else "", step, (1, count), 1)
        self._slider.complain(None)
