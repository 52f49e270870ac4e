import math
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sparewise as sw
from brute import combined, decimal_text, k_out_of_n, undominated
from papers import counts
from sparewise.allocation.chart import LiveStaircase
from sparewise.classic import continuous_allocation
from sparewise.model.design import chosen_of
from sparewise.model.kinds.chosen import stage_losses

METHODS = ["auto", "kettelle", "table", "lagrange", "sensitivity", "branch-and-bound", "concave"]
THRUSTERS = {"stage": ["valve", "computer"], "reliability": [0.97, 0.95], "k": [4, 2], "cost": [30, 100]}


def read(columns, each=(0,), **options):
    table = pd.DataFrame(columns)
    return sw.read_system(table.assign(backup=["each" if row in each else "shared" for row in table.index]), **options)


def dealt(units, k):
    return [len(range(position, units, k)) for position in range(k)]


def test_thruster_valves_with_their_own_spares():
    best = sw.solve(read(THRUSTERS), target=0.95)
    assert (counts(best), best.unreliability) == ((7, 3), pytest.approx(0.039630172940978335, rel=1e-13))
    assert best.to_frame()["built from"].tolist() == ["7, 1 or 2 in each position", "3"]


def test_the_law_against_every_state_of_the_units():
    for design in sw.frontier(read({"reliability": [0.7], "k": 3, "cost": 1, "max_units": 8})):
        states = product([False, True], repeat=int(design.usage["cost"]))
        working = [state for state in states if all(any(state[position::3]) for position in range(3))]
        wanted = sum(math.prod(0.7 if works else 0.3 for works in state) for state in working)
        assert design.reliability == pytest.approx(wanted, rel=1e-13)


def poisson(units, switched=lambda failures: 1):
    return sum(stats.poisson.pmf(failures, 0.4) * switched(failures) for failures in range(units))


RATE = {"failure_rate": [0.004]}
COLD = {"redundancy": "standby"}
KINDS = {
    "common cause": (RATE | {"common_cause": 0.1}, lambda n: 1 - (1 - math.exp(-0.36)) ** n, math.exp(-0.04)),
    "standby": (RATE | COLD, poisson, 1),
    "switch": (RATE | COLD | {"switch_reliability": 0.9}, lambda n: poisson(n, lambda j: 0.9**j), 1),
    "switch once": (
        RATE | COLD | {"switch_reliability": 0.9, "switch_model": "once"},
        lambda n: poisson(n, lambda j: 0.9 ** min(j, 1)),
        1,
    ),
    "gamma": ({"gamma_scale": [50], "gamma_shape": 3} | COLD, lambda n: stats.gamma.sf(2, 3 * n), 1),
}


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_of_redundancy_against_its_closed_form(kind):
    columns, position, whole_stage = KINDS[kind]
    system = read(columns | {"k": 3, "cost": 1}, mission_time=100)
    for units in (*range(3, 12), 100):
        design = sw.solve(system.with_locks({system.stage_names[0]: units}), budget={"cost": units})
        wanted = whole_stage * math.prod(map(position, dealt(units, 3)))
        assert design.reliability == pytest.approx(wanted, rel=1e-12)
        assert design.reliability_over_time([0, 100]).tolist() == pytest.approx([1, wanted], rel=1e-12)
        assert stage_losses(system, chosen_of(design), system.parts)[0] == pytest.approx(design.loss, rel=1e-9)
    assert sw.frontier(system, budget={"cost": 11}).usage["cost"].tolist() == [*range(3, 12)]


def test_mean_life_of_two_pairs():
    system = read({"failure_rate": [0.01], "k": 2, "cost": 1}, mission_time=10)
    assert sw.solve(system, budget={"cost": 4}).mean_life() == pytest.approx(100 * (4 / 2 - 4 / 3 + 1 / 4), rel=1e-6)


def test_many_positions_keep_their_nines():
    best = sw.solve(read({"reliability": ["0.999"], "k": 1000, "cost": 1}), target="0.99999999999")
    assert (best.usage["cost"], best.unreliability) == (4991, pytest.approx(9e-12 + 991e-15, rel=1e-9, abs=0))


@pytest.mark.parametrize("seed", range(10))
def test_every_method_against_brute_force(seed):
    random = np.random.default_rng(seed)
    table = pd.DataFrame({"reliability": random.choice(["0.9", "0.9", "0.7"], 3), "k": random.integers(2, 4, 3)})
    table = table.assign(max_units=8, cost=random.integers(1, 4, 3), weight=random.integers(1, 4, 3))

    def reliability(row, n):
        p = Fraction(row.reliability)
        return math.prod(1 - (1 - p) ** m for m in dealt(n, row.k)) if row.Index < 2 else k_out_of_n(row.k, n, p)

    rows = table.itertuples()
    designs = combined([[(n, reliability(r, n), [n * r.cost, n * r.weight]) for n in range(r.k, 9)] for r in rows])
    system, some = read(table, each=(0, 1)), designs[random.integers(len(designs))]
    assert sorted(zip(*sw.frontier(system).usage.values(), strict=True)) == sorted(d.use for d in undominated(designs))
    budget, target = dict(zip(("cost", "weight"), some.use, strict=True)), some.reliability
    fitting = [d for d in designs if d.use[0] <= some.use[0] and d.use[1] <= some.use[1]]
    reaching = [d for d in designs if d.reliability >= target]
    for question, allowed, rank in [
        ({"budget": budget}, fitting, lambda d: (-d.reliability, d.use[0])),
        ({"target": decimal_text(target)}, reaching, lambda d: (d.use[0], -d.reliability)),
    ]:
        for method in METHODS:
            best = sw.solve(system, method=method, **question)
            found = next(d for d in allowed if d.units == counts(best))
            assert rank(found) == min(map(rank, allowed)) if best.proven_optimal else method in METHODS[3:5]


def test_steps_of_equal_gain_are_all_on_the_hull_and_all_taken():
    system = read({"reliability": [0.97], "k": 12, "cost": 1})
    assert sw.frontier(system).on_hull.all()
    assert np.diff(LiveStaircase(system, "cost").steps().usage["cost"]).max() == 1
    for budget in range(12, 40):
        assert counts(sw.solve(system, budget={"cost": budget}, method="sensitivity")) == (budget,)


def test_such_a_row_is_never_mixed():
    table = {"stage": "s", "part": [*"abc"], "reliability": [0.99, 0.8, 0.7], "k": 2, "cost": [4, 3, 2]}
    front = sw.frontier(read(table, mixing=True), budget={"cost": 30})
    assert {frozenset(design.parts["s"]) for design in front if "a" in design.parts["s"]} == {frozenset("a")}


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"max_units": 5}, "max_units"),
        ({"common_cause": 0.2}, "common cause"),
        (COLD | {"switch_reliability": 0.8}, "switch"),
    ],
)
def test_a_ceiling_names_its_cause(columns, cause):
    with pytest.raises(sw.InfeasibleError, match=f"by its {cause}"):
        sw.solve(read({"reliability": [0.9], "k": 3, "cost": 1} | columns), target=0.999)


def test_the_continuous_formulas_refuse_the_stage_by_name():
    with pytest.raises(sw.InputError, match="'valve'"):
        continuous_allocation(read(THRUSTERS), budget=1000)
