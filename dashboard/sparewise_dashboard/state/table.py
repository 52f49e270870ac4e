"""What every editable table has in common.

A table holds the standard headers and units, for programs. People see it, and type in it, in their own units.
"""

from collections.abc import Callable
from itertools import count
from typing import Any, ClassVar

import pandas as pd
import param

import sparewise as sw
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.files.parts.own_units import in_own_units, in_standard_unit
from sparewise.files.scenarios.kinds import TABLE, TEXT, TEXTS, by_name
from sparewise.model.columns import RESOURCES
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.state.inputs import Inputs, Role, as_text, declare

_READ_AT_ONCE = 50  # rows, which are read in a few milliseconds


class TableInputs(Inputs):
    """An editable table. Cells are text, so a mistake stays where it was typed until the user mends it."""

    READ_INTO: ClassVar[str]  #: the parameter in which a subclass keeps what it reads from the table

    table: Any  #: a subclass declares it with `declare_table`
    error = param.ClassSelector(class_=sw.InputError, constant=True, doc="What is wrong with the table, if anything.")
    unchecked = param.Integer(default=0, constant=True, doc="How many changes are still being read in the background.")

    def set_cell(self, row: int, column: int, text: str) -> None:
        table = as_text(self.table)
        table.iat[row, column] = text
        self.table = table

    def delete_row(self, row: int) -> None:
        self.table = as_text(as_text(self.table).drop(index=row))

    def delete_column(self, column: int) -> None:
        self.table = self.table.iloc[:, [at != column for at in range(self.table.shape[1])]]

    def stage_column(self) -> int | None:
        """The position of the column that names the stages."""
        return next((i for i, header in enumerate(self.table.columns) if meaning_of(str(header)) == "stage"), None)


class ListInputs(TableInputs):
    """A table that is read into a system: the parts, or the items of a stock."""

    READ_INTO = "system"
    NEW_NAME: ClassVar[str] = "{}"  #: of an added row, around its number

    units: Any  #: a subclass declares these three, and the table, with `declare_list`
    extra_resources: Any
    warnings: Any
    system = param.ClassSelector(class_=sw.System, constant=True, doc="The last table that could be read.")

    _checker: Latest[Callable[[], sw.System], sw.System | sw.InputError] | None = None

    def add_row(self) -> None:
        """Append a copy of the last row under a new name, so that the table stays solvable."""
        rows = as_text(self.table).to_numpy().tolist()
        new = list(rows[-1]) if rows else [""] * self.table.shape[1]
        if (at := self.stage_column()) is not None:
            taken = {row[at] for row in rows}
            new[at] = next(name for name in map(self.NEW_NAME.format, count(len(rows) + 1)) if name not in taken)
        self.table = pd.DataFrame([*rows, new], columns=[*map(str, self.table.columns)])

    def add_columns(self, names: list[str]) -> None:
        """Blank, or with zeros for a resource."""
        self.table = as_text(self.table).assign(**{name: "0" * (meaning_of(name) in RESOURCES) for name in names})

    def count_as_resources(self, *names: str) -> None:
        if new := [name for name in dict.fromkeys(names) if name not in self.extra_resources]:
            self.extra_resources = [*self.extra_resources, *new]

    def check_in_background(self) -> None:
        """For a served page: from now on a long table is read on a worker's thread, while `unchecked` says so."""
        self._checker = Latest(checked, self._take, lambda why: self._take(sw.InputError(why)))

    def _check(self, read: Callable[[], sw.System]) -> None:
        if self._checker and len(self.table) > _READ_AT_ONCE:
            with param.parameterized.edit_constant(self):
                self.unchecked += 1
            self._checker.submit(read)
            return
        if self._checker:
            self._checker.drop()
        self._take(checked(read))

    def _take(self, found: sw.System | sw.InputError, **more: Any) -> None:
        system, error = (found, None) if isinstance(found, sw.System) else (self.system, found)
        with param.parameterized.edit_constant(self):
            self.param.update(system=system, **more, error=error, unchecked=0)


def checked(read: Callable[[], sw.System]) -> sw.System | sw.InputError:
    try:
        return read()
    except sw.InputError as error:
        return error


def declare_list(unlinked: str) -> tuple[Any, Any, Any, Any]:
    """The `table`, `units`, `extra_resources` and `warnings` of a `ListInputs`."""
    units = param.Dict(default={}, doc="The unit in which a column is shown and typed, by its standard header.")
    extra = param.List(item_type=str, doc="Further numeric columns that count as resources.")
    warnings = param.List(item_type=str, doc="On guesses made in reading a file, which the table no longer shows.")
    return (
        declare_table(unlinked),
        declare(units, by_name(TEXT), Role.TABLE, since=3, unlinked=unlinked),
        declare(extra, TEXTS, Role.TABLE, unlinked=unlinked),
        declare(warnings, TEXTS, Role.TABLE, since=2, unlinked=unlinked),
    )


def declare_table(unlinked: str) -> Any:
    table = param.DataFrame(default=pd.DataFrame(), doc="The cells, as typed.")
    return declare(table, TABLE, Role.TABLE, unlinked=unlinked)


def shown(inputs: Any, table: pd.DataFrame | None = None) -> pd.DataFrame:
    """The inputs' table, or another form of it, with each unit in its header."""
    return in_own_units(as_text(inputs.table if table is None else table), getattr(inputs, "units", {}))


def to_standard(inputs: Any, column: int, text: str) -> str:
    """What the table keeps for text that was typed in a column of `shown`."""
    return in_standard_unit(text, str(inputs.table.columns[column]), getattr(inputs, "units", {}))
