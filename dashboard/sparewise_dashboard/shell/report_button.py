"""The app bar's Report menu and Handout button, which download the answer on show. `menu.js` is its other half."""

from base64 import b64encode
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, cast

import panel as pn
import param
from panel.custom import JSComponent

import sparewise as sw
from sparewise.model.whole import negations
from sparewise.support.formatting import listed
from sparewise_dashboard.answers.spares.stock import StockAnswer
from sparewise_dashboard.report import written
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.report.spares.content import StockReport
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.shell.bar import Bar
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.spares.examples import OFFERED
from sparewise_dashboard.views.diagram import which

if TYPE_CHECKING:
    from sparewise_dashboard.tabs.design.results import DesignResults

_FORMATS = {"Web page (HTML)": ".html", "Excel workbook": ".xlsx"}
_TREE = "Fault tree (Open-PSA)"
_MENU = """
.note.formats:popover-open { flex-direction: column; gap: 0; align-items: stretch; padding: 6px; }
.note.formats button { color: inherit; text-align: left; }
.note.formats p { max-width: 260px; margin: 4px 10px 6px; font-size: 12px; line-height: 17px; }
@media (width <= 520px), (760px < width < 800px) { .handout { display: none; } } /* the menu has it then */
"""


_HANDOUT = "Handout"

File = tuple[str, bytes]


class ReportMenu(JSComponent):
    """It looks like the bar of Open and Save, and like it has no Material widget to delay the first plot."""

    formats = param.List(default=list(_FORMATS))
    covers = param.String(default="", doc="What a report would be on. It stands above the formats.")

    _esm = Path(__file__).with_name("menu.js")
    _stylesheets: ClassVar = [*Bar._stylesheets, _MENU]

    def __init__(self, on_press: Callable[[str], None], **params: Any) -> None:
        super().__init__(**params)
        self._on_press = on_press

    def say(self, text: str, error: bool = True) -> None:
        self._send_msg({"text": text, "error": error})

    def download(self, file: File | str) -> None:
        """A text says why there is none."""
        if isinstance(file, str):
            self.say(file)
        else:
            self._send_msg({"name": file[0], "content": b64encode(file[1]).decode()})

    def _handle_msg(self, data: Any) -> None:
        self._on_press(data)


class ReportButton(pn.viewable.Viewer):
    """On the Spares tab it reports on the stock, and on any other on the design. `results` gives those of a tab."""

    def __init__(self, state: State, results: Callable[[str], Results]) -> None:
        super().__init__()
        self._state, self._results = state, results
        self._menu = ReportMenu(self._press, margin=0, align="center")
        self._latest = Latest[Callable[[], File], File | str](_made, self._menu.download, self._menu.say)
        self._wish: object = None  # the last press, while it waits for its answer
        for inputs, name in ((state, "tab"), (state.whatif, "locks"), (state.parts, ["system", "unpriced"])):
            inputs.param.watch(self._say_what_is_covered, name)
        self._say_what_is_covered()

    def __panel__(self) -> ReportMenu:
        return self._menu

    @property
    def _tab(self) -> str:
        return "spares" if self._state.tab == "spares" else "design"

    def _say_what_is_covered(self, *_: param.parameterized.Event) -> None:
        state = self._state
        said = [f"The report is on the {self._tab.title()} tab's answer."]
        if state.tab != self._tab:
            said.append(f"{state.tab.title()} has no report.")
        if self._tab == "design" and state.parts.unpriced:
            said[0] = "The report is on the system as built, because some amounts are missing."
        elif self._tab == "design" and state.parts.system and negations(state.parts.system):
            said[0] = "The report is on the system as built, because a tree with negations is not optimised."
        elif self._tab == "design" and not state.parts.is_safety_function:
            stages = state.parts.system.stages if state.parts.system else ()
            if fixed := [stage.name for stage in stages if stage.min_units == stage.max_units]:
                said.append(f"It keeps the table's own lock on {listed(fixed, 3)}.")
        if self._tab == "design" and (locked := [*map(str, state.whatif.locks or ())]):
            said.append(f"The lock on {listed(locked, 3)} is not in it until you press Write into the table.")
        is_static = self._tab == "design" and not state.parts.is_safety_function
        self._menu.param.update(covers=" ".join(said), formats=[*_FORMATS, *[_TREE] * is_static])

    def _press(self, label: str) -> None:
        self._wish = wish = object()
        if label == "Cancel":
            self._latest.cancel()
            self._menu.say("Cancelled.")
        else:
            results, is_handout = self._results(self._tab), label == _HANDOUT
            writing = f"Writing the {'handout' if is_handout else 'report'}…"
            self._menu.say("Waiting for the answer…" if results.busy else writing, error=False)
            if is_handout:
                results.when_settled(partial(self._hand_out, wish, self._state.tab))
            elif label == _TREE:
                self._results("design").when_settled(partial(self._export, wish))
            else:
                results.when_settled(partial(self._write, wish, self._tab, _FORMATS[label]))

    def _hand_out(self, wish: object, tab: str) -> None:
        from sparewise_dashboard.report.handout.sources import on_show

        if wish is self._wish:
            source = "spares" if tab == "spares" else "design"
            results = self._results(source)
            make = on_show(self._state, tab, None if results.stale else results.answer, self._title(source))
            self._menu.say("Writing the handout…", error=False)
            self._latest.submit(lambda: ("handout.html", make().written()))

    def _export(self, wish: object) -> None:
        """Of the design in the diagram, which the file's name tells."""
        if wish is not self._wish:
            return
        design, is_stale = cast("DesignResults", self._results("design")).in_view
        if design is None or is_stale:
            self._menu.say("No fault tree: the diagram is out of date. Mend the table or the question first.")
        else:
            self._latest.submit(lambda: (f"{which(design).replace(' ', '-')}.xml", sw.export(design).encode()))

    def _write(self, wish: object, tab: str, suffix: str) -> None:
        if wish is not self._wish:
            return
        if (make := self._maker(tab)) is None:
            self._menu.say(
                f"No report: the answer is out of date. Mend the table or the question on the {tab.title()} tab."
            )
            return
        locked = [*map(str, self._state.whatif.locks or ())] if tab == "design" else []
        caution = f"The lock on {listed(locked)} is not in this report, because it was not written into the table."
        self._menu.say("Writing the report…", error=False)
        name, cautions = "spares" if tab == "spares" else "report", (caution,) * bool(locked)
        self._latest.submit(lambda: (name + suffix, written(replace(make(), cautions=cautions), suffix)))

    def _maker(self, tab: str) -> Callable[[], Report | StockReport] | None:
        """What makes the report, on a worker's thread. A list that lacks a price can still be reported as built."""
        parts, results, title = self._state.parts, self._results(tab), self._title(tab)
        if tab == "design" and parts.unpriced and not (parts.refused or parts.unchecked):
            return partial(Report.as_built, title, parts.unpriced)
        if tab == "design" and parts.system and negations(parts.system) and not (parts.error or parts.refused):
            return partial(Report.as_built, title, parts.system)
        if results.stale or (answer := results.answer) is None:
            return None
        if isinstance(answer, StockAnswer):
            return partial(
                StockReport.of, title, answer.stock, answer.budget, answer.question.target, answer.question.along
            )
        return partial(Report.of_answer, title, answer)

    def _title(self, tab: str) -> str:
        if tab == "spares":
            return offered.title if (offered := OFFERED.get(self._state.spares.example)) else "Your spares"
        return example.title if (example := EXAMPLES.get(self._state.example)) else "Your design"


def _made(make: Callable[[], File]) -> File | str:
    try:
        return make()
    except sw.SparewiseError as error:
        return str(error)
