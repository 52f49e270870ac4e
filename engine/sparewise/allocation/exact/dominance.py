"""Dominance with several resources."""

import math

import numpy as np

from sparewise.allocation.exact.merge import distinct
from sparewise.support.arrays import Floats, Ints
from sparewise.support.lazy import moocore
from sparewise.support.limits import TIE

_WORTH_SIFTING = 2000
_CROWD = 16  # sums for each cell of the grid


def undominated(use: Ints, loss: Floats, tolerance: float = TIE) -> Ints:
    """Positions of the points that no other beats in every resource and in loss, tied losses counting as equal.

    They come by falling loss.
    """
    if len(loss) < 2:
        return np.arange(len(loss))
    # Plain dominance first: it is cheap, and leaves few points whose ties need sorting out.
    left = _sifted(use, loss) if use.shape[1] == 2 and len(loss) > _WORTH_SIFTING else np.arange(len(loss))
    loss = loss[left]
    points = np.column_stack([*(column[left] - column[0] for column in use.T), loss])
    kept = np.flatnonzero(moocore.is_nondominated(points))
    kept = kept[np.argsort(-loss[kept])]
    apart = distinct(loss[kept], tolerance)
    if not apart.all():
        points[kept, -1] = np.cumsum(apart) * -1
        kept = kept[moocore.is_nondominated(points[kept])]
    return left[kept]


def promising_sums(
    use: Ints, loss: Floats, added_use: Ints, added_loss: Floats, room: Ints
) -> tuple[Ints, Floats, Ints]:
    """Each point plus each addition, less most sums that are dominated or past the `room`. A row is a resource.

    The third result numbers each sum as addition × (number of points) + point.
    """
    losses = (added_loss[:, None] + loss).ravel()
    if len(use) != 2 or len(losses) <= _WORTH_SIFTING:
        return (added_use[:, :, None] + use[:, None]).reshape(len(use), -1), losses, np.arange(len(losses))
    side, least, least_added = min(math.isqrt(len(losses) // _CROWD), 512), use.min(axis=1), added_use.min(axis=1)
    reach = np.minimum(use.max(axis=1) + added_use.max(axis=1), room) - least - least_added
    height, width = (np.maximum(reach, 0) // side + 1).tolist()
    own, added = (
        np.minimum(rows // height, side) * (2 * side + 3) + np.minimum(columns // width, side)
        for rows, columns in (use - least[:, None], added_use - least_added[:, None])
    )
    cells, grid = (added[:, None] + own).ravel(), np.full((2 * side + 3, 2 * side + 3), np.inf)
    np.minimum.at(grid.ravel()[2 * len(grid) + 2 :], cells, losses)  # two cells on, as both terms were rounded down
    grid[side:], grid[:side, side:] = -np.inf, -np.inf
    inside = grid[:side, :side]
    np.minimum.accumulate(np.minimum.accumulate(inside, axis=0), axis=1, out=inside)
    origin = (losses < grid.take(cells)).nonzero()[0]
    addition = origin // len(loss)
    return added_use.take(addition, axis=1) + use.take(origin - addition * len(loss), axis=1), losses[origin], origin


def _sifted(use: Ints, loss: Floats) -> Ints:
    """Without sorting, drop the points beaten from a cell of a grid that lies wholly below theirs in both resources."""
    side = min(math.isqrt(len(loss)), 512)
    rows, columns = ((amounts - amounts.min()) // (np.ptp(amounts) // side + 1) for amounts in use.T)
    cells, least = rows * (side + 1) + columns, np.full((side + 1, side + 1), np.inf)
    np.minimum.at(least.ravel(), cells + side + 2, loss)
    least = np.minimum.accumulate(np.minimum.accumulate(least, axis=0), axis=1)
    return np.flatnonzero(loss < least.ravel()[cells])
