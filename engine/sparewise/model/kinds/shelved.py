"""A repaired stage that draws on spares from a shelf (Sleptchenko and van der Heijden, 2016).

With s spares, the state is (j positions down, r orders out), with r ≤ s + j. A failure adds one to both. Orders arrive
at the rate r / turnaround. Of the j positions, max(r − s, 0) wait for a spare, and the others are swapped at the rate
min(their number, crews) / mttr. The chain is solved without a subtraction (Grassmann, Taksar and Heyman, 1985), so the
smallest chance keeps its digits.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import as_strided

from sparewise.model.kinds.repaired import Repaired, failing_units, refuse_uncovered
from sparewise.model.part import Amounts, Kind, Part, RowError
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.watch import checkpoint

_DEPTH = 12  # positions down beyond an outage, to which a long chain is first cut
_UNSEEN = 1e-17  # the share of the outages' time that may lie at a cut
_CELLS = 4_000_000  # of the chains that are solved at once
_KEPT = 5_000  # answers for each part


@dataclass(frozen=True)
class Shelved(Repaired):
    """`mttr` is the time to swap a spare in. An option's variant is its `stock`, of which `on_hand` costs nothing."""

    turnaround: float = 0.0
    on_hand: int = 0
    least: int = 0
    most: int | None = None
    stock: int = 0
    _known: dict[tuple[float, int, int, int], tuple[float, float]] = field(
        default_factory=dict, compare=False, repr=False
    )

    built_variant = property(lambda self: self.on_hand)
    shelf = property(lambda self: self.stock)

    @classmethod
    def of(cls, part: Part, row: Mapping[str, Any]) -> Kind | None:
        held, least, most = (row[name] for name in ("on_hand", "min_stock", "max_stock"))
        if not row["turnaround"]:
            if row["turnaround"] is None and (held or least):
                raise RowError("is empty; spares on a shelf need the time to resupply one", "turnaround")
            return None
        if row["mttr"] is None:
            if not part.q:
                return None
            raise RowError("spares on a shelf need an MTBF or a rate, and as the MTTR the time to swap one in", "mttr")
        least = max(int(least or 0), int(held or 0))
        if most is not None and most < least:
            raise RowError(f"{most} is below the {least} that are on hand or asked for", "max_stock")
        cold = row["redundancy"] in ("standby", "warm")
        refuse_uncovered("a shelf of spares", part, row, cold)
        crews, most = (None if each is None else int(each) for each in (row["crews"], most))
        repaired = row["mttr"], crews, cold, row["dormancy"] if cold else 0.0
        return cls(*repaired, float(row["turnaround"]), int(held or 0), least, most, int(held or 0))

    def narrowed(self, variant: int) -> Kind:
        return _with_stock(self, variant)

    def use(self, part: Part, units: Ints, variant: Ints, amounts: Amounts) -> Ints:
        return super().use(part, units, variant, amounts) + (variant - self.on_hand)[:, None] * amounts.shelved

    def loss(self, part: Part, units: Ints, negligible: float) -> Floats:
        return self.losses_of([part] * len(units), units, np.zeros(len(units)))

    @classmethod
    def losses_of(cls, parts: Sequence[Part], units: Ints, negligible: Floats) -> Floats:
        return solved(parts, units, np.array([part.kind.shelf for part in parts]))[:, 0]

    @classmethod
    def stop_rates(cls, parts: Sequence[Part], units: Ints) -> Floats:
        at_the_edge = solved(parts, units, np.array([part.kind.shelf for part in parts]))[:, 1]
        return at_the_edge * [part.k * part.rate for part in parts]

    def ceilings(self, part: Part) -> Iterator[str]:
        yield from super().ceilings(part)
        yield from ["its max_stock"] * (self.most is not None)

    def assumptions(self, part: Part) -> Iterator[tuple[str, str]]:
        yield from super().assumptions(part)
        yield (
            "Spares on a shelf",
            "A failed unit is swapped for a spare in its MTTR, and one is ordered. Orders arrive independently, "
            "after an exponential turnaround. With none on the shelf, the position waits. Spares do not fail in store, "
            "and are not shared between stages.",
        )


@lru_cache(maxsize=20_000)  # every step of a staircase asks for one of each stage
def _with_stock(kind: Shelved, stock: int) -> Shelved:
    return replace(kind, stock=stock)


def solved(parts: Sequence[Part], units: Ints, stock: Ints) -> Floats:
    """For each stage, its loss, and the share of its time up in which one more failure would stop it."""
    kinds: list[Any] = [part.kind for part in parts]
    keys = [(part.q / part.p, part.k, n, s) for part, n, s in zip(parts, units.tolist(), stock.tolist(), strict=True)]
    found = [kind._known.get(key) for kind, key in zip(kinds, keys, strict=True)]
    waiting, depth = [at for at, known in enumerate(found) if known is None], _DEPTH
    while waiting:
        shapes, waiting_then = defaultdict(list), []
        for at in waiting:
            _, k, n, s = keys[at]
            shapes[min(n, n - k + depth), s].append(at)
        for (deepest, s), alike in shapes.items():
            if (cells := (s + deepest + 1) * (deepest + 1) ** 2) > limits.SHELF_CELLS:
                raise LimitError(
                    f"'{parts[alike[0]].name}' with {keys[alike[0]][2]:,} units and {s:,} spares on the shelf is past "
                    "the limit on the size of its model. Give it a max_units or a max_stock, or check its turnaround."
                )
            for first in range(0, len(alike), size := _CELLS // cells + 1):
                some = alike[first : first + size]
                outcomes = _outcomes([parts[at] for at in some], units[some], s, deepest)
                for at, (loss, edge, is_whole) in zip(some, outcomes, strict=True):
                    if not is_whole:
                        waiting_then.append(at)
                        continue
                    if len(kinds[at]._known) > _KEPT:
                        kinds[at]._known.clear()
                    found[at] = kinds[at]._known[keys[at]] = loss, edge
        waiting, depth = waiting_then, 2 * depth
    return np.array(found).reshape(-1, 2)


def _outcomes(parts: list[Part], units: Ints, stock: int, deepest: int) -> Iterator[tuple[float, float, bool]]:
    """No more than `deepest` positions go down. The flag says whether that leaves out nothing that counts."""
    checkpoint()
    kinds: list[Any] = [part.kind for part in parts]
    k, odds = np.array([part.k for part in parts]), np.array([part.q / part.p for part in parts])
    waiting = np.array([kind.dormancy if kind.cold else 1.0 for kind in kinds])
    down = np.arange(deepest + 1)[:, None]
    failing = failing_units(units - down, k, waiting) * odds
    arriving = np.array([kind.mttr / kind.turnaround for kind in kinds])
    chances = _by_positions_down(failing, arriving, np.array([kind.crews or limits.UNITS for kind in kinds]), stock)
    up, out = (np.where(states, chances, 0).sum(axis=0) for states in (down <= units - k, down > units - k))
    up = np.maximum(up, 1e-300)
    losses = np.maximum(np.log1p(out / up), limits.SATURATED * 1e-10 * (odds > 0))
    is_whole = (units <= deepest) | (chances[-1] <= _UNSEEN * out)
    edge = chances[units - k, range(len(parts))] / up
    return zip(losses.tolist(), edge.tolist(), is_whole.tolist(), strict=True)


def _by_positions_down(failing: Floats, arriving: Floats, crews: Ints, stock: int) -> Floats:
    """The stationary chances, with a column for each chain. Rates are in swaps; row j of `failing` has j down.

    States are numbered by r and then by j, so that every move stays within a narrow band, and only that is stored.
    """
    width, chains = failing.shape
    band = width + 1
    orders, down = np.divmod(every := np.arange((stock + width) * width), width)
    states = every[orders <= stock + down]
    stored = np.zeros(((len(every) + 1) * (2 * band + 1), chains))
    rates = as_strided(stored[band:], (len(every), len(every), chains), (2 * band * stored.strides[0], *stored.strides))
    fails, arrives = states[down[states] < width - 1], states[orders[states] > 0]
    ready = down - np.maximum(orders - stock, 0)
    swaps = states[ready[states] > 0]
    rates[fails, fails + band] = failing[down[fails]]
    rates[arrives, arrives - width] = orders[arrives, None] * arriving
    rates[swaps, swaps - 1] = np.minimum(ready[swaps, None], crews)
    for state in states[:0:-1].tolist():  # take each out, and send on what would have passed through it
        near = slice(max(state - band, 0), state)
        leaving, entering = rates[state, near], rates[near, state]
        entering /= leaving.sum(axis=0)
        rates[near, near] += entering[:, None] * leaving
    chances = np.zeros((len(every), chains))
    chances[0] = 1
    for state in states[1:].tolist():
        near = slice(max(state - band, 0), state)
        chances[state] = (chances[near] * rates[near, state]).sum(axis=0)
        if not down[state]:  # or the chances of a long pipeline would overflow
            chances[: state + 1] /= np.maximum(chances[state], 1)
    by_down = chances.reshape(-1, width, chains).sum(axis=0)
    return np.asarray(by_down / by_down.sum(axis=0))
