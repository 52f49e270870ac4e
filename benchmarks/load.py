"""Thirty visitors on one server, on loopback: `python benchmarks/load.py`. It takes about three minutes.

Each opens an example with budgets that nobody else uses, and every answer is checked against `solve`.
"""

import asyncio
import random
import re
import time
from dataclasses import dataclass

import numpy as np
import psutil

import sparewise as sw
from serving import served
from sparewise_dashboard.state.examples import EXAMPLES
from visitor import Visitor

VISITORS, MOVES = 30, 10
PAUSE = 4.0  # the most seconds between a visitor's moves
CLEARING = 45  # seconds for the server to forget those who left
# Those whose first sentence follows a budget, and that every released version has.
OPENED = [
    (name, EXAMPLES[name]) for name in ["kettelle", "bricker", "bien", "ground_station", "pump_station", "server_room"]
]
HEAVY = "example=ground_station&whatif.tool=uncertainty&whatif.samples=100000"


@dataclass
class Student:
    """Moves one budget between two amounts that have different answers."""

    example: str
    resource: str
    amounts: list[float]
    designs: list[sw.Design]
    moves: int = 0

    @classmethod
    def numbered(cls, number: int) -> "Student":
        name, example = OPENED[number % len(OPENED)]
        system = sw.read_system(example.table(), mission_time=example.mission_time)
        resource, usual = next(iter(example.budget.items()))

        def best(amount: float) -> sw.Design:
            return sw.solve(system, budget={**example.budget, resource: amount})

        high = round(usual * (0.8 + number / 100), 2)
        low = round(best(high).usage[resource] - (number + 1) / 100, 2)
        return cls(name, resource, [high, low], [best(high), best(low)])

    async def arrive(self, url: str) -> float:
        start, self.visitor, self.moves = time.perf_counter(), Visitor(), 0
        self.check(await self.visitor.arrive(url, f"example={self.example}&budget.{self.resource}={self.amounts[0]}"))
        return time.perf_counter() - start

    async def move(self) -> float:
        start, self.moves = time.perf_counter(), self.moves + 1
        self.check(await self.visitor.enter(f"Budget for {self.resource}", str(self.amounts[self.moves % 2])))
        return time.perf_counter() - start

    async def work(self, pauses: random.Random) -> list[float]:
        seconds = []
        for _ in range(MOVES):
            await asyncio.sleep(pauses.uniform(0, PAUSE))
            seconds.append(await self.move())
        return seconds

    def check(self, sentence: str) -> None:
        design = self.designs[self.moves % 2]
        shown = [float(number.replace(",", "")) for number in re.findall(r"\d[\d,]*\.?\d*", sentence)]
        if abs(shown[0] - design.reliability) > 1e-4 or shown[-len(design.usage) :] != list(design.usage.values()):
            raise SystemExit(f"Wrong: {sentence} Expected {design}.")


def report(title: str, seconds: object) -> None:
    median, high = np.percentile(np.ravel(seconds), [50, 95])
    print(f"{title:52} median {median:6.2f} s   95th percentile {high:6.2f} s", flush=True)


async def main(url: str, server: psutil.Process) -> None:
    def memory(when: str) -> None:
        print(f"memory {when:45} {server.memory_info().rss / 1e6:4.0f} MB", flush=True)

    async def leave() -> None:
        await asyncio.gather(*(student.visitor.leave() for student in students))
        await asyncio.sleep(CLEARING)

    async def work() -> list[list[float]]:
        return await asyncio.gather(*(student.work(random.Random(seed)) for seed, student in enumerate(students)))

    students = [Student.numbered(number) for number in range(VISITORS)]
    memory("before")
    report("all open the page in the same instant", await asyncio.gather(*(each.arrive(url) for each in students)))
    report(f"each moves a budget, every {PAUSE / 2:g} s on average", await work())
    together = [await asyncio.gather(*(student.move() for student in students)) for _ in range(MOVES)]
    report("all move in the same instant", together)
    memory("during")
    await (heavy := Visitor()).arrive(url, HEAVY)
    server.cpu_percent()
    report("each moves, beside a visitor's heavy job", await work())
    busy = server.cpu_percent()
    await heavy.leave()
    await asyncio.sleep(2)
    print(f"processor use: {busy:.0f}% with that visitor, {server.cpu_percent(1):.0f}% two seconds after they left")
    await leave()
    memory("after")
    await asyncio.gather(*(student.arrive(url) for student in students))
    await leave()
    memory("after a second class")
    print("Every answer was the visitor's own, and right.")


if __name__ == "__main__":
    with served() as (address, pid):
        asyncio.run(main(address, psutil.Process(pid)))
