"""A table: one header for each column, and the rows below it as text."""

from __future__ import annotations

from dataclasses import dataclass, field

from sparewise.files.formats.grid import Place
from sparewise.files.trees.events import TreeFile
from sparewise.support.lazy import pd


class Native(str):
    """The text of what was a number already, in which no locale can be mistaken."""


@dataclass(frozen=True, eq=False)
class Table:
    headers: list[str]
    rows: list[list[str]]
    numbers: list[int]  #: of the rows, as a spreadsheet shows them
    first: int = 0  #: the position of the first row, in a DataFrame that began with more of its header
    header_rows: list[list[str]] = field(default_factory=list)  #: as written, which a later page may repeat
    titles: list[list[str]] = field(default_factory=list)  #: the filled cells of each row above the header
    merged: set[Place] = field(default_factory=set)
    indents: dict[Place, int] = field(default_factory=dict)
    separator: str = ""
    sheet: str | None = None
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    tree: TreeFile | None = None  #: the fault tree's own file, if the rows are its events
    events: frozenset[str] = frozenset()  #: of a fault tree; a row that names one is data, whatever it looks like

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame([list(map(str, row)) for row in self.rows], columns=self.headers, dtype=object)


def frame_rows(frame: pd.DataFrame) -> list[list[str]]:
    return list(map(list, zip(*(_texts(column) for _, column in frame.items()), strict=True)))


def _texts(column: pd.Series) -> list[str]:
    array = column.to_numpy()
    if array.dtype.kind in "iuf":  # a stage that pandas made 1.0 is named 1
        numbers = array if array.dtype == "float32" else array.tolist()
        if array.dtype.kind != "f":
            return list(map({number: Native(number) for number in set(numbers)}.__getitem__, numbers))
        return ["" if text == "nan" else Native(text.removesuffix(".0")) for text in map(str, numbers)]
    values = column.to_numpy(object, na_value="").tolist()
    return [value.strip() if isinstance(value, str) else Native(str(value).strip()) for value in values]
