"""The Design tab's weighted sum, its first view, and the axis that links and scenarios mean."""

import json
from urllib.parse import parse_qsl

import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.answers.price import price_of
from sparewise_dashboard.report import Report, written
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.links import follow, link_to
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import snapshot
from sparewise_dashboard.views import staircase as plots
from sparewise_dashboard.views.design.summary import summary
from sparewise_dashboard.widgets.staircase import StaircaseView

WEIGHTS = {"cost": 1, "weight": 10}


@pytest.fixture
def weighted():
    app = Dashboard()
    app.state.example = "bien"
    app.state.design.param.update(goal="target", weights=WEIGHTS)
    return app


def test_a_weighted_sum_is_minimised_saved_linked_and_reported(weighted, tmp_path):
    system, answer = weighted.state.parts.system, weighted._tabs["design"].results.answer
    assert weighted.design.units == sw.solve(system, target=0.95, minimize=WEIGHTS).units
    assert "cost + 10 × weight" in summary(answer, False)
    assert "10 × weight" in written(Report.of_answer("Weighted", answer), ".html").decode()
    weighted.save(tmp_path / "plan.json")
    assert Dashboard(tmp_path / "plan.json").state.design.weights == WEIGHTS
    scenario, start = snapshot(weighted.state), snapshot(State())
    assert follow(dict(parse_qsl(link_to(scenario, start)[0])), start) == (scenario, [])


def test_a_click_along_a_weighted_sum_chooses_that_step(weighted):
    results = weighted._tabs["design"].results
    steps = results.chart.steps
    for step in range(0, len(steps), 7):
        results.select(step)
        assert price_of(weighted.design.usage, WEIGHTS) == pytest.approx(steps.price[step])


@pytest.mark.parametrize("weights", [{"cost": "lots"}, {"cost": -1}, {"cost": 0, "weight": 0}])
def test_bad_weights_are_named(weighted, weights):
    weighted.state.design.weights = weights
    assert weighted.design is None
    assert "weight in the objective" in str(weighted._tabs["design"].results.error)


def test_the_what_if_tools_follow_the_weights(weighted):
    view, inputs = weighted._tabs["design"].whatif, weighted.state.whatif
    view["pin"].pin()
    inputs.tool = "pin"
    weighted.state.design.weights = other = {"cost": 3, "weight": 1}
    assert view["pin"].reference.steps.along == other
    assert "least cost + 10 × weight" in view["pin"]._finding.markup
    inputs.param.update(locks={weighted.design.stages[0].name: 9}, tool="lock")
    extra = price_of(view["lock"].reference.design.usage, other) - price_of(weighted.design.usage, other)
    assert f"<b>{extra:g}</b> more weighted sum" in view["lock"]._finding.markup
    view["pin"].go_back()
    assert weighted.state.design.weights == WEIGHTS


@pytest.mark.parametrize("example", EXAMPLES)
def test_the_first_view_holds_the_chosen_design_and_its_next_step(example):
    app = Dashboard()
    app.state.example = example
    results = app._tabs["design"].results
    answer, axes = results.answer, plots.axes_for(results.chart, results.answer, app.state.design.scale)
    view = plots.view_around([answer.design], results.chart, axes)
    assert holds(view, [answer.design, *filter(None, [answer.next_step])], axes)
    assert (view[1][0] > view[1][1]) == (answer.design.pfd is None), "more nines are higher, and so is a higher PFD"


@pytest.mark.parametrize(
    ("query", "scale"),
    [
        ("", "nines"),
        ("theme=dark", "nines"),
        ("example=bien&budget.cost=120", "reliability"),
        ("budget.cost=40", "reliability"),
        ("example=bien&scale=unreliability", "unreliability"),
        ("example=bien&scale=nines", "nines"),
    ],
)
def test_a_link_without_a_scale_is_linear_as_it_was_when_released(query, scale):
    assert follow(dict(parse_qsl(query)), snapshot(State()))[0]["design.scale"] == scale


@pytest.mark.parametrize("served", ["nines", "reliability", "unreliability"])
@pytest.mark.parametrize("scale", ["nines", "reliability", "unreliability"])
@pytest.mark.parametrize("example", ["kettelle", "own"])
def test_a_new_link_keeps_its_scale(served, scale, example):
    start = snapshot(State()) | {"design.scale": served, "example": example}
    scenario = start | {"design.scale": scale, "design.target": 0.5}
    assert follow(dict(parse_qsl(link_to(scenario, start)[0])), start)[0]["design.scale"] == scale


def holds(view, designs, axes):
    (left, right), up = view
    return all(left < axes.across(d) < right and min(up) < axes.height(d.unreliability) < max(up) for d in designs)


def test_the_first_view_of_an_own_list_holds_the_system_as_built():
    parts = {"stage": list("abcde"), "reliability": [0.9, 0.92, 0.93, 0.95, 0.96], "cost": [4, 1, 3, 2, 5]}
    app = Dashboard()
    app.state.load(sw.read_system(parts))
    app.state.design.param.update(goal="target", target=0.9999)
    tab = app._tabs["design"]
    assert tab.results.answer.design.reliability >= 0.9999
    axes = plots.axes_for(tab.results.chart, tab.results.answer, "nines")
    plot = StaircaseView(app.state.design, tab.results)
    assert holds(json.loads(plot.standing)["view"], [tab.results.chart.built, tab.results.answer.design], axes)
