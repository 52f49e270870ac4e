import math
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

import sparewise as sw
from brute import combined, decimal_text, draw_budget, seeded, undominated, within
from sparewise.model.kinds import failure_counts


def locked(units, mission_time=None, **row):
    """The one design of a single stage with this many units."""
    table = pd.DataFrame([{"cost": 1, "min_units": units, "max_units": units} | row])
    return sw.solve(sw.read_system(table, mission_time=mission_time), budget={"cost": 1e9})


def at_least(k, chances):
    """By listing which units work."""
    states = (state for state in product((0, 1), repeat=len(chances)) if sum(state) >= k)
    return sum(math.prod(p if up else 1 - p for p, up in zip(chances, state, strict=True)) for state in states)


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ({"failure_rate": 2e-5}, math.exp(-0.2)),
        ({"fit": 20_000}, math.exp(-0.2)),
        ({"fpmh": 20}, math.exp(-0.2)),
        ({"mtbf": 50_000}, math.exp(-0.2)),
        ({"weibull_scale": 30_000, "weibull_shape": 1.7}, stats.weibull_min(1.7, scale=30_000).sf(10_000)),
        ({"gamma_scale": 9000, "gamma_shape": 2.5}, stats.gamma(2.5, scale=9000).sf(10_000)),
        ({"mtbf": 2000, "mttr": 4}, 2000 / 2004),
    ],
)
def test_every_way_to_state_a_unit(row, expected):
    design = locked(1, 10_000, **row)
    assert design.reliability == pytest.approx(expected, rel=1e-13)
    assert design.system.measure == ("availability" if "mttr" in row else "reliability")


@pytest.mark.parametrize("model", ["each", "once"])
@pytest.mark.parametrize(
    ("row", "life"),
    [
        ({"mtbf": 1}, stats.expon()),
        ({"weibull_scale": 1, "weibull_shape": 0.6}, stats.weibull_min(0.6)),
        ({"weibull_scale": 1, "weibull_shape": 3}, stats.weibull_min(3)),
        ({"gamma_scale": 0.5, "gamma_shape": 2}, stats.gamma(2, scale=0.5)),
    ],
)
def test_cold_standby_against_simulation(row, life, model):
    random, runs, k, spares = np.random.default_rng(0), 100_000, 3, 4
    failures = (life.rvs((runs, k, spares + 1), random_state=random).cumsum(axis=2) < 1.5).sum(axis=(1, 2))
    switched = random.random(runs) < 0.95 ** (failures if model == "each" else failures > 0)
    design = locked(k + spares, 1.5, k=k, redundancy="standby", switch_reliability=0.95, switch_model=model, **row)
    assert design.reliability == pytest.approx(((failures <= spares) & switched).mean(), abs=0.005)


def test_weibull_convolution_keeps_its_digits_in_the_tail_and_with_hundreds_of_failures():
    for age in (0.01, 3.0, 300.0):  # a Weibull of shape 1 is Poisson
        found = failure_counts._weibull(1.0, age, 1e-40)
        exact = special.gammainc(np.arange(1, len(found) + 1), age)
        assert found[exact > 1e-12] == pytest.approx(exact[exact > 1e-12], rel=1e-6, abs=0)
    for shape in (0.5, 2.5):
        life = stats.weibull_min(shape)
        both = integrate.quad(lambda u, life=life: life.cdf(0.05 - life.ppf(u)), 0, life.cdf(0.05), epsabs=0)[0]
        assert failure_counts._weibull(shape, 0.05, 1e-40)[1] == pytest.approx(both, rel=1e-6, abs=0)


def test_a_standby_stage_that_expects_hundreds_of_failures():
    table = pd.DataFrame({"mtbf": [10], "redundancy": "standby", "cost": 1})
    best = sw.solve(sw.read_system(table, mission_time=9000), target=0.999)
    assert best.units["1"] == stats.poisson(900).ppf(0.999) + 1
    assert best.mean_life() == pytest.approx(10 * best.units["1"], rel=1e-6)


def test_common_cause_splits_the_hazard():
    expected = 0.9**0.1 * at_least(2, [0.9**0.9] * 4)
    assert locked(4, reliability=0.9, k=2, common_cause=0.1).reliability == pytest.approx(expected, rel=1e-13)


def test_a_target_above_the_ceiling_names_the_ceiling_and_its_causes():
    table = pd.DataFrame(
        {
            "stage": ["pump", "board", "fan"],
            "reliability": 0.9,
            "redundancy": ["standby", "", ""],
            "switch_reliability": [0.99, None, None],
            "common_cause": [None, 0.05, None],
            "cost": 1,
        }
    )
    with pytest.raises(sw.InfeasibleError, match=rf"{0.9**0.06:.6f}.*'board'.*common cause.*'pump'.*switch\)\.$"):
        sw.solve(sw.read_system(table), target=0.999)


def test_reliability_over_time_and_mean_life_against_closed_forms():
    design = locked(4, 100, mtbf=1000, k=2)
    assert design.mean_life() == pytest.approx(1000 * (1 / 2 + 1 / 3 + 1 / 4), rel=1e-6)
    assert design.reliability_over_time([0, 100, 700]).tolist() == pytest.approx(
        [1, design.reliability, at_least(2, [math.exp(-0.7)] * 4)]
    )
    spared = locked(3, 1, weibull_scale=5, weibull_shape=2, redundancy="standby")
    assert spared.mean_life() == pytest.approx(15 * math.gamma(1.5), rel=1e-5)
    with pytest.raises(sw.InputError, match="needs lives"):
        locked(1, reliability=0.9).mean_life()


def test_a_mixture_with_a_common_cause_and_its_curve():
    table = pd.DataFrame({"stage": "s", "mtbf": [900, 500], "common_cause": [0.1, 0.9], "cost": [3, 2], "max_units": 3})
    best = sw.solve(sw.read_system(table, mission_time=100, mixing=True), budget={"cost": 8})
    assert best.parts == {"s": {"s #1": 2, "s #2": 1}}
    first = math.exp(-0.1 / 9) * at_least(1, [math.exp(-0.9 / 9)] * 2)
    assert best.reliability == pytest.approx(1 - (1 - first) * -math.expm1(-0.2), rel=1e-13)
    assert best.reliability_over_time([100]).item() == pytest.approx(best.reliability, rel=1e-13)


@st.composite
def uneven_systems(draw):
    """A table of alternatives and tabulated stages, and every design of it."""
    mixing, rows, stages = draw(st.booleans()), [], []
    part = st.tuples(st.sampled_from(["0.5", "0.7", "0.75", "0.9", "0.99"]), st.integers(1, 6), st.integers(1, 4))
    for stage in range(draw(st.integers(1, 3))):
        parts, k = draw(st.lists(part, min_size=1, max_size=3)), draw(st.integers(1, 2))
        tabulated = draw(st.booleans())
        for units, (p, cost, weight) in enumerate(parts, 1):
            shape = {"units": units} if tabulated else {"k": k, "max_units": 3}
            rows.append({"stage": stage, "reliability": p, "cost": cost, "weight": weight} | shape)
        if tabulated:
            stages.append([(units, Fraction(p), use) for units, (p, *use) in enumerate(parts, 1)])
            continue
        options = []
        for counts in product(range(4), repeat=len(parts)):
            if k <= sum(counts) <= 3 and (mixing or max(counts) == sum(counts)):
                units = [each for each, count in zip(parts, counts, strict=True) for _ in range(count)]
                use = [sum(unit[1] for unit in units), sum(unit[2] for unit in units)]
                options.append((len(units), at_least(k, [Fraction(unit[0]) for unit in units]), use))
        stages.append(options)
    names = ["cost", "weight"][: draw(st.integers(1, 2))]
    stages = [[(units, chance, use[: len(names)]) for units, chance, use in stage] for stage in stages]
    table = pd.DataFrame(rows).drop(columns=["weight"] * (len(names) == 1))
    return sw.read_system(table, mixing=mixing), names, combined(stages)


@seeded
@given(
    uneven_systems(), st.sampled_from(["auto", "auto", "kettelle", "table", "branch-and-bound", "concave"]), st.data()
)
def test_solvers_against_brute_force_on_stages_that_are_not_concave(drawn, method, data):
    system, names, designs = drawn
    budget, target = draw_budget(data, designs, names), data.draw(st.sampled_from([None, *designs]))
    allowed = [d for d in within(designs, names, budget) if target is None or d.reliability >= target.reliability]
    try:
        best = sw.solve(system, budget=budget, target=target and decimal_text(target.reliability), method=method)
    except sw.InfeasibleError:
        assert not allowed
        return
    except sw.InputError as error:
        assert method in ("branch-and-bound", "concave") and "stage '" in str(error)
        return
    wanted = min(allowed, key=lambda d: (d.use[0] if target else 0, -d.reliability))
    assert best.reliability == pytest.approx(float(wanted.reliability), rel=1e-12)
    assert target is None or best.usage["cost"] == wanted.use[0]
    front = sw.frontier(system, budget=budget)
    assert sorted(tuple(design.usage.values()) for design in front) == sorted(
        design.use for design in undominated(within(designs, names, budget))
    )


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"mtbf": [100, 200]}, "needs a mission time"),
        ({"mtbf": [100, 200], "mttr": [1, None]}, "mixes availability, in row 1.*in row 2"),
        ({"availability": [0.9, None], "reliability": [None, 0.9]}, "mixes availability"),
        ({"availability": 0.9, "redundancy": ["standby", ""]}, "cold standby needs an MTBF and an MTTR"),
        ({"reliability": 0.9, "mtbf": [100, None]}, "both say how reliable"),
        ({"weibull_scale": [100, 200]}, "needs a weibull_shape"),
        ({"reliability": 0.9, "redundancy": ["tepid", "cold"]}, "'tepid' must be active or standby"),
        ({"reliability": 0.9, "stage": "a", "max_units": [2, 3]}, "3 differs from 2"),
    ],
)
def test_a_table_that_cannot_be_modelled_says_why(columns, words):
    with pytest.raises(sw.InputError, match=words):
        sw.solve(sw.read_system(pd.DataFrame(columns | {"cost": [1, 2]})), target=0.5)


def test_the_limit_on_mixtures_is_named():
    table = pd.DataFrame({"stage": "s", "reliability": np.linspace(0.5, 0.6, 9), "cost": range(1, 10), "k": 40})
    with pytest.raises(sw.LimitError, match="200,000"):
        sw.solve(sw.read_system(table, mixing=True), target=0.9)
    assert sw.solve(sw.read_system(table, mixing=True), budget={"cost": 42}).units == {"s": 42}
