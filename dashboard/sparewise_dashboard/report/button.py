"""The app bar's Report menu, which downloads the answer on show."""

import base64
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import panel as pn
import panel_material_ui as pmui

from sparewise_dashboard.design.questions import Answer
from sparewise_dashboard.design.results import DesignResults
from sparewise_dashboard.examples import EXAMPLES
from sparewise_dashboard.latest import Latest
from sparewise_dashboard.progress import Progress
from sparewise_dashboard.report import written
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.state import State
from sparewise_dashboard.theme import BUTTON, STYLES, html, messages

_FORMATS = {"Web page (HTML)": ".html", "Excel workbook": ".xlsx"}
# Under the app bar, whatever the button's place in it. A message leaves by itself.
_NOTICE = """
:host { position: fixed !important; top: 58px; right: 16px; z-index: 1300; color: var(--panel-on-surface-color); }
.bk-Row { padding: 4px 12px; border-radius: 8px; box-shadow: 0 2px 10px #0005; }
.bk-Row { background: var(--panel-surface-color, white); pointer-events: auto; }
"""
_MESSAGE = """
.notice { border-radius: 4px; background: var(--panel-surface-color, white); box-shadow: 0 2px 10px #0005; }
.notice { animation: leave 0s 8s forwards; }
@keyframes leave { to { visibility: hidden; } }
"""


class _Order(NamedTuple):
    title: str
    answer: Answer
    suffix: str


class _Saver(pn.custom.JSComponent):
    """Hands the browser a file that is ready only some time after the click."""

    _esm = """export function render({model}) {
  model.on("msg:custom", ({name, content}) => {
    const href = URL.createObjectURL(new Blob([Uint8Array.from(atob(content), c => c.charCodeAt(0))]))
    Object.assign(document.createElement("a"), {href, download: name}).click()
    setTimeout(() => URL.revokeObjectURL(href), 60000)
  })
}"""

    def offer(self, file: tuple[str, bytes]) -> None:
        self._send_msg({"name": file[0], "content": base64.b64encode(file[1]).decode()})


class ReportButton(pn.viewable.Viewer):
    def __init__(self, state: State, results: Callable[[], DesignResults], on_dark: bool = False) -> None:
        super().__init__()
        self._state, self._results, self._said = state, results, count()
        saver = _Saver(width=0, height=0, margin=0)
        self._latest = Latest(_file, saver.offer, self._say)
        look = BUTTON | {"sx": BUTTON["sx"] | ({"color": "#fff"} if on_dark else {})}
        menu = pmui.MenuButton(label="Report", items=list(_FORMATS), on_click=self._order, **look)
        self._message = html(stylesheets=[STYLES, _MESSAGE])
        notice = pn.Column(
            self._message,
            Progress(self._latest, "Writing the report"),
            width=380,
            stylesheets=[_NOTICE],
            styles={"pointer-events": "none"},
        )
        self._layout = pn.Row(menu, saver, notice, align="center")

    def __panel__(self) -> pn.Row:
        return self._layout

    def _order(self, item: str) -> None:
        results, example = self._results(), EXAMPLES.get(self._state.example)
        if results.stale:
            self._say("No report: the answer is out of date. Mend the table or the question on the Design tab first.")
        elif results.answer is None:
            self._say("No report yet: the Design tab is still solving.")
        else:
            self._message.object = ""
            self._latest.submit(_Order(example.title if example else "Your design", results.answer, _FORMATS[item]))

    def _say(self, why: str) -> None:
        """The number makes a repeated message new to the browser, which then shows it again."""
        self._message.object = f'<div class="notice" data-number="{next(self._said)}">{messages([why])}</div>'


def _file(order: _Order) -> tuple[str, bytes]:
    answer, question = order.answer, order.answer.question
    report = Report.of(order.title, answer.design, answer.budget, question.target, question.resource)
    return f"report{order.suffix}", written(report, order.suffix)
