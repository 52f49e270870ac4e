"""Files of any format to grids of cells, and tables back to CSV."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

from sparewise.files.formats import text, workbook
from sparewise.files.formats.decoding import decode
from sparewise.files.formats.grid import Grid
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError
from sparewise.support.lazy import pd
from sparewise.support.numbers import to_decimal

#: The sheets of a report. Its parts sheet may state, in rows above the header, what the table itself cannot.
REPORT_SHEETS = "Summary", "Design", "Parts", "Staircase", "Changes"
OF_A_FUNCTION = "Workings", "Between tests"  #: the further sheets of a safety function's report
MISSION_TIME, MIXING, ALSO_COUNTED = "Mission time, hours", "Mix parts in a stage", "Also a resource"
CONFIDENCE, WARNING, STRUCTURE = "Confidence of field rates", "Warning from the source", "System structure"
MEASURE, FLEET, BASES = "Measure asked for", "Systems in the fleet", "Bases behind the depot"
SHELF, REDESIGN = "Spares on the shelf", "Redesign"
SETTINGS = MISSION_TIME, MIXING, ALSO_COUNTED, CONFIDENCE, WARNING, STRUCTURE, MEASURE, FLEET, BASES, SHELF, REDESIGN


def grids(content: bytes, encoding: str | None, header_score: Callable[[list[str]], int]) -> dict[str | None, Grid]:
    """A workbook's sheets by name, or a text file's one grid under None."""
    if workbook.is_workbook(content):
        return {name: grid for name, grid in workbook.sheets(content).items()}  # noqa: C416
    notes: list[str] = []
    warnings: list[str] = []
    grid = text.grid(decode(content, encoding, notes, warnings), header_score)
    grid.notes[:0], grid.warnings[:0] = notes, warnings
    return {None: grid}


def sheet_names(content: bytes) -> list[str]:
    """The sheets of a workbook; none for a text file."""
    return list(workbook.sheets(read_bytes(content))) if workbook.is_workbook(content) else []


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
    """CSV that spreadsheets recognise as UTF-8, in which no text can act as a formula. Reading undoes that.

    Numbers have the 15 digits that a spreadsheet keeps, and so no binary noise. None is rounded up to 1.
    """

    def guarded(cell: Any) -> Any:
        if isinstance(cell, float) and math.isfinite(cell) and not 0 < 1 - cell < 1e-12:
            return f"{cell:.15g}"
        risky = isinstance(cell, str) and re.match(r"\s*'*[=+\-@]", cell) and to_decimal(cell) is None
        return "'" + cell.lstrip() if risky else cell

    return table.astype(object).map(guarded).rename(columns=guarded).to_csv(index=False).encode("utf-8-sig")


def structure_rows(text: str) -> list[tuple[str, str]]:
    """A structure as rows above a header, in pieces that a spreadsheet's cell can hold."""
    return [(STRUCTURE, piece) for piece in re.findall(r"(?s)\S.{0,8000}(?<=\S)(?= \S|$)|\S.*", text.strip())]
