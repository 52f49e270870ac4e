"""Cold standby: k units work, and a spare is switched in at each failure.

With s spares the stage survives with probability Σ_{j≤s} P(j failures) ρ_j, where ρ_j is ρ^j if each switch-over can
fail, or ρ for every j ≥ 1 if the switch is tested once.
"""

import math

import numpy as np

from sparewise.model.kinds.failure_counts import at_least
from sparewise.model.part import Part
from sparewise.support import limits
from sparewise.support.arrays import Floats, suffix_sums
from sparewise.support.lazy import special


def losses(part: Part, negligible: float, most_spares: int) -> Floats:
    """−log reliability with 0, 1, 2, ... spares, until more would gain a negligible amount."""
    if not part.hazard:
        return np.zeros(1)
    exponential = part.life is None or part.life.shape == 1
    log_exactly, more = _poisson(part, most_spares) if exponential else _renewal(part, negligible)
    count = min(int(np.count_nonzero(more > negligible)) + 1, len(more), most_spares + 1)
    log_exactly, more, failures = log_exactly[:count], more[:count], np.arange(count)
    log_switched = special.xlog1py(np.minimum(failures, 1) if part.switch_once else failures, -part.switch_failure)
    failure = more + np.cumsum(np.exp(log_exactly) * -np.expm1(log_switched))
    likely = -np.logaddexp.accumulate(log_exactly + log_switched)
    loss = np.where(failure < 0.5, -np.log1p(-np.minimum(failure, 0.5)), likely)
    return np.maximum(np.minimum.accumulate(loss), limits.SATURATED * 1e-10)


def _poisson(part: Part, most_spares: int) -> tuple[Floats, Floats]:
    """log P(exactly j failures) and P(more than j), for j = 0, 1, ..."""
    mean = part.k * part.hazard
    failures = np.arange(min(mean + 40 * math.sqrt(mean) + 170, most_spares) + 1)
    return special.xlogy(failures, mean) - mean - special.gammaln(failures + 1), special.gammainc(failures + 1, mean)


def _renewal(part: Part, negligible: float) -> tuple[Floats, Floats]:
    """The same for another life: the failures of the k positions add."""
    assert part.life is not None
    smallest = max(negligible * 1e-16 / part.k, limits.SATURATED)
    one = -np.diff(at_least(part.life, part.time, smallest), prepend=1, append=0)
    one[0] = part.p
    exactly = np.ones(1)
    for bit in f"{part.k:b}":
        exactly = np.convolve(exactly, exactly)
        exactly = np.convolve(exactly, one) if bit == "1" else exactly
        exactly = exactly[: min(np.count_nonzero(suffix_sums(exactly) >= smallest) + 1, limits.UNITS + 1)]
    with np.errstate(divide="ignore"):
        log_exactly = np.log(exactly)
    log_exactly[0] = -part.k * part.hazard
    return log_exactly, np.maximum(suffix_sums(exactly)[1:], 1 - np.cumsum(exactly) - 1e-9)
