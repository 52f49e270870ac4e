"""A DataFrame of plain numbers under a few standard headers leaves nothing to guess, and is read directly.

Nothing here raises, notes or warns. Any other table is left to the full reader, which would give the same system.
"""

from __future__ import annotations

import sys
import unicodedata
from decimal import Decimal

import numpy as np

from sparewise.files.meaning.cells import DITTO
from sparewise.files.meaning.totals import TOTAL_HINT
from sparewise.files.meaning.vocabulary import find_name
from sparewise.files.parts.failure import part_of
from sparewise.model.reading import Reading
from sparewise.model.system import Stage, System
from sparewise.support import limits
from sparewise.support.amounts import Resource
from sparewise.support.arrays import Floats
from sparewise.support.formatting import plural
from sparewise.support.lazy import pd

_SMALLEST, _LARGEST = 1e-4, 1e15  # between these, Python prints a float as the tidy table spells it
_RESOURCES = "cost", "weight", "volume", "power"
#: The only columns beside `stage`, each with a test of its numbers.
_PLAIN = {
    "reliability": lambda x: (x >= _SMALLEST) & (x <= 1),
    "k": lambda x: (x >= 1) & (x <= limits.UNITS) & (x == x.round()),
    **dict.fromkeys(_RESOURCES, lambda x: ((x >= _SMALLEST) & (x < _LARGEST)) | ((x == 0) & ~np.signbit(x))),
}


def read_directly(frame: object) -> System | None:
    """The system, or None if anything in the table needs a second look."""
    if "pandas" not in sys.modules:  # which a file is read without
        return None
    if not isinstance(frame, pd.DataFrame) or not _has_plain_shape(frame):
        return None
    columns = dict(frame.items())
    numbers = {header: column.to_numpy() for header, column in columns.items() if header != "stage"}
    if not all(_are_plain(*each) for each in numbers.items()) or (names := _names(columns["stage"])) is None:
        return None
    texts = {header: names if header == "stage" else _texts(numbers[header]) for header in columns}
    q = [float(1 - p) for p in map(Decimal, texts["reliability"])]
    k = numbers.get("k", np.ones(len(names))).astype(int).tolist()
    parts = tuple(map(part_of, names, numbers["reliability"].astype(float).tolist(), q, k))
    counted = tuple(Resource.of_floats(name, amounts) for name, amounts in numbers.items() if name in _RESOURCES)
    rows, summary = range(len(names)), f"{plural(len(names), 'item')}, reliabilities"
    reading = Reading(summary, tuple(texts.items()), (), tuple(rows), None, None, (), (), (), find_name)
    return System(tuple(map(Stage, names, zip(rows))), parts, counted, reading)


def _has_plain_shape(frame: pd.DataFrame) -> bool:
    """Whether the headers are all known and distinct, and the index only numbers the rows."""
    headers, index = frame.columns.tolist(), frame.index
    return (
        all(type(header) is str for header in headers)
        and {"stage", "reliability"} <= (given := set(headers)) <= {"stage", *_PLAIN}
        and len(given) == len(headers)
        and not given.isdisjoint(_RESOURCES)
        and 0 < len(index) <= limits.STAGES
        and index.name is None
        and index.dtype == np.int64
    )


def _names(column: pd.Series) -> list[str] | None:
    """Unless a name is blank, has stray spaces, resembles another, or may stand for a total or for the name above."""
    names = column.astype(str).tolist() if column.dtype == np.int64 else column.tolist()
    if set(map(type, names)) != {str} or not all(names) or not DITTO.isdisjoint(names):
        return None
    joined = " \0 ".join(names)
    is_tidy = joined == unicodedata.normalize("NFC", " ".join(joined.split()))
    are_distinct = len(set(map(str.casefold, names))) == len(names)
    return names if is_tidy and are_distinct and not TOTAL_HINT.search(joined.casefold()) else None


def _are_plain(header: str, numbers: Floats) -> bool:
    return numbers.dtype in (np.float64, np.int64) and bool(_PLAIN[header](numbers).all())


def _texts(numbers: Floats) -> list[str]:
    return [text.removesuffix(".0") for text in map(repr, numbers.tolist())]
