"""The parts table as the user typed it, and the system that it describes."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import count

import pandas as pd
import param

import sparewise as sw
from sparewise.files.meaning.cells import Cells
from sparewise.model.laws.chosen import counts_of
from sparewise.model.vocabulary import RESOURCES, find_name, meaning_of
from sparewise.support.errors import MissionTimeError
from sparewise_dashboard.parts.table import TableInputs, as_text


class PartsInputs(TableInputs):
    """One row for each part."""

    READ_INTO = "system"

    extra_resources = param.List(item_type=str, doc="Further numeric columns that count as resources.")
    mission_time = param.Number(
        default=None,
        bounds=(0, None),
        inclusive_bounds=(False, True),
        doc="In hours, for a table with rates or lives. None picks one to suit them.",
    )
    mixing = param.Boolean(default=False, doc="Whether an active stage may combine its alternatives.")

    system = param.ClassSelector(class_=sw.System, constant=True, doc="The last table that could be read.")

    def load(
        self,
        table: pd.DataFrame,
        resources: Iterable[str] = (),
        mission_time: float | None = None,
        mixing: bool = False,
    ) -> None:
        self.param.update(
            table=as_text(table), extra_resources=list(resources), mission_time=mission_time, mixing=mixing
        )

    def load_system(self, system: sw.System) -> None:
        """A resource whose header suggests another meaning is renamed, or it would be read with that meaning."""
        renamed = {name: f"{name} amount" for name in system.resources if name not in RESOURCES and meaning_of(name)}
        resources = [renamed.get(name, name) for name in system.resources]
        self.load(system.table.rename(columns=renamed), resources, system.mission_time, system.mixing)

    def interpret(
        self, table: pd.DataFrame, columns: Mapping[str, str], decimal: str | None
    ) -> tuple[sw.System, Sequence[str]]:
        """The system in an uploaded table. A mission time and mixing that are in use carry over to it."""
        hours = self.system.mission_time if self.system else None
        system = _counting(_system(table, hours, self.mixing, columns, decimal), [])
        return system, system.notes

    def units_by_row(self, design: sw.Design) -> dict[int, int]:
        """The design's units of each part that it uses, by the part's position in the table."""
        system = design.system
        if system is not self.system or self.error:
            return {}
        units = {
            row: n for stage in range(len(system.stages)) for row, n in counts_of(system, design._chosen, stage).items()
        }
        if len(system.parts) == len(self.table):
            return units
        cells = Cells(as_text(self.table))  # the reader skipped a blank row or a total
        return {cells.row_number(row) - 1: n for row, n in units.items()}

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
            raise sw.InputError("Type the name of a resource, such as weight.")
        if find_name(name, map(str, self.table.columns)):
            raise sw.InputError(f"The table already has a column named {name!r}.")
        table, meaning = as_text(self.table), meaning_of(name)
        if meaning is None or meaning in RESOURCES:
            self.param.update(table=table.assign(**{name: "0"}), extra_resources=[*self.extra_resources, name])
        else:
            stage = self.stage_column()
            table.insert(stage + 1 if meaning == "part" and stage is not None else table.shape[1], name, "")
            self.table = table

    def delete_column(self, column: int) -> None:
        self.table = self.table.iloc[:, [i for i in range(self.table.shape[1]) if i != column]]

    @param.depends("table", "extra_resources", "mission_time", "mixing", watch=True)
    def _read(self) -> None:
        system, error = self.system, None
        try:
            system = _counting(_system(self.table, self.mission_time, self.mixing, {}, "."), self.extra_resources)
        except sw.InputError as problem:
            error = problem
        if system and not error and self.mission_time is None:
            with param.parameterized.discard_events(self):  # so that editing a life does not move the mission
                self.mission_time = system.mission_time
        with param.parameterized.edit_constant(self):
            self.param.update(system=system, error=error)


def usual_mission(system: sw.System) -> float:
    """A power of ten between a thirtieth and a third of the shortest mean life."""
    shortest = min((part.life.mean for part in system.parts if part.life), default=1.0)
    return 10.0 ** math.floor(math.log10(min(max(shortest, 1e-100), 1e100) / 3))


def _system(
    table: pd.DataFrame, hours: float | None, mixing: bool, columns: Mapping[str, str], decimal: str | None
) -> sw.System:
    """The mission time is passed only to a table that needs one."""

    def over(time: float | None) -> sw.System:
        return sw.read_system(table, mission_time=time, mixing=mixing, columns=columns, decimal=decimal)

    try:
        return over(None)
    except MissionTimeError:
        return over(hours or usual_mission(over(1)))


def _counting(system: sw.System, extra_resources: list[str]) -> sw.System:
    """The system with the named columns as resources, or with its first numeric column where it has no other."""
    system = system.with_resources([name for name in system.other_columns if find_name(name, extra_resources)])
    if not system.resources and not system.other_columns:
        raise sw.InputError("The table has no resource. Add one, such as cost or weight.")
    return system if system.resources else system.with_resources(system.other_columns[:1])
