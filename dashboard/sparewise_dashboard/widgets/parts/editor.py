"""The cards in which the user picks, uploads, edits and downloads the parts table."""

from contextlib import nullcontext
from functools import partial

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
from sparewise_dashboard.state.units import shown
from sparewise_dashboard.views.theme import BUTTON, card, heading, html, messages
from sparewise_dashboard.views.upload_wording import error_lines, without_flags
from sparewise_dashboard.widgets.example_picker import example_picker
from sparewise_dashboard.widgets.layout import WRAPPING, on_demand
from sparewise_dashboard.widgets.parts.grid import MOST_ROWS, PartsGrid
from sparewise_dashboard.widgets.parts.tools import Tools
from sparewise_dashboard.widgets.parts.undo import UndoButtons
from sparewise_dashboard.widgets.uploads.view import Uploader, download

_MEANINGS = (
    *(meaning for meaning in MEANINGS if meaning not in ("min_cost", "max_cost")),
    *(RESOURCE, IGNORE),
)
_FURTHER_COLUMNS = {label: [field.name for field in fields] for label, fields in further_columns().items()}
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


class PartsEditor(pn.viewable.Viewer):
    wide = param.Boolean(default=False, doc="Whether the user has asked for the page's whole width.")

    def __init__(self, state: State) -> None:
        super().__init__()
        self._parts = state.parts
        self.selection = Selection(state)
        self.grid = PartsGrid(state.parts, selection=self.selection)
        self.history = PartsHistory(state)
        self._title, self._messages = heading("Parts", styles={"flex": "1 0 70px"}), html()
        self._uploader = Uploader(state.parts, state.parts.interpret, state.load, _MEANINGS)
        self._tools = Tools()
        self._widen = pmui.Button(label="Widen", on_click=lambda _: self._set_wide(not self.wide), **BUTTON)
        self._name = pmui.TextInput(label="New column", size="small", sizing_mode="stretch_width", margin=(6, 6, 0, 0))
        self._name.param.watch(self._add_column, "enter_pressed")
        self._naming = pn.Row(
            self._name,
            pmui.Button(label="Add", on_click=self._add_column, size="small", margin=(9, 0, 0, 0)),
            visible=False,
            sizing_mode="stretch_width",
        )
        state.parts.param.watch(self._refresh, ["system", "error", "unchecked"])
        self._refresh()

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
        system, error = self._parts.system, self._parts.error
        self._title.object = (
            f"<h2>{f'{rows:,} parts' if (rows := len(self._parts.table)) > MOST_ROWS else 'Parts'}</h2>"
        )
        self._messages.object = (
            messages([_IN_THE_STRUCTURE] if isinstance(error, StructureError) else error_lines(error))
            if error
            else messages(map(without_flags, condensed(system.notes if system else (), 6)), "note")
        )
        uncounted = [name for name in system.other_columns if name not in system.resources] if system else []
        further = {label: partial(self._add_further, label) for label in _FURTHER_COLUMNS if self._missing(label)}
        self._tools.offer(
            {
                "Add row": partial(self.grid.append, self._parts.add_row),
                "Add column": {"Resource…": partial(self._naming.param.update, visible=True)} | further,
                "Delete column": self.grid.column_deleters(),
                "Count as a resource": {name: partial(self._count_column, name) for name in uncounted},
                "Clear the upload's warnings": self._clear_warnings if self._parts.warnings else None,
            }
        )
        self._widen.visible = self.grid.overflows
        self._set_wide(self.wide and self.grid.overflows)

    def _set_wide(self, wide: bool) -> None:
        self.wide, self._widen.label = wide, "Narrow" if wide else "Widen"

    def _missing(self, label: str) -> list[str]:
        present = {meaning_of(str(header)) for header in self._parts.table.columns}
        return [name for name in _FURTHER_COLUMNS.get(label, ()) if name not in present]

    def _add_further(self, label: str) -> None:
        self._naming.visible = False
        names = self._missing(label)
        try:  # as one step to undo
            with param.parameterized.batch_call_watchers(self._parts) if len(names) > 1 else nullcontext():
                for name in names:
                    self._parts.add_column(name)
        except sw.InputError as error:
            self._parts.tell(str(error))

    def _add_column(self, _: object) -> None:
        try:
            self._parts.add_column(self._name.value_input or self._name.value)
        except sw.InputError as error:
            self._name.param.update(error_state=True, helper_text=str(error))
        else:
            self._name.param.update(value="", error_state=False, helper_text="")
            self._naming.visible = False

    def _clear_warnings(self) -> None:
        self._parts.warnings = []

    def _count_column(self, name: str) -> None:
        if name not in self._parts.extra_resources:
            self._parts.extra_resources = [*self._parts.extra_resources, name]
