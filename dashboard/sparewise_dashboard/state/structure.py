"""What an edit of the parts table does to its structure, so that it keeps its meaning or the user is told."""

from collections.abc import Sequence
from typing import NamedTuple

import pandas as pd

import sparewise as sw
from sparewise.files.formats.table import structure_rows
from sparewise.files.parts.structure import rewriting
from sparewise.files.trees.galileo import is_tree_text, renamed_event
from sparewise.support.formatting import listed
from sparewise_dashboard.state.assemblies import column_of, members_of, taken_out

_OUTPUTS = "Any stage that now feeds nothing is an output."


def names_in(table: pd.DataFrame, system: sw.System | None) -> list[str]:
    """The stage of each row: as the system has it, if the table could be read. A total or a heading is in none."""
    if system is None:
        column = next((at for meaning in ("stage", "part") if (at := column_of(table, meaning)) is not None), None)
        cells = [""] * len(table) if column is None else table.iloc[:, column].fillna("")
        return [" ".join(str(cell).split()) or str(row + 1) for row, cell in enumerate(cells)]
    named = {system.reading.positions[row]: stage.name for stage in system.every_stage for row in stage.rows}
    return [named.get(row, "") for row in range(len(table))]


class Wiring(NamedTuple):
    """A table of text, the text of its structure and the stage of each row; after an edit, what to say of it."""

    table: pd.DataFrame
    text: str
    names: Sequence[str]
    notice: str = ""
    tags: tuple[tuple[str, str], ...] = ()  #: the stages that the text calls by a tag, each with that tag

    @property
    def stages(self) -> list[str]:
        return [name for name in dict.fromkeys(self.names) if name]

    @property
    def is_tree(self) -> bool:
        return is_tree_text(self.text)

    def spoken(self, stages: Sequence[str]) -> list[str]:
        """What the text calls these stages."""
        tags = dict(self.tags)
        return [tags.get(name, name) for name in stages]

    @property
    def feeders(self) -> list[str]:
        """The cells of the column, unless it is absent or blank."""
        column = column_of(self.table, "fed_by")
        cells = [] if column is None else self.table.iloc[:, column].tolist()
        return cells if any(map(str.strip, cells)) else []

    def with_cell(self, row: int, column: int, cell: str) -> "Wiring":
        """A new name follows into the structure once no row has the old one."""
        table, old, new = self.table.copy(), self.names[row], " ".join(cell.split()) or str(row + 1)
        table.iat[row, column] = cell
        if column == column_of(table, "stage") and cell.strip() and (members := members_of(self.table, row)):
            table.iloc[members, column_of(table, "parent")] = new
        if (tag := dict(self.tags).get(old)) is not None:  # it is the tag that the text must follow
            is_named, old = self.table.iat[row, column] == tag and bool(cell.strip()), tag
        else:
            is_named = column == column_of(table, "stage")
        if not is_named or old in ("", new) or self.names.count(self.names[row]) > 1:
            return self._replace(table=table)
        if self.is_tree:
            text = renamed_event(self.text, old, new)
        else:
            text = self.text.strip() and rewriting.renamed(self.text, self.spoken(self.stages), old, new)
        feeders = self.feeders
        if feeders and (renamed := rewriting.renamed_feeders(feeders, self.stages, old, new)) != feeders:
            table.iloc[:, column_of(table, "fed_by")] = renamed
        elif text == self.text:
            return self._replace(table=table)
        return self._replace(table=table, text=text, notice=f"'{old}' is now '{new}' in the structure too.")

    def without_row(self, row: int) -> "Wiring":
        """A stage leaves the text with its last row. Only the user knows what takes its place as a feeder."""
        name, feeders = self.names[row], self.feeders
        table = self.named() if feeders or self.text.strip() else self.table
        members = members_of(table, row)
        after = self._replace(table=taken_out(table, members).drop(index=row).reset_index(drop=True))
        if members:
            after = after._replace(notice=f"'{name}' is deleted. Its parts stay in the table, one level further out.")
        if not name or self.names.count(name) > 1:
            return after
        if self.is_tree:  # only the user knows whether its gates should now hold, or not
            is_used = renamed_event(self.text, name, "\0") != self.text
            said = f"'{name}' is deleted, but the fault tree still has it. Take it out of its gates too."
            return after._replace(notice=said) if is_used else after
        if feeders:
            marked = rewriting.renamed_feeders(feeders, self.stages, name, "\0")
            fed = [f"'{stage}'" for stage, cell in zip(self.names, marked, strict=True) if "\0" in cell]
            then = f"It fed {listed([*dict.fromkeys(fed)], 3)}: put what feeds that now in fed_by."
            return after._replace(notice=f"'{name}' is deleted. {then if fed else _OUTPUTS}")
        if (text := self.without([name])) == self.text:
            return after
        return after._replace(text=text, notice=f"'{name}' has left the structure too. {outcome(text)}")

    def without(self, stages: Sequence[str]) -> str:
        """The text, with no word of these stages."""
        text = self.text
        for name in self.spoken(stages):
            text = text.strip() and rewriting.without(text, self.spoken(self.stages), name)
        return text

    def with_feeders(self, header: str) -> "Wiring":
        """A new column of feeders says what the structure did, since blanks would put the stages in parallel."""
        if self.is_tree:
            raise sw.InputError("The structure is a fault tree, which cannot have a column fed_by too.")
        try:
            feeders = rewriting.as_feeders(self.text, self.spoken(self.stages))
        except sw.InputError as error:
            raise sw.InputError(f"{error} Change or clear the structure before you add fed_by.") from None
        names = {tag: name for name, tag in self.tags}
        fed = {name: [names.get(each, each) for each in own] for name, own in zip(self.stages, feeders, strict=True)}
        table = self.named().assign(**{header: ["; ".join(fed.get(name, ())) for name in self.names]})
        notice = f"The column {header} now holds the structure, as it was. A blank there is a source."
        return self._replace(table=table, text="", notice=notice)

    def without_column(self, column: int) -> "Wiring":
        after = self._replace(table=self.table.iloc[:, [i for i in range(self.table.shape[1]) if i != column]])
        if self.feeders and not after.feeders:
            return after._replace(notice=f"The feeders are deleted. {outcome(self.text)}")
        return after

    def for_a_file(self) -> pd.DataFrame:
        """The table, with the structure in rows above its header, where the reader looks for it."""
        pieces = structure_rows(self.text)
        if not pieces:
            return self.table
        rows = [*map(list, pieces), list(self.table.columns), *self.table.to_numpy().tolist()]
        if len(pieces) > 3:  # the header is then too far down to show which separator the file has
            rows.insert(0, ["sep="])
        first, *rest = ([*row, *[""] * (max(self.table.shape[1], 2) - len(row))] for row in rows)
        return pd.DataFrame(rest, columns=first, dtype=object)

    def named(self) -> pd.DataFrame:
        """With its number written in each row that has no name, since a row's number moves when one above it goes."""
        table, column = self.table.copy(), column_of(self.table, "stage")
        if column is None:
            table.insert(0, "stage", list(self.names))
        else:
            cells = zip(table.iloc[:, column], self.names, strict=True)
            table.iloc[:, column] = [cell if cell.strip() else name for cell, name in cells]
        return table


def outcome(text: str) -> str:
    text = " ".join(text.split())
    return f"The structure is now: {text[:160]}{'…' * (len(text) > 160)}" if text else "All stages are now in series."
