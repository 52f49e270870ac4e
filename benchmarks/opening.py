"""What a visitor's page costs, beside a bare Panel page: `python benchmarks/opening.py [cost] [class]`.

cost   the server's processor time for each visitor, under `panel serve`
class  30 and then 100 visitors open `sparewise serve` in the same instant

A visitor has arrived when it holds the whole page and its answer, which is checked against `solve`.
"""

import asyncio
import statistics
import sys
import time
from collections.abc import Awaitable, Callable

import numpy as np
import psutil

from load import Student, report
from serving import bare_page, panel_serve, served
from visitor import Visitor

ROUNDS, IN_A_ROUND = 5, 6


async def at_a_bare_page(url: str) -> tuple[Visitor, float]:
    start, visitor = time.perf_counter(), Visitor()
    await visitor.open(url)
    return visitor, time.perf_counter() - start


async def at_the_dashboard(url: str, student: Student) -> tuple[Visitor, float]:
    seconds = await student.arrive(url)
    return student.visitor, seconds


async def work_of(pid: int, arrive: Callable[[], Awaitable[object]]) -> float:
    """Seconds for each of a round of visitors, until the server is at rest again."""

    def used() -> float:
        return sum(psutil.Process(pid).cpu_times()[:2])

    before, last = used(), -1.0
    for _ in range(IN_A_ROUND):
        await arrive()
    while last != (last := used()):
        await asyncio.sleep(0.5)
    return (last - before) / IN_A_ROUND


async def cost() -> None:
    """The servers take turns, and a first round warms each. Visitors stay, so that no page is being cleared away."""
    students = iter([Student.numbered(number) for number in range((ROUNDS + 1) * IN_A_ROUND)])
    staying: list[Visitor] = []
    with panel_serve(bare=True) as (bare_url, bare_pid), panel_serve(bare=False) as (url, pid):

        async def bare() -> None:
            staying.append((await at_a_bare_page(bare_url))[0])

        async def usual() -> None:
            staying.append(visitor := Visitor())
            await visitor.arrive(url, "")

        async def linked() -> None:
            staying.append((await at_the_dashboard(url, next(students)))[0])

        pages = {
            "a bare page": (bare_pid, bare),
            "the dashboard as it opens": (pid, usual),
            "a link to an example, with a budget of its own": (pid, linked),
        }
        rounds = [[await work_of(*page) for page in pages.values()] for _ in range(ROUNDS + 1)][1:]
        await asyncio.gather(*(visitor.leave() for visitor in staying))
    each = [statistics.mean(column) for column in zip(*rounds, strict=True)]
    for title, seconds in zip(pages, each, strict=True):
        print(f"{title:52} {1e3 * seconds:5.0f} ms of processor time   {seconds / each[0]:.1f} times the bare page")


async def slowest(title: str, arrivals: list[Awaitable[tuple[Visitor, float]]]) -> float:
    visitors, seconds = zip(*await asyncio.gather(*arrivals), strict=True)
    await asyncio.gather(*(visitor.leave() for visitor in visitors))
    report(title, seconds)
    return float(np.percentile(seconds, 95))


async def a_class() -> None:
    """Each server is new. The visitors are spread over the examples, and each has a budget of its own."""
    for count in (30, 100):
        students = [Student.numbered(number) for number in range(count)]
        with bare_page() as (url, _):
            bare = await slowest(f"{count} at a bare page", [at_a_bare_page(url) for _ in students])
        with served() as (url, _):
            ours = await slowest(f"{count} at the dashboard", [at_the_dashboard(url, each) for each in students])
        print(f"At the 95th percentile, {count} visitors wait {ours / bare:.1f} times as long as for bare pages.")


if __name__ == "__main__":
    parts = {"cost": lambda: asyncio.run(cost()), "class": lambda: asyncio.run(a_class())}
    if set(sys.argv[1:]) - set(parts):
        sys.exit(__doc__)
    for name in sys.argv[1:] or parts:
        parts[name]()
