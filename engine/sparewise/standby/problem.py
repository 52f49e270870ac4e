"""The inputs of a standby problem, validated, and what a solver returns."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InputError, LimitError
from sparewise.support.validation import positive

DISTRIBUTIONS = ("exponential", "weibull", "gamma", "lognormal")


class Life:
    """A unit's life, in units of `scale`: its mean, or its median where the mean is infinite."""

    def __init__(self, distribution: Any, rate: float | str | None, shape: float | None) -> None:
        self.exponential = isinstance(distribution, str) and distribution.lower() == "exponential"
        if isinstance(distribution, str):
            self.scale = 1 / positive(rate, "rate")
            self._frozen, self._stretch = _named(distribution.lower(), shape), 1.0
        else:
            if rate is not None or shape is not None:
                raise InputError("A scipy distribution sets its own mean life and shape; leave out rate and shape.")
            self._frozen = _checked(distribution)
            mean = float(distribution.mean())
            self.scale = self._stretch = mean if math.isfinite(mean) else float(distribution.median())

    def cdf(self, times: Floats) -> Floats:
        return self._frozen.cdf(times * self._stretch)

    def quantile(self, chances: Floats | float) -> Floats:
        return self._frozen.ppf(chances) / self._stretch

    @cached_property
    def typical(self) -> Floats:
        """Evenly spread quantiles, which stand in for moments that may not exist."""
        return self.quantile((np.arange(1000) + 0.5) / 1000)

    def sums(self, counts: Ints, random: np.random.Generator) -> Floats:
        """A random sum of each number of lives; every count is at least 1."""
        if self.exponential:
            return random.standard_gamma(counts)
        lives = self._frozen.rvs(size=int(counts.sum()), random_state=random) / self._stretch
        return np.add.reduceat(lives, np.cumsum(counts) - counts)


class Scaled(NamedTuple):
    """A problem with time in lives and money in unit costs, so that no answer depends on the units."""

    life: Life
    replacement: float
    idle: float | None
    horizon: float
    max_units: int


@dataclass(frozen=True, eq=False)
class StandbyProblem:
    """`unit_cost` is the paper's K, `replacement_cost` its L, `idle_cost` its c and `horizon` its T."""

    life: Life
    unit_cost: float
    replacement_cost: float
    horizon: float
    idle_cost: float | None
    max_units: int | None
    time_unit: str | None = None

    def __post_init__(self) -> None:
        life, horizon = self.life, self.scaled.horizon
        lasts = 1.0 if life.exponential or not horizon else float(np.minimum(life.typical, horizon).mean())
        failures = horizon if abs(lasts - 1) < 0.1 else horizon / max(lasts, 1e-300)
        if failures > limits.EXPECTED_FAILURES * (1 + 1e-12):
            raise LimitError(
                f"About {failures:,.0f} failures are expected within the horizon; the limit is "
                f"{limits.EXPECTED_FAILURES:,}. Check that the rate and the horizon use the same unit of time."
            )
        if max(self.scaled.replacement, (self.scaled.idle or 0) * min(horizon, 1)) > 1e12:
            raise LimitError("The replacement or idle cost is more than the limit of 1e12 times the unit cost.")

    @cached_property
    def scaled(self) -> Scaled:
        time, money = self.life.scale, self.unit_cost
        idle = None if self.idle_cost is None else self.idle_cost * time / money
        return Scaled(self.life, self.replacement_cost / money, idle, self.horizon / time, self.max_units or 10**9)


class Solution(NamedTuple):
    """One approximation, in scaled units. Action `actions[j]` is best from `starts[j]` on; 0 is to idle."""

    starts: list[float]
    actions: list[int]
    switching_times: dict[int, float]
    cost: Callable[[Floats], Floats]
    curves: Callable[[Floats, Ints], Floats]  #: H^i at some times, with a row for each action i
    error: float = 0.0


def _named(name: str, shape: float | None) -> Any:
    """The scipy distribution with a mean of 1."""
    if name not in DISTRIBUTIONS:
        raise InputError(f"There is no distribution '{name}'; choose from {', '.join(DISTRIBUTIONS)}.")
    if name == "exponential":
        if shape is not None:
            raise InputError("An exponential life has no shape; choose the weibull, gamma or lognormal distribution.")
        return None
    from scipy import stats

    shape = positive(shape, f"shape of a {name} life")
    low, high = {"weibull": (0.1, 200), "gamma": (0.02, 20_000), "lognormal": (0.005, 5)}[name]
    if not low <= shape <= high:
        raise LimitError(f"The shape of a {name} life is limited to {low:g} to {high:g}; got {shape:g}.")
    if name == "weibull":
        return stats.weibull_min(shape, scale=1 / math.gamma(1 + 1 / shape))
    if name == "gamma":
        return stats.gamma(shape, scale=1 / shape)
    return stats.lognorm(shape, scale=math.exp(-(shape**2) / 2))


def _checked(distribution: Any) -> Any:
    if not all(hasattr(distribution, name) for name in ("dist", "pdf", "cdf", "ppf", "rvs")):
        raise InputError(
            f"The distribution must be one of {', '.join(DISTRIBUTIONS)}, or a frozen continuous scipy distribution "
            "such as scipy.stats.weibull_min(2, scale=1000)."
        )
    start = distribution.support()[0]
    if np.ndim(start) or not start >= 0:
        raise InputError(f"The distribution must be a single valid one on positive times; it starts at {start}.")
    return distribution
