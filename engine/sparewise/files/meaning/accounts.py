"""Closing the accounts of a table: every column and row was used, is harmless, or is named in a warning.

Each step of reading claims the columns that it uses. This is the only place that says what became of the others.
"""

import re
from collections.abc import Callable, Collection

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS, IGNORE, Column
from sparewise.files.meaning.harmless import CONDITIONS, OF_EFFECTS, is_harmless, numbers_the_rows
from sparewise.files.meaning.vocabulary import BASIC, DERIVED, simplified
from sparewise.model.columns import LABELS, MEANINGS, NAMES
from sparewise.model.reading import Unread, unread_warning
from sparewise.support.formatting import listed
from sparewise.support.numbers import whole_numbers

#: Says of an unclaimed column why it may matter (a sentence), that it cannot (False), or nothing (None).
Suspicion = Callable[[Cells, int], str | bool | None]

#: What a row can say that its parts' rows, or the rows that it sums up, do not say again.
_ARRANGEMENTS = (
    *("k", "voting", "redundancy", "min_units", "max_units", "backup", "crews", "common_cause"),
    *("switch_reliability", "fed_by", "locked_units"),
)
_SAYS_NOTHING = re.compile(r"(?i)1|0|1oo1|series|none|no|n|single|simplex|active|shared")
_COUNTS = ("", "n", "no", "nr", "number")  # which may number the rows, or count their units


def close_accounts(cells: Cells, suspect: Suspicion | None = None) -> tuple[Unread, ...]:
    """Returns the unread columns that stay in the table, where naming one as a resource settles it.

    Those that have left the table, and rows that were left out with something unread, become guesses.
    """
    said, staying, gone = list[str](), list[Unread](), list[Unread]()
    also = _harmless_here(cells)
    for at, opened in enumerate(cells.opened):
        header, column = opened.header, cells.columns[at]
        if at in cells.claimed or (column.meaning in NAMES and column.meaning not in LABELS):
            said += filter(None, [_reading_of(opened)] if column.meaning in (opened.meaning, IGNORE) else [])
            continue
        if opened.meaning == IGNORE and opened.rank < 0:
            said.append(f"Column '{header}' is ignored, as asked.")
            continue
        hint = suspect(cells, at) if suspect else None
        unread = _may_matter(cells, at, also) if hint is None else bool(hint)
        # Whoever reads the tidy table has neither the file's other columns nor the rows that were left out.
        seen_again = column.meaning is None and not is_harmless(header, cells.texts(at), CONDITIONS)
        if unread:
            stays = column.meaning is None and (seen_again or bool(hint and any(cells.texts(at))))
            (staying if stays else gone).append(Unread(header, hint if isinstance(hint, str) else ""))
            continue
        if seen_again and (hint is None or cells.had("failure_mode")):
            cells.columns[at] = column._replace(meaning=DERIVED, of=None)
        if any(cells.as_given(at)) and column.meaning not in ("reference", "description"):  # which label the answer
            said.append(f"Column '{header}' is ignored.")
    cells.notes[:0] = said
    cells.guesses += [*filter(None, [unread_warning(gone, as_resource=False)]), *_unread_in_rows(cells)]
    return tuple(staying)


def _harmless_here(cells: Cells) -> Collection[str]:
    has_base_rates = any(column.rank == BASIC and column.meaning for column in cells.columns)
    allowed_for = cells.had("rate_factor") or not has_base_rates
    return {*(OF_EFFECTS if cells.had("failure_mode") else ()), *(CONDITIONS if allowed_for else ())}


def _may_matter(cells: Cells, at: int, also: Collection[str]) -> bool:
    column, texts = cells.opened[at], cells.as_given(at)
    if column.meaning in (*NAMES, IGNORE) or cells.columns[at].meaning in NAMES:
        return not cells.has("quantity") and _may_count(column, texts, at > (cells.at("stage") or 0))
    if not at and numbers_the_rows(texts):
        return False
    return not is_harmless(column.header, texts, also)


def _may_count(column: Column, texts: list[str], after_the_names: bool) -> bool:
    """Whether a column of names holds small numbers that are in no order, as counts are and item numbers are not."""
    numbers = whole_numbers((text for text in texts if text not in BLANKS), below=10_000)
    if max(numbers, default=0) < 2 or column.meaning == "reference":
        return False
    if simplified(column.header) in _COUNTS:
        return numbers != sorted(numbers) or numbers[0] > 1 or (after_the_names and not numbers_the_rows(texts))
    return numbers != sorted(numbers) and len(set(numbers)) < len(numbers) and max(numbers) < 100


def _reading_of(column: Column) -> str | None:
    """A note on a header that is not the standard one."""
    if column.meaning not in MEANINGS or column.meaning in (DERIVED, *LABELS):
        return None
    unit = column.unit and f", {'' if column.unit.startswith(('per', 'in ', '/')) else 'in '}{column.unit}"
    is_standard = simplified(column.header) == simplified(column.meaning) and not unit
    return None if is_standard else f"Column '{column.header}' is read as {column.meaning}{unit}."


def _unread_in_rows(cells: Cells) -> list[str]:
    """An assembly, a heading or a total is left out. That loses nothing unless it says how its parts are arranged."""
    if not cells.summaries:
        return []
    columns = [at for at, column in enumerate(cells.opened) if column.meaning in _ARRANGEMENTS]
    columns += [at for at in cells.having("mttr") if at < len(cells.opened) and not any(cells.texts(at))]
    quantities = [at for at, column in enumerate(cells.opened) if column.meaning == "quantity"]
    found = []
    for origin in sorted(cells.summaries):
        row = cells.table.rows[origin]
        for at in columns:
            all_needed = cells.opened[at].meaning == "k" and any(row[at] == row[each] for each in quantities)
            if row[at] not in BLANKS and not _SAYS_NOTHING.fullmatch(row[at]) and not all_needed:
                found.append(f"'{row[at][:40]}' under '{cells.headers[at]}' in row {cells.table.numbers[origin]}")
    if not found:
        return []
    return [
        f"Not read, because it stands on the row of an assembly or a total: {listed(found, 5)}. The parts are in "
        "series, and all are needed. To make an assembly redundant, give it one row with its own rate, or give a "
        "structure."
    ]
