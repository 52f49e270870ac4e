"""The seeded systems of the benchmarks."""

import numpy as np
import pandas as pd
from scipy import special


def random_system(stages: int, resources: int, seed: int = 0) -> pd.DataFrame:
    """k from 1 to 3, reliabilities from 0.6 to 0.95, and amounts from 1.00 to 99.99."""
    random = np.random.default_rng(seed)
    columns = {
        "stage": [f"s{number}" for number in range(stages)],
        "reliability": random.uniform(0.6, 0.95, stages).round(3),
        "k": random.integers(1, 4, stages),
    }
    names = ["cost", "weight", "volume", "power", *(f"resource{number}" for number in range(5, resources + 1))]
    amounts = random.integers(100, 10_000, (stages, resources)) / 100
    return pd.DataFrame(columns | dict(zip(names, amounts.T, strict=False)))


def equal_share_budgets(table: pd.DataFrame, unreliability: float = 0.01, most: int = 80) -> dict[str, float]:
    """What it takes to give every stage the same share of the unreliability."""
    k, p = table["k"].to_numpy()[:, None], table["reliability"].to_numpy()[:, None]
    spares = (special.bdtr(k - 1, k + np.arange(most), p) < unreliability / len(table)).argmax(axis=1)
    return {name: round(float((k[:, 0] + spares) @ table[name]), 2) for name in table.columns[3:]}


def hard_families(stages: int, resources: int) -> dict[str, tuple[pd.DataFrame, float]]:
    """Tables that defeat simple bounds, each with the unreliability to aim at."""
    table, random = random_system(stages, resources), np.random.default_rng(1)
    names = list(table.columns[3:])
    gain = -np.log1p(-table["reliability"])
    spread = {name: (10 ** random.uniform(0, 4, stages)).round(2) for name in names}
    return {
        "identical stages": (table.assign(reliability=0.8, k=1, **{name: table[name][0] for name in names}), 0.01),
        "costs track the gain": (table.assign(k=1, **{n: (30 * gain + i).round(2) for i, n in enumerate(names)}), 0.01),
        "very weak units": (table.assign(reliability=(table["reliability"] / 30).round(4)), 0.01),
        "large k": (table.assign(k=random.integers(200, 2000, stages)), 0.01),
        "nine nines": (table, 1e-9),
        "costs over four decades": (table.assign(**spread), 0.01),
    }
