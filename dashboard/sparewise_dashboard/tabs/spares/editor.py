"""The card in which the user edits, uploads and downloads the list of items."""

from collections.abc import Mapping
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from sparewise.inner.tables import IGNORE, MEANINGS, RESOURCE, meaning_of
from sparewise.inner.words import condensed
from sparewise_dashboard.plots.spares.words import for_the_tab
from sparewise_dashboard.plots.theme import BUTTON, card, heading, html, messages
from sparewise_dashboard.state.history import History, Setting
from sparewise_dashboard.state.inputs import Role
from sparewise_dashboard.state.spares.inputs import SparesInputs
from sparewise_dashboard.widgets.layout import WRAPPING, on_demand
from sparewise_dashboard.widgets.parts.grid import PartsGrid
from sparewise_dashboard.widgets.parts.undo import UndoButtons
from sparewise_dashboard.widgets.uploads.view import Uploader, download

_MEANINGS = [name for name in (*MEANINGS, RESOURCE, IGNORE) if name not in ("min_cost", "max_cost", "units")]
_FURTHER_COLUMNS = {
    "Turnaround": ["Turnaround (days)"],
    "Repair at bases, and shipping": ["Base repair", "Base TAT (days)", "Ship time (days)"],
    "Stock on hand": ["On hand"],
    "Least and most stock": ["Min stock", "Max stock"],
    "Quantity in each system": ["Quantity"],
    "Duty cycle": ["Duty (%)"],
    **{name: [name] for name in ("Cost", "Weight", "Volume")},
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
        self._grid = pn.Column(PartsGrid(inputs), sizing_mode="stretch_width")
        self.uploader = Uploader(inputs, inputs.interpret, lambda found: inputs.load(**found), _MEANINGS)
        self._add = pmui.MenuButton(label="Add column", on_click=self._choose, **BUTTON)
        self._delete = pmui.MenuButton(label="Delete column", on_click=self._choose, **BUTTON)
        self._count = pmui.MenuButton(label="Count as a resource", on_click=self._choose, **BUTTON)
        self._forget = pmui.Button(
            label="Clear the upload's warnings", on_click=lambda _: inputs.param.update(warnings=[]), **BUTTON
        )
        inputs.param.watch(self._refresh, ["system", "error"])
        self._refresh()

    def __panel__(self) -> pn.Column:
        inputs, title = self._inputs, heading("Items", styles={"flex": "1 0 60px"})
        tools = UndoButtons(self.history), download(lambda: inputs.table, "items.csv")
        add_row = pmui.Button(label="Add row", on_click=lambda _: inputs.add_row(), **BUTTON)
        return card(
            pn.Row(title, *tools, sizing_mode="stretch_width", styles=WRAPPING),
            self._grid,
            self._messages,
            pn.FlexBox(add_row, self._add, self._delete, on_demand(self._count), on_demand(self._forget), gap="0"),
            pn.Column(self.uploader.settings, sizing_mode="stretch_width", styles={"max-width": "640px"}),
        )

    def _choose(self, item: dict[str, Any]) -> None:
        inputs = self._inputs
        if "add" in item:
            inputs.add_columns(item["add"])
        elif "delete" in item:
            inputs.delete_column(item["delete"])
        elif "count" in item:
            inputs.extra_resources = [*inputs.extra_resources, item["count"]]

    def _refresh(self, *_: param.parameterized.Event) -> None:
        system, error, headers = self._inputs.system, self._inputs.error, [*map(str, self._inputs.table.columns)]
        if error:
            self._messages.object = messages(for_the_tab(problem.message) for problem in error.problems)
        else:
            notes = [note for note in (system.notes if system else ()) if " is read as " not in note]
            self._messages.object = messages(map(for_the_tab, condensed(notes, 6)), "note")
        width = 260 + sum(8 * len(header) + 44 for header in headers)  # or the names would lie far from their figures
        self._grid.styles = {"max-width": f"{width}px", "min-width": "0"}
        present = set(map(meaning_of, headers))
        missing = {
            label: [x for x in names if meaning_of(x) not in present] for label, names in _FURTHER_COLUMNS.items()
        }
        self._add.items = [{"label": label, "add": names} for label, names in missing.items() if names]
        self._delete.items = [{"label": header, "delete": at} for at, header in enumerate(headers)]
        uncounted = [name for name in system.other_columns if meaning_of(name) is None] if system else []
        self._count.param.update(items=[{"label": name, "count": name} for name in uncounted], visible=bool(uncounted))
        self._forget.visible = bool(self._inputs.warnings)
