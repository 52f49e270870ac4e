"""Amounts of a resource in a sentence: "cost 44.6" and "3 more weight", but "9 units" and "1 more unit"."""

from collections.abc import Mapping
from html import escape

from sparewise.inner.tables import COUNTED
from sparewise.inner.words import format_amount
from sparewise_dashboard.answers.amounts import amount_of, unit_word

_HOURS_A_YEAR = 8760


def noun(resource: str) -> str:
    """Plain text."""
    return "units" if resource == COUNTED else resource


def amounts(usage: Mapping[str, float]) -> str:
    """Plain text, such as 'cost 44.6, weight 17'."""
    return ", ".join(amount_of(name, amount) for name, amount in usage.items())


def usage_of(usage: Mapping[str, float]) -> str:
    """Markup, with the figures in bold."""
    bold = {name: f"<b>{format_amount(amount)}</b>" for name, amount in usage.items()}
    return " and ".join(
        f"{bold[name]} {unit_word(amount)}" if name == COUNTED else f"{escape(name)} {bold[name]}"
        for name, amount in usage.items()
    )


def change_of(resource: str, change: float) -> str:
    """Markup for so much more, or less."""
    figure = f"<b>{format_amount(abs(change))}</b>"
    if resource == COUNTED:
        return f"{figure} {'fewer' if change < 0 else 'more'} {unit_word(abs(change))}"
    return f"{figure} {'less' if change < 0 else 'more'} {escape(resource)}"


def least_of(resource: str) -> str:
    """Markup."""
    return "the fewest units" if resource == COUNTED else f"the least {escape(resource)}"


def life_of(hours: float) -> str:
    """Markup."""
    years = f" ({_rounded(hours / _HOURS_A_YEAR, 3)} years)" if hours >= _HOURS_A_YEAR else ""
    return f"<b>{_rounded(hours, 4)}</b> hours{years}"


def _rounded(number: float, digits: int) -> str:
    return format_amount(float(f"{number:.{digits}g}"))
