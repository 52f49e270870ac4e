import math
import random
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase
from sparewise.allocation.staircase import supporting
from sparewise.model.kinds import mixed

FIVE = pd.DataFrame(
    {"stage": [*"aaaaa", "b"], "reliability": [0.9, 0.85, 0.8, 0.7, 0.6, 0.9], "cost": [5, 4, 3, 2, 1, 2]}
)


def every_mixture(rows, most):
    """The cost, weight and loss of each mixture within the stage's bounds and a cost of `most`."""
    k, low, high = (rows[0].get(name, default) for name, default in (("k", 1), ("min_units", 1), ("max_units", 99)))

    def working(row, n):
        p, beta = row["reliability"], row["common_cause"]
        return p**beta * stats.binom.pmf(range(k), n, p ** (1 - beta)) + (1 - p**beta) * np.eye(k)[0]

    found, each = [], [[working(row, n) for n in range(most // row["cost"] + 1)] for row in rows]
    for counts in product(*(range(len(own)) for own in each)):
        cost, weight = (sum(n * row[r] for n, row in zip(counts, rows, strict=True)) for r in ("cost", "weight"))
        if cost <= most and max(k, low) <= sum(counts) <= high:
            chances = np.ones(1)
            for own, n in zip(each, counts, strict=True):
                chances = np.convolve(chances, own[n])[:k]
            found.append((cost, weight, -math.log1p(-chances.sum())))
    return np.array(found)


def drawn(seed, most=36):
    """Two mixed stages, and the least loss for each whole cost and weight up to `most`."""
    random, stages = np.random.default_rng(seed), []
    for stage in "ab":
        shape = {"stage": stage, "k": int(random.integers(1, 4))}
        shape |= [{}, {}, {"min_units": 5}, {"max_units": 5}, {"min_units": 4, "max_units": 6}][random.integers(5)]
        causes = random.choice([0, 0.05, 0.4], 3) * (random.random() < 0.4)
        parts = zip(random.choice([0.6, 0.8, 0.9, 0.97, 0.995], 3), causes, strict=True)
        stages.append(
            [
                shape
                | {"reliability": p, "common_cause": beta}
                | {"cost": int(random.integers(2, 4) + 2 * (p > 0.85)), "weight": int(random.integers(1, 5))}
                for p, beta in parts
            ]
        )
    first, second = (every_mixture(rows, most) for rows in stages)
    cost, weight, loss = (first[:, None] + second).reshape(-1, 3).T
    best = np.full((most + 1, 2 * most + 1), np.inf)
    np.minimum.at(best, (cost[cost <= most].astype(int), weight[cost <= most].astype(int)), loss[cost <= most])
    system = sw.read_system(pd.DataFrame([*stages[0], *stages[1]]), mixing=True)
    return system, np.minimum.accumulate(np.minimum.accumulate(best, axis=0), axis=1)


def loss(design):
    return -math.log1p(-design.unreliability)


@pytest.mark.parametrize("seed", range(24))
def test_pruned_mixtures_against_all_of_them(seed, monkeypatch):
    monkeypatch.setattr(mixed, "_WORTH_PRUNING", 0)
    system, best = drawn(seed, most := 50)
    for cost, weight in [(most, 2 * most), (most, 38), (35, 30), (22, 20)]:
        budget = {"cost": cost, "weight": weight} if weight < 2 * most else {"cost": cost}
        if best[cost, weight] == np.inf:
            with pytest.raises(sw.InfeasibleError):
                sw.solve(system, budget=budget)
            continue
        design = sw.solve(system, budget=budget)
        assert (loss(design), design.proven_optimal) == (pytest.approx(best[cost, weight], rel=1e-9), True)
        cap = best[cost, weight] * 1.7
        cheapest = sw.solve(system, target=math.exp(-cap), budget={"weight": weight} if weight < 2 * most else {})
        needed = np.argmax(best[:, weight] <= cap)
        assert (cheapest.usage["cost"], loss(cheapest)) == (needed, pytest.approx(best[needed, weight], rel=1e-9))
    padded = np.pad(best, (1, 0), constant_values=np.inf)
    corners = (best * (1 + 1e-12) < padded[:-1, 1:]) & (best * (1 + 1e-12) < padded[1:, :-1])
    usage = sw.frontier(system, budget={"cost": most}).usage
    assert sorted(zip(usage["cost"], usage["weight"], strict=True)) == list(map(tuple, np.argwhere(corners)))
    least = best.min() * 30
    if least < 1:
        usage = sw.frontier(system, max_reliability=math.exp(-least)).usage
        found = sorted(each for each in zip(usage["cost"], usage["weight"], strict=True) if each[0] <= most)
        assert found == list(map(tuple, np.argwhere(corners & (best >= least))))


def test_five_parts_with_a_target():
    best = sw.solve(sw.read_system(FIVE, mixing=True), target=0.99)
    assert (best.usage["cost"], best.units, best.proven_optimal) == (12, {"a": 6, "b": 3}, True)
    assert best.reliability == pytest.approx((1 - 0.4**6) * 0.999, rel=1e-13)


def ten_parts(k, names):
    random = np.random.default_rng(k)
    table = pd.DataFrame({"stage": np.repeat([*"ab"], 10), "reliability": random.uniform(0.6, 0.95, 20), "k": k})
    for name in names:
        table[name] = np.ceil(-np.log1p(-table.reliability) * random.uniform(3, 5, 20))
    return table


@pytest.mark.parametrize("names", [["cost"], ["cost", "weight"]], ids=str)
@pytest.mark.parametrize("k", [1, 2])
def test_ten_parts_give_one_answer_by_every_route(k, names):
    system = sw.read_system(ten_parts(k, names), mixing=True)
    best, front = sw.solve(system, target=0.999), sw.frontier(system)
    assert best.proven_optimal and best.usage["cost"] == front.usage["cost"][front.reliability >= 0.999].min()
    assert sw.solve(system, budget=best.usage).reliability == pytest.approx(best.reliability, rel=1e-13)
    steps = LiveStaircase(system, "cost").steps(most=10_000)
    assert steps.reliability[steps.usage["cost"] <= best.usage["cost"]].max() == pytest.approx(best.reliability)


def test_ten_parts_in_parallel_against_a_knapsack():
    table, budget = ten_parts(1, ["cost"]).query("stage == 'a'"), 400
    failure = np.ones(budget + 1)
    for cost in range(budget + 1):
        fits = table[table.cost <= cost]
        failure[cost] = np.min(failure[cost - fits.cost.to_numpy(int)] * (1 - fits.reliability.to_numpy()), initial=1)
    best = sw.solve(sw.read_system(table, mixing=True), budget={"cost": budget})
    assert best.unreliability == pytest.approx(failure[-1], rel=1e-10, abs=0)


@pytest.mark.parametrize(
    ("columns", "question", "words"),
    [
        ({}, {"budget": {"cost": 2}}, "least cost needed is 3"),
        ({}, {"budget": {"cost": 11}, "target": 0.99}, "within reach is 0.98.*budget of 12 would be enough"),
        ({"max_units": [None] * 5 + [1]}, {"target": 0.99}, "within reach is 0.9.*'b'.*max_units"),
    ],
)
def test_a_mixed_system_with_no_design_says_what_would_help(columns, question, words):
    system = sw.read_system(FIVE.assign(**columns), mixing=True)
    with pytest.raises(sw.InfeasibleError, match=words):
        sw.solve(system, **question)
    with pytest.raises(sw.InfeasibleError, match=words):
        sw.frontier(system, budget=question.get("budget"), min_reliability=question.get("target"))


def test_a_first_round_against_strong_rivals_changes_no_multiplier(monkeypatch):
    system, found = sw.read_system(ten_parts(2, ["cost", "weight"]), mixing=True), []
    for many in (0, math.inf):
        monkeypatch.setattr(supporting, "_MANY_RIVALS", many)
        found.append(sw.frontier(system, max_reliability=0.999).to_frame())
    assert 0 < found[0].on_hull.sum() < len(found[0])
    pd.testing.assert_frame_equal(*found)


@pytest.mark.parametrize("seed", range(40))
def test_the_least_total_cost_with_few_units_against_every_mixture(seed):
    """The ceiling may lie on either side of the cut, and a price of failure may make it worth reaching."""
    rng, rows, stages = random.Random(seed), [], []
    for name in "abc"[: rng.randint(1, 3)]:
        most = rng.randint(2, 5)
        kinds = [(rng.choice([0.1, 0.01, 0.005, 0.0002]), rng.randint(1, 20)) for _ in range(2)]
        rows += [(name, f"part {at}", *kind, most) for at, kind in enumerate(kinds)]
        (q, cost), (r, price) = kinds
        counts = [(m, n) for m in range(most + 1) for n in range(most + 1 - m) if m + n]
        stages.append([(m * cost + n * price, q**m * r**n) for m, n in counts])
    table = pd.DataFrame(rows, columns=["stage", "part", "failure_probability", "cost", "max_units"])
    either, stake = len(stages) > 1 and seed % 2, 10 ** rng.randint(2, 14)
    totals = []
    for design in product(*stages):
        costs, risks = zip(*design, strict=True)
        risks = (risks[0] * risks[1], *risks[2:]) if either else risks
        totals.append(sum(costs) - stake * math.expm1(sum(math.log1p(-risk) for risk in risks)))
    best = sw.solve(sw.read_system(table, mixing=True, structure="a or b" if either else None), failure_cost=stake)
    assert (best.proven_optimal, best.total_cost) == (True, pytest.approx(min(totals), rel=1e-10))
