"""From a file and the user's choices to what it holds. Nothing here touches a widget, so it can run on any thread."""

import hashlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import sparewise as sw
from sparewise.files.formats.table import sheet_names
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import Column
from sparewise.files.meaning.header import read_table
from sparewise.files.meaning.table import Table


@dataclass(frozen=True)
class Upload:
    """A file, and the answers to what it leaves open."""

    name: str
    content: bytes
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    repeats: str | None = None
    confidence: str | None = None
    pasted: bool = False

    @property
    def options(self) -> dict[str, Any]:
        """For the reader of a table that is already open."""
        return {name: getattr(self, name) for name in ("columns", "decimal", "repeats", "confidence")}

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class Understood(NamedTuple):
    """What to load, and what to tell the user of it."""

    value: Any
    summary: str
    notes: Sequence[str]
    repeats: str | None = None  #: the rule applied to repeated names, if there are any


@dataclass(frozen=True)
class Reading:
    """Either `value` or `error` is set. The sheets and columns are known as far as the reader got."""

    upload: Upload
    sheets: Sequence[str] = ()
    sheet: str | None = None
    columns: Sequence[Column] = ()
    samples: Sequence[str] = ()  #: the first filled cell of each column
    value: Any = None
    summary: str = ""
    notes: Sequence[str] = ()
    repeats: str | None = None
    error: sw.InputError | None = None


Interpret = Callable[[Table, Upload], Understood]


def read(upload: Upload, interpret: Interpret) -> Reading:
    known: dict[str, Any] = {}
    try:
        known["sheets"] = sheet_names(upload.content)
        table = read_table(
            upload.content, upload.name, sheet=upload.sheet, encoding=upload.encoding, columns=upload.columns
        )
        cells = Cells(table, upload.columns, upload.decimal)
        samples = [next(filter(None, cells.texts(at)), "") for at in range(len(cells.columns))]
        known |= {"sheet": table.sheet, "columns": cells.columns, "samples": samples, "notes": cells.notes}
        return Reading(upload, **known | interpret(table, upload)._asdict())
    except sw.InputError as error:
        return Reading(upload, **known, error=error)
