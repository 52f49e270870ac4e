"""Edits of a parts table whose column `parent` puts rows into assemblies."""

from collections.abc import Sequence
from itertools import count

import pandas as pd

import sparewise as sw
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.support.formatting import quoted


def column_of(table: pd.DataFrame, meaning: str) -> int | None:
    return next((at for at, header in enumerate(table.columns) if meaning_of(str(header)) == meaning), None)


def _cells(table: pd.DataFrame, meaning: str) -> list[str]:
    column = column_of(table, meaning)
    return [""] * len(table) if column is None else [" ".join(str(x).split()) for x in table.iloc[:, column].fillna("")]


def ancestors(table: pd.DataFrame) -> list[list[int]]:
    """For each row, the rows that hold it, the innermost first. A circle is cut short."""
    if column_of(table, "parent") is None:
        return [[] for _ in range(len(table))]
    names, parents = ([text.casefold() for text in _cells(table, meaning)] for meaning in ("stage", "parent"))
    rows, found = {name: row for row, name in reversed(list(enumerate(names))) if name}, []
    for row in range(len(table)):
        chain, at = list[int](), rows.get(parents[row])
        while at is not None and at != row and at not in chain:
            chain.append(at)
            at = rows.get(parents[at])
        found.append(chain)
    return found


def with_assembly(table: pd.DataFrame, rows: Sequence[int]) -> tuple[pd.DataFrame, str]:
    """The table with these rows, and whatever they hold, under a new assembly; and that assembly's name."""
    if column_of(table, "level") is not None:
        raise sw.InputError("The assemblies come from the column of levels. Edit it there.")
    above, names, parents = ancestors(table), _cells(table, "stage"), _cells(table, "parent")
    outer = sorted(row for row in rows if set(rows).isdisjoint(above[row]))
    if len({tuple(above[row]) for row in outer}) > 1:
        raise sw.InputError(f"{quoted(names[row] for row in outer)} are not all in the same assembly.")
    taken = {name.casefold() for name in names}
    name = next(f"Assembly {number}" for number in count(1) if f"assembly {number}" not in taken)
    table = table.assign(**{meaning: "" for meaning in ("k", "parent") if column_of(table, meaning) is None})
    head = [""] * table.shape[1]
    for meaning, text in (("stage", name), ("parent", parents[outer[0]]), ("k", "1")):
        head[column_of(table, meaning) or 0] = text
    table.iloc[outer, column_of(table, "parent")] = name
    cells = table.to_numpy().tolist()
    moved = {row for row in range(len(cells)) if not set(outer).isdisjoint([row, *above[row]])}
    order = [
        *range(min(moved)),
        None,
        *sorted(moved),
        *(row for row in range(min(moved), len(cells)) if row not in moved),
    ]
    return pd.DataFrame(
        [head if row is None else cells[row] for row in order], columns=table.columns, dtype=object
    ), name


def taken_out(table: pd.DataFrame, rows: Sequence[int]) -> pd.DataFrame:
    """The table with each of these rows one level further out."""
    above, parents, table = ancestors(table), _cells(table, "parent"), table.copy()
    for row in (row for row in rows if above[row]):
        table.iat[row, column_of(table, "parent")] = parents[above[row][0]]
    return table


def members_of(table: pd.DataFrame, row: int) -> list[int]:
    return [at for at, above in enumerate(ancestors(table)) if above[:1] == [row]]
