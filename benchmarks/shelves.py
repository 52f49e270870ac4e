"""Installed units and spares on a shelf together: `python benchmarks/shelves.py`. Each run has its own process."""

import numpy as np
import pandas as pd

import sparewise as sw
from timing import alone


def plant(stages: int) -> pd.DataFrame:
    rng = np.random.default_rng(1)
    cost = rng.integers(10, 400, stages)
    return pd.DataFrame(
        {
            "stage": [f"s{number}" for number in range(stages)],
            "k": rng.integers(1, 4, stages),
            "mtbf": rng.integers(5_000, 100_000, stages),
            "mttr": rng.integers(2, 48, stages),
            "turnaround": rng.integers(200, 3_000, stages),
            "crews": rng.choice(["", "1"], stages),
            "redundancy": rng.choice(["active", "standby"], stages),
            "cost": cost,
            "spare_cost": (cost * rng.uniform(0.3, 0.9, stages)).round(),
        }
    )


def proven(table: pd.DataFrame, asked: dict) -> float:
    best = sw.solve(sw.read_system(table, shelf=True), **asked)
    assert best.proven_optimal
    return best.usage["cost"]


if __name__ == "__main__":
    last: dict[str, float] = {}
    for stages in (200, 2000):
        asked: dict = {"target": 0.99}
        for title in ("cheapest for a target", "best within a budget"):
            seconds, megabytes, cost = alone(proven, plant(stages), asked)
            ratio = f"   {seconds / last[title]:.1f} times the smaller" if title in last else ""
            print(f"{title}, {stages:5,} stages: {seconds:5.2f} s, {megabytes:.0f} MB{ratio}")
            last[title], asked = seconds, {"budget": cost * 1.02}
