"""Whether the results saved with a sheet's formulas can be trusted.

A library that writes a formula saves 0 or "" with it, and a spreadsheet that calculates only on demand saves what it
last worked out. Some files say so. For the others, plain arithmetic is worked out again, as a witness only.
"""

import math
import re
from typing import Any, NamedTuple

from sparewise.files.formats.grid import Place, Unstored
from sparewise.files.formats.workbook.sheet import Formula, Sheet, address, place
from sparewise.support.formatting import listed

_PLACEHOLDERS = (0, "0", "")
_CELL = r"\$?[A-Z]{1,3}\$?\d{1,7}"
_TOKEN = re.compile(rf"{_CELL}(?::{_CELL})?(?![\w(!])|(?:\d+\.?\d*|\.\d+)(?:E[+-]?\d+)?|(?:SUM|PRODUCT)\(|\S")
_PRECEDENCE = {"+": 1, "-": 1, "*": 2, "/": 2, "^": 3}
_MOST_STEPS = 100_000  # tokens and cells in a sheet; the formulas after that go unchecked
_PRECISION = 1e-8  # some spreadsheets save ten digits


def check(sheet: Sheet) -> list[str]:
    """Mark placeholders as `Unstored` among the sheet's cells, and warn of results that may be out of date."""
    calculator = _Calculator(sheet)
    saved = {at: calculator.value(at) for at in sheet.formulas if at not in sheet.cells}
    agrees = {} if sheet.rounded else {at: calculator.agrees(at) for at in saved}
    wrong = [at for at in agrees if agrees[at] is False]
    empty = [at for at, value in saved.items() if value in _PLACEHOLDERS]
    all_empty = len(empty) == len(saved)
    if sheet.uncalculated or (sheet.manual and all_empty) or not set(wrong).isdisjoint(empty):
        sheet.cells |= {at: Unstored(sheet.formulas[at].written(at), address(*at)) for at in empty}
    unchecked = [at for at in saved if not agrees.get(at) and at not in sheet.cells]
    if any(at not in sheet.cells for at in wrong):
        cause = "Some differ from what their formulas give"
    elif sheet.uncalculated or wrong:
        cause = "The workbook was saved without being calculated"
    elif sheet.manual:
        cause = "The workbook is set to calculate only on demand"
    else:
        cause = "Every formula's result is 0, as when a program writes formulas without working them out"
        unchecked = [at for at in unchecked if all_empty and saved[at] != ""]
    if not unchecked:
        return []
    cells = listed([address(*at) for at in sorted(unchecked, key=lambda at: (agrees.get(at) is None, at))])
    return [
        f"Formulas were read as their saved results, which may be out of date in {cells}. {cause}. "
        "Open it in a spreadsheet, set calculation to automatic, recalculate all and save it."
    ]


class _Number(NamedTuple):
    value: float
    size: float  #: what the value would be if no terms cancelled, to which its rounding error is proportional


class _Calculator:
    """Works out + − * / ^ %, SUM and PRODUCT, from the saved values of the same sheet."""

    def __init__(self, sheet: Sheet) -> None:
        self._values, self._sheet, self._steps = sheet.values, sheet, 0
        self._tokens: list[str] = []
        self._shift = 0, 0

    def value(self, at: Place) -> Any:
        row, column = at
        if at in self._sheet.cells:
            return None
        return self._values[row][column] if row < len(self._values) and column < len(self._values[row]) else ""

    def agrees(self, at: Place) -> bool | None:
        """None if the formula is more than plain arithmetic."""
        formula: Formula = self._sheet.formulas[at]
        saved = 0 if self.value(at) in _PLACEHOLDERS else self.value(at)
        if self._steps > _MOST_STEPS or type(saved) not in (int, float):
            return None
        self._tokens = ["", *reversed(_TOKEN.findall(formula.text.removeprefix("=").upper()))]
        self._steps += len(self._tokens)
        self._shift = at[0] - formula.origin[0], at[1] - formula.origin[1]
        try:
            found = self._expression()
            return abs(found.value - saved) <= _PRECISION * found.size if self._tokens == [""] else None
        except (ArithmeticError, ValueError, IndexError, RecursionError):
            return None

    def _expression(self, above: int = 0) -> _Number:
        left = self._operand()
        while _PRECEDENCE.get(self._tokens[-1], 0) > above:
            sign = self._tokens.pop()
            left = _apply(sign, left, self._expression(_PRECEDENCE[sign]))
        return left

    def _operand(self) -> _Number:
        token = self._tokens.pop()
        if token in ("+", "-"):  # which in a spreadsheet bind tighter than a power
            return _apply(token, _Number(0, 0), self._operand())
        if token.endswith("("):
            terms = self._arguments() if token != "(" else [self._expression()]
            if self._tokens.pop() != ")":
                raise ValueError(token)
            join = math.prod if token == "PRODUCT(" and terms else sum
            found = _Number(join(term.value for term in terms), join(term.size for term in terms))
        else:
            [value] = self._cells(token) if re.fullmatch(_CELL, token) else [float(token)]
            if type(value) not in (int, float) and value != "":
                raise ValueError(token)
            found = _Number(value or 0, abs(value or 0))
        while self._tokens[-1] == "%":
            self._tokens.pop()
            found = _Number(found.value / 100, found.size / 100)
        return found

    def _arguments(self) -> list[_Number]:
        terms = []
        while True:
            if re.match(_CELL, self._tokens[-1]) and self._tokens[-2] in (",", ";", ")"):
                cells = [cell for cell in self._cells(self._tokens.pop()) if type(cell) is not str]
                if any(type(cell) not in (int, float) for cell in cells):
                    raise ValueError(cells)
                terms += [_Number(cell, abs(cell)) for cell in cells]
            else:
                terms.append(self._expression())
                if not terms[-1].size:  # perhaps a blank cell in brackets, which PRODUCT passes over
                    raise ValueError(terms)
            if self._tokens[-1] not in (",", ";"):
                return terms
            self._tokens.pop()

    def _cells(self, reference: str) -> list[Any]:
        corners = [
            (row + self._shift[0] * ("$" not in cell[1:]), column + self._shift[1] * (cell[0] != "$"))
            for cell in reference.split(":")
            for row, column in [place(cell)]
        ]
        rows, columns = (range(min(ends), max(ends) + 1) for ends in zip(*corners, strict=True))
        steps = len(rows) * len(columns)
        if rows.start < 0 or columns.start < 0 or self._steps + steps > _MOST_STEPS:
            raise ValueError(reference)
        self._steps += steps
        return [self.value((row, column)) for row in rows for column in columns]


def _apply(sign: str, left: _Number, right: _Number) -> _Number:
    if sign in "+-":
        return _Number(left.value + (right.value if sign == "+" else -right.value), left.size + right.size)
    if sign == "*":
        return _Number(left.value * right.value, left.size * right.size)
    if sign == "/":
        return _Number(left.value / right.value, left.size * right.size / right.value**2)
    power = math.pow(left.value, right.value)
    return _Number(power, abs(power * (1 + right.size) * left.size / left.value))
