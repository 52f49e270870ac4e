"""The structure keeps its meaning through edits of the table, undo, files, links and pins."""

from urllib.parse import parse_qsl

import pandas as pd
import pytest

import sparewise as sw
from sparewise.files.formats.table import csv_bytes
from sparewise_dashboard import Dashboard
from sparewise_dashboard.state.history import PartsHistory
from sparewise_dashboard.state.links import follow, link_to
from sparewise_dashboard.state.loading import Upload, read
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import snapshot
from sparewise_dashboard.state.selection import Selection

P = 0.9, 0.8, 0.7, 0.6


def opened(structure=None, names="abcd", **columns):
    table = pd.DataFrame({"stage": list(names), "reliability": P, "cost": 1, **columns})
    return State(sw.read_system(table, structure=structure))


def reliability(state):
    assert state.parts.error is None
    return pytest.approx(sw.evaluate(state.parts.system).reliability)


def test_selected_stages_are_grouped_and_each_step_is_undone():
    state = opened()
    history, selection = PartsHistory(state), Selection(state)
    steps = [
        ((0, 2, 3), 2, 0.8 * (0.63 + 0.54 + 0.42 - 2 * 0.378)),
        ((0, 2, 3), 1, 0.8 * 0.988),
        ((3,), 0, 0.48 * 0.97),
    ]
    for rows, k, expected in steps:
        for row in rows:
            selection.toggle_row(row)
        selection.group(k) if k else selection.ungroup()
        assert (reliability(state), selection.stages) == (expected, [])
    for expected in steps[1][2], steps[0][2], 0.3024:
        history.undo()
        assert (reliability(state), state.parts.notice) == (expected, "")
    assert not history.can_undo


def test_grouping_leaves_unreadable_text_alone_and_says_why():
    state = opened()
    state.parts.structure, selection = "a or (b", Selection(state)
    selection.stages = ["c", "d"]
    selection.group(1)
    assert state.parts.structure == "a or (b" and "never closed" in state.parts.notice
    assert not state.parts.notice_undoes


@pytest.mark.parametrize("given", [{"structure": "(a or b) and c"}, {"fed_by": ["", "", "a; b", "c"]}])
def test_a_new_name_is_carried_in_one_step(given):
    state = opened(**given)
    history = PartsHistory(state)
    for name in "Pump, left", "", "x":
        state.parts.set_cell(0, 0, name)
        assert reliability(state) == 0.98 * 0.42 and "structure too" in state.parts.notice
    for _ in range(3):
        history.undo()
    assert snapshot(state) == snapshot(opened(**given))


def test_a_stage_with_alternatives_is_renamed_with_its_last_row():
    state = opened("a or c", names="aacd")
    state.parts.set_cell(0, 0, "x")
    assert state.parts.structure == "a or c"
    state.parts.set_cell(1, 0, "x")
    assert state.parts.structure == "x or c"
    state.parts.delete_row(0)
    assert state.parts.structure == "x or c"


def test_a_deleted_stage_leaves_the_text_and_no_numbered_row_moves():
    state = State(sw.read_system(pd.DataFrame({"reliability": P, "cost": 1}), structure="1 or 2 or 3"))
    state.parts.delete_row(0)
    assert reliability(state) == 0.94 * 0.6
    assert state.parts.notice == "'1' has left the structure too. The structure is now: 2 or 3"


def test_a_deleted_feeder_is_an_error_in_the_cells_that_name_it():
    state = opened(fed_by=["", "a", "b", "b; c"])
    state.parts.delete_row(1)
    assert [problem.row for problem in state.parts.error.problems] == [1, 2]
    assert "It fed 'c', 'd'" in state.parts.notice


def test_a_new_column_of_feeders_takes_over_the_structure_or_is_refused():
    for text, expected in (None, 0.3024), ("a or (b and c)", 0.956 * 0.6):
        state = opened(text)
        state.parts.add_column("fed_by")
        assert (reliability(state), state.parts.structure, state.parts.system.warnings) == (expected, "", ())
    state.parts.delete_column(3)
    assert reliability(state) == 0.3024 and "now in series" in state.parts.notice
    with pytest.raises(sw.InputError, match="vote"):
        opened("2 of (a, b, c)").parts.add_column("fed_by")


def uploaded(state, content):
    reading = read(Upload("parts.csv", content), state.parts.interpret)
    state.load(reading.value)
    return reading.summary


@pytest.mark.parametrize("pairs", [2, 1200])
def test_a_download_brings_its_structure_back(pairs):
    names = [f"=pump; number {n}" for n in range(2 * pairs)]
    text = " and ".join(f"({one} or {other})" for one, other in zip(names[::2], names[1::2], strict=True))
    text = f"{names[0]} and {text}"
    state = State(sw.read_system(pd.DataFrame({"stage": names, "reliability": 0.99, "cost": 1}), structure=text))
    content, other = csv_bytes(state.parts.wiring().for_a_file()), State()
    assert b",=" not in content and b"\n=" not in content
    assert "and a structure" in uploaded(other, content)
    assert other.parts.structure == text and other.parts.table.equals(state.parts.table)


def test_a_new_table_drops_the_structure_and_an_upload_says_so():
    state = opened("a or b")
    history = PartsHistory(state)
    uploaded(state, csv_bytes(state.parts.table.assign(stage=list("wxyz"))))
    assert "structure does not apply" in state.parts.notice
    assert reliability(state) == 0.3024
    history.undo()
    assert state.parts.structure == "a or b"
    state.example = "kettelle"
    assert state.parts.system.structure is None


@pytest.mark.parametrize("example", ["ground_station_backed_up", "bridge", "data_centre"])
def test_steps_pins_scenarios_and_links_follow_the_structure(example, tmp_path):
    app = Dashboard()
    app.state.example = example
    tab, system = app._tabs["design"], app.state.parts.system
    assert system.network is not None and system.warnings == ()
    steps = tab.results.chart.steps
    assert steps.exact and len(tab.results.chart.hull) > 3
    tab.results.select(len(steps) // 2)
    assert app.design.unreliability == pytest.approx(steps.unreliability[len(steps) // 2])
    first, chosen = snapshot(app.state), app.design.units

    tab.whatif["pin"].pin()
    if example == "bridge":
        app.state.parts.delete_column(3)
    else:
        app.state.parts.structure = " or ".join(system.stage_names[:3])
    app.state.whatif.tool = "pin"
    assert app.design.units != chosen
    assert tab.whatif["pin"].reference.design.units == chosen
    app.save(tmp_path / "plan.json")
    again = Dashboard(tmp_path / "plan.json")
    again._tabs["design"].whatif["pin"].go_back()
    assert (again.design.units, again.state.example) == (chosen, example)

    start = snapshot(State())
    for scenario in first, first | {"parts.structure": ""}, first | {"parts.structure": "a & b or (ü"}:
        query, left_out = link_to(scenario, start)
        assert (follow(dict(parse_qsl(query, keep_blank_values=True)), start), left_out) == ((scenario, []), [])


def test_the_first_ground_station_is_still_a_chain():
    assert State(example="ground_station").parts.system.structure is None


def test_a_structure_typed_in_tags_keeps_them_through_edits():
    state = opened(Tag=["P-1", "P-2", "P-3", "V-1"])
    parts, selection = state.parts, Selection(state)
    parts.structure = "P-1 or P-2 or c"
    assert reliability(state) == 0.994 * 0.6
    parts.set_cell(0, 0, "main pump")
    parts.set_cell(2, 0, "spare pump")
    parts.set_cell(1, list(parts.table).index("Tag"), "P-9")
    assert (parts.structure, reliability(state)) == ("P-1 or P-9 or spare pump", 0.994 * 0.6)
    for row in (1, 3):
        selection.toggle_row(row)
    selection.group(2)
    assert (parts.structure, reliability(state)) == ("P-1 or (P-9 and d) or spare pump", 1 - 0.03 * 0.52)
    parts.delete_row(0)
    assert (parts.structure, reliability(state)) == ("(P-9 and d) or spare pump", 1 - 0.3 * 0.52)
    parts.add_column("fed_by")
    assert (list(parts.table["fed_by"]), reliability(state)) == (["", "", "b"], 1 - 0.3 * 0.52)
