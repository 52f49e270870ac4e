"""The Design tab and its reports say which figure is as built and which is chosen."""

import math
import re
from io import BytesIO
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.report import Report, written

BOM = Path(__file__).parents[2] / "fixtures" / "bom_quantity.csv"
AS_BUILT = math.exp(-54.4e-6 * 8760)
ADVICE = "add 3 fans and 1 relay, for 41.70"


def words(markup):
    return " ".join(re.sub("<[^>]+>", " ", markup).split())


@pytest.fixture
def app():
    app = Dashboard(sw.read_system(BOM, mission_time=8760))
    app.state.design.budget = {"cost": 597}
    return app


def test_a_list_opens_as_built_and_a_scenario_keeps_its_view(app, tmp_path):
    results = app._tabs["design"].results
    assert results.in_view[0].reliability == pytest.approx(AS_BUILT)
    assert app.design.units == {"Fan": 7, "Power module": 2, "Relay": 7, "Main board": 1}
    app.save(tmp_path / "plan.json")
    app.state.example = "kettelle"
    assert results.in_view[0] is app.design
    app.load(tmp_path / "plan.json")
    assert results.in_view[0].reliability == pytest.approx(AS_BUILT)


def test_writing_a_lock_into_the_table_leaves_the_system_as_built(app):
    tab = app._tabs["design"]
    app.state.whatif.param.update(locks={"Fan": 6}, tool="lock")
    tab.whatif["lock"].write()
    assert (app.design.units["Fan"], app.state.whatif.locks) == (6, {})
    assert tab.results.built.design.reliability == pytest.approx(AS_BUILT)
    assert "add 2 fans" in tab.opening
    built = Report.as_built("Locked", app.state.parts.system)
    assert f"{AS_BUILT:.6f}" in written(built, ".html").decode()


def test_the_next_step_is_the_cheapest_that_cuts_the_risk_by_a_hundredth(app):
    results = app._tabs["design"].results
    front = sw.frontier(app.state.parts.system, budget={"cost": 1100})
    for budget in (597, 650, 800, 970):
        app.state.design.budget = {"cost": budget}
        worthwhile = next(design for design in front if design.loss <= 0.99 * app.design.loss)
        assert results.answer.next_step.units == worthwhile.units


@pytest.mark.parametrize("structure", ["(1 and 2) or (3 and 4)", "1 or 2 or 3 or 4", "2 of (1, 2, 3)"])
def test_the_staircase_goes_on_past_the_chosen_design_and_the_slider_keeps_its_range(structure):
    app = Dashboard()
    app.state.parts.structure, app.state.design.budget = structure, {"cost": 15}
    results = app._tabs["design"].results
    span = results.chart.staircase.span
    for budget in (40, 58, 45):
        app.state.design.budget = {"cost": budget}
        steps, spent = results.chart.steps, app.design.usage["cost"]
        assert steps.price[-1] > spent
        assert steps.unreliability[steps.price <= spent][-1] == pytest.approx(app.design.unreliability, rel=1e-9, abs=0)
        assert results.chart.staircase.span == span


def test_the_warnings_of_evaluate_are_shown():
    table = pd.DataFrame({"stage": "pump", "part": ["old", "new"], "reliability": [0.8, 0.9], "cost": [1, 2]})
    assert "which alternative is installed" in Dashboard(sw.read_system(table))._tabs["design"].opening


def test_a_list_opens_as_built_without_a_price_and_is_optimised_once_it_has_one(tmp_path):
    (tmp_path / "list.csv").write_text("stage,reliability,cost\nfan,0.9,\nrelay,0.8,2\n")
    app = Dashboard(tmp_path / "list.csv")
    tab = app._tabs["design"]
    assert app.design is None
    assert "As built: reliability 0.720000" in words(tab._summary.object)
    assert "every part needs its cost" in tab._summary.object
    app.state.parts.table = app.state.parts.table.assign(cost="2")
    assert app.design.reliability >= 0.99
    assert "every part needs" not in tab._summary.object


def test_reports_give_the_changes_the_single_points_and_the_lists_own_units(app, tmp_path):
    app.state.design.param.update(goal="target", target=0.99)
    assert app.design.single_points == ()
    report = Report.of_answer("List", app._tabs["design"].results.answer)
    assert "bring the system down: Fan, Power module, Main board, Relay. The chosen design has none" in (
        words(written(report, ".html").decode())
    )
    system = sw.read_system(BOM, mission_time=8760)
    report = Report.of("List", sw.solve(system, budget={"cost": 597}), {"cost": 597}, None, None)
    page = words(written(report, ".html").decode())
    for said in (ADVICE, "Fan FN-80 4 7 +3", "What holds it back, as built", "(FPMH)", "Fan FN-80 4 9.5 12.50"):
        assert said in page
    (tmp_path / "report.xlsx").write_bytes(content := written(report, ".xlsx"))
    book = load_workbook(BytesIO(content))
    assert [*book["Changes"].values][1:] == [("Fan", "FN-80", 4, 7, 3), ("Relay", "RL-5", 6, 7, 1)]
    summary = dict(book["Summary"].values)
    assert ADVICE in summary["What to change"]
    assert "as built" in summary["Single points"]
    assert {"failure_rate (FPMH)", 9.5} <= {cell for row in book["Parts"].values for cell in row}
    assert sw.evaluate(sw.read_system(tmp_path / "report.xlsx")).reliability == pytest.approx(AS_BUILT)
