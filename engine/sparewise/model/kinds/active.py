"""Active redundancy: a stage works while k of its n identical units do (Bien, equations 7 and 8).

The stage fails with probability Σ_{j<k} C(n, j) p^j q^(n−j) = I_q(n − k + 1, k), an incomplete beta function.
Whichever of that and its complement is smaller is computed directly, so neither twelve nines nor 1e-900 is lost.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain
from operator import attrgetter
from typing import Any, ClassVar

import numpy as np

from sparewise.model.part import Kind, Part, RowError
from sparewise.support.arrays import Floats, Ints
from sparewise.support.lazy import special
from sparewise.support.limits import SATURATED

_FIGURES = attrgetter("k", "p", "q", "hazard", "common_cause")
_SHORT_SUM = 8  # up to this k, adding the terms is several times faster than the beta function


@dataclass(frozen=True)
class Active(Kind):
    """Its losses are worked out for many stages at once, which is what makes a thousand of them quick."""

    words: ClassVar[tuple[str, ...]] = ("active", "hot", "parallel", "hot standby")
    can_mix = True

    @classmethod
    def of(cls, part: Part, row: Mapping[str, Any]) -> Kind | None:
        return ACTIVE

    @staticmethod
    def law(k: Ints, n: Ints, p: Floats, q: Floats) -> Floats:
        return loss(k, n, p, q)

    @staticmethod
    def enough(k: Ints, p: Floats, q: Floats, failure: float) -> Floats:
        return units_to_reach(k, p, q, failure)

    @classmethod
    def losses_of(cls, parts: Sequence[Part], units: Ints, negligible: Floats) -> Floats:
        k, p, q, shared = parameters(parts)
        return cls.law(k, units, p, q) + shared

    @staticmethod
    def stops(k: Ints, n: Ints, p: Floats, q: Floats) -> Floats:
        return stops(k, n, p, q)

    @classmethod
    def stop_rates(cls, parts: Sequence[Part], units: Ints) -> Floats:
        k, p, q, _ = parameters(parts)
        own, shared = np.array([rates_of(part) for part in parts]).T
        return cls.stops(k, units, p, q) * own + shared

    def constant_rate(self, part: Part, units: int) -> float | None:
        return part.k * (1 - part.common_cause) + part.common_cause if units == part.k else None

    def assumptions(self, part: Part) -> Iterator[tuple[str, str]]:
        yield from RUNNING if not self.by_position else ()
        yield from sharing(part)
        if part.common_cause:
            yield (
                "Common cause",
                "A share β of the hazard strikes all of a part's units at once, and no spare helps against it.",
            )


@dataclass(frozen=True)
class ByPosition(Active):
    """Each of the k positions needs a unit of its own.

    The n units are spread evenly: with n = k·a + r, r positions hold a + 1 units and the others a. Each position is a
    stage with k = 1, and their losses add. A common cause strikes the whole stage.
    """

    words = ()
    can_mix = False
    by_position = property(lambda self: True)

    @classmethod
    def of(cls, part: Part, row: Mapping[str, Any]) -> Kind | None:
        return cls() if row["backup"] == "each" and part.k > 1 else None

    @staticmethod
    def law(k: Ints, n: Ints, p: Floats, q: Floats) -> Floats:
        (each, fuller), one = np.divmod(n, k), np.ones_like(k)
        return (k - fuller) * loss(one, each, p, q) + fuller * loss(one, each + 1, p, q)

    @staticmethod
    def enough(k: Ints, p: Floats, q: Floats, failure: float) -> Floats:
        return k * units_to_reach(np.ones_like(k), p, q, failure / k)

    @staticmethod
    def stops(k: Ints, n: Ints, p: Floats, q: Floats) -> Floats:
        (each, fuller), one = np.divmod(n, k), np.ones_like(k)
        return (k - fuller) * stops(one, each, p, q) + fuller * stops(one, each + 1, p, q)


ACTIVE = Active()
RUNNING = [
    ("Active redundancy", "All units run, and the stage works while k of them do. A failure does not load the others.")
]


def refuse_common_cause(row: Mapping[str, Any]) -> None:
    if beta := row["common_cause"]:
        raise RowError(f"{beta} applies only to active units; leave it blank here", "common_cause")


def sharing(part: Part) -> Iterator[tuple[str, str]]:
    """The assumptions on what a unit is, and on which position a spare can take."""
    if part.is_one_unit:
        yield (
            "Assemblies as one unit",
            "A copy that waits or has crews is one unit. Its rate is the sum of its parts', any repair takes the mean "
            "of their times by rate, and its parts stay as built.",
        )
    elif part.is_assembly:
        yield (
            "Copied assemblies",
            "All copies are alike, and a copy works while every stage in it does. Its parts fail, and are repaired, "
            "independently, and serve no other copy.",
        )
    if part.kind.by_position:
        yield (
            "Spares by position",
            "The units are spread evenly over the k positions, and each position works only while one of its own does.",
        )
    elif part.k > 1:
        yield (
            "Shared spares",
            "Any extra unit can take the place of any failed one."
            + " Where each position needs its own, set backup to each." * (not part.kind.is_repaired),
        )


def parameters(parts: Sequence[Part]) -> tuple[Ints, Floats, Floats, Floats]:
    """k, p and q of the independent failures, and the loss that a common cause adds whatever n is.

    A beta factor β splits the hazard: the stage's reliability is p^β times that of units with reliability p^(1−β).
    """
    k, p, q, hazard, beta = np.fromiter(chain.from_iterable(map(_FIGURES, parts)), float).reshape(-1, 5).T
    own = np.minimum(hazard * (1 - beta), 690)
    return k.astype(np.int64), np.where(beta, np.exp(-own), p), np.where(beta, -np.expm1(-own), q), hazard * beta


def loss(k: Ints, n: Ints, p: Floats, q: Floats) -> Floats:
    """−log reliability of k-out-of-n stages, entry by entry."""
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        term = np.exp(n * _log_q(p, q))
        summed = (k <= _SHORT_SUM) & (term > SATURATED)
        failure, odds = term, p / q
        for j in range(1, min(k.max(initial=1), _SHORT_SUM)):
            term = term * ((k > j) * (n - (j - 1))) * odds / j
            failure = failure + term
        if len(rest := np.flatnonzero(~summed)):
            failure[rest] = special.betainc(n[rest] - k[rest] + 1, k[rest], q[rest])
        losses = -np.log1p(-failure)
    if len(weak := np.flatnonzero(failure > 0.5)):
        losses[weak] = -_log_reliability(k[weak], n[weak], p[weak], q[weak])
    return np.where(q > 0, np.maximum(losses, SATURATED * 1e-10), 0.0)


def stops(k: Ints, n: Ints, p: Floats, q: Floats) -> Floats:
    """A stage's stop rate as a multiple of a unit's rate: k times the chance that just k work, given that enough do."""
    ways = -np.log1p(n) - special.betaln(n - k + 1, k + 1)
    return np.asarray(k * np.exp(ways + k * np.log(p) + special.xlogy(n - k, q) + loss(k, n, p, q)))


def rates_of(part: Part) -> tuple[float, float]:
    """The rates of a unit's own failures and of its common cause, which is mended in the same time."""
    beta = part.common_cause
    if not beta or not part.hazard:
        return part.rate * (1 - beta), part.rate * beta
    own, shared = (part.with_hazard(part.hazard * share).rate for share in (1 - beta, beta))
    return own, shared


def units_to_reach(k: Ints, p: Floats, q: Floats, failure: Floats | float) -> Floats:
    """Enough units for the stage to fail with at most this probability, by Chernoff's bound.

    The bound's exponent is convex in n, so every step of Newton's method stays on the safe side.
    """
    spare, log_q = k - 1, _log_q(p, q)
    with np.errstate(invalid="ignore", over="ignore"):
        n = np.minimum((2 * spare + 2) / p, 1e15)
        for _ in range(5):
            slope = np.log1p(-spare / n) - log_q
            exponent = spare * np.log(np.where(spare, spare / (n * p), 1)) + (n - spare) * slope
            n = n - (exponent + np.log(failure)) / slope
    return np.where(q == 0, k, np.where(p < 1e-9, np.inf, np.maximum(np.ceil(n), k)))


def _log_q(p: Floats, q: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        logs = np.log(q)
    if (weak := p < 0.5).any():
        logs[weak] = np.log1p(-p[weak])
    return logs


def _log_reliability(k: Ints, n: Ints, p: Floats, q: Floats) -> Floats:
    reliability = special.betainc(k, n - k + 1, p)
    lost = reliability < SATURATED
    logs = np.log(np.where(lost, 1.0, reliability))
    if not lost.any():
        return logs
    # Where that underflows, sum the binomial terms relative to the first. So far out, they fall geometrically.
    k, n, p, q = k[lost], n[lost], p[lost], q[lost]
    term, total, extra = np.ones(len(k)), np.ones(len(k)), 0
    while (term > 1e-17).any():
        term = term * (n - k - extra) / (k + extra + 1) * p / q
        total, extra = total + term, extra + 1
    first = -np.log1p(n) - special.betaln(n - k + 1, k + 1) + k * np.log(p) + (n - k) * _log_q(p, q)
    logs[lost] = first + np.log(total)
    return logs
