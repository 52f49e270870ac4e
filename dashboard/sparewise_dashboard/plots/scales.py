"""Between what the user types and the position of a slider."""

import math
from decimal import Decimal

import sparewise as sw
from sparewise.inner.words import fraction

_MOST_NINES = 12


def number_in(text: object) -> float | None:
    try:
        number = float(str(text))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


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
