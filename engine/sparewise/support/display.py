"""How a result is shown. In a notebook: the answer, its warnings, then its table."""

import math
import re
from collections.abc import Iterable
from html import escape

from sparewise.support.formatting import format_amount, listed, warnings_html

_IGNORED = re.compile(r"Column ('.*') is (ignored(?: unless .*)?)\.", re.DOTALL)
_READ_AS = re.compile(r"Column ('.*') is read as ([a-z_]+)(?:, ([^.]*))?\.")


def format_hours(hours: float) -> str:
    """A life, with its years beside it once it is that long."""
    text = f"{hours:,.0f} hours" if 1e4 <= hours < 1e12 else f"{hours:,.6g} hours"
    years = hours / 8760
    return text if years < 2 else f"{text} ({years:,.{0 if years >= 100 else 1}f} years)" if hours < 1e12 else text


def format_downtime(hours: float) -> str:
    """In the unit that suits it."""
    amount, unit = (
        (hours, "hours") if hours >= 1 else (hours * 60, "minutes") if hours >= 1 / 60 else (hours * 3600, "seconds")
    )
    return f"{amount:,.0f} {unit}" if amount >= 100 else f"{amount:.3g} {unit}"


def format_outages(per_year: float, hours: float) -> str:
    """Such as '2.3 outages a year, of 29 hours each' or 'one outage in 16.3 years, of 50 hours'."""
    if per_year >= 0.5:
        return f"{float(f'{per_year:.3g}'):,g} outages a year, of {format_downtime(hours)} each"
    years = float(f"{1 / per_year:.3g}")
    return f"one outage in {years:,.9g} years, of {format_downtime(hours)}"


def format_period(hours: float) -> str:
    """Exactly, and in years where that is simple."""
    years = hours / 8760
    return f"{years:g} year{'s' * (years != 1)}" if years % 0.5 == 0 else f"{hours:.15g} hours"


def format_interval(hours: float) -> str:
    """To follow 'every': 'year', '2 years', '6 months' or '1,000 hours'."""
    for unit, size in (("year", 8760), ("month", 730), ("week", 168), ("day", 24)):
        if hours % size == 0:
            return unit if hours == size else f"{hours / size:g} {unit}s"
    return f"{format_amount(hours)} hours"


def format_total(total: float, part_of: float | None = None) -> str:
    """An expected cost, which is no exact amount. A part of a sum has the places of that sum, or else two digits."""
    if part_of and total:
        places = len(format_total(part_of).partition(".")[2])
        total = round(total, max(places, 1 - math.floor(math.log10(abs(total)))))
    return f"{total:,.0f}" if 1e6 <= abs(total) < 1e15 else f"{total:,.6g}"


def format_use(resource: str, amount: float) -> str:
    """Such as 'cost 44.6', or '12 units' for the resource that counts them."""
    number = format_amount(float(f"{amount:.4g}") if resource == "trips" else amount)  # which are worked out
    return f"{number} unit{'s' * (amount != 1)}" if resource == "count" else f"{resource} {number}"


def condensed(notes: Iterable[str], most: int = 40) -> list[str]:
    """Notes to take in at a glance: those on columns, of which a real list has dozens, are joined."""
    kept: list[str] = []
    read: list[re.Match[str]] = []
    ignored: dict[str, list[str]] = {}
    for note in notes:
        if found := _IGNORED.fullmatch(note):
            ignored.setdefault(found[2], []).append(found[1])
        elif found := _READ_AS.fullmatch(note):
            read.append(found)
        else:
            kept.append(note)
    if read:
        others = [f"{found[1]} as {found[2]}" + f", {found[3]}" * bool(found[3]) for found in read[1:]]
        kept.insert(0, "; ".join([read[0][0].removesuffix("."), *others]) + ".")
    for how, names in ignored.items():
        several = f"Columns {listed(names, most)} are {how.replace('names it', 'names them')}."
        kept.append(several if len(names) > 1 else f"Column {names[0]} is {how}.")
    return kept


def displayed(answer: str, warnings: Iterable[str], table: str = "") -> str:
    return f"<p>{escape(answer)}</p>{warnings_html(tuple(warnings))}{table}"
