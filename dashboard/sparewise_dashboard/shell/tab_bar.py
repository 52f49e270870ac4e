"""The tab bar, and the tabs that it switches between."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import param

from sparewise_dashboard.state.root import State

_BAR = """
:host .bk-btn-group .bk-btn.bk-btn {
  height: 40px; padding: 0 18px; border: none; border-bottom: 3px solid transparent; border-radius: 0;
  background: none !important; box-shadow: none !important; color: var(--ink) !important; opacity: 0.75;
  font: inherit; font-size: 15px; font-weight: 500;
}
:host .bk-btn-group .bk-btn.bk-btn:hover { opacity: 1; }
:host .bk-btn-group .bk-btn.bk-btn:focus:not(:focus-visible) { outline: none; }
:host .bk-btn-group .bk-btn.bk-btn:focus-visible { outline: 2px solid var(--ink); outline-offset: -2px; }
:host .bk-btn-group .bk-btn.bk-btn.bk-active { border-bottom-color: #7fd0ee; opacity: 1; }
@media (max-width: 940px) {
  :host { margin: 0 8px !important; }
  :host .bk-btn-group .bk-btn.bk-btn { padding: 0 6px; font-size: 14px; }
}
@media (max-width: 760px) {
  :host { order: 1; flex: 1 0 100% !important; margin: 0 !important; }
  :host .bk-btn-group .bk-btn.bk-btn { height: 36px; padding: 0 4px; }
}
"""


class Tabs:
    """Shows the tab that `state.tab` names. Each is built on its first visit, and then only hidden."""

    def __init__(self, state: State, tabs: Sequence[tuple[str, Callable[[State], object]]]) -> None:
        self._state = state
        self._titles = {title: title.lower() for title, _ in tabs}
        self._builders = {title.lower(): build for title, build in tabs}
        self._built: dict[str, Any] = {}
        self._slots = {name: pn.Column(sizing_mode="stretch_width", visible=False) for name in self._builders}
        self.body = pn.Column(*self._slots.values(), sizing_mode="stretch_width")
        self._started = False

    def start(self) -> None:
        """Build and show nothing until now, so that the inputs can be settled first."""
        if not self._started:
            self._started = True
            self[next(iter(self._builders))]  # the others rely on the budget that the first tab picks
            self._state.param.watch(self._show, "tab")
            self._show()

    def __getitem__(self, name: str) -> Any:
        if name not in self._builders:
            raise ValueError(f"There is no tab {name!r}; choose from {', '.join(self._builders)}.")
        if name not in self._built:
            self._built[name] = self._builders[name](self._state)
        return self._built[name]

    def bar(self, on_dark: bool = False) -> pn.widgets.RadioButtonGroup:
        ink = f":host {{ --ink: {'#fff' if on_dark else 'currentColor'}; }}"
        bar = pn.widgets.RadioButtonGroup(
            options=self._titles, value=self._state.tab, margin=(0, 20), align="center", stylesheets=[ink, _BAR]
        )
        bar.param.watch(lambda event: self._state.param.update(tab=event.new), "value")
        self._state.param.watch(lambda event: bar.param.update(value=event.new), "tab")
        return bar

    def _show(self, *_: param.parameterized.Event) -> None:
        chosen = self._state.tab
        tab = self[chosen]
        for name, slot in self._slots.items():
            slot.visible = name == chosen
        if not self._slots[chosen].objects:
            self._slots[chosen].objects = [tab]
