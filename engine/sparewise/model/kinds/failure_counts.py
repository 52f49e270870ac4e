"""How many units fail in one position during a mission, when each is replaced at once: the renewal process."""

import math
from functools import lru_cache

import numpy as np

from sparewise.model.part import Life
from sparewise.support import limits
from sparewise.support.arrays import Floats, bisect
from sparewise.support.errors import LimitError
from sparewise.support.lattice import rounded_life
from sparewise.support.lazy import special

_TOLERANCE = 1e-7
_MOST_CELLS = 2**16


def at_least(life: Life, time: float, smallest: float) -> Floats:
    """The chance of at least j failures, for j = 1, 2, ... until it is below `smallest`."""
    if time / life.mean > limits.EXPECTED_FAILURES:
        raise LimitError(
            f"A standby position with a {life.kind} life expects {time / life.mean:,.0f} failures; "
            f"the limit is {limits.EXPECTED_FAILURES:,}. Check the mission time."
        )
    age = time / life.scale
    if life.kind == "gamma":  # a sum of gamma lives is gamma
        chances = special.gammainc(
            np.arange(1, min((age + 40 * age**0.5 + 700) / life.shape + 2, limits.UNITS)) * life.shape, age
        )
    else:
        chances = _weibull(life.shape, age, 1e-40 if smallest >= 1e-40 else limits.SATURATED)
    return chances[: np.count_nonzero(chances >= smallest) + 1]


@lru_cache(maxsize=4096)
def _weibull(shape: float, age: float, smallest: float) -> Floats:
    """By convolution on lattices, halving the spacing until two Richardson extrapolations agree."""

    def cdf(times: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return -np.expm1(-((times * age) ** shape))

    first = cdf(np.ones(1))
    if first[0] ** 2 < smallest:
        return np.append(first, first**2)
    cells = 2 ** int(np.clip(math.log2(6 * max(age, 1) * max(shape, 1)) + 1, 8, 14))
    coarse, best = _log_chances(rounded_life(cdf, 1 / cells, cells), smallest), None
    while True:
        cells *= 2
        fine = _log_chances(rounded_life(cdf, 1 / cells, cells), smallest)
        both = min(len(coarse), len(fine))
        latest = np.append(fine[:both] + (fine[:both] - coarse[:both]) / 3, fine[both:])
        matter = 0 if best is None else min(np.count_nonzero(latest > math.log(1e-12)), len(best))
        if cells >= _MOST_CELLS or (best is not None and np.allclose(latest[:matter], best[:matter], 0, _TOLERANCE)):
            return np.minimum.accumulate(np.append(first, np.exp(latest)))
        coarse, best = fine, latest


def _log_chances(life: Floats, smallest: float) -> Floats:
    """log P(j lives end by the last node), for j = 2, 3, ...

    A Fourier sum is accurate only beside its largest terms. So the life is tilted, by exp(−θx), until j lives
    typically end near the last node, and the tilt is renewed whenever the sum begins to cancel, or the lives to
    end so late that they could wrap around.
    """
    from scipy import fft

    nodes, size = np.linspace(0, 1, len(life)), fft.next_fast_len(6 * len(life), real=True)
    with np.errstate(divide="ignore"):
        log_life = np.log(life)

    def tilted(theta: float) -> tuple[Floats, float]:
        logs = log_life - theta * nodes
        weights = np.exp(logs - logs.max())
        return weights / weights.sum(), float(logs.max() + math.log(weights.sum()))

    logs: list[float] = []
    while not logs or (logs[-1] >= math.log(smallest) and len(logs) < limits.UNITS):
        count = first = len(logs) + 2
        theta = 3 + math.exp(bisect(lambda t, j=count: tilted(math.exp(t))[0] @ nodes * j <= 1, -2, 14, 1e-3))  # type: ignore[misc]
        weights, log_mass = tilted(theta)
        typical = weights @ nodes
        reading = np.exp(theta * (nodes - 1))
        reading[-1] /= 2  # a sum that is rounded to the last node may lie on either side of it
        spectrum = fft.rfft(weights, size)
        terms = 2 * np.conj(fft.rfft(reading, size)) / size * spectrum**count
        terms[0] /= 2
        terms[-1] /= 2 - size % 2
        while count == first or logs[-1] >= math.log(smallest):
            total, magnitudes = terms.real.sum(), np.abs(terms)
            if count > first and (total < 1e-4 * magnitudes.sum() or count * typical > 1.3):
                break
            logs.append(min(math.log(max(total, 1e-300)) + theta + count * log_mass, 0.0))
            alive = magnitudes > 1e-25 * magnitudes[0]
            terms, spectrum, count = (terms * spectrum)[alive], spectrum[alive], count + 1
    return np.array(logs)
