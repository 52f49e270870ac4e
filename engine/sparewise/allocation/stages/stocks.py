"""A stock of spares as a stage: each level of stock is an option. Behind a depot, it is split in the best way."""

import numpy as np

from sparewise.model.kinds import pipelines
from sparewise.model.options import Options
from sparewise.model.stock_list import StockList
from sparewise.model.system import System
from sparewise.support import limits
from sparewise.support.amounts import LARGEST_TOTAL
from sparewise.support.arrays import Floats, Ints, ranges
from sparewise.support.errors import InfeasibleError, LimitError
from sparewise.support.formatting import quoted
from sparewise.support.watch import checkpoint

_DEPTHS = (1e-26, 1e-60, 1e-280)  # options are listed to one of these chances, and remembered
_AT_ONCE = 100_000  # levels


def stock_options(system: System, negligible: float) -> Options:
    """`units` is the whole stock. Only what is bought has a cost, but all that is held uses any other resource."""
    stores = system.stores
    assert stores is not None
    item, stock, loss = list_levels(system, negligible)
    checkpoint()
    if not (useful := np.isfinite(loss)).all():
        if hopeless := sorted(set(range(len(system.stages))) - set(item[useful].tolist())):
            names = quoted(system.stages[each].name for each in hopeless)
            raise InfeasibleError(
                f"Within its max_stock, {names} alone brings the {stores.measure} to 0. Raise that limit."
            )
        item, stock, loss = item[useful], stock[useful], loss[useful]
    return Options.of(item, loss, use_of(system, item, stock), stock, item)


def list_levels(system: System, negligible: float = 1.0) -> tuple[np.ndarray, ...]:
    """The item, the stock and the loss of every level. Behind a depot, this also settles the split of each stock."""
    stores = system.stores
    assert stores is not None
    chance = next((depth for depth in _DEPTHS if depth <= negligible), _DEPTHS[-1])
    if (key := ("levels", chance)) not in stores.memo:
        stores.memo[key] = _at_one_site(stores, chance) if stores.bases is None else _behind_depots(system, chance)
    return stores.memo[key]


def use_of(system: System, item: Ints, stock: Ints) -> Ints:
    assert system.stores is not None
    if (stock.max() * system.ticks.sum(axis=0, dtype=float) > LARGEST_TOTAL).any():
        raise LimitError("The totals of a resource pass the limit of 18 exact digits. Round its amounts.")
    paid_for = np.array([name == "cost" for name in system.resources])
    return system.ticks[item] * (stock[:, None] - system.stores.on_hand[item, None] * paid_for)


def _at_one_site(stores: StockList, chance: float) -> tuple[Ints, Ints, Floats]:
    enough = pipelines.enough(stores.local, chance) * (stores.demand > 0)
    if (last := np.clip(enough, stores.least, stores.most)).sum() - stores.least.sum() > limits.OPTIONS:
        raise LimitError(
            f"The items have more than the limit of {limits.OPTIONS:,} levels of stock. Give some a min_stock."
        )
    item, stock = ranges(stores.least, last)
    loss = np.empty(len(item))
    for first in range(0, len(item), _AT_ONCE):
        checkpoint(first / len(item))
        own = item[some := slice(first, first + _AT_ONCE)]
        loss[some] = pipelines.at_one_site(stores.local[own], stock[some], stores.resupplied[own]).loss(stores, own)
    return item, stock, loss


def _behind_depots(system: System, chance: float) -> tuple[Ints, Ints, Floats]:
    stores, levels = system.stores, []
    assert stores is not None and stores.bases is not None
    for item, stage in enumerate(system.stages):
        checkpoint(item / len(system.stages))
        top, width = pipelines.reach(stores.depot[item], stores.local[item], stores.bases, chance)
        if top * width * stores.bases > limits.SPLITS:
            raise LimitError(
                f"The stock of '{stage.name}' can be split between the depot and the bases in more than the limit of "
                f"{limits.SPLITS:,} ways. Check its rate and its turnaround."
            )
        loss, stores.memo["split", item] = _best_splits(stores, item, chance, top + width * stores.bases)
        last = min(int(np.argmax(loss <= chance)) if loss.min() <= chance else len(loss) - 1, stores.most[item])
        stock = np.arange(stores.least[item], max(last, stores.least[item]) + 1)
        levels.append((np.full(len(stock), item), stock, loss[np.minimum(stock, len(loss) - 1)]))
    items, stocks, losses = map(np.concatenate, zip(*levels, strict=True))
    return items, stocks, losses


def _best_splits(stores: StockList, item: int, chance: float, size: int) -> tuple[Floats, tuple[Ints]]:
    """For each whole stock, the least loss and the depot's part in it."""
    assert stores.bases is not None
    least, at_depot = np.full(size, np.inf), np.zeros(size, np.int64)
    by = stores.judged_by.service  # which is finite, and ranks as the loss does
    for stocks, chances in pipelines.behind_depot(stores.depot[item], stores.local[item], stores.bases, chance):
        service = pipelines.at_bases(chances, stores.bases, by)[::-1]
        rows, width = service.shape
        # With each row moved one place further than the last, a column holds the splits of one whole stock.
        skewed = np.pad(service, [(0, 0), (0, rows)], constant_values=np.inf).ravel()[: rows * (width + rows - 1)]
        skewed, totals = skewed.reshape(rows, -1), slice(stocks[-1], stocks[-1] + width + rows - 1)
        best = skewed.argmin(axis=0)
        found = skewed[best, np.arange(len(best))]
        at_depot[totals] = np.where(found <= least[totals], best + stocks[-1], at_depot[totals])
        least[totals] = np.minimum(found, least[totals])
    end = np.flatnonzero(np.isfinite(least))[-1] + 1
    return pipelines.Service(least[:end], least[:end], least[:end]).loss(stores, item), (at_depot[:end],)
