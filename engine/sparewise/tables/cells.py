"""Cells to exact numbers, collecting every fault so that all are reported at once."""

from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import NamedTuple

import pandas as pd

from ..errors import InputError, Problem


class Rule(NamedTuple):
    """What a number must be, in words and as a test."""

    words: str
    holds: Callable[[Decimal], bool]


AMOUNT = Rule("zero or more", lambda x: x >= 0)
POSITIVE = Rule("above 0", lambda x: x > 0)
COUNT = Rule("a whole number, 1 or more", lambda x: x >= 1 and x == int(x))
CHANCE = Rule("above 0 and at most 1", lambda x: 0 < x <= 1)
RISK = Rule("at least 0 and below 1", lambda x: 0 <= x < 1)


def to_decimal(text: str) -> Decimal | None:
    """The number that a text spells, if it is one that doubles can hold."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 290 and "_" not in text else None


class Cells:
    """The rows of a table that are not blank, as text, and the faults found in them so far."""

    def __init__(self, table: pd.DataFrame) -> None:
        self.table = table
        self.headers = [str(header) for header in table.columns]
        columns = [_texts(column) for _, column in table.items()]
        self.positions = [row for row, cells in enumerate(zip(*columns, strict=True)) if any(cells)]
        self.columns = [[column[row] for row in self.positions] for column in columns]
        self._numbers = table.index if table.index.name == "row" else range(1, len(table) + 1)
        self.labels = [""] * len(self.positions)
        self.problems: list[Problem] = []
        self.notes: list[str] = []

    def __len__(self) -> int:
        return len(self.positions)

    def texts(self, column: int | None) -> list[str]:
        return [""] * len(self) if column is None else self.columns[column]

    def numbers(self, column: int | None, rule: Rule, *, required: bool = False) -> list[Decimal | None]:
        """A column's numbers, with None for a blank or a bad cell."""
        if column is None:
            return [None] * len(self)
        texts = self.columns[column]
        read = {text: to_decimal(text) for text in set(texts)}
        valid = {text: number for text, number in read.items() if number is not None and rule.holds(number)}
        for row, text in enumerate(texts if len(valid) < len(read) else ()):
            if not text:
                if required:
                    self.fault(row, column, "is empty; enter a number")
            elif text not in valid:
                fault = "is not a number" if read[text] is None else f"must be {rule.words}"
                self.fault(row, column, f"'{text[:60]}' {fault}")
        return [valid.get(text) for text in texts]

    def one_of(self, rows: list[int], values: list[Decimal | None], column: int | None) -> Decimal | None:
        """A value that belongs to a whole stage: any of its rows may give it, but they must agree."""
        given = [row for row in rows if values[row] is not None]
        for row in given:
            if values[row] != values[given[0]]:
                self.fault(row, column, f"{values[row]} differs from {values[given[0]]} on another row of the stage")
        return values[given[0]] if given else None

    def fault(self, row: int, column: int | None, words: str) -> None:
        header = None if column is None else self.headers[column]
        place = f"Row {self._numbers[self.positions[row]]}"
        place += f", stage '{self.labels[row]}'" if self.labels[row] else ""
        place += f", column '{header}'" if header else ""
        self.problems.append(Problem(f"{place}: {words}.", self.positions[row], header))

    def take_problems(self) -> tuple[Problem, ...]:
        problems, self.problems = self.problems, []
        return tuple(sorted(problems, key=lambda problem: problem.row or 0))

    def raise_problems(self) -> None:
        if self.problems:
            raise InputError(self.take_problems())


def _texts(column: pd.Series) -> list[str]:
    values = column.to_numpy() if column.dtype == "float32" else column.tolist()
    return ["" if blank else str(value).strip() for value, blank in zip(values, column.isna().tolist(), strict=True)]
