"""The buttons that bring a table in and out, and the panel that says how a file was read."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from html import escape
from typing import Any

import pandas as pd
import panel as pn

import sparewise as sw
from sparewise.files.formats.table import csv_bytes
from sparewise.support.limits import FILE_BYTES
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.state.loading import Interpret, Reading, Upload, read
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.state.table import TableInputs
from sparewise_dashboard.views.theme import heading, html, messages
from sparewise_dashboard.views.wording import error_lines, without_flags
from sparewise_dashboard.widgets.controls import Button, Controls, Download, FilePicker, Text, TextArea
from sparewise_dashboard.widgets.uploads.choices import choices, menu

_INSET = {"padding": "6px 10px 8px", "border-radius": "8px", "background": "rgba(133, 146, 160, 0.12)"}
_PANEL: dict[str, Any] = {"sizing_mode": "stretch_width", "margin": (6, 0), "styles": _INSET}
_IN_THE_MENUS = re.compile(r"^Column '.*' is (read as |ignored\.$)")
_TOO_LARGE = (
    f"It is larger than the limit of {FILE_BYTES // 10**6} MB. Save just the table's sheet, or its rows and columns "
    "that matter, and upload that."
)
_UNREAD = "The browser could not read it. Close it in other programs, and upload it again."
_MOST_LINES = 200
_MOST_ABOVE = 4  # menus, which leave the table in view


def download(table: Callable[[], pd.DataFrame], filename: str, label: str = "Download") -> Download:
    return Download(lambda: csv_bytes(table()).decode(), filename, label=label)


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
        reader = partial(read, interpret=interpret, for_a_design=isinstance(inputs, PartsInputs))
        self._latest = Latest(reader, self._show, self._fail)
        picker = FilePicker(self._read_file, self._refuse_file, label="Upload", most_bytes=FILE_BYTES)
        self.buttons = (picker, Button(self._toggle_pasting, label="Paste"))
        self._text = TextArea(
            label="Cells from a spreadsheet, with their headers",
            most_characters=FILE_BYTES + 1,  # so that text which was cut short is refused
        )
        self._pasting: pn.Column | None = None
        self._verdict, self._closing = Text(look="verdict"), Button(self._close, label="Close", look="top")
        self._above, self.settings = pn.Column(sizing_mode="stretch_width"), pn.Column(visible=False, **_PANEL)
        inputs.param.watch(self._table_changed, [name for name in ("table", "confidence") if name in inputs.param])

    def __panel__(self) -> pn.Column:
        return self._above

    @cached_property
    def _report(self) -> Controls:
        self._above.append(report := Controls(self._verdict, **_PANEL))
        return report

    @cached_property
    def _second(self) -> FilePicker:
        label = "Add the events' data or costs…"
        return FilePicker(self._read_second, self._refuse_file, label=label, most_bytes=FILE_BYTES, look="line")

    def _read_second(self, name: str, content: bytes) -> None:
        if self._asked:
            self.read(replace(self._asked, parts=Upload(name, content)))

    def read(self, upload: Upload) -> None:
        self._asked = upload
        self._latest.submit(upload)

    def _read_file(self, name: str, content: bytes) -> None:
        self.read(Upload(name, content))

    def _toggle_pasting(self, _: object) -> None:
        if self._pasting:
            self._pasting.visible = not self._pasting.visible
        else:
            self._pasting = pn.Column(
                Controls(self._text, Button(self._read_text, label="Read"), sizing_mode="stretch_width"), **_PANEL
            )
            self._above.insert(0, self._pasting)

    def _read_text(self, _: object) -> None:
        self.read(Upload("The pasted text", self._text.value.encode(errors="replace"), pasted=True))

    def _table_changed(self, _: object) -> None:
        """Reading the file again would now undo the user's edit, so its menus go."""
        if self._loaded:
            self._close()

    def _close(self, *_: object) -> None:
        self._loaded = False
        self._report.hold()
        self.settings.visible = False

    def _show(self, reading: Reading) -> None:
        name = reading.upload.name + (f", with {parts.name}," if (parts := reading.upload.parts) else "")
        if reading.error:
            lines = [f"{name} was not loaded; the table is unchanged.", *error_lines(reading.error, with_menus=True)]
            self._verdict.object = messages(lines, most=_MOST_LINES)
        else:
            self._loaded = False
            if self._pasting:
                self._pasting.visible = False
            self._load(reading.value)
            self._loaded = True
            self._verdict.object = (
                f'<p class="understood" role="status">{escape(name)} is loaded: <b>{escape(reading.summary)}</b>. '
                '<span class="muted">The menus under the table change any guess.</span></p>'
            )
        guesses = choices(reading, self._meanings)
        urgent = [each for each in guesses if each.at_fault][:_MOST_ABOVE]
        others = [menu(each, self.read) for each in guesses if each not in urgent]
        notes = [without_flags(note) for note in reading.notes if not _IN_THE_MENUS.search(note)]
        second = [self._second] if reading.tops is not None else []
        self._report.hold(self._verdict, self._closing, *(menu(each, self.read) for each in urgent), *second)
        if not self.settings.objects:
            self._menus = Controls(sizing_mode="stretch_width", styles={"max-height": "270px", "overflow-y": "auto"})
            self._notes = html()
            self.settings.objects = [heading("How it was read"), self._menus, self._notes]
        self._menus.hold(*others)
        self._notes.object = messages(notes, "note", 30)
        self.settings.visible = bool(others or notes)

    def _refuse_file(self, is_too_large: bool) -> None:
        self._latest.drop()
        self._show(Reading(Upload("The file", b""), error=sw.InputError(_TOO_LARGE if is_too_large else _UNREAD)))

    def _fail(self, why: str) -> None:
        if self._asked:
            self._show(Reading(self._asked, error=sw.InputError(why)))
