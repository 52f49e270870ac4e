"""The earlier states of an editable table, for undo and redo."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import param

from sparewise_dashboard.state.inputs import Role, adopting
from sparewise_dashboard.state.root import State

MOST_STEPS = 100
MOST_BYTES = 20_000_000

Setting = tuple[param.Parameterized, str]


class _Step(NamedTuple):
    values: dict[Setting, Any]
    size: int


class History(param.Parameterized):
    """Records every change of `edited`, whose first setting is the table.

    The `context` goes back only with a step that changed it too, as loading an example does: undoing a cell leaves
    the budget where it is now.
    """

    can_undo = param.Boolean(default=False)
    can_redo = param.Boolean(default=False)

    def __init__(self, edited: Sequence[Setting], context: Sequence[Setting] = ()) -> None:
        super().__init__()
        self._table, self._edited, self._context = edited[0], edited, context
        self._past: list[_Step] = []
        self._future: list[_Step] = []
        self._seen = self._now()
        self._restoring = False
        for settings, callback in ((edited, self._record), (context, self._follow)):
            for owner, name in settings:
                owner.param.watch(callback, name)

    def undo(self) -> None:
        self._move(self._past, self._future)

    def redo(self) -> None:
        self._move(self._future, self._past)

    def _now(self) -> dict[Setting, Any]:
        return {setting: getattr(*setting) for setting in (*self._context, *self._edited)}

    def _follow(self, _: object) -> None:
        if getattr(*self._table) is self._seen[self._table]:  # or else this belongs to the step about to be recorded
            self._seen |= {setting: getattr(*setting) for setting in self._context}

    def _record(self, _: object) -> None:
        before, now = self._seen, self._now()
        self._seen = now
        same_cells = before[self._table].equals(now[self._table])
        if self._restoring or (same_cells and all(before[each] == now[each] for each in self._edited[1:])):
            return
        replaced = any(before[setting] != now[setting] for setting in self._context)
        self._future.clear()
        self._push(self._past, before if replaced else {setting: before[setting] for setting in self._edited})

    @adopting()
    def _move(self, source: list[_Step], other: list[_Step]) -> None:
        if not source:
            return
        values = source.pop().values
        self._push(other, {setting: getattr(*setting) for setting in values})
        self._restoring = True
        try:
            self._assign(values)
        finally:
            self._restoring = False

    def _assign(self, values: Mapping[Setting, Any]) -> None:
        for (owner, name), value in values.items():
            setattr(owner, name, value)

    def _push(self, steps: list[_Step], values: dict[Setting, Any]) -> None:
        """The oldest steps make way, but the newest is kept whatever its size."""
        steps.append(_Step(values, int(values[self._table].memory_usage(deep=True).sum())))
        while len(steps) > MOST_STEPS or (len(steps) > 1 and sum(step.size for step in steps) > MOST_BYTES):
            del steps[0]
        self.param.update(can_undo=bool(self._past), can_redo=bool(self._future))


class PartsHistory(History):
    """A new parts table brings its own mission and question, which go back with it."""

    def __init__(self, state: State) -> None:
        context = [(inputs, name) for inputs in (state.parts, state.design) for name in inputs.question()]
        edited = [(state.parts, name) for name in state.parts.declared(Role.TABLE)]
        super().__init__(edited, [(state, "example"), *context])
        self._state = state

    def _assign(self, values: Mapping[Setting, Any]) -> None:
        state = self._state
        parts, design = (
            {name: value for (owner, name), value in values.items() if owner is inputs}
            for inputs in (state.parts, state.design)
        )
        state.replace(values.get((state, "example"), state.example), parts, design)
