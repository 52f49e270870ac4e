"""Amounts of a resource in a sentence, as in "cost 44.6" but "9 units"; and long names in little room."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from html import escape
from itertools import zip_longest

from sparewise.model.columns import COUNTED
from sparewise.support.formatting import format_amount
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


def shortened(names: Iterable[str], longest: int) -> dict[str, str]:
    """Plain text for each name, of at most `longest` characters. Names that differ never look the same.

    A long name keeps its start and its end. Where those do not tell it from another, it keeps the place at which they
    differ; and where that does not either, it stays whole.
    """
    alike = defaultdict(list)
    for name in dict.fromkeys(names):
        alike[_ends_of(name, longest)].append(name)
    short, head = {}, longest // 3
    for ends, group in alike.items():
        parting = next((at for at, signs in enumerate(zip_longest(*group)) if len(set(signs)) > 1), 0)
        start = max(parting - longest // 4, head)
        for name in group:
            rest = name[start:] if len(name) - start < longest - head else f"{name[start:][: longest - head - 2]}…"
            short[name] = ends if len(group) == 1 else f"{name[:head]}…{rest}"
    uses = Counter(short.values())
    return {name: text if uses[text] == 1 else name for name, text in short.items()}


def with_whole(name: str, short: str) -> str:
    """Markup for a name from `shortened`, which gives it whole on hover."""
    return escape(name) if short == name else f'<span title="{escape(name)}">{escape(short)}</span>'


def _ends_of(name: str, longest: int) -> str:
    if len(name) <= longest:
        return name
    return f"{name[: (longest - 1) // 2].rstrip()}…{name[-(longest // 2) :].lstrip()}"


def _rounded(number: float, digits: int) -> str:
    return format_amount(float(f"{number:.{digits}g}"))
