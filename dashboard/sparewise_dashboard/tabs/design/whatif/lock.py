"""Hold stages at counts of the user's choosing, and see what that costs."""

from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd

import sparewise as sw
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.support.formatting import listed
from sparewise_dashboard.answers.design import Answer, Asked
from sparewise_dashboard.answers.references import OtherStaircase, Reference
from sparewise_dashboard.state.inputs import as_text
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.whatif.boxes import Boxes
from sparewise_dashboard.tabs.design.whatif.tool import Finding, Tool, button
from sparewise_dashboard.views.design import verdicts
from sparewise_dashboard.views.design import whatif as wording
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.theme import messages

_HINT = "Type a count beside a stage to lock it, and the other stages are chosen again. The best counts are in grey."


class LockTool(Tool):
    DOING = "Solving with the locks"
    INPUTS = ("locks",)

    def __init__(self, state: State, results: DesignResults) -> None:
        super().__init__(state, results)
        self._names: list[str] = []
        self._locked: tuple[object, OtherStaircase] | None = None
        self.boxes = Boxes("Locked counts", self._type, 200)
        self._write = button("Write into the table", self.write)
        self._clear = button("Unlock all", lambda: self._type([""] * len(self._names)))
        self.body.insert(0, self.boxes)
        self.actions.extend([self._write, self._clear])

    def write(self) -> None:
        """From then on the locks are in the table. The main answer obeys them; the system as built is unchanged."""
        if self._usable and (system := self._state.parts.system) is not None:
            locks, self._inputs.locks = self._inputs.locks, {}
            self._state.parts.table = _with_locks(self._state.parts.table, system, locks)

    @property
    def _usable(self) -> bool:
        return bool(self._inputs.locks) and self._current and not self._finding.failed

    def _type(self, counts: list[int | str]) -> None:
        self._inputs.locks = {name: count for name, count in zip(self._names, counts, strict=True) if count != ""}

    def _find(self, answer: Answer, settings: tuple[dict[str, Any] | None]) -> Finding:
        if not (locks := settings[0]):
            return Finding(messages([_HINT], "note"))
        asked = Asked.of(answer)
        if self._locked is None or self._locked[0] != (asked.system, locks):
            self._locked = (asked.system, locks), OtherStaircase(asked.system.with_locks(locks))
        staircase = self._locked[1]
        steps = staircase.steps(asked.along, asked.budget, answer.question.window)
        held = listed([f"{stage_label(str(name))} at {count}" for name, count in locks.items()], 3)
        try:
            design = sw.solve(staircase.system, **asked.arguments)
        except sw.InfeasibleError as error:
            reason = messages([f"Locking {held} leaves no answer.", str(error)])
            return Finding(reason, Reference("locked", None, steps), failed=True)
        change = sw.whatif.compare(answer.design, design)
        markup = (
            f'<p class="verdict">Locking {escape(held)} {verdicts.cost_of_locks(change, asked)}.</p>'
            + wording.side_by_side({"Free": answer.design, "Locked": design}, change)
            + wording.stage_changes("Design", change)
            + verdicts.overruled(asked.system, design)
            + wording.unproven([answer.design.proven_optimal, design.proven_optimal])
        )
        return Finding(markup, Reference("locked", design, steps))

    def _show_controls(self) -> None:
        """A lock on a stage that has left the table keeps a box, in which to clear it."""
        answer, locks = self._results.answer, self._inputs.locks or {}
        best = answer.design.units if answer else {}
        self._names = list(best | locks)
        labels = [stage_label(str(name)) for name in self._names]
        self.boxes.display(labels, [locks.get(name, "") for name in self._names], list(best.values()))
        self._write.visible = self._clear.visible = bool(locks)
        self._write.disabled = self._finding.failed or self._answer is None


def _with_locks(table: pd.DataFrame, system: sw.System, locks: Mapping[str, int]) -> pd.DataFrame:
    """The table as the user typed it, with each lock in the column locked_units."""
    table, counts = as_text(table), {str(name): str(int(count)) for name, count in locks.items()}
    cells = Cells(table)  # which skips blank rows and totals
    if "locked_units" not in map(meaning_of, table.columns):
        table = table.assign(locked_units="")
    column = [*map(meaning_of, table.columns)].index("locked_units")
    for stage in system.every_stage:
        for row in stage.rows if stage.name in counts else ():
            table.iat[cells.row_number(row) - 1, column] = counts[stage.name]
    return table
