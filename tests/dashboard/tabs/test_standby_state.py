"""The Standby tab, driven from Python and drawn without a browser."""

import math

import panel as pn
import pytest
from bokeh.document import Document
from scipy import special

from sparewise_dashboard.plots.standby import layers as plots
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.standby.tab import StandbyTab


@pytest.fixture(scope="module")
def drawn():
    state = State()
    tab = StandbyTab(state)
    pn.panel(tab).get_root(Document())
    return state.standby, tab.results


@pytest.fixture
def tab(drawn):
    drawn[0].example = "must_run"
    return drawn


@pytest.mark.parametrize(
    ("given", "units", "cost"),
    [
        ({"horizon": 0}, 1, 3),
        ({"horizon": 0, "may_idle": True}, 0, 0),
        ({"replacement_cost": 0}, 1, 11),
        ({"capped": True, "max_units": 1}, 1, 33),
        ({"may_idle": True, "idle_cost": 0.5}, 0, 5),
        ({"distribution": "gamma", "shape": 1, "replacement_cost": 0}, 1, 11),
    ],
)
def test_policies_of_one_step_are_drawn(tab, given, units, cost):
    inputs, results = tab
    inputs.param.update(**given)
    assert (results.answer.units, results.answer.cost) == (units, pytest.approx(cost, rel=1e-4))
    assert inputs.example == "own"


def test_the_first_approximation_is_traced(tab):
    assert tab[1].by_n.loc[1, [1, 2, 3]].tolist() == pytest.approx(special.gammaincinv([1, 2, 3], 1 / 3))


def test_the_counter_example_is_an_example(tab):
    inputs, results = tab
    inputs.example = "erratum"
    assert inputs.rate * (inputs.replacement_cost + inputs.unit_cost) >= inputs.idle_cost
    assert results.answer.cost < inputs.idle_cost * inputs.horizon
    assert inputs.example == "erratum"


def test_a_crowded_staircase_names_few_times_until_seen_closely(tab):
    inputs, results = tab
    inputs.param.update(horizon=50, remaining=25)
    assert 5 < len(plots.staircase(results.answer.chart).labels) < 15 < len(results.answer.chart.policy.intervals)
    inputs.reach = "near"
    chart = results.answer.chart
    assert chart.window[0] < 25 < chart.window[1]
    assert chart.curves.drop(columns="V").min(axis=1).to_numpy() == pytest.approx(chart.curves["V"].to_numpy())
    inputs.param.update(reach="whole", remaining=None)


@pytest.mark.parametrize("horizon", [-1, "", "soon", math.inf, None])
def test_a_bad_horizon_is_named_and_keeps_the_last_answer(tab, horizon):
    inputs, results = tab
    before = results.answer
    inputs.horizon = horizon
    assert "horizon" in str(results.error)
    assert results.answer is before
