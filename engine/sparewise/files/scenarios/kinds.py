"""The kinds of value that a scenario holds, each able to say where a value departs from it."""

import json
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from sparewise.support import limits
from sparewise.support.errors import InputError

_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True)
class Kind:
    wanted: str  #: completes "must be ..."
    fits: Callable[[Any], bool]
    inside: Callable[[Any, str], Iterable[tuple["Kind", Any, str]]] = lambda value, where: ()
    each: "Kind | None" = None  #: what a mapping by name holds
    choices: tuple[str, ...] = ()
    fields: Mapping[str, "Kind"] = field(default_factory=dict)  #: what a record holds
    since: int = 1  #: the version of the format in which a field appeared
    default: Any = None  #: its value in older files

    def check(self, value: Any, where: str) -> None:
        if not self.fits(value):
            raise InputError(f"{where} must be {self.wanted}, not {shown(value)}.")
        for kind, part, place in self.inside(value, where) if isinstance(value, dict | list) else ():
            kind.check(part, place)


def shown(value: Any) -> str:
    """A value as a message quotes it."""
    if isinstance(value, dict | list):
        return "a list" if isinstance(value, list) else "an object"
    text = json.dumps(value, ensure_ascii=False).encode(errors="replace").decode()
    return text if len(text) <= 40 else f"{text[:39]}…"


def check_keys(found: Collection[str], wanted: Collection[str], where: str = "") -> None:
    faults = [f"{shown(where + key)} is not a known key" for key in found if key not in wanted][:3]
    faults += [f"{shown(where + key)} is missing" for key in wanted if key not in found][:3]
    if faults:
        raise InputError("; ".join(faults) + ".")


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e308


def _is_text(value: Any) -> bool:
    return isinstance(value, str) and (value.isascii() or not _HALF_A_CHARACTER.search(value))


TEXT = Kind("text", _is_text)
FLAG = Kind("true or false", lambda value: isinstance(value, bool))
POSITIVE = Kind("a number above 0", lambda value: _is_number(value) and value > 0)
#: What was typed in a box. Text keeps a mistake, or more digits than a double has.
ENTRY = Kind("a number or text", lambda value: _is_number(value) or _is_text(value))
COUNT = Kind("a whole number or text", lambda value: ENTRY.fits(value) and not isinstance(value, float))


def whole(least: int) -> Kind:
    return Kind(f"a whole number from {least} up", lambda value: type(value) is int and least <= value < 1e308)


def choice(*choices: str) -> Kind:
    return Kind(f"one of {', '.join(choices)}", lambda value: value in choices, choices=choices)


def or_null(kind: Kind) -> Kind:
    return replace(kind, fits=lambda value: value is None or kind.fits(value))


def either(plain: Kind, nested: Kind) -> Kind:
    return Kind(f"{plain.wanted}, or {nested.wanted}", lambda x: plain.fits(x) or nested.fits(x), nested.inside)


def list_of(each: Kind) -> Kind:
    return Kind(
        "a list",
        lambda value: isinstance(value, list),
        lambda items, where: ((each, item, f"item {n} of {where}") for n, item in enumerate(items, 1)),
    )


def by_name(each: Kind) -> Kind:
    def inside(items: dict, where: str) -> Iterable[tuple[Kind, Any, str]]:
        for name, item in items.items():
            yield TEXT, name, f"each name in {where}"
            yield each, item, f"{shown(name)} in {where}"

    return Kind("an object", lambda value: isinstance(value, dict), inside, each)


def record(kinds: Mapping[str, Kind]) -> Kind:
    def inside(items: dict, where: str) -> Iterable[tuple[Kind, Any, str]]:
        check_keys(items, kinds, f"{where}.")
        return ((kind, items[key], f"{where}.{key}") for key, kind in kinds.items())

    return Kind("an object", lambda value: isinstance(value, dict), inside, fields=kinds)


TEXTS = list_of(TEXT)
_GRID = record({"columns": TEXTS, "rows": Kind("a list", TEXTS.fits)})


def _cells(table: dict[str, Any], where: str) -> Iterable[tuple[Kind, Any, str]]:
    yield _GRID, table, where
    width, rows = len(table["columns"]), table["rows"]
    if width > _MOST_COLUMNS or len(rows) > _MOST_ROWS:
        raise InputError(f"{where} is past the limit of {_MOST_ROWS:,} rows and {_MOST_COLUMNS} columns.")
    for number, row in enumerate(rows, 1):
        if not (isinstance(row, list) and all(map(TEXT.fits, row))):
            yield TEXTS, row, f"row {number} of {where}"
        if len(row) != width:
            raise InputError(f"row {number} of {where} has {len(row):,} cells, for {width} columns.")


# A table that was edited past the reader's limits is a mistake like any other, and must still be saved.
_MOST_ROWS, _MOST_COLUMNS = 2 * limits.ROWS, 2 * limits.COLUMNS
TABLE = replace(_GRID, inside=_cells)
