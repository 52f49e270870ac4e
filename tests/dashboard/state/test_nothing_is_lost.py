"""Examples, uploads and revisions never cost the user their table or their question."""

import math

import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.state.loading import Upload, read
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, snapshot
from sparewise_dashboard.state.table import shown, to_standard

LIST = "Item,Qty,Failure Rate (FPMH),Cost\nFan,2,9.5,12\nPump,1,30,80\nValve,1,2,5\n"
SPARES = "Item,MTBF (h),Turnaround (days),Cost\nSeal,9000,30,4\nPump,20000,45,90\n"


def upload(state, text, **choices):
    reading = read(Upload("list.csv", text.encode(), **choices), state.parts.interpret)
    if not reading.error:
        state.load(reading.value)
    return reading


def upload_spares(state, text):
    state.spares.load(**read(Upload("list.csv", text.encode()), state.spares.interpret).value)


def without_aside(state):
    return {key: value for key, value in snapshot(state).items() if not key.startswith("aside.")}


def own_design(state):
    upload(state, LIST)
    state.parts.param.update(structure="Fan or Pump", mission_time=500)
    state.design.param.update(goal="budget", budget={"cost": 300})
    state.whatif.locks = {"Fan": 3}


def own_spares(state):
    upload_spares(state, SPARES)
    state.spares.param.update(fleet=7, budget={"cost": 500})


@pytest.mark.parametrize(
    ("name", "work", "example"),
    [
        ("design", own_design, "bien"),
        ("spares", own_spares, "voyage"),
        ("standby", lambda state: state.standby.param.update(rate=3, horizon=4), "erratum"),
    ],
)
@pytest.mark.parametrize("way_back", ["menu", "label", "after a reload"])
def test_the_users_own_work_comes_back(name, work, example, way_back):
    state = State()
    assert "own" not in state.menus[name].options.values()
    work(state)
    mine = without_aside(state)
    state.menus[name].choose(example)
    assert without_aside(state) != mine and state.menus[name].value == example and state.whatif.locks == {}
    if way_back == "after a reload":
        kept, state = snapshot(state), State()
        restore(state, kept)
    if way_back == "label":
        (state if name == "design" else getattr(state, name)).example = "own"
    else:
        state.menus[name].choose("own")
    assert without_aside(state) == mine and getattr(state.aside, name) == {}


@pytest.mark.parametrize(
    ("name", "section", "example"), [("design", "parts", "kettelle"), ("spares", "spares", "aircraft")]
)
def test_an_edited_example_says_so_and_both_forms_can_be_had(name, section, example):
    state = State()
    menu, inputs = state.menus[name], getattr(state, section)
    before = inputs.table.iat[0, 2]
    inputs.set_cell(0, 2, "77")
    assert menu.value == f"{example} (edited)" and menu.value in menu.options.values()
    menu.choose(example)
    assert (menu.value, inputs.table.iat[0, 2]) == (example, before)
    menu.choose(f"{example} (edited)")
    assert (menu.value, inputs.table.iat[0, 2]) == (f"{example} (edited)", "77")
    inputs.set_cell(0, 2, before)
    assert menu.value == example and f"{example} (edited)" not in menu.options.values()


def test_work_that_is_set_aside_is_saved(tmp_path):
    app = Dashboard()
    own_design(app.state)
    app.state.example = "bricker"
    app.save(tmp_path / "plan.json")
    again = Dashboard(tmp_path / "plan.json").state
    again.example = "own"
    assert again.parts.system.stage_names == ("Fan", "Pump", "Valve") and again.design.budget == {"cost": 300}


@pytest.mark.parametrize(
    ("text", "choices"),
    [(LIST, {"columns": {"Failure Rate (FPMH)": "failure_rate (FIT)"}}), (LIST + "Filter,1,4,3\n", {})],
)
def test_a_revision_keeps_the_structure_and_the_question(text, choices):
    own_design(state := State())
    state.design.target = 0.97
    upload(state, text, **choices)
    parts, design = state.parts, state.design
    assert (parts.system.structure.text, parts.system.mission_time) == ("Fan or Pump", 500)
    assert (design.goal, design.budget, design.target, state.whatif.locks) == (
        "budget",
        {"cost": 300},
        0.97,
        {"Fan": 3},
    )


def test_a_revision_that_drops_a_stage_of_the_structure_says_so():
    own_design(state := State())
    upload(state, LIST.replace("Pump", "Blower"))
    assert state.parts.structure == "Fan or Pump" and "Pump" in str(state.parts.error)


def test_another_list_takes_no_lock_and_nothing_of_an_example():
    own_design(state := State())
    upload(state, "Item,FPMH,Cost\nDisk,3,1\nBoard,4,2\nFan,5,1\n")
    assert (state.whatif.locks, state.parts.structure) == ({}, "") and state.design.budget != {"cost": 300}
    upload_spares(state, SPARES)
    assert (state.spares.fleet, state.spares.bases, state.spares.budget) == (1, None, None)


def test_a_revised_list_of_spares_keeps_its_fleet_and_budget():
    own_spares(state := State())
    upload_spares(state, SPARES.replace("9000", "8000"))
    assert (state.spares.fleet, state.spares.budget, state.spares.table["mtbf"][0]) == (7, {"cost": 500}, "8000")


def test_people_see_their_units_and_programs_the_standard_ones():
    upload(state := State(), LIST)
    parts = state.parts
    assert shown(parts)["failure_rate (FPMH)"].tolist() == ["9.5", "30", "2"]
    assert parts.table["failure_rate"][0] == "0.0000095"
    parts.set_cell(1, 2, to_standard(parts, 2, "9.5"))
    assert sw.evaluate(parts.system).mean_life == pytest.approx(1e6 / (19 + 9.5 + 2))
    upload_spares(state, SPARES)
    assert to_standard(state.spares, 2, "60") == "1440" and shown(state.spares).columns[2] == "turnaround (days)"


@pytest.mark.parametrize(
    ("text", "place", "fpmh"),
    [
        (LIST.replace("30", "thirty"), (1, "failure_rate"), 19 + 30 + 2),
        ("Item,Failure mode,λ (FPMH)\nPump,Leak,4\nPump,Seize,?\nFan,Stall,1\n", (1, "failure_rate"), 35),
    ],
)
def test_a_bad_cell_is_loaded_to_be_mended_in_its_own_unit(text, place, fpmh):
    state = State()
    assert "1 cell to mend" in upload(state, text).summary
    parts = state.parts
    assert [(problem.row, problem.column) for problem in parts.error.problems] == [place]
    column = list(parts.table.columns).index(place[1])
    parts.set_cell(place[0], column, to_standard(parts, column, "30"))
    assert parts.error is None and sw.evaluate(parts.system).reliability == pytest.approx(
        math.exp(-fpmh * 1e-6 * parts.mission_time)
    )


@pytest.mark.parametrize(
    "text",
    [
        "Item,Base failure rate (FPMH),πE\nFan,2,4\nPump,?,4\nValve,1,2\n",
        "Level,Item,Qty,FPMH\n1,Box,3,\n2,Fan,two,4\n2,Pump,1,5\n",
        "Item,Voting,FPMH\nFan,2oo3,4\nPump,most,5\n",
        'Item,FPMH,Cost\nFan,4,"1,250"\nPump,5,7\n',
        "Item,FPMH\nFan,low\nPump,high\n",
    ],
)
def test_a_file_is_not_loaded_where_a_mended_cell_would_mean_something_else(text):
    state = State()
    assert upload(state, text).error and state.example == "kettelle"


def test_a_bad_cell_in_a_list_of_spares_is_loaded_too():
    upload_spares(state := State(), SPARES.replace(",45,", ",soon,"))
    assert [(problem.row, problem.column) for problem in state.spares.error.problems] == [(1, "turnaround")]
