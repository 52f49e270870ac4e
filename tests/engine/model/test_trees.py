"""Seeded fault trees, negations included, against every state of their events."""

import itertools
import math
import pickle
import random
import threading
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase
from sparewise.allocation.structure import climbing, folding, proving
from sparewise.model.structure import compiling, modules
from sparewise.model.structure.fault_tree import KINDS, FaultTree, TreeGate
from sparewise.model.structure.structure import Structure
from sparewise.model.structure.trees import top_of
from sparewise.support import limits
from sparewise.support.validation import target_of
from sparewise.support.watch import job

COHERENT = "and", "or", "and", "or", "atleast"


def random_tree(rng, events, kinds, count=None):
    gates, unused = [], list(range(events))
    for number in range(events, last := events + (count or rng.randint(4, 14))):
        kind = rng.choice(kinds)
        size = 1 if kind == "not" else 0 if kind in ("and", "or") and rng.random() < 0.03 else rng.randint(2, 4)
        rng.shuffle(unused)
        inputs = [unused.pop() if unused and rng.random() < 0.55 else rng.randrange(number) for _ in range(size)]
        if number == last - 1:
            kind, inputs = rng.choice(COHERENT[1::3]), inputs + [each for each in unused if each >= events]
        gates.append(TreeGate(f"g{number}", kind, tuple(inputs), 2))
        unused.append(number)
    return FaultTree(events, tuple(gates))


def system_of(tree, q, **columns):
    table = pd.DataFrame({"stage": [f"e{n}" for n in range(tree.events)], "failure_probability": q, **columns})
    return replace(sw.read_system(table), structure=Structure(top_of(tree), text="a tree", faults=tree))


def truth_table(tree):
    """Every state of the events, and whether the top occurs in it."""
    states = np.array(list(itertools.product((False, True), repeat=tree.events)))
    made = list(states.T)
    for _, kind, inputs, k, _ in tree.gates:
        count = sum((made[each].astype(int) for each in inputs), np.zeros(len(states), int))
        every, some = count == len(inputs), count > 0
        rules = {"and": every, "or": some, "atleast": count >= k, "xor": count % 2 == 1, "nand": ~every}
        made.append(rules.get(kind, ~some))
    return states, made[-1]


def chance(states, occurs, q):
    return math.fsum(np.where(states[occurs], q, 1 - np.array(q)).prod(axis=1))


@pytest.fixture
def as_if_large(monkeypatch):
    monkeypatch.setattr(modules, "_WORTH_SIMPLIFYING", 0)
    monkeypatch.setattr(modules, "_WORTH_KEEPING", 9)
    for name, value in (("FEW_BLOCKS", 0), ("_WALKED", 2), ("_SMALL", 8), ("_CAPS", (30, 4000))):
        monkeypatch.setattr(compiling, name, value)
    yield
    compiling._small.cache_clear()
    compiling._orders.cache_clear()


def check_tree(seed):
    rng = random.Random(seed)
    tree = random_tree(rng, rng.randint(3, 9), COHERENT + KINDS if seed % 2 else COHERENT)
    q = [rng.uniform(0.05, 0.9) * (rng.choice([1, 1e-6, 1e-12]) if seed % 4 == 0 else 1) for _ in range(tree.events)]
    design, (states, occurs) = sw.evaluate(system_of(tree, q)).design, truth_table(tree)
    top = chance(states, occurs, q)
    assert design.unreliability == pytest.approx(top, rel=1e-11, abs=0), seed
    perfect, failed = (
        np.array([chance(states, occurs, [*q[:at], state, *q[at + 1 :]]) for at in range(tree.events)])
        for state in (0, 1)
    )
    assert [*design.importance.values()] == pytest.approx(failed - perfect, rel=1e-9, abs=1e-13 * top), seed
    assert [*design.fussell_vesely.values()] == pytest.approx(1 - perfect / top if top else [], abs=1e-9), seed
    assert [*design.risk_achievement.values()] == pytest.approx(failed / top if top else [], rel=1e-9), seed
    if not tree.negations:
        ranked = sw.evaluate(design.system).to_frame().set_index("stage")["unreliability_if_perfect"]
        assert ranked[list(design.units)].tolist() == pytest.approx(perfect, rel=1e-10, abs=0), seed
    minimal = []
    for cut in sorted((frozenset(np.flatnonzero(state).tolist()) for state in states[occurs]), key=len):
        minimal += [] if any(other <= cut for other in minimal) else [cut]
    minimal.sort(key=lambda cut: -math.prod(q[at] for at in cut))
    wanted = [tuple(f"e{at}" for at in sorted(cut)) for cut in minimal]
    assert design.cut_sets(500)["stages"].tolist() == wanted, seed
    assert design.cut_sets(3)["stages"].tolist() == wanted[:3], seed
    assert sorted(design.single_points) == sorted(cut[0] for cut in wanted if len(cut) == 1), seed


def test_against_every_state():
    for seed in range(100):
        check_tree(seed)


def test_rewritten_raced_and_exported(as_if_large):
    for seed in range(100, 250):
        check_tree(seed)


def test_without_a_temporary_folder(as_if_large, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    for seed in range(250, 260):
        check_tree(seed)


def test_a_series_has_the_relative_measures_too():
    found = sw.evaluate(sw.read_system({"stage": ["a", "b"], "reliability": [0.8, 0.9]})).to_dict()
    assert found["fussell_vesely"] == pytest.approx({"a": 1 - 0.1 / 0.28, "b": 1 - 0.2 / 0.28})
    assert found["risk_achievement"] == pytest.approx({"a": 1 / 0.28, "b": 1 / 0.28})


def test_a_deep_tree_is_evaluated_and_pickled():
    gates, top = [], 0.3
    for n in range(1, 1500):
        gates.append(TreeGate(f"g{n}", ("and", "or")[n % 2], (1498 + n if gates else 0, n)))
        top = top + 0.3 - top * 0.3 if n % 2 else top * 0.3
    system = pickle.loads(pickle.dumps(system_of(FaultTree(1500, tuple(gates)), 0.3)))
    found = sw.evaluate(system).design
    assert found.unreliability == pytest.approx(top, rel=1e-12)
    assert found.cut_sets(2)["stages"].tolist() == [("e1499",), ("e1497", "e1498")]


def tangled(events=90, paths=120):
    rng = random.Random(0)
    gates = [TreeGate(f"g{n}", "and", tuple(rng.sample(range(events), 4))) for n in range(paths)]
    return FaultTree(events, (*gates, TreeGate("top", "or", tuple(range(events, events + paths)))))


def test_past_the_cap_on_nodes(monkeypatch):
    monkeypatch.setattr(limits, "DIAGRAM_NODES", 20_000)
    with pytest.raises(sw.LimitError, match="limit of 20,000 nodes"):
        top_of(tangled())


def test_a_time_limit_stops_the_race():
    before = set(threading.enumerate())
    with pytest.raises(sw.LimitError, match="time limit"), job(0.3, grace=0):
        top_of(tangled())
    for thread in set(threading.enumerate()) - before:
        thread.join(30)
        assert not thread.is_alive()


def test_negations_are_not_optimised():
    tree = FaultTree(2, (TreeGate("unless", "not", (1,)), TreeGate("top", "and", (0, 2))))
    system = system_of(tree, 0.1, cost=1)
    for work in (
        lambda: sw.solve(system, budget=5),
        lambda: sw.solve(system, target=0.99),
        lambda: sw.solve(system, failure_cost=100),
        lambda: sw.frontier(system),
        lambda: LiveStaircase(system, "cost"),
    ):
        with pytest.raises(sw.InputError, match=r"negations.*'unless'"):
            work()


def every_design(seed):
    """A system, with the cost, weight and unreliability of each of its designs."""
    rng = random.Random(seed)
    while True:
        tree = random_tree(rng, 7, COHERENT, 9)
        q = np.array([rng.uniform(0.02, 0.3) for _ in range(7)]) * rng.choice([1, 0.01])
        cost, weight = np.array([[rng.randint(1, 9) for _ in q] for _ in range(2)])
        system = system_of(tree, q, cost=cost, weight=weight, max_units=3)
        if system.network is not None and folding.largest(system.network) > 12:
            break
    states, occurs = truth_table(tree)
    units = np.array(list(itertools.product((1, 2, 3), repeat=7)))
    each = (q**units)[:, None]
    return system, units @ cost, units @ weight, np.where(states[occurs], each, 1 - each).prod(axis=2).sum(axis=1)


@pytest.mark.parametrize("seed", range(6))
def test_optima_against_every_design(seed):
    system, cost, _, risk = every_design(seed)
    best = sw.solve(system, budget=(budget := int(cost[0] * 1.5)))
    assert (best.proven_optimal, best.unreliability) == (True, pytest.approx(risk[cost <= budget].min(), rel=1e-10))


@pytest.mark.parametrize("seed", range(10))
def test_past_searching_a_few_units_are_proven(seed, monkeypatch):
    system, cost, weight, risk = every_design(seed)
    monkeypatch.setattr(limits, "SEARCHED_NODES", 1)
    monkeypatch.setattr(climbing, "_VAIN_TRADES", 0)
    budget = {"cost": int(cost[0] * 1.5), "weight": int(weight[0] * (1.4 if seed % 2 else 3))}
    least = risk[(cost <= budget["cost"]) & (weight <= budget["weight"])].min()
    best = sw.solve(system, budget=budget)
    assert (best.proven_optimal, best.unreliability) == (True, pytest.approx(least, rel=1e-10, abs=0))
    best = sw.solve(system, target=target_of(-math.log1p(-least * 1.01)))
    assert (best.proven_optimal, best.usage["cost"]) == (True, cost[risk <= least * 1.01].min())
    priced = system_of(system.structure.faults, [part.q for part in system.parts], max_units=3)
    units = np.array(list(itertools.product((1, 2, 3), repeat=7))).sum(axis=1)
    steps = [risk[units <= count].min() for count in range(7, 11)]
    steps = [step for step, before in zip(steps, [2, *steps], strict=False) if step < before * (1 - 1e-11)]
    assert sw.frontier(priced, budget={"count": 10}).unreliability.tolist() == pytest.approx(steps, rel=1e-10, abs=0)


@pytest.mark.parametrize("seed", range(8))
def test_past_searching_the_gap_is_true(seed, monkeypatch):
    system, cost, weight, risk = every_design(seed)
    monkeypatch.setattr(limits, "SEARCHED_NODES", 1)
    monkeypatch.setattr(climbing, "_VAIN_TRADES", 40)
    monkeypatch.setattr(proving, "_FEW", -1)
    budget = {"cost": int(cost[0] * 1.6), "weight": int(weight[0] * (1.6 if seed % 2 else 3))}
    least = risk[(cost <= budget["cost"]) & (weight <= budget["weight"])].min()
    found = sw.solve(system, budget=budget)
    assert all(found.usage[name] <= most for name, most in budget.items())
    assert 0 < found.bound <= least * (1 + 1e-12) <= found.unreliability * (1 + 1e-11) < 2 * least
    found = sw.solve(system, target=target_of(-math.log1p(-(most := least * 1.01))))
    cheapest = cost[risk <= most].min()
    assert found.unreliability <= most * (1 + 1e-6) and cheapest <= found.usage["cost"] <= 1.15 * cheapest
    assert found.usage["cost"] == cheapest if found.proven_optimal else found.bound <= cheapest * (1 + 1e-12)
    stairs = LiveStaircase(system, "cost") if seed < 3 else None
    assert stairs is None or stairs.reliability_span[0] < stairs.reliability_span[1]


def test_a_top_that_always_occurs():
    system = system_of(FaultTree(1, (TreeGate("house", "and", ()), TreeGate("top", "or", (0, 1)))), 0.1)
    assert sw.evaluate(system).unreliability == 1
    with pytest.raises(sw.InfeasibleError, match="even while nothing has failed"):
        sw.solve(system, budget=3)
