"""Work that runs off the server's event loop, of which only the latest request is shown."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from typing import Generic, TypeVar

import panel as pn
from panel.io.state import set_curdoc

Request = TypeVar("Request")
Result = TypeVar("Result")

_WORKERS = ThreadPoolExecutor(thread_name_prefix="sparewise")


class Latest(Generic[Request, Result]):
    """Runs `compute` for one request at a time, and passes only the newest request's result to `show`.

    Requests that arrive during a computation replace each other, so a fast drag queues no work. Without a
    server (a notebook, a script) the result is shown before `submit` returns, ready for the next line to read.
    """

    def __init__(
        self, compute: Callable[[Request], Result], show: Callable[[Result], None], fail: Callable[[], None]
    ) -> None:
        self._compute, self._show, self._fail = compute, show, fail
        document = pn.state.curdoc
        self._document = document if document is not None and document.session_context else None
        self._waiting: Request | None = None
        self._running = False

    def submit(self, request: Request) -> None:
        if self._document is None:
            self._show(self._compute(request))
        elif self._running:
            self._waiting = request
        else:
            self._running = True
            _WORKERS.submit(self._compute, request).add_done_callback(self._return_to_event_loop)

    def _return_to_event_loop(self, future: Future[Result]) -> None:
        if self._document is not None and self._document.session_context:  # else the visitor has left
            self._document.add_next_tick_callback(partial(self._finish, future))

    def _finish(self, future: Future[Result]) -> None:
        newer, self._waiting, self._running = self._waiting, None, False
        if newer is not None:
            self.submit(newer)
            return
        with set_curdoc(self._document), pn.io.hold(self._document):
            if future.exception():
                self._fail()
            self._show(future.result())  # a failure is raised here, into the server's log
