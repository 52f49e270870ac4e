"""Feeders that are named by their tag or number, where the stages take their names from another column."""

import re

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.model.vocabulary import LABELS

_BLANK = ("", "-", "–", "—", "none", "n/a", "source")


def name_the_feeders(cells: Cells) -> None:
    """Only where the names explain none of the feeders, and the columns that explain them all agree."""
    if (column := cells.at("fed_by")) is None:
        return
    pieces = ([piece.strip().casefold() for piece in re.split(r"[;|,\n]", text)] for text in cells.texts(column))
    feeders = [[piece for piece in row if piece not in _BLANK] for row in pieces]
    wanted = {piece for row in feeders for piece in row}
    if not wanted or not wanted.isdisjoint(name.casefold() for name in cells.labels):
        return
    found = {at: named for at in cells.having(*LABELS, "part", IGNORE, None) if (named := _named(cells, at, wanted))}
    found = {at: named for at, named in found.items() if cells.columns[at].meaning in LABELS} or found
    if found and all(named == next(iter(found.values())) for named in found.values()):
        at, named = next(iter(found.items()))
        cells.write(column, ["; ".join(named[piece] for piece in row) for row in feeders])
        cells.consulted.add(cells.headers[at])
        cells.notes.append(f"Column '{cells.headers[column]}' names the feeders by their '{cells.headers[at]}'.")


def _named(cells: Cells, at: int, tags: set[str]) -> dict[str, str]:
    """The stage of each tag, if this column gives exactly one for them all. A bare number needs a column of labels."""
    if cells.columns[at].meaning not in LABELS and cells.holds_numbers(at):
        return {}
    given = zip(map(str.casefold, cells.texts(at)), cells.labels, strict=True)
    pairs = {(tag, name) for tag, name in given if tag in tags}
    return dict(pairs) if len(pairs) == len(dict(pairs)) == len(tags) else {}
