"""Sparewise beside HiGHS and RePyability: `python benchmarks/allocation.py [PART ...] [--released PATH]`.

Needs the `benchmark` extra. Times include reading the table and building the model, and ratios are medians over seeds.
It stops if two proven answers disagree.
"""

import argparse
import json
import math
import statistics
import sys
import tempfile
import tracemalloc
from collections.abc import Callable
from functools import partial
from pathlib import Path
from time import sleep

import numpy as np
import pandas as pd

import sparewise as sw
from peers import highs, repyability_front
from systems import equal_share_budgets, hard_families, random_system
from timing import run_python, timed

_LARGE = """
import json, sys
import sparewise as sw
from systems import random_system
from timing import measured

def work(table):
    return sw.frontier(sw.read_system(table), min_reliability=0.9, max_reliability=0.9999)

work(random_system(3, 1))  # imports are not timed
seconds, megabytes, front = measured(work, random_system(1000, 1, int(sys.argv[1])))
some = list(front[:: len(front) // 3])
if any(sw.solve(front.system, budget=design.usage).units != design.units for design in some):
    sys.exit("A step of the frontier is not the optimum for its cost")
print(json.dumps([seconds, megabytes, len(front), front.usage["cost"].sum(), *(sum(d.units.values()) for d in some)]))
"""


def ours(table: pd.DataFrame, budget: dict[str, float], target: float | None, seconds: float = 60) -> sw.Design:
    return sw.solve(sw.read_system(table), budget=budget, target=target, time_limit=seconds)


def agree(design: sw.Design, theirs: tuple[float, float, bool], target: float | None) -> None:
    """HiGHS must never do better than a proof; when it has one of its own, it must match to its tolerance."""
    mine, other = (
        (-math.log1p(-design.unreliability), theirs[0]) if target is None else (design.usage["cost"], theirs[1])
    )
    if design.proven_optimal and (mine > other * (1 + 1e-11) or (theirs[2] and mine < other * (1 - 1e-6))):
        sys.exit(f"The answers disagree: {mine} against {other}")


def report(title: str, pairs: list[tuple[float, float]], peer: str) -> None:
    mine, theirs = (statistics.median(column) for column in zip(*pairs, strict=True))
    ratios = [b / a for a, b in pairs]
    print(
        f"{title:44} {mine * 1e3:8.1f} ms   {peer} {theirs * 1e3:8.0f} ms   "
        f"{statistics.median(ratios):6.2f}x  ({min(ratios):.1f} to {max(ratios):.1f})",
        flush=True,
    )


def optimum(cases: list[tuple[int, int, float | None]]) -> None:
    for stages, resources, target in cases:
        pairs, once_read = [], []
        for seed in range(5):
            table = random_system(stages, resources, seed)
            budget = {} if target else equal_share_budgets(table)
            mine, design = timed(ours, table, budget, target, repeats=1 if resources > 3 else 5)
            theirs, answer = timed(highs, table, budget, target, -math.log(0.99))
            sleep(0.2)  # the BLAS threads that the peer woke go on spinning, and would share a core with our next run
            agree(design, answer, target)
            pairs.append((mine if design.proven_optimal else math.inf, theirs))
            if resources == 1:
                solve = partial(sw.solve, design.system, budget=budget, target=target)
                once_read.append((timed(solve, repeats=5)[0], theirs))
        report(f"{'target' if target else 'budget'}, {stages} stages, {resources} resources", pairs, "HiGHS")
        if once_read:
            report("    the same, with the table already read", once_read, "HiGHS")


def frontier() -> None:
    for stages, resources in ((50, 1), (20, 2)):
        pairs = []
        for seed in range(3):
            table = random_system(stages, resources, seed).assign(k=1)
            budget = {name: round(3 * table[name].sum(), 2) for name in table.columns[3:]}
            repyability_front(table[:1], budget)  # imports are not timed
            mine, front = timed(lambda t=table, b=budget: sw.frontier(sw.read_system(t), budget=b), repeats=3)
            theirs, reliabilities = timed(repyability_front, table, budget)
            # Its amounts are floats, so rounding adds a few false steps; but it must have every one of ours.
            listed = np.append(np.sort(reliabilities), np.inf)
            if (
                listed[np.searchsorted(listed, front.reliability * (1 - 1e-10))] > front.reliability * (1 + 1e-10)
            ).sum() > 1:
                sys.exit("The frontiers disagree")
            print(f"    {len(front):,} designs against {len(reliabilities):,}")
            pairs.append((mine, theirs))
        report(f"frontier, {stages} stages, {resources} resources", pairs, "RePyability")


def large(released: Path | None) -> None:
    """Each frontier in a new process. Memory is that process's peak, and leaves out the one that it starts."""
    runs = [
        [json.loads(run_python(source, "-c", _LARGE, str(seed))[1]) for source in (None, *[released] * bool(released))]
        for seed in range(3)
    ]
    seconds, megabytes, count = np.median([each[0] for each in runs], axis=0)[:3]
    print(f"frontier, 1,000 stages, 0.9 to 0.9999: {count:,.0f} designs in {seconds:.1f} s and {megabytes:.0f} MB")
    if released:
        if any(mine[2:] != theirs[2:] for mine, theirs in runs):
            sys.exit("The frontier differs from the release's")
        report("frontier, 1,000 stages", [(mine[0], theirs[0]) for mine, theirs in runs], "release")


def start(released: Path | None) -> None:
    """`sparewise solve` on four stages, with bytecode cached as an installation has it."""
    with tempfile.TemporaryDirectory() as folder:
        random_system(4, 1).to_csv(file := Path(folder, "parts.csv"), index=False)
        command = "-m", "sparewise_dashboard.cli", "solve", str(file), "--target", "0.99"
        sources = (None, *[released] * bool(released))
        runs = [[run_python(source, *command, cache=folder)[0] for source in sources] for _ in range(8)][1:]
    if released:
        report("sparewise solve, 4 stages", [(mine, theirs) for mine, theirs in runs], "release")
    else:
        print(f"sparewise solve, 4 stages: {np.median(runs):.2f} s")


def scale() -> None:
    measured = {}
    for stages in (1000, 10_000):
        runs = []
        for seed in range(5):
            table = random_system(stages, 1, seed)
            budget = equal_share_budgets(table)
            seconds, _ = timed(ours, table, budget, None, repeats=3)
            tracemalloc.start()
            ours(table, budget, None)
            runs.append((seconds, tracemalloc.get_traced_memory()[1]))
            tracemalloc.stop()
        measured[stages] = np.median(runs, axis=0)
    time, memory = measured[10_000] / measured[1000]
    print(f"budget, 10,000 stages: {measured[10_000][0]:.2f} s; against 1,000, time {time:.1f}x, memory {memory:.1f}x")


def hard() -> None:
    for stages, resources in ((50, 1), (1000, 1), (50, 3)):
        for name, (table, risk) in hard_families(stages, resources).items():
            most = 2000 if name in ("very weak units", "large k") else 80
            budget = {key: round(0.999 * amount, 2) for key, amount in equal_share_budgets(table, risk, most).items()}
            line = f"{name}, {stages} stages, {resources} resources"
            for limits, target in ((budget, None), ({}, 1 - risk))[: 1 + (resources == 1)]:
                seconds, design = timed(ours, table, limits, target, 20)
                line = f"{line:52} {seconds:6.3f} s " + ("proven" if design.proven_optimal else f"gap {design.gap:.1e}")
                if stages == 50 and most == 80:
                    agree(design, highs(table, limits, target, 2 * risk, most), target)
            print(line, flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "parts", nargs="*", help="start, optimum, frontier, large, budgets, scale or hard; default: all"
    )
    parser.add_argument("--released", type=Path, help="a checkout of an earlier release, to run beside this one")
    asked = parser.parse_args()
    if asked.released and not (asked.released / "engine" / "sparewise").is_dir():
        parser.error(f"{asked.released} is not a checkout of Sparewise")
    parts: dict[str, Callable[[], None]] = {
        "start": partial(start, asked.released),
        "optimum": partial(optimum, [(200, 1, None), (200, 1, 0.99), (1000, 1, None), (1000, 1, 0.99)]),
        "frontier": frontier,
        "large": partial(large, asked.released),
        "budgets": partial(optimum, [(100, 3, None), (100, 15, None)]),
        "scale": scale,
        "hard": hard,
    }
    if unknown := set(asked.parts) - set(parts):
        parser.error(f"there is no part {', '.join(unknown)}")
    ours(table := random_system(20, 3), equal_share_budgets(table), None)  # imports are not timed
    for name in asked.parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
