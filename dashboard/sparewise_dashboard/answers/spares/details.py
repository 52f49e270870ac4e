"""What goes beside a stock: its items, and what the common rule would take."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import pandas as pd

import sparewise as sw
from sparewise.stock.choosing import as_good_as
from sparewise.stock.stock import design_of, list_to_buy, measures_of
from sparewise_dashboard.answers.design import TIME_LIMIT
from sparewise_dashboard.answers.price import Along

USUAL_LEVEL = 0.95


@dataclass(frozen=True, eq=False)
class Details:
    stock: sw.Stock
    along: Along  #: what the stocks are compared by
    measures: Mapping[str, str]
    items: pd.DataFrame  #: as from `list_to_buy`
    matching: sw.Stock | None = None  #: the rule at the least level that does as well as a stock that was chosen
    usual: sw.Stock | None = None  #: the rule at 95%; None if there is no comparison at all
    rival: sw.Stock | None = None  #: the cheapest stock that does as well as `usual`, unless that achieves nothing

    @classmethod
    def bare(cls, stock: sw.Stock, along: Along) -> "Details":
        return cls(stock, along, measures_of(stock), list_to_buy(stock))

    @classmethod
    def of(cls, stock: sw.Stock, along: Along) -> "Details":
        return cls.bare(stock, along).with_rule().with_rival()

    def with_rule(self) -> "Details":
        if self.stock.as_held:
            return self
        return replace(self, matching=self.stock.common_rule(), usual=self.stock.common_rule(USUAL_LEVEL))

    def with_rival(self, time_limit: float = TIME_LIMIT) -> "Details":
        if self.usual is None or design_of(self.usual).unreliability >= 1:
            return self
        return replace(self, rival=as_good_as(self.usual, self.along, time_limit))

    def with_stock(self, stock: sw.Stock) -> "Details":
        """For another stock of the same items, which keeps what does not depend on it."""
        if stock.as_held or self.usual is None:
            return self.of(stock, self.along)
        return replace(self.bare(stock, self.along), matching=stock.common_rule(), usual=self.usual, rival=self.rival)
