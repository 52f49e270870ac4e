"""Finding the table in a file: its sheet, its header, and the rows below that."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from sparewise.files.formats.grid import Cell, Grid, too_many_rows
from sparewise.files.formats.table import REPORT_SHEETS, SETTINGS, grids, read_bytes
from sparewise.files.meaning.stacked import Score, adds_meaning, continues, joined
from sparewise.files.meaning.table import Native, Table, frame_rows
from sparewise.files.meaning.vocabulary import header_score
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import listed
from sparewise.support.lazy import pd

_SEARCHED = 60  # filled rows, for the header
_DEEPEST = 3  # rows of a header


def read_table(
    source: Path | bytes,
    name: str = "",
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> Table:
    """The table in a text file or a workbook, with its cells as they were written."""
    score = partial(header_score, given=columns or {})
    found = grids(read_bytes(source), encoding, score)
    if sheet is not None and None in found:
        raise InputError(f"{name or 'The file'} is not a workbook, so it has no sheet '{sheet}'.")
    if sheet is not None and sheet not in found:
        raise InputError(f"The workbook has no sheet '{sheet}'. Its sheets are: {listed(list(map(str, found)))}.")
    if sheet is None and None not in found and (sheet := _best_sheet(found, score)) and len(found) > 1:
        found[sheet].notes.append(f"The table was read from sheet '{sheet}'.")
    return _from_grid(found.get(sheet) or Grid([]), sheet, score)


def from_frame(frame: pd.DataFrame, columns: Mapping[str, str] | None = None) -> Table:
    if len(frame) > limits.ROWS and len(frame.dropna(how="all")) > limits.ROWS:
        raise too_many_rows()
    levels = [[str(name).strip() for name in frame.columns.get_level_values(at)] for at in range(frame.columns.nlevels)]
    given, rows, first = levels[-1], frame_rows(frame), 0
    headers, *lower = ([re.sub(r"^Unnamed: \d+.*", "", name) for name in level] for level in levels)
    for level in lower:
        headers = joined(headers, level)
    while first < min(len(rows) - 1, _DEEPEST - 1) and continues(
        headers, rows[first], partial(header_score, given=columns or {})
    ):
        headers, first = joined(headers, rows[first]), first + 1
    headers = [header or name for header, name in zip(headers, given, strict=True)]
    return Table(headers, rows[first:], list(range(first + 1, len(rows) + 1)), first, [given])


def _best_sheet(sheets: Mapping[str | None, Grid], score: Score) -> str | None:
    scores = {
        name: max((score(_texts(row)) for row in grid.rows[:200]), default=0)
        for name, grid in sheets.items()
        if name is not None and any(map(any, grid.rows))
    }
    best = max(scores.values(), default=0)
    tables = [name for name, value in scores.items() if value >= min(best, 4 if best > 3 else best)]
    if "Parts" in tables and "Summary" in scores and len(set(scores) - set(REPORT_SHEETS)) <= 1:
        tables = ["Parts"]
    if len(tables) > 1:
        raise InputError(f"The table could be on any of these sheets: {listed(tables)}. Choose one, as with --sheet.")
    return tables[0] if tables else None


def _texts(row: list[Cell]) -> list[str]:
    return [cell if isinstance(cell, str) else Native(cell) for cell in row]


def _from_grid(grid: Grid, sheet: str | None, score: Score) -> Table:
    filled = {at: texts for at, row in enumerate(grid.rows) if any(texts := _texts(row))}
    if not filled:
        raise InputError("The file is empty: it needs a header row, and a row for each part.")
    if len(filled) > limits.ROWS + 100:
        raise too_many_rows()
    order = list(filled)
    width = min(max(len(filled[at]) for at in order[: _SEARCHED + _DEEPEST]), 4 * limits.COLUMNS)
    start = {
        at: [
            " ".join(cell.split()) * ((at, i) not in grid.merged)
            for i, cell in enumerate((filled[at] + [""] * width)[:width])
        ]
        for at in order[: _SEARCHED + _DEEPEST]
    }
    header, own = _header(start, score)
    titles = {at: [cell for cell in filled[at] if cell] for at in start if at < own[0]}
    body = [at for at in order if at > own[-1]]
    named = max(column for column, cell in enumerate(header) if cell) + 1
    for at in body if grid.separator == "," else ():
        if len(filled[at]) > named and filled[at][named][:1].isdigit():
            raise InputError(
                f"Row {at + 1} has more cells than the header. If a number or a name holds a comma, put it in "
                "quotation marks or save the file with semicolons; otherwise give the last column a header."
            )
    used = {column for column, cell in enumerate(header) if cell}
    unnamed = set(range(max((len(filled[at]) for at in body), default=0))) - used
    if unnamed:
        used |= {column for at in body for column, cell in enumerate(filled[at]) if cell}
    if len(used) > limits.COLUMNS:
        raise LimitError(f"The table has {len(used):,} columns; the limit is {limits.COLUMNS}.")
    kept, whole = sorted(used), max(used) + 1 == len(used)

    def cells(row: list[str]) -> list[str]:
        return row if whole and len(row) == len(kept) else [row[at] if at < len(row) else "" for at in kept]

    row_of, column_of = {at: i for i, at in enumerate(body)}, {at: i for i, at in enumerate(kept)}
    places = {
        p: (row_of[p[0]], column_of[p[1]]) for p in (*grid.merged, *grid.indents) if p[0] in row_of and p[1] in used
    }
    return Table(
        _distinct(cells(header), kept),
        [cells(filled[at]) for at in body],
        [at + 1 for at in body],
        header_rows=[cells(filled[at]) for at in own],
        titles=list(titles.values()),
        merged={places[place] for place in grid.merged if place in places},
        indents={places[place]: indent for place, indent in grid.indents.items() if place in places},
        separator=grid.separator,
        sheet=sheet,
        notes=(*grid.notes, *_notes(own, [at for at, cells in titles.items() if cells[0] not in SETTINGS])),
        warnings=tuple(grid.warnings),
    )


def _header(start: dict[int, list[str]], score: Score) -> tuple[list[str], list[int]]:
    """The header, and the rows that it was made from."""

    def fit(at: int) -> int:
        alone = score(start[at])
        wraps = alone < 4 and at + 1 in start and sum(map(bool, start[at])) > 1 and score(start[at + 1]) < 4
        if wraps and continues(start[at], start[at + 1], score):
            return max(alone, score(joined(start[at], start[at + 1])))
        return alone

    rows = [at for at in list(start)[:_SEARCHED] if start[at][0] not in SETTINGS] or list(start)
    top = max(rows, key=fit)
    if fit(top) < 2:  # nothing recognised: the header is the first of the fullest rows
        top = max(rows, key=lambda at: sum(map(bool, start[at])))
    header, own = start[top], [top]
    if top - 1 in rows and adds_meaning(start[top - 1], header, score):
        header, own = joined(start[top - 1], header), [top - 1, top]
    for at in [at for at in start if at > top][: _DEEPEST - 1]:
        if at - own[-1] > 2 or not continues(header, start[at], score):
            break
        header, own = joined(header, start[at]), [*own, at]
    return header if any(header) else ["unnamed 1", *header[1:]], own


def _distinct(header: list[str], columns: list[int]) -> list[str]:
    seen: Counter[str] = Counter()
    headers = []
    for column, cell in zip(columns, header, strict=True):
        text = cell or f"unnamed {column + 1}"
        seen[text] += 1
        headers.append(text if seen[text] == 1 else f"{text} #{seen[text]}")
    return headers


def _notes(own: list[int], above: list[int]) -> list[str]:
    if not above and len(own) == 1:
        return []
    where = f"row {own[0] + 1}" if len(own) == 1 else f"rows {own[0] + 1} to {own[-1] + 1}"
    titles = f"; row{'s' * (len(above) > 1)} {listed([str(at + 1) for at in above])} above it ignored" * bool(above)
    return [f"The header is in {where}{titles}."]
