"""The card in which the user edits, uploads and downloads the list of items."""

from collections.abc import Iterable, Mapping
from typing import Any, ClassVar

import panel as pn

import sparewise as sw
from sparewise.files.meaning.columns import IGNORE, RESOURCE
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.model.columns import MEANINGS, further_columns
from sparewise.support.display import condensed
from sparewise_dashboard.state.history import History, Setting
from sparewise_dashboard.state.inputs import Role
from sparewise_dashboard.state.spares.inputs import SparesInputs
from sparewise_dashboard.state.table import shown
from sparewise_dashboard.views.spares.words import for_the_tab
from sparewise_dashboard.views.theme import card
from sparewise_dashboard.widgets.controls import Controls, Text
from sparewise_dashboard.widgets.layout import wrapping
from sparewise_dashboard.widgets.parts.editor import ListEditor
from sparewise_dashboard.widgets.parts.grid import PartsGrid
from sparewise_dashboard.widgets.parts.undo import undo_buttons
from sparewise_dashboard.widgets.uploads.view import Uploader, download

_MEANINGS = [name for name in (*MEANINGS, RESOURCE, IGNORE) if name not in ("min_cost", "max_cost", "units")]


class ListHistory(History):
    """A new list brings its own fleet and question, which go back with it."""

    def __init__(self, inputs: SparesInputs) -> None:
        edited = [(inputs, name) for name in inputs.declared(Role.TABLE)]
        super().__init__(edited, [(inputs, name) for name in inputs.declared(Role.LEAD, Role.QUESTION)])
        self._inputs = inputs

    def _assign(self, values: Mapping[Setting, Any]) -> None:
        self._inputs.replace({name: value for (_, name), value in values.items()})


class ItemsEditor(ListEditor):
    """The list lies below the answer, so the `uploader` is left for the tab to place in view."""

    FURTHER: ClassVar = {
        label: [field.name + f" ({field.unit})" * bool(field.unit) for field in fields]
        for label, fields in further_columns(spares=True).items()
    }

    def __init__(self, inputs: SparesInputs) -> None:
        self.history = ListHistory(inputs)
        self.uploader = Uploader(inputs, inputs.interpret, lambda found: inputs.load(**found), _MEANINGS)
        super().__init__(inputs, PartsGrid(inputs, snug=True))

    def __panel__(self) -> pn.Column:
        inputs, title = self._inputs, Text(object="<h2>Items</h2>", look="title")
        tools = *undo_buttons(self.history), download(lambda: shown(inputs), "items.csv")
        return card(
            Controls(title, *tools, sizing_mode="stretch_width"),
            self.grid,
            self._messages,
            wrapping(self._tools),
            pn.Column(self.uploader.settings, sizing_mode="stretch_width", styles={"max-width": "640px"}),
        )

    def _faults(self, error: sw.InputError) -> Iterable[str]:
        return [for_the_tab(problem.message) for problem in error.problems]

    def _notes(self, notes: Iterable[str]) -> Iterable[str]:
        return map(for_the_tab, condensed((note for note in notes if " is read as " not in note), 6))

    def _may_count(self, column: str) -> bool:
        return meaning_of(column) is None
