"""Arguments as checked numbers. Each error names the argument in the user's words."""

import math
from decimal import Context, Decimal
from fractions import Fraction

from sparewise.support.errors import InputError
from sparewise.support.numbers import to_decimal, written
from sparewise.support.units import factor

Number = float | str | Decimal

_WIDE = Context(prec=320)


def exact(value: object, what: str) -> Decimal:
    """The decimal that the user wrote, which for a float is its shortest spelling."""
    number = to_decimal(str(float(value) if isinstance(value, Fraction) else value))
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
    number = exact(value, what)
    if number < least or number != int(number):
        raise InputError(f"The {what} must be a whole number, {least} or more; got {value}.")
    return int(number)


def hours(value: object, what: str) -> float:
    """A time above zero, given in hours or with its unit, as in '1 year'."""
    if not isinstance(value, str) or to_decimal(value) is not None or not (cell := written(value.strip())):
        return positive(value, what)
    if (scale := factor("mtbf", cell.unit)) is None:
        raise InputError(f"The {what} has the unit '{cell.unit}'; use hours, days, weeks, months or years.")
    return positive((cell.point if cell.point is not None else cell.comma or 0) * scale, what)


def fraction(value: object, what: str) -> Decimal:
    """A number from 0 to 1, which may be written as a percentage."""
    if isinstance(value, str) and value.rstrip().endswith("%"):
        chance = exact(value.rstrip()[:-1].replace(",", "."), what).scaleb(-2, _WIDE)
        hint = ""
    else:
        chance = exact(value, what)
        hint = f" For {chance}%, write {(chance / 100).normalize():f} or {chance}%." if 1 < chance <= 100 else ""
    if not 0 <= chance <= 1:
        raise InputError(f"The {what} must be between 0 and 1; got {value}.{hint}")
    return chance


def loss_of(reliability: Number, what: str) -> float:
    """−log of a reliability, without losing the nines."""
    chance = fraction(reliability, what)
    return -math.log1p(-float(1 - chance)) if chance > 0.5 else -math.log(chance) if chance else math.inf


def target_of(loss: float) -> Decimal:
    """The inverse of `loss_of`, with every nine."""
    return Decimal(-loss).exp(_WIDE) if loss < 600 else Decimal(0)


def unreliability_of(reliability: Number, what: str = "reliability") -> float:
    return -math.expm1(-loss_of(reliability, what))
