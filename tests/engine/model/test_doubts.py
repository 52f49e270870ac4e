"""An absurd result is questioned, and so is a table that is modelled otherwise than it was meant."""

import pandas as pd
import pytest

import sparewise as sw


def read(mission_time=None, structure=None, **columns):
    return sw.read_system(pd.DataFrame({"stage": ["a", "b"]} | columns), mission_time=mission_time, structure=structure)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"failure_rate": [4, 30]}, "'b' has a mean life of only 2 minutes"),
        ({"failure_rate": [0.5, 1e-6], "mission_time": 8760}, "'a' has a mean life of only 2 hours, against a mission"),
        ({"mtbf": [20, 90000], "mission_time": 8760}, "'a' has a mean life of only 20 hours"),
        ({"mtbf": [4, 9000], "mttr": [9000, 4]}, "'a' is down for longer than it is up"),
        ({"reliability": [0.02, 0.001]}, "almost sure to fail, and 'b'"),
        ({"fit": [2e-6, 5e-7]}, "If its rates are per hour"),
        ({"fit": 900, "redundancy": ["active", "standby"]}, "'b' is marked standby but has no spare"),
        (
            {"fit": 900, "redundancy": "standby", "min_units": 2, "power": [0, 8]},
            "Each spare of 'b' is charged the power",
        ),
        ({"fit": 900, "switch_reliability": [0.99, None]}, "The switch of 'a' is not counted"),
    ],
)
def test_the_likeliest_cause_is_named(table, words):
    warnings = sw.evaluate(read(**table)).warnings
    assert words in warnings[0] and len(warnings) <= 2


@pytest.mark.parametrize(
    "table",
    [
        {"mtbf": [10, 20], "mission_time": 0.1},
        {"mtbf": 100, "redundancy": "standby", "min_units": 30, "mission_time": 1000},
        {"reliability": [0.3, 0.2]},
    ],
)
def test_a_short_mission_or_many_cold_spares_are_not_absurd(table):
    assert sw.evaluate(read(**table)).warnings == ()


def test_no_one_stage_is_blamed_for_a_long_chain():
    (warning,) = sw.evaluate(sw.read_system(pd.DataFrame({"reliability": [0.9] * 60}))).warnings
    assert "no one stage is the cause" in warning


def test_a_weak_start_is_no_doubt_once_it_is_made_good():
    system = read(reliability=[0.5, 0.5], k=[4, 5], cost=1)
    assert sw.evaluate(system).warnings and sw.solve(system, target=0.9).warnings == ()


def test_standby_on_a_branch_is_doubted_in_every_answer():
    table = {"fit": 900, "redundancy": ["active", "standby"], "cost": 1, "mission_time": 1e4}
    assert "'b' is marked standby" in sw.solve(read(structure="a or b", **table), budget=2).warnings[0]
    assert sw.solve(read(**table), budget=4).warnings == ()


@pytest.mark.parametrize("question", [{"budget": 120}, {"target": 0.99}, {"failure_cost": 1e4}])
def test_a_free_unit_is_named_unless_it_is_bounded(question):
    table = {"reliability": [0.95, 0.9], "cost": [0, 40], "weight": [5, 5]}
    assert ["no cost" in each and "'a'" in each for each in sw.solve(read(**table), **question).warnings] == [True]
    assert sw.solve(read(max_units=[2, None], **table), **question).warnings == ()


def test_a_frontier_names_a_free_unit():
    assert "'a'" in sw.frontier(read(reliability=[0.95, 0.9], cost=[0, 40]), budget={"cost": 200}).warnings[0]
