"""The least total cost on the Design tab, on a repaired system with a bypass. Brute force gives the answers."""

import re
from html import unescape
from itertools import product
from urllib.parse import parse_qsl

import pandas as pd
import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.answers.formula import formula_lines
from sparewise_dashboard.answers.total import TotalsFinder
from sparewise_dashboard.report import written
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.state.links import follow, link_to
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import snapshot
from sparewise_dashboard.views.design.summary import summary

POWER = pd.DataFrame({"stage": ["mains", "diesel", "bus"], "mtbf": [990, 90, 190], "mttr": 10, "cost": [50, 20, 5]})


def down(mains, diesel, bus):
    return 1 - (1 - 0.01**mains * 0.1**diesel) * (1 - 0.05**bus)


def least(stake, budget=float("inf")):
    priced = ((50 * n[0] + 20 * n[1] + 5 * n[2], n) for n in product(range(1, 9), repeat=3))
    return min((cost + stake * down(*n), n) for cost, n in priced if cost <= budget)


def words(markup):
    return " ".join(unescape(re.sub(r"<.*?>", "", markup)).split())


@pytest.fixture
def app():
    app = Dashboard(sw.read_system(POWER, structure="mains or diesel"))
    app.state.design.param.update(goal="total", downtime_cost=20)
    return app


def results_of(app):
    return app._tabs["design"].results


@pytest.mark.parametrize(
    ("price", "years", "budget"), [(20, 10, None), (0.5, 1, None), (20, 10, 112), ("1e3", 2, None)]
)
def test_the_answer_and_the_curves_minimum_are_those_of_brute_force(app, price, years, budget):
    app.state.parts.period = 8760 * years
    app.state.design.param.update(downtime_cost=price, limits={} if budget is None else {"cost": budget})
    total, units = least(float(price) * 8760 * years, budget or float("inf"))
    assert (app.design.total_cost, tuple(app.design.units.values())) == (pytest.approx(total), units)
    totals = TotalsFinder()(results_of(app).answer)
    assert totals.of_points[totals.points.price <= (budget or 1e9)].min() == pytest.approx(total)
    said = words(summary(results_of(app).answer, False))
    assert f"is {total:.6g}" in said and f"downtime in {years} year" in said and "a year)" in said


def test_with_no_price_one_is_chosen_and_shown(app):
    app.state.design.downtime_cost = None
    assert app.design.total_cost == pytest.approx(least(app.state.design.downtime_cost * 87600)[0])


@pytest.mark.parametrize("typed", ["lots", "-3", "0"])
def test_a_bad_price_is_named_and_kept(app, typed):
    app.state.design.downtime_cost = typed
    assert app.design is None and "downtime cost" in str(results_of(app).error)
    assert app.state.design.downtime_cost == typed


def test_a_mission_is_priced_by_its_failures(app):
    app.state.parts.param.update(structure="", measure="reliability", mission_time=100)
    app.state.design.failure_cost = 1e4
    system = sw.read_system(POWER, measure="reliability", mission_time=100)
    assert app.design.total_cost == pytest.approx(sw.solve(system, failure_cost=1e4).total_cost)


def test_it_is_saved_linked_and_reported(app, tmp_path):
    app.state.parts.period = 8760
    total = least(20 * 8760)[0]
    app.save(tmp_path / "plan.json")
    assert Dashboard(tmp_path / "plan.json").design.total_cost == pytest.approx(total)
    linked = State()
    linked.design.param.update(goal="total", failure_cost=5000)
    scenario, start = snapshot(linked), snapshot(State())
    assert follow(dict(parse_qsl(link_to(scenario, start)[0])), start) == (scenario, [])
    assert f"total cost is {total:.6g}" in written(Report.of_answer("Power", results_of(app).answer), ".html").decode()


def found_by(app, tool):
    whatif = app._tabs["design"].whatif
    whatif[tool].begin()
    app.state.whatif.tool = tool
    assert not whatif[tool]._finding.failed, whatif[tool].output.object
    return words(whatif[tool].output.object)


def test_every_what_if_tool_follows_the_structure_and_the_price(app):
    stake = 20 * 87600
    app.state.whatif.param.update(locks={"diesel": 1}, samples=20, existing={"mains": 1, "diesel": 1, "bus": 1})
    locked = min(50 * a + 20 + 5 * c + stake * down(a, 1, c) for a, c in product(range(1, 9), repeat=2))
    assert f"{locked:.6g}" in found_by(app, "lock")
    assert f"{1 - down(1, 1, 1):.5f}" in found_by(app, "existing")
    assert "total cost saved" in found_by(app, "improve")
    assert "down" in found_by(app, "uncertainty")
    found_by(app, "pin")
    app.state.design.downtime_cost = 0.5
    assert f"{least(0.5 * 87600)[0]:.6g}" in words(app._tabs["design"].whatif["pin"].output.object)


def test_a_formula_for_a_chain_is_refused_by_name(app):
    with pytest.raises(sw.InputError, match="series"):
        formula_lines(results_of(app).chart.staircase)


def test_a_link_carries_a_target_in_percent():
    state = State()
    state.design.param.update(goal="target", target="99.5%")
    scenario, start = snapshot(state), snapshot(State())
    assert follow(dict(parse_qsl(link_to(scenario, start)[0])), start) == (scenario, [])
