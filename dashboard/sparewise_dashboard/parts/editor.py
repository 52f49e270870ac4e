"""The cards in which the user picks, uploads, edits and downloads the parts table."""

from io import BytesIO

import panel as pn
import panel_material_ui as pmui
import param

import sparewise as sw
from sparewise.limits import FILE_BYTES
from sparewise.tables.files import csv_bytes, read_table
from sparewise_dashboard.examples import EXAMPLES
from sparewise_dashboard.parts.grid import PartsGrid
from sparewise_dashboard.state import State
from sparewise_dashboard.theme import card, heading, html, messages

BUTTON = {
    "variant": "text",
    "size": "small",
    "margin": 0,
    "align": "center",
    "sx": {"fontSize": "13px", "& svg": {"fontSize": "18px"}},
}


class ExamplePicker(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state

    def __panel__(self) -> pn.Column:
        example = self._state.param.example
        picker = pmui.Select.from_param(
            example, description=None, size="small", sizing_mode="stretch_width", margin=(4, 0, 0, 0)
        )
        hint = pn.bind(lambda key: messages([EXAMPLES[key].hint] if key in EXAMPLES else [], "note"), example)
        return pn.Column(picker, html(hint), sizing_mode="stretch_width")


class PartsEditor(pn.viewable.Viewer):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._state, self._parts = state, state.parts
        self.grid = PartsGrid(state.parts)
        self._messages = html()
        self._upload = pmui.FileInput(label="Upload", uploaded_label="Upload", max_file_size=FILE_BYTES, **BUTTON)
        self._upload.param.watch(self._read_upload, "value", onlychanged=False)
        self._name = pmui.TextInput(label="New column", size="small", sizing_mode="stretch_width", margin=(6, 6, 0, 0))
        self._name.param.watch(self._add_column, "enter_pressed")
        self._delete = pmui.MenuButton(label="Delete column", on_click=self._delete_column, **BUTTON)
        self._count = pmui.MenuButton(label="Count as a resource", on_click=self._count_column, **BUTTON)
        self._naming = pn.Row(
            self._name,
            pmui.Button(label="Add", on_click=self._add_column, size="small", margin=(9, 0, 0, 0)),
            visible=False,
            sizing_mode="stretch_width",
        )
        state.parts.param.watch(self._refresh, ["system", "error"])
        self._refresh()

    def __panel__(self) -> pn.Column:
        download = pmui.FileDownload(
            callback=lambda: BytesIO(csv_bytes(self._parts.table)), filename="parts.csv", label="Download", **BUTTON
        )
        return card(
            pn.Row(heading("Parts"), self._upload, download, sizing_mode="stretch_width"),
            self.grid,
            self._messages,
            pn.FlexBox(
                pmui.Button(label="Add row", on_click=lambda _: self._parts.add_row(), **BUTTON),
                pmui.Button(label="Add resource", on_click=self._toggle_naming, **BUTTON),
                self._delete,
                self._count,
                gap="0 8px",
            ),
            self._naming,
        )

    def _refresh(self, *_: param.parameterized.Event) -> None:
        system, error = self._parts.system, self._parts.error
        self._messages.object = (
            messages(error_lines(error)) if error else messages(system.notes if system else (), "note")
        )
        self._delete.items = [{"label": str(name), "column": i} for i, name in enumerate(self._parts.table.columns)]
        uncounted = [name for name in system.other_columns if name not in system.resources] if system else []
        self._count.param.update(items=[{"label": name} for name in uncounted], visible=bool(uncounted))

    def _read_upload(self, event: param.parameterized.Event) -> None:
        """A file that cannot be read leaves the current table alone."""
        if event.new is None:
            return
        name = self._upload.filename
        try:
            self._state.load(sw.read_system(read_table(event.new, name)))
        except sw.InputError as error:
            self._messages.object = messages([f"{name} was not loaded; the table is unchanged.", *error_lines(error)])

    def _toggle_naming(self, _: object) -> None:
        self._naming.visible = not self._naming.visible

    def _add_column(self, _: object) -> None:
        try:
            self._parts.add_column(self._name.value_input or self._name.value)
        except sw.InputError as error:
            self._name.param.update(error_state=True, helper_text=str(error))
        else:
            self._name.param.update(value="", error_state=False, helper_text="")
            self._naming.visible = False

    def _delete_column(self, item: dict) -> None:
        if "column" in item:
            self._parts.delete_column(item["column"])

    def _count_column(self, item: dict) -> None:
        self._parts.extra_resources = [*self._parts.extra_resources, item["label"]]


def error_lines(error: sw.InputError) -> list[str]:
    return [problem.message for problem in error.problems] or [str(error)]
