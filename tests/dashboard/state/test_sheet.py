"""Orders by key reach the row and column that the user saw, however late they come."""

import json
import random

import pandas as pd
import pytest

from sparewise_dashboard.state.history import PartsHistory
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.sheet import Sheet
from sparewise_dashboard.widgets.parts.grid import PartsGrid
from sparewise_dashboard.widgets.parts.tools import Tools


def state_of(names, **settings):
    state = State()
    state.parts.load(pd.DataFrame({"stage": list(names), "reliability": "0.9", "cost": "1"}), **settings)
    return state


def cells(inputs):
    return inputs.table.to_numpy().tolist()


@pytest.mark.parametrize("seed", range(3))
def test_late_orders_among_undos_and_new_rows(seed):
    state, rng = state_of("aabbccdefg"), random.Random(seed)  # with rows that no cell tells apart
    sheet, history = Sheet(state.parts), PartsHistory(state)
    wanted, past, future = dict(sheet.rows), [], []
    seen = list(wanted)
    for step in range(60):
        act, key, before = rng.choice(["edit", "edit", "delete", "add", "undo", "redo"]), rng.choice(seen), dict(wanted)
        if act in ("undo", "redo"):
            getattr(history, act)()
            source, other = (past, future) if act == "undo" else (future, past)
            if source:
                other.append(wanted)
                wanted = source.pop()
        elif act == "edit":
            assert sheet.set_cell(key, "cost", str(step + 2)) == (key in wanted)
            if key in wanted:
                wanted[key] = (*wanted[key][:2], str(step + 2))
        elif act == "delete":
            sheet.delete_row(key)
            wanted.pop(key, None)
        else:
            state.parts.add_row()
            new = list(sheet.rows)[-1]
            assert new not in seen
            seen.append(new)
            wanted[new] = tuple(cells(state.parts)[-1])
        if act not in ("undo", "redo") and wanted != before:
            past, future = [*past, before], []
        assert list(sheet.rows.items()) == list(wanted.items())
        assert cells(state.parts) == [*map(list, wanted.values())]


def test_keys_outlast_a_programs_edits_but_not_another_table():
    state = state_of("abc")
    sheet = Sheet(state.parts)
    a, b, c = sheet.rows
    state.parts.set_cell(1, 2, "7")
    state.parts.delete_row(0)
    state.parts.add_column("part")
    state.parts.table = state.parts.table.iloc[::-1]
    assert list(sheet.rows) == [c, b]
    assert sheet.set_cell(b, "reliability", "0.5")
    assert cells(state.parts) == [["c", "", "0.9", "1"], ["b", "", "0.5", "7"]]
    state.example = "bricker"
    assert sheet.rows.keys().isdisjoint({a, b, c})


def test_a_column_goes_once_and_takes_no_late_edit():
    state = state_of("ab")
    sheet = Sheet(state.parts)
    a, _ = sheet.rows
    for _ in range(2):
        sheet.delete_column("reliability")
    assert not sheet.set_cell(a, "reliability", "0.5")
    assert sheet.set_cell(a, "cost", "4")
    assert cells(state.parts) == [["a", "4"], ["b", "1"]]


def test_cells_are_shown_typed_and_marked_in_their_unit():
    parts = State().parts
    table = pd.DataFrame({"stage": ["a", "b"], "failure_rate": ["2e-6", "x"], "cost": "1"})
    parts.load(table, units={"failure_rate": "FPMH"})
    sheet, grid = Sheet(parts), PartsGrid(parts)
    assert list(sheet.rows.values()) == [("a", "2", "1"), ("b", "x", "1")]
    assert json.loads(grid.latest)["bad"] == [[1, "failure_rate (FPMH)"]]
    assert sheet.set_cell(1, "failure_rate (FPMH)", "9.5")
    assert float(parts.table["failure_rate"][1]) == 9.5e-6
    assert json.loads(grid.latest)["bad"] == []
    parts.units = {"failure_rate": "FIT"}
    assert not sheet.set_cell(1, "failure_rate (FPMH)", "3")


def test_a_repeated_order_is_carried_out_once_and_a_long_table_is_not_sent_again():
    parts = state_of(map(str, range(300))).parts
    grid = PartsGrid(parts)
    whole, edit = grid.whole, {"number": 1, "act": "edit", "row": 5, "column": "cost", "text": "3"}
    grid._handle_msg({"view": "v", "orders": [edit]})
    parts.set_cell(5, 2, "4")
    grid._handle_msg({"view": "v", "orders": [edit, {"number": 2, "act": "delete", "row": 0}]})
    latest = json.loads(grid.latest)
    assert (latest["cells"], latest["runs"], latest["done"]) == ({"5": ["5", "0.9", "4"]}, [[1, 299]], {"v": 2})
    assert grid.whole == whole


def test_a_choice_that_is_no_longer_offered_does_nothing():
    parts = state_of("ab").parts
    grid, tools = PartsGrid(parts), Tools()
    for _ in range(2):
        tools.offer({"Delete column": grid.column_deleters()})
        tools._handle_msg({"tool": "Delete column", "choice": "reliability"})
    assert list(parts.table) == ["stage", "cost"]
