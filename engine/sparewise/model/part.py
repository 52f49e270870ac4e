"""One row of the parts table: how its unit fails, and the kind of stage that its units make."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InputError, LimitError
from sparewise.support.lazy import special
from sparewise.support.watch import checkpoint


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


_FLAGS: dict[str, tuple[str, Any]] = {
    "standby": ("waits", False),
    "backup_each": ("by_position", False),
    "is_active": ("can_mix", False),
    "mttr": ("mttr", None),
    "crews": ("crews", None),
    "switch_failure": ("switch_failure", 0.0),
    "switch_once": ("switch_once", False),
}


class RowError(InputError):
    """A row asks for what its kind of stage does not model. The reader says which row."""

    def __init__(self, words: str, column: str | None = None) -> None:
        super().__init__(words)
        self.words, self.column = words, column


class Amounts(NamedTuple):
    """The ticks of each resource for one unit that runs, that waits, and that lies on a shelf."""

    running: Ints
    waiting: Ints
    shelved: Ints


@dataclass(frozen=True)
class Kind:
    """How the units of a part make a stage.

    A new kind is a subclass with `of`, `loss` and `assumptions`. Defining it registers it: the reader offers each
    row to the latest kind first. The other methods have defaults, for any stage that more units do not harm.
    """

    registry: ClassVar[list[type[Kind]]] = []
    words: ClassVar[tuple[str, ...]] = ()  #: for it in the column `redundancy`, the standard one first
    can_mix: ClassVar[bool] = False  #: whether it works while any k running units do, of whichever parts
    is_repaired: ClassVar[bool] = False  #: whether repair ties its units together

    def __init_subclass__(cls) -> None:
        Kind.registry.insert(0, cls)
        Kind.registry.sort(key=lambda kind: kind.__module__.startswith("sparewise."))  # whenever ours are imported

    @classmethod
    def of(cls, part: Part, row: Mapping[str, Any]) -> Kind | None:
        """The kind for a row that asks for it. Raises `RowError` for a cell that it cannot honour.

        `row` holds each column that `arranges` or is `OF_A_SHELF`, None where it is blank; and the part's `mttr`,
        whether it `ages`, and its `dormancy`, the share of its rate at which it fails while it waits.
        """
        return cls() if cls.words and row["redundancy"] == cls.words[0] else None

    def loss(self, part: Part, units: Ints, negligible: float) -> Floats:
        """−log reliability with each of these numbers of units, to within a `negligible` loss."""
        raise NotImplementedError

    def assumptions(self, part: Part) -> Iterator[tuple[str, str]]:
        """For a report: a title and a sentence on each thing that its loss takes for granted."""
        raise NotImplementedError

    def options(self, part: Part, fewest: int, most: int, negligible: float) -> tuple[Ints, Floats]:
        """Each number of units that is worth considering, with its loss."""
        by_spares = self.by_spares(part, negligible, max(most - part.k, 0)) if part.hazard else np.zeros(1)
        units = np.arange(max(part.k, fewest), max(part.k + len(by_spares), fewest + 1))
        return units, by_spares[np.minimum(units - part.k, len(by_spares) - 1)]

    def by_spares(self, part: Part, negligible: float, most_spares: int) -> Floats:
        """The loss with 0, 1, 2, ... spares, until more would gain a negligible amount."""
        found, limit = np.zeros(0), self.limit(part)
        while True:
            checkpoint()
            end = min(len(found) + 8 + len(found) // 2, most_spares + 1, limit + 1)
            found = np.append(found, self.loss(part, part.k + np.arange(len(found), end), negligible))
            # A loss may have a floor. One that is high has yet to start falling.
            low = np.minimum.accumulate(found)
            level = low[len(low) * 2 // 3] - low[-1] <= max(negligible, 1e-14 * low[-1]) and low[-1] < low[0]
            if low[-1] <= negligible or level:
                return found[: np.count_nonzero(low - low[-1] * level > negligible) + 1]
            if end > most_spares:
                return found
            if end > limit:
                raise LimitError(self.past_limit(part))

    def limit(self, part: Part) -> int:
        """The most spares whose loss can be worked out in good time."""
        return limits.UNITS

    def past_limit(self, part: Part) -> str:
        return (
            f"'{part.name}' still gains from more than the limit of {self.limit(part):,} spares. Give it a max_units."
        )

    @classmethod
    def losses_of(cls, parts: Sequence[Part], units: Ints, negligible: Floats) -> Floats:
        """The loss of several stages of this kind, each with its own part and units."""
        losses = []
        for at, part in enumerate(parts):
            checkpoint()
            losses.append(part.kind.loss(part, units[[at]], negligible[at])[0])
        return np.array(losses)

    @classmethod
    def stop_rates(cls, parts: Sequence[Part], units: Ints) -> Floats:
        """For an availability, the outages of several stages for each hour that they are up. NaN where unknown."""
        return np.full(len(parts), np.nan)

    def use(self, part: Part, units: Ints, variant: Ints, amounts: Amounts) -> Ints:
        """The ticks of each resource, with a row for each of these options."""
        if self.fixed_units is not None:
            return amounts.running * np.minimum(units, 1)[:, None]
        running = np.minimum(units, part.k) if self.waits else units
        return amounts.running * running[:, None] + amounts.waiting * (units - running)[:, None]

    @property
    def built_variant(self) -> int:
        """For a kind whose options differ in more than their units, the variant that the table describes."""
        return -1

    def built_units(self, part: Part, fewest: int) -> int:
        """The units that the table describes, in a stage that must have at least so many."""
        return max(part.k, fewest) if self.fixed_units is None else self.fixed_units

    def variants(self, part: Part) -> tuple[Ints, Ints, Floats] | None:
        """For a kind that offers a short list of variants in place of `options`: their units, number and loss."""
        return None

    @property
    def needed(self) -> int | None:
        """Its k, where the variant decides that."""
        return None

    @property
    def arrangement(self) -> Any:
        """The vote of a safety function's subsystem."""
        return None

    def narrowed(self, variant: int) -> Kind:
        """Such a kind with its variant chosen, so that the units alone give its loss."""
        return self

    @property
    def shelf(self) -> int | None:
        """Its spares on a shelf, if it keeps any there."""
        return None

    @property
    def waiting(self) -> str:
        """How its spares wait, in words."""
        return "cold standby" * self.waits

    @property
    def fixed_units(self) -> int | None:
        """For a row that gives the figures and the resources of a whole stage, with so many units."""
        return None

    @property
    def waits(self) -> bool:
        """Whether its spares are switched off."""
        return False

    @property
    def by_position(self) -> bool:
        """Whether each of its k positions has spares of its own."""
        return False

    def fewest_to_survive(self, part: Part) -> int:
        """The units with which no one failure fails the stage."""
        return 2 * part.k if self.by_position else part.k + 1

    def constant_rate(self, part: Part, units: int) -> float | None:
        """The stage's failure rate as a multiple of an exponential unit's, if that does not change with time."""
        return None

    def ceilings(self, part: Part) -> Iterator[str]:
        """What keeps more units from making the stage perfect, such as 'its switch'."""
        return iter(())


class Part(NamedTuple):
    """`p`, `q` = 1 − p and `hazard` = −log p are all kept, because each loses digits that another holds."""

    name: str
    p: float
    q: float
    hazard: float
    kind: Kind
    k: int = 1
    life: Life | None = None
    time: float = 0.0  #: the hours for which p holds, given a life
    common_cause: float = 0.0  #: β
    error_factor: float | None = None
    cycle: tuple[float, float] | None = None  #: for an availability, the hours up and down that it came from
    is_assembly: bool = False  #: whether its units are copies of other rows, from which its figures come

    @property
    def is_one_unit(self) -> bool:
        """Whether it is an assembly whose copies wait, or are mended, as a whole."""
        return self.is_assembly and (self.kind.waits or self.kind.is_repaired)

    @property
    def rate(self) -> float:
        """For an availability, the failures of a unit for each hour up; NaN if unknown. It follows a changed hazard."""
        if self.cycle is None:
            return math.nan if self.q else 0.0
        up, down = self.cycle
        return self.q / self.p / down if down else 1 / up

    @property
    def units(self) -> int | None:
        """In a tabulated row, whose p and resources are the whole stage's."""
        return self.kind.fixed_units

    @property
    def is_parallel(self) -> bool:
        """Whether n units fail with probability qⁿ."""
        return self.kind.can_mix and self.k == 1 and not self.common_cause

    def __getattr__(self, name: str) -> Any:
        """For programs that read a part's kind from its flags."""
        if name not in _FLAGS:
            raise AttributeError(name)
        return getattr(self.kind, *_FLAGS[name])

    def at(self, time: float) -> Part:
        """The same part on a mission of another length."""
        return self if self.life is None else self._with(self.life.hazard(time), time)

    def with_hazard(self, hazard: float) -> Part:
        """The same part, had it been more or less likely to fail."""
        if self.kind.is_repaired and self.life is not None:  # whose repairs must keep their pace
            return self._replace(life=self.life._replace(scale=self.time / max(hazard, 1e-290))).at(self.time)
        return self._with(hazard, 0.0 if self.life is None else self.life.time_of(hazard))

    def _with(self, hazard: float, time: float) -> Part:
        return self._replace(p=math.exp(-min(hazard, 690)), q=-math.expm1(-hazard), hazard=hazard, time=time)
