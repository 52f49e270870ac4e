"""A subsystem of a safety function in low-demand mode, by the equations of IEC 61508-6, annex B.

For k of n units, the test interval T, the coverage c, the life L and λ_D = λ_DU + λ_DD:

    h_i = c (T / (i+1) + MTTR) + (1 − c) (L / (i+1) + MTTR)          t_i = (λ_DU h_i + λ_DD MTTR) / λ_D
    k = n:  PFD = n λ_D t_1
    k < n:  PFD = n! / (k−1)! · [(1−β) λ_DU + (1−β_D) λ_DD]^m · t_1 ⋯ t_m + β λ_DU h_1 + β_D λ_DD MTTR,  m = n − k + 1
    spurious trips an hour = k C(n, k) [(1−β) λ_S]^k MTTR^(k−1) + β λ_S

The PFD adds over subsystems, so it is the solvers' loss as it stands.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sparewise.model.part import Kind, Part
from sparewise.support.arrays import Floats, Ints
from sparewise.support.display import format_interval
from sparewise.support.lazy import special


class Vote(NamedTuple):
    """k of n units, which are tested together every `interval` hours. A PFD that is given has no interval."""

    k: int
    n: int
    interval: float | None

    @property
    def voting(self) -> str:
        return f"{self.k}oo{self.n}"

    @property
    def described(self) -> str:
        """Such as '2oo3 every 2 years'."""
        return "as given" if self.interval is None else f"{self.voting} every {format_interval(self.interval)}"

    @property
    def fault_tolerance(self) -> int:
        return self.n - self.k


class Terms(NamedTuple):
    """The PFD is their sum."""

    independent: float
    common_cause: float = 0.0


@dataclass(frozen=True)
class Voted(Kind):
    """Rates are per hour. An option's variant is a position in `votes`, of which the first is the one as built."""

    votes: tuple[Vote, ...]
    offered: tuple[int, ...]  #: the variants that a design may have
    undetected: float = 0.0  #: λ_DU
    detected: float = 0.0  #: λ_DD
    safe: float | None = None  #: λ_S
    beta: float | None = None
    beta_detected: float = 0.0  #: β_D
    mttr: float = 0.0
    coverage: float = 1.0
    life: float = 0.0
    given: float | None = None  #: the subsystem's PFD, where the table has no rates for it
    min_hft: int | None = None
    chosen: int = 0

    built_variant = property(lambda self: 0)
    needed = property(lambda self: self.vote.k)
    arrangement = property(lambda self: self.vote)

    @property
    def vote(self) -> Vote:
        return self.votes[self.chosen]

    def narrowed(self, variant: int) -> "Voted":
        return replace(self, chosen=variant)

    def built_units(self, part: Part, fewest: int) -> int:
        return self.votes[0].n

    def variants(self, part: Part) -> tuple[Ints, Ints, Floats]:
        votes = [self.votes[variant] for variant in self.offered]
        units, losses = [vote.n for vote in votes], [sum(self.terms(vote)) for vote in votes]
        return np.array(units, np.int64), np.array(self.offered, np.int64), np.array(losses)

    def loss(self, part: Part, units: Ints, negligible: float) -> Floats:
        return np.full(len(units), sum(self.terms(self.vote)))

    def hidden(self, vote: Vote, order: int = 1) -> float:
        """h_i: the hours for which the i-th undetected failure stays. A life shorter than T counts as T."""
        interval = vote.interval or 0.0
        return (self.coverage * interval + (1 - self.coverage) * max(self.life, interval)) / (order + 1) + self.mttr

    def down(self, vote: Vote, order: int = 1) -> float:
        """t_i: the same for any dangerous failure."""
        dangerous = self.undetected + self.detected
        return (
            (self.undetected * self.hidden(vote, order) + self.detected * self.mttr) / dangerous if dangerous else 0.0
        )

    def terms(self, vote: Vote) -> Terms:
        if self.given is not None:
            return Terms(self.given)
        if vote.k == vote.n:
            return Terms(vote.n * (self.undetected + self.detected) * self.down(vote))
        beta, failures = self.beta or 0.0, vote.fault_tolerance + 1
        own = (1 - beta) * self.undetected + (1 - self.beta_detected) * self.detected
        ways = math.perm(vote.n, failures)
        return Terms(
            ways * math.prod(own * self.down(vote, order) for order in range(1, failures + 1)),
            beta * self.undetected * self.hidden(vote) + self.beta_detected * self.detected * self.mttr,
        )

    def trips(self, vote: Vote) -> float:
        """Spurious ones, in a year."""
        safe, beta, (k, n, _) = self.safe or 0.0, self.beta or 0.0, vote
        return 8760 * (k * math.comb(n, k) * ((1 - beta) * safe) ** k * self.mttr ** (k - 1) + beta * safe)

    def exposure(self, vote: Vote) -> float:
        """λ_DU × T, with the life in place of T for what tests miss. The equations hold while it is small."""
        return self.undetected * 2 * (self.hidden(vote) - self.mttr)

    def at(self, hours: Floats, before_a_test: bool = False) -> Floats:
        """The chance that it would fail a demand at these times. Its average approaches the PFD as λT falls."""
        k, n, interval = self.vote
        if self.given is not None or interval is None:
            return np.full(len(hours), self.given or 0.0)
        tests = np.ceil(hours / interval - 1e-9) - 1 if before_a_test else np.floor(hours / interval + 1e-9)
        age = hours - self.coverage * interval * np.maximum(tests, 0)
        hidden, seen = self.undetected * (np.maximum(age, 0) + self.mttr), self.detected * self.mttr
        shared = ((self.beta or 0.0) * hidden + self.beta_detected * seen) * (k < n)
        independent = special.betainc(n - k + 1, k, -np.expm1(shared - hidden - seen))
        return np.asarray(independent - (1 - independent) * np.expm1(-shared))

    def assumptions(self, part: Part) -> Iterator[tuple[str, str]]:
        if self.given is not None:
            yield "Given PFD", "The PFD in the table is taken as that of the whole subsystem, with no fault tolerance."
            return
        yield (
            "Voting",
            "A subsystem acts while k of its n units do. The units are alike, and their rates do not change with time.",
        )
        yield (
            "Proof tests",
            "All units of a subsystem are tested together, in no time. A failure that a test or a diagnostic finds is "
            "mended in the MTTR, while the process runs.",
        )
        if self.coverage < 1:
            yield "Test coverage", "The hidden failures that a test misses stay until the end of the life."
        if self.beta:
            yield (
                "Common cause",
                "A share β of the undetected and safe failures strikes all units at once. For detected failures the "
                "share is β_D, which is half of β unless the table gives it.",
            )
