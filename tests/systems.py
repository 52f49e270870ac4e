"""Seeded systems too large for brute force, and a plain dynamic programme to check them against."""

import numpy as np
import pandas as pd
from scipy import stats


def random_table(stages, resources=1, seed=0, dearest=60):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame({"reliability": rng.uniform(0.6, 0.95, stages).round(3), "k": rng.integers(1, 4, stages)})
    table[["cost", "weight", "volume", "power"][:resources]] = rng.integers(1, dearest, (stages, resources))
    return table


def least_losses(table, budget, spares=40):
    """The least loss for every whole-number budget up to these, as an array with an axis for each resource."""
    best = np.zeros([amount + 1 for amount in budget.values()])
    for row in table.to_dict("records"):
        merged = np.full_like(best, np.inf)
        units = np.arange(row["k"], row["k"] + spares)
        for n, loss in zip(units, -np.log1p(-stats.binom.cdf(row["k"] - 1, units, row["reliability"])), strict=True):
            use = [n * row[name] for name in budget]
            if all(amount < size for amount, size in zip(use, best.shape, strict=True)):
                tail = tuple(slice(amount, None) for amount in use)
                head = tuple(slice(size - amount) for amount, size in zip(use, best.shape, strict=True))
                merged[tail] = np.minimum(merged[tail], best[head] + loss)
        best = merged
    return best
