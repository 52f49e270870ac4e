import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from sparewise.allocation.exact import several
from sparewise.allocation.exact.dominance import undominated
from systems import least_losses, random_table


def loss(design):
    return -np.log1p(-design.unreliability)


TABLES = {
    "random": random_table(60),
    "identical": pd.DataFrame({"reliability": [0.8] * 40, "k": 1, "cost": 7}),
    "one reliability": random_table(40, seed=1).assign(reliability=0.75, k=1),
    "dear and cheap": random_table(30, seed=2).assign(cost=[1, 2, 3, 40, 300] * 6),
}


@pytest.mark.parametrize("table", TABLES.values(), ids=TABLES)
def test_one_resource_against_a_dynamic_programme(table):
    system, most = sw.read_system(table), int(table.cost @ (table.k + 8))
    best = least_losses(table, {"cost": most})
    steps = np.flatnonzero(best[1:] * (1 + 1e-12) < best[:-1]) + 1
    front = sw.frontier(system, budget={"cost": most})
    assert front.usage["cost"].tolist() == steps.tolist()
    for index in np.linspace(len(steps) // 4, len(steps) - 1, 12).astype(int):
        cost = steps[index]
        assert (front[index].usage["cost"], loss(front[index])) == (cost, pytest.approx(best[cost], rel=1e-9))
        assert sw.solve(system, budget={"cost": cost - 1}).usage["cost"] == steps[index - 1]
        assert sw.solve(system, target=np.exp(-(best[cost] + best[cost - 1]) / 2)).usage["cost"] == cost


@pytest.mark.parametrize("allowance", [several._ALLOWANCE, 0], ids=["enumeration", "highs"])
@pytest.mark.parametrize("seed", range(3))
def test_two_resources_against_a_dynamic_programme(seed, allowance, monkeypatch):
    monkeypatch.setattr(several, "_ALLOWANCE", allowance)
    table = random_table(14, 2, seed, dearest=7)
    budget = {name: int(table[name] @ (table.k + 4)) for name in ("cost", "weight")}
    best, system = least_losses(table, budget, spares=14), sw.read_system(table)
    design = sw.solve(system, budget=budget)
    assert (loss(design), design.proven_optimal) == (pytest.approx(best[-1, -1], rel=1e-11), True)
    weight = budget["weight"] - 10
    cap = best[-1, weight] * 1.02
    assert sw.solve(system, target=np.exp(-cap), budget={"weight": weight}).usage["cost"] == np.argmax(
        best[:, weight] <= cap
    )
    if allowance:
        inner = best[1:, 1:] * (1 + 1e-12)
        corners = np.argwhere((inner < best[:-1, 1:]) & (inner < best[1:, :-1])) + 1
        usage = sw.frontier(system, budget=budget).usage
        assert sorted(zip(usage["cost"], usage["weight"], strict=True)) == list(map(tuple, corners))


@pytest.mark.parametrize("resources", [1, 3])
def test_a_search_that_runs_out_of_time_gives_a_true_bound(resources):
    table = random_table(80, resources, dearest=9000)
    system = sw.read_system(table)
    budget = {name: int(table[name] @ (table.k + 7)) for name in system.resources}
    best, hurried = sw.solve(system, budget=budget), sw.solve(system, budget=budget, time_limit=1e-9)
    assert best.proven_optimal and not hurried.proven_optimal
    assert hurried.bound <= best.unreliability <= hurried.unreliability
    assert hurried.gap == pytest.approx(1 - hurried.bound / hurried.unreliability)
    assert all(hurried.usage[name] <= budget[name] for name in budget)


@pytest.mark.parametrize("spread", [3, 40, 10**6])
def test_the_grid_that_sifts_large_sets_drops_no_undominated_point(spread):
    random = np.random.default_rng(spread)
    use = np.unique(random.integers(0, spread, (4000, 2)), axis=0).repeat(1 + 3000 // spread**2, axis=0)
    loss = np.exp(random.normal(0, 0.1, len(use)) - use.sum(axis=1) / spread)
    beaten = (use[:, None] >= use).all(axis=2) & (loss[:, None] > loss)
    assert sorted(undominated(use, loss)) == np.flatnonzero(~beaten.any(axis=1)).tolist()
