import itertools
import math
import random

import numpy as np
import pandas as pd
import pytest
from scipy import integrate

import sparewise as sw
from random_structures import holds, random_text, states_of


def table_of(rates):
    return pd.DataFrame({"stage": [f"s{n}" for n in range(len(rates))], "failure_rate": rates})


def test_many_groups_against_their_formulas():
    rates = np.random.default_rng(1).uniform(1e-5, 3e-4, 200)
    text = " and ".join(f"(s{n} or s{n + 1}) and 2 of (s{n + 2}, s{n + 3}, s{n + 4})" for n in range(0, 200, 5))
    built = sw.evaluate(sw.read_system(table_of(rates), mission_time=100, structure=text))

    def reliability(p):
        a, b, c, d, e = p.reshape(-1, 5).T
        return np.prod((a + b - a * b) * (c * d + c * e + d * e - 2 * c * d * e))

    life = integrate.quad(lambda time: reliability(np.exp(-rates * time)), 0, 20_000)[0]
    assert built.mean_life == pytest.approx(life, rel=1e-8)
    p = np.exp(-rates * 100)
    slopes = [reliability(np.where(own, 1, p)) - reliability(np.where(own, 0, p)) for own in np.eye(200)]
    assert list(built.importance.values()) == pytest.approx(slopes, rel=1e-9)


@pytest.mark.parametrize("seed", range(12))
def test_reliability_over_time_against_a_truth_table(seed):
    rng = random.Random(seed)
    table = table_of([rng.uniform(1e-4, 1e-3) for _ in range(7)])
    system = sw.read_system(table, mission_time=100, structure=random_text(rng, [*table["stage"]], seed % 3))
    times = np.linspace(0, 4000, 40)
    p = np.exp(-np.outer(table["failure_rate"], times))
    working = (up for up in states_of(system.stages) if holds(system.structure.tree, up))
    wanted = sum(math.prod(own if works else 1 - own for own, works in zip(p, up, strict=True)) for up in working)
    assert sw.evaluate(system).design.reliability_over_time(times).tolist() == pytest.approx(wanted, rel=1e-10)


def comb(stages):
    """A line with a load at every joint."""
    feeders = itertools.chain([""], (f"s{n // 2 * 2}" for n in range(stages - 1)))
    return sw.read_system(table_of([1e-4] * stages).assign(fed_by=[*feeders]), mission_time=100)


def test_a_long_line_with_a_load_at_every_joint():
    p, onwards = math.exp(-0.01), 0.0
    for _ in range(150):
        onwards = p * (p + (1 - p) * onwards)
    assert sw.evaluate(comb(300)).reliability == pytest.approx(onwards, rel=1e-12)
    with pytest.raises(sw.LimitError, match="600,000 inputs"):
        comb(2400)
