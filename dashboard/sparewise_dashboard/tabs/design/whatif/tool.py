"""What the tools share: they follow the answer while open, and mark a finding as soon as it is out of date."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, ClassVar, NamedTuple

import panel as pn
import param

import sparewise as sw
from sparewise_dashboard.answers.design import Answer, Asked
from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.whatif.boxes import SHEETS
from sparewise_dashboard.views.summary import OUT_OF_DATE
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.widgets.controls import Button
from sparewise_dashboard.widgets.live import LiveMarkup, Progress

QUICK = 1.0  # seconds of processor time; a heavy tool that took longer waits to be asked before it runs again
_PAUSE = 300  # milliseconds for which the question must rest before a heavy tool follows it


class Finding(NamedTuple):
    markup: str
    reference: Reference | None = None
    failed: bool = False


class Request(NamedTuple):
    answer: Answer
    subject: object
    settings: Any


class Tool(param.Parameterized):
    """A subclass fills `body` and `actions`, and says how to find its result from the answer and its settings."""

    DOING: ClassVar[str]
    INPUTS: ClassVar[tuple[str, ...]]  #: its parameters in `state.whatif`
    HEAVY: ClassVar[bool] = False

    reference = param.ClassSelector(class_=Reference, doc="What it has to draw on the plot.")

    def __init__(self, state: State, results: DesignResults) -> None:
        super().__init__()
        self._state, self._inputs, self._results = state, state.whatif, results
        self._watchers: list[param.parameterized.Watcher] = []
        self._asked: Request | None = None
        self._finding, self._current, self._slow = Finding(""), False, False
        self._findings = Results(self._timed)
        self._findings.on_outcome(self._show)
        self._findings.work.activity.param.watch(self._take_off_plot, "slow")
        self._document = pn.state.curdoc
        self.output = LiveMarkup(stylesheets=list(SHEETS))
        self._again = button("Run again", self._run, visible=False)
        self.actions = [self._again]
        shown = pn.Column(Progress(self._findings.work, self.DOING), self.output, sizing_mode="stretch_width")
        shown.styles = {"min-width": "0"}
        self.body = pn.Row(shown, sizing_mode="stretch_width", margin=(6, 0, 4, 0))

    def begin(self) -> None:
        """Take the obvious first step, for a user who has just pressed the tool's button."""

    def follow(self, wanted: bool) -> None:
        """A tool that does not follow watches nothing, so it costs nothing."""
        if wanted and not self._watchers:
            self._watchers = [
                owner.param.watch(self._ask, list(names), precedence=2) for owner, names in self._sources() if names
            ]
            self._ask()
        elif not wanted:
            while self._watchers:
                watcher = self._watchers.pop()
                watcher.inst.param.unwatch(watcher)
            if not self._current:
                self._forget()

    def _sources(self) -> list[tuple[param.Parameterized, tuple[str, ...]]]:
        results = self._results
        return [(results, ("answer", "stale")), (results.work.activity, ("slow",)), (self._inputs, self.INPUTS)]

    def _subject(self, answer: Answer) -> object:
        """As much of the question as the finding depends on."""
        return Asked.of(answer), None if self.HEAVY else answer.question.window

    def _settings(self) -> Any:
        return tuple(getattr(self._inputs, name) for name in self.INPUTS)

    def _find(self, answer: Answer, settings: Any) -> Finding:
        """Runs on a worker's thread."""
        raise NotImplementedError

    def _show_controls(self) -> None:
        """Bring the boxes and buttons in line with the inputs and the finding."""

    @property
    def _answer(self) -> Answer | None:
        return None if self._results.stale else self._results.answer

    def _ask(self, *events: param.parameterized.Event) -> None:
        if (answer := self._answer) is None:
            self._forget()
            self._take_off_plot()
            self._draw()
            return
        last, request = self._asked, Request(answer, self._subject(answer), self._settings())
        if last is not None and last[1:] == request[1:]:
            self._draw()
            return
        self._asked, self._current, self._again.visible = request, False, False
        if self.HEAVY:
            self._findings.ask(None)
        if self.HEAVY and self._slow and not any(event.obj is self._inputs for event in events):
            self._again.visible = True
        elif self.HEAVY and self._findings.work.in_background and self._document and self._finding.markup:
            self._document.add_timeout_callback(partial(self._run_if_latest, request), _PAUSE)
        else:
            self._findings.ask(request)
        self._draw()

    def _forget(self) -> None:
        self._findings.ask(None)
        self._asked, self._current, self._again.visible = None, False, False

    def _run_if_latest(self, request: Request) -> None:
        if request is self._asked:
            self._findings.ask(request)

    def _run(self) -> None:
        self._again.visible = self._current = False
        if self._finding.failed:
            self._finding = Finding("")
        if self._asked is not None:
            self._findings.ask(self._asked)
        self._draw()

    def _timed(self, request: Request) -> tuple[Finding, float]:
        start = time.thread_time()
        try:
            finding = self._find(request.answer, request.settings)
        except sw.SparewiseError as error:
            finding = Finding(messages(str(error).splitlines()), failed=True)
        return finding, time.thread_time() - start

    def _show(self, outcome: tuple[Finding, float] | sw.SparewiseError) -> None:
        self._current = True
        if isinstance(outcome, tuple):
            self._finding, self._slow = outcome[0], outcome[1] > QUICK
            self.reference = self._finding.reference
        else:
            self._finding = Finding(messages([str(outcome)], "note"), failed=True)
            self._slow = self._again.visible = True
            self._take_off_plot()
        self._draw()

    def _take_off_plot(self, *events: param.parameterized.Event) -> None:
        """The plot has no way to mark a design as out of date."""
        if all(event.new for event in events):
            self.reference = None

    def _draw(self) -> None:
        markup = f'<div class="finding">{self._finding.markup}</div>'
        if not self._finding.markup:
            markup = messages([] if self._answer else ["This needs an answer to the question above."], "note")
        elif not self._current or self._results.work.activity.slow:
            markup = f'<div class="outdated">{markup}{OUT_OF_DATE}</div>'
        self.output.object = markup
        self._show_controls()


def button(label: str, act: Callable[[], None], **params: Any) -> Button:
    return Button(lambda _: act(), label=label, **params)
