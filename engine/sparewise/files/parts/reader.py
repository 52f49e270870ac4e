"""From a parts table to a validated `System`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from sparewise.files.formats.table import MEASURE, REDESIGN, SHELF, STRUCTURE
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import RESOURCE
from sparewise.files.meaning.header import Source
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.files.parts.assembling import accounted, assembled
from sparewise.files.parts.copies import nested
from sparewise.files.parts.direct import read_directly
from sparewise.files.parts.events import Layout, events_of, stated_structure, with_event_columns
from sparewise.files.parts.failure import PartsReader
from sparewise.files.parts.itemising import itemise, itemise_events
from sparewise.files.parts.repair import check_repair, check_shelf, read_repair_rates
from sparewise.files.parts.safety.headers import safety_columns
from sparewise.files.parts.safety.reader import read_safety_function, refuse_options
from sparewise.files.parts.stages import read_stages, with_locked_units
from sparewise.files.parts.stated import check_stated_figures, is_on, own_mission, settings
from sparewise.files.parts.structure.faults import TreeText
from sparewise.files.parts.structure.reading import read_structure, with_optional
from sparewise.files.parts.structure.tags import name_the_feeders
from sparewise.files.parts.suspicions import for_a_design
from sparewise.files.trees.galileo import is_tree_text
from sparewise.model.columns import OF_A_SHELF, OF_SPARES
from sparewise.model.measures import MEASURES, PFD
from sparewise.model.system import System
from sparewise.support.errors import InputError
from sparewise.support.formatting import format_amount
from sparewise.support.validation import Number


def read_system(
    source: Source | System,
    *,
    mission_time: Number | None = None,
    mixing: bool | None = None,
    structure: str | None = None,
    measure: str | None = None,
    repeats: str | None = None,
    confidence: Number | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    shelf: bool | None = None,
    redesign: bool | None = None,
    top: str | None = None,
    parts: Source | None = None,
    like: System | None = None,
) -> System:
    """Read a parts list into a `System`. Raises `InputError`, listing every bad cell.

    A table with `lambda_du` and `test_interval`, or with a `pfd` for each row, is a safety function.
    An Open-PSA file, a Galileo file or a table of gates is a fault tree, whose basic events become the stages.

    What was done is in the system's `notes`, and why an answer may not be the one wanted is in its `warnings`.

    Parameters
    ----------
    source
        A path or an open file, of text or a workbook; a DataFrame, whose index may hold the names; a dict of
        columns, or of a record for each stage; or a list of records. A system is read again, with the arguments
        that are given changed.
    mission_time
        In hours, or as in "1 year". It turns rates and lives into reliabilities.
    mixing
        Whether an active stage may combine its alternatives. It is off by default.
    structure
        Such as "a or (b and c) or 2 of (d, e, f)". Stages are otherwise in series, unless a `fed_by` column
        connects them. Text that starts with "toplevel" is a fault tree, in Galileo's syntax.
    measure
        With repair times it is "availability", unless it is "reliability": the chance of no outage in the mission.
    repeats
        Whether rows that share a name are "alternatives", "separate", or "add" up.
    confidence
        Field records then give the upper bound on each rate, at this level.
    sheet
        Of a workbook that has several tables.
    columns
        From a header to its meaning, or to "resource" or "ignore".
    decimal
        "." or ",", for a number such as 1,250.
    encoding
        Of a text file whose code page is guessed wrongly.
    shelf
        Whether each stage with a `turnaround` also holds spares on a shelf, which a design then chooses too.
    redesign
        Whether a design may have fewer units than are installed. By default none is removed. For a safety function,
        whether the usual votes, and half and twice each test interval, are tried too.
    top
        The gate of a fault tree whose chance is wanted, where there are several.
    parts
        For a fault tree, its events' data or costs: a table, or a second Open-PSA file.
    like
        A system whose mission time, structure, resources and other settings apply, unless they are given here.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["fan", "board"], "mtbf": [50_000, 200_000], "cost": [12, 310]}
    >>> system = sw.read_system(parts, mission_time="1 year")
    >>> round(sw.evaluate(system).reliability, 4)
    0.8033
    >>> frame = system.to_frame()
    >>> frame["mtbf"] *= 2
    >>> round(sw.evaluate(sw.read_system(frame, like=system)).reliability, 4)
    0.8963
    """
    options = mission_time, structure, measure, repeats, confidence, sheet, columns, decimal, encoding, like
    if (
        not (mixing or shelf or redesign)
        and all(option is None for option in (*options, top, parts))
        and (plain := read_directly(source)) is not None
    ):
        return plain
    if isinstance(source, System):
        source, like = source.table, like or source
    if like is not None and (not isinstance(like, System) or like.stores is not None):
        raise InputError(f"like= takes a system from read_system(), not a {type(like).__name__}.")
    wiring = structure if structure is not None or not (like and like.structure) else like.structure.text
    hours = like.mission_time if like and mission_time is None else mission_time
    table, columns = events_of(source, Layout(sheet, encoding, columns, decimal), wiring, top, parts, hours)
    if like is not None:
        given = {"mission_time": mission_time, "mixing": mixing, "structure": structure, "measure": measure}
        given |= {"repeats": repeats, "confidence": confidence, "decimal": decimal}
        given |= {"shelf": shelf, "redesign": redesign, "top": top}
        if structure is None and is_tree_text(own := stated_structure(table)):
            given["structure"] = own
        return _read_like(like, replace(table, tree=None), columns, given)
    wiring = stated_structure(table) if structure is None else structure
    faults = TreeText(wiring, None if table.tree else top) if is_tree_text(wiring) else None
    if faults:
        table, columns = with_event_columns(table, columns, faults.rooted.events)
    shelf, redesign = (is_on(table, *setting) for setting in ((SHELF, shelf), (REDESIGN, redesign)))
    if not faults and (of_safety := safety_columns(table, columns)) is not None:
        cells = Cells.open(table, None, of_safety, decimal, unused=OF_SPARES)
        is_wired = structure or cells.settings.get(STRUCTURE) or any(cells.texts("fed_by"))
        others = {"a structure": is_wired, "mixing": mixing, "a shelf": shelf, "a confidence": confidence}
        refuse_options(others | {f"the measure {measure}": measure not in (None, PFD.name)})
        return read_safety_function(
            cells, settings(cells, mission_time, False, None)[0] or own_mission(cells), repeats, redesign
        )
    unused = [name for name in OF_SPARES if not (shelf and name in OF_A_SHELF)]
    cells = Cells.open(table, None, columns, decimal, unused=unused)
    structure = cells.settings.get(STRUCTURE) if structure is None else structure
    cells.settings |= {STRUCTURE: structure} if structure else {}
    if (measure := measure or cells.settings.get(MEASURE)) not in (None, *MEASURES):
        raise InputError(f"The measure is availability or reliability; got '{measure}'.")
    if measure == PFD.name:
        raise InputError("A PFD needs the columns lambda_du and test_interval, or a column pfd and no other figures.")
    time, mixing, level = settings(cells, mission_time, bool(mixing), confidence)
    read_repair_rates(cells)
    if time is None and not cells.has("mttr") and (time := own_mission(cells)):
        cells.notes.append(f"The mission time is {format_amount(time)} hours, as the file states.")
    if faults:
        faults.settle_rows(cells, time)
        itemised = itemise_events(cells, time, repeats)
    else:
        itemised = itemise(cells, time, repeats, mixing)
        name_the_feeders(cells)
    if shelf:
        check_shelf(cells, measure)
    reader = PartsReader(cells, time, level, measure, shelf)
    system = assembled(cells, read_stages(cells, reader.parts), reader.parts, itemised, level)
    reader.check_together()
    system = nested(cells, replace(system, measure=reader.measure, shelf=shelf))
    arranged = (
        faults.structure(cells, system.stage_names) if faults else read_structure(cells, system.stages, structure)
    )
    if mixing and any(part.kind.by_position for part in reader.parts):
        cells.notes.append("A row whose backup is 'each' is never mixed with another.")
    system = replace(
        system,
        stages=with_optional(cells, system.stages, arranged),
        mission_time=time if reader.uses_time else None,
        mixing=mixing,
        structure=arranged,
        period=time if MEASURES[reader.measure].is_long_run else None,
    )
    system = with_locked_units(cells, system)
    check_repair(system)
    check_stated_figures(cells, system)
    return accounted(
        system.redesigned() if redesign else system, cells, partial(for_a_design, in_series=arranged is None)
    )


def _read_like(like: System, table: Table, columns: Mapping[str, str] | None, given: Mapping[str, Any]) -> System:
    """Whatever is not `given` is as it was for the other system."""
    reading, structure = like.reading, like.structure and like.structure.text
    mends_in_mission = not like.judged_by.is_long_run and any(part.kind.is_repaired for part in like.parts)
    own = {"mission_time": like.mission_time or like.period, "mixing": like.mixing, "structure": structure}
    own |= {"measure": like.measure if mends_in_mission else None, "confidence": reading.confidence}
    own |= {"repeats": "alternatives", "decimal": ".", "shelf": like.shelf, "redesign": like.redesign}
    settings: dict[str, Any] = own | {name: value for name, value in given.items() if value is not None}
    counted = {name: RESOURCE for name in like.resources if name in table.headers and meaning_of(name) is None}
    system = read_system(table, columns=counted | dict(columns or {}), **settings)
    system = system.with_resources(name for name in like.resources if name in system.other_columns)
    units = tuple((dict(reading.units) | dict(system.reading.units)).items())
    return replace(system, reading=replace(system.reading, units=units)).with_warnings(reading.guesses)
