"""Weights that rule out partial designs.

For any weights w ≥ 0, a design within the limits has w · totals ≤ w · limits, and the stages still open add at least
their least values of w · column. Every such test is valid, so the only art is to find weights that discard much. They
are bred: a pool is tried on a sample of the partial designs, and the few that do the work are kept and varied.
"""

import numpy as np

from sparewise.support.arrays import Floats, Ints

_SAMPLE, _OFFSPRING, _KEPT = 384, 384, 28
_ROWS = 2048  # tested at once, which keeps the products in the processor's cache


class Cuts:
    def __init__(self, weights: Floats) -> None:
        self._random = np.random.default_rng(0)
        alone = np.eye(len(weights))
        changed = [weights * (1 + (factor - 1) * alone[weights > 0]) for factor in (0.0, 0.6, 1.6)]
        self._standard = np.vstack([alone, *changed])
        self._typical, self._bred = weights, weights[None, :]

    def passing(self, totals: Floats, limits: Floats, open_values: Floats, open_starts: Ints) -> Ints:
        """Positions of the totals that may yet fit, given the options of the open stages, grouped by `open_starts`."""

        def room(weights: Floats) -> Floats:
            least = np.minimum.reduceat(open_values @ weights.T, open_starts).sum(axis=0) if len(open_starts) else 0
            return weights @ limits - least

        if len(totals) > 4 * _SAMPLE and len(open_starts):
            pool = np.vstack([self._standard, self._bred, self._offspring()])
            sample = totals[self._random.integers(len(totals), size=_SAMPLE)]
            weights = self._bred = np.vstack([self._typical, pool[_cover(pool @ sample.T > room(pool)[:, None])]])
        else:
            weights = np.vstack([self._standard, self._bred])
        most = room(weights)[:, None]
        blocks = (totals[first : first + _ROWS] for first in range(0, len(totals) + 1, _ROWS))
        return np.flatnonzero(np.concatenate([(weights @ block.T <= most).all(axis=0) for block in blocks]))

    def _offspring(self) -> Floats:
        mother, father = self._bred[self._random.integers(len(self._bred), size=(2, _OFFSPRING))]
        share, spread = self._random.random((_OFFSPRING, 1)), self._random.choice([0.08, 0.2, 0.5], (_OFFSPRING, 1))
        noise = np.exp(spread * self._random.standard_normal(mother.shape))
        return (mother + share**2 * father + 0.02 * self._typical) * noise / (1 + share**2)


def _cover(discards: np.ndarray) -> list[int]:
    """A few rows that together discard nearly all the columns that any row does."""
    chosen: list[int] = []
    discards = discards[:, discards.any(axis=0)]
    while discards.size and len(chosen) < _KEPT:
        chosen.append(int(np.count_nonzero(discards, axis=1).argmax()))
        discards = discards[:, ~discards[chosen[-1]]]
    return chosen
