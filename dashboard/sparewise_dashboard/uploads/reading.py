"""From a file and the user's choices to what it holds. Nothing here touches a widget, so it can run on any thread."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

import sparewise as sw
from sparewise.files.formats.table import read_table, sheet_names
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import Column


@dataclass(frozen=True)
class Upload:
    """A file, and the answers to what it leaves open."""

    name: str
    content: bytes
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None


@dataclass(frozen=True)
class Reading:
    """Either `value` or `error` is set. The sheets and columns are known as far as the reader got."""

    upload: Upload
    sheets: Sequence[str] = ()
    columns: Sequence[Column] = ()
    samples: Sequence[str] = ()  #: the first filled cell of each column
    notes: Sequence[str] = ()
    value: Any = None
    error: sw.InputError | None = None


#: Takes a table with its column mapping and decimal mark, and returns what to load and the notes on it.
Interpret = Callable[[pd.DataFrame, Mapping[str, str], str | None], tuple[Any, Sequence[str]]]


def read(upload: Upload, interpret: Interpret) -> Reading:
    sheets, columns, samples, notes = list[str](), list[Column](), list[str](), list[str]()
    try:
        sheets = sheet_names(upload.content)
        table = read_table(upload.content, upload.name, sheet=upload.sheet, columns=upload.columns)
        cells = Cells(table, upload.columns, upload.decimal)
        columns, notes = cells.columns, cells.notes
        samples = [next(filter(None, cells.texts(at)), "") for at in range(len(columns))]
        value, all_notes = interpret(table, upload.columns, upload.decimal)
    except sw.InputError as error:
        return Reading(upload, sheets, columns, samples, notes, error=error)
    return Reading(upload, sheets, columns, samples, all_notes, value)
