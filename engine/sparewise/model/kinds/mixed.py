"""Active units of several parts in one stage, of which any k must work: the Poisson-binomial tail.

A common cause strikes the units of one part together, and leaves the other parts alone.

Mixtures are built a part at a time, and the dominated ones are dropped on the way. One dominates another if it uses
no more, is no likelier to have j or fewer units working for any j below k, and is no worse placed against the bounds
on units. Adding the same independent units to both keeps all three true, so no best mixture is lost. Units that share
a common cause are not independent, so a mixture that is dominated still takes the further units of such a part.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sparewise.model.kinds.active import rates_of
from sparewise.model.part import Part
from sparewise.model.system import Stage
from sparewise.support import limits
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.lazy import moocore
from sparewise.support.watch import checkpoint

_MOST_CELLS = 40_000_000  # of all the mixtures formed for a stage
_WORTH_PRUNING = 200  # mixtures
_LARGEST_PRUNED_K = 12  # past this, hardly any distribution dominates another


class Scope(NamedTuple):
    """The mixtures that a question needs. By default that is all that are undominated."""

    cut: float = 0.0  #: a mixture with a loss this small takes no more units
    room: Ints | None = None  #: the most ticks of each resource
    #: The only resources that count, of which the first is priced; the others then decide between equals.
    watched: tuple[int, ...] | None = None
    most: int = limits.MIXED_OPTIONS  #: a stage with more mixtures is refused


class Mixtures(NamedTuple):
    """Rows of `counts` by part, each with the chances that 0, 1, ..., k − 1, and k or more units work."""

    counts: Ints
    working: Floats

    @classmethod
    def empty(cls, parts: Sequence[Part]) -> "Mixtures":
        return cls(np.zeros((1, len(parts)), np.int32), np.eye(1, parts[0].k + 1))

    @classmethod
    def joined(cls, layers: Sequence["Mixtures"]) -> "Mixtures":
        return cls(*(np.concatenate(arrays) for arrays in zip(*layers, strict=True)))

    @property
    def failure(self) -> Floats:
        return self.working[:, :-1].sum(axis=1)

    @property
    def loss(self) -> Floats:
        failure, likely = self.failure, -np.log(np.maximum(self.working[:, -1], 1e-300))
        return np.where(failure < 0.5, -np.log1p(-np.minimum(failure, 0.5)), likely)

    def only(self, kept: Bools | Ints) -> "Mixtures":
        return Mixtures(self.counts[kept], self.working[kept])

    def with_unit(self, column: int, part: Part) -> "Mixtures":
        """One more unit of a part, leaving its common cause aside."""
        own = part.with_hazard(part.hazard * (1 - part.common_cause)) if part.common_cause else part
        counts, working = self.counts.copy(), self.working * own.q
        counts[:, column] += 1
        working[:, -1] = self.working[:, -1]
        working[:, 1:] += self.working[:, :-1] * own.p
        return Mixtures(counts, working)

    def struck(self, part: Part, without: Floats) -> "Mixtures":
        """Allow for the part's common cause, which leaves the stage as it was `without` that part."""
        if not (shock := part.hazard * part.common_cause):
            return self
        return Mixtures(self.counts, math.exp(-shock) * self.working - math.expm1(-shock) * without)


def mixtures(stage: Stage, parts: Sequence[Part], ticks: Ints, negligible: float, scope: Scope) -> Mixtures:
    """The mixtures within the stage's bounds and the scope, short of units that gain nothing; there may be none."""
    builder = _Builder(stage, parts, ticks, negligible, scope)
    found = Mixtures.empty(parts)
    for column in _worthwhile(parts, ticks if scope.watched is None else ticks[:, scope.watched], ticks):
        found = builder.with_part(found, column)
    return found.only(found.counts.sum(axis=1) >= builder.fewest)


def _worthwhile(parts: Sequence[Part], counted: Ints, ticks: Ints) -> list[int]:
    """The parts that no other can replace unit for unit, the best value first, because it prunes the most."""
    shares = (counted / np.maximum(counted.max(axis=0), 1)).sum(axis=1).tolist()
    amounts, kept = ticks.tolist(), list[int]()
    for column in sorted(range(len(parts)), key=lambda at: math.log(parts[at].q or 1e-320) / (shares[at] + 1e-9)):
        if not any(
            not parts[other].common_cause
            and parts[other].hazard <= parts[column].hazard
            and not parts[column].common_cause
            and all(a <= b for a, b in zip(amounts[other], amounts[column], strict=True))
            for other in kept
        ):
            kept.append(column)
    return kept


class _Builder:
    def __init__(self, stage: Stage, parts: Sequence[Part], ticks: Ints, negligible: float, scope: Scope) -> None:
        self.stage, self.parts, self.ticks, self.negligible, self.scope = stage, parts, ticks, negligible, scope
        self.k, self.cells = parts[0].k, 0
        self.fewest, self.most = max(stage.min_units, self.k), min(stage.max_units or limits.UNITS, limits.UNITS)

    def with_part(self, found: Mixtures, column: int) -> Mixtures:
        """These mixtures, each with any number of units of one more part."""
        part, scope = self.parts[column], self.scope
        room = None if scope.room is None else scope.room - self.ticks[column]
        enough = -math.expm1(-scope.cut) * (1 - limits.TIE)
        layers, layer, without = [found], found, found.working
        size = pruned = len(found.counts)
        while True:
            total = layer.counts.sum(axis=1)
            if part.common_cause:
                useful = (layer.failure > self.negligible) & (layer.struck(part, without).failure > enough)
            else:
                useful = layer.failure > max(self.negligible, enough)
            growing = (useful | (total < self.fewest)) & (total < self.most)
            if room is not None:
                growing &= (layer.counts @ self.ticks <= room).all(axis=1)
            if not (count := int(np.count_nonzero(growing))):
                break
            layer = layer.only(growing).with_unit(column, part)
            without = without[growing] if part.common_cause else without
            layers.append(layer.struck(part, without))
            size += count
            self.cells += (count + 20) * (self.k + len(self.parts))
            if size > 1.5 * pruned + _WORTH_PRUNING or self.cells > _MOST_CELLS:
                every = Mixtures.joined(layers)
                kept = self._undominated(every)
                layers = [every.only(kept)]
                layer = layer if part.common_cause else layer.only(kept[-count:])
                size = pruned = len(layers[0].counts)
        every = Mixtures.joined(layers)
        return every.only(self._undominated(every)) if size > max(pruned, _WORTH_PRUNING) else every

    def _undominated(self, found: Mixtures) -> Bools:
        checkpoint()
        kept = np.ones(len(found.counts), bool)
        if self.k <= _LARGEST_PRUNED_K and self.cells <= _MOST_CELLS:
            kept = moocore.is_nondominated(self._merits(found))
        if np.count_nonzero(kept) > self.scope.most or self.cells > _MOST_CELLS:
            raise LimitError(
                f"Stage '{self.stage.name}' can be mixed in too many ways: the limit is {limits.MIXED_OPTIONS:,} "
                "options, and fewer for a large k. Give it a lower max_units or fewer parts, or turn mixing off."
            )
        return kept

    def _merits(self, found: Mixtures) -> Floats:
        """A row for each mixture, in which less is better. The odds of failing keep their digits at both ends."""
        total = found.counts.sum(axis=1)
        fewer, more = found.working[:, :-1].cumsum(axis=1), found.working[:, :0:-1].cumsum(axis=1)[:, ::-1]
        odds = np.where(total[:, None] > np.arange(self.k), fewer / np.maximum(more, 1e-300), 1e301)
        columns = [*watched_use(found.counts @ self.ticks, self.scope.watched).T, *odds.T]
        if self.fewest > self.k:
            columns.append(-np.minimum(total, self.fewest))
        if self.stage.max_units:
            columns.append(total)
        return np.column_stack(columns)


def watched_use(use: Ints, watched: tuple[int, ...] | None) -> Ints:
    """The columns that count, the first as a rank in which the sum of the others decides between equals."""
    if watched is None or len(watched) == use.shape[1]:
        return use
    columns = use[:, watched]
    order = np.lexsort((use.sum(axis=1, dtype=float), columns[:, 0]))
    rises = (np.diff(use[order], axis=0) != 0).any(axis=1)
    columns[order, 0] = np.append(0, rises.cumsum())[: len(order)]
    return columns


def loss(parts: Sequence[Part], counts: Sequence[int]) -> float:
    """−log reliability of one mixture."""
    mixture = Mixtures.empty(parts)
    for column, (part, count) in enumerate(zip(parts, counts, strict=True)):
        mixture = _with_all(mixture, column, part, count).struck(part, mixture.working)
    return float(mixture.loss[0])


def stop_rate(parts: Sequence[Part], counts: Sequence[int]) -> float:
    """The outages of one repaired mixture for each hour that it is up."""
    k, outages = parts[0].k, 0.0
    for at, part in enumerate(parts):
        others = Mixtures.empty(parts)
        for column in (column for column in range(len(parts)) if column != at):
            others = _with_all(others, column, parts[column], counts[column]).struck(parts[column], others.working)
        but_one = _with_all(others, at, part, counts[at] - 1)
        own, shared = rates_of(part)
        spared = math.exp(-part.hazard * part.common_cause)
        outages += counts[at] * own * math.exp(-part.hazard) * but_one.working[0, k - 1]
        outages += shared * spared * float(others.failure[0] - but_one.with_unit(at, part).failure[0])
    return outages * math.exp(loss(parts, counts))


def _with_all(mixture: Mixtures, column: int, part: Part, count: int) -> Mixtures:
    for _ in range(count):
        mixture = mixture.with_unit(column, part)
    return mixture
