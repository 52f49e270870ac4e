"""What a list says for itself: whether it is about spares, and the settings that a report states above its header."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from sparewise.files.formats.table import BASES, FLEET, MEASURE, MISSION_TIME
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.header import Source, table_of
from sparewise.files.meaning.table import Table
from sparewise.files.parts import stock_list as stores
from sparewise.model.columns import OF_SPARES
from sparewise.model.system import System

#: The label of each setting's row, by its name as an argument.
STATED = {"fleet": FLEET, "bases": BASES, "mission_time": MISSION_TIME, "measure": MEASURE}


def stated(table: Table) -> dict[str, str]:
    rows = {row[0]: row[1] for row in table.titles if len(row) > 1}
    return {name: str(rows[label]) for name, label in STATED.items() if label in rows}


def spares_columns(table: Table, columns: Mapping[str, str] | None = None) -> dict[str, str]:
    """The header of each column that only spares have a use for and that is not blank, by its meaning."""
    cells = Cells(table, columns)
    found = ((at, column) for at, column in enumerate(cells.columns) if column.meaning in OF_SPARES)
    return {str(column.meaning): column.header for at, column in found if any(cells.texts(at))}


def read_stock_list(source: Source, **options: Any) -> System:
    """A system with a stage for each item, whose units are its stock. The arguments are those of `spares`."""
    source = table_of(source, *map(options.get, ("sheet", "encoding", "columns")))
    given = {name: value for name, value in options.items() if value is not None}
    own = stated(source)
    settings: dict[str, Any] = {"measure": own.get("measure", "availability")} | given
    system = stores.read_stock_list(source, **settings)
    taken = [f"{name} {value}" for name, value in own.items() if name not in (*given, "mission_time")]
    if not taken:
        return system
    notes = (*system.reading.notes, f"As stated above the header: {', '.join(taken)}.")
    return replace(system, reading=replace(system.reading, notes=notes))
