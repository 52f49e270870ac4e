"""Files to tables, and back."""

import re
from collections import Counter
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd

from sparewise.files.formats import delimited, workbook
from sparewise.files.formats.decoding import decode
from sparewise.model.vocabulary import header_score
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import listed
from sparewise.support.numbers import to_decimal

Rows = list[list[Any]]

#: The sheets of a report. Its parts sheet may state, in rows above the header, what the table itself cannot.
REPORT_SHEETS = "Summary", "Design", "Parts", "Staircase"
SETTINGS = MISSION_TIME, MIXING, ALSO_COUNTED = "Mission time, hours", "Mix parts in a stage", "Also a resource"

TEMPLATE = pd.DataFrame(
    [
        ["pump", "standard", "", "20000", "2", "", "standby", "0.995", "", "4200", "35"],
        ["pump", "heavy duty", "", "45000", "2", "", "standby", "0.995", "", "7900", "52"],
        ["controller", "", "", "150000", "1", "4", "active", "", "0.05", "6100", "3"],
        ["relief valve", "", "0.98", "", "1", "", "active", "", "", "950", "6"],
    ],
    columns=[
        *("stage", "part", "reliability", "mtbf", "k", "max_units", "redundancy"),
        *("switch_reliability", "common_cause", "cost", "weight"),
    ],
)


def read_table(
    source: Path | bytes,
    name: str = "",
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
) -> pd.DataFrame:
    """The table in a text file or a workbook, from its header down, with its cells as they were written.

    The index holds the row numbers that a spreadsheet shows, and `attrs` the notes, settings and separator.
    """
    content, notes, separator = read_bytes(source), list[str](), ""
    score = partial(header_score, given=columns or {})
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{name or 'The file'} is an old or a password-protected workbook. Save it as plain xlsx or CSV."
        )
    if content.startswith(b"PK\x03\x04"):
        rows = _chosen_sheet(workbook.sheets(content), sheet, score, notes)
    elif sheet is not None:
        raise InputError(f"{name or 'The file'} is not a workbook, so it has no sheet '{sheet}'.")
    else:
        rows, separator = delimited.split(decode(content, encoding, notes), score)
    table = _from_header(rows, score, separator, notes)
    table.attrs |= {"notes": tuple(notes), "separator": separator}
    return table


def sheet_names(content: bytes) -> list[str]:
    """The sheets of a workbook; none for a text file."""
    return list(workbook.sheets(read_bytes(content))) if content.startswith(b"PK\x03\x04") else []


def read_bytes(source: Path | bytes) -> bytes:
    """A file's content, unless it is past the size limit."""
    if isinstance(source, Path):
        try:
            with source.open("rb") as file:
                source = file.read(limits.FILE_BYTES + 1)
        except (OSError, ValueError) as error:
            raise InputError(f"Cannot read {source!s}: {getattr(error, 'strerror', error)}.") from None
    if len(source) > limits.FILE_BYTES:
        raise LimitError(f"The file is larger than the limit of {limits.FILE_BYTES // 10**6} MB.")
    return source


def csv_bytes(table: pd.DataFrame) -> bytes:
    """CSV that spreadsheets recognise as UTF-8, in which no text can act as a formula. `read_table` undoes that."""

    def guarded(cell: Any) -> Any:
        risky = isinstance(cell, str) and re.match(r"\s*'*[=+\-@]", cell) and to_decimal(cell) is None
        return "'" + cell.lstrip() if risky else cell

    return table.astype(object).map(guarded).rename(columns=guarded).to_csv(index=False).encode("utf-8-sig")


def _chosen_sheet(
    sheets: dict[str, Rows], wanted: str | None, score: Callable[[list[Any]], int], notes: list[str]
) -> Rows:
    if wanted is not None:
        if wanted not in sheets:
            raise InputError(f"The workbook has no sheet '{wanted}'. Its sheets are: {listed(list(sheets))}.")
        return sheets[wanted]
    scores = {name: max(map(score, rows[:200]), default=0) for name, rows in sheets.items() if any(map(any, rows))}
    best = max(scores.values(), default=0)
    tables = [name for name, value in scores.items() if value >= min(best, 4)]
    if "Parts" in tables and set(tables) <= set(REPORT_SHEETS):
        tables = ["Parts"]
    if len(tables) > 1:
        raise InputError(f"The table could be on any of these sheets: {listed(tables)}. Choose one, as with --sheet.")
    if tables and len(sheets) > 1:
        notes.append(f"The table was read from sheet '{tables[0]}'.")
    return sheets[tables[0]] if tables else []


def _from_header(rows: Rows, score: Callable[[list[Any]], int], separator: str, notes: list[str]) -> pd.DataFrame:
    filled = {number: row for number, row in enumerate(rows, 1) if any(cell != "" for cell in row)}
    if not filled:
        raise InputError("The file is empty: it needs a header row, and a row for each part.")
    if len(filled) > limits.ROWS + 100:
        raise delimited.too_many_rows()
    start = list(filled)[:60]
    top = max(start, key=lambda number: score(filled[number]))
    if score(filled[top]) < 2:  # nothing recognised: the header is the first of the fullest rows
        top = max(start, key=lambda number: sum(cell != "" for cell in filled[number]))
    stated = {n: filled[n] for n in start if n < top and filled[n][0] in SETTINGS and len(filled[n]) > 1}
    if above := [str(number) for number in start if number < top and number not in stated]:
        notes.append(f"The header is in row {top}; row{'s' * (len(above) > 1)} {listed(above)} above it ignored.")
    body = {number: row for number, row in filled.items() if number > top}
    named = max(column for column, cell in enumerate(filled[top]) if cell != "") + 1
    for number, row in body.items() if separator == "," else ():
        if any(re.match(r"\d", cell) for cell in row[named : named + 1]):
            raise InputError(
                f"Row {number} has more cells than the header. If a number or a name holds a comma, put it in "
                "quotation marks or save the file with semicolons; otherwise give the last column a header."
            )
    used = sorted({column for row in (filled[top], *body.values()) for column, cell in enumerate(row) if cell != ""})
    if len(used) > limits.COLUMNS:
        raise LimitError(f"The table has {len(used):,} columns; the limit is {limits.COLUMNS}.")
    header, *cells = (
        [row[column] if column < len(row) else "" for column in used] for row in (filled[top], *body.values())
    )
    seen: Counter[str] = Counter()
    headers = []
    for column, cell in zip(used, header, strict=True):
        text = " ".join(str(cell).split()) or f"unnamed {column + 1}"
        seen[text] += 1
        headers.append(text if seen[text] == 1 else f"{text} #{seen[text]}")
    table = pd.DataFrame(cells, columns=headers, index=pd.Index(list(body), name="row"), dtype=object)
    table.attrs["settings"] = tuple((row[0], str(row[1])) for row in stated.values())
    return table
