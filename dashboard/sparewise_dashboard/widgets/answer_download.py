"""The button that downloads an answer: never an old one, and never without its question."""

from collections.abc import Callable
from pathlib import Path
from typing import ClassVar

import pandas as pd
import param
from panel.custom import JSComponent

from sparewise.files.formats.table import csv_bytes
from sparewise_dashboard.runtime.results import Results

_STYLE = """
div { display: flex; gap: 8px; align-items: center; justify-content: flex-end; font-size: 12px; }
button {
  flex: none; padding: 4px 6px; border: none; border-radius: 8px; background: none; cursor: pointer;
  color: var(--design-primary-color, #17609e); font: inherit; font-size: 13px; font-weight: 500; line-height: 22px;
}
button:hover { background: color-mix(in srgb, currentColor 8%, transparent); }
button:focus-visible { outline: 2px solid currentColor; outline-offset: -2px; }
button[aria-disabled=true] { color: inherit; opacity: 0.4; }
span { max-width: 116px; line-height: 14px; text-align: right; }
svg { width: 18px; margin-right: 6px; fill: currentColor; vertical-align: middle; }
"""


class AnswerDownload(JSComponent):
    """`content` gives the table and its question, once `results` and their `followers` have settled.

    The button takes a click even while it is greyed, since the text typed just before may have mended the question.
    """

    usable = param.Boolean(default=True)
    remark = param.String(default="")

    _esm = Path(__file__).with_name("answer_download.js")
    _stylesheets: ClassVar = [_STYLE]

    def __init__(
        self, content: Callable[[], tuple[pd.DataFrame, str]], filename: str, results: Results, *followers: Results
    ) -> None:
        super().__init__(margin=0, align="center")
        self._content, self._filename, self._sources = content, filename, (results, *followers)
        self._wanted = False
        for each in self._sources:
            each.param.watch(self._follow, ["answer", "stale", "overdue"])
        self._follow()

    def _follow(self, *_: param.parameterized.Event) -> None:
        usable = not any(each.stale or each.answer is None for each in self._sources)
        waits = self._wanted and any(each.overdue for each in self._sources)
        self.param.update(usable=usable, remark="Waiting for the answer…" * waits)

    def _handle_msg(self, _: object) -> None:
        if not self._wanted:
            self._wanted = True
            self._follow()
            self._sources[0].when_settled(self._send, *self._sources[1:])

    def _send(self) -> None:
        self._wanted = False
        self._follow()
        if self.usable:
            table, question = self._content()
            self._send_msg({"name": self._filename, "text": csv_bytes(table.assign(question=question)).decode()})
        else:
            self.remark = "No file: the answer is out of date."
