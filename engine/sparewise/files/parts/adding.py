"""Several rows become one item that fails when any of them does."""

import math
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS, IGNORE
from sparewise.files.meaning.vocabulary import DERIVED
from sparewise.model.columns import CHANCES, LABELS, LIKE_RATES, NAMES, RATES, SOURCES, WORDS

_ADDED = (*SOURCES, "mttr", "operating_hours")


def add_rows(
    cells: Cells, items: Sequence[Sequence[int]], shares: Mapping[int, Decimal], settled: Collection[int] = ()
) -> None:
    """Keep each item's first row, holding the sum of its rows' hazards, each times its share.

    Every other column describes the item, so its rows must agree, unless the caller has `settled` it on the first.
    """
    figures = {at: cells.numbers(at) for at in cells.having(*SOURCES)}
    repairs, hours = cells.numbers("mttr"), cells.numbers("operating_hours")
    cells.raise_problems()
    for rows in items:
        if len(rows) > 1 or shares.get(rows[0], 1) != 1:
            terms = [
                (at, row, x) for row in rows if row in shares for at in figures if (x := figures[at][row]) is not None
            ]
            _add(cells, rows, terms, shares, repairs, hours)
    several = [rows for rows in items if len(rows) > 1]
    for at, column in enumerate(cells.columns):
        if column.meaning not in (*_ADDED, "unit", IGNORE) and at not in settled:
            _share(cells, at, several)
    cells.keep([rows[0] for rows in items])


def _add(
    cells: Cells,
    rows: Sequence[int],
    terms: list[tuple[int, int, Decimal]],
    shares: Mapping[int, Decimal],
    repairs: list[Decimal | None],
    hours: list[Decimal | None],
) -> None:
    if not terms:
        return
    first, at = rows[0], terms[0][0]
    kinds = [cells.columns[each].kind for each, _, _ in terms]
    if all(kind in (*RATES, "mtbf") for kind in kinds):
        weights = [
            shares[row] * (1 / x if kind == "mtbf" else x * RATES[kind])
            for kind, (_, row, x) in zip(kinds, terms, strict=True)
        ]
        rate = sum(weights, Decimal(0))
        at = at if rate or kinds[0] != "mtbf" else cells.ensure("failure_rate")
        kind = cells.columns[at].kind
        total = 1 / rate if kind == "mtbf" else rate / RATES[kind]
    elif len(set(kinds)) > 1 or (kinds[0] not in (*CHANCES, "failures") and len({x for _, _, x in terms}) > 1):
        return cells.fault(terms[-1][1], terms[-1][0], "cannot be added to the item's other rows; give each a rate")
    elif kinds[0] == "failures":
        weights = [x for _, _, x in terms]
        total = sum(weights, Decimal(0))
        cells.put(cells.ensure("operating_hours"), first, cells.one_of(rows, hours, "operating_hours", "item"))
    elif kinds[0] in CHANCES:
        works = kinds[0] in ("reliability", "availability")
        weights = [-(x if works else 1 - x).ln() * shares[row] for _, row, x in terms]
        lost = Decimal(f"{-math.expm1(-float(sum(weights))):.15g}")
        total = 1 - lost if works else lost
    elif abs(sum(float(shares[row]) for _, row, _ in terms) - 1) < 0.02:
        weights, total = [shares[row] for _, row, _ in terms], terms[0][2]
    else:
        return cells.fault(terms[-1][1], at, "is a life that ages, which cannot be added to another; give it once")
    for source in cells.having(*SOURCES):
        cells.put(source, first, total if source == at else None)
    if given := [repair for row in rows if (repair := repairs[row]) is not None]:
        latest, times = given[0], {}
        for row in rows:
            times[row] = latest = latest if (repair := repairs[row]) is None else repair
        whole = sum(weights, Decimal(0))
        mean = sum((weight * times[row] for weight, (_, row, _) in zip(weights, terms, strict=True)), Decimal(0))
        cells.put(cells.ensure("mttr"), first, mean / whole if whole else given[0])
    return None


def _share(cells: Cells, at: int, items: list[Sequence[int]]) -> None:
    """Bring a column's one value to each item's first row. An unread column that differs leaves the table."""
    meaning, texts = cells.columns[at].meaning, cells.texts(at)
    for rows in items:
        given = [row for row in rows if texts[row] not in BLANKS]
        if meaning in LIKE_RATES and len(given) > 1:
            cells.fault(given[1], at, "stands on several rows of one item; give it once, for the whole item")
        cell = texts if meaning is None or meaning in WORDS else cells.values(at)
        if odd := [row for row in given if cell[row] != cell[given[0]]]:
            if meaning in (None, DERIVED, *LABELS):
                return cells.recast(at, IGNORE)
            if meaning not in NAMES:
                cells.fault(
                    odd[0], at, f"'{texts[odd[0]]}' differs from '{texts[given[0]]}' on another row of the item"
                )
        if given and given[0] != rows[0]:
            cells.copy(at, given[0], rows[0])
    return None
