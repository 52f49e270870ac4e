"""Rows that say in two ways how reliable a unit is. They must agree to their printed digits; the finer one is kept."""

import math
from decimal import Decimal
from itertools import islice
from typing import NamedTuple

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.values import period_of
from sparewise.files.meaning.vocabulary import simplified
from sparewise.files.parts.witness import quantities_of
from sparewise.model.columns import CHANCES, RATES, SOURCES
from sparewise.support.formatting import as_with_column
from sparewise.support.numbers import rounding


class _Figure(NamedTuple):
    """A rate an hour, or for a chance the hazard, with the range that its digits allow."""

    column: int
    low: float
    high: float

    def meets(self, low: float, high: float) -> bool:
        return self.low <= high * (1 + 1e-9) and low <= self.high * (1 + 1e-9)


_Clash = tuple[int, _Figure, _Figure]


def reconcile(cells: Cells, mission_time: float | None) -> None:
    """Blank the cells that repeat another. What disagrees is a fault."""
    if len(cells.having(*SOURCES)) < 2:
        return
    _find_figures_of_the_line(cells)
    spare, periods, odd = _compare(cells)
    for at in cells.having(*CHANCES):  # a lone letter, such as R, may as well be a resistance
        is_odd = any(isinstance(x, Decimal) and x > 1 for x in cells.values(at))
        is_odd = is_odd or any(at in (best.column, other.column) for _, best, other in odd)
        if is_odd and len(simplified(cells.headers[at])) == 1 and cells.columns[at].rank >= 0:
            cells.recast(at, None)
            spare, periods, odd = _compare(cells)
    for row, best, other in odd:
        _fault(cells, row, best, other)
    for at, row in spare:
        cells.put(at, row, None)
    for at in dict.fromkeys(at for at, _ in spare):
        if all(value is None for value in cells.values(at)):
            cells.spend(at, "agrees with the other failure data, and is not needed")
    for at, (low, high) in periods.items():
        if mission_time and not low <= mission_time <= high:
            cells.notes.append(f"Column '{cells.headers[at]}' is for about {low:,.3g} hours, not for this mission.")


def _find_figures_of_the_line(cells: Cells) -> None:
    """Where a rate and an MTBF agree only with the quantity between them, one of them is for the whole row."""
    rate, life, counts = next(iter(cells.having(*RATES)), None), cells.at("mtbf"), quantities_of(cells)
    if rate is None or life is None or set(counts) == {1}:
        return
    figures = ((_figure(cells, rate, row), _figure(cells, life, row), float(n)) for row, n in enumerate(counts))
    rows = [(by_rate, by_life, n) for by_rate, by_life, n in figures if by_rate and by_life]
    for whole, power in ((None, 0), (life, 1), (rate, -1)):
        if all(by_life.meets(by_rate.low * n**power, by_rate.high * n**power) for by_rate, by_life, n in rows):
            if whole is not None and len(rows) == sum(x is not None for x in cells.values(whole)):
                cells.spend(whole, "proves to be for each row's whole quantity, and is not needed")
            return


def _compare(cells: Cells) -> tuple[list[tuple[int, int]], dict[int, tuple[float, float]], list[_Clash]]:
    """The cells that repeat another, the times for which the chances hold, and the figures that disagree."""
    sources, quantities, odd = cells.having(*SOURCES), quantities_of(cells), list[_Clash]()
    columns = [cells.values(at) for at in sources]
    spare: list[tuple[int, int]] = []
    periods: dict[int, tuple[float, float]] = {}  # for a column of chances, the times that its rows allow
    for row, values in enumerate(zip(*columns, strict=True)):
        given = [at for at, value in zip(sources, values, strict=True) if value is not None]
        if len(given) < 2:
            continue
        if cells.values("failures")[row] == 0:  # no MTBF can be worked out from that, and whatever stands there is not
            spare += [(at, row) for at in given if cells.columns[at].meaning != "failures"]
            continue
        figures = [_figure(cells, at, row) for at in given]
        if None in figures:
            continue
        best, *others = _by_preference(cells, [figure for figure in figures if figure])
        for other in others:
            if not _agrees(cells, row, best, other, float(quantities[row]), periods):
                odd.append((row, best, other))
            spare.append((other.column, row))
    return spare, periods, odd


def _by_preference(cells: Cells, figures: list[_Figure]) -> list[_Figure]:
    """Records, then lives, then chances; a rate that the others may be roundings of; and then the most digits."""

    def rank(figure: _Figure) -> tuple[bool, bool, bool, float]:
        meaning, middle = cells.columns[figure.column].meaning, (figure.low + figure.high) / 2
        lives = [other for other in figures if cells.columns[other.column].meaning not in CHANCES]
        is_origin = meaning in RATES and all(other.meets(middle, middle) for other in lives)
        return meaning in CHANCES, meaning != "failures", not is_origin, 1 - figure.low / (figure.high or 1)

    return sorted(figures, key=rank)


def _figure(cells: Cells, at: int, row: int) -> _Figure | None:
    meaning, value = cells.columns[at].meaning, cells.values(at)[row]
    if not isinstance(value, Decimal) or value < 0 or meaning in ("weibull_scale", "gamma_scale"):
        return None
    if meaning == "failures":
        hours = cells.values("operating_hours")[row]
        if not isinstance(hours, Decimal) or hours <= 0:
            return None
        slack, rate = rounding(cells.texts("operating_hours")[row]), float(value / hours)
        return _Figure(at, rate * (1 - slack), rate * (1 + slack))
    slack = rounding(cells.texts(at)[row])
    if meaning in ("reliability", "availability"):  # whose zeros are digits
        slack = min(slack, 0.5 * 10.0 ** int(value.as_tuple().exponent) / float(value)) if value else 0.0
    low, high = float(value) * (1 - slack), float(value) * (1 + slack)
    if meaning in RATES:
        return _Figure(at, low * float(RATES[meaning]), high * float(RATES[meaning]))
    if not value and meaning not in ("failure_probability", "unavailability"):
        return None
    if meaning == "mtbf":
        return _Figure(at, 1 / high, 1 / low)
    if value > 1:
        return None
    if meaning in ("reliability", "availability"):
        return _Figure(at, max(-math.log(high), 0.0), -math.log(low))
    return _Figure(at, -math.log1p(-min(low, 1 - 1e-16)), -math.log1p(-min(high, 1 - 1e-16)))


def _agrees(
    cells: Cells, row: int, best: _Figure, other: _Figure, quantity: float, periods: dict[int, tuple[float, float]]
) -> bool:
    kinds = cells.columns[best.column].meaning, cells.columns[other.column].meaning
    if (kinds[0] in CHANCES) == (kinds[1] in CHANCES):
        return other.meets(best.low, best.high)
    if kinds[1] in ("availability", "unavailability"):
        repair = cells.values("mttr")[row]
        slack = rounding(cells.texts("mttr")[row])
        return isinstance(repair, Decimal) and other.meets(
            math.log1p(best.low * float(repair) * (1 - slack)), math.log1p(best.high * float(repair) * (1 + slack))
        )
    stated = period_of(cells.columns[other.column].unit)
    if not best.high:
        return other.low == 0
    if stated is None and _pairs(cells, best.column, other.column) < 2:  # some time would fit any one row
        return False
    earliest, latest = periods.get(other.column, (float(stated or 0), float(stated or math.inf)))
    for units in dict.fromkeys((quantity, 1.0)):
        low, high = max(earliest, other.low / best.high / units), min(latest, other.high / best.low / units)
        if low <= high * (1 + 1e-9):
            periods[other.column] = low, high
            return True
    return False


def _pairs(cells: Cells, one: int, other: int) -> int:
    """How many rows fill both columns, as far as two."""
    both = (pair for pair in zip(cells.values(one), cells.values(other), strict=True) if None not in pair)
    return len(list(islice(both, 2)))


def _fault(cells: Cells, row: int, best: _Figure, other: _Figure) -> None:
    first, second = sorted((best.column, other.column))
    said = " and ".join(f"'{cells.headers[at]}' ({cells.texts(at)[row]})" for at in (first, second))
    cure = f"correct one, or map the other {as_with_column(cells.headers[second], IGNORE)}"
    cells.fault(row, second, f"{said} both say how reliable the unit is, and disagree; {cure}")
