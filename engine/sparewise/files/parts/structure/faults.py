"""A structure whose text is a fault tree, and the rows that are its events."""

from collections.abc import Sequence

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS
from sparewise.files.meaning.totals import TOTAL_HINT
from sparewise.files.trees.events import FIXED_AT, Said
from sparewise.files.trees.galileo import Galileo, text_of
from sparewise.files.trees.logic import Rooted, TreeError, tidy_name
from sparewise.model.columns import SOURCES
from sparewise.model.structure.structure import Structure
from sparewise.model.structure.trees import top_of
from sparewise.support.errors import InputError, StructureError
from sparewise.support.formatting import format_amount, quoted
from sparewise.support.numbers import to_decimal


class TreeText:
    """Read before the rows are, since a row that it names is an event whatever it looks like."""

    def __init__(self, text: str, top: str | None) -> None:
        self._text, self._parsed, self._top = text, Galileo(text), top
        if described := next(iter(self._parsed.events()), None):
            words = f"'{described}' needs a gate. An event's figures belong in the table, and not in the structure"
            raise self._parsed.error(words, self._parsed.place_of(described))
        try:
            self.rooted: Rooted = self._parsed.logic(Said()).under(top)
        except TreeError as error:
            raise StructureError(error.problems, self._parsed.place_of(error.name)) from None

    def settle_rows(self, cells: Cells, time: float | None) -> None:
        """Leave out the rows that are no event of this tree, and name the events that have no data."""
        events, names = set(self.rooted.events), list(map(tidy_name, cells.texts("stage")))
        if any(cells.texts("fed_by")):
            raise StructureError(f"The structure is given twice: as a fault tree, and in '{cells.header('fed_by')}'.")
        if absent := events.difference(names):
            lacking = [name for name in self.rooted.events if name in absent]
            words = f"The tree uses {quoted(lacking)}, which is neither a gate nor a row of the table."
            raise StructureError(words, self._parsed.place_of(lacking[0]))
        if both := [name for name in names if name in self.rooted.gates]:
            words = f"{quoted(both)} is both a gate and a row of the table. Rename one of them."
            raise StructureError(words, self._parsed.place_of(both[0]))
        apart = {row: name for row, name in enumerate(names) if name not in events}
        cells.skip({row: "a total" for row, name in apart.items() if TOTAL_HINT.search(name.casefold())})
        if self._top is not None:
            cells.keep([row for row, name in enumerate(cells.texts("stage")) if tidy_name(name) in events])
        cells.labels = list(map(tidy_name, cells.texts("stage")))
        cells.notes += self.rooted.notes
        (cells.warnings if self._top is None else cells.guesses).extend(self.rooted.warnings)
        if cells.table.tree is not None or not cells.has(*SOURCES):
            sources = [cells.texts(at) for at, column in enumerate(cells.columns) if column.kind in SOURCES]
            if bare := [name for name, *own in zip(cells.labels, *sources, strict=True) if BLANKS.issuperset(own)]:
                raise InputError(
                    f"There are no failure data for {quoted(bare, 20)}. Give each event a probability or a rate, in "
                    "the tree's file or with --parts."
                )
        _check_fixed_times(cells, time)

    def structure(self, cells: Cells, stages: Sequence[str]) -> Structure:
        events = set(self.rooted.events)
        if idle := [name for name in stages if name not in events]:
            cells.warnings.append(
                f"The fault tree does not use {quoted(idle)}, so that has no bearing on the top event."
            )
        tree = self.rooted.numbered(stages)
        text = self._text.strip() if self._top is None else text_of(self.rooted.gates)
        return Structure(top_of(tree), text=text, faults=tree)


def _check_fixed_times(cells: Cells, time: float | None) -> None:
    if FIXED_AT not in cells.headers:
        return
    cells.claim(at := cells.headers.index(FIXED_AT))
    times = [float(to_decimal(text) or 0) for text in cells.texts(at)]
    if time and (stale := [row for row, own in enumerate(times) if own and abs(own - time) > 1e-9 * time]):
        cells.warnings.append(
            f"The probability of {quoted(cells.labels[row] for row in stale)} was worked out for "
            f"{format_amount(times[stale[0]])} hours, and does not follow the mission time of {format_amount(time)}. "
            "Read the tree's own file again, with this mission time."
        )
