"""A tidy table as its author would know it: each column in the unit that it came in, and the parts' own numbers."""

from __future__ import annotations

import re
from collections.abc import Mapping
from decimal import Context, Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.values import WORKED
from sparewise.files.meaning.vocabulary import meaning_of, parse
from sparewise.model.columns import FRACTIONS, LIKE_RATES, OF_SAFETY, RESOURCES, TIMES, factor
from sparewise.model.system import System
from sparewise.support.lazy import pd
from sparewise.support.numbers import spelt, to_decimal, written
from sparewise.support.units import CLOCK_FORMAT, MAN_HOURS

_STANDARD = dict.fromkeys(TIMES, "h") | {name: "per hour" for name, scale in LIKE_RATES.items() if scale == 1}
_A_PART_NUMBER = re.compile(r"(?i)\b(part|stock|order|catalog(ue)?|article|material)\W*(#|no\b|nr\b|num|code)|\bsku\b")
_EXACT = Context(prec=320)


def units_of(cells: Cells) -> tuple[tuple[str, str], ...]:
    """The unit of each column whose rows all have the same, by its standard header."""
    found = {}
    for at in cells.having(*TIMES, *LIKE_RATES, *FRACTIONS, *RESOURCES):
        kind, unit = cells.columns[at].kind, cells.unit_of(at).removeprefix("in ")
        if not unit or CLOCK_FORMAT.fullmatch(unit) or MAN_HOURS.fullmatch(unit):
            continue
        again = parse(f"{kind} ({unit})")
        is_known = kind in RESOURCES or factor(kind, unit) not in (None, *[1] * (kind not in _STANDARD))
        if is_known and (
            kind in OF_SAFETY or (again.meaning == kind and factor(kind, again.unit) == factor(kind, unit))
        ):
            found[kind] = unit
    return tuple(found.items())


def in_own_units(table: pd.DataFrame, units: Mapping[str, str]) -> pd.DataFrame:
    """A table of text under the standard headers, with its units in its headers. It reads back to the same system."""
    shown = table.copy()
    for at, header in enumerate(table.columns):
        if (scale := _scale(header, units)) != 1:
            cells = table.iloc[:, at].tolist()
            known = {text: _in_own_unit(text, scale, header) for text in set(cells)}
            shown.isetitem(at, pd.Series([known[text] for text in cells], table.index, object))
    shown.columns = [header_in(header, units) for header in table.columns]
    return shown


def header_in(header: str, units: Mapping[str, str]) -> str:
    unit = units.get(header) if _is_usable(header, units) else _STANDARD.get(header)
    return f"{header} ({unit})" if unit else header


def in_standard_unit(text: str, header: str, units: Mapping[str, str]) -> str:
    """What to keep for a cell that was typed under `header_in`. One that has a unit of its own is kept as typed."""
    if header == "test_interval" and ";" in text and _scale(header, units) != 1:
        return "; ".join(in_standard_unit(piece.strip(), header, units) for piece in text.split(";"))
    if (scale := _scale(header, units)) == 1 or (cell := written(text.strip())) is None:
        return text
    if cell.unit:  # a bare percentage or a time on a clock would lose the header's unit
        return f"{text.strip()} {units[header]}" if cell.unit[0] in "%:" and header not in FRACTIONS else text
    return spelt(_times((cell.comma if cell.point is None else cell.point) or Decimal(0), scale, header))


def own_table(system: System) -> pd.DataFrame:
    return in_own_units(system.table, dict(system.reading.units))


def labels_of(system: System) -> dict[str, list[str]]:
    """The columns by which a buyer knows the parts, such as their numbers and tags, with a cell for each part."""
    return {
        header: cells
        for header, cells in system.reading.columns
        if any(cells) and (meaning_of(header) in ("reference", "description") or _A_PART_NUMBER.search(header))
    }


def _is_usable(header: str, units: Mapping[str, str]) -> bool:
    """A scenario file may have been edited by hand."""
    return header in units and (header in RESOURCES or bool(factor(header, units[header])))


def _scale(header: str, units: Mapping[str, str]) -> Decimal:
    return (_is_usable(header, units) and factor(header, units[header])) or Decimal(1)


def _times(number: Decimal, scale: Decimal, header: str) -> Decimal:
    return (_EXACT if header in FRACTIONS and header != "duty_cycle" else WORKED).multiply(number, scale)


def _in_own_unit(text: str, scale: Decimal, header: str) -> str:
    """With the fewest digits that give the cell back."""
    if header == "test_interval" and ";" in text:
        return "; ".join(_in_own_unit(piece.strip(), scale, header) for piece in text.split(";"))
    if (cell := written(text)) is None or cell.unit:
        return text
    number = to_decimal(text) or (cell.comma if cell.point is None else cell.point) or Decimal(0)
    tries = (Context(prec=digits).divide(number, scale) for digits in (6, 12, 13, 14, 15, 16, 17, 40))
    own = next((each for each in tries if _times(each, scale, header) == number), _EXACT.divide(number, scale))
    return spelt(own) + "%" * (header in ("reliability", "availability") and scale == Decimal("0.01") and own <= 1)
