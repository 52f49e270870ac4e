"""Between what the user types and the position of a slider."""

import math
import re
from decimal import Decimal

import sparewise as sw
from sparewise.support.validation import amount_in, fraction

_MOST_NINES = 12
_WITH_UNIT = re.compile(r"[\d.,e+-]+ ?(%|(?:hour|day|week|month|year)s?)")


def number_in(text: object) -> float | None:
    number = amount_in(str(text))
    return None if number is None else float(number)


def entry_of(text: object) -> float | str:
    """The number in a box; or else its text, which is kept for the engine to refuse by name."""
    number = number_in(text)
    return str(text) if number is None else number


def unit_of(shown: str, otherwise: str = "") -> str:
    """The unit in a text such as '10 years' or '99%'. A mistake says nothing about it."""
    if found := _WITH_UNIT.fullmatch(shown):
        return found[1]
    return "" if not shown or number_in(shown) is not None else otherwise


def in_unit(typed: str, unit: str) -> str:
    """A bare number is in the unit that its box showed. A chance of 1 or less is still a fraction."""
    number = amount_in(typed, money=False)
    if number is None or not unit or (unit == "%" and number <= 1):
        return typed
    return f"{number:f}{' ' * (unit != '%')}{unit}"


def chance_in(text: object) -> float:
    """A target such as 0.99 or '99%'; 0 for a mistake, which the answer names."""
    try:
        return float(fraction(text, "target"))
    except sw.InputError:
        return 0.0


def nines_of(reliability: float) -> float:
    """The position of a reliability on a target's slider, where 0.9, 0.99 and 0.999 are evenly spaced."""
    return -math.log10(max(1 - reliability, 10**-_MOST_NINES))


def target_span(low: float, high: float) -> tuple[float, float]:
    """The ends of a target's slider between these reliabilities, in twentieths of a nine."""
    return max(math.floor(nines_of(low) * 20), 1) / 20, math.floor(nines_of(high) * 20) / 20


def target_at(nines: float) -> str:
    return f"{1 - Decimal(f'{10**-nines:.2g}'):f}"


def padded(low: float, high: float, share: float) -> tuple[float, float]:
    """The ends of an axis, with this share of its length to spare on each side."""
    margin = (high - low) * share or 0.05
    return low - margin, high + margin
