"""Saving, loading and linking to the dashboard's state."""

import math
from decimal import Decimal
from itertools import product
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import param
import pytest

import sparewise as sw
from sparewise.files.scenarios.files import read_scenario
from sparewise_dashboard import Dashboard
from sparewise_dashboard.state.design import FORMULAS
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.inputs import adopting
from sparewise_dashboard.state.links import follow, link_to
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import inputs_of as declared_inputs
from sparewise_dashboard.state.scenario import place_of, restore, schema_of, snapshot

V1 = Path(__file__).parents[2] / "fixtures" / "scenario-v1.json"
FIELDS = schema_of()
START = snapshot(State())


def inputs_of(owner, prefix=""):
    for name, parameter in owner.param.objects("existing").items():
        if isinstance(value := getattr(owner, name), param.Parameterized):
            yield from inputs_of(value, f"{prefix}{name}.")
        elif not parameter.constant:
            yield prefix + name


def test_the_format_holds_every_input():
    """A parameter that was not passed to `declare` would be lost on saving."""
    assert set(inputs_of(State())) == set(FIELDS)


def test_the_format_holds_every_choice():
    app = Dashboard()
    offered = {"design.formula": ["none", *FORMULAS.values()], "tab": app._tabs.bar().values}
    for key, kind in FIELDS.items():
        inputs, name = place_of(app.state, key)
        if name != "example":
            assert set(offered.get(key) or getattr(inputs.param[name], "objects", ())) == set(kind.choices), key


def test_version_1_sets_every_input():
    scenario, app = read_scenario(V1, FIELDS), Dashboard()
    released = [key for key, kind in FIELDS.items() if kind.since == 1]
    assert [key for key in released if scenario[key] == START[key]] == []
    app.load(V1)
    assert snapshot(app.state) == snapshot(Dashboard(V1).state) == scenario
    assert app.state.design.formula == "Bien, equation 83"


def test_version_1_gives_its_answers():
    app = Dashboard(str(V1))
    q = [-math.expm1(-750 / mtbf) for mtbf in (4000, 2000, 9000)]
    area, unreliability = min(
        (a + 2 * b + 1.5 * c, loss)
        for a, b, c in product(range(10), repeat=3)
        if 1.5 * a + b + 4 * c <= 14 and (loss := 1 - (1 - q[0] ** a) * (1 - q[1] ** b * q[2] ** c)) <= 0.05
    )
    assert (app.design.usage["floor area"], app.design.unreliability) == pytest.approx((area, unreliability))
    # Two equal stages share 0.9801 as 0.99 each, which is a known part at 300.
    assert app._tabs["invest"].results.answer.found.cost == pytest.approx(600)
    # One unit at a time: a purchase now and one for each of the 0.5 × 8 failures, less the last moments spent idle.
    standby = app._tabs["standby"].results.answer
    assert (standby.units, standby.cost) == (1, pytest.approx(4.5 * 5, abs=0.15))


def test_mistakes_and_a_notebook_s_numbers_are_saved(tmp_path):
    app = Dashboard()
    app.state.example = "pump_station"
    app.state.parts.set_cell(0, 3, "1o,000 ")
    with adopting():
        app.state.design.budget = {"cost": np.int64(40000), "weight": math.inf, "volume": Decimal("0.1")}
    app.state.standby.param.update(rate=np.float32(0.5), horizon=math.nan, unit_cost="dear")
    app.save(tmp_path / "plan.json")
    state = Dashboard(tmp_path / "plan.json").state
    assert (state.example, state.parts.mission_time) == ("pump_station", 8760)
    assert state.parts.table.iat[0, 3] == "1o,000 "
    assert state.parts.error.problems[0].row == 0
    assert state.design.budget == {"cost": 40000, "weight": "inf", "volume": "0.1"}
    assert (state.standby.rate, state.standby.horizon, state.standby.unit_cost) == (0.5, "nan", "dear")


def test_a_fault_in_the_last_field_changes_nothing(tmp_path):
    (path := tmp_path / "plan.json").write_bytes(V1.read_bytes().replace(b'"seed": 3', b'"seed": -3'))
    app = Dashboard()
    with pytest.raises(sw.InputError, match=r"standby\.seed"):
        app.load(path)
    assert snapshot(app.state) == START


def test_visitors_of_one_file_share_nothing():
    scenario, one, other = read_scenario(V1, FIELDS), State(), State()
    restore(one, scenario)
    one.whatif.existing["=1+1"]["007"] = 9
    restore(other, scenario | {"example": "withdrawn"})
    assert (other.whatif.existing["=1+1"], other.example) == ({"007": 2}, "own")


def followed(query, served=START):
    scenario, notes = follow(dict(parse_qsl(query, keep_blank_values=True)), served)
    restore(state := State(), scenario)
    return snapshot(state), notes


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_link_carries_every_setting(example):
    scenario = read_scenario(V1, FIELDS) | {"example": example, "design.target": "0.99999999999999999999"}
    scenario |= {"invest.budget": 1e22, "standby.iteration": None, "parts.mission_time": 0.5}
    own = snapshot(State(example=example))
    tables = "parts.table", "parts.units", "parts.extra_resources", "invest.table"
    for key in (*tables, "whatif.pinned", "whatif.existing"):
        scenario[key] = own[key]
    query, left_out = link_to(scenario, START)
    reached, notes = followed(query)
    assert (left_out, notes) == ([], [])
    assert reached == scenario


def test_a_link_names_only_what_differs_from_its_example():
    state = State(example="bien")
    state.design.budget = {"cost": 120.0}
    state.standby.example = "wear_out"
    query = "example=bien&standby.example=wear_out&budget.cost=120&budget.weight=&scale=nines"
    assert link_to(snapshot(state), START) == (query, [])
    assert followed(query) == (snapshot(state), [])


def test_a_link_cannot_carry_a_table_unless_the_server_has_it():
    served = read_scenario(V1, FIELDS)
    assert link_to(served, START)[1][:2] == ["your parts table", "your Invest table"]
    assert link_to(served | {"parts.mixing": False}, served) == ("mixing=false", [])
    assert followed("mixing=false", served)[0] == served | {"parts.mixing": False}
    assert followed("example=kettelle&scale=nines", served)[0] == START


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("example=other", "one of kettelle, bricker"),
        ("tab=", "one of design, methods"),
        ("budget=12", "budget.NAME=NUMBER"),
        ("budget.cost=nan", "a number"),
        ("target=1e999999", "a number"),
        ("standby.rate=true", "a number"),
        ("mission_time=-1", "above 0"),
        ("methods.step=1.5", "whole number"),
        ("mixing=2", "true or false"),
        ("table=x", "no such setting"),
    ],
)
def test_a_bad_part_of_a_link_is_named_and_the_rest_is_followed(query, cause):
    scenario, (note,) = followed(f"{query}&theme=dark&invest.budget=900")
    assert query in note
    assert cause in note
    earlier = {key: each.formerly for key, each in declared_inputs(State).items() if each.formerly == scenario[key]}
    assert scenario == START | {key: value for key, value in earlier.items() if value} | {"invest.budget": 900}
