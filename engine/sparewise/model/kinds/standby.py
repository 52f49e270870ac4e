"""Cold and warm standby: k units work, and a spare is switched in at each failure.

With s spares the stage survives with probability Σ_{j≤s} P(j failures) ρ_j, where ρ_j is ρ^j if each switch-over can
fail, or ρ for every j ≥ 1 if the switch is tested once.

A warm spare fails at the share α of the running rate λ, so with s waiting the next loss comes at the rate (k + αs)λ.
The losses then have a negative binomial count, of order k/α.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from sparewise.model.kinds.active import refuse_common_cause, sharing
from sparewise.model.kinds.failure_counts import at_least
from sparewise.model.part import Kind, Part, RowError
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints, suffix_sums
from sparewise.support.lazy import special

COLD = ("Cold standby", "k units run. Spares do not age or fail while they wait, and take over at once.")
WARM = (
    "Warm standby",
    "k units run. Spares fail at their dormant rate while they wait. A good one takes over at once.",
)
PERFECT_SWITCH = ("Perfect switch", "A switch-over never fails.")


@dataclass(frozen=True)
class ColdStandby(Kind):
    switch_failure: float = 0.0
    switch_once: bool = False
    each: bool = False  #: whether each position has its own spares, and its own switch

    words: ClassVar[tuple[str, ...]] = (
        "standby",
        "cold",
        "cold standby",
        "spare",
        "spares",
        "cold spare",
        "cold spares",
    )
    waits = property(lambda self: True)
    by_position = property(lambda self: self.each)

    @classmethod
    def of(cls, part: Part, row: Mapping[str, Any]) -> Kind | None:
        if row["redundancy"] != "standby":
            return None
        return cls(*cls._switches(part, row))

    @staticmethod
    def _switches(part: Part, row: Mapping[str, Any]) -> tuple[float, bool, bool]:
        refuse_common_cause(row)
        switch = row["switch_reliability"]
        each = row["backup"] == "each" and part.k > 1
        return 0.0 if switch is None else float(1 - switch), row["switch_model"] == "once", each

    def loss(self, part: Part, units: Ints, negligible: float) -> Floats:
        by_spares = self.by_spares(part, negligible, int(units.max()) - part.k)
        return by_spares[np.minimum(units - part.k, len(by_spares) - 1)]

    def by_spares(self, part: Part, negligible: float, most_spares: int) -> Floats:
        if not self.each:
            return self._shared(part, negligible, most_spares)
        k = part.k
        one = self._shared(part._replace(k=1), negligible / k, -(-most_spares // k))
        each, fuller = np.divmod(np.arange(min((len(one) - 1) * k, most_spares) + 1), k)
        fewer, more = one[each], one[np.minimum(each + 1, len(one) - 1)]
        return np.minimum.accumulate((k - fuller) * fewer + fuller * more)

    def _shared(self, part: Part, negligible: float, most_spares: int) -> Floats:
        return _losses(part, self, negligible, most_spares)

    def constant_rate(self, part: Part, units: int) -> float | None:
        return part.k if units == part.k else None

    def ceilings(self, part: Part) -> Iterator[str]:
        yield from ["its switch"] * (self.switch_failure > 0)

    def assumptions(self, part: Part) -> Iterator[tuple[str, str]]:
        yield from sharing(part)
        yield COLD if self.waiting == "cold standby" else WARM
        if not part.life:
            yield (
                "Standby without a life",
                "The reliability given for one unit is taken to come from a constant failure rate.",
            )
        if not self.switch_failure:
            yield PERFECT_SWITCH
        elif self.switch_once:
            yield "Switch tested once", "The switch works for every switch-over or for none."
        else:
            yield "Imperfect switch", "Each switch-over can fail, independently, and its failure ends the stage."


@dataclass(frozen=True)
class WarmStandby(ColdStandby):
    dormancy: float = 0.0  #: α

    words = ("warm", "warm standby", "warm spare", "warm spares")
    waiting = property(lambda self: "warm standby")

    @classmethod
    def of(cls, part: Part, row: Mapping[str, Any]) -> Kind | None:
        if row["redundancy"] not in ("standby", "warm") or not row["dormancy"]:
            return ColdStandby.of(part, {**row, "redundancy": "standby"}) if row["redundancy"] == "warm" else None
        if row["ages"]:
            raise RowError("warm standby is not modelled for a life that ages; give an MTBF or a rate", "redundancy")
        return cls(*cls._switches(part, row), row["dormancy"])

    def _shared(self, part: Part, negligible: float, most_spares: int) -> Floats:
        if not part.hazard:
            return np.zeros(1)
        size = 16
        while True:
            losses, left = self._with_spares(part, min(size, most_spares + 1))
            if left[-1] <= negligible or size > most_spares:
                return losses[: np.count_nonzero(left > negligible) + 1]
            size *= 4

    def _with_spares(self, part: Part, count: int) -> tuple[Floats, Floats]:
        """The loss with 0, 1, 2, ... spares, and the chance that they run out, which is all that more could gain.

        A switch-over that fails ends the stage, as a common cause would, and the others use a spare up.
        """
        missed, running, spares = (
            0.0 if self.switch_once else self.switch_failure,
            part.k * part.hazard,
            np.arange(count),
        )
        order, aged = part.k * (1 - missed) / self.dormancy, self.dormancy * part.hazard
        lost = -math.expm1(-aged)
        left = special.betainc(spares + 1, order, lost) if order else np.zeros(count)
        with np.errstate(divide="ignore"):
            terms = np.append(0, np.cumsum(np.log((order + spares[:-1]) * lost / spares[1:]))) - order * aged
        losses = np.where(left < 0.5, -np.log1p(-np.minimum(left, 0.5)), -np.logaddexp.accumulate(terms))
        losses += running * missed
        if self.switch_once and (stuck := self.switch_failure):
            failure = (1 - stuck) * -np.expm1(-losses) + stuck * -math.expm1(-running)
            survival = np.maximum((1 - stuck) * np.exp(-losses) + stuck * math.exp(-running), 1e-300)
            losses = np.where(failure < 0.5, -np.log1p(-np.minimum(failure, 0.5)), -np.log(survival))
        return np.maximum(np.minimum.accumulate(losses), limits.SATURATED * 1e-10), left


def _losses(part: Part, kind: ColdStandby, negligible: float, most_spares: int) -> Floats:
    if not part.hazard:
        return np.zeros(1)
    exponential = part.life is None or part.life.shape == 1
    log_exactly, more = _poisson(part, most_spares) if exponential else _renewal(part, negligible)
    count = min(int(np.count_nonzero(more > negligible)) + 1, len(more), most_spares + 1)
    log_exactly, more, failures = log_exactly[:count], more[:count], np.arange(count)
    log_switched = special.xlog1py(np.minimum(failures, 1) if kind.switch_once else failures, -kind.switch_failure)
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
