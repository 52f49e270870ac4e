"""The tab bar, and the tabs that it switches between."""

from collections.abc import Callable, Sequence
from typing import Any

import panel as pn
import param

from sparewise_dashboard.state.root import State
from sparewise_dashboard.widgets.controls import Toggle


class Tabs:
    """Shows the tab that `state.tab` names. Each is built on its first visit, and then only hidden."""

    def __init__(self, state: State, tabs: Sequence[tuple[str, Callable[[State], object]]]) -> None:
        self._state = state
        self._titles = {title: title.lower() for title, _ in tabs}
        self._builders = {title.lower(): build for title, build in tabs}
        self._built: dict[str, Any] = {}
        self._drawn: dict[str, Any] = {}
        self.body = pn.Column(sizing_mode="stretch_width", styles={"min-width": "0"})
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

    def bar(self) -> Toggle:
        return Toggle.from_param(
            self._state.param.tab, label="", options=self._titles, look="tabs", styles={"width": "100%"}
        )

    def _show(self, *_: param.parameterized.Event) -> None:
        if (chosen := self._state.tab) not in self._drawn:
            self._drawn[chosen] = pn.panel(self[chosen])
        for name, drawn in self._drawn.items():
            drawn.visible = name == chosen
        if self._drawn[chosen] not in self.body.objects:
            self.body.append(self._drawn[chosen])
