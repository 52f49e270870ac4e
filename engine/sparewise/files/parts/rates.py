"""Leave each row one figure for how often a unit fails, in a unit that is known."""

import math
import re
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.vocabulary import BASIC, DERIVED, MODE_RATE, RATE_CLASS, simplified
from sparewise.files.parts.witness import quantities_of, unequal
from sparewise.model.columns import AMOUNT, RATES, RESOURCES, SOURCES, factor
from sparewise.support.errors import InputError, Problem
from sparewise.support.formatting import as_with_column, format_amount, format_figure, quoted

_LIKELY_UNITS = ("per hour", "FPMH", "FIT", "per year")
_NEVER_PER_HOUR, _SELDOM_PER_HOUR = 1, Decimal("0.01")
_IMMORTAL = Decimal("1e-10")  # failures an hour: a life of a million years


def settle_rates(cells: Cells, mission_time: float | None) -> None:
    _add_classes(cells)
    _use_mode_rates(cells)
    for at in cells.having(DERIVED):
        _use_total(cells, at)
    _apply_factors(cells)
    for at in cells.having("failure_rate"):
        _check_unit(cells, at, mission_time)
    for at in cells.having(*RATES):
        _doubt_the_unit(cells, at)


def _add_classes(cells: Cells) -> None:
    """An FMEDA may give only the safe and the dangerous, the detected and the undetected shares of a rate."""
    if not (every := cells.having(RATE_CLASS)):
        return
    names = {at: _class_of(cells.headers[at]) for at in every}
    # λD is λDD and λDU together, and so for λS. It is counted, unless both of its halves are.
    halves = {whole: [at for at, name in names.items() if name in (f"{whole}d", f"{whole}u")] for whole in "sd"}
    wholes = {name: at for at, name in names.items() if name in halves}
    inside = {at for name, whole in wholes.items() for at in halves[name]}
    added = [at for at in every if at not in inside]
    for name, whole in wholes.items():
        if halves[name] and _exceeds(cells, halves[name], whole):
            cells.guesses.append(
                f"{quoted(cells.headers[at] for at in halves[name])} should be part of '{cells.headers[whole]}', "
                "but is more in some row. Check their units."
            )
    totals = cells.having(*SOURCES) or [at for at in cells.having(DERIVED) if cells.columns[at].of in RATES]
    if totals:
        is_breakdown = cells.columns[totals[0]].kind not in RATES or not _exceeds(cells, added, totals[0])
        for at in every:
            if is_breakdown:
                cells.spend(at, f"is a share of the failures in '{cells.headers[totals[0]]}', all of which count")
            else:
                cells.recast(at, None)
        return
    for row, shares in enumerate(zip(*(cells.numbers(at, AMOUNT) for at in added), strict=True)):
        given = [share for share in shares if share is not None]
        cells.put(added[0], row, sum(given, Decimal(0)) if given else None)
    cells.recast(added[0], "failure_rate")
    for at in cells.having(RATE_CLASS):
        cells.spend(at)
    cells.guesses.append(
        f"The failure rate is the sum of {quoted(cells.headers[at] for at in added)}, so every such failure counts, "
        "and is taken to be seen at once. To count one class alone, map its column to failure_rate."
    )


def _class_of(header: str) -> str:
    found = re.match("(?:λ|lambda)(safe|dangerous|[sd][du]?)", simplified(header))
    return "" if not found else found[1][0] if len(found[1]) > 2 else found[1]


def _exceeds(cells: Cells, shares: list[int], whole: int) -> bool:
    """A share with no unit has that of the whole."""
    column = cells.columns[whole]
    own = (factor(column.kind, column.unit) or 1) * RATES[column.kind]
    units = [Decimal(1) if cells.has_units(at) else own for at in shares]
    for limit, *values in zip(cells.values(whole), *map(cells.values, shares), strict=True):
        total = sum(x * unit for x, unit in zip(values, units, strict=True) if isinstance(x, Decimal))
        if isinstance(limit, Decimal) and total > limit * RATES[column.kind] * Decimal("1.05"):
            return True
    return False


def _use_mode_rates(cells: Cells) -> None:
    """Where each mode has a rate of its own, the item's rate is needed only to go with ratios."""
    for at in cells.having(MODE_RATE):
        own = cells.having(*RATES, "mtbf")
        if own and (cells.has("mode_ratio") or not cells.has("failure_mode")):
            cells.spend(at, "is worked out from other columns, and is not needed")
            continue
        if own and not cells.has_units(at) and cells.columns[own[0]].meaning == cells.columns[at].of:
            cells.columns[at] = cells.columns[at]._replace(unit=cells.columns[own[0]].unit)
        for other in (*own, *cells.having("mode_ratio")):
            cells.spend(other, f"is not needed, as '{cells.headers[at]}' gives each mode's rate")
        cells.recast(at, cells.columns[at].of)


def _use_total(cells: Cells, at: int) -> None:
    """A total with no figure for one unit beside it gives that figure."""
    kind = cells.columns[at].of
    basic = [
        each for each in cells.having(*RATES) if cells.columns[each].rank == BASIC and not cells.has("rate_factor")
    ]
    rivals = set(cells.having(*SOURCES) if kind in SOURCES else cells.having(kind)) - set(basic)
    if kind not in (*SOURCES, *RESOURCES) or rivals or not any(isinstance(x, Decimal) for x in cells.values(at)):
        return
    if kind in SOURCES and basic:
        return
    cells.recast(at, kind)
    for row, (value, quantity) in enumerate(zip(cells.values(at), quantities_of(cells), strict=True)):
        if isinstance(value, Decimal) and quantity != 1:
            cells.put(at, row, value * quantity if kind == "mtbf" else value / quantity)
    shared = ", shared among the quantity" * cells.has("quantity")
    cells.notes.append(f"Column '{cells.headers[at]}' is read as {kind}{shared}.")


def _apply_factors(cells: Cells) -> None:
    """A parts-count prediction multiplies a base rate by its π factors."""
    factors, rates = cells.having("rate_factor"), cells.having(*RATES)
    if not factors:
        return
    names = quoted(cells.headers[at] for at in factors)
    columns = [cells.numbers(at, AMOUNT) for at in factors]
    products = [math.prod((x for x in row if x is not None), start=Decimal(1)) for row in zip(*columns, strict=True)]
    basic = bool(rates) and cells.columns[rates[0]].rank == BASIC
    if rates and (
        basic or any(cells.columns[at].stated for at in factors) or _totals_include(cells, rates[0], products)
    ):
        for row, value in enumerate(cells.values(rates[0])):
            if isinstance(value, Decimal):
                cells.put(rates[0], row, value * products[row])
        cells.notes.append(f"Column '{cells.headers[rates[0]]}' is multiplied by {names}.")
    else:
        cells.guesses.append(
            f"The factors in {names} were taken to be in the failure data already. If they are not, "
            f"map one {as_with_column(cells.headers[factors[0]], 'rate_factor')}."
        )
    for at in factors:
        cells.spend(at)


def _totals_include(cells: Cells, rate: int, products: list[Decimal]) -> bool:
    weights = [quantity * product for quantity, product in zip(quantities_of(cells), products, strict=True)]
    totals = [at for at in cells.having(DERIVED) if cells.columns[at].of in RATES]
    return bool(totals) and not unequal(cells, totals[0], rate, weights)


def _check_unit(cells: Cells, at: int, mission_time: float | None) -> None:
    """A bare rate is per hour, unless an MTBF beside it shows another unit, or no part would fail so often."""
    column, values = cells.columns[at], cells.values(at)
    largest = max((value for value in values if isinstance(value, Decimal)), default=0)
    if column.stated or cells.has_units(at) or not largest:
        return
    if unit := _unit_by_mtbf(cells, at):
        for row, value in enumerate(values):
            if isinstance(value, Decimal) and unit != "per hour":
                cells.put(at, row, value * (factor("failure_rate", unit) or 1))
        cells.columns[at] = column._replace(unit=unit)
        cells.notes.append(f"Column '{column.header}' has no unit; '{cells.header('mtbf')}' shows that it is {unit}.")
        return
    failures = float(largest) * (math.inf if mission_time is None else mission_time)
    cure = f"put the unit in the header, or map it {as_with_column(column.header, 'fpmh')}."
    if largest >= _NEVER_PER_HOUR or (largest >= _SELDOM_PER_HOUR and failures > 2):
        message = (
            f"Column '{column.header}' has no unit, and a failure rate of {largest:f} per hour is implausible. "
            f"Is it in FPMH (per million hours), in FIT (per billion hours) or per year? Please {cure}"
        )
        raise InputError([Problem(message, None, column.header)])
    if largest >= _SELDOM_PER_HOUR or (largest > _SELDOM_PER_HOUR / 10 and failures > 5):
        cells.guesses.append(
            f"Column '{column.header}' has no unit and was read per hour, which gives a life as short as "
            f"{format_amount(round(1 / float(largest)))} hours. If it is in FPMH, in FIT or per year, {cure}"
        )


def _doubt_the_unit(cells: Cells, at: int) -> None:
    """A rate an hour under a header in FIT or FPMH makes every part immortal."""
    column = cells.columns[at]
    scale = (factor(column.kind, column.unit) or 1) * RATES[column.kind]
    largest = max((value for value in cells.values(at) if isinstance(value, Decimal)), default=0) * RATES[column.kind]
    if scale <= RATES["fpmh"] and 0 < largest < min(_IMMORTAL, scale / 1000):
        years = format_figure(1 / float(largest) / 8760)
        cells.guesses.append(
            f"Column '{column.header}' gives even its weakest part a life of {years} years. "
            f"If its rates are per hour, map it {as_with_column(column.header, 'failure_rate (per hour)')}."
        )


def _unit_by_mtbf(cells: Cells, at: int) -> str | None:
    """Either column may be for the row's whole quantity."""
    rows = zip(cells.values(at), cells.values("mtbf"), quantities_of(cells), strict=True)
    pairs = [(rate * life, n) for rate, life, n in rows if isinstance(rate, Decimal) and isinstance(life, Decimal)]
    for power in (0, 1, -1) if pairs else ():
        usual = sorted(product * n**power for product, n in pairs)[len(pairs) // 2]
        for unit in _LIKELY_UNITS:
            if 0.9 < usual * (factor("failure_rate", unit) or 1) < 1.1:
                return unit
    return None
