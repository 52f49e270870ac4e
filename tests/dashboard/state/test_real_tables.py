"""Lives, alternatives and uploads, driven through the dashboard's state."""

import math

import pandas as pd
import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.state.invest import interpret
from sparewise_dashboard.state.loading import Upload, read
from sparewise_dashboard.state.root import State
from sparewise_dashboard.views.design.curves import over_time
from sparewise_dashboard.views.wording import error_lines

FANS = pd.DataFrame({"stage": "fan", "part": "<b>", "mtbf": [1000, 4000], "cost": [2, 3]})


def test_the_mission_and_mixing_come_from_the_system_and_can_be_changed():
    app = Dashboard(sw.read_system(FANS, mission_time=500, mixing=True))
    parts, app.state.design.budget = app.state.parts, {"cost": 5}
    assert app.design.unreliability == pytest.approx(math.expm1(-0.5) * math.expm1(-0.125))
    assert parts.units_by_row(app.design) == {0: 1, 1: 1}
    parts.param.update(mission_time=4000, mixing=False)
    assert app.design.reliability == pytest.approx(math.exp(-1))
    assert "<b>4,000</b> hours" in over_time(app.design)
    parts.table = pd.DataFrame([[""] * 4, *parts.table.to_numpy()], columns=parts.table.columns)
    assert parts.units_by_row(app.design) == {2: 1}


def test_a_mission_is_picked_once_for_a_table_that_comes_without():
    parts = State().parts
    parts.load(FANS)
    parts.set_cell(0, 2, "5")
    assert parts.mission_time == parts.system.mission_time == 100


def test_a_column_mapped_to_a_resource_stays_one():
    state = State()
    upload = Upload("a.csv", b"stage,mtbf,mttr\na,1000,7\n", columns={"mttr": "resource"})
    state.load(read(upload, state.parts.interpret).value)
    assert (state.parts.system.measure, state.parts.system.resources) == ("reliability", ("mttr amount",))


def test_the_decimal_mark_settles_uploaded_points():
    content = b"stage;price;reliability\na;1,250;90%\na;2,500;99%\n"
    refused = read(Upload("a.csv", content), interpret)
    assert error_lines(refused.error, with_menus=True)[0].endswith("name the decimal mark below.")
    assert list(read(Upload("a.csv", content, decimal=","), interpret).value["cost"]) == ["1.25", "2.5"]


@pytest.mark.parametrize("name", ["part", "redundancy", "mtbf", "mttr", "weibull_scale", "units", "common_cause"])
def test_a_further_column_starts_blank_and_changes_nothing(name):
    app = Dashboard()
    app.state.parts.add_column(name)
    assert list(app.design.units.values()) == [5, 5, 4, 3]
