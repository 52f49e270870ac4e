"""Sharing a long list of tasks with one more process.

It is a plain interpreter, not one from `multiprocessing`: forking is unsafe beside threads, and spawning runs the
user's script again. Nothing depends on it. If it cannot start, or dies, or is slow, the caller does its tasks too.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")

_START = f"import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); from {__name__} import _serve; _serve()"
_spare = threading.Lock()  # however many visitors ask at once, there is one more process


@contextmanager
def from_the_end(work: Callable[[int], Result], tasks: int) -> Iterator[dict[int, Result]]:
    """Results of `work` by task, which arrive from the last task backwards for as long as this block lasts."""
    results: dict[int, Result] = {}
    if not _is_possible() or not _spare.acquire(blocking=False):
        yield results
        return
    try:
        with _process(pickle.dumps(sys.path) + pickle.dumps((work, tasks)), results):
            yield results
    finally:
        _spare.release()


def _is_possible() -> bool:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    is_python = Path(sys.executable or "").name.lower().startswith("python") and not hasattr(sys, "frozen")
    return cores > 1 and is_python


@contextmanager
def _process(orders: bytes, results: dict[int, Any]) -> Iterator[None]:
    try:
        process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        process = None
    if process is None:
        yield
        return
    listener = threading.Thread(target=_listen, args=(process, orders, results), daemon=True)
    try:
        listener.start()
        yield
    finally:
        process.kill()
        process.wait()
        if listener.is_alive():
            listener.join()


def _listen(process: "subprocess.Popen[bytes]", orders: bytes, results: dict[int, Any]) -> None:
    assert process.stdin and process.stdout
    with suppress(Exception), process.stdout:  # whatever the process left half said is not a result
        with process.stdin:
            process.stdin.write(orders)
        while True:
            task, results[task] = pickle.load(process.stdout)


def _serve() -> None:
    work, tasks = pickle.load(sys.stdin.buffer)
    with os.fdopen(sys.stdout.fileno(), "wb") as pipe:
        for task in reversed(range(tasks)):
            pickle.dump((task, work(task)), pipe)
            pipe.flush()
