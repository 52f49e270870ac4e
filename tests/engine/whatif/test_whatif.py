import math
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction
from multiprocessing import get_context

import pandas as pd
import pytest
from scipy import stats

import sparewise as sw
from brute import every_design
from papers import KETTELLE, counts
from sparewise import whatif
from sparewise.model.columns import template

SYSTEM = sw.read_system(KETTELLE)
DESIGNS = every_design(KETTELLE.astype(str).assign(k=1, min_units=1, max_units=7))


def test_what_a_lock_costs_against_brute_force():
    locked = SYSTEM.with_locks({"4": 5})
    change = whatif.compare(sw.solve(SYSTEM, target=0.99), sw.solve(locked, target=0.99))
    least = min(d.use[0] for d in DESIGNS if d.units[3] == 5 and d.reliability >= Fraction("0.99"))
    assert change.usage == {"cost": float(least - Fraction("44.6"))}
    assert ["4", "3", "5"] in change.to_frame().to_numpy().tolist()
    assert sw.read_system(locked.table).stages == locked.stages
    for locks, words in (({"9": 1}, "no stage '9'"), ({"1": 1.5}, "whole units")):
        with pytest.raises(sw.InputError, match=words):
            SYSTEM.with_locks(locks)


def test_an_existing_design_against_brute_force():
    own = next(d for d in DESIGNS if d.units == (4, 4, 4, 4))
    found = whatif.assess(SYSTEM, dict.fromkeys("1234", 4))
    assert found.design.reliability == pytest.approx(float(own.reliability), rel=1e-14)
    best = max((d for d in DESIGNS if d.use <= own.use), key=lambda d: d.reliability)
    assert counts(found.same_resources.after) == best.units
    cheapest = min(d.use[0] for d in DESIGNS if d.reliability >= own.reliability)
    assert found.same_reliability.usage == {"cost": float(cheapest - own.use[0])}


def test_an_optimum_with_alternatives_is_on_the_staircase_and_bad_designs_are_named():
    system = sw.read_system(pd.DataFrame(template()), mission_time=9000, mixing=True)
    best = sw.solve(system, target=0.98)
    found = whatif.assess(system, best.parts)
    assert found.design.unreliability == pytest.approx(best.unreliability, rel=1e-12)
    assert found.same_reliability.to_frame().empty
    for change, words in (
        ({"pump": 3}, "name the part"),
        ({"controller": 5}, "at most 4"),
        ({"fan": 1}, "no stage fan"),
    ):
        with pytest.raises(sw.InputError, match=words):
            whatif.assess(system, best.parts | change)


def test_improvements_equal_solving_an_edited_table():
    saved, gained = whatif.improvements(SYSTEM, target=0.99), whatif.improvements(SYSTEM, budget={"cost": 30})
    assert saved.saved.is_monotonic_decreasing and gained.reliability_gained.is_monotonic_decreasing
    edited = sw.read_system(KETTELLE.assign(reliability=[0.8, 0.85, 0.75, 0.85]))
    assert saved.query("stage == '2'").saved.item() == pytest.approx(44.6 - sw.solve(edited, target=0.99).usage["cost"])
    assert gained.query("stage == '2'").reliability_gained.item() == pytest.approx(
        sw.solve(edited, budget={"cost": 30}).reliability - 0.92875647375
    )


def test_uncertainty_against_the_lognormals_own_quantiles():
    table = pd.DataFrame({"reliability": [math.exp(-0.01)], "cost": 1, "error_factor": 3})
    found = whatif.uncertainty(sw.read_system(table), target=0.98, samples=1200)
    assert [-math.log(end) for end in found.interval] == pytest.approx([0.03, 0.01 / 3], rel=0.12)
    meets = stats.norm.cdf(math.log(-math.log(0.98) / 0.01) / math.log(3) * 1.645)
    assert found.chance_of_target == pytest.approx(meets, abs=0.03)
    assert found.chance_beaten == pytest.approx(1 - found.chance_of_target)
    certain = whatif.uncertainty(SYSTEM, budget={"cost": 45}, error_factor=1, samples=3)
    assert (certain.chance_beaten, certain.interval[0]) == (0, pytest.approx(0.9900026927))
    with pytest.raises(sw.InputError, match="error factor"):
        whatif.uncertainty(SYSTEM, target=0.9)


@pytest.fixture(params=["processes", "dask"])
def executor(request):
    if request.param == "processes":
        with ProcessPoolExecutor(2, get_context("spawn")) as pool:
            yield pool
    else:
        from distributed import Client

        with Client(n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address=None) as client:
            yield client.get_executor()


def test_any_executor_gives_identical_results(executor):
    asked = {"budget": {"cost": 45}}
    here, there = (
        whatif.uncertainty(SYSTEM, error_factor=3, samples=40, executor=each, **asked) for each in (None, executor)
    )
    assert here.unreliabilities.tolist() == there.unreliabilities.tolist()
    assert here.beaten.tolist() == there.beaten.tolist() and 0 < here.chance_beaten < 1
    assert whatif.improvements(SYSTEM, **asked).equals(whatif.improvements(SYSTEM, executor=executor, **asked))
