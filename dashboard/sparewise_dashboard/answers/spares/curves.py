"""The staircase around one stock, with its hull and the common rule's own, for a report or a notebook."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import sparewise as sw
from sparewise.allocation.surroundings import Points, surroundings
from sparewise.stock.choosing import stock_question
from sparewise.stock.rule import rule_steps
from sparewise.stock.stock import design_of, shortfall_at, stock_list_of
from sparewise.support.arrays import Floats
from sparewise.support.validation import Number
from sparewise_dashboard.answers.price import Along, price_of, weights_of


class Curve(NamedTuple):
    """Stocks by rising price. A shortfall is the backorders, or 1 less the measure."""

    price: Floats
    shortfall: Floats


@dataclass(frozen=True, eq=False)
class Curves:
    hull: Curve
    steps: Curve | None  #: under the budgets on other resources; None where they are too many
    on_hull: np.ndarray  #: for each of `best`
    total: int  #: the stocks of which `best` may be a sample
    rule: Curve
    chosen: Curve

    @property
    def best(self) -> Curve:
        return self.hull if self.steps is None else self.steps

    @classmethod
    def around(cls, stock: sw.Stock, along: Along, budget: Mapping[str, Number] | None = None) -> "Curves":
        design = design_of(stock)
        system, stores = design.system, stock_list_of(design.system)
        found = surroundings(stock_question(system, budget, None, along), design)

        def curve(points: Points) -> Curve:
            return Curve(points.price, shortfall_at(stores, points.unreliability))

        rungs = rule_steps(system, system.resources[0], found.hull.unreliability[-1])
        price = np.sum([float(weight) * rungs.usage[name] for name, weight in weights_of(along).items()], axis=0)
        first = max(np.count_nonzero(rungs.unreliability > found.hull.unreliability[0]) - 1, 0)
        rule = Curve(price[first:], shortfall_at(stores, rungs.unreliability[first:]))
        chosen = Curve(np.array([price_of(stock.usage, along)]), shortfall_at(stores, np.array([design.unreliability])))
        best, steps = found.steps or found.hull, curve(found.steps) if found.steps else None
        return cls(curve(found.hull), steps, best.on_hull, best.total, rule, chosen)
