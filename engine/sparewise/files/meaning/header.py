"""Finding the table in a file: its sheet, its header, and the rows below that."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any, ForwardRef, TypeAlias, Union

from sparewise.files.formats.grid import Cell, Grid, too_many_rows
from sparewise.files.formats.table import OF_A_FUNCTION, REPORT_SHEETS, SETTINGS, grids, read_bytes
from sparewise.files.meaning.stacked import Score, adds_meaning, continues, joined
from sparewise.files.meaning.table import Native, Table, frame_rows
from sparewise.files.meaning.tree_files import first_table, tree_in
from sparewise.files.meaning.vocabulary import header_score, meaning_of
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import listed
from sparewise.support.lazy import pd

if TYPE_CHECKING:
    _Frame: TypeAlias = pd.DataFrame
else:  # which `get_type_hints` can resolve, while pandas is imported only when it is needed
    _Frame = ForwardRef("pd.DataFrame", module=__name__)
Source: TypeAlias = Union[str, os.PathLike[str], IO[Any], _Frame, Mapping[Any, Any], Sequence[Mapping[str, Any]], Table]  # noqa: UP007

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
    """The table in a text file or a workbook, with its cells as they were written; or a fault tree's events."""
    content, score = read_bytes(source), partial(header_score, given=columns or {})
    if (tree := tree_in(content, encoding)) is not None:
        return first_table(tree)
    found = grids(content, encoding, score)
    if sheet is not None and None in found:
        raise InputError(f"{name or 'The file'} is not a workbook, so it has no sheet '{sheet}'.")
    if sheet is not None and sheet not in found:
        raise InputError(f"The workbook has no sheet '{sheet}'. Its sheets are: {listed(list(map(str, found)))}.")
    if sheet is None and None not in found and (sheet := _best_sheet(found, score)) and len(found) > 1:
        found[sheet].notes.append(f"The table was read from sheet '{sheet}'.")
    return _from_grid(found.get(sheet) or Grid([]), sheet, score)


def table_of(
    source: Source, sheet: str | None = None, encoding: str | None = None, columns: Mapping[str, str] | None = None
) -> Table:
    """The table in a file, by its path or open; or in a DataFrame, a dict or a list of records."""
    if isinstance(source, Table):
        return source
    if isinstance(source, str | os.PathLike):
        return read_table(Path(source), sheet=sheet, encoding=encoding, columns=columns)
    if callable(read := getattr(type(source), "read", None)):
        content = read(source, limits.FILE_BYTES + 1)
        if isinstance(content, str):
            content, encoding = content.encode(errors="replace"), "utf-8"
        return read_table(content, sheet=sheet, encoding=encoding, columns=columns)
    return from_frame(_named_by_its_index(_as_frame(source)), columns)


def _as_frame(source: object) -> pd.DataFrame:
    """A dict holds columns, or else a record for each stage. Whole numbers stay whole beside a blank."""
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, list | tuple) and all(isinstance(record, Mapping) for record in source):
        return pd.DataFrame(list(map(dict, source)), dtype=object)
    if not isinstance(source, Mapping):
        raise InputError(
            "The table must be a path, an open file, a DataFrame, a dict or a list of dicts, "
            f"not a {type(source).__name__}."
        )
    try:
        if source and all(isinstance(each, Mapping) for each in source.values()):
            frame = pd.DataFrame({name: dict(each) for name, each in source.items()}, dtype=object)
            by_stage = header_score([*frame.index, "-"], {}) > header_score([*frame.columns, "-"], {})
            return frame.T.rename_axis("stage") if by_stage else frame
        return pd.DataFrame(dict(source), index=[0] if all(map(pd.api.types.is_scalar, source.values())) else None)
    except (ValueError, TypeError) as error:
        raise InputError(f"The dict does not make a table, with a list of cells for each column: {error}.") from None


def _named_by_its_index(frame: pd.DataFrame) -> pd.DataFrame:
    """An index of names is the column `stage`, in a table with no other. An index of row numbers is nothing."""
    index, taken = frame.index, {meaning_of(str(name)) for name in frame.columns}
    if frame.columns.nlevels > 1 or (index.names == [None] and pd.api.types.is_numeric_dtype(index.infer_objects())):
        return frame
    named = frame.reset_index(drop=True)
    for level in reversed(range(index.nlevels)):
        name, usual = index.names[level], ("stage", "part", None)[min(level, 2)]
        meaning = None if name is None else meaning_of(str(name))
        header = name if meaning else usual if usual not in taken else None
        if header is not None and header not in named and not (meaning == "stage" and meaning in taken):
            named.insert(0, header, index.get_level_values(level))
    return named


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
    if "Parts" in tables and "Summary" in scores and len(set(scores) - {*REPORT_SHEETS, *OF_A_FUNCTION}) <= 1:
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
