"""The threads on which all visitors' computations run, and the bounds that keep one visitor from crowding the rest.

A job starts at once. When it has used a little processor time it is *long*, and must wait for one of a few places.
So quick questions never queue behind slow ones, and only a few jobs at a time can grow to the engine's memory bounds.
"""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Generic, TypeVar

import sparewise as sw

Result = TypeVar("Result")

LONG = 0.4  # seconds of processor time
MOST_SECONDS = 120.0  # once a job has its place
_LOOK_EVERY, _REPORT_EVERY = 0.02, 0.4
_PLACES = threading.BoundedSemaphore(2)


class Stopped(BaseException):
    """Ends a job from inside. It is no `Exception`, so that no handler in the work mistakes it for an answer."""


class Job(Generic[Result]):
    """`report` is called on the job's thread, with the fraction done and whether it is waiting for a place."""

    def __init__(
        self, work: Callable[[], Result], deserted: Callable[[], bool], report: Callable[[float | None, bool], None]
    ) -> None:
        self._work, self._deserted, self._report = work, deserted, report
        self.cancelled = False
        self.replaced = False  #: a quick job then still finishes, since what it caches serves its successor
        self._placed_at: float | None = None
        self._next_look = self._reported = time.monotonic()
        self._done: float | None = None

    def start(self) -> Future[Result]:
        future: Future[Result] = Future()
        threading.Thread(target=self._run, args=[future], name="sparewise job", daemon=True).start()
        return future

    def _run(self, future: Future[Result]) -> None:
        try:
            with sw.watching(self._checkpoint):
                future.set_result(self._work())
        except MemoryError:
            future.set_exception(Stopped("The server ran out of memory. Narrow the question."))
        except Stopped as stop:
            future.set_exception(stop.with_traceback(None))  # whose frames hold the work's arrays
        except Exception as error:
            future.set_exception(error)
        finally:
            if self._placed_at is not None:
                _PLACES.release()

    def _checkpoint(self, done: float | None) -> None:
        self._done = self._done if done is None else done
        if (now := time.monotonic()) < self._next_look:
            return
        self._next_look = now + _LOOK_EVERY
        self._check(queued=False)
        if self._placed_at is None and time.thread_time() > LONG:
            while not _PLACES.acquire(timeout=0.1):
                self._check(queued=True)
            self._placed_at = time.monotonic()

    def _check(self, queued: bool) -> None:
        now = time.monotonic()
        if self.cancelled:
            raise Stopped("Cancelled.")
        if self._placed_at is not None and now - self._placed_at > MOST_SECONDS:
            raise Stopped(f"Stopped at the dashboard's limit of {MOST_SECONDS:.0f} seconds. Python has no such limit.")
        if now - self._reported < _REPORT_EVERY:
            return
        if self._deserted() or (self.replaced and time.thread_time() > LONG):
            raise Stopped("Stopped, because the page lost its connection.")
        self._reported = now
        self._report(self._done, queued)
