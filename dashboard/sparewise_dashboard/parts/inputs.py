"""The parts table as the user typed it, and the system that it describes."""

from collections.abc import Iterable
from itertools import count

import pandas as pd
import param

import sparewise as sw
from sparewise.tables.headers import find_name, meaning_of
from sparewise_dashboard.parts.table import TableInputs, as_text

OPTIONAL_COLUMNS = ("k", "min_units", "max_units")


class PartsInputs(TableInputs):
    """One row for each part."""

    READ_INTO = "system"

    extra_resources = param.List(item_type=str, doc="Further numeric columns that count as resources.")

    system = param.ClassSelector(class_=sw.System, constant=True, doc="The last table that could be read.")

    def load(self, table: pd.DataFrame, resources: Iterable[str] = ()) -> None:
        self.param.update(table=as_text(table), extra_resources=list(resources))

    def add_row(self) -> None:
        """Append a copy of the last row under a new name, so that the table stays solvable."""
        table = as_text(self.table)
        cells = list(table.iloc[-1]) if len(table) else [""] * table.shape[1]
        if (column := self.stage_column()) is not None:
            taken = set(table.iloc[:, column])
            cells[column] = next(name for name in map(str, count(len(table) + 1)) if name not in taken)
        self.table = pd.DataFrame([*table.to_numpy().tolist(), cells], columns=table.columns)

    def add_column(self, name: str) -> None:
        """Add an optional column, blank, or a resource that no part uses yet."""
        name = name.strip()
        if not name:
            raise sw.InputError(f"Type the name of a resource, or one of {', '.join(OPTIONAL_COLUMNS)}.")
        if find_name(name, map(str, self.table.columns)):
            raise sw.InputError(f"The table already has a column named {name!r}.")
        table = as_text(self.table)
        table[name] = "" if meaning_of(name) in OPTIONAL_COLUMNS else "0"
        self.param.update(table=table, extra_resources=[*self.extra_resources, name])

    def delete_column(self, column: int) -> None:
        self.table = self.table.iloc[:, [i for i in range(self.table.shape[1]) if i != column]]

    @param.depends("table", "extra_resources", watch=True)
    def _read(self) -> None:
        system, error = self.system, None
        try:
            system = _counting(sw.read_system(self.table), self.extra_resources)
        except sw.InputError as problem:
            error = problem
        with param.parameterized.edit_constant(self):
            self.param.update(system=system, error=error)


def _counting(system: sw.System, extra_resources: list[str]) -> sw.System:
    """The system with the named columns as resources, or with its first numeric column where it has no other."""
    system = system.with_resources([name for name in system.other_columns if find_name(name, extra_resources)])
    if not system.resources and not system.other_columns:
        raise sw.InputError("The table has no resource. Add one, such as cost or weight.")
    return system if system.resources else system.with_resources(system.other_columns[:1])
