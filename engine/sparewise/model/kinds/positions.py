"""A stage whose k positions each need a unit of their own, and share no spares.

The n units are spread evenly: with n = k·a + r, r positions hold a + 1 units and the others a. Each position is a
stage with k = 1, and their losses add. A common cause strikes the whole stage, as it does where spares are shared.
In standby, each position has its own switch.
"""

import numpy as np

from sparewise.model.kinds import active, standby
from sparewise.model.part import Part
from sparewise.support.arrays import Floats, Ints


def loss(k: Ints, n: Ints, p: Floats, q: Floats) -> Floats:
    """−log reliability of stages of active units, entry by entry."""
    (each, fuller), one = np.divmod(n, k), np.ones_like(k)
    return (k - fuller) * active.loss(one, each, p, q) + fuller * active.loss(one, each + 1, p, q)


def units_to_reach(k: Ints, p: Floats, q: Floats, failure: float) -> Floats:
    """Enough active units for the stage to fail with at most this probability."""
    return k * active.units_to_reach(np.ones_like(k), p, q, failure / k)


def standby_losses(part: Part, negligible: float, most_spares: int) -> Floats:
    """−log reliability with 0, 1, 2, ... cold spares in all, until more would gain a negligible amount."""
    k = part.k
    one = standby.losses(part._replace(k=1), negligible / k, -(-most_spares // k))
    each, fuller = np.divmod(np.arange(min((len(one) - 1) * k, most_spares) + 1), k)
    fewer, more = one[each], one[np.minimum(each + 1, len(one) - 1)]
    return np.minimum.accumulate((k - fuller) * fewer + fuller * more)
