"""The options of a system, over a range of units that the question decides."""

import numpy as np

from .. import limits
from ..amounts import LARGEST_TOTAL
from ..arrays import ranges
from ..errors import LimitError
from ..options import Options
from ..system import System
from . import active


def negligible_loss(system: System, loss: float) -> float:
    """A loss that every stage together could shed without changing a total of `loss` by more than rounding."""
    return max(loss * 1e-15 / len(system.stages), limits.SATURATED)


def generate(system: System, negligible: float) -> Options:
    """List each stage's options, from its fewest units to where more could gain only a `negligible` loss."""
    stage, row, fewest, most = np.array(
        [
            (number, row, stage.min_units, min(stage.max_units or limits.UNITS, limits.UNITS))
            for number, stage in enumerate(system.stages)
            for row in stage.rows
        ]
    ).T
    p, q, required = np.array([(part.p, part.q, part.k) for part in system.parts])[row].T
    k = required.astype(np.int64)
    fewest = np.maximum(fewest, k)
    most = np.clip(active.units_to_reach(k, p, q, negligible), fewest, most).astype(np.int64)
    if (count := int((most - fewest + 1).sum())) * len(system.counted) > limits.OPTIONS:
        raise LimitError(
            f"The stages can be built in {count:,} ways in all; the limit is {limits.OPTIONS:,} divided by "
            "the number of resources. Give the weakest stages a max_units."
        )
    for resource, total in zip(system.resources, most.astype(float) @ system.ticks[row], strict=True):
        if total > LARGEST_TOTAL:
            raise LimitError(f"Totals of {resource} pass the limit of 18 exact digits. Round its amounts.")
    family, units = ranges(fewest, most)
    loss = active.loss(k[family], units, p[family], q[family])
    return Options(stage[family], loss, system.ticks[row[family]] * units[:, None], units, row[family])
