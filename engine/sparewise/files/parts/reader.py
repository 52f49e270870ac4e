"""From a parts table to a validated `System`."""

import os
import unicodedata
from collections.abc import Mapping
from decimal import Decimal

import pandas as pd

from sparewise.files.formats.table import MISSION_TIME, MIXING
from sparewise.files.meaning.cells import AMOUNT, COUNT, Cells, Rule
from sparewise.files.meaning.columns import RESOURCE
from sparewise.files.parts.failure import PartsReader
from sparewise.model.part import Part
from sparewise.model.system import Stage, System
from sparewise.model.vocabulary import RESOURCES
from sparewise.support import limits
from sparewise.support.amounts import Resource
from sparewise.support.errors import LimitError, Problem
from sparewise.support.formatting import listed
from sparewise.support.validation import Number, positive

_WHOLE = Rule("a whole number", lambda x: x >= 0 and x == int(x))


def read_system(
    source: str | os.PathLike[str] | pd.DataFrame,
    *,
    mission_time: Number | None = None,
    mixing: bool = False,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> System:
    """Read a parts table from a text file, a workbook or a DataFrame. Raises `InputError`, listing every bad cell.

    `mission_time`, in hours, turns rates and lives into reliabilities. With `mixing`, an active stage may combine its
    alternatives. The rest settle what a file leaves open: its `sheet`; `columns`, from header to meaning (or to
    "resource" or "ignore"); the `decimal` mark of a number such as 1,250; and the `encoding`.
    """
    cells = Cells.open(source, sheet, columns, decimal, encoding)
    if mission_time is None and (mission_time := cells.settings.get(MISSION_TIME)):
        cells.notes.append(f"The mission time is {mission_time} hours, as stated above the header.")
    if not mixing and (mixing := cells.settings.get(MIXING, "").casefold() == "yes"):
        cells.notes.append("Mixing is on, as stated above the header.")
    hours = None if mission_time is None else positive(mission_time, "mission time")
    cells.labels = _stage_names(cells)
    if len(set(cells.labels)) > limits.STAGES:
        raise LimitError(f"The table has {len(set(cells.labels)):,} stages; the limit is {limits.STAGES:,}.")
    uncounted = _other_columns(cells)
    reader = PartsReader(cells, hours)
    stages = _stages(cells, reader.parts)
    counted = tuple(
        _resource(cells, header if meaning == RESOURCE else meaning, at)
        for at, (header, meaning, *_) in enumerate(cells.columns)
        if meaning is not None and meaning in (*RESOURCES, RESOURCE)
    )
    cells.raise_problems()
    reader.check_together()
    if len(counted) > limits.RESOURCES:
        raise LimitError(f"The limit is {limits.RESOURCES} resources; {len(counted)} are named.")
    if hours is not None and not reader.uses_time:
        cells.notes.append("The mission time is ignored, as no row has a rate or a life without an MTTR.")
    return System(
        *(stages, tuple(reader.parts), counted, cells, uncounted, tuple(cells.notes)),
        measure=reader.measure,
        mission_time=hours if reader.uses_time else None,
        mixing=bool(mixing),
    )


def _stage_names(cells: Cells) -> list[str]:
    """A row with no name is a stage of its own, under a number that no other stage has."""
    spelt: dict[str, str] = {}  # names that differ only in what cannot be seen are one name
    names = [
        spelt.setdefault(unicodedata.normalize("NFC", " ".join(name.split())), name) for name in cells.texts("stage")
    ]
    if len({name.casefold() for name in spelt}) < len(spelt):
        cells.notes.append("Some stage names differ only in case. They are different stages, not alternatives.")
    taken, unnamed = set(names), [row for row, name in enumerate(names) if not name]
    for row in unnamed:
        names[row] = str(row + 1)
        while names[row] in taken:
            names[row] += "*"
    if unnamed and "stage" in cells.position:
        rows = listed([str(cells.row_number(row)) for row in unnamed])
        cells.notes.append(
            f"Row {rows}: with no stage name, each is a stage of its own. Alternatives must share a name."
        )
    return names


def _other_columns(cells: Cells) -> dict[str, Resource | tuple[Problem, ...]]:
    uncounted: dict[str, Resource | tuple[Problem, ...]] = {}
    for at, (header, meaning, *_) in enumerate(cells.columns):
        if meaning is None and header and header not in uncounted and cells.holds_numbers(at):
            resource = _resource(cells, header, at)
            uncounted[header] = cells.take_problems() or resource
        elif meaning in (None, "min_cost", "max_cost"):
            cells.notes.append(f"Column '{header}' is ignored.")
    return uncounted


def _resource(cells: Cells, name: str, column: int) -> Resource:
    return Resource.of(name, [amount or Decimal(0) for amount in cells.numbers(column, AMOUNT, required=True)])


def _stages(cells: Cells, parts: list[Part]) -> tuple[Stage, ...]:
    """Group the rows by name. Also numbers, in `parts`, the alternatives that have no name of their own."""
    least, most = cells.numbers("min_units", _WHOLE), cells.numbers("max_units", COUNT)
    groups: dict[str, list[int]] = {}
    for row, name in enumerate(cells.labels):
        groups.setdefault(name, []).append(row)
    stages = []
    for name, rows in groups.items():
        if len(rows) == 1:
            low, high = least[rows[0]], most[rows[0]]
        else:
            low, high = cells.one_of(rows, least, "min_units"), cells.one_of(rows, most, "max_units")
            _note_alternatives(cells, name, [parts[row] for row in rows])
            for order, row in enumerate(rows, 1):
                if not cells.texts("part")[row] and not parts[row].units:
                    parts[row] = parts[row]._replace(name=f"{name} #{order}")
        stage = Stage(name, tuple(rows), int(low or 1), None if high is None else int(high))
        if low or high or len(rows) > 1 or max(parts[rows[0]].k, parts[rows[0]].units or 0) > limits.UNITS:
            _check_bounds(cells, stage, parts)
        stages.append(stage)
    return tuple(stages)


def _note_alternatives(cells: Cells, name: str, parts: list[Part]) -> None:
    if not any(part.name != name or part.units for part in parts):
        cells.notes.append(f"The {len(parts)} rows named '{name}' are alternatives for one stage.")
    if len({part.k for part in parts}) > 1:
        cells.notes.append(f"The alternatives for '{name}' differ in k; a blank k is 1.")


def _check_bounds(cells: Cells, stage: Stage, parts: list[Part]) -> None:
    fits = False
    for row in stage.rows:
        part = parts[row]
        needed = max(part.k, stage.min_units) if part.units is None else part.units
        if needed > limits.UNITS:
            raise LimitError(f"Stage '{stage.name}' needs {needed:,} units; the limit is {limits.UNITS:,} in a stage.")
        fits = fits or stage.min_units <= needed <= (stage.max_units or needed)
    if not fits and part.units is None:
        cells.fault(row, "max_units", f"{stage.max_units} is below the {needed} that k and min_units ask for")
    elif not fits:
        cells.fault(row, "units", "no row of the stage has a number of units within its min_units and max_units")
