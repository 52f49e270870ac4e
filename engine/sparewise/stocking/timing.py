"""One time limit over a whole job. A search stops at the limit by itself; all other work is stopped from outside."""

import math
import time
from collections.abc import Callable
from contextvars import copy_context
from copy import copy
from typing import TypeVar

from sparewise.allocation.optimising import watch_for
from sparewise.support.errors import LimitError
from sparewise.support.watch import Watch, checkpoint, interruptible, watching

Result = TypeVar("Result")

_GRACE = 0.3  # seconds, in which a small job finishes whatever its limit
_LAST_GRACE = 0.6  # for an answer that has been found, and only needs finishing
_TO_WIND_UP = 0.15
_LEAST = 1e-3


class Deadline:
    """It counts from when it is made."""

    def __init__(self, time_limit: float | None) -> None:
        self._seconds = watch_for(time_limit).seconds
        self._end = time.monotonic() + self._seconds

    @property
    def seconds_left(self) -> float:
        """Never quite 0, so that it serves as a time limit."""
        return max(self._end - time.monotonic(), _LEAST)

    def sooner(self, share: float) -> "Deadline":
        """One that leaves this share of the limit for what comes after it."""
        early = copy(self)
        early._end -= share * self._seconds if self._seconds < math.inf else 0
        return early

    def for_a_search(self, reserve: float) -> Watch:
        """The search leaves `reserve` seconds, but gets at least half of what is left."""
        watch = Watch(max(self.seconds_left - reserve, self.seconds_left / 2))
        watch.seconds = self._seconds  # which a refusal names
        return watch

    def run(self, work: Callable[[], Result], what: str = "The work", *, finishing: bool = False) -> Result:
        """The result of `work`, or a `LimitError` soon after the deadline.

        One step on millions of levels can take seconds, so the work has a thread of its own. If it is late or is
        cancelled, it is left behind, and ends at its next checkpoint.
        """
        if self._seconds == math.inf:
            return work()
        end, outside = self._end + (_LAST_GRACE if finishing else _GRACE), copy_context()
        progress: float | None = None

        def check(late: float) -> None:
            if time.monotonic() > late:
                raise LimitError(
                    f"{what} could not be finished within the time limit of {self._seconds:g} s. Allow more time."
                )

        def at_work(done: float | None) -> None:
            nonlocal progress
            progress = progress if done is None else done
            check(end)

        def waiting(_: float | None) -> None:
            outside.run(checkpoint, progress)
            check(end + _TO_WIND_UP)

        def watched() -> Result:
            with watching(at_work):
                return work()

        try:
            with watching(waiting):
                checkpoint()
                return interruptible(watched)
        finally:
            end = -math.inf
