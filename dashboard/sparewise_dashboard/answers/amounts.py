"""An amount of a resource as plain text: "cost 44.6", but "9 units"."""

from sparewise.model.columns import COUNTED
from sparewise.support.formatting import format_amount


def amount_of(resource: str, amount: float) -> str:
    figure = format_amount(amount)
    return f"{figure} {unit_word(amount)}" if resource == COUNTED else f"{resource} {figure}"


def unit_word(amount: float) -> str:
    return "unit" if amount == 1 else "units"
