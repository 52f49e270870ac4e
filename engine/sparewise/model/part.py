"""One row of the parts table."""

import math
from typing import NamedTuple

from sparewise.support.lazy import special


class Life(NamedTuple):
    """A life in hours. An exponential one is a Weibull of shape 1."""

    kind: str  #: weibull or gamma
    scale: float
    shape: float = 1.0

    @property
    def mean(self) -> float:
        return self.scale * (self.shape if self.kind == "gamma" else float(special.gamma(1 + 1 / self.shape)))

    def hazard(self, time: float) -> float:
        """−log of the chance of lasting this long."""
        age = time / self.scale
        if self.kind == "weibull":
            return math.exp(min(self.shape * math.log(age), 600)) if age and self.shape != 1 else age
        failed = special.gammainc(self.shape, age)
        return -math.log1p(-failed) if failed < 0.5 else -math.log(max(special.gammaincc(self.shape, age), 1e-300))

    def time_of(self, hazard: float) -> float:
        if self.kind == "weibull":
            return self.scale * hazard ** (1 / self.shape)
        if hazard < 0.5:
            return self.scale * float(special.gammaincinv(self.shape, -math.expm1(-hazard)))
        return self.scale * float(special.gammainccinv(self.shape, math.exp(-min(hazard, 690))))


class Part(NamedTuple):
    """`p`, `q` = 1 − p and `hazard` = −log p are all kept, because each loses digits that another holds."""

    name: str
    p: float
    q: float
    hazard: float
    k: int = 1
    life: Life | None = None
    time: float = 0.0  #: the hours for which p holds, given a life
    standby: bool = False
    switch_failure: float = 0.0
    switch_once: bool = False
    common_cause: float = 0.0
    units: int | None = None  #: in a tabulated row, whose p and resources are the whole stage's
    error_factor: float | None = None
    backup_each: bool = False  #: whether the units are spread over the k positions, each needing one of its own
    #: Hours, only where repair ties the units together. With a life, the stage must have no outage in the mission.
    mttr: float | None = None
    crews: int | None = None

    @property
    def is_active(self) -> bool:
        """Whether the stage works while any k of its running units do."""
        return not self.standby and self.units is None and not self.backup_each and self.mttr is None

    @property
    def is_parallel(self) -> bool:
        """Whether n units fail with probability qⁿ."""
        return self.is_active and self.k == 1 and not self.common_cause

    def at(self, time: float) -> "Part":
        """The same part on a mission of another length."""
        return self if self.life is None else self._with(self.life.hazard(time), time)

    def with_hazard(self, hazard: float) -> "Part":
        """The same part, had it been more or less likely to fail."""
        if self.mttr is not None and self.life is not None:  # whose repairs must keep their pace
            return self._replace(life=self.life._replace(scale=self.time / max(hazard, 1e-290))).at(self.time)
        return self._with(hazard, 0.0 if self.life is None else self.life.time_of(hazard))

    def _with(self, hazard: float, time: float) -> "Part":
        return self._replace(p=math.exp(-min(hazard, 690)), q=-math.expm1(-hazard), hazard=hazard, time=time)
