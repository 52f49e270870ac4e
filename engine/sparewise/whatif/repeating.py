"""Many independent solves, here or on any executor, with the same results either way."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor, wait
from contextvars import copy_context
from functools import partial
from typing import TypeVar

from sparewise.support.watch import checkpoint, watching

Item = TypeVar("Item")
Result = TypeVar("Result")

_BATCHES = 32


def each(work: Callable[[Item], Result], items: Sequence[Item], executor: Executor | None) -> list[Result]:
    """`work` must be picklable. Items travel in batches, so that the system is sent only a few times."""
    if executor is None:
        return _batch(work, items)
    size = len(items) // _BATCHES + 1
    futures = [executor.submit(_batch, work, items[first : first + size]) for first in range(0, len(items), size)]
    try:
        while waiting := wait(futures, 0.1).not_done:
            checkpoint(1 - len(waiting) / len(futures))
        return [result for future in futures for result in future.result()]
    finally:
        for future in futures:
            future.cancel()


def _batch(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    results, outside = [], copy_context()

    def report(done: float, _: float | None) -> None:
        """A solve's checkpoints can still cancel, but its own fraction is not the batch's."""
        outside.run(checkpoint, done)

    for number, item in enumerate(items):
        with watching(partial(report, number / len(items))):
            checkpoint()
            results.append(work(item))
    return results
