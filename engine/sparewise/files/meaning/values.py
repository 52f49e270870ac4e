"""A column's cells as exact numbers in the standard unit, or as the reason why each is none."""

import re
from decimal import Context, Decimal
from functools import cached_property

from sparewise.files.formats.grid import Unstored
from sparewise.files.meaning.columns import BLANKS, Column
from sparewise.files.meaning.table import Native
from sparewise.model.columns import COUNTS, FRACTIONS, LIKE_RATES, TIMES, WORDS, factor
from sparewise.support.numbers import Written, to_decimal, written
from sparewise.support.units import CLOCK_FORMAT

#: A number, what is wrong with the cell, or None for a blank.
Value = Decimal | str | None

#: For figures that were worked out: as many digits as a spreadsheet keeps.
WORKED = Context(prec=15)
_WIDE = Context(prec=320)
#: A number that means the same in every locale, as 1.250 does not.
_PLAIN = re.compile(r"0\.\d{1,30}|\d{1,30}(?:\.\d\d?|\.\d{4,30})?", re.ASCII)
_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))? ?(h|hrs?|hours?)?", re.IGNORECASE)
#: A word after a count, unless it multiplies the count, measures something, or sets some of the units apart.
_A_NOUN = re.compile(
    r"(?!(?:pairs?|dozens?|doz|gross|hundreds?|thousands?|millions?|lots?|box(?:es)?|packs?|reels?|kits?|spares?"
    r"|stand-?by|redundant|backups?|extra|more|max|min|met(?:er|re)s?|feet|foot|inch(?:es)?|miles?|lit(?:er|re)s?)$)"
    r"[^\W\d]{3,}"
)
_PERIOD = re.compile(r"(?:t\s*=|@|at|over|for|after|per|in|/)?\s*(.+?)(?: mission)?", re.IGNORECASE)
_SCALING = re.compile(
    r"[x×*] ?\d|10\^|\de-?\d|10-\d|000|%|‰|ppm|ppb|million|thousand|hundred|billion|\blog|nines", re.IGNORECASE
)
#: Words that say what a blank does.
_DEFAULTS = {("duty_cycle", words) for words in ("continuous", "cont.", "always on", "24/7")} | {
    ("life_limit", words) for words in ("unlimited", "no limit", "on condition", "indefinite", "∞")
}
_EXAMPLES = dict.fromkeys(TIMES, "hours, days or years") | dict.fromkeys(LIKE_RATES, "FIT, FPMH, per hour or per year")


class Values:
    """Reads the numbers of a whole table, since one column can show the decimal mark of another."""

    def __init__(
        self,
        columns: list[Column],
        texts: list[list[str]],
        units: dict[int, list[str]],
        decimal: str | None,
        separator: str,
    ) -> None:
        self._columns, self._texts, self._units = columns, texts, units
        self._decimal, self._semicolons = decimal, separator == ";"
        self._written_in: dict[int, dict[str, Written | None]] = {}
        self.notes: dict[str, None] = {}
        self.guesses: dict[str, None] = {}

    def of(self, at: int) -> list[Value]:
        column, texts = self._columns[at], self._texts[at]
        if (
            at not in self._units
            and not CLOCK_FORMAT.fullmatch(column.unit)
            and all(map(_PLAIN.fullmatch, distinct := set(texts)))
        ):
            if not column.unit:
                return list(map(Decimal, texts))
            scaled = {text: _in_standard_unit(column, Decimal(text), "", set()) for text in distinct}
            return [scaled[text] for text in texts]
        cells = self._written(at)
        marks = self._marks(at) if any(cell and cell.is_ambiguous for cell in cells.values()) else set()
        apart = self._units.get(at)
        units = {cell.unit for cell in cells.values() if cell and cell.unit}
        if apart is None:
            read = {text: self._value(column, text, cell, marks, units) for text, cell in cells.items()}
            return [read[text] for text in texts]
        units |= {unit.casefold() for unit in apart if unit}
        values: list[Value] = []
        for text, unit in zip(texts, apart, strict=True):
            if (
                (cell := cells[text])
                and not (cell.unit or unit or column.unit)
                and column.kind in (*LIKE_RATES, *TIMES)
            ):
                values.append("has a blank in its column of units")
            else:
                cell = cell and cell._replace(unit=cell.unit or unit.casefold())
                values.append(self._value(column, text, cell, marks, units))
        return values

    def has_units(self, at: int) -> bool:
        """Whether the header, a column of units or every cell gives the numbers a unit."""
        cells = [cell for cell in self._written(at).values() if cell]
        return bool(self._columns[at].unit) or at in self._units or all(cell.unit for cell in cells)

    def unit_of(self, at: int) -> str:
        if at not in self._units and at not in self._written_in:  # its cells are plain numbers
            return self._columns[at].unit
        cells, own = self._written(at), self._columns[at].unit
        apart = self._units.get(at) or [""] * len(self._texts[at])
        pairs = zip(map(cells.get, self._texts[at]), apart, strict=True)
        units = {cell.unit or unit or own for cell, unit in pairs if cell}
        return own if own or len(units) != 1 else units.pop()

    def _written(self, at: int) -> dict[str, Written | None]:
        if at not in self._written_in:
            cells = self._written_in[at] = dict.fromkeys(self._texts[at])
            for text in cells:
                if type(text) is Native:
                    cells[text] = None if (number := to_decimal(text)) is None else Written(number, number)
                elif text:
                    cells[text] = written(text)
        return self._written_in[at]

    def _marks(self, at: int) -> set[str | None]:
        """The decimal marks that settle an ambiguous cell: the user's, else the column's, else the whole table's."""
        own = {cell.mark for cell in self._written(at).values() if cell} - {None}
        return {self._decimal} if self._decimal else own or self._table_marks or self._custom(at)

    @cached_property
    def _table_marks(self) -> set[str | None]:
        numeric = (at for at, column in enumerate(self._columns) if column.meaning not in (None, "ignore", *WORDS))
        return {cell.mark for at in numeric for cell in self._written(at).values() if cell} - {None}

    def _custom(self, at: int) -> set[str | None]:
        """Dollars and pounds go with a decimal point, and nobody gives several lives to a thousandth of an hour."""
        column, cells = self._columns[at], self._written(at)
        commas = [text for text, cell in cells.items() if cell and cell.is_ambiguous and "," in text]
        in_hours = column.kind in ("mtbf", "operating_hours", "life_limit") and factor(column.kind, column.unit) == 1
        signed = any(text[:1] in ("$", "£") for texts in self._texts for text in texts[:20])
        signed = signed or any(
            re.search(r"(?i)(?<![a-z])(us)?\$|£|\b(usd|gbp)\b", each.header) for each in self._columns
        )
        return {"."} if commas and not self._semicolons and (signed or (in_hours and len(commas) > 1)) else set()

    def _value(self, column: Column, text: str, cell: Written | None, marks: set[str | None], units: set[str]) -> Value:
        if (column.kind, text.casefold()) in _DEFAULTS:
            return None
        if column.kind in TIMES and (time := _on_a_clock(column, text, cell)) is not None:
            return time
        cell = cell or (_times(text) if column.kind in COUNTS else None)
        if column.kind in COUNTS and cell and _is_a_noun(cell.unit):
            self.guesses[
                f"In column '{column.header}', the word '{cell.unit}' was taken to name the units that are counted. "
                "If it means anything else, write the number of units alone."
            ] = None
            cell = cell._replace(unit="")
        if cell is None:
            return unstored(text) if isinstance(text, Unstored) else None if text in BLANKS else "is not a number"
        number = cell.comma if cell.point is None else cell.point
        if cell.is_ambiguous:
            if len(marks) > 1 or (not marks and ("," in text or self._semicolons)):
                return (
                    f"is ambiguous: {cell.point} or {cell.comma}? Write it without a thousands separator, "
                    "or name the decimal mark, as with --decimal"
                )
            number = cell.comma if marks == {","} else cell.point
            if number == max(cell.point or 0, cell.comma or 0) and not self._decimal:
                self.notes[f"In column '{column.header}', '{',' if ',' in text else '.'}' groups thousands."] = None
        assert number is not None
        return _in_standard_unit(column, number, cell.unit, units) if cell.unit or column.unit else number


def _is_a_noun(word: str) -> bool:
    return bool(_A_NOUN.fullmatch(word)) and not any(factor(kind, word) for kind in ("quantity", "mtbf", "cost"))


def _times(text: str) -> Written | None:
    """A count written as x2."""
    return written(text[1:].strip()) if text[:1] in ("x", "X", "×") else None


def _on_a_clock(column: Column, text: str, cell: Written | None) -> Value:
    """The hours of a time such as 4:30. Its first figure is in the column's unit, which must be hours or minutes."""
    scale = factor(column.kind, column.unit)
    if not (found := _CLOCK.fullmatch(text)):
        is_plain = cell and not cell.unit and cell.point != 0
        return (
            "must be written as on a clock, such as 4:30" if is_plain and CLOCK_FORMAT.fullmatch(column.unit) else None
        )
    if found[3] or found[4]:  # which can only start with hours
        scale = Decimal(1)
    if scale not in (1, 1 / Decimal(60)):
        return f"is a time on a clock, under a header in {column.unit}"
    return WORKED.multiply(int(found[1]) + Decimal(found[2]) / 60 + Decimal(found[3] or 0) / 3600, scale or 1)


def unstored(cell: Unstored) -> str:
    return (
        f"is a formula with no stored value, in cell {cell.cell}; open the workbook in Excel or LibreOffice, "
        "recalculate and save it, or type the value"
    )


def period_of(unit: str) -> Decimal | None:
    """The hours for which a header such as 'Reliability (1000 h)' says that its chances hold."""
    found = _PERIOD.fullmatch(unit.strip())
    cell = found and written(found[1])
    scale = found and factor("mtbf", cell.unit if cell else found[1])
    if not found or not scale or (cell and not cell.unit) or found[1] in ("-", "a", "s", "d"):
        return None
    return scale * (cell.point or cell.comma or 1) if cell else scale


def unit_fault(column: Column) -> str | None:
    """What is wrong with the unit in a header."""
    kind, unit = column.kind, column.unit
    if not unit or factor(kind, unit):
        return None
    if kind in (*TIMES, *LIKE_RATES, "duty_cycle") or (
        kind in (*FRACTIONS, *COUNTS) and _SCALING.search(unit) and not period_of(unit)
    ):
        return f"has the unit '{unit}', which is not known for {kind}; use {_EXAMPLES.get(kind, 'plain numbers or %')}"
    return None


def _in_standard_unit(column: Column, number: Decimal, own: str, units: set[str]) -> Decimal | str:
    kind = column.kind
    if not own and (fault := unit_fault(column)):
        return fault
    scale = factor(kind, own or column.unit)
    if kind in TIMES or kind in LIKE_RATES:
        if own and column.unit and kind in LIKE_RATES and factor("common_cause", own):  # 1.5% under "per year"
            scale = factor(kind, column.unit if own in column.unit else f"{own} {column.unit}")
        if scale is None:
            return f"has the unit '{own}', which is not known for {kind}; use {_EXAMPLES[kind]}"
        return WORKED.multiply(number, scale)
    if kind in FRACTIONS:
        if own and scale is None:
            return f"has the unit '{own}', which is not known for {kind}; use a fraction or %"
        if not own and scale == Decimal("0.01") and number <= 1 and kind in ("reliability", "availability"):
            return (
                f"is under a header in {column.unit}: is it {number}% or {number * 100}%? Write the % sign in the cell"
            )
        return (WORKED if kind == "duty_cycle" else _WIDE).multiply(number, scale or 1)
    if own and scale is None:
        return "is not a number"
    # A currency may be given as a sign in one place and as a code in another.
    contradicts = kind != "cost" and column.unit and column.unit.casefold() != own
    if own and kind not in COUNTS and (len(units) > 1 or contradicts):
        return "is not in the same unit or currency as the rest of its column"
    return number
