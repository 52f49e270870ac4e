"""From a parts table to a validated `System`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from sparewise.files.formats.table import MEASURE, STRUCTURE
from sparewise.files.meaning.cells import Cells, Source
from sparewise.files.meaning.vocabulary import OF_SPARES
from sparewise.files.parts.assembling import accounted, assembled
from sparewise.files.parts.failure import PartsReader
from sparewise.files.parts.itemising import itemise
from sparewise.files.parts.repair import MEASURES, check_repair, read_repair_rates
from sparewise.files.parts.stages import read_stages, with_locked_units
from sparewise.files.parts.stated import check_stated_figures, own_mission, settings
from sparewise.files.parts.structure.reading import read_structure, with_optional
from sparewise.files.parts.structure.tags import name_the_feeders
from sparewise.files.parts.suspicions import for_a_design
from sparewise.model.system import System
from sparewise.support.errors import InputError
from sparewise.support.formatting import format_amount
from sparewise.support.validation import Number


def read_system(
    source: Source,
    *,
    mission_time: Number | None = None,
    mixing: bool = False,
    structure: str | None = None,
    measure: str | None = None,
    repeats: str | None = None,
    confidence: Number | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> System:
    """Read a parts list from a text file, a workbook or a DataFrame. Raises `InputError`, listing every bad cell.

    `mission_time`, in hours or as in '1 year', turns rates and lives into reliabilities. With `mixing`, an active
    stage may combine its alternatives. Stages are in series unless a `fed_by` column or a `structure`, such as
    'a or (b and c) or 2 of (d, e, f)', says otherwise. With a `confidence`, field records give an upper bound.
    With repair times the `measure` is "availability", unless it is "reliability": the chance of no outage in a mission.
    The rest settle what a file leaves open: whether rows that share a name (`repeats`) are "alternatives", "separate"
    or "add" up; its `sheet`; `columns`, from header to meaning (or to "resource" or "ignore"); the `decimal` mark of a
    number such as 1,250; and the `encoding`. Whatever was guessed is in the system's `notes` and `warnings`.
    """
    cells = Cells.open(source, sheet, columns, decimal, encoding, unused=OF_SPARES)
    structure = cells.settings.get(STRUCTURE) if structure is None else structure
    cells.settings |= {STRUCTURE: structure} if structure else {}
    if (measure := measure or cells.settings.get(MEASURE)) not in (None, *MEASURES):
        raise InputError(f"The measure is {' or '.join(MEASURES)}; got '{measure}'.")
    time, mixing, level = settings(cells, mission_time, mixing, confidence)
    read_repair_rates(cells)
    if time is None and not cells.has("mttr") and (time := own_mission(cells)):
        cells.notes.append(f"The mission time is {format_amount(time)} hours, as the file states.")
    itemised = itemise(cells, time, repeats, mixing)
    name_the_feeders(cells)
    reader = PartsReader(cells, time, level, measure)
    system = assembled(cells, read_stages(cells, reader.parts), reader.parts, itemised, level)
    reader.check_together()
    arranged = read_structure(cells, system.stages, structure)
    if mixing and any(part.backup_each for part in reader.parts):
        cells.notes.append("A row whose backup is 'each' is never mixed with another.")
    system = replace(
        system,
        stages=with_optional(cells, system.stages, arranged),
        measure=reader.measure,
        mission_time=time if reader.uses_time else None,
        mixing=mixing,
        structure=arranged,
        period=time if reader.measure == "availability" else None,
    )
    system = with_locked_units(cells, system)
    check_repair(system)
    check_stated_figures(cells, system)
    return accounted(system, cells, partial(for_a_design, in_series=arranged is None))
