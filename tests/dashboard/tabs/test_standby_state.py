"""The Standby tab, driven from Python and drawn without a browser."""

import math

import pandas as pd
import panel as pn
import pytest
from bokeh.document import Document
from scipy import special

import sparewise as sw
from sparewise_dashboard.state.links import follow
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import snapshot
from sparewise_dashboard.tabs.standby.stage_picker import StagePicker
from sparewise_dashboard.tabs.standby.tab import StandbyTab
from sparewise_dashboard.views.standby.data import policy_data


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
    assert tab[1].series.times.loc[1, [1, 2, 3]].tolist() == pytest.approx(special.gammaincinv([1, 2, 3], 1 / 3))


def test_the_counter_example_is_an_example(tab):
    inputs, results = tab
    inputs.example = "erratum"
    assert inputs.rate * (inputs.replacement_cost + inputs.unit_cost) >= inputs.idle_cost
    assert results.answer.cost < inputs.idle_cost * inputs.horizon
    assert inputs.example == "erratum"


def test_a_crowded_policy_has_a_sample_of_its_curves_until_seen_closely(tab):
    inputs, results = tab
    inputs.param.update(horizon=50, remaining=25)
    assert len(policy_data(results.answer.chart)["curves"]) == 12 < 20 < len(results.answer.chart.policy.intervals)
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


def test_a_unit_names_the_numbers_and_a_released_link_has_none(tab):
    inputs, results = tab
    cost = results.answer.cost
    inputs.time_unit = "days"
    assert (results.answer.cost, policy_data(results.answer.chart)["across"]) == (cost, "days left")
    inputs.time_unit = "years"
    assert follow({"standby.horizon": "8760"}, snapshot(State()))[0]["standby.time_unit"] == "unnamed"


LIVES = {
    "stage": ["fan", "pump", "seal", "<b>lid"],
    "mtbf": [4380, None, None, None],
    "weibull_scale": [None, 8760, None, None],
    "weibull_shape": [None, 2, None, None],
    "gamma_scale": [None, None, 876, None],
    "gamma_shape": [None, None, 3, None],
    "reliability": [None, None, None, 0.9],
    "cost": [12.5, 300, 7, 1],
}


def test_a_stage_fills_in_its_life_and_cost():
    state = State(sw.read_system(pd.DataFrame(LIVES), mission_time=100))
    picker, given = StagePicker(state), state.standby
    for row, (kind, years) in enumerate([("exponential", 0.5), ("weibull", math.sqrt(math.pi) / 2), ("gamma", 0.3)]):
        picker.menu.value = row
        assert (given.distribution, 1 / given.rate, given.unit_cost) == (kind, pytest.approx(years), LIVES["cost"][row])
    given.time_unit = "hours"
    assert (1 / given.rate, given.shape, picker.menu.value) == (pytest.approx(3 * 876), 3, 2)
    given.unit_cost = 8
    assert picker.menu.value == -1
    picker.menu.value = 3
    assert "&lt;b&gt;lid&#x27; has no life" in picker.message.object and given.unit_cost == 8


@pytest.mark.parametrize(
    ("example", "hours", "words"), [("server_room", 90_000, "repair"), ("controller", 1 / 9.5e-6, "no cost")]
)
def test_what_a_stage_cannot_give_is_said(example, hours, words):
    state = State(example=example)
    picker = StagePicker(state)
    picker.menu.value = 0
    assert state.standby.rate == pytest.approx(8760 / hours)
    assert words in picker.message.object


@pytest.mark.parametrize("measure", ["availability", "reliability"])
def test_the_picker_names_the_structure_repair_and_price_that_it_leaves_out(measure):
    table = pd.DataFrame({"stage": [*"abc"], "mtbf": 876, "mttr": [10, None, None], "crews": [1, None, None]})
    table = table if measure == "reliability" else table.fillna({"mttr": 5})
    state = State(sw.read_system(table, mission_time=100, measure=measure, structure="a and (b or c)"))
    picker = StagePicker(state)
    picker.menu.value = 0
    assert state.standby.rate == pytest.approx(10)
    assert "repair and crews" in picker.message.object and "the structure" in picker.message.object
    assert "price of failure" not in picker.message.object
    state.design.goal = "total"
    assert "price of failure" in picker.message.object
