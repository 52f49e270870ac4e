"""Field records: so many failures in so many hours."""

import re
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.model.columns import COUNT, SOURCES
from sparewise.support.errors import InputError, Problem
from sparewise.support.formatting import as_with_column
from sparewise.support.lazy import special

USUAL_CONFIDENCE = 0.6  #: of the bound that stands in for a rate of zero
_OF_ALL = re.compile(r"total|cum|aggregat|fleet|(unit|device|drive|component)[ -](hours|years|days)", re.IGNORECASE)
_OF_ONE = re.compile(r"\beach\b|\bper (unit|item|device|component)|\baverage\b|\bavg\b", re.IGNORECASE)


def rate_of(failures: Decimal, hours: Decimal, confidence: float | None) -> float:
    """Their ratio, or the upper bound of a test that ended at a set time: χ²(2f + 2 degrees) / 2T."""
    if failures and confidence is None:
        return float(failures / hours)
    return float(special.gammaincinv(float(failures) + 1, confidence or USUAL_CONFIDENCE)) / float(hours)


def settle_records(cells: Cells) -> None:
    """Leave `failures` only beside `operating_hours` that are those of all the units together."""
    failures, hours = cells.at("failures"), cells.at("operating_hours")
    if failures is not None and hours is None:
        header = cells.headers[failures]
        if len(cells.having(*SOURCES)) == 1:
            message = (
                f"Column '{header}' counts failures, but no column gives the operating hours in which they happened. "
                f"Add one; or, if it holds a rate, map it {as_with_column(header, 'failure_rate (per year)')}."
            )
            raise InputError([Problem(message, None, header)])
        cells.recast(failures, None)
    elif hours is not None and failures is None:
        cells.recast(hours, None)
    elif hours is not None:
        _of_all_units(cells, hours)
    for at in cells.having("population"):
        if cells.has("failures"):
            cells.spend(at)
        else:
            cells.recast(at, None)


def _of_all_units(cells: Cells, hours: int) -> None:
    header, counted = cells.headers[hours], cells.at("population" if cells.has("population") else "quantity")
    if counted is None or cells.columns[hours].stated or _OF_ALL.search(header):
        return
    units = cells.numbers(counted, COUNT)
    if _OF_ONE.search(header):
        for row, (value, count) in enumerate(zip(cells.values(hours), units, strict=True)):
            if isinstance(value, Decimal) and count:
                cells.put(hours, row, value * count)
        cells.notes.append(f"Column '{header}' is multiplied by '{cells.headers[counted]}'.")
    elif any(count and count > 1 for count in units):
        cells.guesses.append(
            f"Column '{header}' was taken to add up the hours of all the units in '{cells.headers[counted]}'. "
            f"If each unit ran that long, rename it '{header} per unit'."
        )
