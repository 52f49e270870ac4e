"""Rows to stages, with their bounds on units."""

from dataclasses import replace

from sparewise.files.meaning.cells import Cells
from sparewise.model.columns import COUNT, WHOLE
from sparewise.model.part import Part
from sparewise.model.system import Stage, System
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError


def read_stages(cells: Cells, parts: list[Part]) -> tuple[Stage, ...]:
    """Group the rows by name. Also numbers, in `parts`, the alternatives that have no name of their own."""
    least, most = cells.numbers("min_units"), cells.numbers("max_units")
    installed = cells.numbers("quantity", COUNT)
    for row, (quantity, part) in enumerate(zip(installed, parts, strict=True)):
        if least[row] is None and quantity and quantity > part.k:
            least[row] = quantity
    if not (any(installed) or cells.has("min_units", "max_units", "units")) and _are_single(cells.labels, parts):
        return tuple(Stage(str(name), (row,)) for row, name in enumerate(cells.labels))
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
        if len(rows) == 1 and low is None and installed[rows[0]]:
            low = installed[rows[0]]
        stage = Stage(str(name), tuple(rows), 1 if low is None else int(low), None if high is None else int(high))
        if high == 0 and low != 0:
            cells.fault(rows[0], "max_units", "0 leaves the stage out, which also needs a min_units of 0")
        if low or high or len(rows) > 1 or max(parts[rows[0]].k, parts[rows[0]].units or 0) > limits.UNITS:
            _check_bounds(cells, stage, parts)
        stages.append(stage)
    return tuple(stages)


def with_locked_units(cells: Cells, system: System) -> System:
    """The column holds a stage at a count in every design that is chosen, and leaves it alone as built."""
    if not cells.has("locked_units"):
        return system
    counts, stages = cells.numbers("locked_units", WHOLE), []
    for stage in system.every_stage:
        if (count := cells.one_of(stage.rows, counts, "locked_units")) is None:
            continue
        try:
            around = system if system.unit_around(stage.name) else replace(system, stages=(stage._replace(inside=()),))
            around.with_locks({stage.name: int(count)})
        except InputError as error:
            row = next(row for row in stage.rows if counts[row] is not None)
            cells.fault(row, "locked_units", str(error).replace("Stage", "stage", 1).rstrip("."))
        else:
            bounds = stage.min_units, stage.max_units
            stages.append(stage._replace(min_units=int(count), max_units=int(count), listed_bounds=bounds))
    cells.raise_problems()
    return system.with_stages(stages)


def _are_single(names: list[str], parts: list[Part]) -> bool:
    """Whether each row is a whole stage, within the limit on units."""
    return len(set(names)) == len(names) and max(part.k for part in parts) <= limits.UNITS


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
        cells.fault(row, "max_units", f"{stage.max_units} is below the {needed} that k, quantity and min_units ask for")
    elif not fits:
        cells.fault(row, "units", "no row of the stage has a number of units within its min_units and max_units")
