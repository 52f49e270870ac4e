"""The file's own products as a witness: they show what an unread column is, or that a figure was missed."""

import math
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import combinations

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS
from sparewise.files.meaning.totals import stated_totals
from sparewise.files.meaning.vocabulary import BASIC, DERIVED
from sparewise.model.columns import RATES, RESOURCES, SOURCES, factor
from sparewise.support.formatting import as_with_column, format_figure, quoted
from sparewise.support.numbers import rounding, written

Weights = Sequence[Decimal]

_ONE = Decimal(1)
_MOST_SUSPECTS = 10
_A_FACTOR = re.compile(r"(?i)factor|multipl|coeff|adjust|derat|stress|environ|quality|[πk]_?\w?$|^pi")
_A_COUNT = re.compile(r"(?i)#|\b(n|nos?|nr|num|number|q|qty|count|usage|used|fitted|installed|units|pcs)\b")


def quantities_of(cells: Cells) -> list[Decimal]:
    return _or_one(cells, "quantity")


def product_of(*columns: Weights) -> list[Decimal]:
    return [math.prod(row, start=_ONE) for row in zip(*columns, strict=True)]


def factors_of(cells: Cells) -> list[Decimal]:
    """The product of each row's π factors."""
    return product_of([_ONE] * len(cells), *(_or_one(cells, at) for at in cells.having("rate_factor")))


def unequal(cells: Cells, total: int, own: int, weights: Weights) -> dict[int, float]:
    """The rows where a total is not the weighted figure, with what it would be."""
    if (scale := _scale(cells, total, own)) is None:
        return {}
    texts, odd = (cells.texts(total), cells.texts(own)), {}
    for row, (stated, each) in enumerate(zip(cells.values(total), cells.values(own), strict=True)):
        if isinstance(stated, Decimal) and isinstance(each, Decimal) and stated > 0 and weights[row]:
            weight = 1 / float(weights[row]) if cells.columns[total].kind == "mtbf" else float(weights[row])
            apart = abs((ours := float(each) * scale * weight) / float(stated) - 1)
            if apart > 0.005 and apart > 1.1 * (rounding(texts[0][row]) + _slack(texts[1][row])):
                odd[row] = ours
    return odd


def find_multipliers(cells: Cells) -> None:
    """Where a total holds only with some unread columns in it, they are the quantity, or factors of the rate."""
    _restore_the_base_rate(cells)
    pairs = [(at, own) for at in cells.having(DERIVED) if (own := _own(cells, at)) is not None]
    if not (pairs or not cells.has("quantity")) or not (suspects := _suspects(cells)):
        return
    for total, own in sorted(pairs, key=lambda pair: cells.columns[pair[0]].kind not in RESOURCES):
        is_price = cells.columns[total].kind in RESOURCES
        if cells.columns[total].rank < 0 or (cells.has("failure_mode") and not is_price):
            continue
        known = [quantities_of(cells)] + [factors_of(cells)] * (not is_price)
        if not all(unequal(cells, total, own, weights) for weights in (known[0], product_of(*known))):
            continue
        for chosen in _choices([at for at in suspects if at not in cells.claimed], most=1 if is_price else 3):
            count = next((at for at in chosen if _may_be_the_quantity(cells, at, suspects[at])), None)
            weights = product_of(*known, *(suspects[at] for at in chosen))
            if (count is not None or not is_price) and not unequal(cells, total, own, weights):
                _adopt(cells, own, count, {at: suspects[at] for at in chosen}, f"'{cells.headers[total]}'")
                cells.claim(total)
                break
    if not cells.has("quantity", "failure_mode", "level", "parent"):
        _count_by_the_total_row(cells, {at: each for at, each in suspects.items() if at not in cells.claimed})


def check_products(cells: Cells) -> None:
    """A total is not needed. If it is not the quantity times the figure, its author knew something that we do not."""
    for at in (at for at in cells.having(DERIVED) if at not in cells.claimed):
        column, own = cells.columns[at], _own(cells, at)
        if column.of == "quantity":
            if not cells.has("quantity") or _or_one(cells, at) != quantities_of(cells):
                continue
        elif own is not None and not column.header.casefold().startswith(("cum", "accum")):
            _check_product(cells, at, own)
        cells.claim(at)
        cells.notes.append(f"Column '{column.header}' is worked out from other columns, and is not needed.")


def find_worked_out(cells: Cells) -> None:
    """An unread column in proportion to the rates or the costs, such as each row's share, tells nothing new."""
    if not (suspects := _suspects(cells, blank=None)):
        return
    counts = quantities_of(cells)
    weightings = [[_ONE] * len(cells), counts, product_of(counts, _or_one(cells, "mode_ratio"))]
    bases: list[list[float]] = []
    for own in cells.having(*RATES, "mtbf", "cost"):
        figures = [float(x) if isinstance(x, Decimal) else 0.0 for x in cells.values(own)]
        figures = [x and 1 / x for x in figures] if cells.columns[own].meaning == "mtbf" else figures
        lines = [[x * float(weight) for x, weight in zip(figures, each, strict=True)] for each in weightings]
        bases += lines[1:] if cells.columns[own].meaning == "cost" else lines
    for at, numbers in suspects.items():
        if cells.columns[at].meaning is None and any(_follows(cells.texts(at), numbers, base) for base in bases):
            cells.columns[at] = cells.columns[at]._replace(meaning=DERIVED, of=None)
            cells.claim(at)
            cells.notes.append(f"Column '{cells.headers[at]}' is in proportion to other columns, and is not needed.")


def _or_one(cells: Cells, column: int | str) -> list[Decimal]:
    return [value if isinstance(value, Decimal) and value > 0 else _ONE for value in cells.values(column)]


def _slack(text: str) -> float:
    """A short figure for one unit, such as 2 or 0.5, is more often exact than a rounding."""
    return min(rounding(text), 0.05)


def _own(cells: Cells, total: int) -> int | None:
    """The column with the figure for one unit."""
    kind = cells.columns[total].of
    if kind not in (*SOURCES, *RESOURCES):
        return None
    return next(iter(cells.having(*RATES) if kind in RATES else cells.having(kind)), None)


def _scale(cells: Cells, total: int, own: int) -> float | None:
    """From the values of one column to those of its total. A total with no unit has the figure's."""
    kinds = cells.columns[total].kind, cells.columns[own].kind
    if total == own or kinds[0] in RESOURCES:
        return (
            1.0 if cells.columns[total].unit in ("", cells.columns[own].unit) or not cells.columns[own].unit else None
        )
    if not cells.has_units(total) and kinds[0] in ("failure_rate", "mtbf"):
        if not cells.columns[own].unit and cells.has_units(own):
            return None
        return 1 / float(factor(kinds[1], cells.columns[own].unit) or 1)
    return float(RATES.get(kinds[1], 1) / RATES.get(kinds[0], 1))


def _suspects(cells: Cells, blank: Decimal | None = _ONE) -> dict[int, list[Decimal]]:
    """The unread columns that hold nothing but numbers."""
    found: dict[int, list[Decimal]] = {}
    for at in cells.having(None, "number"):
        if cells.columns[at].problem or not cells.holds_numbers(at):
            continue
        read = {text: (blank or Decimal(0)) if text in BLANKS else _number(text) for text in set(cells.texts(at))}
        if None not in read.values() and set(read.values()) != {1}:
            found[at] = [read[text] or Decimal(0) for text in cells.texts(at)]
        if len(found) == _MOST_SUSPECTS:
            break
    return found


def _number(text: str) -> Decimal | None:
    if (cell := written(text)) is None or (number := cell.comma if cell.point is None else cell.point) is None:
        return None
    return None if number < 0 else number / 100 if cell.unit == "%" else number


def _choices(columns: list[int], most: int) -> Iterator[tuple[int, ...]]:
    for size in range(1, most + 1):
        yield from combinations(columns, size)
    if len(columns) > most > 1:
        yield tuple(columns)


def _may_be_the_quantity(cells: Cells, at: int, numbers: Weights) -> bool:
    return not cells.has("quantity") and not _A_FACTOR.match(cells.headers[at]) and all(x == int(x) for x in numbers)


def _adopt(cells: Cells, own: int, count: int | None, columns: dict[int, list[Decimal]], witness: str) -> None:
    """A rate cannot tell a count from a factor, and they call for different designs. A price or a header can."""
    if count is not None and _A_FACTOR.search(cells.headers[count]) and cells.columns[own].kind not in RESOURCES:
        count = None
    if count is not None:
        header = cells.headers[count]
        cells.recast(count, "quantity")
        said = f"Column '{header}' is read as quantity, since {witness} then adds up."
        if cells.columns[own].kind in RESOURCES or _A_COUNT.search(header.replace("_", " ")):
            cells.notes.append(said)
        else:
            cells.guesses.append(f"{said} If it only scales the rate, map it {as_with_column(header, 'rate_factor')}.")
    for at in (at for at in columns if at != count):
        for row, (value, number) in enumerate(zip(cells.values(own), columns[at], strict=True)):
            if isinstance(value, Decimal) and number:
                cells.put(own, row, value / number if cells.columns[own].kind == "mtbf" else value * number)
            elif isinstance(value, Decimal):
                cells.put(own, row, number)
        cells.spend(at, f"scales the failures in '{cells.headers[own]}', since {witness} then adds up")


def _count_by_the_total_row(cells: Cells, suspects: dict[int, list[Decimal]]) -> None:
    counts = {at: numbers for at, numbers in suspects.items() if _may_be_the_quantity(cells, at, numbers)}
    if not counts or not (totals := stated_totals(cells)):
        return
    last, left_out = totals[-1], set(totals)
    for own in cells.having(*RATES, "cost"):
        if not isinstance(stated := cells.values(own)[last], Decimal) or not stated:
            continue
        rows = [(row, x) for row, x in enumerate(cells.values(own)) if isinstance(x, Decimal) and row not in left_out]
        allowed = float(stated) * min(max(rounding(cells.texts(own)[last]), 1e-4), 5e-3)
        if abs(float(sum(x for _, x in rows) - stated)) <= allowed:
            continue
        for at, numbers in counts.items():
            if abs(float(sum(x * numbers[row] for row, x in rows) - stated)) <= allowed:
                _adopt(cells, own, at, {at: numbers}, f"the total in row {cells.row_number(last)}")
                return


def _restore_the_base_rate(cells: Cells) -> None:
    """A plain rate outranks a base rate, unless it proves to be that times its factors, or its quantity too."""
    bases = [at for at in cells.having(None) if cells.opened[at].rank == BASIC and cells.holds_numbers(at)]
    if not bases or not (rates := cells.having(*RATES)) or cells.columns[rate := rates[0]].rank < 0:
        return
    base, factors = bases[0], factors_of(cells)
    numbers = [_number(text) for text in cells.texts(base)]
    stated = [_number(text) for text in cells.texts(rate)]
    for weights in (factors, product_of(factors, quantities_of(cells))):
        rows = [(row, x * weights[row], y) for row, (x, y) in enumerate(zip(numbers, stated, strict=True)) if x and y]
        slack = [max(0.005, rounding(cells.texts(rate)[row]) + _slack(cells.texts(base)[row])) for row, _, _ in rows]
        if rows and all(abs(float(x / y) - 1) <= 1.1 * each for (_, x, y), each in zip(rows, slack, strict=True)):
            if weights is not factors:
                cells.columns[rate] = cells.columns[rate]._replace(of=cells.columns[rate].meaning)
                cells.recast(rate, DERIVED)
                cells.notes.append(f"Column '{cells.headers[rate]}' proves to be for the whole quantity.")
                cells.restore(base, like=rate)
                return
            cells.lend_unit(base, rate)
            for at in (base, *cells.having("rate_factor")):
                cells.spend(at, f"is in '{cells.headers[rate]}' already")
            return


def _check_product(cells: Cells, at: int, own: int) -> None:
    column, ones = cells.columns[at], [_ONE] * len(cells)
    counts = ones if (restated := column.rank < 0) else quantities_of(cells)
    odd = unequal(cells, at, own, counts)
    for row in odd if restated else ():
        cells.fault(row, at, f"disagrees with '{cells.headers[own]}'; correct one of them")
    for name in ("duty_cycle", "mode_ratio"):
        if odd and cells.has(name) and column.of in SOURCES:
            counts = product_of(counts, _or_one(cells, name))
            again = unequal(cells, at, own, counts)
            odd = {row: again[row] for row in odd if row in again}
    if odd and cells.has("failure_mode") and column.of in RATES:  # the item's total, written beside its modes
        odd = _unequal_by_item(cells, at, own, odd)
    if odd:
        row, unit = next(iter(odd)), float(factor(column.kind, column.unit) or 1)
        cells.guesses.append(
            f"Column '{column.header}' is not the quantity times '{cells.headers[own]}' for "
            f"{quoted(cells.labels[row] or f'row {cells.row_number(row)}' for row in odd)}: row "
            f"{cells.row_number(row)} states {cells.texts(at)[row]}, and the product is "
            f"{format_figure(odd[row] / unit)}. Check for a quantity or a factor that was missed."
        )


def _unequal_by_item(cells: Cells, at: int, own: int, odd: dict[int, float]) -> dict[int, float]:
    sums: dict[str, Decimal] = {}
    for name, rate in zip(cells.labels, cells.values(own), strict=True):
        sums[name] = sums.get(name, Decimal(0)) + (rate if isinstance(rate, Decimal) else 0)
    shares = [sums[name] / rate for name, rate in zip(cells.labels, _or_one(cells, own), strict=True)]
    for weights in (shares, product_of(shares, quantities_of(cells))):
        again = unequal(cells, at, own, weights)
        odd = {row: ours for row, ours in odd.items() if row in again}
    return odd


def _follows(texts: list[str], numbers: list[Decimal], base: list[float]) -> bool:
    """Whole numbers are likelier to be counts, and two rows are in some proportion by chance, so both need more."""
    values = list(map(float, numbers))
    if not sum(values) or not sum(base) or len(set(values)) < 2:
        return False
    ratio = sum(values) / sum(base)
    is_share = any(abs(sum(values) / whole - 1) < 0.0151 for whole in (1, 100))
    is_fine = any(x != int(x) for x in values) or min(values) >= 20 or any("%" in text for text in texts)
    in_tens = abs(math.log10(ratio) - round(math.log10(ratio))) < 2e-3
    if len(set(values)) < (2 if is_fine and (is_share or in_tens) else 3 if is_share else 4 if is_fine else 5):
        return False
    least = 0.5 * 10.0 ** min(int(x.as_tuple().exponent) for x in numbers) if is_share else 0.0
    return all(
        abs(x - y * ratio) <= max(1.1 * least, x * (0.001 + min(rounding(text), 0.02)))
        for x, y, text in zip(values, base, texts, strict=True)
    )
