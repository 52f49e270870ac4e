"""The buttons that bring a table in and out, and the panel that says how a file was read."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from html import escape
from io import BytesIO
from typing import Any

import pandas as pd
import panel as pn
import panel_material_ui as pmui
import param

import sparewise as sw
from sparewise.files.formats.table import csv_bytes
from sparewise.support.limits import FILE_BYTES
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.state.loading import Interpret, Reading, Upload, read
from sparewise_dashboard.state.table import TableInputs
from sparewise_dashboard.views.theme import BUTTON, heading, html, messages
from sparewise_dashboard.views.wording import error_lines, without_flags
from sparewise_dashboard.widgets.uploads.choices import choices, menu

_INSET = {"padding": "6px 10px 8px", "border-radius": "8px", "background": "rgba(133, 146, 160, 0.12)"}
_PANEL: dict[str, Any] = {"visible": False, "sizing_mode": "stretch_width", "margin": (6, 0), "styles": _INSET}
_IN_THE_MENUS = re.compile(r"^Column '.*' is (read as |ignored\.$)")
_MOST_LINES = 200
_MOST_ABOVE = 4  # menus, which leave the table in view


def download(table: Callable[[], pd.DataFrame], filename: str, label: str = "Download") -> pmui.FileDownload:
    style = {name: value for name, value in BUTTON.items() if name != "variant"}
    button = pmui.FileDownload(callback=lambda: BytesIO(csv_bytes(table())), filename=filename, label=label, **style)
    button.variant = BUTTON["variant"]  # the constructor would pass it on under a deprecated name
    return button


class CappedFileInput(pmui.FileInput):
    """The browser turns down a file that is too large with a status on which the widget itself would raise."""

    def __init__(self, refuse: Callable[[str], None], **params: Any) -> None:
        super().__init__(max_file_size=FILE_BYTES, **params)
        self._refuse = refuse

    def _handle_msg(self, msg: Any) -> None:
        if msg["status"] != "error":
            super()._handle_msg(msg)
        elif "exceeds maximum file size" in msg.get("error", ""):
            self._refuse(
                f"It is larger than the limit of {FILE_BYTES // 10**6} MB. Save just the table's sheet, or its rows "
                "and columns that matter, and upload that."
            )
        else:
            self._refuse("The browser could not read it. Close it in other programs, and upload it again.")


class Uploader(pn.viewable.Viewer):
    """Calls `load` with what `interpret` makes of a file. One that cannot be read leaves the table alone.

    It goes above the table, with the verdict and the menus that settle a refusal. `settings`, with the other menus,
    goes below.
    """

    def __init__(
        self, inputs: TableInputs, interpret: Interpret, load: Callable[[Any], None], meanings: Sequence[str]
    ) -> None:
        super().__init__()
        self._load, self._meanings = load, meanings
        self._asked: Upload | None = None
        self._loaded = False
        self._latest = Latest(partial(read, interpret=interpret), self._show, self._fail)
        self._file = CappedFileInput(self._refuse_file, label="Upload", uploaded_label="Upload", **BUTTON)
        self._file.param.watch(self._read_file, "value", onlychanged=False)
        self.buttons = (self._file, pmui.Button(label="Paste", on_click=self._toggle_pasting, **BUTTON))
        self._text = pn.widgets.TextAreaInput(
            label="Cells from a spreadsheet, with their headers",
            stylesheets=[":host textarea.bk-input { height: 110px; font-size: 13px; white-space: pre; }"],
            max_length=FILE_BYTES + 1,  # so that text which was cut short is refused
            sizing_mode="stretch_width",
            margin=(10, 0, 4, 0),
        )
        self._pasting = pn.Column(**_PANEL)
        self._verdict, self._notes = html(styles={"max-height": "166px", "overflow-y": "auto"}), html()
        self._urgent = pn.Column(sizing_mode="stretch_width")
        self._menus = pn.Column(sizing_mode="stretch_width", styles={"max-height": "270px", "overflow-y": "auto"})
        self._report, self.settings = pn.Column(**_PANEL), pn.Column(**_PANEL)
        inputs.param.watch(self._table_changed, [name for name in ("table", "confidence") if name in inputs.param])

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
        self.read(Upload("The pasted text", text.encode(errors="replace"), pasted=True))

    def _table_changed(self, _: object) -> None:
        """Reading the file again would now undo the user's edit, so its menus go."""
        if self._loaded:
            self._close()

    def _close(self, *_: object) -> None:
        self._loaded = False
        for panel in (self._report, self.settings):
            panel.param.update(visible=False, objects=[])

    def _show(self, reading: Reading) -> None:
        name = reading.upload.name
        if reading.error:
            lines = [f"{name} was not loaded; the table is unchanged.", *error_lines(reading.error, with_menus=True)]
            self._verdict.object = messages(lines, most=_MOST_LINES)
        else:
            self._loaded = self._pasting.visible = False
            self._load(reading.value)
            self._loaded = True
            self._verdict.object = (
                f'<p class="understood" role="status">{escape(name)} is loaded: <b>{escape(reading.summary)}</b>. '
                '<span class="muted">The menus under the table change any guess.</span></p>'
            )
        guesses = choices(reading, self._meanings)
        urgent = [each for each in guesses if each.at_fault][:_MOST_ABOVE]
        self._urgent.objects = [menu(each, self.read) for each in urgent]
        self._menus.objects = [menu(each, self.read) for each in guesses if each not in urgent]
        notes = [without_flags(note) for note in reading.notes if not _IN_THE_MENUS.search(note)]
        self._notes.object = messages(notes, "note", 30)
        if not self._report.objects:
            close = pmui.Button(label="Close", on_click=self._close, **BUTTON | {"align": "start"})
            verdict = pn.Row(self._verdict, close, sizing_mode="stretch_width")
            self._report.param.update(objects=[verdict, self._urgent], visible=True)
            self.settings.objects = [heading("How it was read"), self._menus, self._notes]
        self.settings.visible = bool(self._menus.objects or notes)

    def _refuse_file(self, why: str) -> None:
        self._latest.drop()
        self._show(Reading(Upload("The file", b""), error=sw.InputError(why)))

    def _fail(self, why: str) -> None:
        if self._asked:
            self._show(Reading(self._asked, error=sw.InputError(why)))
