"""Safety functions: against PyPFD, an average over time, and brute force over the choices."""

import itertools
import math
import random

import numpy as np
import pytest
from PyPFD import PyPFDRBDAvg

import sparewise as sw

VOTES = [
    (1, 1),
    (1, 2),
    (2, 2),
    (2, 3),
    (1, 3),
    (2, 4),
]  # PyPFD leaves out the divisor (k − 1)!, so its 3oo4 is twice ours
LIFE = 20 * 8760


def one(k=1, n=1, life=None, **row):
    return sw.evaluate(sw.read_system([{"stage": "a", "voting": f"{k}oo{n}", **row}], mission_time=life))


def peer(k, n, du, dd, beta, interval, mttr):
    return PyPFDRBDAvg.pfd_RBD_avg_MooN(k, n, du, dd, beta, beta / 2, interval / 730, mttr)


@pytest.mark.parametrize(("k", "n"), VOTES)
def test_the_pfd_is_that_of_pypfd(k, n):
    rng = random.Random(n * 10 + k)
    for _ in range(5):
        du, dd, beta = 10 ** rng.uniform(-9, -5.5), 10 ** rng.uniform(-8, -5), rng.choice([0, 0.02, 0.1])
        interval, mttr = rng.choice([730, 8760, 26280]), rng.choice([0, 8, 72])
        built = one(k, n, lambda_du=du, lambda_dd=dd, common_cause=beta, test_interval=interval, mttr=mttr)
        assert (
            built.pfd
            == built.unreliability
            == pytest.approx(peer(k, n, du, dd, beta, interval, mttr), rel=1e-10, abs=0)
        )


def averaged(k, n, rate, beta, interval, coverage):
    """Over four tests. Each unit has failures that tests find and failures that they miss, and so has the group."""
    times = (np.arange(40_000) + 0.5) / 10_000 * interval
    hazard = rate * (coverage * (times % interval) + (1 - coverage) * times)
    failed, struck = -np.expm1(-(1 - beta) * hazard), -np.expm1(-beta * hazard)
    too_few = sum(math.comb(n, j) * failed**j * (1 - failed) ** (n - j) for j in range(n - k + 1, n + 1))
    return float(np.mean(struck + (1 - struck) * too_few))


@pytest.mark.parametrize(("k", "n"), [*VOTES, (3, 4), (3, 5)])
@pytest.mark.parametrize("beta", [0, 0.05])
def test_the_equations_approach_the_average_over_time_from_above(k, n, beta):
    errors = []
    for rate in 1e-5, 1e-6, 1e-7:
        built = one(k, n, lambda_du=rate, common_cause=beta * (k < n), test_interval=8760)
        errors.append(built.pfd / averaged(k, n, rate, beta * (k < n), 8760, 1) - 1)
    assert errors[0] > 4 * errors[1] > 16 * errors[2] > 0 and errors[2] < 3e-3


def test_two_units_that_are_tested_together_do_not_multiply_their_averages():
    assert one(1, 2, lambda_du=1e-6, test_interval=10_000).pfd == pytest.approx(0.01**2 / 3)


@pytest.mark.parametrize(("k", "n", "coverage"), [(1, 1, 1), (1, 1, 0.7), (2, 3, 1), (1, 2, 0.8)])
def test_the_sawtooth_has_that_average_and_drops_at_each_test(k, n, coverage):
    beta = 0.1 * (k < n)
    built = one(k, n, 4 * 8760, lambda_du=1e-7, common_cause=beta, test_interval=8760, test_coverage=coverage)
    curve = built.design.pfd_over_time(4 * 8760)
    mean = np.trapezoid(curve, curve.index) / (4 * 8760)
    assert mean == pytest.approx(averaged(k, n, 1e-7, beta, 8760, coverage), rel=1e-4)
    assert mean == pytest.approx(built.pfd, rel=0.01)
    before, after = curve[8760]
    assert after == pytest.approx(before * (1 - coverage), rel=0.02, abs=1e-15)


def seeded(seed):
    """Three subsystems, one with a second device; and every design, as cost, PFD, trips and least fault tolerance."""
    rng, rows, choices = random.Random(seed), [], {}
    for stage, part in (("sensor", "x"), ("sensor", "y"), ("logic", "z"), ("valve", "w")):
        du, dd, safe = (rng.randint(20, 2000) * 1e-9 for _ in range(3))
        votes, intervals = [(1, 2), *rng.sample(VOTES, 2)], rng.sample([2190, 8760, 26280], 2)
        cost, test, beta = rng.randint(5, 200) * 100, rng.randint(1, 9) * 60, rng.choice([0.02, 0.1])
        row = {"stage": stage, "part": part, "voting": "; ".join(f"{k}oo{n}" for k, n in votes), "mttr": 12}
        row |= {"lambda_du": du, "lambda_dd": dd, "lambda_s": safe, "common_cause": beta, "cost": cost}
        rows.append(row | {"test_interval": "; ".join(map(str, intervals)), "test_cost": test})
        for (k, n), hours in itertools.product(votes, intervals):
            trips = 8760 * (k * math.comb(n, k) * ((1 - beta) * safe) ** k * 12 ** (k - 1) + beta * safe)
            option = n * (cost + test * LIFE // hours), peer(k, n, du, dd, beta, hours, 12), trips, n - k
            choices.setdefault(stage, []).append(option)
    every = np.array(list(itertools.product(*choices.values())))
    return sw.read_system(rows, mission_time=LIFE), np.column_stack([every[:, :, :3].sum(1), every[:, :, 3].min(1)])


@pytest.mark.parametrize("seed", range(8))
def test_optima_and_the_staircase_are_those_of_brute_force(seed):
    system, designs = seeded(seed)
    cost, pfd, trips, tolerance = designs.T
    wanted, most = float(f"{np.median(pfd):.2g}"), float(f"{np.median(trips):.2g}")
    questions = [
        ({"pfd": wanted}, pfd <= wanted),
        ({"pfd": wanted, "budget": {"trips": most}}, (pfd <= wanted) & (trips <= most)),
    ]
    questions += [
        ({"target": f"SIL{n}"}, (pfd < 10.0**-n) & (tolerance >= hft)) for n, hft in enumerate((0, 0, 1, 2), 1)
    ]
    questions.append(({"target": "sil 3", "pfd": 5e-4}, (pfd <= 5e-4) & (tolerance >= 1)))
    for question, allowed in questions:
        if not allowed.any():
            with pytest.raises(sw.InfeasibleError):
                sw.solve(system, **question)
            continue
        best, at = sw.solve(system, **question), np.lexsort((pfd, np.where(allowed, cost, np.inf)))[0]
        assert best.proven_optimal and best.sil >= int(question.get("target", "0")[-1]) <= best.sil_by_architecture
        assert (best.usage["cost"], best.pfd, best.spurious_trips_per_year) == pytest.approx(designs[at, :3])
    steps = sw.frontier(system)
    order = np.lexsort((pfd, cost))
    assert steps.pfd == pytest.approx(np.unique(np.minimum.accumulate(pfd[order]))[::-1])
    assert sw.solve(system, budget=steps[2].usage["cost"]).voting == steps[2].voting
    assert steps.to_frame()["voting valve"].tolist() == [step.voting["valve"] for step in steps]


@pytest.mark.parametrize(
    ("row", "level", "words"),
    [
        (
            {"voting": "1oo2; 1oo3", "common_cause": 0.1},
            3,
            "SIL 3.*'valve' has at best 1.3.e-3, held up by common cause",
        ),
        ({"test_coverage": 0.6, "test_interval": 730}, 2, "'valve'.*its test coverage"),
        ({"lambda_du": 1e-9, "voting": "1oo1; 2oo2"}, 3, "fault tolerance.*'valve' needs 1 and has at most 0"),
        ({"lambda_du": 1e-9, "min_hft": 1}, 1, "'valve' needs 1"),
        ({}, 2, "'valve'.*its fault tolerance and its shortest test interval"),
    ],
)
def test_an_impossible_level_names_the_subsystem_and_the_cause(row, level, words):
    rows = [{"stage": "logic", "lambda_du": 1e-9, "test_interval": 8760, "min_hft": 0}]
    rows.append({"stage": "valve", "lambda_du": 3e-6, "test_interval": 8760} | row)
    with pytest.raises(sw.InfeasibleError, match=words) as refusal:
        sw.solve(sw.read_system(rows, mission_time=LIFE), target=f"SIL{level}")
    assert "logic" not in str(refusal.value)


def test_a_pfd_on_a_bound_has_the_lower_level():
    system = sw.read_system({"stage": ["a", "b", "c"], "pfd": [7e-3, 2e-3, 1e-3], "cost": [1, 1, 1]})
    assert sw.evaluate(system).sil == 1 and sw.solve(system, pfd=0.01).pfd == pytest.approx(0.01)
    with pytest.raises(sw.InfeasibleError, match="as the table gives it"):
        sw.solve(system, target="SIL2")
    assert "9.9996e-3" in str(sw.evaluate(sw.read_system({"stage": ["a"], "pfd": [9.9996e-3]})))


def test_a_redesign_tries_the_usual_votes_and_other_intervals():
    row = {"stage": "a", "lambda_du": 2e-6, "test_interval": 8760, "common_cause": 0.1, "cost": 50, "test_cost": 1}
    system = sw.read_system([row], mission_time=LIFE, redesign=True)
    assert sw.evaluate(system).design.voting == {"a": "1oo1"}
    best = sw.solve(system, pfd=6e-4)
    assert (best.voting, best.test_interval, best.usage) == ({"a": "1oo2"}, {"a": 4380}, {"cost": 180})
    assert sw.solve(sw.read_system(system), target="SIL1").test_interval == {"a": 17520}


def test_figures_that_may_be_too_good_or_too_rough_are_warned_of():
    assert "no common cause" in one(1, 2, lambda_du=1e-6, test_interval=8760).warnings[0]
    assert "λDU × T is above 0.1" in one(lambda_du=2e-5, test_interval=8760).warnings[0]
    assert "With no MTTR" in one(lambda_du=1e-6, lambda_dd=1e-5, test_interval=8760).warnings[0]
    assert not one(1, 2, lambda_du=1e-6, test_interval=8760, common_cause=0.05).warnings


def test_tools_that_count_units_refuse_by_name():
    system = seeded(0)[0]
    for call in (
        lambda: sw.solve(system, budget=1e6, method="kettelle"),
        lambda: sw.solve(system, failure_cost=1e6),
        lambda: system.with_locks({"valve": 2}),
        lambda: sw.whatif.improvements(system, target="SIL2"),
        lambda: sw.whatif.uncertainty(system, target="SIL2", error_factor=3),
        lambda: sw.whatif.assess(system, {"sensor": 1, "logic": 1, "valve": 1}),
    ):
        with pytest.raises(sw.InputError, match="for a safety function"):
            call()
    for question in {"target": "SIL2"}, {"pfd": 1e-3}:
        with pytest.raises(sw.InputError, match="is for a safety function"):
            sw.solve(sw.read_system({"stage": ["a"], "reliability": [0.9]}), **question)
