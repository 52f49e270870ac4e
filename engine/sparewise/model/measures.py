"""What a design or a stock is judged by."""

from typing import Any, NamedTuple

import numpy as np


class Measure(NamedTuple):
    """Of a design. The solvers see only its loss, −log of the figure unless that `adds`."""

    name: str
    best: str  #: as in "the most reliable design"
    hopeless: str  #: completes "The system is ..."
    priced: str  #: what its price is for, as in `failure_cost`
    is_long_run: bool  #: whether it is a share of all time, and not the chance of lasting a mission
    unpriced: str  #: why its price does not suit another measure
    adds: bool = False  #: whether its figure is a risk that adds over the stages, and so is the loss itself

    def risk(self, loss: Any) -> Any:
        """The unreliability, or whatever stands in its place, for a loss or an array of them."""
        return np.minimum(loss, 1.0) if self.adds else -np.expm1(-loss) + 0.0

    def chance(self, loss: Any) -> Any:
        """1 less that, with its own digits."""
        return np.maximum(1 - loss, 0.0) if self.adds else np.exp(-loss)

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
PFD = Measure(
    *("pfd", "safest", "almost sure to fail on demand", "failure", False),
    "The least total cost is not modelled for a safety function. Ask for a SIL, a PFD or a budget.",
    adds=True,
)
MEASURES = {measure.name: measure for measure in (AVAILABILITY, RELIABILITY, PFD)}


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
