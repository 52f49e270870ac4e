"""Leave each row one figure for how often a unit fails, in a unit that is known."""

import math
import re
from decimal import Decimal

from sparewise.files.meaning.cells import AMOUNT, Cells
from sparewise.files.meaning.columns import IGNORE, as_with_column
from sparewise.model.vocabulary import BASIC, DERIVED, MODE_RATE, RATE_CLASS, RESOURCES, SOURCES, simplified
from sparewise.support.errors import InputError, Problem
from sparewise.support.formatting import format_amount, quoted
from sparewise.support.numbers import rounding
from sparewise.support.units import RATES, factor

_LIKELY_UNITS = ("per hour", "FPMH", "FIT", "per year")
_NEVER_PER_HOUR, _SELDOM_PER_HOUR = 1, Decimal("0.01")


def settle_rates(cells: Cells, mission_time: float | None) -> None:
    _add_classes(cells)
    _use_mode_rates(cells)
    for at in cells.having(DERIVED):
        _use_total(cells, at)
    _apply_factors(cells)
    for at in cells.having("failure_rate"):
        _check_unit(cells, at, mission_time)
    for at in cells.having(DERIVED):
        _check_total(cells, at)


def quantities_of(cells: Cells) -> list[Decimal]:
    return [value if isinstance(value, Decimal) and value > 0 else Decimal(1) for value in cells.values("quantity")]


def _add_classes(cells: Cells) -> None:
    """An FMEDA may give only the safe and the dangerous, the detected and the undetected shares of a rate."""
    classes = {
        found[1]: at
        for at in cells.having(RATE_CLASS)
        if (found := re.match("(?:λ|lambda)(safe|dangerous|[sd][du]?)", simplified(cells.headers[at])))
    }
    every = cells.having(RATE_CLASS)
    totals = [at for at in cells.having(DERIVED) if cells.columns[at].of in RATES]
    if every and not cells.has(*SOURCES) and not totals:
        split = {name[0] for name in classes if name in ("sd", "su", "dd", "du")}
        added = [
            at
            for at in every
            if not any(at == classes.get(name) for name in ("s", "safe", "d", "dangerous") if name[0] in split)
        ]
        columns = [cells.numbers(at, AMOUNT) for at in added]
        for row, shares in enumerate(zip(*columns, strict=True)):
            given = [share for share in shares if share is not None]
            cells.put(added[0], row, sum(given, Decimal(0)) if given else None)
        cells.recast(added[0], "failure_rate")
        cells.guesses.append(
            f"The failure rate is the sum of {quoted(cells.headers[at] for at in added)}, so every such failure "
            f"counts. "
            "To count one class alone, map its column to failure_rate."
        )
    for at in cells.having(RATE_CLASS):
        cells.recast(at, None)


def _use_mode_rates(cells: Cells) -> None:
    """Where each mode has a rate of its own, the item's rate is needed only to go with ratios."""
    for at in cells.having(MODE_RATE):
        own = cells.having(*RATES, "mtbf")
        if own and (cells.has("mode_ratio") or not cells.has("failure_mode")):
            cells.notes.append(f"Column '{cells.headers[at]}' is ignored, as it follows from the others.")
            cells.recast(at, IGNORE)
            continue
        if own and not cells.has_units(at) and cells.columns[own[0]].meaning == cells.columns[at].of:
            cells.columns[at] = cells.columns[at]._replace(unit=cells.columns[own[0]].unit)
        for other in (*own, *cells.having("mode_ratio")):
            cells.notes.append(
                f"Column '{cells.headers[other]}' is ignored, as '{cells.headers[at]}' gives each mode's rate."
            )
            cells.recast(other, IGNORE)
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
        basic or any(cells.columns[at].rank < 0 for at in factors) or _totals_include(cells, rates[0], products)
    ):
        for row, value in enumerate(cells.values(rates[0])):
            if isinstance(value, Decimal):
                cells.put(rates[0], row, value * products[row])
        cells.notes.append(f"Column '{cells.headers[rates[0]]}' is multiplied by {names}.")
    elif not any(column.meaning is None and column.rank == BASIC for column in cells.columns):
        cells.guesses.append(
            f"The factors in {names} were taken to be in the failure data already. If they are not, "
            f"map one {as_with_column(cells.headers[factors[0]], 'rate_factor')}."
        )
    for at in factors:
        cells.recast(at, IGNORE)


def _totals_include(cells: Cells, rate: int, products: list[Decimal]) -> bool:
    weights = [quantity * product for quantity, product in zip(quantities_of(cells), products, strict=True)]
    totals = [at for at in cells.having(DERIVED) if cells.columns[at].of in RATES]
    return bool(totals) and not _unequal(cells, totals[0], rate, weights)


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


def _unit_by_mtbf(cells: Cells, at: int) -> str | None:
    pairs = zip(cells.values(at), cells.values("mtbf"), strict=True)
    products = sorted(rate * life for rate, life in pairs if isinstance(rate, Decimal) and isinstance(life, Decimal))
    usual = products[len(products) // 2] if products else 0
    return next((unit for unit in _LIKELY_UNITS if 0.9 < usual * (factor("failure_rate", unit) or 1) < 1.1), None)


def _check_total(cells: Cells, at: int) -> None:
    """A total is ignored. If it is not the quantity times the figure, its author knew something that we do not."""
    column = cells.columns[at]
    own = cells.having(*RATES) if column.of in RATES else cells.having(column.of)
    restated = column.rank < 0
    weights = [Decimal(1)] * len(cells) if restated else quantities_of(cells)
    odd = _unequal(cells, at, own[0], weights) if own and column.of in SOURCES and not cells.has("failure_mode") else []
    if odd and cells.has("duty_cycle"):
        duties = [x if isinstance(x, Decimal) else 1 for x in cells.values("duty_cycle")]
        odd = _unequal(cells, at, own[0], [weight * duty for weight, duty in zip(weights, duties, strict=True)])
    for row in odd if restated else ():
        cells.fault(row, at, f"disagrees with '{cells.headers[own[0]]}'; correct one of them")
    if odd and not column.header.casefold().startswith(("cum", "accum")):
        cells.guesses.append(
            f"Column '{column.header}' is not the quantity times '{cells.headers[own[0]]}' for "
            f"{quoted(cells.labels[row] for row in odd)}. It was ignored; check for a quantity or a factor that was "
            f"missed."
        )
    cells.notes.append(f"Column '{column.header}' is ignored, as it follows from the others.")


def _unequal(cells: Cells, total: int, own: int, weights: list[Decimal]) -> list[int]:
    """The rows where a total is not the weighted figure. A total with no unit has the figure's."""
    kinds, odd = (cells.columns[total].kind, cells.columns[own].kind), []
    scale = float(RATES.get(kinds[1], 1) / RATES.get(kinds[0], 1))
    if not cells.has_units(total) and kinds[0] in ("failure_rate", "mtbf"):
        if not cells.columns[own].unit and cells.has_units(own):
            return []
        scale = 1 / float(factor(kinds[1], cells.columns[own].unit) or 1)
    texts = cells.texts(total), cells.texts(own)
    for row, (stated, each) in enumerate(zip(cells.values(total), cells.values(own), strict=True)):
        if isinstance(stated, Decimal) and isinstance(each, Decimal) and stated > 0 and weights[row]:
            weight = 1 / float(weights[row]) if kinds[0] == "mtbf" else float(weights[row])
            apart = abs(float(each) * scale * weight / float(stated) - 1)
            if apart > 0.005 and apart > 1.1 * (rounding(texts[0][row]) + rounding(texts[1][row])):
                odd.append(row)
    return odd
