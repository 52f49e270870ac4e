"""Bills of materials, FMECA sheets and field records, driven through the dashboard's state. The data are invented."""

import math
import re

import pytest

import sparewise as sw
from sparewise_dashboard import Dashboard
from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.state.history import PartsHistory
from sparewise_dashboard.state.loading import Upload, read
from sparewise_dashboard.state.pinned import Pinned, pin_of
from sparewise_dashboard.state.root import State
from sparewise_dashboard.views.design import built
from sparewise_dashboard.views.design.summary import summary
from sparewise_dashboard.views.wording import error_lines
from sparewise_dashboard.widgets.parts.editor import _MEANINGS, PartsEditor
from sparewise_dashboard.widgets.uploads.choices import choices

BOM = "Description,Qty,Failure rate (FPMH)\n<b>Fan,4,10\nRelay,5,2\n"
UNSURE = "Item,MTBF,Cost\nPump,1000,5\nPump,4000,9\nValve,9000,1\n"
COUNTS = "Item,Failures,Operating hours,Cost\nBrake,0,100000,7\n"


def upload(state, text, *picks):
    """Upload, then choose from the menus with these labels."""
    reading = read(Upload("list.csv", text.encode()), state.parts.interpret)
    for label, option in picks:
        menu = next(each for each in choices(reading, _MEANINGS) if each.label == label)
        reading = read(menu.choose(menu.options[option]), state.parts.interpret)
    if not reading.error:
        state.load(reading.value)
    return reading


def on_show(app):
    results = app._tabs["design"].results
    return summary(results.answer, results.stale, results.built)


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "list.csv").write_text(text)
        return tmp_path / "list.csv"

    return save


def test_a_list_with_no_cost_opens_as_built(saved):
    app = Dashboard(saved(BOM))
    assert app.state.parts.mission_time == 1000
    app.state.parts.mission_time, app.state.design.budget = 2000, {"count": 10}
    assert app.design.units == {"<b>Fan": 5, "Relay": 5}
    for words in ("With <b>10</b> units", f"{math.exp(-0.1):.6f}", "<b>20,000</b> hours", "<b>1</b> more unit gives"):
        assert words in on_show(app)
    assert "count" not in on_show(app)
    ranking = built.ranking(AsBuilt.of(app.state.parts.system))
    assert ranking.index("&lt;b&gt;Fan") < ranking.index("80.0%") < ranking.index("Relay")
    app.state.design.param.update(goal="target", target="95%")
    assert "The smallest design for 95% has <b>10</b> units" in on_show(app)


def test_a_cost_takes_the_place_of_the_count(saved):
    parts = Dashboard(saved(BOM)).state.parts
    parts.add_column("cost")
    assert parts.system.resources == ("cost",)


def test_a_column_that_a_budget_names_takes_the_place_of_the_count(saved):
    app = Dashboard(saved("stage,reliability,slots\nfan,0.9,2\n"))
    app.state.design.budget = {"slots": 5}
    assert (app.design.units, app.design.usage) == ({"fan": 2}, {"slots": 4})


def test_a_guess_stays_with_its_table(saved, tmp_path):
    system = sw.read_system(saved(UNSURE))
    state = Dashboard(system).state
    history = PartsHistory(state)
    assert len(system.warnings) == 1
    assert state.parts.system.warnings == system.warnings
    state.parts.set_cell(2, 1, "8000")
    assert Pinned.read(pin_of(state)).system.warnings == system.warnings
    state.example = "kettelle"
    assert state.parts.system.warnings == ()
    history.undo()
    assert state.parts.system.warnings == system.warnings
    Dashboard(state.parts.system).save(tmp_path / "plan.json")
    opened = Dashboard(tmp_path / "plan.json")
    assert opened.design.warnings == system.warnings
    assert "Warning." in on_show(opened)
    assert "--" not in on_show(opened)


def test_choosing_the_rule_for_repeats_ends_the_warning():
    state = State()
    upload(state, UNSURE, ("Repeated names", "separate items"))
    assert (len(state.parts.system.stages), state.parts.system.warnings) == (3, ())


def test_the_confidence_is_chosen_at_the_upload_and_can_be_changed():
    state = State()
    upload(state, COUNTS, ("Rates from failures", "90% upper bound"))
    assert sw.evaluate(state.parts.system).mean_life == pytest.approx(1e5 / math.log(10))
    state.parts.confidence = "99%"
    assert sw.evaluate(state.parts.system).mean_life == pytest.approx(1e5 / math.log(100))


def test_a_bare_rate_is_settled_with_one_choice():
    state, text = State(), "Item,Failure rate,Cost\nFan,4,1\nRelay,16,2\n"
    unit = next(each for each in choices(upload(state, text), _MEANINGS) if each.label == "Unit of Failure rate")
    assert unit.at_fault
    upload(state, text, (unit.label, "FIT"))
    assert sw.evaluate(state.parts.system).mean_life == pytest.approx(5e7)


@pytest.mark.parametrize(
    "text",
    [
        "Item,Failure rate,Cost\nFan,4,1\n",
        "Item,p,Cost\nFan,0.9,1\n",
        "Item,MTBF,MTTF\nFan,4,5\n",
        "Item,Cost\nFan,1\n",
        "Item,Failures\nFan,1\n",
        "Item,MTBF (furlongs)\nFan,1\n",
        "Item,MTBF,reliability\nFan,4,0.5\n",
        "Item;MTBF\nFan;1,250\n",
    ],
)
def test_a_refusal_names_no_flag(text):
    error = upload(State(), text).error
    assert "--" not in " ".join(error_lines(error) + error_lines(error, with_menus=True))


@pytest.mark.parametrize("label", PartsEditor.FURTHER)
def test_each_further_column_starts_blank_and_changes_nothing(label):
    parts = State().parts
    before = parts.system.parts
    for name in set(PartsEditor.FURTHER[label]) - set(parts.table):
        parts.add_column(name)
    assert (parts.error, parts.system.parts) == (None, before)


@pytest.mark.parametrize("tool", ["pin", "lock", "existing", "improve", "uncertainty"])
def test_the_what_if_tools_take_a_list(saved, tool):
    app = Dashboard(saved("Description,Qty,MTBF,backup\nFan,4,50000,each\nRelay,5,90000,\n"))
    app.state.whatif.param.update(locks={"Fan": 6}, error_factor=2, samples=20)
    opened = app._tabs["design"].whatif[tool]
    opened.begin()
    app.state.whatif.tool = tool
    assert opened._finding.markup
    assert not opened._finding.failed
    assert not re.search(r"\bcount\b", opened._finding.markup)
