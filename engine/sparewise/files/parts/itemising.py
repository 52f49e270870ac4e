"""From the rows of a real list to one row for each part: the steps of reading, in their order."""

from typing import NamedTuple

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.names import is_a_list
from sparewise.files.meaning.totals import drop_headings, drop_stated_totals, drop_totals
from sparewise.files.parts import copies, levels, modes, quantities, rates, repeats, tidy, witness
from sparewise.files.parts.agreement import reconcile
from sparewise.files.parts.doubts import doubt_the_words
from sparewise.files.parts.failure import require_source
from sparewise.files.parts.field import settle_records
from sparewise.model.columns import AMOUNT, SOURCES
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError


class Itemised(NamedTuple):
    summary: str
    repeats: str | None  #: the rule that was applied to repeated names


def itemise(cells: Cells, time: float | None, rule: str | None, mixing: bool, keep_copied: bool = True) -> Itemised:
    """Leave one row for each part, under its stage's name. Each step needs what those before it have settled."""
    repeats.check_rule(rule)
    require_source(cells)
    _find_columns_by_their_figures(cells)
    assemblies = _drop_rows_that_stand_for_others(cells, keep_copied)
    a_list = is_a_list(cells.columns) or bool(assemblies)
    _name_and_count_the_items(cells, rule, a_list)
    doubt_the_words(cells, time)
    settle_failure_data(cells, time)
    if cells.has("failure_mode"):
        _check_the_modes(cells, rule)
    count = modes.add_modes(cells, apart=rule not in (None, repeats.ADD)) if cells.has("failure_mode") else 0
    rule = repeats.settle_repeats(cells, None if count and rule == repeats.ADD else rule, a_list, mixing)
    copies.write_parents(cells)
    cells.is_tidy = True
    if (stages := len(set(cells.labels)) - len(cells.copied)) > limits.STAGES:
        raise LimitError(f"The table has {stages:,} stages; the limit is {limits.STAGES:,}.")
    summary = tidy.summary(cells, assemblies=assemblies, modes=count, repeats=rule)
    return Itemised(summary, rule or (repeats.ADD if count else None))


def itemise_events(cells: Cells, time: float | None, rule: str | None) -> Itemised:
    """The same for a fault tree, whose rows have their names already. Rows that share one are alternatives."""
    if rule not in (None, repeats.ALTERNATIVES):
        raise InputError(f"In a fault tree, rows that share a name are alternatives for one event; got '{rule}'.")
    require_source(cells)
    if cells.has("failure_mode") and len(set(cells.labels)) < len(cells):
        raise InputError("In a fault tree, an event has one row. Make each failure mode an event, under an OR gate.")
    for row in (row for row, name in enumerate(cells.labels) if not name):
        cells.fault(row, "stage", "is empty; an event needs its name")
    if len(set(cells.labels)) > limits.STAGES:
        raise LimitError(f"The table has {len(set(cells.labels)):,} stages; the limit is {limits.STAGES:,}.")
    quantities.read_voting(cells)
    if cells.table.tree is None or len(cells.headers) > 2:
        settle_failure_data(cells, time)
    cells.is_tidy = True
    return Itemised(tidy.summary(cells, assemblies=0, modes=0, repeats=None).replace("item", "basic event", 1), None)


def _find_columns_by_their_figures(cells: Cells) -> None:
    """While the totals are still there to show them. Levels are known by sums, which need the quantities."""
    witness.find_multipliers(cells)
    quantities.find_quantities(cells)
    levels.find_levels(cells)


def _drop_rows_that_stand_for_others(cells: Cells, keep_copied: bool) -> int:
    """Totals, assemblies and headings. Returns how many assemblies there were."""
    if holders := levels.assemblies_of(cells):
        drop_stated_totals(cells, holders)
    else:
        drop_totals(cells)
    cells.require_rows()
    cells.refuse_unstored_words()
    if not (assemblies := levels.flatten(cells, keep_copied)) and holders:
        drop_totals(cells)
    drop_headings(cells)
    return assemblies


def _name_and_count_the_items(cells: Cells, rule: str | None, a_list: bool) -> None:
    repeats.name_the_items(cells, rule, a_list)
    repeats.fill_groups(cells)
    if cells.has("failure_mode"):
        modes.continue_items(cells)
    cells.labels = list(cells.texts("stage"))
    quantities.read_voting(cells)
    quantities.drop_absent(cells)


def _check_the_modes(cells: Cells, rule: str | None) -> None:
    """Once the modes are added, a bad figure of one of them could no longer be mended."""
    cells.is_tidy = rule in (None, repeats.ADD) and not cells.copied
    for at in cells.having(*SOURCES, "mode_ratio", "mttr"):
        cells.numbers(at, AMOUNT)
    cells.raise_problems()
    cells.is_tidy = False


def settle_failure_data(cells: Cells, time: float | None) -> None:
    """Leave each row one figure for one unit, and check it against the file's own products."""
    for at in cells.having("duty_cycle", "mode_ratio"):
        modes.in_percent(cells, at)
    settle_records(cells)
    rates.settle_rates(cells, time)
    witness.check_products(cells)
    require_source(cells)
    reconcile(cells, time)
    witness.find_worked_out(cells)
