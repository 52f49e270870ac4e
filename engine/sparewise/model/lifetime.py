"""A chosen design over time: its reliability curve and its mean life.

An exponential stage with no spare fails at a constant rate. Where every stage of a series does, the mean life is one
over the sum of the rates; otherwise it is ∫ R(t) dt.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from sparewise.model.kinds import active, copies
from sparewise.model.kinds.chosen import counts_of, stage_losses
from sparewise.model.options import Options
from sparewise.model.part import Life, Part
from sparewise.model.system import System
from sparewise.model.whole import require_coherent
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InputError
from sparewise.support.formatting import listed
from sparewise.support.lazy import special
from sparewise.support.watch import checkpoint

_NEVER = Life("weibull", math.inf)
_AT_ONCE = 32  # times


class Lifetime:
    """Raises `InputError` unless every chosen part has a life, or cannot fail."""

    _rates: Floats  #: of the stages that fail at a constant rate, and 0 for the others
    _start: float  #: a time at which to begin a search

    def __init__(self, system: System, chosen: Options) -> None:
        if system.judged_by.is_long_run:
            raise InputError(f"Reliability over time needs a mission, and this system is judged by {system.measure}.")
        require_coherent(system, "Reliability over time")
        if not any(part.life for part in system.parts):
            raise InputError("Reliability over time needs lives in the table: failure rates, MTBFs, Weibull or gamma.")
        self._build(system, chosen)

    def _build(self, system: System, chosen: Options) -> None:
        counts = [counts_of(system, chosen, stage) for stage in range(len(system.stages))]
        used = [[system.parts[row] for row in rows] for rows in counts]
        #: For each assembly whose copies have no constant rate: its part, its copies, and one of them over time.
        self._copies: dict[int, tuple[Part, Ints, Lifetime]] = {}
        starts = []
        for stage in (stage for stage in system.assemblies if used[stage]):
            part, copy = used[stage][0], _OfACopy(system.within(system.stages[stage]), chosen.inside(stage))
            if part.is_one_unit:
                used[stage] = [copies.as_one_unit(system.stages[stage], system.parts)]
            elif copy._is_constant:
                rate = math.fsum(copy._rates.tolist())
                used[stage] = [part._replace(life=Life("weibull", 1 / rate) if rate else None)]
            else:
                self._copies[stage], used[stage] = (part, chosen.units[[stage]], copy), []
                starts.append(copy._start)
        pairs = zip(system.stage_names, used, strict=True)
        if ageless := [name for name, parts in pairs if any(part.q and not part.life for part in parts)]:
            raise InputError(
                f"Reliability over time needs a life for every stage; there is none for {listed(ageless)}."
            )
        rates = np.array([_constant_rate(parts, n) for parts, n in zip(used, chosen.units.tolist(), strict=True)])
        varies, plain = np.isnan(rates), np.array([len(parts) == 1 and parts[0].kind.can_mix for parts in used])
        self._rates, self._absent = np.where(varies, 0.0, rates), chosen.units == 0
        self._network = system.network
        self._plain, self._other = np.flatnonzero(varies & plain), np.flatnonzero(varies & ~plain)
        self._active = _ActiveStages([used[stage][0] for stage in self._plain], chosen.take(self._plain))
        stages = tuple(system.stages[stage]._replace(inside=()) for stage in self._other)
        self._system = replace(system, stages=stages) if stages else system
        self._chosen = replace(chosen.take(self._other), loss=np.ones(len(self._other)))  # a curve needs no more nines
        self._parts = {row: part for at in self._other for row, part in zip(counts[at], used[at], strict=True)}
        lives = [part.life.scale for parts in used for part in parts if part.life and part.life.scale < math.inf]
        self._start = min([*lives, *starts], default=1.0)
        self._is_constant: bool = not (varies.any() or self._copies)
        self._is_precise: bool = not stages and all(copy._is_precise for _, _, copy in self._copies.values())

    def losses(self, time: float) -> Floats:
        """Each stage's −log reliability at a time."""
        checkpoint()
        losses = self._rates * time
        losses[self._absent] = np.inf
        if len(self._plain):
            losses[self._plain] = self._active.losses(time)
        if len(self._other):
            parts = list(self._system.parts)
            for row, part in self._parts.items():
                parts[row] = part.at(time)
            losses[self._other] = stage_losses(self._system, self._chosen, parts)
        for stage, (part, units, copy) in self._copies.items():
            whole = copies.of_loss(part, float(copy.losses(time).sum()))
            losses[stage] = part.kind.losses_of([whole], units, np.zeros(1))[0]
        return losses

    def reliability(self, times: Floats) -> Floats:
        if self._network is None:
            return np.exp([-self.losses(time).sum() for time in times.tolist()])
        whole = np.empty(len(times))
        for first in range(0, len(times), _AT_ONCE):
            some = slice(first, first + _AT_ONCE)
            whole[some] = self._network.losses(np.column_stack([self.losses(time) for time in times[some].tolist()]))
        return np.exp(-whole)

    def time_below(self, reliability: float) -> float:
        """A time by which the reliability is below this, within a factor of two; infinite if it never is."""
        time = self._start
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
        """The integral is taken over √t, so that a steep start is smooth."""
        if self._is_constant and self._network is None:
            rate = math.fsum(self._rates.tolist())
            return 1 / rate if rate else math.inf
        from scipy import integrate

        if not self.reliability(np.zeros(1))[0]:
            return 0.0
        reach, tolerance = (1e-16, 1e-10) if self._is_precise else (1e-10, 1e-6)
        if (end := self.time_below(reach)) == math.inf:
            return end
        area = integrate.cubature(
            lambda u: 2 * u * self.reliability(end * u[:, 0] ** 2)[:, None], [0], [1], rtol=tolerance
        )
        return float(area.estimate[0] * end)


class _OfACopy(Lifetime):
    """Of one copy of an assembly, in a system that has been found to have lives."""

    def __init__(self, system: System, chosen: Options) -> None:
        self._build(system, chosen)


def _constant_rate(parts: list[Part], units: int) -> float:
    """A stage's failures per hour; NaN if that changes with time."""
    if len(parts) != 1:
        return math.nan if parts else 0.0
    part, life = parts[0], parts[0].life or _NEVER
    if life.scale == math.inf:
        return 0.0
    times = part.kind.constant_rate(part, units) if life.shape == 1 else None
    return math.nan if times is None else times / life.scale


class _ActiveStages:
    """The k-out-of-n stages all at once, which is what makes ten thousand of them quick."""

    def __init__(self, parts: list[Part], chosen: Options) -> None:
        lives = [part.life or _NEVER for part in parts]
        self._scale, self._shape = np.array([life.scale for life in lives]), np.array([life.shape for life in lives])
        self._gamma = np.array([life.kind == "gamma" for life in lives], dtype=bool)
        self._k, self._units = np.array([part.k for part in parts]), chosen.units
        self._beta = np.array([part.common_cause for part in parts])

    def losses(self, time: float) -> Floats:
        age = time / self._scale
        with np.errstate(over="ignore"):
            hazard = np.minimum(age**self._shape, 1e200)
        survives = special.gammaincc(self._shape[self._gamma], age[self._gamma])
        hazard[self._gamma] = -np.log(np.maximum(survives, 1e-300))
        own = np.minimum(hazard * (1 - self._beta), 690)
        return active.loss(self._k, self._units, np.exp(-own), -np.expm1(-own)) + hazard * self._beta
