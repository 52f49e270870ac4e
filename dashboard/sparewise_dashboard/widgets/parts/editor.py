"""The cards in which the user picks, uploads, edits and downloads a list."""

from collections.abc import Iterable
from functools import partial
from typing import ClassVar

import pandas as pd
import panel as pn
import panel_material_ui as pmui
import param

import sparewise as sw
from sparewise.files.meaning.columns import IGNORE, RESOURCE
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.model.columns import MEANINGS, further_columns, template
from sparewise.support.display import condensed
from sparewise.support.errors import StructureError
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.history import PartsHistory
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.selection import Selection
from sparewise_dashboard.state.table import ListInputs, shown
from sparewise_dashboard.views.theme import BUTTON, card, heading, html, messages
from sparewise_dashboard.views.wording import error_lines, without_flags
from sparewise_dashboard.widgets.layout import WRAPPING, example_picker, on_demand
from sparewise_dashboard.widgets.parts.grid import MOST_ROWS, PartsGrid
from sparewise_dashboard.widgets.parts.tools import Action, Tools
from sparewise_dashboard.widgets.parts.undo import UndoButtons
from sparewise_dashboard.widgets.uploads.view import Uploader, download

_MEANINGS = (
    *(meaning for meaning in MEANINGS if meaning not in ("min_cost", "max_cost")),
    *(RESOURCE, IGNORE),
)
_IN_THE_STRUCTURE = "The structure cannot be read. Its box, above the block diagram, says why."


class ExamplePicker(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state

    def __panel__(self) -> pn.Column:
        example = self._state.param.example
        picker = example_picker(self._state.menus["design"])
        hint = pn.bind(lambda key: messages([EXAMPLES[key].hint] if key in EXAMPLES else [], "note"), example)
        return pn.Column(picker, html(hint), sizing_mode="stretch_width")


class ListEditor(pn.viewable.Viewer):
    """A list's grid, what is wrong with it or was noted, and its tools. A subclass lays them out."""

    FURTHER: ClassVar[dict[str, list[str]]]  #: the headers that each entry of Add column adds

    def __init__(self, inputs: ListInputs, grid: PartsGrid) -> None:
        super().__init__()
        self._inputs, self.grid, self._messages, self._tools = inputs, grid, html(), Tools()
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
        return self._inputs.system is not None and column not in self._inputs.system.resources

    def _column_adders(self) -> dict[str, Action]:
        return {label: partial(self._add_further, label) for label in self.FURTHER if self._missing(label)}

    def _missing(self, label: str) -> list[str]:
        present = {meaning_of(str(header)) for header in self._inputs.table.columns}
        return [name for name in self.FURTHER[label] if meaning_of(name) not in present]

    def _add_further(self, label: str) -> None:
        self._inputs.add_columns(self._missing(label))


class PartsEditor(ListEditor):
    FURTHER: ClassVar = {label: [field.name for field in fields] for label, fields in further_columns().items()}

    wide = param.Boolean(default=False, doc="Whether the user has asked for the page's whole width.")

    def __init__(self, state: State) -> None:
        self._parts, self.selection = state.parts, Selection(state)
        self._title = heading("Parts", styles={"flex": "1 0 70px"})
        self._uploader = Uploader(state.parts, state.parts.interpret, state.load, _MEANINGS)
        self._widen = pmui.Button(label="Widen", on_click=lambda _: self._set_wide(not self.wide), **BUTTON)
        self._name = pmui.TextInput(label="New column", size="small", sizing_mode="stretch_width", margin=(6, 6, 0, 0))
        self._name.param.watch(self._add_column, "enter_pressed")
        self._naming = pn.Row(
            self._name,
            pmui.Button(label="Add", on_click=self._add_column, size="small", margin=(9, 0, 0, 0)),
            visible=False,
            sizing_mode="stretch_width",
        )
        super().__init__(state.parts, PartsGrid(state.parts, selection=self.selection))
        self.history = PartsHistory(state)

    def __panel__(self) -> pn.Column:
        saving = download(lambda: self._parts.wiring()._replace(table=shown(self._parts)).for_a_file(), "parts.csv")
        undo = UndoButtons(self.history)
        return card(
            pn.Row(
                self._title,
                undo,
                on_demand(self._widen, align="center"),
                *self._uploader.buttons,
                saving,
                sizing_mode="stretch_width",
                styles=WRAPPING,
            ),
            self._uploader,
            self.grid,
            self._messages,
            pn.FlexBox(self._tools, download(lambda: pd.DataFrame(template()), "template.csv", "Template"), gap="0"),
            on_demand(self._naming, sizing_mode="stretch_width"),
            self._uploader.settings,
        )

    def _refresh(self, *_: param.parameterized.Event) -> None:
        super()._refresh()
        self._title.object = (
            f"<h2>{f'{rows:,} parts' if (rows := len(self._parts.table)) > MOST_ROWS else 'Parts'}</h2>"
        )
        self._widen.visible = self.grid.overflows
        self._set_wide(self.wide and self.grid.overflows)

    def _set_wide(self, wide: bool) -> None:
        self.wide, self._widen.label = wide, "Narrow" if wide else "Widen"

    def _column_adders(self) -> dict[str, Action]:
        return {"Resource…": partial(self._naming.param.update, visible=True), **super()._column_adders()}

    def _add_further(self, label: str) -> None:
        self._naming.visible = False
        super()._add_further(label)

    def _add_column(self, _: object) -> None:
        try:
            self._parts.add_column(self._name.value_input or self._name.value)
        except sw.InputError as error:
            self._name.param.update(error_state=True, helper_text=str(error))
        else:
            self._name.param.update(value="", error_state=False, helper_text="")
            self._naming.visible = False
