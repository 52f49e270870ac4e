"""Sparewise beside HiGHS and RePyability: `python benchmarks/allocation.py [optimum] [frontier] [scale] [hard]`.

Needs the `benchmark` extra. Times include reading the table and building the model, and ratios are medians over seeds.
It stops if two proven answers disagree.
"""

import math
import statistics
import sys
import tracemalloc

import numpy as np
import pandas as pd

import sparewise as sw
from peers import highs, repyability_front
from systems import equal_share_budgets, hard_families, random_system
from timing import alone, timed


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
        f"{statistics.median(ratios):6.1f}x  ({min(ratios):.1f} to {max(ratios):.1f})",
        flush=True,
    )


def optimum() -> None:
    cases = [(200, 1, None), (200, 1, 0.99), (1000, 1, None), (1000, 1, 0.99), (100, 3, None), (100, 15, None)]
    for stages, resources, target in cases:
        pairs = []
        for seed in range(5):
            table = random_system(stages, resources, seed)
            budget = {} if target else equal_share_budgets(table)
            mine, design = timed(ours, table, budget, target, repeats=1 if resources > 3 else 5)
            theirs, answer = timed(highs, table, budget, target, -math.log(0.99))
            agree(design, answer, target)
            pairs.append((mine if design.proven_optimal else math.inf, theirs))
        report(f"{'target' if target else 'budget'}, {stages} stages, {resources} resources", pairs, "HiGHS")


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


def large_frontier(seed: int) -> int:
    system = sw.read_system(random_system(1000, 1, seed))
    front = sw.frontier(system, min_reliability=0.9, max_reliability=0.9999)
    for design in front[:: len(front) // 3]:
        if sw.solve(system, budget=design.usage).units != design.units:
            sys.exit("A step of the frontier is not the optimum for its cost")
    return len(front)


def scale() -> None:
    seconds, megabytes, count = (
        statistics.median(each) for each in zip(*(alone(large_frontier, s) for s in range(3)), strict=True)
    )
    print(f"frontier, 1,000 stages, 0.9 to 0.9999: {count:,} designs in {seconds:.1f} s and {megabytes:.0f} MB")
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


if __name__ == "__main__":
    ours(table := random_system(20, 3), equal_share_budgets(table), None)  # imports are not timed
    for part in (optimum, frontier, scale, hard):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
