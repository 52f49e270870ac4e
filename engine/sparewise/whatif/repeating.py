"""Many independent solves, here or on any executor, with the same results either way."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, wait
from contextlib import AbstractContextManager, suppress
from contextvars import copy_context
from functools import partial
from types import EllipsisType
from typing import TypeVar

from sparewise.allocation.optimising import seconds_of
from sparewise.support.errors import OutOfTime
from sparewise.support.watch import checkpoint, hurried, job, job_seconds_left, progress, watching

Item = TypeVar("Item")
Result = TypeVar("Result")

_BATCHES = 32
_GRACE = 0.6  # seconds; less than the whole job's, so that a batch comes home with what it has
_EACH_BY_DEFAULT = 60  # seconds


def time_limits(time_limit: float | EllipsisType | None) -> tuple[float | None, float | None]:
    """Of the whole job, and of one solve. Where none is given, only each solve has one."""
    return (None, _EACH_BY_DEFAULT) if time_limit is ... else (seconds_of(time_limit), time_limit)


def half_of_what_is_left() -> AbstractContextManager[None]:
    """For a first solve, so that there is time for those that follow."""
    return hurried(0.0 if (left := job_seconds_left()) == math.inf else max(left, 0.0) / 2)


def each(work: Callable[[Item], Result], items: Sequence[Item], executor: Executor | None) -> list[Result | None]:
    """None for each item that the job has no time for.

    `work` must be picklable. Items travel in batches, so that the system is sent only a few times.
    """
    batch = partial(_batch, work, time.time() + job_seconds_left())  # by the clock that other machines share
    if executor is None:
        return batch(items)
    size = len(items) // _BATCHES + 1
    futures = [executor.submit(batch, items[first : first + size]) for first in range(0, len(items), size)]
    try:
        with suppress(OutOfTime):
            while waiting := wait(futures, 0.1).not_done:
                checkpoint(1 - len(waiting) / len(futures))
        results = (future.result() if future.done() else [None] * size for future in futures)
        return [result for some in results for result in some][: len(items)]
    finally:
        for future in futures:
            future.cancel()


def _batch(work: Callable[[Item], Result], end: float, items: Sequence[Item]) -> list[Result | None]:
    results: list[Result | None] = [None] * len(items)
    outside = copy_context()

    def report(done: float, _: float | None) -> None:
        """A solve's checkpoints can still cancel, but its own fraction is not the batch's."""
        outside.run(progress, done)

    with job(end - time.time(), grace=_GRACE) as watch:
        for number, item in enumerate(items):
            with suppress(OutOfTime), watching(partial(report, number / len(items))):
                if watch.expired():
                    break
                results[number] = work(item)
    return results
