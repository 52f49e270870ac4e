"""Warm standby, what a waiting unit uses, and designs that remove installed units."""

import itertools

import numpy as np
import pytest
from scipy.linalg import expm

import sparewise as sw

SATELLITE = {
    "stage": ["computer", "wheel", "heater"],
    "k": [1, 3, 1],
    "redundancy": ["standby", "warm", "active"],
    "dormant_factor": [0.1, 0.25, None],
    "fit": [3000, 1500, 800],
    "weight": [1.1, 2.0, 0.2],
    "Power (W)": [9, 6, 4],
    "Standby power (W)": [0, 0.5, None],
}


def failure(k, n, hazard, dormant, switch=1.0):
    """By the exponential of the chain of units lost."""
    moves = np.zeros((n - k + 2, n - k + 2))
    for lost in range(n - k + 1):
        moves[lost, lost + 1] += k * switch + dormant * (n - k - lost)
        moves[lost, -1] += k * (1 - switch)
    return expm((moves - np.diag(moves.sum(axis=1))) * hazard)[0, -1]


def one(**row):
    return sw.evaluate(sw.read_system([{"stage": "a", "mtbf": 1000, "redundancy": "standby", **row}], mission_time=700))


@pytest.mark.parametrize(("k", "n", "dormant"), [(1, 2, 0.1), (3, 6, 0.5), (2, 2, 0.3), (1, 9, 1e-9), (8, 9, 1)])
def test_a_warm_stage_follows_its_chain(k, n, dormant):
    row = {"k": k, "min_units": n, "dormant_factor": dormant}
    assert one(**row).unreliability == pytest.approx(failure(k, n, 0.7, dormant), rel=1e-8)
    assert one(**row, switch_reliability=0.9).unreliability == pytest.approx(failure(k, n, 0.7, dormant, 0.9))
    once = 0.9 * failure(k, n, 0.7, dormant) + 0.1 * failure(k, k, 0.7, 0)
    assert one(**row, switch_reliability=0.9, switch_model="once").unreliability == pytest.approx(once)


def test_warm_lies_between_cold_and_active_to_twenty_nines():
    row = {"mtbf": 1e7, "min_units": 5}
    active, cold = one(**row, redundancy="active"), one(**row)
    assert one(**row, dormant_factor=1).unreliability == pytest.approx(active.unreliability, rel=1e-12, abs=0)
    assert one(**row, dormant_factor=1e-13).unreliability == pytest.approx(cold.unreliability, rel=1e-10, abs=0)
    assert one(min_units=2, dormant_factor=0.5).mean_life == pytest.approx(1000 / 1.5 + 1000, rel=1e-5)


@pytest.mark.parametrize(
    "cell", [{"dormant_rate": 2e-4}, {"Dormant rate (FIT)": 2e5}, {"Standby failure rate": "200 FPMH"}]
)
def test_a_dormant_rate_takes_any_unit(cell):
    built = one(min_units=3, **cell)
    assert built.unreliability == pytest.approx(failure(1, 3, 0.7, 0.2)) and not built.warnings
    assert sw.evaluate(sw.read_system(built.system)).unreliability == built.unreliability


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"redundancy": "warm"}, "needs a dormant_factor"),
        ({"dormant_rate": 300}, "above the running rate"),
        ({"dormant_rate": 1e-4, "dormant_factor": 0.5}, "not the dormant_factor"),
        ({"dormant_factor": 0.1, "duty_cycle": 0.5}, "not modelled with a duty cycle"),
        ({"dormant_factor": 0.1, "mtbf": None, "weibull_scale": 9, "weibull_shape": 2}, "a life that ages"),
        ({"Power (W)": 2, "Standby power (mW)": 40}, "another unit"),
    ],
)
def test_what_has_no_model_is_refused_by_name(row, words):
    with pytest.raises(sw.InputError, match=words):
        one(**row)


def test_a_dormant_rate_of_running_units_is_named():
    assert "dormant failures of 'a' are not counted" in one(redundancy="active", dormant_factor=0.1).warnings[0]


@pytest.mark.parametrize(("weight", "power"), [(13.5, 37), (20, 33), (11, 60)])
def test_waiting_units_use_their_own_amounts(weight, power):
    best = sw.solve(sw.read_system(SATELLITE, mission_time=43800), budget={"weight": weight, "power": power})
    found = []
    for a, b, c in itertools.product(range(1, 14), range(3, 10), range(1, 9)):
        if 1.1 * a + 2 * b + 0.2 * c <= weight + 1e-9 and (used := 9 + 18 + 0.5 * (b - 3) + 4 * c) <= power:
            risks = failure(1, a, 0.1314, 0.1), failure(3, b, 0.0657, 0.25), failure(1, c, 0.03504, 1)
            found.append((1 - np.prod(1 - np.array(risks)), used))
    assert (best.unreliability, best.usage["power"]) == pytest.approx(min(found)) and not best.warnings


RACK = {
    "Item": ["Rectifier", "Fan", "Busbar"],
    "Qty": [4, 8, 1],
    "Redundancy": ["2oo4", "N+2", ""],
    "MTBF": [90_000, 40_000, 900_000],
    "MTTR": [6, 4, 3],
    "Unit cost": [140, 12, 30],
}


def test_a_redesign_removes_units_and_an_answer_without_one_says_what_that_would_save():
    kept, free = (sw.solve(sw.read_system(RACK, redesign=flag), target=0.99999) for flag in (False, True))
    assert (list(kept.units.values()), list(free.units.values())) == ([4, 8, 1], [3, 7, 1])
    assert "fewer of 'Rectifier', 'Fan' gives the target for cost 534, which saves 152" in kept.remarks[0]
    assert kept.to_dict()["compared_with"]["redesign"]["units"] == free.units
    assert not free.remarks and sw.evaluate(free.system).units == kept.units
    assert sw.solve(sw.read_system(free.system), target=0.99999).units == free.units


def test_a_floor_that_does_not_bind_is_not_mentioned_and_a_lock_holds():
    assert not sw.solve(sw.read_system(RACK), target="0.9999999999999").remarks
    locked = sw.read_system(RACK | {"locked_units": [4, None, None]}, redesign=True)
    assert list(sw.solve(locked, target=0.99999).units.values()) == [4, 7, 1]
    with pytest.raises(sw.InfeasibleError, match="a redesign may remove some"):
        sw.solve(sw.read_system(RACK), budget=600)
