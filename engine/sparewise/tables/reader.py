"""From a parts table to a validated `System`."""

import os
from decimal import Decimal
from pathlib import Path

import pandas as pd

from .. import limits
from ..amounts import Resource
from ..errors import InputError, LimitError, Problem
from ..formatting import listed
from ..system import Part, Stage, System
from .cells import AMOUNT, CHANCE, COUNT, RISK, Cells, to_decimal
from .files import read_table
from .headers import RESOURCES, meaning_of

_CHANCES = ("reliability", "availability", "failure_probability")


def read_system(source: str | os.PathLike[str] | pd.DataFrame) -> System:
    """Read a parts table from a file or a DataFrame. Raises `InputError`, listing every bad cell."""
    cells, columns = open_table(source)
    if not columns.keys() & set(_CHANCES):
        raise InputError(
            f"The table needs a column named reliability, availability or failure_probability; "
            f"it has {listed(cells.headers) or 'none'}."
        )
    if len(cells) > limits.STAGES:
        raise LimitError(f"The table has {len(cells):,} stages; the limit is {limits.STAGES:,}.")
    cells.labels = [name or str(row + 1) for row, name in enumerate(cells.texts(columns.get("stage")))]

    uncounted, notes = _other_columns(cells, set(columns.values()))
    parts = _parts(cells, columns)
    stages = _stages(cells, columns, parts)
    counted = [_resource(cells, name, column) for name, column in columns.items() if name in RESOURCES]
    cells.raise_problems()
    measure = "availability" if "availability" in columns else "reliability"
    return System(stages, parts, tuple(counted), cells.table, uncounted, notes, measure)


def open_table(source: str | os.PathLike[str] | pd.DataFrame) -> tuple[Cells, dict[str, int]]:
    """A table's cells, and the position of the column for each meaning."""
    if not isinstance(source, pd.DataFrame | str | os.PathLike):
        raise InputError(f"The table must be a path or a DataFrame, not a {type(source).__name__}.")
    cells = Cells(source.copy() if isinstance(source, pd.DataFrame) else read_table(Path(source)))
    columns: dict[str, int] = {}
    for column, header in enumerate(cells.headers):
        if (meaning := meaning_of(header)) and columns.setdefault(meaning, column) != column:
            raise InputError(f"Columns '{cells.headers[columns[meaning]]}' and '{header}' both give the {meaning}.")
    if not len(cells):
        raise InputError("The table has no rows; add a stage.")
    return cells, columns


def _other_columns(cells: Cells, used: set[int]) -> tuple[dict[str, Resource | tuple[Problem, ...]], tuple[str, ...]]:
    uncounted: dict[str, Resource | tuple[Problem, ...]] = {}
    notes = []
    for column, header in enumerate(cells.headers):
        if column in used:
            continue
        if header and any(to_decimal(text) is not None for text in cells.texts(column)):
            resource = _resource(cells, header.strip(), column)
            uncounted[resource.name] = cells.take_problems() or resource
        else:
            notes.append(f"Column '{header}' is ignored.")
    return uncounted, tuple(notes)


def _resource(cells: Cells, name: str, column: int) -> Resource:
    return Resource.of(name, [amount or Decimal(0) for amount in cells.numbers(column, AMOUNT, required=True)])


def _parts(cells: Cells, columns: dict[str, int]) -> tuple[Part, ...]:
    given = [name for name in _CHANCES if name in columns]
    if len(given) > 1:
        raise InputError(f"Columns {listed(given)} say the same thing; keep one.")
    failing = given == ["failure_probability"]
    chances = cells.numbers(columns[given[0]], RISK if failing else CHANCE, required=True)
    required = cells.numbers(columns.get("k"), COUNT)
    parts = []
    for name, label, chance, k in zip(cells.texts(columns.get("part")), cells.labels, chances, required, strict=True):
        p, q = float(chance or 0), float(1 - (chance or 0))
        parts.append(Part(name or label, q if failing else p, p if failing else q, int(k or 1)))
    return tuple(parts)


def _stages(cells: Cells, columns: dict[str, int], parts: tuple[Part, ...]) -> tuple[Stage, ...]:
    least, most = (cells.numbers(columns.get(name), COUNT) for name in ("min_units", "max_units"))
    stages: dict[str, Stage] = {}
    for row, (name, part, low, high) in enumerate(zip(cells.labels, parts, least, most, strict=True)):
        needed = max(part.k, int(low or 1))
        if name in stages:
            cells.fault(row, columns.get("stage"), "an earlier row has this name; give each stage its own")
        if needed > limits.UNITS:
            raise LimitError(f"Stage '{name}' needs {needed:,} units; the limit is {limits.UNITS:,} in a stage.")
        if high and high < needed:
            cells.fault(row, columns["max_units"], f"{high} is below the {needed} that k and min_units ask for")
        stages[name] = Stage(name, (row,), int(low or 1), high and int(high))  # type: ignore[arg-type]
    return tuple(stages.values())
