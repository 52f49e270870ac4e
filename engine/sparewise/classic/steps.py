"""What a method records of its working. Every step has a sentence, `text`; a view draws the rest."""

from __future__ import annotations

import html
from dataclasses import dataclass

from sparewise.support.arrays import Floats, Ints
from sparewise.support.lazy import pd

Cell = tuple[int, ...]


@dataclass(frozen=True, eq=False)
class TableStep:
    """A table of the working. Cells are (row, column) positions: `marked` are chosen, and `shaded` are ruled out."""

    text: str
    table: pd.DataFrame
    marked: frozenset[Cell] = frozenset()
    shaded: frozenset[Cell] = frozenset()
    row: int | None = None  #: the row that the sentence is about
    column: int | None = None  #: and its column

    def _repr_html_(self) -> str:
        def cell(row: int, column: int) -> str:
            value = self.table.iat[row, column]
            text = "" if pd.isna(value) else f"{value:.6g}" if isinstance(value, float) else str(value)
            style = "font-weight:bold" * ((row, column) in self.marked) or "opacity:.4" * ((row, column) in self.shaded)
            return f'<td style="{style}">{html.escape(text)}</td>'

        head = "".join(f"<th>{html.escape(str(name))}</th>" for name in (self.table.index.name or "", *self.table))
        rows = (
            f"<tr><th>{html.escape(str(name))}</th>{''.join(cell(row, c) for c in range(self.table.shape[1]))}</tr>"
            for row, name in enumerate(self.table.index)
        )
        return f"<p>{html.escape(self.text)}</p><table><tr>{head}</tr>{''.join(rows)}</table>"


@dataclass(frozen=True, eq=False)
class TangentStep:
    """Multipliers, and the design that they choose."""

    text: str
    multipliers: dict[str, float]
    units: tuple[int, ...]
    usage: dict[str, float]
    reliability: float
    allowed: bool


@dataclass(frozen=True, eq=False)
class NodeStep:
    """A node of the search tree. `bound` is the most reliability below it; `fate` is branched, pruned or incumbent."""

    text: str
    node: int
    parent: int | None
    label: str
    bound: float
    fate: str


@dataclass(frozen=True, eq=False)
class StageFit:
    """A stage's log reliability at each count of units, and the positions of its broken line's corners."""

    name: str
    units: Ints
    log_reliability: Floats
    corners: Ints
    chosen: int | None


@dataclass(frozen=True, eq=False)
class FitStep:
    """The broken lines with this many pieces, and the true reliability of the design that they lead to."""

    text: str
    pieces: int
    stages: tuple[StageFit, ...]
    reliability: float | None


Step = TableStep | TangentStep | NodeStep | FitStep
