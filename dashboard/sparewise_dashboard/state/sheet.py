"""An editable table whose rows and columns have keys, so that an order from the browser finds what the user saw.

A position means another row once one above it has gone, and the browser hears of that only later.
"""

import weakref
from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from itertools import count

import pandas as pd

from sparewise_dashboard.state.table import TableInputs, shown, to_standard

Row = tuple[str, ...]


class Sheet:
    """The table as the user sees it. A row's key is a number, and a column's is its title, with the unit.

    A row keeps its key through edits, undo and redo. In a table that is assigned whole, rows are known by their cells.
    """

    def __init__(self, inputs: TableInputs) -> None:
        self._inputs, self._fresh = inputs, count()
        self._table: pd.DataFrame | None = None
        self._columns: list[str] = []
        self._rows: dict[int, Row] = {}
        self._expected: list[int] | None = None
        self._earlier: list[tuple[weakref.ref[pd.DataFrame], list[int]]] = []  # which undo may bring back
        inputs.param.watch(self._read, [name for name in ("table", "units") if name in inputs.param])

    @property
    def columns(self) -> list[str]:
        self._follow()
        return self._columns

    @property
    def rows(self) -> dict[int, Row]:
        """By key, in the table's order. It is a new dictionary whenever the table has changed."""
        self._follow()
        return self._rows

    def position(self, row: int) -> int | None:
        return list(self.rows).index(row) if row in self.rows else None

    def set_cell(self, row: int, column: str, text: str) -> bool:
        """Whether the cell is still there."""
        if (at := self.position(row)) is None or column not in self.columns:
            return False
        across = self.columns.index(column)
        if text != self.rows[row][across]:
            kept = to_standard(self._inputs, across, text)
            self._change(list(self.rows), lambda: self._inputs.set_cell(at, across, kept))
        return True

    def delete_row(self, row: int) -> None:
        if (at := self.position(row)) is not None:
            self._change([key for key in self.rows if key != row], lambda: self._inputs.delete_row(at))

    def delete_column(self, column: str) -> None:
        if column in self.columns:
            across = self.columns.index(column)
            self._change(list(self.rows), lambda: self._inputs.delete_column(across))

    def _change(self, keys: list[int], change: Callable[[], None]) -> None:
        self._expected = keys
        try:
            change()
            self._follow()
        finally:
            self._expected = None

    def _follow(self) -> None:
        """Another watcher of the table may ask before this one has heard."""
        if self._inputs.table is not self._table:
            self._read()

    def _read(self, *_: object) -> None:
        table, seen = self._inputs.table, shown(self._inputs)
        columns, cells = _distinct([*map(str, seen.columns)]), [*map(tuple, seen.to_numpy().tolist())]
        self._earlier = [pair for pair in self._earlier if pair[0]() is not None]
        keys = self._expected
        if keys is None and table is not self._table:
            keys = next((keys for earlier, keys in reversed(self._earlier) if earlier() is table), None)
        if keys is None or len(keys) != len(cells):
            keys = [next(self._fresh) if key is None else key for key in self._recognised(columns, cells)]
        self._table, self._columns, self._rows = table, columns, dict(zip(keys, cells, strict=True))
        self._earlier = [*(pair for pair in self._earlier if pair[0]() is not table), (weakref.ref(table), keys)]

    def _recognised(self, columns: list[str], cells: list[Row]) -> list[int | None]:
        """The key of each row that was there before. Columns may have come or gone, but not both."""
        shared = [column for column in columns if column in self._columns]
        if not shared or len(shared) < min(len(columns), len(self._columns)):
            return [None] * len(cells)
        before = dict(zip(self._rows, _only(shared, self._columns, [*self._rows.values()]), strict=True))
        now = [*_only(shared, columns, cells)]
        if len(now) == len(before):
            changed = [(old, new) for old, new in zip(before.values(), now, strict=True) if old != new]
            if len(changed) == 1 and changed[0][0][0] == changed[0][1][0]:  # one row was edited, and has its name
                return list(before)
        waiting: dict[Row, deque[int]] = defaultdict(deque)
        for key, row in before.items():
            waiting[row].append(key)
        return [waiting[row].popleft() if waiting[row] else None for row in now]


def _only(wanted: list[str], columns: list[str], rows: Sequence[Row]) -> Iterator[Row]:
    places = [columns.index(column) for column in wanted]
    return (tuple(row[at] for at in places) for row in rows)


def _distinct(titles: list[str]) -> list[str]:
    found: dict[str, None] = {}
    for title in titles:
        found[next(name for n in count(1) if (name := title if n == 1 else f"{title} [{n}]") not in found)] = None
    return list(found)
