"""Work that runs off the server's event loop, of which only the latest request is shown."""

import asyncio
import logging
import operator
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from typing import Any, Generic, TypeVar

import panel as pn
import param
from panel.io.state import set_curdoc

from sparewise import watching
from sparewise.support.watch import Watch, patiently
from sparewise_dashboard.runtime.jobs import Job, Stopped

Request = TypeVar("Request")
Result = TypeVar("Result")

FAILED = "Sparewise failed on this. The server's log has the details."
NOTICEABLE = 0.3  #: seconds of waiting, after which an old answer could be taken for the new one
_INTERIM_EVERY = 0.25  # seconds


class Activity(param.Parameterized):
    slow = param.Boolean(default=False, doc="Whether the work has run long enough to be worth a progress bar.")
    done = param.Number(default=None, doc="The fraction done, where that is known.")
    queued = param.Boolean(default=False, doc="Whether it waits for other long work on the server.")
    blocking = param.Boolean(default=False, doc="Whether it has held up a notebook's kernel for a noticeable time.")


class Latest(Generic[Request, Result]):
    """Runs `compute` for one request at a time, and passes only the newest request's result to `show`.

    Requests that arrive during a computation replace each other, so a fast drag queues no work. Slow work stops when
    it is replaced, cancelled, out of time or deserted by its visitor; if that leaves no result, `fail` gets a sentence
    that says why. Without a server (a notebook, a script) the result is shown before `submit` returns, ready for the
    next line to read. With `interim`, a long drag also shows a few of the results on its way.
    """

    def __init__(
        self,
        compute: Callable[[Request], Result],
        show: Callable[[Result], None],
        fail: Callable[[str], None],
        interim: bool = False,
    ) -> None:
        self._interim, self._shown_at = interim, 0.0
        self._compute, self._show, self._fail = patiently()(compute), show, fail
        document = pn.state.curdoc
        self._document: Any = document if document is not None and document.session_context else None
        self._waiting: Request | None = None
        self._job: Job[Result] | None = None
        self._wanted = self._arrived = False
        self.activity = Activity()
        pn.state.onload(self._arrive)

    @property
    def in_background(self) -> bool:
        return self._document is not None

    def submit(self, request: Request) -> None:
        self._wanted = True
        if self._document is None:
            self._show(self._compute_here(request))
        elif self._job is not None:
            self._waiting, self._job.replaced = request, True
        else:
            self._shown_at = time.monotonic()
            self._start(request)

    def _compute_here(self, request: Request) -> Result:
        """A notebook's event loop stands still meanwhile, so the work itself has to say that it is slow."""
        if _running_loop() is None:
            return self._compute(request)
        start = time.monotonic()

        def note_pace(_: float | None) -> None:
            if not self.activity.blocking and time.monotonic() - start > NOTICEABLE:
                self.activity.blocking = True

        try:
            with watching(note_pace):
                return self._compute(request)
        finally:
            self.activity.blocking = False

    def attempt(self, request: Request, seconds: float) -> bool:
        """Show the result here and now if it takes no longer than this, so that a new page can be sent with it."""
        watch = Watch(seconds)

        def give_up(_: float | None) -> None:
            if not watch.seconds_left:
                raise Stopped

        try:
            with watching(give_up):
                result = self._compute(request)
        except Stopped:
            return False
        self._show(result)
        return True

    def after(self, seconds: float, callback: Callable[[], None]) -> None:
        """Call back on the event loop, or at once in a script, which has none."""
        if (loop := _running_loop()) is None:
            callback()
        elif self._document is None:
            loop.call_later(seconds, callback)
        else:
            loop.call_later(seconds, self._later, operator.call, callback)

    def _start(self, request: Request) -> None:
        later = partial(self._later, _onto_the_loop())
        self._job = Job(partial(self._compute, request), self._deserted, partial(later, self._report))
        self._job.start().add_done_callback(partial(later, self._finish))

    def cancel(self) -> None:
        """Stop at the user's request, and say so."""
        if self._job is not None:
            self._waiting, self._job.cancelled = None, True

    def drop(self) -> None:
        """Stop without a word, because the result is no longer of use."""
        self._wanted = False
        self.cancel()

    def _arrive(self) -> None:
        self._arrived = True

    def _deserted(self) -> bool:
        """A page that is still on its way has no connection yet."""
        context = self._document.session_context
        session = getattr(context, "session", None)
        return not context or (self._arrived and session is not None and session.connection_count == 0)

    def _later(self, onto_the_loop: Callable[..., object], callback: Callable[..., None], *arguments: object) -> None:
        """Pass from a worker's thread to the event loop."""

        def once_loaded() -> None:
            with set_curdoc(self._document):
                if pn.state.loaded:
                    callback(*arguments)
                else:  # Panel drops what changes between sending a page and its being ready
                    pn.state.onload(partial(callback, *arguments))

        def schedule() -> None:
            if self._document.session_context:
                self._document.add_next_tick_callback(once_loaded)

        with suppress(RuntimeError):  # the server has stopped
            onto_the_loop(schedule)

    def _report(self, done: float | None, queued: bool) -> None:
        if self._job is not None and self._wanted:
            with set_curdoc(self._document), pn.io.hold(self._document):
                self.activity.param.update(slow=True, done=done, queued=queued)

    def _finish(self, future: Future[Result]) -> None:
        newer, self._waiting, self._job = self._waiting, None, None
        if newer is not None:
            self._start(newer)
            if not self._interim or future.exception() or time.monotonic() - self._shown_at < _INTERIM_EVERY:
                return
        self._shown_at = time.monotonic()
        with set_curdoc(self._document), pn.io.hold(self._document):
            self.activity.param.update(slow=False, done=None, queued=False)
            if not self._wanted:
                return
            if (error := future.exception()) is None:
                self._show(future.result())
            elif isinstance(error, Stopped):
                self._fail(str(error))
            else:
                logging.getLogger(__name__).error("A computation failed", exc_info=error)
                self._fail(FAILED)


def _onto_the_loop() -> Callable[..., object]:
    """Panel can lose a callback that another thread adds, unless it is itself run with threads."""
    return loop.call_soon_threadsafe if (loop := _running_loop()) else operator.call


def _running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None
