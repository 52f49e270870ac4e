"""The undominated ways to build a block."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sparewise.allocation.exact.dominance import undominated
from sparewise.allocation.exact.merge import distinct, steps_of
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.limits import NOISE
from sparewise.support.watch import Watch

EXACT, SAMPLE, BOUND = "exact", "sample", "bound"
_THINNED = 160


class TooHard(LimitError):
    """A block's exact listing would take too much time or memory."""

    def __init__(self) -> None:
        super().__init__(
            "A part of the structure has too many undominated designs to list in the time and memory allowed. "
            "Narrow the question with budgets or max_units, or ask for one optimum."
        )


class Terms(NamedTuple):
    """How blocks are listed.

    A listing ends with the designs that are within `cut` of the block's least loss. If `hopeful`, those are given
    that least loss, and so dominate all that was left out: an answer that uses none of them is then the true one.
    Where exact listings are too long, a `mode` of SAMPLE gives some real designs, and BOUND points that none beats.
    """

    cut: float
    hopeful: bool
    slack: Ints  #: of each cost, what a block may spend above its least
    watch: Watch
    mode: str = EXACT


@dataclass(frozen=True, eq=False)
class Listing:
    """A row for each design, by falling loss. `picks` has a column for each child, or is a stage's own options."""

    cost: Ints  #: a column for each cost that the question counts
    loss: Floats
    flattered: Bools  #: whether the loss is below the true one
    picks: Ints
    children: tuple["Listing", ...] = ()
    stage: int = -1

    def __len__(self) -> int:
        return len(self.loss)

    @cached_property
    def least(self) -> Ints:
        return self.cost.min(axis=0)

    @cached_property
    def extra(self) -> Ints:
        return self.cost - self.least

    @cached_property
    def p(self) -> Floats:
        return np.exp(-self.loss)

    @cached_property
    def q(self) -> Floats:
        return -np.expm1(-self.loss) + 0.0

    def take(self, rows: Ints | Bools) -> "Listing":
        return Listing(
            self.cost[rows], self.loss[rows], self.flattered[rows], self.picks[rows], self.children, self.stage
        )

    def fill(self, choices: Ints, rows: Ints) -> None:
        """Write the options of these designs into their stages' columns of `choices`."""
        if not self.children:
            choices[:, self.stage] = self.picks[rows]
        for column, child in enumerate(self.children):
            child.fill(choices, self.picks[rows, column])

    def total(self, amounts: Ints) -> Ints:
        """For each design, the sum of something that the stages' options have."""
        if not self.children:
            return amounts[self.picks]
        return sum(child.total(amounts)[self.picks[:, column]] for column, child in enumerate(self.children))  # type: ignore[return-value]


def assembled(children: tuple[Listing, ...], picks: Ints, loss: Floats) -> Listing:
    cost = sum(child.cost[column] for child, column in zip(children, picks.T, strict=True))
    flattered = np.any([child.flattered[column] for child, column in zip(children, picks.T, strict=True)], axis=0)
    return Listing(np.asarray(cost), loss, flattered, picks, children)


def best_rows(cost: Ints, loss: Floats) -> Ints:
    """The undominated rows by falling loss. A block that is down has an infinite loss, and may be the cheapest."""
    finite = np.minimum(loss, 1e300)
    if cost.shape[1] > 1:
        rows = undominated(cost, finite, NOISE)
        return rows[np.argsort(-finite[rows], kind="stable")]
    rows = steps_of(cost[:, 0], finite)
    return rows[distinct(finite[rows], NOISE)]


def finished(listing: Listing, terms: Terms, floor: float | None = None) -> Listing:
    """Without what is dominated, too dear or beyond the cut. `floor` is the least loss, if the listing lacks it."""
    fits = np.asarray((listing.extra <= terms.slack).all(axis=1))
    listing = listing if fits.all() or not fits.any() else listing.take(fits)
    listing = listing.take(best_rows(listing.cost, listing.loss))
    floor = min(listing.loss[-1], np.inf if floor is None else floor)
    beyond = (listing.loss <= floor + terms.cut) & (listing.loss > floor)
    if beyond.any():
        lowered = np.where(beyond, floor, listing.loss)
        rows = best_rows(listing.cost, lowered)
        if terms.hopeful:
            listing = replace(listing, loss=lowered, flattered=listing.flattered | beyond)
        listing = listing.take(rows)
    return listing if terms.mode == EXACT or len(listing) <= _THINNED else _thinned(listing, terms.mode)


def _thinned(listing: Listing, mode: str) -> Listing:
    """The best design in each cell of a grid. For a bound, it is given the least costs of its cell."""
    side = max(round(_THINNED ** (1 / min(listing.cost.shape[1], 2))), 2)
    cells = (listing.extra[:, :2] // (listing.extra[:, :2].max(axis=0) // side + 1)) @ [1, side + 1][
        : listing.cost.shape[1]
    ]
    order = np.lexsort((listing.loss, cells))
    starts = np.flatnonzero(np.diff(cells[order], prepend=-1))
    if mode == SAMPLE:
        return listing.take(np.unique([*order[starts], *listing.cost.argmin(axis=0)]))
    thin = replace(listing.take(order[starts]), cost=np.minimum.reduceat(listing.cost[order], starts))
    return thin.take(best_rows(thin.cost, thin.loss))
