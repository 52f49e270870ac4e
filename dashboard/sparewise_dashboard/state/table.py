"""What every editable table has in common."""

from collections.abc import Mapping
from typing import Any, ClassVar

import pandas as pd
import param

import sparewise as sw
from sparewise.inner.tables import meaning_of


class TableInputs(param.Parameterized):
    """An editable table. Cells are text, so a mistake stays where it was typed until the user mends it."""

    READ_INTO: ClassVar[str]  #: the parameter in which a subclass keeps what it reads from the table

    table = param.DataFrame(default=pd.DataFrame(), doc="The cells, as typed.")
    error = param.ClassSelector(class_=sw.InputError, constant=True, doc="What is wrong with the table, if anything.")

    def set_cell(self, row: int, column: int, text: str) -> None:
        table = as_text(self.table)
        table.iat[row, column] = text
        self.table = table

    def delete_row(self, row: int) -> None:
        self.table = as_text(as_text(self.table).drop(index=row))

    def stage_column(self) -> int | None:
        """The position of the column that names the stages."""
        return next((i for i, header in enumerate(self.table.columns) if meaning_of(str(header)) == "stage"), None)


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    """A copy whose headers and cells are text, with rows numbered from 0."""
    cells = [["" if pd.isna(cell) else str(cell) for cell in row] for row in table.astype(object).to_numpy()]
    return pd.DataFrame(cells, columns=[str(column) for column in table.columns], dtype=object)


def to_data(table: pd.DataFrame) -> dict[str, Any]:
    """The table as scenario files and pins hold it."""
    table = as_text(table)
    return {"columns": list(table.columns), "rows": table.to_numpy().tolist()}


def from_data(data: Mapping[str, Any]) -> pd.DataFrame:
    return pd.DataFrame(data["rows"], columns=data["columns"], dtype=object)
