"""What a design or a stock is judged by."""

from typing import NamedTuple


class Measure(NamedTuple):
    """Of a design. The solvers see only its loss, −log of the figure."""

    name: str
    best: str  #: as in "the most reliable design"
    hopeless: str  #: completes "The system is ..."
    priced: str  #: what its price is for, as in `failure_cost`
    is_long_run: bool  #: whether it is a share of all time, and not the chance of lasting a mission
    unpriced: str  #: why its price does not suit another measure

    @property
    def price(self) -> str:
        """The argument of `solve` that puts a price on it."""
        return f"{self.priced}_cost"


RELIABILITY = Measure(
    *("reliability", "most reliable", "almost sure to fail", "failure", False),
    "A failure cost needs a reliability, but this table gives an availability. Give a downtime cost, or ask for the "
    "measure reliability.",
)
AVAILABILITY = Measure(
    *("availability", "most available", "down almost all the time", "downtime", True),
    "A downtime cost needs an availability, but this table gives a reliability. Give a failure cost, or add an MTTR "
    "to each row.",
)
MEASURES = {measure.name: measure for measure in (AVAILABILITY, RELIABILITY)}


class StockMeasure(NamedTuple):
    """Of a stock. Each adds over the items as a loss."""

    name: str
    meaning: str
    service: str  #: the field of an item's `Service` that it rests on
    multiplies: bool  #: whether it is a product over the items, so that the loss is its −log; if not, a share
    falls: bool = False  #: whether it counts units, of which fewer are better

    @property
    def label(self) -> str:
        return self.name.replace("-", " ")

    @property
    def best(self) -> str:
        return "fewest" if self.falls else "highest"


STOCK_MEASURES = {
    measure.name: measure
    for measure in (
        StockMeasure("availability", "the share of systems that wait for no spare", "backorders", True),
        StockMeasure("backorders", "the mean number of units that are waited for", "backorders", False, falls=True),
        StockMeasure("protection", "the chance that no item is short", "exposure", True),
        StockMeasure("fill-rate", "the share of demands met from the shelf", "unfilled", False),
    )
}
