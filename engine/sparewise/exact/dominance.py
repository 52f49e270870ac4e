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
    order = np.argsort(-loss)
    rank = np.cumsum(distinct(loss[order], tolerance)) * -1
    return order[moocore.is_nondominated(np.column_stack([(use - use.min(axis=0))[order], rank]))]
