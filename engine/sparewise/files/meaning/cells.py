"""A table's cells as names and exact numbers, collecting every fault so that all are reported at once."""

import os
from collections.abc import Callable, Mapping
from decimal import Context, Decimal
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from sparewise.files.formats.delimited import too_many_rows
from sparewise.files.formats.table import ALSO_COUNTED, read_table
from sparewise.files.meaning.columns import IGNORE, RESOURCE, check, read_columns
from sparewise.files.meaning.rows import skipped_rows
from sparewise.model.vocabulary import MEANINGS, WORDS, simplified
from sparewise.support import limits
from sparewise.support.errors import InputError, Problem
from sparewise.support.numbers import Written, to_decimal, written
from sparewise.support.units import FRACTIONS, RATES, TIMES, factor

_WIDE = Context(prec=320)
_BLANKS = ("-", "–", "—", "n/a", "N/A", "NA", "none", "None", "nan", "NaN", "null", "NULL")


class Rule(NamedTuple):
    """What a number must be, in words and as a test."""

    words: str
    holds: Callable[[Decimal], bool]


AMOUNT = Rule("zero or more", lambda x: x >= 0)
POSITIVE = Rule("above 0", lambda x: x > 0)
COUNT = Rule("a whole number, 1 or more", lambda x: x >= 1 and x == int(x))
CHANCE = Rule("above 0 and at most 1", lambda x: 0 < x <= 1)
RISK = Rule("at least 0 and below 1", lambda x: 0 <= x < 1)
SHARE = Rule("from 0 to 1", lambda x: 0 <= x <= 1)


class Cells:
    """The rows of a table that are parts, as text; how each column is read; and the faults found so far."""

    def __init__(
        self, table: pd.DataFrame, columns: Mapping[str, str] | None = None, decimal: str | None = None
    ) -> None:
        if decimal not in (None, ".", ","):
            raise InputError(f"The decimal mark is '.' or ','; got '{decimal}'.")
        if len(table) > limits.ROWS and len(table.dropna(how="all")) > limits.ROWS:
            raise too_many_rows()
        self.headers = [str(header).strip() for header in table.columns]
        self.notes: list[str] = list(table.attrs.get("notes", ()))
        self.problems: list[Problem] = []
        self._decimal, self._semicolons = decimal, table.attrs.get("separator") == ";"
        both = [_texts(column) for _, column in table.items()]
        texts, self._native = [texts for texts, _ in both], [native for _, native in both]
        settings = table.attrs.get("settings", ())
        self.settings: dict[str, str] = dict(settings)
        counted = {name: RESOURCE for label, name in settings if label == ALSO_COUNTED and name in self.headers}
        self.columns = read_columns(self.headers, texts, {**counted, **(columns or {})})
        self.position = {column.meaning: i for i, column in enumerate(self.columns) if column.meaning in MEANINGS}

        from_file = table.index.name == "row" and table.index.dtype.kind == "i"
        self._numbers = table.index.tolist() if from_file else range(1, len(table) + 1)
        rows = {at: row for at, row in enumerate(zip(*texts, strict=True)) if any(row)}
        skipped = skipped_rows(self.columns, list(rows.values()), [self._numbers[at] for at in rows])
        self._rows = [at for order, at in enumerate(rows) if order not in skipped]
        every = list(rows)
        self.notes += [f"Row {self._numbers[every[order]]} is ignored as {what}." for order, what in skipped.items()]
        self._texts = [[column[at] for at in self._rows] for column in texts]
        self._read: dict[int, dict[str, Decimal | str]] = {}
        self.labels = [""] * len(self._rows)

    @classmethod
    def open(
        cls,
        source: str | os.PathLike[str] | pd.DataFrame,
        sheet: str | None = None,
        columns: Mapping[str, str] | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
    ) -> "Cells":
        """The cells of a file or a DataFrame, unless a column is ambiguous or there are no rows."""
        if not isinstance(source, pd.DataFrame | str | os.PathLike):
            raise InputError(f"The table must be a path or a DataFrame, not a {type(source).__name__}.")
        if not isinstance(source, pd.DataFrame):
            source = read_table(Path(source), sheet=sheet, encoding=encoding, columns=columns)
        cells = cls(source, columns, decimal)
        check(cells.columns)
        if not len(cells):
            raise InputError("The table has no rows below its header; add a stage.")
        for header, meaning, unit, _ in cells.columns:
            if meaning == IGNORE:
                cells.notes.append(f"Column '{header}' is ignored.")
            elif meaning in MEANINGS and (simplified(header) != simplified(meaning) or factor(meaning, unit) != 1):
                cells.notes.append(f"Column '{header}' is read as {meaning}{f', in {unit}' * bool(unit)}.")
        return cells

    def __len__(self) -> int:
        return len(self._rows)

    def row_number(self, row: int) -> int:
        return self._numbers[self._rows[row]]

    def texts(self, column: int | str) -> list[str]:
        """The cells of a column, by position or by meaning; blanks if the table lacks it."""
        at = self._at(column)
        return [""] * len(self) if at is None else self._texts[at]

    def numbers(self, column: int | str, rule: Rule, *, required: bool = False) -> list[Decimal | None]:
        """A column's numbers in its own unit, with None for a blank or a bad cell."""
        if (at := self._at(column)) is None:
            return [None] * len(self)
        read = self._numbers_in(at)
        valid = {text: number for text, number in read.items() if isinstance(number, Decimal) and rule.holds(number)}
        for row, text in enumerate(self._texts[at] if len(valid) < len(read) else ()):
            if text in valid or (not required and self.is_blank(text)):
                continue
            fault = read[text] if isinstance(read[text], str) else f"must be {rule.words}"
            if (
                self.columns[at].meaning in FRACTIONS
                and isinstance(number := read[text], Decimal)
                and 1 < number <= 100
            ):
                fault += f"; for a percentage write {text.rstrip('%')}%, or put (%) in the header"  # type: ignore[operator]
            self.fault(row, at, f"'{text[:60]}' {fault}" if text else "is empty; enter a number")
        return [valid.get(text) for text in self._texts[at]]

    def words(self, column: str, spellings: Mapping[str, str]) -> list[str | None]:
        """A column of fixed words, each under its standard spelling."""
        if column not in self.position:
            return [None] * len(self)
        found = [spellings.get(simplified(text)) for text in self.texts(column)]
        for row, (text, word) in enumerate(zip(self.texts(column), found, strict=True)):
            if word is None and not self.is_blank(text):
                self.fault(row, column, f"'{text[:60]}' must be {' or '.join(dict.fromkeys(spellings.values()))}")
        return found

    @staticmethod
    def is_blank(text: str) -> bool:
        return not text or text in _BLANKS

    def holds_numbers(self, column: int) -> bool:
        return any(written(text) for text in self._texts[column][:200])

    def one_of(self, rows: list[int], values: list[Decimal | None], column: str) -> Decimal | None:
        """A value that belongs to a whole stage: any of its rows may give it, but they must agree."""
        given = [row for row in rows if values[row] is not None]
        for row in given[1:]:
            if values[row] != values[given[0]]:
                self.fault(row, column, f"{values[row]} differs from {values[given[0]]} on another row of the stage")
        return values[given[0]] if given else None

    def fault(self, row: int, column: int | str | None, words: str) -> None:
        at = None if column is None else self._at(column)
        header = None if at is None else self.headers[at]
        place = f"Row {self.row_number(row)}"
        place += f", stage '{self.labels[row]}'" if self.labels[row] else ""
        place += f", column '{header}'" if header else ""
        self.problems.append(Problem(f"{place}: {words}.", self._rows[row], header))

    def take_problems(self) -> tuple[Problem, ...]:
        problems, self.problems = self.problems, []
        return tuple(sorted(problems, key=lambda problem: problem.row or 0))

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(self.take_problems())

    def tidy(self) -> pd.DataFrame:
        """The table as text under the standard headers, with plain numbers in the standard units."""
        frames = []
        for at, (header, meaning, *_) in enumerate(self.columns):
            texts = self._texts[at]
            if meaning not in WORDS and meaning != IGNORE:
                read = self._numbers_in(at)
                if meaning or all(isinstance(number, Decimal) for number in read.values()):
                    texts = [_plain(text, read[text]) for text in texts]
            if meaning != IGNORE:
                frames.append(pd.Series(texts, name=meaning if meaning in MEANINGS else header, dtype=object))
        return pd.concat(frames, axis=1)

    def _at(self, column: int | str) -> int | None:
        return self.position.get(column) if isinstance(column, str) else column

    def _numbers_in(self, column: int) -> dict[str, Decimal | str]:
        """Each distinct text of a column, as a number or as the reason why it is none."""
        if (
            column not in self._read
            and not self.columns[column].unit
            and self._native[column].issuperset(self._texts[column])
        ):
            plain = ((text, to_decimal(text)) for text in self._native[column])
            self._read[column] = {text: "is not a number" if number is None else number for text, number in plain}
        if column not in self._read:
            cells = self._written(column)
            marks = self._marks(column) if any(cell and cell.is_ambiguous for cell in cells.values()) else set()
            units = {cell.unit for cell in cells.values() if cell and cell.unit}
            self._read[column] = {text: self._value(column, text, cell, marks, units) for text, cell in cells.items()}
        return self._read[column]

    def _written(self, column: int) -> dict[str, Written | None]:
        cells = {}
        for text in dict.fromkeys(self._texts[column]):
            cell = written(text)
            cells[text] = Written(cell.point, cell.point) if cell and text in self._native[column] else cell
        return cells

    def _marks(self, column: int) -> set[str | None]:
        """The decimal marks that settle an ambiguous cell: the user's, else the column's, else the whole table's."""
        own = {cell.mark for cell in self._written(column).values() if cell} - {None}
        return {self._decimal} if self._decimal else own or self._table_marks

    @cached_property
    def _table_marks(self) -> set[str | None]:
        numeric = (at for meaning, at in self.position.items() if meaning not in WORDS)
        return {cell.mark for at in numeric for cell in self._written(at).values() if cell} - {None}

    def _value(
        self, column: int, text: str, cell: Written | None, marks: set[str | None], units: set[str]
    ) -> Decimal | str:
        if cell is None:
            return "is not a number"
        header, meaning, unit, _ = self.columns[column]
        number = cell.comma if cell.point is None else cell.point
        if cell.is_ambiguous:
            if len(marks) > 1 or (not marks and ("," in text or self._semicolons)):
                return (
                    f"is ambiguous: {cell.point} or {cell.comma}? Write it without a thousands separator, "
                    "or name the decimal mark, as with --decimal"
                )
            number = cell.comma if marks == {","} else cell.point
            if number == max(cell.point or 0, cell.comma or 0) and not self._decimal:
                self._note(
                    f"In column '{header}', other numbers show that '{',' if ',' in text else '.'}' groups thousands."
                )
        assert number is not None
        if not (unit := cell.unit or unit):
            return number
        scale = factor(meaning or RESOURCE, unit)
        if meaning in TIMES or meaning in RATES or (meaning in FRACTIONS and cell.unit):
            if scale is None:
                return f"has the unit '{unit}', which is not known for {meaning}; use hours, years, FIT, FPMH or %"
        elif meaning not in FRACTIONS:
            if cell.unit and (scale is None or len(units) > 1 or self._contradicts(column, cell.unit)):
                return (
                    "is not a number"
                    if scale is None
                    else "is not in the same unit or currency as the rest of its column"
                )
            return number
        elif scale and number <= 1 and meaning in ("reliability", "availability"):
            return f"is under a header in {unit}: is it {number}% or {number * 100}%? Write the % sign in the cell"
        return _WIDE.multiply(number, scale or 1)

    def _contradicts(self, column: int, unit: str) -> bool:
        """Whether a cell's unit of mass or power differs from its header's. A currency may be a sign and a code."""
        stated = self.columns[column].unit.casefold()
        return self.columns[column].meaning != "cost" and bool(stated) and stated != unit

    def _note(self, note: str) -> None:
        if note not in self.notes:
            self.notes.append(note)


def _texts(column: pd.Series) -> tuple[list[str], set[str]]:
    """The cells as text, and those texts that were numbers already, in which no locale can be mistaken."""
    array = column.to_numpy()
    if array.dtype.kind in "iuf":  # a stage that pandas made 1.0 is named 1
        spelt = map(str, array if array.dtype == "float32" else array.tolist())
        texts = ["" if text == "nan" else text.removesuffix(".0") for text in spelt]
        return texts, set(texts)
    values = column.to_numpy(object, na_value="").tolist()
    return [str(value).strip() for value in values], {str(value) for value in values if not isinstance(value, str)}


def _plain(text: str, number: Decimal | str) -> str:
    if isinstance(number, str):
        return text
    if str(number) == text:
        return text
    number = number.normalize(_WIDE)
    return f"{number:f}" if -7 < number.adjusted() < 16 else f"{number:e}"
