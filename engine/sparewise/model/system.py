"""A validated parts table: stages, each built from one or more parts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np

from sparewise.model.columns import COUNTED, FIELDS, LABELS, TRIPS, WORDS
from sparewise.model.measures import MEASURES, RELIABILITY, Measure
from sparewise.model.part import Amounts, Part
from sparewise.model.reading import Reading, unread_warning
from sparewise.model.stock_list import StockList
from sparewise.model.structure.blocks import Block
from sparewise.model.structure.structure import Structure
from sparewise.support import limits
from sparewise.support.amounts import Resource
from sparewise.support.arrays import Ints
from sparewise.support.errors import InputError, LimitError, MissionTimeError, Problem
from sparewise.support.formatting import listed, warnings_html
from sparewise.support.lazy import pd
from sparewise.support.numbers import to_decimal

UNUSED_MISSION = (
    "The mission time is not used: with repair times, the answer is the long-run availability. For the chance of no "
    "outage during the mission, ask for the measure reliability, as with --measure."
)


class Stage(NamedTuple):
    """`rows` are positions in `System.parts`; the bounds apply to the stage's total of units."""

    name: str
    rows: tuple[int, ...]
    min_units: int = 1
    max_units: int | None = None
    #: Where the column locked_units or a redesign overrules the bounds, those that still say what is built.
    listed_bounds: tuple[int, int | None] | None = None
    inside: tuple[Stage, ...] = ()  #: for an assembly, whose units are copies, the stages in series in one of them


@dataclass(frozen=True, eq=False, repr=False)
class System:
    """A parts table that `read_system` has validated. It does not change.

    Attributes
    ----------
    stage_names, resources, other_columns
        The stages; what each unit uses; and further columns that a budget may name.
    parents
        For each stage inside an assembly that is copied whole, that assembly. Such stages are not in `stage_names`.
    measure, mission_time, mixing, shelf, redesign
        "reliability", "availability" or "pfd", and the settings that it was read with.
    table
        The table as it was understood, as text. `to_frame()` has numbers.
    notes, warnings
        What was done in reading it, and why an answer may not be the one wanted.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> system.stage_names, system.resources
    (('pump', 'valve'), ('cost',))
    >>> sw.solve(system.with_locks({'pump': 1}), budget=20).units
    {'pump': 1, 'valve': 7}
    """

    stages: tuple[Stage, ...]
    parts: tuple[Part, ...]
    counted: tuple[Resource, ...]
    reading: Reading
    #: Further numeric columns, or what is wrong with them should the user name one.
    _uncounted: Mapping[str, Resource | tuple[Problem, ...]] = field(default_factory=dict)
    measure: str = "reliability"
    mission_time: float | None = None  #: in hours; None if no row has a life, or none was given
    mixing: bool = False
    structure: Structure | None = None
    period: float | None = None  #: the hours in service of a system with an availability, for a downtime cost
    is_period_priced: bool = False
    #: Where the stages are stocks of spares, this gives their options, and the parts only name them.
    stores: StockList | None = None
    shelf: bool = False  #: whether stages with a turnaround also hold spares on a shelf
    redesign: bool = False  #: whether a design may have fewer units than are installed
    _locks: Mapping[str, int] = field(default_factory=dict)
    _counts_units: bool = False  #: whether `count` stands in for a resource until one is named

    @property
    def stage_names(self) -> tuple[str, ...]:
        return tuple(stage.name for stage in self.stages)

    @cached_property
    def every_stage(self) -> tuple[Stage, ...]:
        """The stages and all those inside them, in the order of the table."""
        found = list(self.stages)
        for stage in found:
            found += stage.inside
        return self.stages if len(found) == len(self.stages) else tuple(sorted(found, key=lambda x: x.rows[0]))

    @cached_property
    def assemblies(self) -> tuple[int, ...]:
        """The positions of those `stages` that hold others."""
        return tuple(number for number, stage in enumerate(self.stages) if stage.inside)

    @cached_property
    def parents(self) -> dict[str, str]:
        return {inner.name: stage.name for stage in self.every_stage for inner in stage.inside}

    @cached_property
    def _one_units(self) -> set[str]:
        return {stage.name for stage in self.every_stage if self.parts[stage.rows[0]].is_one_unit}

    def unit_around(self, name: str) -> str | None:
        """The assembly around a stage whose copies are each one unit, so that the stage stays as built."""
        parent = self.parents.get(name)
        return parent if parent is None or parent in self._one_units else self.unit_around(parent)

    def within(self, stage: Stage) -> System:
        """One copy of an assembly, as a system with the same rows."""
        copy = replace(self, stages=stage.inside, structure=None, shelf=False)
        vars(copy).update(ticks=self.ticks, amounts=self.amounts)
        return copy

    def with_stages(self, changed: Iterable[Stage]) -> System:
        """The same system, with these in place of the stages of their names, at any depth."""
        by_name = {stage.name: stage for stage in changed}

        def renewed(stage: Stage) -> Stage:
            new = by_name.get(stage.name, stage)
            return new._replace(inside=tuple(map(renewed, stage.inside))) if stage.inside else new

        return replace(self, stages=tuple(map(renewed, self.stages)))

    @property
    def judged_by(self) -> Measure:
        """The record of its `measure`. That of a stock is in its `stores`."""
        return MEASURES.get(self.measure, RELIABILITY)

    @property
    def network(self) -> Block | None:
        """How the stages combine; None if they are all in series."""
        return None if self.structure is None or self.structure.is_series else self.structure.top

    def require_units(self, what: str) -> None:
        """Raise for a safety function, whose subsystems choose a vote and a test interval, and not a count."""
        if self.judged_by.adds:
            raise InputError(f"{what} is not available for a safety function. Change its rates or its choices instead.")

    def require_series(self, what: str) -> None:
        self.require_units(what)
        if self.network is not None:
            raise InputError(f"{what} holds only for stages in series, and this system has another structure.")
        if self.assemblies:
            name = self.stages[self.assemblies[0]].name
            raise InputError(f"{what} does not cover assemblies that are copied whole, such as '{name}'.")

    @property
    def resources(self) -> tuple[str, ...]:
        return tuple(resource.name for resource in self.counted)

    @property
    def other_columns(self) -> tuple[str, ...]:
        """Numeric columns that become resources once a budget or `minimize` names them."""
        return tuple(self._uncounted)

    @property
    def table(self) -> pd.DataFrame:
        """The table as it was understood: text under the standard headers, in the standard units."""
        shown = [*self.reading.columns, *(column for column in self.reading.derived if column[0] in self.resources)]
        table = pd.concat([pd.Series(cells, name=header, dtype=object) for header, cells in shown], axis=1)
        for column in ("min_units", "max_units", *{"locked_units"}.intersection(table)) if self._locks else ():
            cells = list(table[column]) if column in table else [""] * len(table)
            for stage in self.every_stage:
                for row in stage.rows if stage.name in self._locks else ():
                    cells[row] = str(self._locks[stage.name])
            table[column] = cells
        return table

    def to_frame(self) -> pd.DataFrame:
        """`table` with numbers where it has figures. To solve a changed one, read it with `like=` this system."""
        frame = self.table
        for at, header in enumerate(frame.columns):
            if (header in FIELDS and header not in WORDS) or header in (*self.resources, *self.other_columns):
                cells = frame.iloc[:, at]
                is_a_code = cells.str.match(r"0\d").any() or self.reading.find_name(header, LABELS)
                if (header in self.resources or not is_a_code) and all(to_decimal(x) is not None for x in cells if x):
                    frame.isetitem(at, pd.Series([float(x or "nan") for x in cells]))
        return frame

    @property
    def warnings(self) -> tuple[str, ...]:
        """Each reason why an answer may not be the one wanted. A clean table has none."""
        unread = unread_warning([column for column in self.reading.unread if column.header not in self.resources])
        said = dict.fromkeys((*filter(None, [unread]), *self.reading.guesses, *self.reading.warnings))
        if self.is_period_priced or self.mission_time is not None:
            said.pop(UNUSED_MISSION, None)
        return tuple(said)

    @cached_property
    def needs_mission_time(self) -> bool:
        """Whether the table has lives and no mission time, so that only its mean life can be known."""
        return self.mission_time is None and any(part.life for part in self.parts)

    def require_mission_time(self) -> None:
        if self.needs_mission_time:
            name = next(stage.name for stage in self.every_stage if any(self.parts[row].life for row in stage.rows))
            raise MissionTimeError(
                f"Stage '{name}' has a failure rate or a life, which needs a mission time: "
                "give mission_time, or --mission-time, as in 8760 or '1 year'."
            )

    @property
    def notes(self) -> tuple[str, ...]:
        """Every column that was ignored and every guess that was made."""
        untrue = {f"Column '{name}' is ignored." for name in self.resources}
        return (
            *(note for note in self.reading.notes if note not in untrue),
            *(
                f"Amounts of {resource.name} were cut to steps of {resource.amount(1):g}."
                for resource in self.counted
                if resource.rounded
            ),
        )

    @cached_property
    def ticks(self) -> Ints:
        """The integer use of each resource (columns) by one unit of each part (rows)."""
        return np.column_stack([resource.ticks for resource in self.counted])

    @cached_property
    def amounts(self) -> Amounts:
        """The same as `ticks`, beside those of a unit that waits and of a spare on a shelf."""
        waiting = [each.ticks if each.waiting is None else each.waiting for each in self.counted]
        shelved = [0 * each.ticks if each.shelved is None else each.shelved for each in self.counted]
        return Amounts(self.ticks, np.column_stack(waiting), np.column_stack(shelved))

    def use_of(self, rows: Ints, units: Ints, variant: Ints) -> Ints:
        """The ticks of stages that are each built from one row."""
        use, order = self.ticks[rows] * units[:, None], np.argsort(rows, kind="stable")
        for alike in np.split(order, np.flatnonzero(np.diff(rows[order])) + 1) if len(rows) else ():
            if not (part := self.parts[row := rows[alike[0]]]).kind.can_mix:
                own = Amounts(*(each[row] for each in self.amounts))
                use[alike] = part.kind.use(part, units[alike], variant[alike], own)
        for column, resource in enumerate(self.counted):
            if resource.by_variant is not None:
                use[:, column] = resource.by_variant[rows, variant]
        return use

    @property
    def floors(self) -> dict[str, int]:
        """The installed units of each stage that has more than it needs, and would be free to lose some."""
        return {
            stage.name: stage.min_units
            for stage in self.every_stage
            if stage.min_units > min(self.parts[row].units or self.parts[row].k for row in stage.rows)
            and stage.min_units != stage.max_units
        }

    def redesigned(self) -> System:
        """The same system, in which the installed units are no floor. A stage that is locked stays so."""
        floors = self.floors
        stages = (
            stage._replace(min_units=1, listed_bounds=(stage.min_units, stage.max_units))
            for stage in self.every_stage
            if stage.name in floors
        )
        return replace(self.with_stages(stages), redesign=True)

    def resource_named(self, name: str) -> str:
        """The name under which this system knows a resource, whatever the case or synonym."""
        known, find_name = (*self.resources, *self.other_columns), self.reading.find_name
        found = find_name(str(name), self.resources if str(name).casefold() == COUNTED else ()) or find_name(
            str(name), known
        )
        if found is None:
            raise InputError(f"The table has no resource '{name}'. Its resources are: {listed(known) or 'none'}.")
        return found

    def with_resources(self, names: Iterable[str]) -> System:
        """The same system, also counting the named columns as resources."""
        named = {self.resource_named(name) for name in names}
        if not (wanted := named - set(self.resources)):
            return self
        if len(self.counted) + len(wanted) > limits.RESOURCES:
            raise LimitError(f"The limit is {limits.RESOURCES} resources; {len(self.counted) + len(wanted)} are named.")
        added = [column for name, column in self._uncounted.items() if name in wanted]
        if problems := [problem for column in added if isinstance(column, tuple) for problem in column]:
            raise InputError(problems)
        is_a_price = not (self.judged_by.adds and wanted == {TRIPS})  # trips limit a design, and do not price it
        kept = () if self._counts_units and COUNTED not in named and is_a_price else self.counted
        return replace(
            self,
            _counts_units=False,
            counted=(*kept, *(column for column in added if isinstance(column, Resource))),
            _uncounted={name: column for name, column in self._uncounted.items() if name not in wanted},
        )

    def with_warnings(self, warnings: Iterable[str]) -> System:
        """The same system, with the warnings of the file that its table came from."""
        guesses = tuple(dict.fromkeys((*self.reading.guesses, *warnings)))
        return (
            self if guesses == self.reading.guesses else replace(self, reading=replace(self.reading, guesses=guesses))
        )

    def with_period(self, hours: float) -> System:
        """The same system, with this time in service if its measure is availability."""
        return replace(self, period=hours) if self.judged_by.is_long_run else self

    def with_locks(self, units: Mapping[str, int]) -> System:
        """The same system, with each named stage held at a number of units."""
        if units:
            self.require_units("A lock")
        stages, locks = {stage.name: stage for stage in self.every_stage}, dict(self._locks)
        for name, count in units.items():
            if (stage := stages.get(str(name))) is None:
                raise InputError(f"There is no stage '{name}' to lock. The stages are: {listed(list(stages))}.")
            least = min(stage.min_units, 1)
            if not isinstance(count, Real) or not least <= count <= limits.UNITS or count % 1:
                raise InputError(
                    f"Stage '{name}' can be locked at {least} to {limits.UNITS:,} whole units; got {count}."
                )
            parts = [self.parts[row] for row in stage.rows]
            if (whole := self.unit_around(stage.name)) is not None and count != parts[0].k:
                raise InputError(f"Stage '{name}' stays as built, because a copy of '{whole}' is one unit.")
            if count and not any(part.units == count if part.units else part.k <= count for part in parts):
                raise InputError(
                    f"Stage '{name}' cannot be built from {count} units: see its k, or its tabulated rows."
                )
            stages[stage.name], locks[stage.name] = (
                stage._replace(min_units=int(count), max_units=int(count)),
                int(count),
            )
        return replace(self.with_stages(stages.values()), _locks=locks)

    def __repr__(self) -> str:
        return f"<System of {len(self.stages):,} stages; resources: {', '.join(self.resources) or 'none'}>"

    def _repr_html_(self) -> str:
        return warnings_html(self.warnings) + self.table.to_html(index=False, max_rows=30, na_rep="")
