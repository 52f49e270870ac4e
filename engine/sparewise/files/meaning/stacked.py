"""Headers over several rows: a band above the names, names that wrap, or a row of units below them."""

import re
from collections.abc import Callable, Sequence

from sparewise.files.meaning.vocabulary import Header, parse
from sparewise.model.columns import FRACTIONS, NAMES, RATES, TIMES, WORDS, factor
from sparewise.support.numbers import written

Score = Callable[[Sequence[str]], int]

_NO_UNIT = re.compile(r"[(\[]?\s*(|[-–—]+|n/?a|text)\s*[)\]]?", re.IGNORECASE)
_UNITS_LABEL = re.compile(r"[(\[]?(units?|uom|einheit):?[)\]]?", re.IGNORECASE)


def joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """One header for each column. A cell of the upper row also stands over the blanks to its right."""
    headers, band = [], ""
    for above, below in zip(upper, lower, strict=True):
        band = above or band
        headers.append(above if _NO_UNIT.fullmatch(below) or below == above else _one(band, below, own=bool(above)))
    return headers


def continues(upper: Sequence[str], lower: Sequence[str], score: Score) -> bool:
    """Whether the row below a header is more of it, and no part."""
    if not any(lower) or any(_is_figure(cell) for cell in lower):
        return False
    pairs = [(parse(above), above, below) for above, below in zip(upper, lower, strict=True)]
    pairs = [pair for pair in pairs if not _NO_UNIT.fullmatch(pair[2]) and pair[1] != pair[2]]
    named = [below for header, _, below in pairs if header.meaning in NAMES and not _UNITS_LABEL.fullmatch(below)]
    if named and any(cell[0].isdigit() for _, _, cell in pairs):  # a part with an MTBF of 10 years
        return False
    if score(joined(upper, lower)) > score(upper):
        return True
    numeric = [(header, below) for header, _, below in pairs if _is_numeric(header)]
    if any(header.meaning in NAMES for header in map(parse, upper)) and not named:
        return bool(numeric)
    wraps = all(parse(f"{above} {below}").meaning for header, above, below in pairs if header.meaning in NAMES)
    return wraps and any(factor(header.of or header.meaning or "", below) for header, below in numeric)


def adds_meaning(upper: Sequence[str], lower: Sequence[str], score: Score) -> bool:
    """Whether the row above a header is part of it, and no title."""
    both = joined(upper, lower)
    changed = any(parse(new)[:3] != parse(old)[:3] for new, old in zip(both, lower, strict=True))
    is_title = sum(map(bool, upper)) == 1 and upper[0]
    return changed and not is_title and score(both) >= score(lower) and not any(map(_is_figure, upper))


def _one(band: str, below: str, own: bool) -> str:
    over, under, whole = parse(band), parse(below), parse(f"{band} {below}")
    bare = below[1:-1] if re.fullmatch(r"[(\[].*[)\]]", below) else below
    if own and over.meaning in NAMES and _UNITS_LABEL.fullmatch(below):
        return band
    if _is_numeric(over) and factor(over.of or over.meaning or "", bare) and (own or not _is_numeric(under)):
        return f"{band} ({bare})"
    if band and whole.meaning and (whole.unit == "" or whole.unit in (over.unit, under.unit) or not under.meaning):
        return below if whole[:3] == under[:3] else f"{band} {below}"
    if (kind := under.of or under.meaning) and under.meaning != "unit":
        stated = re.search(r"[(\[](.*)[)\]]|\b(?:in |(?=per ))(.+)", band)
        unit = (stated[1] or stated[2]) if stated else band
        takes = kind in (*TIMES, *RATES, *FRACTIONS) and not under.unit and band and factor(kind, unit)
        return f"{below} ({unit})" if takes else below
    if own and _is_numeric(over):
        return f"{band} ({bare})"
    return band if own and over.meaning else below if not own or over.meaning else f"{band} {below}"


def _is_numeric(header: Header) -> bool:
    return header.meaning is not None and header.meaning not in WORDS


def _is_figure(cell: str) -> bool:
    """Whether a cell is a number, and not a unit that starts like one, as 1/h and 1000 h do."""
    number = written(cell) if cell else None
    return bool(number and (not number.unit or not (factor("mtbf", cell) or factor("failure_rate", cell))))
