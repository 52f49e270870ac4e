"""Listing series and parallel groups, by Kettelle's merge. In series the losses add; in parallel, the logs of q."""

import math

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.staircase.line import Line
from sparewise.allocation.structure.listing import EXACT, Listing, Terms, TooHard, assembled, best_rows, finished
from sparewise.model.options import Options
from sparewise.model.structure.blocks import SERIES, loss_from
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.watch import checkpoint

_BLOCK = 1_000_000  # candidates formed at once
_BY_WINDOWS = 4_000_000  # pairs
_MOST_PAIRS = 300_000_000
_MOST_PICKS = 20_000_000


def merged(kind: str, children: list[Listing], terms: Terms) -> Listing:
    if len(children) == 1:
        return children[0]
    by_windows = terms.mode == EXACT and children[0].cost.shape[1] == 1
    if by_windows and kind == SERIES and len(children) > 8:
        return _by_windows(kind, children, terms)
    half = len(children) // 2
    pair = [merged(kind, children[:half], terms), merged(kind, children[half:], terms)]
    if by_windows and len(pair[0]) * len(pair[1]) > _BY_WINDOWS:
        return _long_pair(kind, pair, terms)
    return _every_pair(kind, pair, terms)


def _long_pair(kind: str, pair: list[Listing], terms: Terms) -> Listing:
    found = _by_windows(kind, pair, terms)
    weak = [int(np.count_nonzero(child.q > 0.5)) for child in pair]
    if kind == SERIES or not all(weak):
        return found
    # The log of a q near 1 is drowned by the others, so where both children are weak every pair is tried.
    rest = _every_pair(
        kind, [child.take(np.arange(size)) for child, size in zip(pair, weak, strict=True)], terms._replace(cut=0)
    )
    picks = np.vstack([found.picks, rest.picks])
    floor = float(found.loss[-1])
    return finished(assembled(tuple(pair), picks, _losses(kind, pair, list(picks.T))), terms, floor)


def _losses(kind: str, children: list[Listing], picks: list[Ints]) -> Floats:
    if kind == SERIES:
        return np.asarray(sum(child.loss[rows] for child, rows in zip(children, picks, strict=True)))
    (one, other), (these, those) = children, picks
    return loss_from(one.p[these] + one.q[these] * other.p[those], one.q[these] * other.q[those])


def _every_pair(kind: str, pair: list[Listing], terms: Terms) -> Listing:
    one, other = pair
    if len(one) * len(other) > _MOST_PAIRS:
        raise TooHard
    kept, size = np.zeros(0, np.int64), max(_BLOCK // len(other), 1) * len(other)
    for start in range(0, len(one) * len(other), size):
        checkpoint()
        if terms.watch.expired() and terms.mode == EXACT:
            raise TooHard
        numbers = np.append(kept, np.arange(start, min(start + size, len(one) * len(other))))
        these, those = np.divmod(numbers, len(other))
        kept = numbers[best_rows(one.cost[these] + other.cost[those], _losses(kind, pair, [these, those]))]
    picks = list(np.divmod(kept, len(other)))
    return finished(assembled((one, other), np.column_stack(picks), _losses(kind, pair, picks)), terms)


def _by_windows(kind: str, children: list[Listing], terms: Terms) -> Listing:
    """Along one cost, long lists are merged a few segments of their hull at a time."""
    floor = float(_losses(kind, children, [np.array([-1])] * len(children))[0])
    if kind == SERIES:
        values, least = [child.loss for child in children], floor + terms.cut / 2
    else:  # a child that never fails is as good as one within the cut, and the logs are shifted to be positive
        within = _log_q(np.array([floor + terms.cut / 2, terms.cut / 2]), math.log(1e-300))
        values = [_log_q(child.loss, within[1]) for child in children]
        least = within[0] - sum(each.min() for each in values)
        values = [each - each.min() for each in values]
    alive = [np.flatnonzero(np.isfinite(each)) for each in values]
    picks = np.zeros((1, len(children)), np.int64)  # the cheapest design, which may be a block that is left out
    if all(map(len, alive)):
        rows = np.concatenate(alive)
        cost = np.concatenate([child.cost[own] for child, own in zip(children, alive, strict=True)])
        value = np.concatenate([each[own] for each, own in zip(values, alive, strict=True)])
        options = Options.of(np.arange(len(children)).repeat(list(map(len, alive))), value, cost, rows, rows)
        hull = Hull(options, cost[:, 0])
        enough = hull.least_cost + hull.tick * int(hull.costs[hull.first_reaching(max(least - hull.least_loss, 0))])
        budget = max(min(enough, int(sum(child.least[0] for child in children)) + int(terms.slack[0])), hull.least_cost)
        try:
            line = Line(options, hull, 0.0, math.inf, budget, _MOST_PICKS // len(children), terms.watch)
        except LimitError:
            raise TooHard from None
        picks = np.vstack([picks, rows[line.choices(np.arange(len(line.loss)))]])
    return finished(assembled(tuple(children), picks, _losses(kind, children, list(picks.T))), terms, floor)


def _log_q(loss: Floats, if_perfect: float) -> Floats:
    return np.where(loss > 0, -loss_from(-np.expm1(-loss), np.exp(-loss)), if_perfect)
