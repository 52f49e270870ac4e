"""Back, next and play: the controls that move through a walk-through."""

import panel as pn
import param

from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.methods.results import MethodsResults
from sparewise_dashboard.widgets.controls import Button, Controls
from sparewise_dashboard.widgets.layout import column, wrapping
from sparewise_dashboard.widgets.slider_box import SliderBox

_PACE = 2000  # milliseconds for each step


class Player(pn.viewable.Viewer):
    def __init__(self, state: State, results: MethodsResults) -> None:
        super().__init__()
        self._inputs, self._results = state.methods, results
        self._timer = pn.state.add_periodic_callback(self._tick, _PACE, start=False)
        self._back = Button(lambda _: self._move(-1), label="Back", look="outlined")
        self._next = Button(lambda _: self._move(1), label="Next", look="filled")
        self._play = Button(self._toggle, label="Play", look="outlined")
        self._slider = SliderBox("Step", lambda position: self._go(round(position)), self._type, placeholder="")
        state.param.watch(self.pause, "tab")
        results.param.watch(self.pause, "walk")
        results.param.watch(self._show, "walk")
        state.methods.param.watch(self._show, "step")
        self._show()

    def __panel__(self) -> pn.Row:
        buttons = Controls(self._back, self._next, self._play, margin=(16, 0, 0, 0), styles={"--gap": "8px"})
        return wrapping(buttons, column(self._slider, width=200), styles={"gap": "0 22px"})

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
