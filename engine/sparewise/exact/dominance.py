"""Dominance with several resources."""

import moocore
import numpy as np

from ..arrays import Floats, Ints
from ..limits import TIE
from .merge import distinct


def undominated(use: Ints, loss: Floats, tolerance: float = TIE) -> Ints:
    """Positions of the points that no other beats in every resource and in loss, tied losses counting as equal."""
    if len(loss) < 2:
        return np.arange(len(loss))
    # Plain dominance first: it is cheap, and leaves few points whose ties need sorting out.
    points = np.column_stack([use - use[0], loss])
    kept = np.flatnonzero(moocore.is_nondominated(points))
    kept = kept[np.argsort(-loss[kept])]
    apart = distinct(loss[kept], tolerance)
    if apart.all():
        return kept
    points[kept, -1] = np.cumsum(apart) * -1
    return kept[moocore.is_nondominated(points[kept])]
