"""From a parts table to a validated `System`: the steps of reading, in their order."""

from collections.abc import Mapping
from decimal import Decimal

from sparewise.files.formats.table import CONFIDENCE, MEASURE, MISSION_TIME, MIXING, STRUCTURE
from sparewise.files.meaning.cells import AMOUNT, Cells, Source
from sparewise.files.meaning.columns import IGNORE, RESOURCE
from sparewise.files.meaning.headings import drop_headings
from sparewise.files.meaning.names import is_a_list
from sparewise.files.meaning.totals import drop_stated_totals, drop_totals
from sparewise.files.parts import levels, modes, quantities, tidy
from sparewise.files.parts.agreement import reconcile
from sparewise.files.parts.doubts import raise_doubts
from sparewise.files.parts.failure import PartsReader, require_source
from sparewise.files.parts.field import settle_records
from sparewise.files.parts.rates import settle_rates
from sparewise.files.parts.repair import MEASURES, check_repair
from sparewise.files.parts.repeats import ADD, RULES, fill_groups, name_the_items, settle_repeats
from sparewise.files.parts.stages import read_stages
from sparewise.files.parts.structure.reading import read_structure, with_optional
from sparewise.model.part import Part
from sparewise.model.reading import Reading
from sparewise.model.system import System
from sparewise.model.vocabulary import COUNTED, DERIVED, LABELS, RESOURCES
from sparewise.support import limits
from sparewise.support.amounts import Resource
from sparewise.support.errors import InputError, LimitError, Problem
from sparewise.support.validation import Number, fraction, hours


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
    if repeats not in (None, *RULES):
        raise InputError(f"Repeated names are {', '.join(RULES[:2])} or {RULES[2]}; got '{repeats}'.")
    cells = Cells.open(source, sheet, columns, decimal, encoding)
    require_source(cells)
    structure = cells.settings.get(STRUCTURE) if structure is None else structure
    if (measure := measure or cells.settings.get(MEASURE)) not in (None, *MEASURES):
        raise InputError(f"The measure is {' or '.join(MEASURES)}; got '{measure}'.")
    time, mixing, level = _settings(cells, mission_time, mixing, confidence)
    summary, rule = _itemise(cells, time, repeats, mixing)
    if len(set(cells.labels)) > limits.STAGES:
        raise LimitError(f"The table has {len(set(cells.labels)):,} stages; the limit is {limits.STAGES:,}.")
    early = cells.take_problems()
    uncounted = _other_columns(cells)
    reader = PartsReader(cells, time, level, measure)
    stages = read_stages(cells, reader.parts)
    counted = tuple(
        _resource(cells, cells.headers[at] if (name := cells.columns[at].kind) == RESOURCE else name, at)
        for at in cells.having(*RESOURCES, RESOURCE)
    )
    if problems := dict.fromkeys((*early, *cells.take_problems())):
        raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
    reader.check_together()
    arranged = read_structure(cells, stages, structure)
    stages = with_optional(cells, stages, arranged)
    if len(counted) > limits.RESOURCES:
        raise LimitError(f"The limit is {limits.RESOURCES} resources; {len(counted)} are named.")
    if level is not None and not cells.has("failures"):
        cells.warnings.append("The confidence is not used, as the table has no failures with operating hours.")
    if mixing and any(part.backup_each for part in reader.parts):
        cells.notes.append("A row whose backup is 'each' is never mixed with another.")
    reading = Reading(
        *(summary, tidy.tidy_columns(cells), tidy.derived_columns(cells)),
        *(tuple(map(cells.position, range(len(cells)))), rule, level),
        *(tuple(dict.fromkeys(said)) for said in (cells.notes, cells.warnings, cells.guesses)),
    )
    system = System(
        *(stages, tuple(reader.parts), counted or (_count(reader.parts),), reading, uncounted),
        measure=reader.measure,
        mission_time=time if reader.uses_time else None,
        mixing=mixing,
        structure=arranged,
        period=time if reader.measure == "availability" else None,
        _counts_units=not counted,
    )
    check_repair(system)
    return system


def _itemise(cells: Cells, time: float | None, repeats: str | None, mixing: bool) -> tuple[str, str | None]:
    """Leave one row for each part, under its stage's name. Returns a summary, and the rule for repeated names."""
    cells.notes += [f"Column '{cells.headers[at]}' is ignored." for at in cells.having(IGNORE)]
    quantities.find_quantities(cells)
    levels.find_levels(cells)
    if holders := levels.assemblies_of(cells):
        drop_stated_totals(cells, holders)
    else:
        drop_totals(cells)
    cells.require_rows()
    cells.refuse_unstored_words()
    if not (assemblies := levels.flatten(cells)) and holders:
        drop_totals(cells)
    drop_headings(cells)
    a_list, has_modes = is_a_list(cells.columns) or bool(assemblies), cells.has("failure_mode")
    name_the_items(cells, repeats, a_list)
    fill_groups(cells)
    if has_modes:
        modes.continue_items(cells)
    cells.labels = list(cells.texts("stage"))
    quantities.read_voting(cells)
    quantities.drop_absent(cells)
    for at in cells.having("duty_cycle"):
        modes.in_percent(cells, at)
    raise_doubts(cells, time)
    settle_records(cells, time)
    settle_rates(cells, time)
    require_source(cells)
    reconcile(cells, time)
    count = modes.add_modes(cells, apart=repeats not in (None, ADD)) if has_modes else 0
    for at in cells.having("mode_ratio"):
        cells.guesses.append(f"Column '{cells.headers[at]}' is not used, as no column names the failure modes.")
        cells.recast(at, IGNORE)
    rule = settle_repeats(cells, None if count and repeats == ADD else repeats, a_list, mixing)
    return tidy.summary(cells, assemblies=assemblies, modes=count, repeats=rule), rule or (ADD if count else None)


def _settings(
    cells: Cells, mission_time: Number | None, mixing: bool, confidence: Number | None
) -> tuple[float | None, bool, float | None]:
    """The arguments, or else what a report states above its header."""
    if mission_time is None and (mission_time := cells.settings.get(MISSION_TIME)):
        cells.notes.append(f"The mission time is {mission_time} hours, as stated above the header.")
    if not mixing and (mixing := cells.settings.get(MIXING, "").casefold() == "yes"):
        cells.notes.append("Mixing is on, as stated above the header.")
    confidence = cells.settings.get(CONFIDENCE) if confidence is None else confidence
    level = None if confidence is None else float(fraction(confidence, "confidence"))
    if level in (0, 1):
        raise InputError(f"The confidence must be above 0 and below 1, such as 0.9; got {confidence}.")
    return None if mission_time is None else hours(mission_time, "mission time"), bool(mixing), level


def _other_columns(cells: Cells) -> dict[str, Resource | tuple[Problem, ...]]:
    uncounted: dict[str, Resource | tuple[Problem, ...]] = {}
    for at, (header, meaning, *_) in enumerate(cells.columns):
        if meaning in (None, DERIVED, "quantity", *LABELS) and header and cells.holds_numbers(at):
            resource = _resource(cells, header, at)
            uncounted.setdefault(header, cells.take_problems() or resource)
        if meaning in ("min_cost", "max_cost", *LABELS) or (meaning is None and header not in uncounted):
            cells.notes.append(f"Column '{header}' is ignored.")
    return uncounted


def _resource(cells: Cells, name: str, column: int) -> Resource:
    return Resource.of(name, [amount or Decimal(0) for amount in cells.numbers(column, AMOUNT, required=True)])


def _count(parts: list[Part]) -> Resource:
    return Resource.of(COUNTED, [Decimal(part.units or 1) for part in parts])
