"""The staircase along a weighted sum, and where a staircase starts, against every design listed."""

import itertools

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase


@pytest.mark.parametrize("budget", [{}, {"weight": 30}, {"cost": 40, "weight": 45}])
@pytest.mark.parametrize("seed", range(4))
def test_the_steps_are_the_undominated_designs(seed, budget):
    rng = np.random.default_rng(seed)
    p, cost, weight = rng.uniform(0.5, 0.9, 4).round(3), rng.integers(5, 50, 4) / 10, rng.integers(1, 6, 4)
    system = sw.read_system(pd.DataFrame({"reliability": p, "cost": cost, "weight": weight, "max_units": 5}))
    units = np.array(list(itertools.product(range(1, 6), repeat=4)))
    used = {"cost": (units @ cost).round(6), "weight": units @ weight}
    price, reliability = (used["cost"] + 2.5 * used["weight"]).round(6), np.prod(1 - (1 - p) ** units, axis=1)
    staircase = LiveStaircase(system, {"cost": 1, "weight": 2.5})
    allowed = np.all([price <= staircase.reach[1], *(used[name] <= most for name, most in budget.items())], axis=0)
    expected = []
    for at in np.lexsort((-reliability, price)):
        if allowed[at] and (not expected or reliability[at] > reliability[expected[-1]]):
            expected.append(at)

    steps = staircase.steps(budget)
    assert steps.exact and len(expected) > 3
    assert steps.price == pytest.approx(price[expected])
    assert steps.reliability == pytest.approx(reliability[expected])
    assert steps.usage["cost"] + 2.5 * steps.usage["weight"] == pytest.approx(steps.price)
    assert staircase.next_step(steps.design(1), budget).reliability == pytest.approx(steps.reliability[2])


@pytest.mark.parametrize("others", [{}, {"weight": 1}])
def test_a_small_list_starts_at_its_cheapest_design_however_poor(others):
    system = sw.read_system(pd.DataFrame({"reliability": [0.5] * 8, "cost": range(1, 9), **others}))
    staircase = LiveStaircase(system, "cost")
    assert staircase.span["cost"][0] == staircase.steps().price[0] == 36
    assert staircase.steps().reliability[0] == pytest.approx(0.5**8)
