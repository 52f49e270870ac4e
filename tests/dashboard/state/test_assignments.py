"""An assignment to `app.state` is obeyed, or it raises and changes nothing."""

import pandas as pd
import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, snapshot


def test_a_name_is_resolved_as_solve_resolves_it():
    app = Dashboard(sw.read_system(pd.DataFrame({"stage": ["a"], "reliability": 0.5, "cost": 100, "slots": 1})))
    app.state.design.budget = {"Cost": 800}
    assert (app.state.design.budget, app.design.units) == ({"cost": 800}, {"a": 8})
    app.state.design.budget = {"price": "$0.8k", "Slots": 3}
    assert app.design.units == {"a": 3}
    app.state.design.param.update(goal="target", target=0.9, limits={"COST": 500}, resource="SLOTS")
    app.state.design.weights = {"Cost": 1}
    design = app.state.design
    assert (design.limits, design.resource, design.weights) == ({"cost": 500}, "slots", {"cost": 1})
    app.state.spares.budget = {"Cost": 800_000}
    assert app.state.spares.budget == {"cost": 800_000} and 700_000 < app.stock.usage["cost"] <= 800_000


@pytest.mark.parametrize(
    ("section", "name", "value", "why"),
    [
        *[(section, "budget", {"Cots": 8}, "no resource 'Cots'") for section in ("design", "spares", "methods")],
        *[(section, "limits", {"Cots": 8}, "no resource 'Cots'") for section in ("design", "spares")],
        *[(section, "resource", "stage", "no resource 'stage'") for section in ("design", "spares")],
        ("design", "weights", {"cost": 1, 3: 1}, "no resource '3'"),
        ("design", "budget", {"cost": 8, "Cost": 9}, "given twice"),
        ("", "tab", "Standby!", "choose from design"),
    ],
)
def test_a_rejected_value_does_not_stay(section, name, value, why):
    state = State()
    inputs, before = getattr(state, section, state), snapshot(state)
    for assign in (lambda: setattr(inputs, name, value), lambda: inputs.param.update({name: value})):
        with pytest.raises((sw.InputError, ValueError), match=why):
            assign()
        assert snapshot(state) == before


def test_a_value_on_which_a_view_raises_is_taken_back():
    state = State()
    state.standby.param.watch(lambda event: 1 / event.new, "rate")
    with pytest.raises(ZeroDivisionError):
        state.standby.rate = 0
    assert state.standby.rate == 1


def test_a_scenario_may_name_a_column_that_has_left_its_table():
    state = State()
    saved = snapshot(state) | {"design.budget": {"cost": 30, "gone": 1}, "spares.limits": {"gone": 1}}
    restore(state, saved)
    assert snapshot(state) == saved
    state.design.budget = state.design.budget | {"cost": 31}
    assert state.design.budget == {"cost": 31, "gone": 1}


def test_refused_text_leaves_no_answer_until_the_input_is_set():
    app = Dashboard()
    app.state.example = "pump_station"
    before = app.design.units
    app.state.parts.refuse("mission_time", "soon", "That is no time.")
    assert app.design is None
    app.state.parts.mission_time = app.state.parts.mission_time
    assert app.design.units == before
