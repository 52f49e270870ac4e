"""The unit of time of a standby problem. It names the numbers, and changes none of them."""

from sparewise.support.errors import InputError
from sparewise.support.validation import amount_in, hours, positive

TIME_UNITS = ("hours", "days", "weeks", "months", "years")


def unit_named(name: object) -> str | None:
    if name is None:
        return None
    if (unit := str(name).strip().lower().removesuffix("s") + "s") not in TIME_UNITS:
        raise InputError(f"There is no unit of time '{name}'; choose from {', '.join(TIME_UNITS)}.")
    return unit


def hours_in(unit: str) -> float:
    return hours(f"1 {unit}", "unit of time")


def time_in(unit: str | None, value: object, what: str) -> float:
    """A time of zero or more. One with a unit of its own, such as '18 months', is converted."""
    if not isinstance(value, str) or amount_in(value, money=False) is not None:
        return positive(value, what, or_zero=True)
    length = hours(value, what, or_zero=True)
    if unit is None:
        raise InputError(
            f"The {what} '{value}' has a unit, but the rate has none. Choose the rate's unit of time "
            "(time_unit, or --time-unit), or give a bare number."
        )
    return length / hours_in(unit)


def with_unit(figure: str, unit: str | None) -> str:
    """Such as '10 years' or '1 year'."""
    return figure if unit is None else f"{figure} {unit.removesuffix('s') if figure == '1' else unit}"
