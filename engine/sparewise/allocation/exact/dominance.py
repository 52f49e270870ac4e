"""Dominance with several resources."""

import math

import numpy as np

from sparewise.allocation.exact.merge import distinct
from sparewise.support.arrays import Floats, Ints
from sparewise.support.lazy import moocore
from sparewise.support.limits import TIE

_WORTH_SIFTING = 2000


def undominated(use: Ints, loss: Floats, tolerance: float = TIE) -> Ints:
    """Positions of the points that no other beats in every resource and in loss, tied losses counting as equal."""
    if len(loss) < 2:
        return np.arange(len(loss))
    # Plain dominance first: it is cheap, and leaves few points whose ties need sorting out.
    left = _sifted(use, loss) if use.shape[1] == 2 and len(loss) > _WORTH_SIFTING else np.arange(len(loss))
    points = np.column_stack([*(column[left] - column[0] for column in use.T), loss[left]])
    kept = np.flatnonzero(moocore.is_nondominated(points))
    kept = kept[np.argsort(-points[kept, -1])]
    apart = distinct(points[kept, -1], tolerance)
    if not apart.all():
        points[kept, -1] = np.cumsum(apart) * -1
        kept = kept[moocore.is_nondominated(points[kept])]
    return left[kept]


def _sifted(use: Ints, loss: Floats) -> Ints:
    """Without sorting, drop the points beaten from a cell of a grid that lies wholly below theirs in both resources."""
    side = min(math.isqrt(len(loss)), 512)
    rows, columns = ((amounts - amounts.min()) // (np.ptp(amounts) // side + 1) for amounts in use.T)
    cells, least = rows * (side + 1) + columns, np.full((side + 1, side + 1), np.inf)
    np.minimum.at(least.ravel(), cells + side + 2, loss)
    least = np.minimum.accumulate(np.minimum.accumulate(least, axis=0), axis=1)
    return np.flatnonzero(loss < least.ravel()[cells])
