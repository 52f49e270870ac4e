"""The card in which the user edits, uploads and downloads the list of items."""

from collections.abc import Mapping
from functools import partial
from typing import Any

import panel as pn
import param

from sparewise.files.meaning.columns import IGNORE, RESOURCE
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.model.columns import MEANINGS, further_columns
from sparewise.support.display import condensed
from sparewise_dashboard.state.history import History, Setting
from sparewise_dashboard.state.inputs import Role
from sparewise_dashboard.state.spares.inputs import SparesInputs
from sparewise_dashboard.state.units import shown
from sparewise_dashboard.views.spares.words import for_the_tab
from sparewise_dashboard.views.theme import card, heading, html, messages
from sparewise_dashboard.widgets.layout import WRAPPING
from sparewise_dashboard.widgets.parts.grid import PartsGrid
from sparewise_dashboard.widgets.parts.tools import Tools
from sparewise_dashboard.widgets.parts.undo import UndoButtons
from sparewise_dashboard.widgets.uploads.view import Uploader, download

_MEANINGS = [name for name in (*MEANINGS, RESOURCE, IGNORE) if name not in ("min_cost", "max_cost", "units")]
_FURTHER_COLUMNS = {
    label: [field.name + f" ({field.unit})" * bool(field.unit) for field in fields]
    for label, fields in further_columns(spares=True).items()
}


class ListHistory(History):
    """A new list brings its own fleet and question, which go back with it."""

    def __init__(self, inputs: SparesInputs) -> None:
        edited = [(inputs, name) for name in inputs.declared(Role.TABLE)]
        super().__init__(edited, [(inputs, name) for name in inputs.declared(Role.LEAD, Role.QUESTION)])
        self._inputs = inputs

    def _assign(self, values: Mapping[Setting, Any]) -> None:
        self._inputs.replace({name: value for (_, name), value in values.items()})


class ListEditor(pn.viewable.Viewer):
    """The list lies below the answer, so the `uploader` is left for the tab to place in view."""

    def __init__(self, inputs: SparesInputs) -> None:
        super().__init__()
        self._inputs, self.history, self._messages = inputs, ListHistory(inputs), html()
        self.grid, self._tools = PartsGrid(inputs, snug=True), Tools()
        self.uploader = Uploader(inputs, inputs.interpret, lambda found: inputs.load(**found), _MEANINGS)
        inputs.param.watch(self._refresh, ["system", "error", "unchecked"])
        self._refresh()

    def __panel__(self) -> pn.Column:
        inputs, title = self._inputs, heading("Items", styles={"flex": "1 0 60px"})
        tools = UndoButtons(self.history), download(lambda: shown(inputs), "items.csv")
        return card(
            pn.Row(title, *tools, sizing_mode="stretch_width", styles=WRAPPING),
            self.grid,
            self._messages,
            pn.FlexBox(self._tools, gap="0"),
            pn.Column(self.uploader.settings, sizing_mode="stretch_width", styles={"max-width": "640px"}),
        )

    def _count(self, name: str) -> None:
        if name not in self._inputs.extra_resources:
            self._inputs.extra_resources = [*self._inputs.extra_resources, name]

    def _refresh(self, *_: param.parameterized.Event) -> None:
        system, error, headers = self._inputs.system, self._inputs.error, [*map(str, self._inputs.table.columns)]
        if error:
            self._messages.object = messages(for_the_tab(problem.message) for problem in error.problems)
        else:
            notes = [note for note in (system.notes if system else ()) if " is read as " not in note]
            self._messages.object = messages(map(for_the_tab, condensed(notes, 6)), "note")
        present = set(map(meaning_of, headers))
        missing = {
            label: [x for x in names if meaning_of(x) not in present] for label, names in _FURTHER_COLUMNS.items()
        }
        uncounted = [name for name in system.other_columns if meaning_of(name) is None] if system else []
        inputs = self._inputs
        self._tools.offer(
            {
                "Add row": partial(self.grid.append, inputs.add_row),
                "Add column": {label: partial(inputs.add_columns, names) for label, names in missing.items() if names},
                "Delete column": self.grid.column_deleters(),
                "Count as a resource": {name: partial(self._count, name) for name in uncounted},
                "Clear the upload's warnings": partial(inputs.param.update, warnings=[]) if inputs.warnings else None,
            }
        )
