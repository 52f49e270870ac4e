"""The Spares tab without a browser. Expected figures come from Poisson sums, or from `sw.spares` on the file itself."""

import html
import json
import re
from pathlib import Path
from urllib.parse import parse_qsl

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import sparewise as sw
from sparewise_dashboard import Dashboard, plot
from sparewise_dashboard.state.inputs import adopting
from sparewise_dashboard.state.links import follow, link_to
from sparewise_dashboard.state.loading import Upload
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, snapshot
from sparewise_dashboard.views import staircase
from sparewise_dashboard.views.marks_svg import key
from sparewise_dashboard.widgets.controls import Controls
from sparewise_dashboard.widgets.slider_box import TextBox
from sparewise_dashboard.widgets.staircase import StaircaseView

LISTS = Path(__file__).parents[2] / "fixtures" / "lists"
MEASURES = ["availability", "backorders", "protection", "fill-rate"]
TWO = "Item,Qty,MTBF,Cost,On hand,Turnaround (days)\n<b>pump,2,4800,900,1,100\nseal,10,6000,5,0,100\n"  # means 1 and 4


@pytest.fixture(scope="module")
def built():
    return Dashboard()


@pytest.fixture
def app(built):
    restore(built.state, snapshot(State()) | {"tab": "spares"})
    return built


def upload(app, content, name="list.csv"):
    app._tabs["spares"].editor.uploader.read(Upload(name, content.encode() if isinstance(content, str) else content))


def markup(app, tab="spares"):
    views = app._tabs[tab].__panel__().select()
    complaints = [html.escape(json.loads(view.shown)["error"]) for view in views if isinstance(view, TextBox)]
    drawn = [each for view in views if isinstance(view, Controls) for each in json.loads(view.drawn)["controls"]]
    complaints += [each["object"] for each in drawn if each["kind"] == "text"]
    headers = [view.header for view in views if isinstance(view, StaircaseView)]
    return " ".join(complaints + headers) + " ".join(
        each.object for each in views if isinstance(getattr(each, "object", None), str)
    )


def said(app):
    return html.unescape(re.sub("<.*?>", "", markup(app)))


def test_nothing_is_read_or_built_until_the_tab_is_opened():
    app = Dashboard()
    assert app.state.spares.system is None and "spares" not in app._tabs._built
    assert app.stock.proven_optimal and sum(app.stock.depot_stock.values()) > 0


@pytest.mark.parametrize("measure", MEASURES)
def test_the_plot_has_the_measure_of_each_step_and_a_click_selects_it(app, measure):
    app.state.spares.param.update(fleet=1, measure=measure)
    upload(app, TWO)
    results = app._tabs["spares"].results
    chart = results.chart
    marks = staircase.drawing_of(chart, None, staircase.axes_for(chart, None, "reliability")).marks
    heights = next(mark.y for mark in marks if mark.name == "steps")
    for step in (1, len(heights) // 3, len(heights) // 2):
        results.select(step)
        stock, means, x = np.array([*app.stock.stock.values()]), np.array([1, 4]), np.arange(80)[:, None]
        backorders = (stats.poisson.pmf(x, means) * (x - stock).clip(0)).sum(axis=0)
        expected = {
            "availability": np.prod((1 - backorders / [2, 10]) ** [2, 10]),
            "backorders": backorders.sum(),
            "protection": stats.poisson.cdf(stock, means).prod(),
            "fill-rate": np.average(stats.poisson.cdf(stock - 1, means), weights=means),
        }
        assert app.stock.usage["cost"] == chart.steps.price[step]
        assert heights[step] == pytest.approx(expected[measure])
        assert f"protection{expected['protection']:.6f}" in said(app)
    assert "<b>pump" in said(app) and "<b>pump" not in markup(app)


def test_the_common_rule_is_priced_for_the_same_result(app):
    upload(app, TWO)
    app.state.spares.param.update(fleet=1, measure="protection", goal="target", target="90%")
    assert app.stock.to_buy == {"<b>pump": 1, "seal": 8}
    # The rule reaches 0.9 once it takes a third pump, having taken a seventh seal.
    assert stats.poisson.cdf([[2, 7], [3, 7]], [1, 4]).prod(axis=1).tolist() == pytest.approx([0.873, 0.931], abs=1e-3)
    assert "for cost 1,835 (95% more)" in said(app)
    assert f"gives protection {stats.poisson.cdf([3, 8], [1, 4]).prod():.6f}, for cost 1,840" in said(app)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ({"bases": None}, "Row 1.*give the number of bases, or leave it blank"),
        ({"fleet": "a dozen"}, "fleet must be a finite number"),
        ({"budget": {"cost": "lots"}}, "budget for cost must be"),
        ({"goal": "target", "target": 1}, "Aim short of perfect"),
        ((1, 7, "1.2"), "Row 2.*0 to 1"),
        ((2, 6, ""), "Row 3.*no turnaround"),
    ],
)
def test_a_mistake_is_named_and_kept_and_the_last_answer_marked(app, mistake, words):
    inputs, before = app.state.spares, app.stock.usage["cost"]
    inputs.param.update(mistake) if isinstance(mistake, dict) else inputs.set_cell(*mistake)
    assert re.search(words, said(app)) and "--" not in said(app)
    assert app.stock is None and "Out of date" in said(app) and f"{before:,.0f}" in said(app)
    if isinstance(mistake, tuple):
        assert inputs.table.iat[mistake[:2]] == mistake[2]
        app._tabs["spares"].editor.history.undo()
        assert app.stock.usage["cost"] == before


def test_an_upload_asks_for_what_the_list_needs_and_is_undone_whole(app):
    inputs, start = app.state.spares, snapshot(app.state)
    upload(app, "Item,MTBF,Mass\npump,1000,3\n")
    assert (inputs.bases, inputs.mission_time, app.stock) == (None, None, None) and "mission time" in said(app)
    inputs.param.update(mission_time="50 days", fleet=2, measure="protection", budget={"mass": 10})
    assert app.stock.protection == pytest.approx(stats.poisson.cdf(3, 2.4))
    upload(app, "Item,MTBF,Turnaround (h),Ship time (h)\npump,1000,90,5\n")
    assert (inputs.bases, inputs.mission_time, app.stock) == (None, None, None) and "number of bases" in said(app)
    upload(app, "Item,MTBF,Turnaround (h)\npump,often,90\nfan,seldom,9\n")
    assert "list.csv was not loaded" in said(app)
    for _ in range(2):
        app._tabs["spares"].editor.history.undo()
    assert snapshot(app.state) | {"aside.spares": {}} == start and app.stock.proven_optimal


@pytest.mark.parametrize("file", sorted(path.name for path in LISTS.iterdir() if path.suffix != ".md"))
def test_a_real_list_gives_the_answer_and_warnings_of_its_file(built, file):
    app = built
    app.state.spares.param.update(fleet=40, mission_time="1 year", measure="backorders")
    before = app.state.spares.table
    upload(app, (LISTS / file).read_bytes(), file)
    app.state.spares.param.update(goal="target", target=0.5)
    try:
        expected = sw.spares(LISTS / file, fleet=40, mission_time="1 year", measure="backorders", target=0.5)
    except sw.InputError:
        assert "was not loaded" in said(app) and app.state.spares.table is before
    else:
        assert (app.stock.stock, app.stock.usage) == (expected.stock, expected.usage)
        assert app.stock.backorders == pytest.approx(expected.backorders)
        assert set(app.stock.warnings) == set(expected.warnings)
        assert said(app).count("Warning.") == len(expected.warnings)


@pytest.mark.parametrize("mission", ["100 days", "100 years"])
def test_a_list_with_stock_but_not_every_price_opens_as_held(app, tmp_path, mission):
    inputs = app.state.spares
    inputs.param.update(fleet=1, measure="protection", mission_time=mission)
    upload(app, "Item,Qty,MTBF,Cost,On hand\npump,2,4800,900,1\nseal,10,6000,,6\n")
    protection = stats.poisson.cdf([1, 6], [1, 4]).prod() * (mission == "100 days")
    assert inputs.goal == "held" and app.stock.protection == pytest.approx(protection)
    assert "the stock as held, of 7 spares" in said(app) and "optimal" not in said(app)
    app.save(tmp_path / "plan.json")
    assert Dashboard(tmp_path / "plan.json").stock.as_held and Dashboard(app.stock).stock.as_held
    inputs.goal = "target"
    assert app.stock is None and re.search("'seal'.*is empty", said(app))
    inputs.goal = "held"
    assert app.stock.as_held
    inputs.goal = "target"
    inputs.set_cell(1, list(inputs.table.columns).index("cost"), "0")
    assert app.stock.proven_optimal and "Warning. An item with no cost" in said(app)


def test_a_list_with_no_stock_on_hand_cannot_be_evaluated_as_held(app):
    upload(app, "Item,MTBF,Cost,Turnaround (days)\npump,2400,900,100\n")
    app.state.spares.goal = "held"
    assert app.stock is None and "does not say what is held" in said(app)


def test_a_budget_counts_its_column_or_says_that_it_cannot(app):
    app.state.spares.load(pd.DataFrame({"Item": ["a"], "MTBF": 100, "Cost": 1, "shelf": 2}), mission_time=300)
    with adopting():  # as a link does
        app.state.spares.budget = {"cost": 50, "shelf": 9, "crates": 1}
    assert app.stock.usage == {"cost": 4, "shelf": 8} and "'crates' is not used" in said(app)


def test_scenarios_and_links_bring_the_tab_back(app, tmp_path):
    inputs, served = app.state.spares, snapshot(State())
    inputs.example = "voyage"
    inputs.param.update(mission_time=4800.0, budget={"weight": 350})
    query, left_out = link_to(snapshot(app.state), served)
    assert (
        not left_out
        and Dashboard(follow(dict(parse_qsl(query, keep_blank_values=True)), served)[0]).stock.stock == app.stock.stock
    )
    inputs.set_cell(0, 2, "700")
    assert link_to(snapshot(app.state), served)[1] == ["your list of spares"]
    app.save(tmp_path / "plan.json")
    other = Dashboard(tmp_path / "plan.json")
    assert snapshot(other.state) == snapshot(app.state) and other.stock.stock == app.stock.stock


@pytest.mark.parametrize(
    ("header", "tab"), [("Turnaround (days)", "spares"), ("Lead time (days)", "design"), ("Remark", "design")]
)
def test_a_file_opens_on_the_tab_that_it_is_for(tmp_path, header, tab):
    (path := tmp_path / "list.csv").write_text(TWO.replace("Turnaround (days)", header))
    app = Dashboard(path)
    assert app.state.tab == tab and list(app.design.units) == ["<b>pump", "seal"]
    assert list(app.state.spares.table.iloc[:, 0]) == ["<b>pump", "seal"]
    assert (app.stock is None) == (header == "Remark")


@pytest.mark.parametrize("measure", ["backorders", "fill-rate"])
def test_a_stock_from_python_is_shown_and_plotted(app, measure):
    best = sw.spares(app.state.spares.table, fleet=24, bases=3, measure=measure, budget=900_000)
    assert Dashboard(best).stock.stock == best.stock
    *_, steps, _, chosen = plot.stock_staircase(best, nines=False)
    value = best.backorders if measure == "backorders" else best.fill_rate
    assert chosen.array()[0, :2].tolist() == pytest.approx([best.usage["cost"], value])
    assert steps.dimension_values(1)[steps.dimension_values(0) == best.usage["cost"]] == pytest.approx([value])
    assert plot.stock_items(best).dimension_values("share").sum() == pytest.approx(100)


def test_the_design_tabs_key_names_only_the_line_that_is_drawn():
    app = Dashboard()
    results = app._tabs["design"].results
    for inputs, line in (
        ({"goal": "budget"}, "budget"),
        ({"goal": "target"}, "target"),
        ({"goal": "total"}, None),
        ({"limits": {"cost": 30}}, "budget"),
    ):
        app.state.design.param.update(inputs)
        drawing = staircase.drawing_of(results.chart, results.answer, staircase.axes_for(results.chart, None, "nines"))
        assert [name for name in ("budget", "target") if f">{name}<" in key(drawing.marks)] == [line] * bool(line)
        assert [mark.label for mark in drawing.marks if mark.name == "limit"] == [line] * bool(line)


def test_the_design_tab_says_when_its_steps_are_a_sample():
    app = Dashboard()
    tab = app._tabs["design"]
    for is_sample in (False, True):
        tab.results.chart.staircase.is_sample = is_sample
        tab.results.param.trigger("chart")
        assert ("only a sample" in markup(app, "design")) == ("Lagrange hull" not in markup(app, "design")) == is_sample
