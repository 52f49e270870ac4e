"""Wherever time runs out, the work ends soon, and what it then claims is true."""

import random
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import sparewise as sw
from clocks import Clock
from sparewise.allocation.structure import folding, sweeping
from sparewise.support.watch import patiently

TICKS = np.geomspace(0.002, 0.4, 14).tolist()  # from a job that ends in time to one that hardly starts


def table(stages, parts=1, seed=0):
    rng = random.Random(seed)
    rows = [
        (f"s{at}", f"p{part}", rng.randint(5, 30) / 1e5, rng.randint(10, 90))
        for at in range(stages)
        for part in range(parts)
    ]
    return pd.DataFrame(rows, columns=["stage", "part", "failure_rate", "cost"])


def ladder(stages):
    fed_by = ["" if at < 2 else f"s{at - 2}" + f"; s{at ^ 1}" * (at < stages - 2) for at in range(stages)]
    return sw.read_system(table(stages).assign(fed_by=fed_by), mission_time=1000)


@pytest.fixture(params=["searched network", "listed network", "mixed", "standby"])
def system(request, monkeypatch):
    if request.param == "listed network":
        monkeypatch.setattr(folding, "_LISTED_NETWORK", 99)
        monkeypatch.setattr(sweeping, "_FEW", 0)
        fed_by = ["", "", "s0; s3", "s1; s2", "s2", "s3", "s4; s5", "s6"]
        return sw.read_system(table(8).assign(fed_by=fed_by), mission_time=1000)
    if request.param == "searched network":
        return ladder(8)
    if request.param == "mixed":
        return sw.read_system(table(8, parts=2), mission_time=1000, mixing=True)
    return sw.read_system(table(8).assign(redundancy="standby"), mission_time=1000)


@pytest.mark.parametrize(
    ("question", "value"),
    [
        ({"budget": 1500}, lambda design: design.unreliability),
        ({"target": 0.999}, lambda design: design.usage["cost"]),
        ({"failure_cost": 1e5}, lambda design: design.total_cost),
        ({"failure_cost": 1e5, "budget": 900}, lambda design: design.total_cost),
    ],
)
def test_a_solve_is_proven_right_or_truly_bounded_or_refused(system, question, value, monkeypatch):
    best, ends = value(sw.solve(system, **question)), Counter()
    clock = Clock(monkeypatch, 0)
    for tick in TICKS:
        clock.restart(tick)
        try:
            design = sw.solve(system, **question, time_limit=1)
        except sw.LimitError as error:
            assert "time limit of 1 s" in str(error)
            ends["refused"] += 1
        else:
            ends[design.proven_optimal] += 1
            assert design.usage["cost"] <= question.get("budget", np.inf)
            assert design.reliability >= question.get("target", 0)
            if design.proven_optimal:
                assert value(design) == pytest.approx(best, rel=1e-11)
            else:
                assert design.bound * (1 - 1e-11) <= best <= value(design) * (1 + 1e-11)
        assert clock.now < 2 + 12 * tick
    assert ends["refused"] < len(TICKS) > ends[True], ends


def test_units_that_there_was_no_time_to_list_spoil_the_proof():
    system = sw.read_system(pd.DataFrame({"stage": ["a"], "reliability": 0.9, "cost": 1}))
    best, rushed = (sw.solve(system, budget=60, time_limit=seconds) for seconds in (None, 1e-9))
    assert best.units == {"a": 60} != rushed.units
    assert not rushed.proven_optimal and rushed.bound <= best.unreliability


def test_no_design_is_still_the_answer_without_the_time_to_say_why(monkeypatch):
    system, clock, said = ladder(8), Clock(monkeypatch, 0), set()
    for tick in TICKS:
        clock.restart(tick)
        with pytest.raises(sw.SparewiseError) as refusal:
            sw.solve(system, target=0.9999, budget=500, time_limit=1)
        assert clock.now < 2 + 12 * tick
        said |= {str(refusal.value)[:19]} if refusal.type is sw.InfeasibleError else set()
    assert said == {"No design reaches 0", "No design satisfies"}


def test_a_frontier_is_whole_or_refused(system, monkeypatch):
    whole, ends = sw.frontier(system, max_reliability=0.99).unreliability, set()
    clock = Clock(monkeypatch, 0)
    for tick in (1e-4, *TICKS[::2]):
        clock.restart(tick)
        try:
            assert sw.frontier(system, max_reliability=0.99, time_limit=1).unreliability == pytest.approx(whole)
            ends.add("whole")
        except sw.LimitError as error:
            ends.add(str(error)[:56])
        assert clock.now < 2 + 12 * tick
    assert ends == {"whole", "The frontier was not found within the time limit of 1 s."}


def test_improvements_name_the_parts_that_were_not_tried(monkeypatch):
    system = ladder(8)
    whole = sw.whatif.improvements(system, target=0.999).set_index("stage")["saved"]
    clock = Clock(monkeypatch, 0.002)
    some = sw.whatif.improvements(system, target=0.999, time_limit=1)
    missed, proven = some["saved"].isna(), some[some["proven_optimal"]]
    assert clock.now < 2 and len(proven) and missed.iloc[-1] and not some["proven_optimal"][missed].any()
    assert proven["saved"].tolist() == whole[proven["stage"]].tolist()
    assert f"before {missed.sum()} of the 8 parts were tried" in some.attrs["warnings"][-1]


@pytest.mark.parametrize("executor", [None, ThreadPoolExecutor(1)])
def test_uncertainty_keeps_the_samples_that_it_had_time_for(executor, monkeypatch):
    system, asked = ladder(8), {"target": 0.999, "error_factor": 3, "executor": executor}
    whole = sw.whatif.uncertainty(system, samples=30, **asked)
    clock = Clock(monkeypatch, 0.001)
    some = sw.whatif.uncertainty(system, samples=30, time_limit=1, **asked)
    assert clock.now < 2 and not whole.warnings and 2 <= (done := len(some.beaten)) < 30
    assert some.unreliabilities.tolist() == whole.unreliabilities[:done].tolist()
    assert f"after {done} of the 30 samples" in some.warnings[0]
    clock.restart(0.012)
    with pytest.raises(sw.LimitError, match=r"after [01] of the 30 samples"):
        sw.whatif.uncertainty(system, samples=30, time_limit=1, **asked)


def test_with_no_limit_given_or_with_patience_only_each_search_has_one(monkeypatch):
    system, asked = ladder(8), {"target": 0.999, "error_factor": 1, "samples": 8}
    clock = Clock(monkeypatch, 0.2)
    assert len(sw.whatif.uncertainty(system, **asked).beaten) == 8 and clock.now > 62
    with patiently():
        rushed = sw.whatif.uncertainty(system, **asked, time_limit=1)
    assert len(rushed.beaten) == 8 and "better more often than is stated" in rushed.warnings[0]


def test_an_assessment_shares_its_limit_between_its_searches(monkeypatch):
    system = ladder(8)
    units = dict.fromkeys(system.stage_names, 3)
    assert not sw.whatif.assess(system, units).warnings
    clock = Clock(monkeypatch, 0.02)
    rushed = sw.whatif.assess(system, units, time_limit=1)
    assert clock.now < 2 + 12 * clock.tick
    assert rushed.warnings == ("A search reached its limit, so there may be better designs.",)
