"""A table holds the standard headers and units, for programs. People see it, and type in it, in their own units."""

from typing import Any

import pandas as pd
import param

from sparewise.files.parts.own_units import in_own_units, in_standard_unit
from sparewise.files.scenarios.kinds import TEXT, by_name
from sparewise_dashboard.state.inputs import Role, as_text, declare


def declare_units(unlinked: str) -> Any:
    units = param.Dict(default={}, doc="The unit in which a column is shown and typed, by its standard header.")
    return declare(units, by_name(TEXT), Role.TABLE, since=3, unlinked=unlinked)


def shown(inputs: Any, table: pd.DataFrame | None = None) -> pd.DataFrame:
    """The inputs' table, or another form of it, with each unit in its header."""
    return in_own_units(as_text(inputs.table if table is None else table), getattr(inputs, "units", {}))


def to_standard(inputs: Any, column: int, text: str) -> str:
    """What the table keeps for text that was typed in a column of `shown`."""
    return in_standard_unit(text, str(inputs.table.columns[column]), getattr(inputs, "units", {}))
