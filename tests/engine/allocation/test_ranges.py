import html

import pandas as pd
import pytest

import sparewise as sw

TABULATED = {"stage": "s", "units": [1, 2, 3], "reliability": [0.9, 0.999, 0.9999999], "cost": [1, 2, 3]}


def test_the_default_frontier_of_a_table_ends_at_its_last_row():
    assert sw.frontier(sw.read_system(pd.DataFrame(TABULATED))).reliability == pytest.approx(TABULATED["reliability"])


@pytest.mark.parametrize(
    ("columns", "minimum", "cost"),
    [
        ({"reliability": [0.99999999], "cost": 1}, None, 1),
        ({"reliability": [0.9999], "cost": 1}, 0.99995, 2),
        ({"reliability": [0.9], "cost": 0}, None, 0),
        ({"reliability": [0.9, 0.99999999], "cost": [0, 1]}, None, 1),
        ({"reliability": [0.9999], "cost": 1, "weight": 2}, 0.99995, 2),
        ({"reliability": [1], "cost": 1}, None, 1),
        ({"stage": "s", "reliability": [0.9999999, 0.99999999], "cost": [1, 2]}, None, 1),
        ({"stage": "s", "reliability": [0.9, 0.8], "cost": [1, 0]}, None, 0),
    ],
)
@pytest.mark.parametrize("mixing", [False, True])
def test_a_default_frontier_is_never_empty(columns, minimum, cost, mixing):
    front = sw.frontier(sw.read_system(pd.DataFrame(columns), mixing=mixing), min_reliability=minimum)
    assert front[0].usage["cost"] == cost


@pytest.mark.parametrize("column", ["min_units", "k"])
def test_a_stage_may_start_at_the_limit_on_units(column):
    system = sw.read_system(pd.DataFrame({"reliability": [0.999999], "cost": 1, column: 100_000}))
    wanted = 0.999999**100_000 if column == "k" else 1
    for best in (sw.solve(system, budget={"cost": 100_000}), sw.solve(system, target=0.9), sw.frontier(system)[0]):
        assert (best.usage["cost"], best.reliability) == (100_000, pytest.approx(wanted, rel=1e-9))


def test_a_target_that_needs_more_than_the_limit_on_units_names_it():
    with pytest.raises(sw.LimitError, match="100,000 units"):
        sw.solve(sw.read_system(pd.DataFrame({"reliability": [0.999999], "cost": 1, "k": 100_000})), target=0.99)


def test_a_frontier_shows_the_warnings_of_its_table():
    assert "Warning" not in sw.frontier(sw.read_system(pd.DataFrame(TABULATED)))._repr_html_()
    system = sw.read_system(pd.DataFrame({"item": "<b>pump", "reliability": [0.9, 0.95], "cost": [1, 2]}))
    front = sw.frontier(system)[:2]
    assert front.warnings == system.warnings != ()
    assert html.escape(system.warnings[0]) in front._repr_html_()
