"""The card in which the user edits, uploads and downloads the points."""

from io import BytesIO

import panel as pn
import panel_material_ui as pmui
import param

import sparewise as sw
from sparewise.investing.curves import read_curves
from sparewise.limits import FILE_BYTES
from sparewise.tables.files import csv_bytes, read_table
from sparewise_dashboard.invest.inputs import InvestInputs
from sparewise_dashboard.parts.editor import BUTTON, error_lines
from sparewise_dashboard.parts.grid import PartsGrid
from sparewise_dashboard.theme import card, heading, html, messages

_HINT = "A stage needs parts at two costs or more. Bounds on its money are optional, and go in any one of its rows."


class PointsEditor(pn.viewable.Viewer):
    def __init__(self, inputs: InvestInputs) -> None:
        super().__init__()
        self._inputs = inputs
        self._grid, self._messages = PartsGrid(inputs, with_units=False), html()
        self._upload = pmui.FileInput(label="Upload", uploaded_label="Upload", max_file_size=FILE_BYTES, **BUTTON)
        self._upload.param.watch(self._read_upload, "value", onlychanged=False)
        inputs.param.watch(self._show_error, ["curves", "error"])
        self._show_error()

    def __panel__(self) -> pn.Column:
        inputs = self._inputs
        download = pmui.FileDownload(
            callback=lambda: BytesIO(csv_bytes(inputs.table)), filename="points.csv", label="Download", **BUTTON
        )
        return card(
            pn.Row(heading("Known parts"), self._upload, download, sizing_mode="stretch_width"),
            self._grid,
            self._messages,
            pn.FlexBox(
                pmui.Button(label="Add point", on_click=lambda _: inputs.add_point(), **BUTTON),
                pmui.Button(label="Add stage", on_click=lambda _: inputs.add_stage(), **BUTTON),
                gap="0 8px",
            ),
        )

    def _show_error(self, *_: param.parameterized.Event) -> None:
        error = self._inputs.error
        self._messages.object = messages(error_lines(error)) if error else messages([_HINT], "note")

    def _read_upload(self, event: param.parameterized.Event) -> None:
        """A file that cannot be read leaves the current points alone."""
        if event.new is None:
            return
        name = self._upload.filename
        try:
            table = read_table(event.new, name)
            read_curves(table)
        except sw.InputError as error:
            self._messages.object = messages([f"{name} was not loaded; the points are unchanged.", *error_lines(error)])
        else:
            self._inputs.load(table)
