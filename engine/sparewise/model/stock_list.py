"""The spares that a fleet or a mission draws on: each item's pipelines, and the measure that a stock is judged by."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from sparewise.model.measures import STOCK_MEASURES, StockMeasure
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.errors import InputError
from sparewise.support.validation import Number, fraction, loss_of, positive


@dataclass(frozen=True, eq=False)
class StockList:
    """Arrays have an entry for each item. A *pipeline* is the mean number of its units in repair or on their way.

    Every measure adds over items as a loss: −log of the availability or the protection, the share of demands that are
    not filled, or the backorders as a share of those with no stock.
    """

    measure: str
    fleet: int
    bases: int | None
    installed: Ints  #: in each system
    demand: Floats  #: of the whole fleet, an hour
    local: Floats  #: the pipeline of the one site, or of all bases together while the depot has stock
    depot: Floats
    resupplied: Bools  #: if not, the stock must last the mission, and the pipeline is the demand in that time
    on_hand: Ints
    least: Ints
    most: Ints
    #: What has been worked out for the depot, by item and by what was asked.
    memo: dict[tuple[object, ...], tuple[np.ndarray, ...]] = field(default_factory=dict)

    @property
    def judged_by(self) -> StockMeasure:
        return STOCK_MEASURES[self.measure]

    @cached_property
    def pipeline(self) -> Floats:
        return self.local + self.depot

    @cached_property
    def whole(self) -> float:
        """What the backorders, or the demands, of all items come to."""
        return math.fsum((self.pipeline if self.judged_by.falls else self.demand).tolist()) or 1.0

    def value_of(self, loss: Floats | float) -> Floats:
        """The measure."""
        loss = np.asarray(loss)
        return loss * self.whole if self.judged_by.falls else 1 - self.shortfall_of(loss)

    def shortfall_of(self, loss: Floats | float) -> Floats:
        """The backorders, or 1 less the measure, with every nine."""
        loss, measure = np.asarray(loss), self.judged_by
        return loss * self.whole if measure.falls else -np.expm1(-loss) if measure.multiplies else loss

    def loss_for(self, target: Number) -> float:
        if self.judged_by.falls:
            if isinstance(target, str) and "%" in target:
                raise InputError(f"A target for backorders is a number of units, such as 0.5; got {target}.")
            return positive(target, "target for backorders", or_zero=True) / self.whole
        return loss_of(target, "target") if self.judged_by.multiplies else float(1 - fraction(target, "target"))
