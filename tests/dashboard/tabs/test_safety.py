"""A safety function on the Design tab."""

import html
import json
import math
import re
from bisect import bisect_right
from urllib.parse import parse_qsl

import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.state.links import follow, link_to
from sparewise_dashboard.state.loading import Upload, read
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, snapshot
from sparewise_dashboard.state.table import shown, to_standard
from sparewise_dashboard.views.design.built import ranking
from sparewise_dashboard.views.diagram import block_diagram, share_bars

SHEET = """Subsystem,Voting,λDU (FIT),β,MTTR (h),T1 (years),PTC
Sensor,1oo2,100,,0,1,100%
Valve,1oo1,1000,,0,1,90%
"""


@pytest.fixture
def app():
    app = Dashboard()
    app.state.example = "safety_function"
    return app


def said(app):
    return html.unescape(re.sub("<.*?>", "", app._tabs["design"]._summary.object))


def load(app, text):
    reading = read(Upload("sheet.csv", text.encode()), app.state.parts.interpret, for_a_design=True)
    assert reading.error is None
    app.state.load(reading.value)
    return reading


def test_a_sheet_opens_with_a_life_its_units_and_its_warnings(app):
    app.state.example = "pump_station"
    app.state.parts.param.update(mission_time=100.0, mixing=True)
    reading = load(app, SHEET)
    assert [column.meaning for column in reading.columns][2:4] == ["lambda_du", "common_cause"]
    assert "20 years are taken" in reading.notes[0]
    assert (app.state.parts.mission_time, app.state.design.target) == (175_200, "SIL2")
    # The valve has λ (0.9 T + 0.1 L) / 2 = 1.27e-2, and the sensors (λT)² / 3 = 2.6e-7.
    assert "As built: PFDavg 1.27e-2" in said(app)
    assert "SIL 1 by PFD and SIL 2 by fault tolerance; risk reduction 78" in said(app)
    assert "'Sensor' have no common cause" in said(app)
    assert shown(app.state.parts)["lambda_du (FIT)"].tolist() == ["100", "1000"]
    load(app, "stage,reliability,cost\nPump,0.9,1\n")
    assert app.state.design.target == 0.99


def test_a_sheet_of_bare_pfds_and_one_with_a_bad_cell(app):
    load(app, "Subsystem,PFD\nSensor,1e-3\nValve,4e-3\n")
    assert "PFDavg 5.00e-3" in said(app)
    load(app, SHEET)
    column = list(app.state.parts.table).index("lambda_du")
    app.state.parts.set_cell(1, column, "many")
    assert "'many' is not a number" in str(app.state.parts.error)
    app.state.parts.set_cell(1, column, "1e-6")
    assert "As built: PFDavg 1.27e-2" in said(app)


def test_no_view_speaks_of_a_reliability(app):
    tab = app._tabs["design"]
    design = tab.results.answer.design
    views = [said(app), ranking(tab.results.built), block_diagram(design), share_bars(design), tab._staircase.hover]
    assert not re.search(r"(?i)reliab|unpfd|pfd\w* 0\.9|imp\.", " ".join(views))
    assert "<b>1oo2</b>" in views[2]
    assert "1oo2, 6 mo" in app.state.parts.units_by_row(design).values()


def test_with_a_level_the_steps_keep_to_its_fault_tolerance(app):
    results = app._tabs["design"].results
    assert {design.sil_by_architecture for design in results.chart.designs} == {2, 3}
    app.state.design.param.update(goal="target", target="SIL3")
    assert {design.sil_by_architecture for design in results.chart.designs} == {3}
    assert results.answer.next_step.sil_by_architecture == 3
    for step in range(len(results.chart.steps)):
        if (wanted := results.chart.designs[step]).sil == 3:
            results.select(step)
            assert results.answer.design.pfd == pytest.approx(wanted.pfd)
            assert app.state.design.target.startswith("SIL3, ")
    app.state.design.target = "SIL4"
    assert "fault tolerance" in str(results.error)


@pytest.mark.parametrize("level", ["", "SIL2, ", "SIL3, "])
def test_the_track_of_a_target_has_the_server_s_sentences(app, level):
    app.state.design.param.update(goal="target", target=f"{level}9e-4")
    track = json.loads(app._tabs["design"]._staircase.track)["target"]
    for pfd in (2e-2, 3.1e-3, 7.5e-4):
        app.state.design.target = f"{level}{pfd}"
        row = bisect_right(track["at"], -math.log10(pfd)) - 1
        if row >= 0:
            assert track["said"][row] in app._tabs["design"]._summary.object
            assert track["value"][row] == json.loads(app._tabs["design"]._summary.answered)["target"]


def test_a_link_keeps_the_level_and_the_limit_on_trips(app):
    app.state.design.param.update(goal="target", target="SIL2, 3e-3", limits={"trips": 0.03})
    app.state.parts.redesign = True
    query, left_out = link_to(snapshot(app.state), start := snapshot(State()))
    other = Dashboard()
    restore(other.state, follow(dict(parse_qsl(query, keep_blank_values=True)), start)[0])
    design = other._tabs["design"].results.answer.design
    best = sw.solve(app.state.parts.system, target="SIL2", pfd=3e-3, budget={"trips": 0.03})
    assert (left_out, design.voting, design.pfd) == ([], best.voting, best.pfd)
    assert design.spurious_trips_per_year <= 0.03


def test_steps_that_ignore_a_limit_say_so_and_are_not_followed(app, monkeypatch):
    monkeypatch.setattr("sparewise.allocation.chart._MOST_WITH_SEVERAL", 5)
    app.state.parts.mission_time = 100_000.0  # so that no visitor's staircase is reused
    app.state.design.budget = {"cost": 100_000, "trips": 0.035}
    staircase = app._tabs["design"]._staircase
    assert "The steps ignore the limit on trips" in staircase.header
    assert json.loads(staircase.track) == {}


def test_a_sheet_without_prices_still_counts_units_under_a_limit_on_trips(app):
    load(app, "stage,lambda_du,lambda_s,mttr,test_interval,voting\nA,1e-6,1e-6,8,8760,1oo1;1oo2;2oo3\n")
    app.state.design.param.update(goal="target", limits={"trips": 0.01})
    assert app._tabs["design"].results.answer.design.voting == {"A": "1oo1"}  # which trips 0.00876 times a year
    app.state.design.param.update(goal="budget", budget={"trips": 0.01})
    assert app._tabs["design"].results.answer.design.voting == {"A": "2oo3"}


def test_the_table_takes_safety_columns_in_its_own_units(app):
    parts, editor = app.state.parts, app._tabs["design"]._editor
    assert {"Test coverage", "Least fault tolerance"} <= editor._column_adders().keys()
    assert editor._column_adders().keys().isdisjoint({"Rates", "Voting", "Spares on the shelf"})
    before = app._tabs["design"].results.built.design.pfd
    editor._column_adders()["Test coverage"]()
    assert (parts.error, set(parts.table["test_coverage"])) == (None, {""})
    parts.set_cell(3, parts.table.shape[1] - 1, "0.8")
    assert app._tabs["design"].results.built.design.pfd > 2 * before
    assert to_standard(parts, list(parts.table).index("test_interval"), "3; 12") == "2190; 8760"


def test_a_pin_compares_and_the_rest_is_hidden_or_refused(app):
    tab, state = app._tabs["design"], app.state
    assert [*tab.whatif._bar.options] == ["Pin and compare"]
    tab.whatif._bar.value = "pin"
    state.design.param.update(goal="target", target="SIL3")
    assert "PFDavg falls from 1.29e-3 to <b>8.01e-4</b>" in tab.whatif["pin"].output.object
    state.design.goal = "total"
    assert "not modelled for a safety function" in str(tab.results.error)
    state.tab = "methods"
    assert "safety function" in app._tabs["methods"].results.obstacle
    state.example = "kettelle"
    assert len(tab.whatif._bar.options) == 5
    assert "Only one of the two is a safety function" in tab.whatif["pin"].output.object
