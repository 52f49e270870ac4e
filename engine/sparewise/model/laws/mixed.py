"""Active units of several parts in one stage, of which any k must work: the Poisson-binomial tail.

A common cause strikes the units of one part together, and leaves the other parts alone.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sparewise.model.part import Part
from sparewise.model.system import Stage
from sparewise.support import limits
from sparewise.support.arrays import Bools, Floats, Ints
from sparewise.support.errors import LimitError

_MOST_CELLS = 40_000_000


class Mixtures(NamedTuple):
    """Rows of `counts` by part, each with the chances that 0, 1, ..., k − 1, and k or more units work."""

    counts: Ints
    working: Floats

    @classmethod
    def empty(cls, parts: Sequence[Part]) -> "Mixtures":
        return cls(np.zeros((1, len(parts)), np.int32), np.eye(1, parts[0].k + 1))

    @property
    def loss(self) -> Floats:
        failure = self.working[:, :-1].sum(axis=1)
        likely = -np.log(np.maximum(self.working[:, -1], 1e-300))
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
        shock = part.hazard * part.common_cause
        return Mixtures(self.counts, math.exp(-shock) * self.working - math.expm1(-shock) * without)


def mixtures(stage: Stage, parts: Sequence[Part], ticks: Ints, room: Ints, negligible: float) -> Mixtures:
    """Every mixture within the stage's bounds and the budgets' `room`, short of units that gain nothing."""
    fewest, most = max(stage.min_units, parts[0].k), min(stage.max_units or limits.UNITS, limits.UNITS)
    found = Mixtures.empty(parts)
    for column, part in enumerate(parts):
        layers, size, layer, without = [found], len(found.counts), found, found.working
        while len(layer.counts):
            total = layer.counts.sum(axis=1)
            useful = (layer.working[:, :-1].sum(axis=1) > negligible) | (total < fewest)
            affordable = (layer.counts @ ticks + ticks[column] <= room).all(axis=1) | (total < fewest)
            kept = useful & affordable & (total < most)
            layer, without = layer.only(kept).with_unit(column, part), without[kept]
            layers.append(layer.struck(part, without))
            size += len(without)
            if size > limits.MIXED_OPTIONS or size * (part.k + len(parts)) > _MOST_CELLS:
                raise LimitError(
                    f"Stage '{stage.name}' can be mixed in too many ways: the limit is {limits.MIXED_OPTIONS:,} "
                    "options, and fewer for a large k. Give it a lower max_units or fewer parts, or turn mixing off."
                )
        found = Mixtures(*(np.vstack(arrays) for arrays in zip(*layers, strict=True)))
    return found.only(found.counts.sum(axis=1) >= fewest)


def loss(parts: Sequence[Part], counts: Sequence[int]) -> float:
    """−log reliability of one mixture."""
    mixture = Mixtures.empty(parts)
    for column, (part, count) in enumerate(zip(parts, counts, strict=True)):
        without = mixture.working
        for _ in range(count):
            mixture = mixture.with_unit(column, part)
        mixture = mixture.struck(part, without)
    return float(mixture.loss[0])
