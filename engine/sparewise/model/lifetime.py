"""A chosen design over time: its reliability curve and its mean life."""

import math
from functools import cached_property

import numpy as np

from sparewise.model.laws.chosen import counts_of, stage_losses
from sparewise.model.options import Options
from sparewise.model.system import System
from sparewise.support.arrays import Floats
from sparewise.support.errors import InputError
from sparewise.support.formatting import listed
from sparewise.support.watch import checkpoint


class Lifetime:
    """Raises `InputError` unless every chosen part has a life, or cannot fail."""

    def __init__(self, system: System, chosen: Options) -> None:
        self._system, self._chosen = system, chosen
        if system.mission_time is None:
            raise InputError("Reliability over time needs lives in the table: failure rates, MTBFs, Weibull or gamma.")
        used = [[system.parts[row] for row in counts_of(system, chosen, stage)] for stage in range(len(system.stages))]
        pairs = zip(system.stage_names, used, strict=True)
        if ageless := [name for name, parts in pairs if any(part.q and not part.life for part in parts)]:
            raise InputError(
                f"Reliability over time needs a life for every stage; there is none for {listed(ageless)}."
            )
        self._mission = system.mission_time

    def reliability(self, times: Floats) -> Floats:
        checkpoint()
        rows = ([part.at(time) for part in self._system.parts] for time in times.tolist())
        return np.exp([-stage_losses(self._system, self._chosen, parts).sum() for parts in rows])

    def time_below(self, reliability: float) -> float:
        """A time by which the reliability is below this, within a factor of two; infinite if it never is."""
        time = self._mission
        for _ in range(200):
            if self.reliability(np.array([time]))[0] >= reliability:
                break
            time /= 2
        for _ in range(200):
            time *= 2
            if self.reliability(np.array([time]))[0] < reliability:
                return time
        return math.inf

    @cached_property
    def mean(self) -> float:
        """∫ R(t) dt, taken over √t so that a steep start is smooth."""
        from scipy import integrate

        if (end := self.time_below(1e-10)) == math.inf:
            return end
        return float(
            integrate.cubature(
                lambda u: 2 * u * self.reliability(end * u[:, 0] ** 2)[:, None], [0], [1], rtol=1e-6
            ).estimate[0]
            * end
        )
