"""FMECA and FMEDA sheets: the rows of an item are its failure modes, and their rates add."""

import itertools
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS, IGNORE
from sparewise.files.parts.adding import add_rows
from sparewise.model.columns import SHARE, SOURCES
from sparewise.support.formatting import quoted
from sparewise.support.numbers import written


def groups_of(keys: Iterable[Hashable]) -> list[list[int]]:
    """The rows that share each key, in the order in which the keys appear."""
    groups: dict[Hashable, list[int]] = {}
    for row, key in enumerate(keys):
        groups.setdefault(key, []).append(row)
    return list(groups.values())


def holders_of(cells: Cells) -> list[str]:
    """What rows must share to be one item: the copied assembly that holds them. Such an assembly stands alone."""
    return [f"is {at}" if at in cells.copied else f"in {cells.holders.get(at)}" for at in cells.origins]


def continue_items(cells: Cells) -> None:
    """Where an item's name or quantity is blank, it is the one above."""
    stage = cells.ensure("stage")
    names = cells.texts(stage)
    if not any(names):
        cells.notes.append("No column names the items, so each failure mode is a stage of its own.")
        return
    parts, spelt = cells.texts("part"), dict[str, str]()
    if not names[0]:
        cells.fault(0, stage, "is empty; name the item that this failure mode belongs to")
    same = [bool(row) and names[row] in ("", names[row - 1]) for row in range(len(cells))]
    filled = _filled(names, same)
    same = [
        bool(row) and filled[row] == filled[row - 1] and parts[row] in ("", parts[row - 1]) for row in range(len(cells))
    ]
    cells.write(stage, [spelt.setdefault(" ".join(name.casefold().split()), name) for name in filled])
    for at in cells.having("part", "reference"):
        cells.write(at, _filled(cells.texts(at), same))
    for at in cells.having("quantity", "population", "operating_hours"):
        for row in range(len(cells)):
            if same[row] and not cells.texts(at)[row]:
                cells.copy(at, row - 1, row)


def _filled(texts: Sequence[str], same: Sequence[bool]) -> list[str]:
    filled: list[str] = []
    for text, continues in zip(texts, same, strict=True):
        filled.append(text or (filled[-1] if continues else ""))
    return filled


def add_modes(cells: Cells, apart: bool) -> int:
    """Make each item one row, or if `apart` give each mode its own share of the rate. Returns the count of modes."""
    items = _items(cells)
    modes, sources = cells.texts("failure_mode"), cells.having(*SOURCES)
    rated = [any(cells.texts(at)[row] not in BLANKS for at in sources) for row in range(len(cells))]
    again = [
        bool(sources) and any((cells.origins[row], at) in cells.merged for at in sources) for row in range(len(cells))
    ]
    if not cells.has("mode_ratio"):
        _find_ratios(cells, items, rated)
    shares = _shares(cells, items, rated) if cells.has("mode_ratio") else _whole_rates(cells, items, rated, again)
    count = sum(bool(mode) for mode in modes)
    if apart:
        shared = [
            at
            for at, column in enumerate(cells.columns)
            if column.meaning not in (None, IGNORE, "failure_mode", *SOURCES)
        ]
        for rows in items:
            for above, row in itertools.pairwise(rows):
                for at in (at for at in shared if not cells.texts(at)[row]):
                    cells.copy(at, above, row)
        items = [[row] for row in range(len(cells)) if row in shares or cells.origins[row] in cells.copied]
        cells.write(cells.ensure("part"), [mode or part for mode, part in zip(modes, cells.texts("part"), strict=True)])
    for at in cells.having("failure_mode", "mode_ratio"):
        cells.spend(at)
    add_rows(cells, items, shares)
    return 0 if apart else count


def _items(cells: Cells) -> list[list[int]]:
    """A reference tells two items of one name apart, unless it numbers the modes."""
    names = cells.texts("stage")
    columns = [cells.texts(at) for at in cells.having("stage", "part", "group")]
    columns.append(holders_of(cells))
    if not any(names):
        return [[row] for row in range(len(cells))]
    for at in cells.having("reference"):
        if len(set(cells.texts(at))) < len(cells):
            columns.append(cells.texts(at))
    return groups_of(zip(*columns, strict=True))


def _find_ratios(cells: Cells, items: list[list[int]], rated: list[bool]) -> None:
    """Where each mode repeats its item's rate, a column that makes 100% for every item holds the ratios."""
    rates = cells.values(next(iter(cells.having(*SOURCES)), ""))
    several = [own for rows in items if len(own := [row for row in rows if rated[row]]) > 1]
    if cells.has("failures") or not several or any(len({rates[row] for row in rows}) > 1 for rows in several):
        return
    for at in cells.having(None):
        read = {text: cell and (cell.point or cell.comma) for text in set(cells.texts(at)) for cell in [written(text)]}
        numbers = [read[text] or Decimal(0) for text in cells.texts(at)]
        totals = [float(sum(numbers[row] for row in rows)) for rows in items]
        whole = next((whole for whole in (1, 100) if all(abs(total / whole - 1) < 0.0151 for total in totals)), None)
        if whole and any(len({numbers[row] for row in rows}) > 1 for rows in several):
            ratios = cells.add("mode_ratio")
            for row, number in enumerate(numbers):
                cells.put(ratios, row, number / whole)
            cells.spend(at, "is read as mode_ratio, as it makes 100% for each item")
            return


def _whole_rates(cells: Cells, items: list[list[int]], rated: list[bool], again: list[bool]) -> dict[int, Decimal]:
    """With no ratios, each rate that is written counts once. One merged down several rows is written once."""
    modes, source = cells.texts("failure_mode"), next(iter(cells.having(*SOURCES)), "")
    several = [own for rows in items if len(own := [row for row in rows if rated[row] and not again[row]]) > 1]
    if (
        several
        and not cells.has("failures")
        and all(len({cells.values(source)[row] for row in rows}) == 1 for rows in several)
    ):
        cells.guesses.append(
            f"Every failure mode of {quoted(cells.labels[rows[0]] for rows in several)} shows the same rate, and they "
            "were added. If that is the whole item's rate, give it once, or add a column of mode ratios."
        )
    if twice := [rows[0] for rows in several if len({modes[row].casefold() for row in rows}) < len(rows)]:
        cells.guesses.append(
            f"A failure mode of {quoted(cells.labels[row] for row in twice)} has a rate on more than one row, and they "
            "were added. If the rows only list its effects, give the rate once."
        )
    if several and (missing := [row for row in range(len(cells)) if modes[row] and not rated[row]]):
        names = quoted(f"{cells.labels[row]}: {modes[row]}" for row in missing)
        cells.guesses.append(f"These failure modes have no rate, and add nothing: {names}.")
    return {row: Decimal(1) for row in range(len(cells)) if rated[row] and not again[row]}


def _shares(cells: Cells, items: list[list[int]], rated: list[bool]) -> dict[int, Decimal]:
    at, modes, sources = cells.ensure("mode_ratio"), cells.texts("failure_mode"), cells.having(*SOURCES)
    ratios, shares, odd, apportioned = cells.numbers(at, SHARE), dict[int, Decimal](), list[str](), list[str]()
    for rows in items:
        given = [row for row in rows if ratios[row] is not None]
        if not given:  # an item that is not broken down
            own = [row for row in rows if rated[row]]
            shares |= dict.fromkeys(own[:1], Decimal(1))
            for row in own[1:]:
                cells.fault(row, at, "is empty; give this mode's share of the item's rate")
            continue
        for above, row in itertools.pairwise(rows):
            if not rated[row]:
                for source in sources:
                    cells.copy(source, above, row)
        for row in rows:
            if modes[row] and cells.values(at)[row] is None and not any(modes[row] == modes[other] for other in given):
                cells.fault(row, at, "is empty; give this mode's share of the item's rate")
        if cells.has("failures") or _apportioned(cells, given, ratios, rated):
            apportioned += [] if cells.has("failures") else [cells.labels[rows[0]]]
            shares |= {row: Decimal(1) for row in given if rated[row]}
            continue
        shares |= {row: ratios[row] or Decimal(0) for row in given}
        if abs((total := sum((shares[row] for row in given), Decimal(0))) - 1) > Decimal("0.0151"):
            odd.append(f"{cells.labels[rows[0]]}: {total:.0%}")
    if odd:
        cells.guesses.append(f"The mode ratios do not add up to 100% for {quoted(odd)}. They were used as they stand.")
    if apportioned:
        cells.guesses.append(
            f"The rates of {quoted(apportioned)} are in proportion to their mode ratios, so they were taken to be the "
            "modes' own, and added without the ratios."
        )
    return shares


def _apportioned(cells: Cells, rows: list[int], ratios: list[Decimal | None], rated: list[bool]) -> bool:
    for at in cells.having("failure_rate", "fit", "fpmh"):
        rates = [cells.values(at)[row] for row in rows]
        if all(rated[row] for row in rows) and len(set(rates)) > 1:
            whole = [
                rate / ratio
                for rate, row in zip(rates, rows, strict=True)
                if isinstance(rate, Decimal) and (ratio := ratios[row])
            ]
            return len(whole) > 1 and max(whole) <= min(whole) * Decimal("1.03")
    return False


def in_percent(cells: Cells, at: int) -> None:
    """Shares with no unit, some above 1 and none above 100, are percentages."""
    numbers = [value for value in cells.values(at) if isinstance(value, Decimal)]
    if not cells.has_units(at) and 1 < max(numbers, default=0) <= 100 and not cells.columns[at].stated:
        for row, (text, value) in enumerate(zip(cells.texts(at), cells.values(at), strict=True)):
            if isinstance(value, Decimal) and "%" not in text:
                cells.put(at, row, value / 100)
        cells.columns[at] = cells.columns[at]._replace(unit="%")
        cells.notes.append(f"Column '{cells.headers[at]}' is read as percentages.")
