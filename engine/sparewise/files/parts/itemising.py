"""From the rows of a real list to one row for each part: the steps of reading, in their order."""

from sparewise.files.formats.table import CONFIDENCE, MISSION_TIME, MIXING
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.headings import drop_headings
from sparewise.files.meaning.names import is_a_list
from sparewise.files.meaning.totals import drop_stated_totals, drop_totals
from sparewise.files.parts import levels, modes, quantities, tidy
from sparewise.files.parts.agreement import reconcile
from sparewise.files.parts.doubts import raise_doubts
from sparewise.files.parts.failure import require_source
from sparewise.files.parts.field import settle_records
from sparewise.files.parts.rates import settle_rates
from sparewise.files.parts.repeats import ADD, RULES, fill_groups, name_the_items, settle_repeats
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError
from sparewise.support.validation import Number, fraction, hours


def itemise(cells: Cells, time: float | None, repeats: str | None, mixing: bool) -> tuple[str, str | None]:
    """Leave one row for each part, under its stage's name. Returns a summary, and the rule for repeated names."""
    if repeats not in (None, *RULES):
        raise InputError(f"Repeated names are {', '.join(RULES[:2])} or {RULES[2]}; got '{repeats}'.")
    require_source(cells)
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
    if len(set(cells.labels)) > limits.STAGES:
        raise LimitError(f"The table has {len(set(cells.labels)):,} stages; the limit is {limits.STAGES:,}.")
    return tidy.summary(cells, assemblies=assemblies, modes=count, repeats=rule), rule or (ADD if count else None)


def settings(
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
