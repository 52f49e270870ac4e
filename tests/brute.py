"""Brute force in exact fractions, and small random systems that are rich in ties."""

from fractions import Fraction
from itertools import product
from math import comb, prod
from typing import NamedTuple

import pandas as pd
from hypothesis import settings
from hypothesis import strategies as st

RESOURCES = ("cost", "weight", "volume")
seeded = settings(max_examples=120, derandomize=True, deadline=None, database=None)


class Exact(NamedTuple):
    units: tuple
    reliability: Fraction
    use: tuple


def k_out_of_n(k, n, p):
    return sum(comb(n, j) * p**j * (1 - p) ** (n - j) for j in range(k, n + 1))


def resources_of(table):
    return [name for name in RESOURCES if name in table]


def every_design(table):
    stages = [
        [
            (
                n,
                k_out_of_n(row["k"], n, Fraction(row["reliability"])),
                [n * Fraction(row[r]) for r in resources_of(table)],
            )
            for n in range(max(row["k"], row["min_units"]), row["max_units"] + 1)
        ]
        for row in table.to_dict("records")
    ]
    return combined(stages)


def combined(stages):
    """Every design, from each stage's list of (units, reliability, use)."""
    columns = (zip(*choice, strict=True) for choice in product(*stages))
    return [Exact(units, prod(chances), tuple(map(sum, zip(*uses, strict=True)))) for units, chances, uses in columns]


def dominates(one, other):
    no_worse = one.reliability >= other.reliability and all(a <= b for a, b in zip(one.use, other.use, strict=True))
    return no_worse and one[1:] != other[1:]


def undominated(designs):
    kept = []
    for design in sorted(designs, key=lambda design: (-design.reliability, design.use)):
        if not any(dominates(other, design) or other[1:] == design[1:] for other in kept):
            kept.append(design)
    return kept


def within(designs, names, budget):
    return [d for d in designs if all(d.use[names.index(name)] <= limit for name, limit in budget.items())]


@st.composite
def tables(draw, resources=None, amounts=("0.1", "0.2", "0.3", "1", "2", "2.5", "7")):
    names = RESOURCES[: resources or draw(st.integers(1, 3))]
    rows = []
    for _ in range(draw(st.integers(1, 4))):
        if rows and draw(st.integers(0, 3)) == 0:
            rows.append(rows[-1])
            continue
        k, extra = draw(st.sampled_from([1, 1, 2, 3])), draw(st.sampled_from([0, 0, 1]))
        row = {"reliability": draw(st.sampled_from(["0.5", "0.6", "0.75", "0.8", "0.9", "0.96", "1"])), "k": k}
        row |= {"min_units": k + extra, "max_units": k + extra + draw(st.sampled_from([3, 2, 4, 0]))}
        rows.append(row | {name: draw(st.sampled_from(amounts)) for name in names})
    return pd.DataFrame(rows)


def draw_budget(data, designs, names, least=1):
    """Budgets that some designs meet exactly, or just miss."""
    named = data.draw(st.lists(st.sampled_from(names), min_size=least, unique=True))
    return {
        name: max(data.draw(st.sampled_from(designs)).use[names.index(name)] - data.draw(st.sampled_from(MISSES)), 0)
        for name in named
    }


MISSES = [Fraction(0), Fraction(0), Fraction(1, 100)]


def decimal_text(fraction):
    return f"{fraction.numerator * 10**60 // fraction.denominator}e-60"
