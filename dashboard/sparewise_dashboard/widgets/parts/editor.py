"""The cards in which the user picks, uploads, edits and downloads a list."""

from collections.abc import Iterable
from functools import partial
from typing import ClassVar

import pandas as pd
import panel as pn
import param

import sparewise as sw
from sparewise.files.meaning.columns import IGNORE, RESOURCE
from sparewise.files.meaning.vocabulary import simplified
from sparewise.model.columns import MEANINGS, further_columns, further_safety_columns, template
from sparewise.support.display import condensed
from sparewise.support.errors import StructureError
from sparewise_dashboard.state.design import budgeted
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.history import PartsHistory
from sparewise_dashboard.state.parts import column_meaning
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.selection import Selection
from sparewise_dashboard.state.table import ListInputs, shown
from sparewise_dashboard.views.theme import card, messages
from sparewise_dashboard.views.wording import error_lines, without_flags
from sparewise_dashboard.widgets.controls import Button, Control, Controls, Field, Text
from sparewise_dashboard.widgets.layout import example_picker, when_needed, wrapping
from sparewise_dashboard.widgets.parts.grid import MOST_ROWS, PartsGrid
from sparewise_dashboard.widgets.parts.tools import Action, Tools
from sparewise_dashboard.widgets.parts.undo import undo_buttons
from sparewise_dashboard.widgets.uploads.view import Uploader, download

_MEANINGS = (
    *(meaning for meaning in MEANINGS if meaning not in ("min_cost", "max_cost")),
    *(RESOURCE, IGNORE),
)
_OF_SAFETY = {label: [field.name for field in fields] for label, fields in further_safety_columns().items()}
_IN_THE_STRUCTURE = "The structure cannot be read. Its box, above the block diagram, says why."


def example_controls(state: State) -> tuple[Control, Control]:
    """The menu of examples, and a line on the chosen one."""
    hint = Text()

    def explain(*_: object) -> None:
        hint.object = messages([EXAMPLES[state.example].hint] if state.example in EXAMPLES else [], "note")

    state.param.watch(explain, "example")
    explain()
    return example_picker(state.menus["design"]), hint


class ListEditor(pn.viewable.Viewer):
    """A list's grid, what is wrong with it or was noted, and its tools. A subclass lays them out."""

    FURTHER: ClassVar[dict[str, list[str]]]  #: the headers that each entry of Add column adds

    def __init__(self, inputs: ListInputs, grid: PartsGrid) -> None:
        super().__init__()
        self._inputs, self.grid, self._messages, self._tools = inputs, grid, Text(sizing_mode="stretch_width"), Tools()
        inputs.param.watch(self._refresh, ["system", "error", "unchecked"])
        self._refresh()

    def _refresh(self, *_: param.parameterized.Event) -> None:
        inputs, system = self._inputs, self._inputs.system
        notes = system.notes if system else ()
        self._messages.object = (
            messages(self._faults(inputs.error)) if inputs.error else messages(self._notes(notes), "note")
        )
        uncounted = filter(self._may_count, system.other_columns if system else ())
        self._tools.offer(
            {
                "Add row": partial(self.grid.append, inputs.add_row),
                "Add column": self._column_adders(),
                "Delete column": self.grid.column_deleters(),
                "Count as a resource": {name: partial(inputs.count_as_resources, name) for name in uncounted},
                "Clear the upload's warnings": partial(inputs.param.update, warnings=[]) if inputs.warnings else None,
            }
        )

    def _faults(self, error: sw.InputError) -> Iterable[str]:
        return [_IN_THE_STRUCTURE] if isinstance(error, StructureError) else error_lines(error)

    def _notes(self, notes: Iterable[str]) -> Iterable[str]:
        return map(without_flags, condensed(notes, 6))

    def _may_count(self, column: str) -> bool:
        return self._inputs.system is not None and column not in budgeted(self._inputs.system)

    def _column_adders(self) -> dict[str, Action]:
        return {label: partial(self._add_further, label) for label in self._further if self._missing(label)}

    def _missing(self, label: str) -> list[str]:
        def meaning(header: str) -> str:
            return column_meaning(header, self._further is _OF_SAFETY) or simplified(header)

        present = {meaning(str(header)) for header in self._inputs.table.columns}
        return [name for name in self._further[label] if meaning(name) not in present]

    @property
    def _further(self) -> dict[str, list[str]]:
        return self.FURTHER

    def _add_further(self, label: str) -> None:
        self._inputs.add_columns(self._missing(label))


class PartsEditor(ListEditor):
    FURTHER: ClassVar = {label: [field.name for field in fields] for label, fields in further_columns().items()} | {
        "Spares on the shelf": ["turnaround", "on_hand", "spare_cost"],
        "Power while waiting": ["standby_power"],
    }

    wide = param.Boolean(default=False, doc="Whether the user has asked for the page's whole width.")

    def __init__(self, state: State) -> None:
        self._parts, self.selection = state.parts, Selection(state)
        self._title = Text(look="title")
        self._uploader = Uploader(state.parts, state.parts.interpret, state.load, _MEANINGS)
        self._widen = Button(lambda _: self._set_wide(not self.wide), label="Widen")
        self._name = Field(label="New column", visible=False)
        self._name.param.watch(self._add_column, "enters")
        self._add = Button(self._add_column, label="Add", look="filled", visible=False)
        super().__init__(state.parts, PartsGrid(state.parts, selection=self.selection))
        self.history = PartsHistory(state)

    def __panel__(self) -> pn.Column:
        saving = download(lambda: self._parts.wiring()._replace(table=shown(self._parts)).for_a_file(), "parts.csv")
        tools = self._title, *undo_buttons(self.history), self._widen, *self._uploader.buttons, saving
        template_file = download(lambda: pd.DataFrame(template()), "template.csv", "Template")
        remarks = pn.Column(sizing_mode="stretch_width")
        when_needed(remarks, self._messages)
        whole = card(
            Controls(*tools, sizing_mode="stretch_width"),
            self._uploader,
            self.grid,
            remarks,
            wrapping(self._tools, template_file),
        )
        naming = Controls(self._name, self._add, sizing_mode="stretch_width", margin=(4, 0))
        when_needed(whole, naming, self._uploader.settings)
        return whole

    def _refresh(self, *_: param.parameterized.Event) -> None:
        super()._refresh()
        self._title.object = (
            f"<h2>{f'{rows:,} parts' if (rows := len(self._parts.table)) > MOST_ROWS else 'Parts'}</h2>"
        )
        self._widen.visible = self.grid.overflows
        self._set_wide(self.wide and self.grid.overflows)

    @property
    def _further(self) -> dict[str, list[str]]:
        return _OF_SAFETY if self._parts.is_safety_function else self.FURTHER

    def _set_wide(self, wide: bool) -> None:
        self.wide, self._widen.label = wide, "Narrow" if wide else "Widen"

    def _column_adders(self) -> dict[str, Action]:
        return {"Resource…": partial(self._ask_for_a_name, True), **super()._column_adders()}

    def _ask_for_a_name(self, asking: bool) -> None:
        self._name.visible = self._add.visible = asking

    def _add_further(self, label: str) -> None:
        self._ask_for_a_name(False)
        super()._add_further(label)

    def _add_column(self, _: object) -> None:
        try:
            self._parts.add_column(self._name.value)
        except sw.InputError as error:
            self._name.complaint = str(error)
        else:
            self._name.param.update(value="", complaint="")
            self._ask_for_a_name(False)
