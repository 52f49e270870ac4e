"""The app bar's Report menu, which downloads the answer on show. `menu.js` is its other half."""

from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import panel as pn
import param
from panel.custom import JSComponent

from sparewise_dashboard.answers.design import Answer
from sparewise_dashboard.report import written
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.shell.bar import Bar
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.results import DesignResults

_FORMATS = {"Web page (HTML)": ".html", "Excel workbook": ".xlsx"}
_MENU = """
.note.formats:popover-open { flex-direction: column; gap: 0; align-items: stretch; padding: 6px; }
.note.formats button { color: inherit; text-align: left; }
"""


class _Order(NamedTuple):
    title: str
    answer: Answer
    suffix: str


class ReportMenu(JSComponent):
    """It looks like the bar of Open and Save, and like it has no Material widget to delay the first plot."""

    formats = param.List(default=list(_FORMATS))

    _esm = Path(__file__).with_name("menu.js")
    _stylesheets: ClassVar = [*Bar._stylesheets, _MENU]

    def __init__(self, on_press: Callable[[str], None], **params: Any) -> None:
        super().__init__(**params)
        self._on_press = on_press

    def say(self, text: str, error: bool = True) -> None:
        self._send_msg({"text": text, "error": error})

    def download(self, file: tuple[str, bytes]) -> None:
        self._send_msg({"name": file[0], "content": b64encode(file[1]).decode()})

    def _handle_msg(self, data: Any) -> None:
        self._on_press(data)


class ReportButton(pn.viewable.Viewer):
    def __init__(self, state: State, results: Callable[[], DesignResults]) -> None:
        super().__init__()
        self._state, self._results = state, results
        self._menu = ReportMenu(self._press, margin=0, align="center")
        self._latest = Latest(_file, self._menu.download, self._menu.say)

    def __panel__(self) -> ReportMenu:
        return self._menu

    def _press(self, label: str) -> None:
        results, example = self._results(), EXAMPLES.get(self._state.example)
        if label == "Cancel":
            self._latest.cancel()
        elif results.stale:
            self._menu.say("No report: the answer is out of date. Mend the table or the question on the Design tab.")
        elif results.answer is None:
            self._menu.say("No report yet: the Design tab is still solving.")
        else:
            self._menu.say("Writing the report…", error=False)
            self._latest.submit(_Order(example.title if example else "Your design", results.answer, _FORMATS[label]))


def _file(order: _Order) -> tuple[str, bytes]:
    answer, question = order.answer, order.answer.question
    report = Report.of(order.title, answer.design, answer.budget, question.target, question.along)
    return f"report{order.suffix}", written(report, order.suffix)
