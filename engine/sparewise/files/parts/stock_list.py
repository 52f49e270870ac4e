"""A parts list as the items that a fleet or a mission needs spares for."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal
from functools import partial

import numpy as np

from sparewise.files.formats.table import BASES, FLEET
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.header import Source
from sparewise.files.parts.assembling import accounted, assembled
from sparewise.files.parts.demand import doubt_the_demand, read_shares_sent_away, stock_columns
from sparewise.files.parts.failure import PartsReader
from sparewise.files.parts.itemising import itemise
from sparewise.files.parts.repeats import ALTERNATIVES, SEPARATE
from sparewise.files.parts.stated import settings
from sparewise.files.parts.suspicions import for_a_stock
from sparewise.model.kinds.active import ACTIVE
from sparewise.model.measures import STOCK_MEASURES
from sparewise.model.part import Part
from sparewise.model.stock_list import StockList
from sparewise.model.system import Stage, System
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InputError, LimitError, Problem
from sparewise.support.formatting import quoted
from sparewise.support.validation import Number, whole

_OF_BASES = ("base_repair", "base_turnaround", "ship_time")
_OF_DESIGNS = (
    "mttr",
    "crews",
    "min_units",
    "max_units",
    "locked_units",
    "redundancy",
    "backup",
    "switch_reliability",
    "switch_model",
    "common_cause",
    "fed_by",
    "error_factor",
)


def read_stock_list(
    source: Source,
    *,
    fleet: Number | None = None,
    bases: Number | None = None,
    measure: str = "availability",
    mission_time: Number | None = None,
    repeats: str | None = None,
    confidence: Number | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> System:
    """A system with a stage for each item, whose units are its stock. The arguments are those of `spares`."""
    if (measure := str(measure).replace("_", "-").replace(" ", "-")) not in STOCK_MEASURES:
        *others, last = STOCK_MEASURES
        raise InputError(f"The measure of a stock is {', '.join(others)} or {last}; got '{measure}'.")
    if repeats == ALTERNATIVES:
        raise InputError(
            "Spares are stocked for what is installed, so repeated names can be separate or add, but not alternatives."
        )
    cells = Cells.open(source, sheet, columns, decimal, encoding)
    if mapped := stock_columns(cells):
        cells = Cells.open(cells.table, None, {**mapped, **(columns or {})}, decimal)
        cells.claim(*(at for at in cells.having(IGNORE) if mapped.get(cells.headers[at]) == IGNORE))
    size = whole(cells.settings.get(FLEET, 1) if fleet is None else fleet, "fleet")
    sites = (
        None
        if (bases := cells.settings.get(BASES) if bases is None else bases) is None
        else whole(bases, "number of bases")
    )
    if (sites or 1) > limits.BASES or size > 10**9:
        raise LimitError(f"The limits are {limits.BASES:,} bases, and a fleet of a billion.")
    doubt_the_demand(cells, mapped, size)
    read_shares_sent_away(cells)
    _doubt_the_bases(cells, size, sites)
    time, _, level = settings(cells, mission_time, False, confidence)
    itemised = itemise(cells, time, repeats or (None if cells.has("failure_mode") else SEPARATE), False, False)
    _set_aside(cells, repeats is None and itemised.repeats == SEPARATE)
    parts = PartsReader(cells, time, level, None).parts
    given = zip(cells.values("quantity"), parts, strict=True)
    installed = np.array([min(int(n), 10**9) if isinstance(n, Decimal) and n >= 1 else part.k for n, part in given])
    demand = size * installed.astype(float) * _rates(cells, parts, installed)
    local, depot = _delays(cells, time, sites) * demand
    for row in np.flatnonzero(local + depot > limits.PIPELINE).tolist():
        cells.fault(
            row,
            None,
            f"{local[row] + depot[row]:,.0f} units would be in its pipeline; the limit is {limits.PIPELINE:,}. Check "
            f"its rate and its times",
        )
    resupplied = np.array([sites is not None or hours is not None for hours in cells.values("turnaround")])
    stores = StockList(measure, size, sites, installed, demand, local, depot, resupplied, *_limits(cells))
    stages = tuple(Stage(str(name), (row,), 0) for row, name in enumerate(cells.labels))
    named = [Part(stage.name, 1.0, 0.0, 0.0, ACTIVE) for stage in stages]
    system = assembled(cells, stages, named, itemised, level)
    system = replace(system, measure=measure, mission_time=time, stores=stores)
    return accounted(system, cells, partial(for_a_stock, fleet=size))


def _doubt_the_bases(cells: Cells, fleet: int, bases: int | None) -> None:
    if bases is not None and any(cells.values("base_turnaround")) and not cells.has("base_repair"):
        cells.warnings.append(
            f"Column '{cells.header('base_turnaround')}' is not used, as no base_repair says what share of the "
            "failures is mended at a base."
        )
    if bases is not None and bases > fleet:
        cells.warnings.append(f"There are more bases than systems. Check the size of the fleet, which is {fleet:,}.")


def _set_aside(cells: Cells, names_repeat: bool) -> None:
    """The columns that describe a design, and not a demand for spares."""
    if cells.has("units"):
        raise InputError(
            [
                Problem(
                    "A tabulated stage has no spares. Give the units installed as a quantity.",
                    None,
                    cells.header("units"),
                )
            ]
        )
    if unused := cells.having(*_OF_DESIGNS):
        said = f"Not used for spares: {quoted((cells.headers[at] for at in unused), 12)}."
        matters = cells.has("redundancy", "fed_by", "min_units")
        (cells.guesses if matters else cells.notes).append(
            said + " Every unit in a quantity runs, and is needed." * matters
        )
        for at in unused:
            cells.spend(at)
    if names_repeat:
        cells.guesses.append(
            "Rows that share a name each get a stock of their own. If their parts are interchangeable, one row with "
            "their whole quantity needs fewer spares."
        )


def _rates(cells: Cells, parts: list[Part], installed: Ints) -> Floats:
    for row in (row for row, part in enumerate(parts) if part.q and not part.life):
        cells.fault(row, None, "spares need a failure rate or an MTBF, not a chance; add one")
    if ageing := [name for name, part in zip(cells.labels, parts, strict=True) if part.life and part.life.shape != 1]:
        cells.warnings.append(
            f"{quoted(ageing)} ages, but its demand is taken to be Poisson, at one over its mean life."
        )
    if spare := [name for name, part, n in zip(cells.labels, parts, installed, strict=True) if part.k < n]:
        cells.warnings.append(
            f"The availability takes every unit of {quoted(spare)} to be needed, although k is less than the quantity."
        )
    return np.array([1 / part.life.mean if part.life else 0.0 for part in parts])


def _delays(cells: Cells, mission: float | None, bases: int | None) -> Floats:
    """The mean hours that one failure spends in the local pipeline, and in the depot's."""
    if bases is None and (given := [at for at in cells.having(*_OF_BASES) if any(cells.texts(at))]):
        row = next(row for row, text in enumerate(cells.texts(given[0])) if text)
        cells.fault(
            row,
            given[0],
            "this is for a fleet behind a depot; give the number of bases, as with --bases, or leave it blank",
        )
    shares, at_base = cells.numbers("base_repair"), cells.numbers("base_turnaround")
    turnarounds, shipping = cells.numbers("turnaround"), cells.numbers("ship_time")
    for at in cells.having("turnaround", *_OF_BASES[1:]):
        longest = max((x for x in cells.values(at) if isinstance(x, Decimal)), default=0)
        if not cells.has_units(at) and cells.headers[at] != cells.columns[at].meaning and 0 < longest <= 365:
            cells.guesses.append(
                f"Column '{cells.headers[at]}' has no unit, and was read in hours. If it is in days or weeks, say so "
                f"in its header."
            )

    def needed(row: int, column: str, cure: str) -> None:
        if cells.values(column)[row] is None:
            cells.fault(row, column, cure)

    delays = np.zeros((2, len(cells)))
    for row, turnaround in enumerate(turnarounds):
        if bases is None:
            if mission is None:
                needed(
                    row,
                    "turnaround",
                    "has no turnaround; give the time to repair or resupply it, or else a mission time that the stock "
                    "must last",
                )
            delays[0, row] = (mission or 0.0) if turnaround is None else turnaround
            continue
        if (share := float(shares[row] or 0)) < 1:
            needed(row, "turnaround", "has no turnaround; behind a depot, give the time that the depot takes")
            needed(row, "ship_time", "has no ship_time; give the time from the depot to a base, or 0")
        if share:
            needed(
                row,
                "base_turnaround",
                "has no base_turnaround; give the time of a repair at a base, or a base_repair of 0",
            )
        local = share * float(at_base[row] or 0) + (1 - share) * float(shipping[row] or 0)
        delays[:, row] = local, (1 - share) * float(turnaround or 0)
    lasting = [name for name, turnaround in zip(cells.labels, turnarounds, strict=True) if turnaround is None]
    if mission is not None and (bases is not None or not lasting):
        cells.warnings.append("The mission time is not used, as every item is repaired or resupplied.")
    elif mission is not None and len(lasting) < len(cells):
        cells.notes.append(f"With no turnaround, the stock of {quoted(lasting)} must last the mission.")
    return delays


def _limits(cells: Cells) -> tuple[Ints, Ints, Ints]:
    """The stock on hand, the least and the most. What is on hand is kept, whatever the most."""
    names = ("on_hand", "min_stock", "max_stock")
    on_hand, least, most = (
        np.array([default if x is None else min(int(x), limits.UNITS) for x in cells.numbers(name)])
        for name, default in zip(names, (0, 0, limits.UNITS), strict=True)
    )
    for row in np.flatnonzero(most < least).tolist():
        cells.fault(row, "max_stock", f"{most[row]} is below the min_stock of {least[row]}")
    for row in np.flatnonzero(np.maximum(on_hand, least) >= limits.UNITS).tolist():
        cells.fault(row, None, f"a stock must be below the limit of {limits.UNITS:,} units")
    return on_hand, np.maximum(least, on_hand), np.maximum(most, on_hand)
