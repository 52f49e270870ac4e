"""The common rule: stock each item until it covers its own pipeline with some chance, whatever it costs.

As the risk that is allowed falls, an item's stock rises from s each time the risk passes below P(X > s). Those moments,
in order, give every stock that the rule can choose. Behind a depot the rule counts the whole pipeline, and is allowed
the best split of the stock that gives.
"""

import numpy as np

from sparewise.allocation.chart import Steps
from sparewise.allocation.stages.stocks import stock_options, use_of
from sparewise.model.design import Design
from sparewise.model.kinds.pipelines import enough
from sparewise.model.options import Options
from sparewise.model.system import System
from sparewise.support.arrays import Floats, Ints, ranges
from sparewise.support.lazy import special
from sparewise.support.limits import TIE

_RAREST = 1e-16
_MOST_DRAWN = 1500


def rule_design(system: System, risk: float) -> Design:
    """`risk` is the most chance that an item's pipeline passes its stock."""
    stock = _stock(system, risk)
    item = np.arange(len(stock))
    loss = _losses(stock_options(system, 1.0), item, stock)
    chosen = Options.of(item, loss, use_of(system, item, stock), stock, item)
    return Design(system, chosen, proven_optimal=False, method="common rule", gap=None)


def matching_level(design: Design) -> float | None:
    """The highest risk at which the rule is as good as a design."""
    risks, losses, *_ = _ladder(design.system)
    matches = np.flatnonzero(losses <= design.loss * (1 + TIE))
    return float(risks[matches[0]]) if len(matches) else None


def rule_steps(system: System, resource: str, unreliability: float) -> Steps:
    """The rule's own staircase, until it is as good as a step of the best staircase with this unreliability."""
    least_loss = -np.log1p(-min(unreliability, 0.5))
    risks, losses, added, ends = _ladder(system)
    options, every = stock_options(system, 1.0), np.arange(len(system.stages))
    first = use_of(system, every, _stock(system, 1.0)).sum(axis=0)
    shown = np.flatnonzero(np.isfinite(losses[: np.count_nonzero(losses > least_loss * (1 + TIE)) + 1]))
    if thinned := len(shown) > _MOST_DRAWN:
        shown = shown[np.linspace(0, len(shown) - 1, _MOST_DRAWN).round().astype(np.int64)]
    use = np.cumsum(np.vstack([first, system.ticks[added]]), axis=0)[ends[shown]]
    column = system.resources.index(resource)
    return Steps(
        *(system, resource, system.counted[column].amounts(use[:, column]), options, use, losses[shown]),
        *(np.full(len(shown), np.nan), np.ones(len(shown), bool), thinned, True),
        lambda rows: np.array([_places(options, every, _stock(system, risk)) for risk in risks[shown[rows]]]),
    )


def _ladder(system: System) -> tuple[np.ndarray, ...]:
    """The risk and the loss of each rung; the item of each unit in the order added; and how many each rung has."""
    stores = system.stores
    assert stores is not None
    if ("rule",) not in stores.memo:
        options, most = stock_options(system, 1.0), _stock(system, _RAREST)
        item, stock = ranges(stores.least, most)
        loss, rises = _losses(options, item, stock), np.flatnonzero(stock < most[item])
        chance = special.pdtrc(stock[rises], stores.pipeline[item[rises]])
        order = np.argsort(-chance, kind="stable")
        rises, chance = rises[order], chance[order]
        gain = np.subtract(loss[rises], loss[rises + 1], out=np.full(len(rises), np.inf), where=loss[rises] < np.inf)
        losses = np.append(np.cumsum(gain[::-1])[::-1], 0) + loss[stock == most[item]].sum()
        ends = np.flatnonzero(np.diff(np.concatenate([[2], chance, [-1]])))  # equal chances pass together
        stores.memo["rule",] = np.append(1.0, np.nextafter(chance, 0))[ends], losses[ends], item[rises], ends
    return stores.memo["rule",]


def _stock(system: System, risk: float) -> Ints:
    assert system.stores is not None
    mean = system.stores.pipeline
    low, high = np.full(len(mean), -1), enough(mean, min(max(risk, _RAREST), 0.5))
    while len(unsure := np.flatnonzero(high - low > 1)):
        middle = (low[unsure] + high[unsure]) // 2
        covers = special.pdtrc(middle, mean[unsure]) <= risk
        high[unsure[covers]], low[unsure[~covers]] = middle[covers], middle[~covers]
    return np.clip(high, system.stores.least, system.stores.most)


def _places(options: Options, item: Ints, stock: Ints) -> Ints:
    """The nearest option to each stock of an item."""
    first, last = options.starts[item], np.append(options.starts[1:], len(options.loss))[item] - 1
    return np.clip(first + stock - options.units[first], first, last)


def _losses(options: Options, item: Ints, stock: Ints) -> Floats:
    """A stock below an item's options is hopeless, and one above them is as good as the last."""
    places = _places(options, item, stock)
    return np.where(stock < options.units[places], np.inf, options.loss[places])
