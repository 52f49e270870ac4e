import threading
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import optimize

import sparewise as sw
from brute import RESOURCES, decimal_text, every_design, within
from papers import KETTELLE, counts
from sparewise.allocation.exact import highs, several
from sparewise.model.question import Outcome
from sparewise.support.watch import Watch

METHODS = ["auto", "kettelle", "table", "lagrange", "sensitivity", "branch-and-bound", "concave"]


def tied_question(seed, stages=(3, 5)):
    """Stages that share reliabilities, with resources that are often free; the designs allowed, and their rank."""
    random = np.random.default_rng(seed)
    count, names = random.integers(*stages), list(RESOURCES[: random.integers(2, 4)])
    table = pd.DataFrame({"reliability": random.choice(["0.9", "0.9", "0.9", "0.5"], count), "k": 1, "min_units": 1})
    table["max_units"] = 4 if count < 5 else 3
    table[names] = random.choice([0, 1, 2, 3, 3, 6, 6, 7], (count, len(names))).astype(str)
    designs = every_design(table)
    some, other = (designs[at] for at in random.integers(len(designs), size=2))
    budget = {name: int(some.use[at] + random.integers(3)) for at, name in enumerate(names) if random.random() < 0.7}
    priced = random.integers(len(names))
    question, allowed = {"budget": budget, "minimize": names[priced]}, within(designs, names, budget)
    if budget and random.random() < 0.65:
        return table, question, allowed, lambda each: (-each.reliability, each.use[priced])
    target = min(some.reliability, other.reliability)
    allowed = [each for each in allowed if each.reliability >= target]
    return table, question | {"target": decimal_text(target)}, allowed, lambda e: (e.use[priced], -e.reliability)


def check_ties(seed, methods, **size):
    table, question, allowed, rank = tied_question(seed, **size)
    system, wanted = sw.read_system(table), min(map(rank, allowed))
    for method in methods:
        heuristic = method in ("lagrange", "sensitivity")
        try:
            best = sw.solve(system, method=method, **question)
        except sw.InputError as error:
            assert heuristic and "finds no design" in str(error)
            continue
        found = next(each for each in allowed if each.units == counts(best))
        assert rank(found) == wanted if best.proven_optimal else heuristic, (seed, method)


@pytest.mark.parametrize("seed", range(40))
def test_every_method_breaks_ties_as_brute_force_does(seed):
    check_ties(seed, METHODS)


@pytest.mark.parametrize("allowance", [None, -1], ids=["enumeration", "highs"])
def test_ties_under_several_budgets(allowance, monkeypatch):
    if allowance is not None:
        monkeypatch.setattr(several, "_ALLOWANCE", allowance)
        monkeypatch.setattr(several, "_TIE_ALLOWANCE", allowance)
    for seed in range(25):
        check_ties(seed, ["auto"], stages=(5, 7))


@pytest.mark.parametrize("method", METHODS)
def test_a_tie_goes_to_the_cheaper_design_where_a_stage_weighs_nothing(method):
    table = pd.DataFrame({"reliability": 0.9, "max_units": 4, "cost": [3, 7, 6], "weight": [0, 6, 6]})
    best = sw.solve(sw.read_system(table), budget={"cost": 37, "weight": 22}, method=method)
    assert not best.proven_optimal or counts(best) == (4, 1, 2)
    assert best.proven_optimal or method == "lagrange"


def test_a_tie_that_cannot_be_broken_is_not_proven(monkeypatch):
    def first_search_only(program, *others):
        return highs.solve_core(program, *others) if program.cap is None else Outcome(None, proven=False)

    monkeypatch.setattr(several, "_ALLOWANCE", -1)
    monkeypatch.setattr(several, "_TIE_ALLOWANCE", -1)
    monkeypatch.setattr(several, "solve_core", first_search_only)
    table = pd.DataFrame({"reliability": 0.9, "cost": [3, 7, 6, 5], "weight": [6, 1, 2, 4]})
    best = sw.solve(sw.read_system(table), budget={"cost": 40, "weight": 22})
    assert (best.proven_optimal, best.gap) == (False, pytest.approx(0, abs=1e-12))


def test_highs_takes_coefficients_past_its_own_limit():
    rows, limits = np.array([[3e17, 2e17]]), np.array([7e17])
    solved = highs.minimise(np.array([-4e21, -3e21]), rows, limits, Watch(), whole=1, most=2)
    assert solved.proven and solved.x.round().tolist() == [1, 2]
    assert highs.minimise(np.ones(2), -rows, -2 * limits, Watch(), whole=1, most=2)[:2] == (None, True)
    assert highs.minimise(np.array([-4.0, -3]), rows, limits, Watch()).prices * 1e17 == pytest.approx([1.5])


def test_a_model_that_highs_refuses_is_no_proof(monkeypatch):
    monkeypatch.setattr(highs, "_LARGEST_IN_ROW", 99)
    solved = highs.minimise(-np.ones(2), np.array([[3e17, 2e17]]), np.array([7e17]), Watch(), whole=1, most=2)
    assert solved[:2] == (None, False)


@pytest.mark.parametrize("method", ["auto", "concave"])
@pytest.mark.parametrize("seed", range(4))
def test_amounts_of_fifteen_digits_through_highs(method, seed, monkeypatch):
    monkeypatch.setattr(several, "_ALLOWANCE", -1)
    random = np.random.default_rng(seed)
    table = pd.DataFrame({"reliability": ["0.6", "0.7", "0.8", "0.5", "0.75"], "k": 1, "min_units": 1, "max_units": 4})
    for name in ("cost", "weight"):
        table[name] = random.permutation(["1", *(f"{digit}e14" for digit in random.integers(3, 10, 4))])
    budget = {name: 25 * sum(map(Fraction, table[name])) // 10**14 * 10**13 for name in ("cost", "weight")}
    wanted = max(each.reliability for each in within(every_design(table), ["cost", "weight"], budget))
    best = sw.solve(sw.read_system(table), budget=budget, method=method)
    assert best.proven_optimal or method == "concave"
    assert not best.proven_optimal or best.reliability == pytest.approx(float(wanted), rel=1e-12)


def test_the_concave_method_can_be_cancelled_while_highs_works(monkeypatch):
    started, release = threading.Event(), threading.Event()
    monkeypatch.setattr(optimize, "milp", lambda *_, **__: (started.set(), release.wait(10)))

    def observer(_):
        if started.is_set():
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), sw.watching(observer):
        sw.solve(sw.read_system(KETTELLE), budget={"cost": 47}, method="concave")
    release.set()
