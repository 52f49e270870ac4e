"""Thirty visitors open the page at once, here and in another version: `python benchmarks/opening.py CHECKOUT`.

A visitor has arrived when it holds the whole page and its answer, which is checked against `solve`.
"""

import asyncio
import sys
from pathlib import Path

import numpy as np
import psutil

from load import VISITORS, Student, report
from serving import served


async def arrivals(url: str) -> list[float]:
    students = [Student.numbered(number) for number in range(VISITORS)]
    seconds = await asyncio.gather(*(student.arrive(url) for student in students))
    await asyncio.gather(*(student.visitor.leave() for student in students))
    return seconds


def slowest(title: str, source: Path | None) -> float:
    with served(source=source) as (url, pid):
        server = psutil.Process(pid)
        before = sum(server.cpu_times()[:2])
        seconds = asyncio.run(arrivals(url))
        work = (sum(server.cpu_times()[:2]) - before) / VISITORS
    report(f"{title}, {work:.2f} s of processor time each", seconds)
    return float(np.percentile(seconds, 95))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    ratio = slowest("this version", None) / slowest("the other", Path(sys.argv[1]))
    print(f"At the 95th percentile this version takes {ratio:.2f} of the other's time.")
