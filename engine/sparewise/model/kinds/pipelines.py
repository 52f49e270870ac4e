"""What a stock does for a Poisson pipeline, at one site or behind a depot (Sherbrooke).

With X units in the pipeline and s in stock, the backorders are max(X − s, 0). Each backorder at a depot is owed to any
of its B bases with equal chance, so a base's pipeline is that binomial share plus a Poisson of its own. With the
depot's stock at s, and u the generating function of one such chance, the share's is P(X < s) + H(s), where
H(s) = P(X = s) + u · H(s + 1). Every term is positive.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sparewise.model.measures import StockMeasure
from sparewise.model.stock_list import StockList
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.lazy import special
from sparewise.support.watch import checkpoint

_CELLS = 300_000


class Service(NamedTuple):
    backorders: Floats
    exposure: Floats  #: −log of the chance that no site has a backorder
    unfilled: Floats  #: the share of demands that find the shelf empty

    def loss(self, stores: StockList, item: Ints | int, measure: StockMeasure | None = None) -> Floats:
        """Infinite where an item alone leaves no system available, or the sites no protection."""
        measure, installed = measure or stores.judged_by, stores.installed[item]
        own = getattr(self, measure.service)
        if not measure.multiplies:
            return (own if measure.falls else own * stores.demand[item]) / stores.whole
        if measure.service == "exposure":  # which is a loss already
            return own
        with np.errstate(divide="ignore"):
            return -installed * np.log1p(-np.minimum(own / (stores.fleet * installed), 1))


def enough(mean: Floats, chance: float) -> Ints:
    """A stock that a Poisson pipeline passes with less than this chance, by Chernoff's bound."""
    depth, mean = -math.log(chance), np.maximum(mean, 1e-300)
    stock = mean + np.sqrt(2 * mean * depth) + depth
    for _ in range(6):  # Newton's method stays on the safe side
        stock = (stock - mean + depth) / np.log(stock / mean)
    return np.ceil(stock).astype(np.int64)


def at_one_site(mean: Floats, stock: Ints, resupplied: Bools) -> Service:
    """Entry by entry.

    With resupply, a demand sees the long-run pipeline, and is unfilled with the chance P(X ≥ s). Without, X is the
    demand of the whole mission, of which max(X − s, 0) goes unfilled.
    """
    beyond = special.pdtrc(stock, mean)
    follows = np.append(False, (stock[1:] == stock[:-1] + 1) & (mean[1:] == mean[:-1]))
    reached, first = np.append(1.0, beyond[:-1]), np.flatnonzero(~follows)
    reached[first] = np.where(stock[first], special.pdtrc(np.maximum(stock[first] - 1, 0), mean[first]), 1.0)
    exposure, weak = -np.log1p(-np.minimum(beyond, 0.5)), beyond > 0.5
    with np.errstate(divide="ignore"):
        exposure[weak] = -np.log(special.pdtr(stock[weak], mean[weak]))
    backorders = np.maximum(mean * reached - stock * beyond, 0)
    return Service(backorders, exposure, np.divide(backorders, mean, out=reached, where=~resupplied & (mean > 0)))


def behind_depot(
    depot: float, local: float, bases: int, chance: float, least: int = 0
) -> Iterator[tuple[Ints, Floats]]:
    """Blocks of depot stocks, falling to `least`, each with a row of chances of 0, 1, ... in one base's pipeline."""
    top, width = reach(depot, local, bases, chance)
    top = max(top, least)
    own, at_depot = _poisson(local / bases, width), _poisson(depot, top + 1)
    below, share, rows = np.append(0, at_depot.cumsum()), np.zeros(width), max(_CELLS // (width * bases), 1)
    for first in range(top, least - 1, -rows):
        checkpoint()
        stocks = np.arange(first, max(first - rows, least - 1), -1)
        block = at_depot[stocks, None] * own
        for row in block:
            row += share * (1 - 1 / bases)
            row[1:] += share[:-1] / bases
            share = row
        yield stocks, block + below[stocks, None] * own


def reach(depot: float, local: float, bases: int, chance: float) -> tuple[int, int]:
    """The most stock worth holding at the depot, and the length of a base's distribution."""
    top, at_base = enough(np.array([depot, (depot + local) / bases]), chance * 1e-3).tolist()
    return top * (depot > 0), at_base + 2


def at_bases(chances: Floats, bases: int, service: str) -> Floats:
    """One field of the service. For rows of one base's distribution, it has a column for each stock of all the bases.

    That stock is spread as evenly as it can be. Protection takes the bases to be independent.
    """
    at_one = np.minimum(chances[:, ::-1].cumsum(axis=1)[:, ::-1], 1)
    beyond = np.pad(at_one[:, 1:], [(0, 0), (0, 1)])
    if service == "backorders":
        at_one = beyond[:, ::-1].cumsum(axis=1)[:, ::-1]
    elif service == "exposure":
        likely = -np.log(np.maximum(chances.cumsum(axis=1), 1e-300))
        at_one = np.where(beyond < 0.5, -np.log1p(-np.minimum(beyond, 0.5)), likely)
    else:
        at_one = at_one / bases
    fuller = np.arange(bases)
    return (at_one[:, :-1, None] * (bases - fuller) + at_one[:, 1:, None] * fuller).reshape(len(chances), -1)


def _poisson(mean: float, size: int) -> Floats:
    counts = np.arange(size)
    chances = np.exp(special.xlogy(counts, mean) - mean - special.gammaln(counts + 1))
    return chances / chances.sum()
