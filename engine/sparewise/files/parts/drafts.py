"""A table that has a few bad cells, in a form in which they can be mended."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from sparewise.files.formats.table import MISSION_TIME, STRUCTURE
from sparewise.files.meaning.accounts import close_accounts
from sparewise.files.meaning.cells import Cells, cells_of
from sparewise.files.parts.own_units import units_of
from sparewise.files.parts.stated import own_mission
from sparewise.files.parts.tidy import tidy_columns
from sparewise.model.columns import MEANINGS, SOURCES
from sparewise.support.errors import InputError
from sparewise.support.lazy import pd

_FEW = 20  # bad cells, unless they are under a tenth of the rows


class Draft(NamedTuple):
    table: pd.DataFrame  #: text under the standard headers, with the bad cells as they were written
    units: dict[str, str]
    warnings: list[str]
    structure: str
    mission_time: str | float | None  #: as the file states it
    names: list[str]
    faults: int


def draft_of(error: InputError, read: Callable[[pd.DataFrame], object]) -> Draft | None:
    """The table that a reader refused, if mending its bad cells is all that it takes. `read` reads the draft.

    Where a step has scaled a bad cell's neighbours, or the draft does not show a fault again, a mended draft would
    give another answer than the mended file. Where a whole column is at fault, the cure is to read it another way.
    """
    cells = cells_of(error)
    if cells is None or not cells.is_tidy or len(error.problems) > max(_FEW, len(cells) / 10):
        return None
    rows, places = {cells.position(row): row for row in range(len(cells))}, set()
    for problem in error.problems:
        at = cells.headers.index(problem.column) if problem.column in cells.headers else None
        if at is None or problem.row not in rows or at in cells.rewritten or cells.columns[at].meaning not in MEANINGS:
            return None
        places.add((rows[problem.row], cells.columns[at].meaning))
    if len(cells) > 1 and any(sum(name == other for _, other in places) == len(cells) for _, name in places):
        return None
    if cells.has("failure_mode") and not _modes_stand_alone(cells):
        return None
    cells.claim(*(at for at, column in enumerate(cells.columns) if column.meaning in MEANINGS))
    close_accounts(cells)
    table = pd.concat([pd.Series(texts, name=header, dtype=object) for header, texts in tidy_columns(cells)], axis=1)
    try:
        read(table)
    except InputError as again:
        if places <= {(problem.row, problem.column) for problem in again.problems}:
            stated = cells.settings.get(STRUCTURE, ""), cells.settings.get(MISSION_TIME) or own_mission(cells)
            return Draft(table, dict(units_of(cells)), cells.guesses, *stated, cells.labels, len(error.problems))
    return None


def _modes_stand_alone(cells: Cells) -> bool:
    """Whether no rate is merged down several modes, and each name is that of one item."""
    merged = {at for _, at in cells.merged}
    items = set(zip(*map(cells.texts, cells.having("stage", "part", "group", "reference")), strict=True))
    return merged.isdisjoint(cells.having(*SOURCES)) and len(items) == len(set(cells.labels))
