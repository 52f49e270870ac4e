"""What goes beside a stock: its items, and what the common rule would take."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

import sparewise as sw
from sparewise.inner.stocks import as_good_as, design_of, measures_of
from sparewise_dashboard.answers.design import TIME_LIMIT
from sparewise_dashboard.answers.price import Along

USUAL_LEVEL = 0.95


@dataclass(frozen=True, eq=False)
class Details:
    stock: sw.Stock
    along: Along  #: what the stocks are compared by
    measures: Mapping[str, str]
    items: pd.DataFrame  #: as from `to_frame`
    matching: sw.Stock | None  #: the rule at the least level that does as well as the stock
    usual: sw.Stock  #: the rule at 95%
    rival: sw.Stock | None  #: the cheapest stock that does as well as `usual`, unless that achieves nothing

    @classmethod
    def of(cls, stock: sw.Stock, along: Along) -> "Details":
        usual = stock.common_rule(USUAL_LEVEL)
        assert usual is not None
        rival = as_good_as(usual, along, TIME_LIMIT) if design_of(usual).unreliability < 1 else None
        return cls(stock, along, measures_of(stock), stock.to_frame(), stock.common_rule(), usual, rival)

    def with_stock(self, stock: sw.Stock) -> "Details":
        """For another stock of the same items, which keeps what does not depend on it."""
        return Details(
            stock, self.along, measures_of(stock), stock.to_frame(), stock.common_rule(), self.usual, self.rival
        )
