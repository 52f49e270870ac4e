"""The one way in which a view keeps an answer in step with its inputs.

An old answer never looks current. It is `stale` when the inputs have no answer, and `overdue` when theirs is slow to
come. Views mark both, and a file is made only through `when_settled`.
"""

from collections.abc import Callable
from functools import partial
from typing import Any
from uuid import uuid4

import param

from sparewise import SparewiseError
from sparewise_dashboard.runtime.latest import NOTICEABLE, Latest

_TYPING = 0.15  # seconds by which a click can overtake the text that was typed just before it


class Results(param.Parameterized):
    """The answer to the newest question. `compute` runs on a worker's thread, and may raise `SparewiseError`.

    After a mistake the last good answer stays, and `stale` is set. Give `work` to a `Progress` for a bar and Cancel.
    """

    answer: Any = param.Parameter(default=None)
    error = param.ClassSelector(class_=SparewiseError, doc="Why the question has no answer.")
    stale = param.Boolean(default=False, doc="Whether the answer belongs to earlier inputs, with none to follow it.")
    busy = param.Boolean(default=False, doc="Whether a newer answer is on its way.")
    overdue = param.Boolean(default=False, doc="Whether it has been on its way for long enough to notice.")

    def __init__(self, compute: Callable[[Any], Any], interim: bool = False) -> None:
        super().__init__()
        self._compute, self._stopped = compute, False
        self.asked: Any = None
        self.channel = uuid4().hex  #: on which the sliders tell the views of the answer, within the browser
        self.work = Latest(self._try, lambda found: self._show(*found), self._stop, interim)
        self._spell = 0  # counts the waits, each of which ends with an answer
        self.param.watch(self._time_the_wait, ["busy", "answer"], onlychanged=False)
        self.work.activity.param.watch(lambda blocking: self.param.update(overdue=blocking.new), "blocking")

    def ask(self, question: Any) -> None:
        """None says that the inputs make no question. The same one is answered once, unless it was stopped."""
        if question is None:
            self.asked = None
            self.work.drop()
            self.param.update(stale=True, error=None, busy=False)
        elif self._stopped or question != self.asked:
            self.asked, self._stopped, self.busy = question, False, True
            self.work.submit(question)

    def wait(self) -> None:
        """Give up the question, because the next is on its way."""
        self.asked, self.busy = None, True
        self.work.drop()

    def repeat(self) -> None:
        """Answer the same question again, because more is known now."""
        if self.asked is not None and not self._stopped:
            self.work.submit(self.asked)

    def on_outcome(self, show: Callable[[Any], object]) -> None:
        """Call `show` with each answer or error."""

        def tell(*_: param.parameterized.Event) -> None:
            if self.asked is not None:
                show(self.error or self.answer)

        self.param.watch(tell, ["answer", "error"], onlychanged=False)

    def when_settled(self, act: Callable[[], None], *followers: "Results") -> None:
        """Act once all that the user has entered is answered or refused, here and by results that follow these."""

        def look() -> None:
            if (behind := next((each for each in (self, *followers) if each.busy), None)) is None:
                act()
                return

            def look_again(_: param.parameterized.Event) -> None:
                behind.param.unwatch(watcher)
                self.work.after(0, look)

            watcher = behind.param.watch(look_again, "busy")

        self.work.after(_TYPING, look)

    def _time_the_wait(self, *events: param.parameterized.Event) -> None:
        if any(event.new is not event.old for event in events):
            self._spell, self.overdue = self._spell + 1, False
            if self.busy and self.work.in_background:
                self.work.after(NOTICEABLE, partial(self._fall_behind, self._spell))

    def _fall_behind(self, spell: int) -> None:
        if spell == self._spell:
            self.overdue = True

    def _try(self, question: Any) -> tuple[Any, Any]:
        try:
            return question, self._compute(question)
        except SparewiseError as error:
            return question, error

    def _show(self, question: Any, outcome: Any) -> None:
        if question is not self.asked:
            return
        if isinstance(outcome, SparewiseError):
            self.param.update(error=outcome, stale=True, busy=False)
        else:
            self.param.update(answer=outcome, error=None, stale=False, busy=False)

    def _stop(self, why: str) -> None:
        self._stopped = True
        self.param.update(error=SparewiseError(why), stale=True, busy=False)
