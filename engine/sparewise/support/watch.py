"""The time limit of a piece of work, its progress, and the way to cancel it.

A search asks its `Watch`, and ends with the best that it has. Other work has nothing to show until it is done, so a
user's time limit is a `job` around all of it: a short grace after the limit, every `checkpoint` raises `OutOfTime`.
"""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import NamedTuple, TypeVar

from sparewise.support.errors import OutOfTime

Result = TypeVar("Result")
Observer = Callable[[float | None], None]

_GRACE = 1.0  # seconds
_TO_WIND_UP = 0.3  # seconds between the end of any search and the stop of its job


class _Job(NamedTuple):
    end: float = math.inf  #: of its searches, by the monotonic clock
    stop: float = math.inf  #: of all its work
    seconds: float = math.inf  #: the limit as the user gave it


_NO_JOB = _Job()
_observer: ContextVar[Observer | None] = ContextVar("observer", default=None)
_job: ContextVar[_Job] = ContextVar("job", default=_NO_JOB)
_is_patient: ContextVar[bool] = ContextVar("is_patient", default=False)


@contextmanager
def _setting(variable: ContextVar[Result], value: Result) -> Iterator[None]:
    token = variable.set(value)
    try:
        yield
    finally:
        variable.reset(token)


@contextmanager
def watching(observer: Observer) -> Iterator[None]:
    """Follow or cancel any work in a `with` block.

    Parameters
    ----------
    observer
        Is called often, with the fraction done, or None if that is unknown. To cancel the work, raise from it: the
        exception comes out of the block.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> seen = []
    >>> with sw.watching(seen.append):
    ...     front = sw.frontier(system)
    >>> len(seen) > 0
    True
    """
    with _setting(_observer, observer):
        yield


@contextmanager
def job(seconds: float | None, *, grace: float = _GRACE) -> Iterator["Watch"]:
    """A time limit on the whole block. It yields the watch for its search.

    A job within another has no more time than that one.
    """
    outer, watch = _job.get(), Watch(seconds)
    end = time.monotonic() + watch.seconds
    watch.deadline, watch.seconds = min(watch.deadline, outer.end), min(watch.seconds, outer.seconds)
    own = _Job(watch.deadline, min(end + grace, outer.stop), watch.seconds)
    with _setting(_job, outer if _is_patient.get() else own):
        yield watch


@contextmanager
def hurried(seconds: float) -> Iterator[None]:
    """Searches in this block end so long before the job's limit, to leave time for what follows."""
    with _setting(_job, (outer := _job.get())._replace(end=outer.end - seconds)):
        yield


@contextmanager
def portion(share: float) -> Iterator[None]:
    """For work that the job can do without: it is stopped once it has had this share of all the time that remains."""
    outer, now = _job.get(), time.monotonic()
    with _setting(_job, outer._replace(stop=min(now + share * (outer.stop - now), outer.stop))):
        yield


@contextmanager
def patiently() -> Iterator[None]:
    """For a user who can cancel, but cannot allow more time: a time limit then ends each search, and stops nothing."""
    with _setting(_is_patient, True):
        yield


def job_seconds_left() -> float:
    """Until the time limit of the job at hand, and below 0 after it. Infinite if there is none."""
    return _job.get().end - time.monotonic()


def progress(done: float | None = None) -> None:
    if observer := _observer.get():
        observer(done)


def checkpoint(done: float | None = None) -> None:
    progress(done)
    if (current := _job.get()) is not _NO_JOB and time.monotonic() > current.stop:
        raise OutOfTime.after(current.seconds)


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


def promptly(work: Callable[[], Result], what: str = "The work") -> Result:
    """For work whose checkpoints can be seconds apart: its result, or `OutOfTime` as soon as the job is stopped.

    The work has a thread of its own. If it is late or is cancelled, it is left behind, and ends at its next checkpoint.
    """
    current, observer = _job.get(), _observer.get()
    if current.stop == math.inf:
        return work()
    latest: float | None = None
    awaited = True

    def at_work(done: float | None) -> None:
        nonlocal latest
        latest = latest if done is None else done
        if not awaited:
            raise OutOfTime.after(current.seconds)

    with watching(at_work):
        inside = copy_context()
    try:
        with watching(lambda _: observer(latest) if observer else None):
            checkpoint()
            return interruptible(lambda: inside.run(work))
    except OutOfTime:
        raise OutOfTime(
            f"{what} could not be finished within the time limit of {current.seconds:g} s. Allow more time."
        ) from None
    finally:
        awaited = False


class Watch:
    """The time for one search, which ends before its job is stopped."""

    def __init__(self, seconds: float | None = None) -> None:
        self.seconds = math.inf if seconds is None else seconds
        self.deadline = min(time.monotonic() + self.seconds, _job.get().stop - _TO_WIND_UP)

    @property
    def seconds_left(self) -> float:
        return max(self.deadline - time.monotonic(), 0.0)

    def expired(self, done: float | None = None) -> bool:
        """Whether time is up. Asking also reports progress, and so can cancel."""
        progress(done)
        return time.monotonic() >= self.deadline
