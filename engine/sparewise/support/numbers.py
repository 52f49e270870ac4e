"""Numbers as people write them: decimal commas, thousands separators, currency signs, percentages and units."""

import re
from collections.abc import Iterable
from decimal import Context, Decimal, InvalidOperation
from typing import NamedTuple

from sparewise.support.units import CURRENCIES, plain_powers

_WRITTEN = re.compile(
    rf"(?P<sign>[-+]?)\s*(?P<before>{CURRENCIES})?\s*(?P<inner>-?)(?P<digits>[.,]?\d[\d.,' ]*?)(?P<power>e[-+]?\d+)?"
    r"(?:[.,]-)?\s*(?P<after>[^\d\s.,'+-].{0,24})?",
    re.IGNORECASE,
)
_WIDE = Context(prec=320)
_TIMES_TEN = re.compile(r"(?<=\d) ?[xX×*·] ?10(?:\^|(?=-))([-+]?\d+)")
_ROUGHLY = re.compile(r"(?i)^(?:[~≈]|approx\.?|about|ca\.?)\s*")
_FOR_ONE = re.compile(
    r"(?i)(?<=\S)\s*(?:\(each\)|(?<![a-z])(?:each|ea\.?|apiece|per (?:unit|piece|item))|/ ?(?:ea|unit|pc))$"
)
_SPELLINGS = {
    ".": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:(?:,\d\d)*,\d{3}|(?:[, ']\d{3})+))(?:\.\d*)?"),
    ",": re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[. ']\d{3})+)(?:,\d+)?"),
}


class Written(NamedTuple):
    """A cell's value with a decimal point and with a decimal comma; None where that reading is impossible."""

    point: Decimal | None
    comma: Decimal | None
    unit: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    @property
    def mark(self) -> str | None:
        """The decimal mark that this cell proves, if it does."""
        return "." if self.comma is None else "," if self.point is None else None


def to_decimal(text: str) -> Decimal | None:
    """The number that a text spells plainly, if it is one that doubles can hold."""
    try:
        number = Decimal(text)
    except InvalidOperation:
        return None
    return number if number.is_finite() and abs(number.adjusted()) < 290 and "_" not in text else None


def whole_numbers(texts: Iterable[str], below: int) -> list[int]:
    """The counts that the texts spell, as 2, 2.0, 2,00 or 2E+00; none unless every text spells one under the limit."""
    counts = []
    for text in texts:
        number = to_decimal(text.replace(",", "."))
        if number is None or not 0 <= number < below or number != int(number):
            return []
        counts.append(int(number))
    return counts


def written(text: str) -> Written | None:
    if (plain := to_decimal(text)) is not None:
        if text[-4:-3] != "." or text[0] == "0":
            return Written(plain, None if "." in text else plain)
        if (digits := text.replace(".", "")).isdecimal():
            return Written(plain, Decimal(digits) if 4 < len(text) < 8 else None)
    text = _TIMES_TEN.sub(r"e\1", plain_powers(text)).replace("’", "'").removeprefix("'")
    text = _FOR_ONE.sub("", _ROUGHLY.sub("", text))
    if len(text) > 400 or not (found := _WRITTEN.fullmatch(text)) or (found["before"] and found["after"]):
        return None
    digits, unit = found["digits"].strip(), found["before"] or found["after"] or ""
    readings = []
    for mark, spelling in _SPELLINGS.items():
        plainly = re.sub(rf"[^\d{mark}]", "", digits).replace(",", ".")
        number = f"{found['sign']}{found['inner']}{plainly}{found['power'] or ''}"
        grouped = bool(re.search(rf"[^\d{mark}]", digits)) and (unit == "%" or bool(found["power"]))  # 99,999% is not
        readings.append(to_decimal(number) if spelling.fullmatch(digits) and not grouped else None)
    return None if readings == [None, None] else Written(readings[0], readings[1], unit.strip().casefold())


def rounding(text: str) -> float:
    """How far a number may be from what was printed, as a share of it. Zeros that end a long number may be filling."""
    if not (digits := text.replace(".", "")).isdecimal():
        digits = re.sub(r"\D", "", found[0]) if (found := re.search(r"\d[\d.,' ]*", text)) else ""
    digits = digits.lstrip("0")
    return max(0.5 / int(digits[:3] + digits[3:15].rstrip("0")), 1e-7) if digits else 0.0


def spelt(number: Decimal) -> str:
    """The shortest plain text of a number."""
    number = number.normalize(_WIDE)
    return f"{number:f}" if -7 < number.adjusted() < 16 else f"{number:e}"
