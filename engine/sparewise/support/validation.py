"""Arguments as checked numbers. Each error names the argument in the user's words.

Text is read here for every box, flag and argument, so each takes what the page prints: 5,000, $60, 5k, 1 yr 6 mo.
"""

import math
import re
from decimal import Context, Decimal
from fractions import Fraction

from sparewise.support.errors import InputError
from sparewise.support.numbers import to_decimal, written
from sparewise.support.units import CURRENCIES, in_hours, plain_powers

Number = float | str | Decimal

_WIDE = Context(prec=320)
_LONGEST = 400  # characters
_POWERS = {"k": 3, "thousand": 3, "m": 6, "million": 6, "bn": 9, "billion": 9}
_AMOUNT = re.compile(
    rf"(?P<sign>[-+]?)(?P<before>{CURRENCIES})? ?"
    r"(?P<digits>[1-9]\d{0,2}(?P<mark>[, '])\d{3}(?:(?P=mark)\d{3})*(?:\.\d*)?|(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?) ?"
    rf"(?P<power>{'|'.join(_POWERS)})? ?(?:(?P<after>{CURRENCIES})|(?:unit|spare|system|base)s?)?",
    re.IGNORECASE,
)
_NEXT_TERM = re.compile(r"(?i)(?<=[a-z])\.?(?:,? and |[, ]*)(?=\d)")
_IN_YEARS_TOO = re.compile(r"(?<=hours) \([\d,.]+ years\)$")


def amount_in(text: str, money: bool = True) -> Decimal | None:
    """The number that a text spells. A comma parts thousands, so 5,00 is none. A small m is millions only of money."""
    if (plain := to_decimal(text)) is not None:
        return plain
    if len(text) > _LONGEST or not (found := _AMOUNT.fullmatch(" ".join(plain_powers(text).split()))):
        return None
    currencies = bool(found["before"]) + bool(found["after"])
    if currencies > money or (found["power"] == "m" and not currencies):
        return None
    number = to_decimal(found["sign"] + re.sub("[, ']", "", found["digits"]))
    return number and to_decimal(f"{number.scaleb(_POWERS.get((found['power'] or '').lower(), 0), _WIDE):f}")


def exact(value: object, what: str, money: bool = True) -> Decimal:
    """The decimal that the user wrote, which for a float is its shortest spelling."""
    number = amount_in(str(float(value) if isinstance(value, Fraction) else value), money)
    if number is None:
        raise InputError(f"The {what} must be a finite number; got '{value}'.")
    return number


def positive(value: object, what: str, *, or_zero: bool = False) -> float:
    if value is None:
        raise InputError(f"The {what} is missing.")
    number = float(exact(value, what))
    if number < 0 or (number == 0 and not or_zero):
        raise InputError(f"The {what} must be {'zero or more' if or_zero else 'above zero'}; got {value}.")
    return number


def whole(value: object, what: str, least: int = 1) -> int:
    number = exact(value, what, money=False)
    if number < least or number != int(number):
        raise InputError(f"The {what} must be a whole number, {least} or more; got {value}.")
    return int(number)


def hours(value: object, what: str, *, or_zero: bool = False) -> float:
    """A time above zero, given in hours or with its units, as in '1 year' or '1 yr 6 mo'."""
    if not isinstance(value, str) or len(value) > _LONGEST or amount_in(value, money=False) is not None:
        return positive(value, what, or_zero=or_zero)
    text = _IN_YEARS_TOO.sub("", value.strip())
    cells = [written(term) for term in _NEXT_TERM.split(text)]
    if not all(cell and cell.unit and in_hours(cell.unit) for cell in cells):
        cells = [written(text)]  # whose unit may hold digits, as x1000 h does
    total, larger = Decimal(0), None
    for cell in cells:
        if cell is None:
            raise InputError(f"The {what} must be a finite number, or a time such as 1 yr 6 mo; got '{value}'.")
        if (scale := in_hours(cell.unit)) is None:
            raise InputError(f"The {what} has the unit '{cell.unit}'; use hours, days, weeks, months or years.")
        if larger is not None and (scale >= larger or text.startswith("-")):
            raise InputError(f"The {what} must name each unit once, the largest first, as in 1 yr 6 mo; got '{value}'.")
        total, larger = total + (cell.point if cell.point is not None else cell.comma or 0) * scale, scale
    return positive(total, what, or_zero=or_zero)


def fraction(value: object, what: str) -> Decimal:
    """A number from 0 to 1, which may be written as a percentage."""
    if isinstance(value, str) and value.rstrip().endswith("%"):
        chance = exact(value.rstrip()[:-1].replace(",", "."), what, money=False).scaleb(-2, _WIDE)
        hint = ""
    else:
        chance = exact(value, what, money=False)
        hint = f" For {chance}%, write {(chance / 100).normalize():f} or {chance}%." if 1 < chance <= 100 else ""
    if not 0 <= chance <= 1:
        raise InputError(f"The {what} must be between 0 and 1; got {value}.{hint}")
    return chance


def loss_of(reliability: Number, what: str) -> float:
    """−log of a reliability, without losing the nines."""
    chance = fraction(reliability, what)
    return -math.log1p(-float(1 - chance)) if chance > 0.5 else -math.log(chance) if chance else math.inf


class Reached(Decimal):
    """A target that was made from a loss, and so serves any measure."""

    loss: float


def target_of(loss: float) -> Decimal:
    """The inverse of `loss_of`, with every nine."""
    target = Reached(Decimal(-loss).exp(_WIDE) if loss < 600 else 0)
    target.loss = loss
    return target


def unreliability_of(reliability: Number, what: str = "reliability") -> float:
    return -math.expm1(-loss_of(reliability, what))
