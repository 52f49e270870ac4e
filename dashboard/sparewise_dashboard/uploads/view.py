"""The buttons that bring a table in and out, and the panel that says how a file was read."""

from collections.abc import Callable, Sequence
from functools import partial
from io import BytesIO
from typing import Any

import pandas as pd
import panel as pn
import panel_material_ui as pmui
import param

import sparewise as sw
from sparewise.files.formats.table import csv_bytes
from sparewise.support.limits import FILE_BYTES
from sparewise_dashboard.latest import Latest
from sparewise_dashboard.parts.table import TableInputs, error_lines
from sparewise_dashboard.theme import BUTTON, heading, html, messages
from sparewise_dashboard.uploads.choices import menus
from sparewise_dashboard.uploads.reading import Interpret, Reading, Upload, read

_INSET = {"padding": "6px 10px 8px", "border-radius": "8px", "background": "rgba(133, 146, 160, 0.12)"}
_PANEL: dict[str, Any] = {"visible": False, "sizing_mode": "stretch_width", "margin": (6, 0), "styles": _INSET}
_MOST_LINES = 200


def download(table: Callable[[], pd.DataFrame], filename: str, label: str = "Download") -> pmui.FileDownload:
    return pmui.FileDownload(callback=lambda: BytesIO(csv_bytes(table())), filename=filename, label=label, **BUTTON)


class Uploader(pn.viewable.Viewer):
    """Calls `load` with what `interpret` makes of a file. One that cannot be read leaves the table alone."""

    def __init__(
        self, inputs: TableInputs, interpret: Interpret, load: Callable[[Any], None], meanings: Sequence[str]
    ) -> None:
        super().__init__()
        self._load, self._meanings = load, meanings
        self._asked: Upload | None = None
        self._loaded = False
        self._latest = Latest(partial(read, interpret=interpret), self._show, self._fail)
        self._file = pmui.FileInput(label="Upload", uploaded_label="Upload", max_file_size=FILE_BYTES, **BUTTON)
        self._file.param.watch(self._read_file, "value", onlychanged=False)
        self.buttons = (self._file, pmui.Button(label="Paste", on_click=self._toggle_pasting, **BUTTON))
        self._text = pn.widgets.TextAreaInput(
            label="Cells from a spreadsheet, with their headers",
            stylesheets=[":host textarea.bk-input { height: 110px; font-size: 13px; white-space: pre; }"],
            max_length=FILE_BYTES,
            sizing_mode="stretch_width",
            margin=(10, 0, 4, 0),
        )
        self._pasting = pn.Column(**_PANEL)
        self._verdict, self._notes = html(styles={"max-height": "190px", "overflow-y": "auto"}), html()
        self._menus = pn.Column(sizing_mode="stretch_width", styles={"max-height": "330px", "overflow-y": "auto"})
        self._report = pn.Column(**_PANEL)
        inputs.param.watch(self._table_changed, "table")

    def __panel__(self) -> pn.Column:
        return pn.Column(self._pasting, self._report, sizing_mode="stretch_width")

    def read(self, upload: Upload) -> None:
        self._asked = upload
        self._latest.submit(upload)

    def _read_file(self, event: param.parameterized.Event) -> None:
        if event.new is not None:
            self.read(Upload(self._file.filename, event.new))

    def _toggle_pasting(self, _: object) -> None:
        if not self._pasting.objects:
            self._pasting.objects = [self._text, pmui.Button(label="Read", on_click=self._read_text, **BUTTON)]
        self._pasting.visible = not self._pasting.visible

    def _read_text(self, _: object) -> None:
        text = self._text.value_input or self._text.value or ""
        self.read(Upload("The pasted text", text.encode(errors="replace")))

    def _table_changed(self, _: object) -> None:
        """Reading the file again would now undo the user's edit, so its menus go."""
        if self._loaded:
            self._close()

    def _close(self, *_: object) -> None:
        self._loaded = False
        self._report.param.update(visible=False, objects=[])

    def _show(self, reading: Reading) -> None:
        name = reading.upload.name
        if reading.error:
            lines = [f"{name} was not loaded; the table is unchanged.", *error_lines(reading.error, with_menus=True)]
            self._verdict.object = messages(lines, most=_MOST_LINES)
        else:
            self._loaded = self._pasting.visible = False
            self._load(reading.value)
            self._loaded = True
            self._verdict.object = messages([f"{name} is loaded. Change any column that was misread."], "note")
        self._menus.objects = list(menus(reading, self._meanings, self.read))
        self._notes.object = messages([note for note in reading.notes if "' is read as " not in note], "note", 30)
        if not self._report.objects:
            close = pmui.Button(label="Close", on_click=self._close, **BUTTON)
            title = pn.Row(heading("How it was read"), close, sizing_mode="stretch_width")
            self._report.param.update(objects=[title, self._verdict, self._menus, self._notes], visible=True)

    def _fail(self, why: str) -> None:
        if self._asked:
            self._show(Reading(self._asked, error=sw.InputError(why)))
