"""A stock of spares: what to buy, where to keep it, and all four measures of what it achieves."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sparewise.allocation.stages.stocks import list_levels, use_of
from sparewise.files.parts.own_units import labels_of
from sparewise.model.design import AS_BUILT, Design, chosen_of
from sparewise.model.kinds import pipelines
from sparewise.model.kinds.pipelines import Service
from sparewise.model.measures import STOCK_MEASURES
from sparewise.model.options import Options
from sparewise.model.stock_list import StockList
from sparewise.model.system import System
from sparewise.stock.rule import matching_level, rule_design
from sparewise.support.arrays import Floats, Ints
from sparewise.support.display import displayed, format_use
from sparewise.support.errors import InputError
from sparewise.support.formatting import format_reliability, format_unreliability, plural, quoted
from sparewise.support.lazy import pd
from sparewise.support.validation import Number, fraction

_MOST_BASES_LISTED = 5
_UNPLACED = (
    "The list does not say where the stock is held, so it was taken to be split in the best way between the depot and "
    "the bases. Any other split does no better."
)


@dataclass(frozen=True, eq=False, repr=False)
class Stock:
    """The result of `spares`. `to_frame()` has a row for each item.

    Attributes
    ----------
    stock, to_buy, depot_stock, base_stock
        By item: all that is held, what must be bought, and where it goes.
    usage
        The cost of what is bought, and any other resource of all that is held.
    availability, backorders, protection, fill_rate
        All four measures, of which `measure` was asked for.
    proven_optimal, gap, warnings
        As for a `Design`. A stock that is `as_held` was only evaluated.

    Examples
    --------
    >>> import sparewise as sw
    >>> items = {"item": ["seal", "pump"], "mtbf": [4000, 20000], "turnaround": [720, 1440], "cost": [40, 900]}
    >>> stock = sw.spares(items, fleet=10, budget=2000)
    >>> stock.to_buy, round(stock.availability, 4)
    ({'seal': 5, 'pump': 2}, 0.9942)
    """

    _design: Design
    #: For a stock by the common rule, the chance of covering its pipeline that each item was given.
    level: float | None = None

    @property
    def measure(self) -> str:
        """The one that was asked for."""
        return self._design.system.measure

    @property
    def as_held(self) -> bool:
        """Whether this is only the stock on hand, which was evaluated and not chosen."""
        return self._design.method == AS_BUILT

    @property
    def stock(self) -> dict[str, int]:
        return self._design.units

    @property
    def depot_stock(self) -> dict[str, int]:
        """The part of the stock that is at the depot. The rest is spread evenly over the bases."""
        return self._named(self._at_depot)

    @property
    def base_stock(self) -> dict[str, list[int]]:
        """The rest of the stock, base by base, the fuller ones first. With no bases, the lists are empty."""
        bases, outside = self._stores.bases or 0, self._named(self._totals - self._at_depot)
        return {name: [len(range(base, units, bases)) for base in range(bases)] for name, units in outside.items()}

    @property
    def labels(self) -> dict[str, dict[str, str]]:
        """The list's part numbers, tags and descriptions: for each such column, its text for each item."""
        system = self._design.system
        return {head: dict(zip(system.stage_names, cells, strict=True)) for head, cells in labels_of(system).items()}

    @property
    def to_buy(self) -> dict[str, int]:
        return self._named(self._totals - self._stores.on_hand)

    @property
    def usage(self) -> dict[str, float]:
        return self._design.usage

    @property
    def availability(self) -> float:
        return 1 - self._shortfalls["availability"]

    @property
    def backorders(self) -> float:
        return self._shortfalls["backorders"]

    @property
    def protection(self) -> float:
        return math.exp(-self._service.exposure.sum())

    @property
    def fill_rate(self) -> float:
        return 1 - self._shortfalls["fill-rate"]

    @property
    def proven_optimal(self) -> bool:
        return self._design.proven_optimal

    @property
    def gap(self) -> float | None:
        return self._design.gap

    @property
    def warnings(self) -> tuple[str, ...]:
        return self._design.warnings

    @property
    def notes(self) -> tuple[str, ...]:
        system = self._design.system
        independent = ["The protection takes the bases to be independent, although they share a depot."]
        return (*system.notes, *independent * ((self._stores.bases or 1) > 1))

    def common_rule(self, level: Number | None = None) -> Stock | None:
        """The stock that covers each item's own pipeline with one chance, such as 0.95, within its limits.

        By default that chance is the least at which the rule does as well as this stock; None if it never does.
        """
        chance = matching_level(self._design) if level is None else float(1 - fraction(level, "level"))
        return None if chance is None else Stock(rule_design(self._design.system, chance), 1 - chance)

    def to_frame(self) -> pd.DataFrame:
        """A row for each item. `share` is its part of the backorders, and `at_bases` the total over all bases."""
        stores, service, system = self._stores, self._service, self._design.system
        columns = {"item": system.stage_names, "on_hand": stores.on_hand, "buy": self._totals - stores.on_hand}
        columns["stock"] = self._totals
        if stores.bases is not None:
            columns |= {"at_depot": self._at_depot, "at_bases": self._totals - self._at_depot}
        columns |= {"pipeline": stores.pipeline, "backorders": service.backorders}
        columns["share"] = service.backorders / (self.backorders or 1)
        columns |= {"protection": np.exp(-service.exposure), "fill_rate": 1 - service.unfilled}
        for resource, ticks in zip(system.counted, chosen_of(self._design).use.T, strict=True):
            columns[f"{resource.name} used" if resource.name in columns else resource.name] = resource.amounts(ticks)
        return pd.DataFrame(columns)

    def to_dict(self) -> dict[str, Any]:
        """What `sparewise spares --json` prints, but for the common rule."""
        keys: tuple[str, ...] = (
            "stock",
            "depot_stock",
            "base_stock",
            "to_buy",
            "labels",
            "usage",
            "measure",
            "availability",
        )
        keys += ("backorders", "protection", "fill_rate", "as_held", "proven_optimal", "gap")
        return {key: getattr(self, key) for key in keys} | {"warnings": list(self.warnings)}

    @property
    def _stores(self) -> StockList:
        return stock_list_of(self._design.system)

    @property
    def _totals(self) -> Ints:
        return chosen_of(self._design).units

    @cached_property
    def _at_depot(self) -> Ints:
        if self._stores.bases is None:
            return 0 * self._totals
        splits = (self._stores.memo["split", item][0] for item in range(len(self._totals)))
        return np.array([split[min(total, len(split) - 1)] for split, total in zip(splits, self._totals, strict=True)])

    @cached_property
    def _service(self) -> Service:
        stores = self._stores
        if stores.bases is None:
            return pipelines.at_one_site(stores.local, self._totals, stores.resupplied)
        pairs = enumerate(zip(self._at_depot.tolist(), self._totals.tolist(), strict=True))
        return Service(
            *np.array([_behind_depot(stores, item, depot, total - depot) for item, (depot, total) in pairs]).T
        )

    @cached_property
    def _shortfalls(self) -> dict[str, float]:
        stores, service = self._stores, self._service
        return {
            "availability": -math.expm1(
                -service.loss(stores, np.arange(len(stores.demand)), STOCK_MEASURES["availability"]).sum()
            ),
            "backorders": math.fsum(service.backorders.tolist()),
            "protection": -math.expm1(-service.exposure.sum()),
            "fill-rate": min(float(service.unfilled @ stores.demand / (stores.demand.sum() or 1)), 1.0),
        }

    def _named(self, counts: Ints) -> dict[str, int]:
        return dict(zip(self._design.system.stage_names, counts.tolist(), strict=True))

    def __str__(self) -> str:
        if self.as_held:
            return f"{label_of(self.measure).capitalize()} {measures_of(self)[self.measure]} with the stock as held"
        usage = ", ".join(format_use(name, amount) for name, amount in self.usage.items())
        proof = "proven optimal" if self.proven_optimal else "not proven optimal"
        how = proof if self.level is None else f"each item to {format_level(self.level)}"
        return f"{label_of(self.measure).capitalize()} {measures_of(self)[self.measure]} for {usage} ({how})"

    def __repr__(self) -> str:
        return f"<Stock: {self}>"

    def _repr_html_(self) -> str:
        formats = {"share": "{:.1%}".format, "pipeline": "{:.4g}".format, "backorders": "{:.4g}".format}
        table = list_to_buy(self).to_html(index=False, max_rows=40, formatters=formats)
        return displayed(str(self), self.warnings, table)


def list_to_buy(stock: Stock) -> pd.DataFrame:
    """`to_frame` for a buyer: the labels stand between `item` and `on_hand`, and each base's stock is given too."""
    frame = stock.to_frame()
    if (bases := stock._stores.bases) is not None:
        frame = frame.rename(columns={"at_bases": "at_all_bases"})
        each, fuller = divmod(frame["at_all_bases"], bases)
        after = frame.columns.tolist().index("at_all_bases")
        frame.insert(after + 1, "at_each_base", each)
        frame.insert(after + 2, "bases_with_one_more", fuller)
    for place, (header, cells) in enumerate(labels_of(stock._design.system).items(), 1):
        frame.insert(place, header, cells)
    return frame


def label_columns(items: pd.DataFrame) -> list[str]:
    """Of a `list_to_buy`."""
    headers = items.columns.tolist()
    return headers[1 : headers.index("on_hand")]


def format_base_stock(at_all_bases: int, bases: int) -> str:
    """Such as '2', if every base has as many; '3, 2, 2'; or '3 at 20 bases, 2 at 180'."""
    each, fuller = divmod(at_all_bases, bases)
    if not fuller:
        return f"{each:,}"
    if bases <= _MOST_BASES_LISTED and each < 999:
        return ", ".join(str(each + (base < fuller)) for base in range(bases))
    return f"{each + 1:,} at {plural(fuller, 'base')}, {each:,} at {bases - fuller:,}"


def held_stock(system: System) -> Stock:
    """The stock on hand, whatever its limits. Behind a depot it is taken to be split in the best way."""
    stores, item = stock_list_of(system), np.arange(len(system.stages))
    if not says_what_is_held(system):
        raise InputError("The list does not say what is held. Give each item's stock in a column 'On hand'.")
    doubts = []
    if stores.bases is not None:
        list_levels(system)
        doubts += [_UNPLACED] * bool(stores.on_hand.any())
    if short := [system.stages[at].name for at in np.flatnonzero(stores.on_hand < stores.least).tolist()]:
        doubts.append(f"The stock on hand of {quoted(short)} is below its min_stock, and was taken as it is.")
    chosen = Options.of(item, np.zeros(len(item)), use_of(system, item, stores.on_hand), stores.on_hand, item)
    stock = Stock(Design(system, chosen, proven_optimal=False, method=AS_BUILT, gap=None, _warnings=tuple(doubts)))
    chosen.loss[:] = stock._service.loss(stores, item)
    return stock


def says_what_is_held(system: System) -> bool:
    return any(header == "on_hand" and any(cells) for header, cells in system.reading.columns)


def design_of(stock: Stock) -> Design:
    """The stock as the solvers see it, for a staircase."""
    return stock._design


def stock_list_of(system: System) -> StockList:
    assert system.stores is not None
    return system.stores


def measures_of(stock: Stock) -> dict[str, str]:
    """Each measure as text."""
    return {measure: format_measure(measure, shortfall) for measure, shortfall in stock._shortfalls.items()}


def measure_of(stock: Stock, *apart_from: float) -> str:
    """The one that was asked for, as text. Unlike the others, it is known without working out each item's service."""
    return format_measure(stock.measure, float(stock._stores.shortfall_of(stock._design.loss)), *apart_from)


def shortfall_at(stores: StockList, unreliability: Floats | float) -> Floats:
    """The backorders, or 1 less the measure, of what the solvers take for a design with this unreliability."""
    if stores.judged_by.multiplies:
        return np.asarray(unreliability)
    return stores.shortfall_of(-np.log1p(-np.asarray(unreliability)))


def shortfall_for(stores: StockList, target: Number) -> float:
    """The same for a target."""
    return float(stores.shortfall_of(stores.loss_for(target)))


def format_measure(measure: str, shortfall: float, *apart_from: float) -> str:
    """From the backorders, or from 1 less the measure."""
    if STOCK_MEASURES[measure].falls:
        return f"{shortfall:,.0f}" if shortfall >= 1000 else format_unreliability(shortfall)
    return "0" if shortfall >= 1 else format_reliability(shortfall, *apart_from)


def format_level(level: float) -> str:
    return f"{100 * level:.{max(3, 1 - math.floor(math.log10(max(1 - level, 1e-14))))}g}%"


def label_of(measure: str) -> str:
    return measure.replace("-", " ")


def _behind_depot(stores: StockList, item: int, at_depot: int, at_bases: int) -> Floats:
    assert stores.bases is not None
    if (key := ("served", item, at_depot, at_bases)) not in stores.memo:
        *_, (_, chances) = pipelines.behind_depot(stores.depot[item], stores.local[item], stores.bases, 1e-24, at_depot)
        rows = [pipelines.at_bases(chances[-1:], stores.bases, by)[0] for by in pipelines.Service._fields]
        stores.memo[key] = (np.array([row[min(at_bases, len(row) - 1)] for row in rows]),)
    return stores.memo[key][0]
