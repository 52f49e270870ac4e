"""Assemblies that are copied whole: `python benchmarks/assemblies.py`. Each optimum has its own process.

The trains are timed beside RePyability, where that is installed.
"""

import math
from importlib.util import find_spec
from itertools import pairwise

import numpy as np
import pandas as pd

import sparewise as sw
from timing import alone, timed

TRAIN = {"pump": (15_000, 30, 40), "motor": (45_000, 12, 18), "valve": (70_000, 6, 4)}  # MTBF, MTTR and cost
HOURS, DOWNTIME_COST = 87_600, 100


def racks(count: int) -> pd.DataFrame:
    """Each rack holds ten cards of ten parts, with prices in cents. Any rack, card or part may be copied."""
    rng, rows = np.random.default_rng(1), []
    for rack in range(count):
        rows.append((f"rack {rack}", "", 1, None, 40))
        for card in range(10):
            rows.append((name := f"card {rack}.{card}", f"rack {rack}", 1, None, 5))
            for part in range(10):
                risk, cost = 10 ** rng.uniform(-4, -2), rng.integers(50, 2000) / 100
                rows.append((f"part {rack}.{card}.{part}", name, None, round(1 - risk, 6), cost))
    return pd.DataFrame(rows, columns=["stage", "parent", "k", "reliability", "cost"])


def proven(table: pd.DataFrame, asked: dict) -> float:
    best = sw.solve(sw.read_system(table), **asked)
    assert best.proven_optimal
    return best.usage["cost"]


def our_trains() -> float:
    """The least total cost of a station that needs two trains, and has three."""
    rows = [("train", "", 2, 3, None, None, None, None)]
    rows += [(name, "train", 1, 1, 1, *figures) for name, figures in TRAIN.items()]
    table = pd.DataFrame(rows, columns=["stage", "parent", "k", "min_units", "max_units", "mtbf", "mttr", "cost"])
    return sw.solve(sw.read_system(table, mission_time=HOURS), downtime_cost=DOWNTIME_COST).total_cost


def their_trains() -> float:
    from repyability import RepairableRBD
    from surpyval import Exponential

    edges, nodes = [], {}
    for train in range(3):
        edges += pairwise(["in", *(f"{name} {train}" for name in TRAIN), "out"])
        for name, (mtbf, mttr, cost) in TRAIN.items():
            lives = {
                "reliability": Exponential.from_params([1 / mtbf]),
                "repairability": Exponential.from_params([1 / mttr]),
            }
            nodes[f"{name} {train}"] = lives | {"acquisition_cost": float(cost)}
    station = RepairableRBD(edges, nodes, k={"out": 2}, downtime_cost_rate=DOWNTIME_COST)
    return float(station.allocate_redundancy(HOURS, trains={"train": [f"{name} 0" for name in TRAIN]}).total_cost)


if __name__ == "__main__":
    last: dict[str, float] = {}
    for count in (10, 100):
        for target in (0.9, 0.999):
            asked: dict = {"target": target}
            for title in (f"cheapest for {target}", f"best within 2% more than for {target}"):
                seconds, megabytes, cost = alone(proven, racks(count), asked)
                ratio = f"   {seconds / last[title]:.1f} times the smaller" if title in last else ""
                print(f"{title}, {count * 100:,} parts: {seconds:.2f} s, {megabytes:.0f} MB{ratio}", flush=True)
                last[title], asked = seconds, {"budget": round(cost * 1.02, 2)}
    ours, total = timed(our_trains, repeats=9)
    print(f"trains: {1e3 * ours:.1f} ms")
    if find_spec("repyability"):
        theirs, other = timed(their_trains, repeats=9)
        assert math.isclose(total, other, rel_tol=1e-9), (total, other)
        print(f"trains, RePyability: {1e3 * theirs:.1f} ms, {theirs / ours:.1f} times ours, with the same optimum")
