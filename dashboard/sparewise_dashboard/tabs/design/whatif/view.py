"""The row of what-if buttons, and the tool that is open under it."""

import panel as pn
import param

from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.whatif.existing import ExistingTool
from sparewise_dashboard.tabs.design.whatif.failure_data import ImproveTool, UncertaintyTool
from sparewise_dashboard.tabs.design.whatif.lock import LockTool
from sparewise_dashboard.tabs.design.whatif.pin import PinTool
from sparewise_dashboard.tabs.design.whatif.tool import Tool
from sparewise_dashboard.views.theme import card
from sparewise_dashboard.widgets.controls import Controls, Toggle

_TOOLS: dict[str, tuple[str, type[Tool]]] = {
    "pin": ("Pin and compare", PinTool),
    "lock": ("Lock a stage", LockTool),
    "existing": ("Existing design", ExistingTool),
    "improve": ("What to improve", ImproveTool),
    "uncertainty": ("Uncertainty", UncertaintyTool),
}


class WhatIfView(pn.viewable.Viewer):
    """Each tool is built when it is first opened. A pin stays on the plot while any tool is open."""

    references = param.List(item_type=Reference, doc="What the tools have to draw on the plot.")

    def __init__(self, state: State, results: DesignResults) -> None:
        super().__init__()
        self._state, self._inputs, self._results = state, state.whatif, results
        self._built: dict[str, Tool] = {}
        self._following: list[str] = []
        self._bar = Toggle(options={title: name for name, (title, _) in _TOOLS.items()}, look="pills title")
        self._top = Controls(self._bar, sizing_mode="stretch_width", margin=(0, 0, 0, -9))
        self._layout = card(self._top, styles={"padding-block": "4px"})
        self._bar.param.watch(self._press, "value")
        self._inputs.param.watch(self._show, ["tool", "pinned", "locks", "existing"])
        state.parts.param.watch(self._follow_table, "table")
        self._show()

    def __panel__(self) -> pn.Column:
        return self._layout

    def __getitem__(self, name: str) -> Tool:
        if name not in self._built:
            tool = self._built[name] = _TOOLS[name][1](self._state, self._results)
            tool.param.watch(self._gather, "reference")
        return self._built[name]

    def _press(self, event: param.parameterized.Event) -> None:
        if (name := event.new or "none") == (self._open or ["none"])[0]:
            return
        with pn.io.hold():
            if name in _TOOLS:
                self[name].begin()
            self._inputs.tool = name

    @property
    def _offered(self) -> list[str]:
        """The other tools work on counts of units, or on a part's one chance of failure."""
        return ["pin"] if self._state.parts.is_safety_function else [*_TOOLS]

    @property
    def _open(self) -> list[str]:
        return [name for name in self._offered if name == self._inputs.tool]

    def _follow_table(self, *_: param.parameterized.Event) -> None:
        if self._offered != [*self._bar.options.values()]:
            self._show()

    def _show(self, *_: param.parameterized.Event) -> None:
        inputs, opened = self._inputs, self._open
        self._following = ["pin"] * (inputs.pinned is not None and opened not in ([], ["pin"])) + opened
        for name in [*self._built, *self._following]:
            self[name].follow(name in self._following)
        for name, tool in self._built.items():
            tool.body.visible = name in opened
            if name in opened and tool.body not in self._layout.objects:
                self._layout.append(tool.body)
        self._top.hold(self._bar, *(action for name in opened for action in self[name].actions))
        held = {"pin": inputs.pinned is not None, "lock": inputs.locks, "existing": inputs.existing}
        marked = [_TOOLS[name][0] for name, value in held.items() if value]
        options = {_TOOLS[name][0]: name for name in self._offered}
        self._bar.param.update(options=options, value=opened[0] if opened else None, marked=marked)
        self._gather()

    def _gather(self, *_: param.parameterized.Event) -> None:
        references = [reference for name in self._following if (reference := self[name].reference)]
        if references != self.references:
            self.references = references
