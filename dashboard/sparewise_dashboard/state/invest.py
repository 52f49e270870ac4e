"""What the user enters on the Invest tab."""

from itertools import count

import pandas as pd
import param

import sparewise as sw
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.files.parts.tidy import tidy_columns
from sparewise.files.scenarios.kinds import ENTRY
from sparewise.investing.curves import read_curves
from sparewise.support.formatting import plural
from sparewise_dashboard.state.inputs import Role, as_text, declare
from sparewise_dashboard.state.loading import Understood, Upload
from sparewise_dashboard.state.table import TableInputs, declare_table

_BOUNDS = ("min_cost", "max_cost")
_EXAMPLE = {"stage": list("112233"), "cost": [100, 1820, 100, 1030, 200, 6310], "reliability": [0.995, 0.999] * 3}
TEMPLATE = pd.DataFrame(_EXAMPLE | dict.fromkeys(_BOUNDS, ""))


def interpret(table: Table, upload: Upload) -> Understood:
    """The points in an uploaded table, under the standard headers."""
    cells = Cells.open(table, columns=upload.columns, decimal=upload.decimal)
    stages, points = len(read_curves(cells)), pd.DataFrame(dict(tidy_columns(cells)))
    said = [*(f"Warning. {text}" for text in (*cells.guesses, *cells.warnings)), *cells.notes]
    return Understood(points, f"{plural(len(points), 'point')} for {plural(stages, 'stage')}", said)


class InvestInputs(TableInputs):
    """`table` has a row for each known part: its stage, cost and reliability. It opens on the cost-allocation note."""

    READ_INTO = "curves"

    goal: "param.Selector[str]" = declare(
        param.Selector(objects={"Best within a budget": "budget", "Cheapest for a target": "target"}),
        role=Role.QUESTION,
    )
    budget = declare(
        param.ClassSelector(default=1500, class_=(float, int, str), doc="The money to share."), ENTRY, Role.QUESTION
    )
    target = declare(
        param.ClassSelector(default=0.995, class_=(float, int, str), doc="The reliability to reach."),
        ENTRY,
        Role.QUESTION,
    )
    method: "param.Selector[str]" = declare(
        param.Selector(objects={"Exact": "exact", "Approximate": "approximate", "Recurrence": "recurrence"}),
        role=Role.QUESTION,
    )
    table = declare_table("your Invest table")
    curves = param.Dict(default={}, constant=True, doc="The curves of the last table that could be read, by stage.")

    def __init__(self) -> None:
        super().__init__()
        self.load(TEMPLATE)

    def load(self, table: pd.DataFrame) -> None:
        """Replace the points, adding blank columns for any bounds that they lack."""
        present = {meaning_of(str(header)) for header in table.columns}
        self.table = as_text(table.assign(**{name: "" for name in _BOUNDS if name not in present}))

    def add_point(self) -> None:
        """Append a copy of the last row, so that the table stays solvable."""
        table = as_text(self.table)
        self._append(table.tail(1).to_numpy().tolist())

    def add_stage(self) -> None:
        """Append a copy of the last stage's points under a new name."""
        table, column = as_text(self.table), self.stage_column()
        if column is None or table.empty:
            self.add_point()
            return
        names = table.iloc[:, column]
        taken, copy = set(names), table[names == names.iloc[-1]].copy()
        copy.iloc[:, column] = next(name for name in map(str, count(len(taken) + 1)) if name not in taken)
        self._append(copy.to_numpy().tolist())

    def _append(self, rows: list[list[str]]) -> None:
        table = as_text(self.table)
        rows = rows or [[""] * table.shape[1]]
        self.table = pd.DataFrame([*table.to_numpy().tolist(), *rows], columns=table.columns)

    @param.depends("table", watch=True)
    def _read(self) -> None:
        curves, error = self.curves, None
        try:
            curves = read_curves(Cells.open(self.table, decimal="."))
        except sw.InputError as problem:
            error = problem
        with param.parameterized.edit_constant(self):
            self.param.update(curves=curves, error=error)
