"""The menu that fills in a life and a cost from the parts table."""

import panel as pn
import param

import sparewise as sw
from sparewise_dashboard.answers.stage_lives import Filling, filling, part_titles
from sparewise_dashboard.state.root import State
from sparewise_dashboard.views.theme import html, messages
from sparewise_dashboard.widgets.controls import Select

_NONE = -1
_UNPRICED = "The Design tab's price of failure or downtime is not used here."


class StagePicker(pn.viewable.Viewer):
    """The menu names a stage only while the inputs are that stage's."""

    def __init__(self, state: State) -> None:
        super().__init__()
        self._parts, self._design, self._inputs = state.parts, state.design, state.standby
        self._filled: Filling | None = None
        self.menu = Select(label="Life and cost from", sizing_mode="stretch_width", margin=0)
        self.message = html()
        self._offer()
        self.menu.param.watch(self._fill, "value")
        state.parts.param.watch(self._offer, ["system", "error"])
        state.design.param.watch(self._explain, "goal")
        state.standby.param.watch(self._follow, ["rate", "unit_cost", "distribution", "shape", "time_unit"])

    def __panel__(self) -> pn.Column:
        return pn.Column(self.menu, self.message, sizing_mode="stretch_width")

    def _offer(self, *_: param.parameterized.Event) -> None:
        system = None if self._parts.error else self._parts.system
        options = {"Choose a stage…" if system else "The parts table has a mistake": _NONE}
        if system and system.judged_by.adds:
            system, options = None, {"Not from a safety function": _NONE}
        for row, title in part_titles(system).items() if system else ():
            options[f"{title} (part {row + 1})" if title in options else title] = row
        self.menu.param.update(options=options, value=_NONE, disabled=system is None)

    def _fill(self, *_: param.parameterized.Event) -> None:
        self._filled, self.message.object = None, ""
        if self.menu.value == _NONE or (system := self._parts.system) is None:
            return
        try:
            found = filling(system, self.menu.value, self._inputs.named_unit)
        except sw.InputError as error:
            self.message.object = messages([str(error)])
            return
        self._inputs.param.update(found.values)
        self._filled = found
        self._explain()

    def _explain(self, *_: param.parameterized.Event) -> None:
        if self._filled:
            notes = [*self._filled.notes, *[_UNPRICED] * (self._design.goal == "total")]
            self.message.object = messages([" ".join(notes)], "note")

    def _follow(self, *events: param.parameterized.Event) -> None:
        """The table's life is a real length of time, so another unit converts it."""
        if self._filled is None:
            return
        if [event.name for event in events] == ["time_unit"] and self._inputs.named_unit:
            self._fill()
        elif any(getattr(self._inputs, name) != value for name, value in self._filled.values.items()):
            self.menu.value = _NONE
