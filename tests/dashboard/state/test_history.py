"""Undo and redo for table edits."""

from sparewise_dashboard.state import history
from sparewise_dashboard.state.history import PartsHistory
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import snapshot


def test_every_kind_of_edit_is_undone_and_redone_in_order():
    steps = PartsHistory(state := State())
    seen = [snapshot(state)]
    for act in (
        lambda: state.parts.set_cell(0, 1, "oops"),
        lambda: state.parts.delete_row(0),
        lambda: state.parts.add_column("slots"),
        lambda: state.param.update(example="pump_station"),
        lambda: state.parts.delete_column(0),
    ):
        act()
        seen.append(snapshot(state))
    for move, expected in [(steps.undo, each) for each in seen[-2::-1]] + [(steps.redo, each) for each in seen[1:]]:
        move()
        assert snapshot(state) | {"aside.design": {}} == expected | {"aside.design": {}}
    assert (steps.can_undo, steps.can_redo) == (True, False)


def test_undoing_a_cell_leaves_the_budget_and_the_history_is_bounded(monkeypatch):
    monkeypatch.setattr(history, "MOST_STEPS", 2)
    steps = PartsHistory(state := State())
    for text in ("0.1", "0.2", "0.3"):
        state.parts.set_cell(0, 1, text)
    state.design.budget = {"cost": 20}
    while steps.can_undo:
        steps.undo()
    assert (state.parts.table.iat[0, 1], state.design.budget) == ("0.1", {"cost": 20})
