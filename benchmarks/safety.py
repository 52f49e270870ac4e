"""A safety function of ten subsystems with 30 choices each: `python benchmarks/safety.py`. Reading is included."""

import statistics

import numpy as np
import pandas as pd

import sparewise as sw
from timing import timed


def sheet(seed: int, subsystems: int = 10) -> pd.DataFrame:
    rng = np.random.default_rng(seed)
    rates = {f"{name} (FIT)": rng.integers(20, 1000, subsystems) for name in ("lambda_du", "lambda_dd", "lambda_s")}
    return pd.DataFrame(
        {
            "stage": [f"s{number}" for number in range(subsystems)],
            "voting": "1oo1; 1oo2; 2oo2; 2oo3; 1oo3; 2oo4",
            "test_interval": "2190; 4380; 8760; 17520; 43800",
            **rates,
            "common_cause": rng.choice([0.02, 0.05, 0.1], subsystems),
            "mttr": 8,
            "cost": rng.integers(1000, 20_000, subsystems),
            "test_cost": rng.integers(100, 900, subsystems),
        }
    )


def proven(table: pd.DataFrame, asked: dict) -> sw.Design:
    best = sw.solve(sw.read_system(table, mission_time="20 years"), **asked)
    assert best.proven_optimal
    return best


if __name__ == "__main__":
    proven(sheet(0), {"target": "SIL2", "budget": {"trips": 1}})
    for target in ("SIL2", "SIL3"):
        free, limited = [], []
        for table in map(sheet, range(10)):
            seconds, best = timed(proven, table, {"target": target})
            budget = {"trips": (best.spurious_trips_per_year or 0) / 2}
            free.append(seconds)
            limited.append(timed(proven, table, {"target": target, "budget": budget})[0])
        for title, times in (("any trips", free), ("half the trips", limited)):
            print(f"{target}, {title}: median {statistics.median(times):.3f} s, slowest {max(times):.3f} s")
