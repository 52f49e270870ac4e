"""Columns such as standby_power and spare_cost: what a unit uses of a resource while it waits, or lies on a shelf."""

import re
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.vocabulary import find_name, parse, words_of
from sparewise.model.columns import AMOUNT
from sparewise.support.units import compact

WAITING = ("standby", "idle", "dormant")
SHELVED = ("spare", "shelf")
_UNIT = re.compile(r"[(\[](.*)[)\]]")


def base_of(header: str, words: tuple[str, ...]) -> str | None:
    """The resource that a header qualifies with one of these words, as 'power' for 'Standby power (W)'."""
    own = words_of(re.sub("(?i)stand-by", "standby", _UNIT.sub("", header)))
    rest = [word for word in own if word not in (*words, "in", "on", "per", "unit", "part")]
    return " ".join(rest) if rest and set(own) & set(words) else None


def companion(cells: Cells, name: str, column: int, words: tuple[str, ...]) -> list[Decimal | None] | None:
    """The cells of the column that qualifies this resource, if there is one. It is claimed."""
    for at in cells.having(None):
        if not (base := base_of(cells.headers[at], words)) or not find_name(base, [name]):
            continue
        own, its = (_unit_of(cells, each) for each in (at, column))
        if own and its and own != its:
            cells.fault(0, at, f"is in another unit than '{cells.headers[column]}'; give both in the same")
        cells.claim(at)
        return cells.numbers(at, AMOUNT)
    return None


def _unit_of(cells: Cells, at: int) -> str:
    found = _UNIT.search(cells.headers[at])
    return compact(found[1] if found else cells.columns[at].unit or parse(cells.headers[at]).unit)
