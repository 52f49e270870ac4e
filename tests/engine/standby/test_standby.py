import math
from itertools import pairwise

import numpy as np
import pytest
from scipy import special, stats

import sparewise as sw


def policy(**changes):
    return sw.standby_policy(**{"rate": 1, "unit_cost": 1, "replacement_cost": 2, "horizon": 10} | changes)


def times(result):
    return list(result.switching_times.values())


@pytest.mark.parametrize("replacement_cost", [2, 1e6, 0.001])
def test_closed_forms_of_case_1(replacement_cost):
    first = times(policy(replacement_cost=replacement_cost, iterations=1))
    erlang = special.gammaincinv(np.arange(1, len(first) + 1), 1 / (replacement_cost + 1))
    assert first == pytest.approx(erlang, rel=1e-9)
    for iterations in (2, 5, None):
        result = policy(replacement_cost=replacement_cost, iterations=iterations)
        assert result.switching_times[1] == pytest.approx(math.log1p(1 / replacement_cost), rel=1e-9)


@pytest.mark.parametrize("idle_cost", [None, 5, 2.5])
def test_approximations_are_ordered_and_fall_to_the_limit(idle_cost):
    limit = policy(idle_cost=idle_cost, horizon=30)
    steps = limit.approximations(100)
    for result in (*steps, limit):
        assert list(result.switching_times) == list(range(1, len(times(result)) + 1))
        assert all(a < b for a, b in pairwise(times(result)))
    assert all(a.expected_cost >= b.expected_cost - 1e-10 for a, b in pairwise(steps))
    assert 3 < len(steps) < 100
    assert times(steps[-1]) == pytest.approx(times(limit), rel=1e-9)
    assert times(steps[1]) == times(policy(idle_cost=idle_cost, horizon=30, iterations=2))


@pytest.mark.parametrize("life", [{}, {"distribution": "weibull", "shape": 0.6}])
def test_the_curves_satisfy_the_papers_equation_and_cross_at_the_switching_times(life):
    result, previous = policy(idle_cost=5, iterations=2, **life), policy(idle_cost=5, iterations=1, **life)
    unit = stats.weibull_min(0.6, scale=1 / math.gamma(1 + 1 / 0.6)) if life else stats.expon()
    lives = unit.ppf((np.arange(4000) + 0.5) / 4000 * unit.cdf(7))
    expected = 3 + previous.curves(7 - lives, [])["V"].mean() * unit.cdf(7)
    assert result.curves([7], [1])[1].item() == pytest.approx(expected, rel=2e-5)
    curves = result.curves(times(result), range(1, 16))
    for row, i in enumerate(result.switching_times):
        assert curves[i].iloc[row] == pytest.approx(curves[i + 1].iloc[row], rel=2e-5)
    assert curves["V"].to_numpy() == pytest.approx(curves.drop(columns="V").min(axis=1), rel=1e-3)


def test_the_counter_example_to_always_idling():
    result = policy(idle_cost=2.5)
    assert (result.critical_time, result.expected_cost) == pytest.approx((2.346024, 14.699817), abs=1e-6)
    assert (result.units_at(2.34), result.units_at(2.35)) == (0, 3)
    assert "wrong" in result.notes[0]
    assert policy(idle_cost=5).notes == ()
    assert policy(idle_cost=1, horizon=500).intervals == ((0, 500, 0),)


@pytest.mark.parametrize("life", [{}, {"distribution": "gamma", "shape": 2}])
def test_no_replacement_cost_and_no_horizon(life):
    renewals = 200 - 0.25 * bool(life)  # the renewal function of an Erlang-2 life tends to x − 1/4
    for iterations in (None, 3):
        result = policy(replacement_cost=0, horizon=200, iterations=iterations, **life)
        assert (result.intervals, result.switching_times) == (((0, 200, 1),), {})
        assert result.expected_cost == pytest.approx(1 + renewals, rel=1e-6)
        assert policy(horizon=0, iterations=iterations, **life).expected_cost == 3
    assert policy(horizon=0, idle_cost=4, **life).intervals == ((0, 0, 0),)
    assert policy(horizon=0, **life).compare(runs=5)["simulated_mean"].tolist() == [3, 3, 3]


@pytest.mark.parametrize("life", [{}, {"distribution": "lognormal", "shape": 0.7}])
def test_units_of_time_and_money_change_nothing(life):
    plain = policy(idle_cost=4, **life)
    scaled = policy(rate=1e-7, horizon=1e8, unit_cost=1e-9, replacement_cost=2e-9, idle_cost=4e-16, **life)
    assert scaled.expected_cost * 1e9 == pytest.approx(plain.expected_cost, rel=1e-8)
    assert np.array(times(scaled)) / 1e7 == pytest.approx(times(plain), rel=1e-8)


@pytest.mark.parametrize(
    "changes",
    [
        {"horizon": 80},
        {"idle_cost": 2.5, "iterations": 2},
        {"replacement_cost": 1e5},
        {"max_units": 3, "iterations": 3},
    ],
)
def test_the_lattice_agrees_with_the_exact_march_within_its_estimate(changes):
    exact, lattice = policy(**changes), policy(rate=None, distribution=stats.expon(), **changes)
    assert lattice.error < 1e-4
    assert lattice.expected_cost == pytest.approx(exact.expected_cost, rel=lattice.error)
    assert times(lattice) == pytest.approx(times(exact), rel=lattice.error)
    assert np.array(lattice.intervals) == pytest.approx(np.array(exact.intervals), rel=lattice.error)


def test_an_infinite_density_against_the_series_for_gamma_lives():
    """H_1^{i+1} − H_1^i = K − (L + K) F_i for any life, and sums of gamma lives are gamma."""
    result = policy(distribution="gamma", shape=0.3, replacement_cost=50, iterations=1)
    shapes = 0.3 * np.arange(1, len(times(result)) + 1)
    assert times(result) == pytest.approx(special.gammaincinv(shapes, 1 / 51) / 0.3, rel=1e-4)
    assert times(result)[0] < 1e-5


@pytest.mark.parametrize(
    "life",
    [
        {},
        {"distribution": "weibull", "shape": 0.5, "idle_cost": 4},
        {"distribution": "weibull", "shape": 6},
        {"distribution": "gamma", "shape": 2, "max_units": 3},
        {"distribution": "lognormal", "shape": 1.2},
        {"distribution": stats.lomax(0.9, scale=0.5), "rate": None},
    ],
)
def test_simulation_agrees_with_the_computed_costs(life):
    table = policy(**life).compare(runs=40_000)
    assert ((table.simulated_mean - table.expected_cost).abs() < table.high - table.low).all()
    assert table.expected_cost[0] < table.expected_cost[2] < table.expected_cost[1]


def test_simulation_is_seeded_and_takes_any_rule():
    result = policy()
    own = result.simulate(runs=200, seed=3)
    assert own.costs.tolist() == result.simulate(result.units_at, runs=200, seed=3).costs.tolist()
    assert own.mean != result.simulate(runs=200, seed=4).mean
    for purchase, following in pairwise(policy(max_units=2).history(seed=1)):
        assert (purchase.cost, purchase.failures[-1]) == (2 + purchase.units, following.time)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"rate": 0}, "rate must be above zero"),
        ({"rate": None}, "rate is missing"),
        ({"unit_cost": 0}, "unit cost"),
        ({"replacement_cost": -1}, "replacement cost"),
        ({"horizon": math.inf}, "horizon must be a finite"),
        ({"idle_cost": math.nan}, "idle cost"),
        ({"iterations": 0}, "iterations"),
        ({"max_units": 1.5}, "whole number"),
        ({"shape": 2}, "no shape"),
        ({"distribution": "weibull"}, "shape of a weibull life is missing"),
        ({"distribution": "normal"}, "choose from"),
        ({"distribution": stats.norm(), "rate": None}, "positive times"),
        ({"horizon": 5001}, "limit is 5,000"),
    ],
)
def test_bad_input_names_its_cause(changes, words):
    with pytest.raises(sw.InputError, match=words):
        policy(**changes)
