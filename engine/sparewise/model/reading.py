"""How a table was understood."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Reading:
    """What a system remembers of its table. Every sequence has an entry for each part."""

    summary: str  #: such as "3 items, 7 failure modes added, rates per million hours"
    columns: tuple[tuple[str, list[str]], ...]  #: the standard headers, each with its cells in the standard units
    derived: tuple[tuple[str, list[str]], ...]  #: totals, which are shown only if they are counted as resources
    positions: tuple[int, ...]  #: of each part's first row in the table as given
    repeats: str | None  #: what rows that share a name were taken for
    confidence: float | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]  #: those that `columns` would raise again
    guesses: tuple[str, ...]  #: the warnings whose cause `columns` no longer show
