"""The time limit of a piece of work, its progress, and the way to cancel it."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Result = TypeVar("Result")
Observer = Callable[[float | None], None]

_observer: ContextVar[Observer | None] = ContextVar("observer", default=None)


@contextmanager
def watching(observer: Observer) -> Iterator[None]:
    """Call `observer` often during any work in this block, with the fraction done, or None if that is unknown.

    To cancel the work, raise from it: the exception comes out of the block.
    """
    token = _observer.set(observer)
    try:
        yield
    finally:
        _observer.reset(token)


def checkpoint(done: float | None = None) -> None:
    if observer := _observer.get():
        observer(done)


def interruptible(work: Callable[[], Result]) -> Result:
    """Run compiled code that has no checkpoints. If it is cancelled, it is left to reach its own time limit."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([future], 0.05).done:
        checkpoint()
    return future.result()


class Watch:
    def __init__(self, seconds: float | None = None) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self._deadline = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def seconds_left(self) -> float:
        return max(self._deadline - time.monotonic(), 0.0)

    def expired(self, done: float | None = None) -> bool:
        """Whether time is up. Asking is also a checkpoint."""
        checkpoint(done)
        return time.monotonic() >= self._deadline
