"""The common rule: stock each item until it covers its own pipeline with some chance, whatever it costs.

Behind a depot the rule counts the whole pipeline, and is allowed the best split of the stock that gives.
"""

import math

import numpy as np

from sparewise.allocation.stages.stocks import stock_options, use_of
from sparewise.model.design import Design
from sparewise.model.laws.pipelines import enough
from sparewise.model.options import Options
from sparewise.model.system import System
from sparewise.support.arrays import Floats, Ints, bisect
from sparewise.support.lazy import special
from sparewise.support.limits import TIE

_RAREST = 1e-16


def rule_design(system: System, risk: float) -> Design:
    """`risk` is the most chance that an item's pipeline passes its stock."""
    stock = _stock(system, risk)
    item = np.arange(len(stock))
    chosen = Options.of(item, _losses(stock_options(system, 1.0), stock), use_of(system, item, stock), stock, item)
    return Design(system, chosen, proven_optimal=False, method="common rule", gap=None)


def matching_level(design: Design) -> float | None:
    """The highest risk at which the rule is as good as a design."""
    system, options = design.system, stock_options(design.system, 1.0)

    def matches(depth: float) -> bool:
        return bool(_losses(options, _stock(system, math.exp(-depth))).sum() <= design.loss * (1 + TIE))

    if not matches(deepest := -math.log(_RAREST)):
        return None
    return 1.0 if matches(0.0) else math.exp(-bisect(matches, 0.0, deepest, 1e-6))


def _stock(system: System, risk: float) -> Ints:
    assert system.stores is not None
    mean = system.stores.pipeline
    low, high = np.full(len(mean), -1), enough(mean, min(max(risk, _RAREST), 0.5))
    while len(unsure := np.flatnonzero(high - low > 1)):
        middle = (low[unsure] + high[unsure]) // 2
        covers = special.pdtrc(middle, mean[unsure]) <= risk
        high[unsure[covers]], low[unsure[~covers]] = middle[covers], middle[~covers]
    return np.clip(high, system.stores.least, system.stores.most)


def _losses(options: Options, stock: Ints) -> Floats:
    """A stock below an item's options is hopeless, and one above them is as good as the last."""
    first, last = options.starts, np.append(options.starts[1:], len(options.loss)) - 1
    above = stock - options.units[first]
    return np.where(above < 0, np.inf, options.loss[np.clip(first + above, first, last)])
