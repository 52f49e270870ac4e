"""Timing and reporting shared by the benchmarks. Every figure is a ratio within one run, or a stated bound."""

import os
import resource
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path
from typing import Any


def timed(work: Callable[..., Any], *arguments: Any, repeats: int = 1) -> tuple[float, Any]:
    """The median seconds of some runs, and the last result."""
    seconds = []
    for _ in range(repeats):
        start = time.perf_counter()
        result = work(*arguments)
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds), result


def alone(work: Callable[..., Any], *arguments: Any) -> tuple[float, float, Any]:
    """Seconds, the peak megabytes of the whole process, and the result of one run in a process of its own."""
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(measured, work, *arguments).result()


def measured(work: Callable[..., Any], *arguments: Any) -> tuple[float, float, Any]:
    seconds, result = timed(work, *arguments)
    return seconds, peak_megabytes(), result


def peak_megabytes() -> float:
    if sys.platform == "linux":  # where `ru_maxrss` starts from the parent's peak
        return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def run_python(checkout: Path | None, *arguments: str, cache: str | None = None) -> tuple[float, str]:
    """The seconds and output of Python on this checkout's source or another's, with its bytecode kept in `cache`."""
    here = Path(__file__).resolve().parent
    root = checkout.resolve() if checkout else here.parent
    settings = {"PYTHONPATH": os.pathsep.join(map(str, (root / "engine", root / "dashboard", here)))}
    if cache:
        settings |= {"PYTHONPYCACHEPREFIX": cache, "PYTHONDONTWRITEBYTECODE": ""}
    command = [sys.executable, *arguments]
    seconds, done = timed(lambda: subprocess.run(command, env=os.environ | settings, capture_output=True, text=True))
    if done.returncode:
        sys.exit(done.stderr)
    return seconds, done.stdout
