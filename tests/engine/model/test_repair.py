import heapq
import itertools
import math
import random
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from scipy import linalg

import sparewise as sw


def stage(units, mission_time=None, measure=None, **columns):
    table = pd.DataFrame([{"stage": "a", "mtbf": 1000, "mttr": 10, "min_units": units, "cost": 1} | columns])
    return sw.evaluate(sw.read_system(table, mission_time=mission_time, measure=measure))


@pytest.mark.parametrize(
    ("columns", "wanted"),
    [({"crews": 3}, 2.9215e-4), ({"crews": 1}, 5.8800e-4), ({"crews": 1, "redundancy": "standby"}, 3.9592e-4)],
)
def test_two_of_three(columns, wanted):
    built = stage(3, k=2, **columns)
    assert built.unreliability == pytest.approx(wanted, rel=5e-5)
    assert built.downtime_per_year == pytest.approx(8760 * wanted, rel=5e-5)


def test_twelve_nines_keep_their_digits():
    weights = [math.perm(9, down) * Fraction(1, 100) ** down for down in range(10)]
    assert stage(9, crews=1).unreliability == pytest.approx(float(weights[-1] / sum(weights)), rel=1e-12, abs=0)
    assert stage(9, crews=9).unreliability == pytest.approx(stage(9).unreliability, rel=1e-12, abs=0)
    # A pair's time to an outage is the sum of two exponential times, whose rates are the roots of s² − bs + c.
    rate, mending, time = 1e-9, 0.1, 5000
    b, c = 3 * rate + mending, 2 * rate**2
    fast = (b + math.sqrt(b * b - 4 * c)) / 2
    slow = c / fast
    wanted = (fast * -math.expm1(-slow * time) - slow * -math.expm1(-fast * time)) / (fast - slow)
    pair = stage(2, time, "reliability", mtbf=1 / rate)
    assert wanted < 1e-12 and pair.unreliability == pytest.approx(wanted, rel=1e-11, abs=0)
    assert pair.mean_life == pytest.approx(b / c, rel=1e-5)


@pytest.mark.parametrize("standby", [False, True])
def test_a_mission_against_a_plain_matrix_exponential(standby):
    for units, k, crews, mtbf in [(2, 1, 1, 50), (5, 2, 2, 30), (30, 4, 1, 20), (4, 4, 1, 900)]:
        rates = np.zeros((units - k + 2, units - k + 2))
        for down in range(units - k + 1):
            rates[down, down + 1] = (k if standby else units - down) / mtbf
            rates[down, down - 1] += min(down, crews) / 10
        wanted = linalg.expm((rates - np.diag(rates.sum(axis=1))) * 200)[0, -1]
        columns = {"k": k, "crews": crews, "mtbf": mtbf, "redundancy": "standby" if standby else ""}
        assert stage(units, 200, "reliability", **columns).unreliability == pytest.approx(wanted, rel=1e-9)


def simulated(units, k, crews, cold, mtbf, mttr, until, rng, stop_at_outage=False):
    """The hours down, from a calendar of each unit's own failures and repairs."""
    calendar, idle, queue, running, mending, now, down = [], units, 0, 0, 0, 0.0, 0.0
    while now < until:
        while idle and (running < k or not cold):
            idle, running = idle - 1, running + 1
            heapq.heappush(calendar, (now + rng.expovariate(1 / mtbf), "fails"))
        while queue and mending < crews:
            queue, mending = queue - 1, mending + 1
            heapq.heappush(calendar, (now + rng.expovariate(1 / mttr), "returns"))
        if running < k and stop_at_outage:
            return 1
        time, event = heapq.heappop(calendar)
        down, now = down + (min(time, until) - now) * (running < k), time
        if event == "fails":
            running, queue = running - 1, queue + 1
        else:
            mending, idle = mending - 1, idle + 1
    return down


@pytest.mark.parametrize(("units", "k", "crews", "cold"), [(3, 2, 1, False), (3, 2, 1, True), (5, 3, 2, True)])
def test_crews_and_cold_spares_against_a_simulation(units, k, crews, cold):
    rng, columns = random.Random(1), {"k": k, "crews": crews, "mtbf": 40, "redundancy": "standby" if cold else ""}
    share = simulated(units, k, crews, cold, 40, 10, 1.5e6, rng) / 1.5e6
    assert stage(units, **columns).unreliability == pytest.approx(share, rel=0.035)
    outages = sum(simulated(units, k, crews, cold, 40, 10, 60, rng, True) for _ in range(8000)) / 8000
    assert stage(units, 60, "reliability", **columns).unreliability == pytest.approx(outages, abs=0.017)


def test_too_few_crews_are_a_ceiling_that_is_named():
    system = sw.read_system(pd.DataFrame([{"stage": "a", "mtbf": 20, "mttr": 10, "crews": 1, "cost": 1}]))
    with pytest.raises(sw.InfeasibleError, match=f"at most {1 - math.exp(-2):.6f}, by its crews"):
        sw.solve(system, target=0.9)


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        ({"crews": 0}, {}, "Row 1.*crews.*1 or more"),
        ({"crews": 1, "mttr": None}, {}, "crews need an MTBF or a rate, with an MTTR"),
        ({"crews": 1, "common_cause": 0.1}, {}, "limited crews is not modelled for a common cause"),
        ({"redundancy": "standby", "switch_reliability": 0.9}, {}, "not modelled for an imperfect switch"),
        ({"crews": 1, "k": 2, "backup": "each"}, {}, "not modelled for backup=each"),
        ({"mtbf": None, "weibull_scale": 9, "weibull_shape": 2}, {"measure": "reliability"}, "a life that ages"),
        ({"crews": 1, "stage": ["a", "a"]}, {"mixing": True}, "Mixing is not modelled"),
        ({}, {"measure": "reliability", "structure": "a or b"}, "structure can bypass"),
        ({}, {"measure": "reliability", "structure": "a and (a or b)"}, "can bypass, such as 'b':"),
        ({"mttr": None}, {"measure": "availability"}, "Row 1 .'a'. gives no availability"),
    ],
)
def test_what_the_model_does_not_cover_is_refused_by_name(columns, options, words):
    with pytest.raises(sw.InputError, match=words):
        sw.read_system(pd.DataFrame({"stage": ["a", "b"], "mtbf": 100, "mttr": 2} | columns), mission_time=9, **options)


@pytest.mark.parametrize(
    ("structure", "fed_by"),
    [
        ("a or b", None),
        ("(bus and a) or (bus and b)", None),
        ("2 of (bus, bus and a, bus and b)", None),
        ("(bus or (bus and a)) and (a or b)", None),
        (None, ["", "bus", "bus"]),
        (None, ["a; b", "", ""]),
    ],
)
def test_a_single_point_of_failure_may_be_repaired_however_it_is_written(structure, fed_by):
    table = pd.DataFrame({"stage": ["bus", "a", "b"], "mtbf": 1000, "mttr": [10, None, None], "min_units": [2, 1, 1]})
    table = table.assign(fed_by=fed_by) if fed_by else table
    built = sw.evaluate(sw.read_system(table, structure=structure, mission_time=100, measure="reliability"))
    bus = linalg.expm(np.array([[-0.002, 0.002], [0.1, -0.101]]) * 100)[0].sum()
    assert built.reliability == pytest.approx(bus * (1 - math.expm1(-0.1) ** 2), rel=1e-12)


def test_crews_follow_a_structure_and_what_if_work():
    table = pd.DataFrame({"stage": ["a", "b"], "mtbf": 1000, "mttr": 10, "k": 2, "crews": 1, "min_units": 3, "cost": 1})
    assert sw.evaluate(sw.read_system(table, structure="a or b")).unreliability == pytest.approx(5.88e-4**2, rel=1e-4)
    options = {"mission_time": 100, "measure": "reliability"}
    gain = sw.whatif.improvements(sw.read_system(table, **options), budget=6)["reliability_gained"][0]
    better = -100 / math.log1p(math.expm1(-0.1) / 2)
    before, after = (sw.evaluate(sw.read_system(table.assign(mtbf=[x, 1000]), **options)) for x in (1000, better))
    assert gain == pytest.approx(after.reliability - before.reliability)


@pytest.mark.parametrize("seed", range(12))
def test_the_least_total_cost_against_brute_force(seed):
    rng = random.Random(seed)
    rows = [(name, rng.choice([0.5, 0.7, 0.9]), rng.randint(1, 9), rng.randint(1, 5), 6) for name in "abcd"]
    table = pd.DataFrame(rows, columns=["stage", "reliability", "cost", "weight", "max_units"])
    system = sw.read_system(table, structure="(a and b) or c" if seed % 2 else None)
    for stake, budget in itertools.product([15, 300, 20000], [{}, {"cost": 45}, {"weight": 30}]):
        totals = []
        for units in itertools.product(range(1, 7), repeat=4):
            a, b, c, d = (1 - (1 - row[1]) ** n for row, n in zip(rows, units, strict=True))
            cost, weight = (sum(row[at] * n for row, n in zip(rows, units, strict=True)) for at in (2, 3))
            if cost <= budget.get("cost", 999) and weight <= budget.get("weight", 999):
                totals.append(cost + stake * (1 - d * (1 - (1 - a * b) * (1 - c) if seed % 2 else a * b * c)))
        best = sw.solve(system, failure_cost=stake, budget=budget)
        assert (best.total_cost, best.proven_optimal) == (pytest.approx(min(totals), rel=1e-10), True)


def test_a_downtime_cost_uses_the_mission_time():
    table = pd.DataFrame([{"stage": "a", "mtbf": 99, "mttr": 1, "cost": 10}])
    system = sw.read_system(table, mission_time="1 year")
    best = sw.solve(system, downtime_cost=20)
    assert (best.units["a"], best.total_cost) == (3, pytest.approx(30 + 20 * 8760e-6))
    assert best.warnings == () and "mission time is not used" in sw.solve(system, target=0.9).warnings[0]
    for wrong, words in (({"failure_cost": 5}, "Give a downtime cost"), ({"downtime_cost": 5}, "give a mission time")):
        with pytest.raises(sw.InputError, match=words):
            sw.solve(sw.read_system(table), **wrong)
