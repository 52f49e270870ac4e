"""What every editable table has in common."""

from typing import Any, ClassVar

import pandas as pd
import param

import sparewise as sw
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.files.scenarios.kinds import TABLE
from sparewise_dashboard.state.inputs import Inputs, Role, as_text, declare


class TableInputs(Inputs):
    """An editable table. Cells are text, so a mistake stays where it was typed until the user mends it."""

    READ_INTO: ClassVar[str]  #: the parameter in which a subclass keeps what it reads from the table

    table: Any  #: a subclass declares it with `declare_table`
    error = param.ClassSelector(class_=sw.InputError, constant=True, doc="What is wrong with the table, if anything.")
    unchecked = param.Integer(default=0, constant=True, doc="How many changes are still being read in the background.")

    def set_cell(self, row: int, column: int, text: str) -> None:
        table = as_text(self.table)
        table.iat[row, column] = text
        self.table = table

    def delete_row(self, row: int) -> None:
        self.table = as_text(as_text(self.table).drop(index=row))

    def delete_column(self, column: int) -> None:
        self.table = self.table.iloc[:, [at != column for at in range(self.table.shape[1])]]

    def stage_column(self) -> int | None:
        """The position of the column that names the stages."""
        return next((i for i, header in enumerate(self.table.columns) if meaning_of(str(header)) == "stage"), None)


def declare_table(unlinked: str) -> Any:
    table = param.DataFrame(default=pd.DataFrame(), doc="The cells, as typed.")
    return declare(table, TABLE, Role.TABLE, unlinked=unlinked)
