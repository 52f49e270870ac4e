"""Files to tables of text, and back."""

import csv
import io
from pathlib import Path

import pandas as pd

from .. import limits
from ..errors import InputError, LimitError


def read_table(source: Path | bytes, name: str = "") -> pd.DataFrame:
    """The cells of a CSV file, as text. The index holds the row numbers that a spreadsheet shows."""
    try:
        text = read_bytes(source).decode("utf-8-sig")
        header, *rows = list(csv.reader(io.StringIO(text, newline=""))) or [[]]
    except (UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{name or 'The file'} is not UTF-8 CSV: {error}.") from None
    if not header:
        raise InputError(f"{name or 'The file'} has no header in its first row.")
    for number, row in enumerate(rows, 2):
        if any(row[len(header) :]):
            raise InputError(f"Row {number} has {len(row)} cells, but the header has {len(header)}.")
    cells = [(row + [""] * len(header))[: len(header)] for row in rows]
    return pd.DataFrame(cells, columns=header, index=pd.Index(range(2, len(rows) + 2), name="row"), dtype=object)


def read_bytes(source: Path | bytes) -> bytes:
    """A file's content, unless it is past the size limit."""
    if isinstance(source, Path):
        try:
            with source.open("rb") as file:
                source = file.read(limits.FILE_BYTES + 1)
        except OSError as error:
            raise InputError(f"Cannot read {source!s}: {error.strerror}.") from None
    if len(source) > limits.FILE_BYTES:
        raise LimitError(f"The file is larger than the limit of {limits.FILE_BYTES // 10**6} MB.")
    return source


def csv_bytes(table: pd.DataFrame) -> bytes:
    """CSV with the byte-order mark by which spreadsheets recognise UTF-8."""
    return table.to_csv(index=False).encode("utf-8-sig")
