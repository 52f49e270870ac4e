"""A table on its way to a model: columns with a meaning, the rows still in play, and every fault found so far."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from decimal import Decimal
from weakref import WeakKeyDictionary

from sparewise.files.formats.grid import Unstored
from sparewise.files.formats.table import ALSO_COUNTED, SETTINGS, STRUCTURE, WARNING
from sparewise.files.meaning.columns import BLANKS, IGNORE, RESOURCE, Column, check, read_columns
from sparewise.files.meaning.header import Source, from_frame, table_of
from sparewise.files.meaning.names import choose_names
from sparewise.files.meaning.rows import REPEAT, asides
from sparewise.files.meaning.stated_units import unit_in_remarks, units_by_row
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.values import WORKED, Value, Values, unit_fault, unstored
from sparewise.files.meaning.vocabulary import DERIVED, parse, simplified
from sparewise.model.columns import FIELDS, FRACTIONS, SHARE, WORDS, Rule
from sparewise.support.errors import InputError, Problem
from sparewise.support.formatting import as_with_column, listed
from sparewise.support.lazy import pd
from sparewise.support.numbers import spelt, written

Where = int | str  #: a column, by position or by meaning

_REFUSED: WeakKeyDictionary[InputError, Cells] = WeakKeyDictionary()
DITTO = frozenset(('"', "''", "″", "〃", "”", "ditto", "Ditto", "DITTO", "do.", "same as above", "as above"))


class Cells:
    """Each step of reading drops rows or rewrites cells here, and says so in a note or a warning.

    A step claims each column that it uses: by reading it with `numbers` or `words`, by giving it a meaning, or with
    `claim` or `spend`. A look at its `texts` or `values` claims nothing. `close_accounts` reports what is left.
    A *guess* is a warning whose cause the table no longer shows once that step is done.
    """

    def __init__(
        self, table: Table | pd.DataFrame, columns: Mapping[str, str] | None = None, decimal: str | None = None
    ) -> None:
        if decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is '.' or ','; got '{decimal}'.")
        self.table = table = table if isinstance(table, Table) else from_frame(table, columns)
        stated = [(row[0], row[1]) for row in table.titles if row[0] in SETTINGS and len(row) > 1]
        self.settings, self.headers = dict(stated), list(table.headers)
        if STRUCTURE in self.settings:  # a long one takes several cells
            self.settings[STRUCTURE] = " ".join(text for label, text in stated if label == STRUCTURE)
        self.notes, self.warnings = list(table.notes), list[str]()
        self.guesses = [*table.warnings, *(text for label, text in stated if label == WARNING)]
        self.claimed: set[int] = set()
        self.rewritten: set[int] = set()  #: the columns in which a step has put a number
        self.is_tidy = False  #: whether the columns, as they stand, would read back to the same table
        self.summaries: set[int] = set()  #: the origins of the rows that were left out as standing for others
        self.copied: set[int] = set()  #: the origins of the assemblies that are copied whole
        self.holders: dict[int, int] = {}  #: by origin, the nearest of those that holds a row
        self.with_waiting: dict[str, set[int]] = {}  #: by resource, the origins that say what a waiting unit uses
        self._problems: dict[Problem, None] = {}

        given = {name: RESOURCE for label, name in stated if label == ALSO_COUNTED and name in self.headers}
        every = _by_column(table.rows, len(self.headers))
        first_look = read_columns(self.headers, every, given | dict(columns or {}))
        choose_names(first_look, every)
        skipped = {at: x for at, x in asides(first_look, table).items() if table.events.isdisjoint(table.rows[at])}
        #: For each row in play, its position in `table.rows`.
        self.origins = [at for at, row in enumerate(table.rows) if at not in skipped and any(row)]
        self.note_skipped({table.numbers[at]: what for at, what in skipped.items()})
        self._texts, self.columns = every, first_look
        if len(self.origins) < len(table.rows):
            self._texts = _by_column([table.rows[at] for at in self.origins], len(self.headers))
            self.columns = read_columns(self.headers, self._texts, given | dict(columns or {}))
            choose_names(self.columns, self._texts)
        self.merged = set(table.merged)  #: by origin and column
        if DITTO.isdisjoint(table.events):
            self._follow_dittos()
        #: The filled cells of each row above the header, and of each below it that is no part.
        self.asides = [row for row in table.titles if row[0] not in SETTINGS]
        below = [list(filter(None, table.rows[at])) for at, what in skipped.items() if what != REPEAT]
        self.asides, self.footers = self.asides + below, len(below)
        self.remarks = [" ".join(row) for row in self.asides]
        self._apply_remarks(self.remarks)
        self._given = self._texts[:]
        self._reader = Values(
            self.columns, self._texts[:], units_by_row(self.columns, self._texts), decimal, table.separator
        )
        self._read_rows: list[int] | None = None  # which of the reader's rows are in play, unless all are
        self._values: dict[int, list[Value]] = {}
        self.opened = self.columns[:]  #: the file's own columns, as they were understood before any step
        self._index()
        self.claim(*self.having("unit"))
        self.labels = [""] * len(self)  #: the stage that a fault in each row is reported under

    @classmethod
    def open(
        cls,
        source: Source,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        unused: Collection[str] = (),
    ) -> Cells:
        """The cells of a file or a DataFrame, unless a column is ambiguous or there are no rows.

        A column with an `unused` meaning belongs to another question, and is left as if it had none.
        """
        cells = cls(table_of(source, sheet, encoding, columns), columns, decimal)
        for at, column in enumerate(cells.columns):
            if column.meaning in unused:
                cells.columns[at] = Column(column.header, None)
            elif column.meaning != DERIVED and not column.problem and (fault := unit_fault(column)):
                cure = f"State it in the header, or map it {as_with_column(column.header, f'{column.kind} (UNIT)')}."
                cells.columns[at] = column._replace(problem=f"Column '{column.header}' {fault}. {cure}")
        check(cells.columns)
        cells._index()
        cells.require_rows()
        cells.opened = cells.columns[:]
        return cells

    def __len__(self) -> int:
        return len(self.origins)

    def require_rows(self) -> None:
        if not len(self):
            raise InputError("The table has no rows below its header; add a stage.")

    def at(self, column: Where) -> int | None:
        """The position of the first column with a meaning."""
        return column if isinstance(column, int) else self._first.get(column)

    def having(self, *meanings: str | None) -> list[int]:
        return [at for at, column in enumerate(self.columns) if column.meaning in meanings]

    def has(self, *meanings: str) -> bool:
        return not self._first.keys().isdisjoint(meanings)

    def had(self, meaning: str) -> bool:
        """Whether the file has such a column, though a step may have spent it."""
        return any(column.meaning == meaning for column in self.opened)

    def header(self, column: Where) -> str:
        return "" if (at := self.at(column)) is None else self.headers[at]

    def row_number(self, row: int) -> int:
        return self.table.numbers[self.origins[row]]

    def position(self, row: int) -> int:
        """Where a row stood in the table as given."""
        return self.origins[row] + self.table.first

    def assembly_rows(self) -> list[int]:
        return [row for row, origin in enumerate(self.origins) if origin in self.copied]

    def holder_rows(self) -> list[int | None]:
        """For each row, the copied assembly that holds it."""
        rows = {self.origins[row]: row for row in self.assembly_rows()}
        return [rows.get(self.holders.get(origin, -1)) for origin in self.origins]

    def texts(self, column: Where) -> list[str]:
        """The cells of a column; blanks if the table lacks it."""
        return self._no_texts if (at := self.at(column)) is None else self._texts[at]

    def as_given(self, column: int) -> list[str]:
        """The cells of one of the file's own columns before any step, assemblies and totals included."""
        return self._given[column]

    def values(self, column: Where) -> list[Value]:
        """A column's cells as numbers in the standard unit. Unlike `numbers`, this finds no fault."""
        if (at := self.at(column)) is None:
            return self._no_values
        if at not in self._values:
            read = self._reader.of(at)
            self._values[at] = read if self._read_rows is None else [read[row] for row in self._read_rows]
            self.notes += [note for note in self._reader.notes if note not in self.notes]
            self.guesses += [guess for guess in self._reader.guesses if guess not in self.guesses]
        return self._values[at]

    def has_units(self, column: int) -> bool:
        return column >= len(self.table.headers) or self._reader.has_units(column)

    def unit_of(self, column: int) -> str:
        """The one unit in which a column was written; blank if it had none, or several."""
        return self._reader.unit_of(column) if column < len(self.table.headers) else ""

    def numbers(self, column: Where, rule: Rule | None = None, *, required: bool = False) -> list[Decimal | None]:
        """A column's numbers, with None for a blank or a bad cell. The rule is by default the column's own."""
        if (at := self.at(column)) is None:
            return [None] * len(self)
        values = self.values(at)
        if self.columns[at].meaning is not None:
            self.claim(at)
        if self.table.events and self.columns[at].kind == "failure_probability":  # an event may be certain
            rule = rule or SHARE
        rule = rule or FIELDS.get(self.columns[at].kind, FIELDS["derived"]).rule
        holds = rule.holds
        numbers = [value if isinstance(value, Decimal) and holds(value) else None for value in values]
        for row in [row for row, number in enumerate(numbers) if number is None]:
            text, value = self._texts[at][row], values[row]
            if value is None and required and self.origins[row] not in self.copied:
                self.fault(row, at, f"'{text}' is not a number" if text else "is empty; enter a number")
            elif isinstance(value, str):
                self.fault(row, at, f"'{text[:60]}' {value}")
            elif value is not None:
                percent = self.columns[at].meaning in FRACTIONS and 1 < value <= 100
                hint = f"; for a percentage write {text.rstrip('%')}%, or put (%) in the header" * percent
                self.fault(row, at, f"'{text[:60]}' must be {rule.words}{hint}")
        return numbers

    def words(self, column: str, spellings: Mapping[str, str]) -> list[str | None]:
        """A column of fixed words, each under its standard spelling."""
        self.claim(*self.having(column)[:1])
        known = {text: spellings.get(simplified(text)) for text in set(self.texts(column))}
        for row, text in enumerate(self.texts(column)):
            if known[text] is None and text not in BLANKS:
                self.fault(row, column, f"'{text[:60]}' must be {' or '.join(dict.fromkeys(spellings.values()))}")
        return [known[text] for text in self.texts(column)]

    def holds_numbers(self, column: int) -> bool:
        return any(written(text) for text in self._texts[column][:200] if text)

    def one_of(
        self, rows: Sequence[int], values: list[Decimal | None], column: Where, whole: str = "stage"
    ) -> Decimal | None:
        """A value that belongs to several rows: any of them may give it, but they must agree."""
        given = [row for row in rows if values[row] is not None]
        for row in given[1:]:
            if values[row] != values[given[0]]:
                self.fault(row, column, f"{values[row]} differs from {values[given[0]]} on another row of the {whole}")
        return values[given[0]] if given else None

    def keep(self, rows: Sequence[int]) -> None:
        """Leave only these rows in play."""
        self._read_rows = list(rows) if self._read_rows is None else [self._read_rows[row] for row in rows]
        self.origins, self.labels = [self.origins[row] for row in rows], [self.labels[row] for row in rows]
        self._texts = [[texts[row] for row in rows] for texts in self._texts]
        self._values = {at: [values[row] for row in rows] for at, values in self._values.items()}
        self._index()

    def skip(self, rows: Mapping[int, str], *, summaries: bool = True) -> None:
        """Drop rows, noting what each was taken for. Most are `summaries` of others, such as totals and assemblies."""
        if rows:
            self.summaries.update(self.origins[row] for row in rows if summaries)
            self.note_skipped({self.row_number(row): what for row, what in sorted(rows.items())})
            self.keep([row for row in range(len(self)) if row not in rows])

    def note_skipped(self, rows: Mapping[int, str]) -> None:
        for what in dict.fromkeys(rows.values()):
            numbers = [str(number) for number, each in rows.items() if each == what]
            subject = f"Row {numbers[0]} is" if len(numbers) == 1 else f"Each of rows {listed(numbers)} is"
            self.notes.append(f"{subject} ignored as {what}.")

    def add(self, meaning: str) -> int:
        """A new, blank column."""
        self.headers.append(meaning)
        self.columns.append(Column(meaning, meaning, stated=True))
        self._texts.append([""] * len(self))
        self._values[len(self.columns) - 1] = [None] * len(self)
        self._index()
        return len(self.columns) - 1

    def ensure(self, meaning: str) -> int:
        return self.add(meaning) if (at := self.at(meaning)) is None else at

    def recast(self, column: int, meaning: str | None) -> None:
        """Give a column another meaning. Its numbers stay as they were read. With None, it is unclaimed again."""
        if meaning is None:
            self.claimed.discard(column)
        elif meaning != IGNORE:
            self.claim(column)
        if meaning not in (None, IGNORE, *WORDS) and self.columns[column].meaning is not None:
            self.values(column)
        self.columns[column] = self.columns[column]._replace(meaning=meaning, stated=False)
        self._index()

    def restore(self, column: int, like: int) -> None:
        """Give back its own meaning to a column that lost it to a rival, and the rival's unit if it has none."""
        self.columns[column] = self.opened[column] = self.columns[column]._replace(
            meaning=parse(self.headers[column]).meaning
        )
        self._values.pop(column, None)
        self.lend_unit(like, column)
        self._index()

    def lend_unit(self, lender: int, column: int) -> None:
        """A column of rates with no unit takes that of another."""
        unit = self.columns[lender].unit or {"fit": "FIT", "fpmh": "FPMH"}.get(
            parse(self.headers[lender]).meaning or ""
        )
        if unit and self.columns[column].kind == "failure_rate" and not self.has_units(column):
            self.columns[column] = self.columns[column]._replace(unit=unit)
            self._values.pop(column, None)

    def claim(self, *columns: int) -> None:
        self.claimed.update(columns)

    def spend(self, column: int, note: str = "") -> None:
        """Claim a column whose content has passed into others, and take it out of the table."""
        self.claim(column)
        self.recast(column, IGNORE)
        self.notes += [f"Column '{self.headers[column]}' {note}."] * bool(note)

    def put(self, column: int, row: int, number: Decimal | None) -> None:
        """Set a cell to a number that was worked out, in the standard unit."""
        number = (
            None if number is None else WORKED.plus(number) if self.columns[column].kind not in FRACTIONS else number
        )
        self.values(column)[row] = number
        self.rewritten.add(column)
        self._own(column)[row] = "" if number is None else spelt(number)

    def write(self, column: int, texts: Iterable[str]) -> None:
        """Set the cells of a column of words."""
        self._texts[column] = list(texts)

    def copy(self, column: int, source: int, row: int) -> None:
        if self.columns[column].meaning not in WORDS:
            self.values(column)[row] = self.values(column)[source]
        self._own(column)[row] = self._texts[column][source]

    def fault(self, row: int, column: Where | None, words: str) -> None:
        at = None if column is None else self.at(column)
        header = None if at is None else self.headers[at]
        place = f"Row {self.row_number(row)}"
        place += f", stage '{self.labels[row]}'" if self.labels[row] else ""
        place += f", column '{header}'" if header else ""
        self._problems[Problem(f"{place}: {words}.", self.position(row), header)] = None

    def refuse_unstored_words(self) -> None:
        for at in self.having(
            "stage", "part", "level", "parent", "fed_by", "unit", "voting", "redundancy", "backup", "switch_model"
        ):
            for row, text in enumerate(self._texts[at]):
                if isinstance(text, Unstored):
                    self.fault(row, at, f"'{text[:60]}' {unstored(text)}")

    def take_problems(self) -> tuple[Problem, ...]:
        problems, self._problems = self._problems, {}
        return tuple(sorted(problems, key=lambda problem: problem.row or 0))

    def raise_problems(self) -> None:
        if self._problems:
            raise self.refusal(self.take_problems())

    def refusal(self, problems: Iterable[Problem]) -> InputError:
        """An error from which `cells_of` finds these cells again."""
        _REFUSED[error := InputError(problems)] = self
        return error

    def _index(self) -> None:
        self._first = {column.meaning: at for at, column in reversed(list(enumerate(self.columns)))}
        self._no_texts, self._no_values = [""] * len(self), list[Value]([None] * len(self))

    def _own(self, column: int) -> list[str]:
        """A column's texts, apart from those that the reader of numbers holds."""
        if self._read_rows is None:
            self.keep(range(len(self)))
        return self._texts[column]

    def _follow_dittos(self) -> None:
        for at, texts in enumerate(self._texts):
            for row in range(1, len(texts)) if not DITTO.isdisjoint(texts) else ():
                if texts[row] in DITTO:
                    texts[row] = texts[row - 1]
                    self.merged.add((self.origins[row], at))

    def _apply_remarks(self, remarks: list[str]) -> None:
        for at, column in enumerate(self.columns if remarks else ()):
            if found := unit_in_remarks(column, remarks):
                self.columns[at] = column._replace(unit=found[0])
                self.notes.append(f"Column '{column.header}' takes its unit from the remark '{found[1].strip()[:80]}'.")


def cells_of(error: InputError) -> Cells | None:
    return _REFUSED.get(error)


def _by_column(rows: list[list[str]], width: int) -> list[list[str]]:
    return [list(column) for column in zip(*rows, strict=True)] or [[] for _ in range(width)]
