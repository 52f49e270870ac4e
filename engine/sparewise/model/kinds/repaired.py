"""Repaired stages whose units wait for a crew, or wait cold, or must last a mission without an outage.

A stage with j of its n units down is a birth–death chain. It fails at the rate (n − j)λ, in which a waiting spare
counts only for its dormant share, and is mended at the rate min(j, crews)μ. Units go on failing while the stage is
down. Its unavailability is the stationary chance of more than n − k down. For a mission that state absorbs.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from sparewise.model.kinds.active import RUNNING, sharing
from sparewise.model.kinds.standby import COLD, PERFECT_SWITCH, WARM
from sparewise.model.part import Kind, Part, RowError
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError


@dataclass(frozen=True)
class Repaired(Kind):
    """Units that are mended independently need no chain: their availability serves as that of an active unit."""

    mttr: float
    crews: int | None
    cold: bool  #: whether its spares wait
    dormancy: float = 0.0  #: the share of its rate at which a waiting unit fails

    is_repaired = True
    waits = property(lambda self: self.cold)
    waiting = property(lambda self: f"{'warm' if self.dormancy else 'cold'} standby" * self.cold)

    @classmethod
    def of(cls, part: Part, row: Mapping[str, Any]) -> Kind | None:
        cold, crews = row["redundancy"] in ("standby", "warm") and not row["units"], row["crews"] and int(row["crews"])
        if row["mttr"] is None or not (part.life or cold or crews):
            return None
        why = "repair during a mission" if part.life else "cold standby with repair" if cold else "limited crews"
        refuse_uncovered(why, part, row, cold)
        return cls(row["mttr"], crews, cold, row["dormancy"] if cold else 0.0)

    @classmethod
    def stop_rates(cls, parts: Sequence[Part], units: Ints) -> Floats:
        rates = []
        for part, n in zip(parts, units.tolist(), strict=True):
            kind: Any = part.kind
            edge = _at_the_edge(n, part.k, part.q / part.p, kind.dormancy if kind.cold else 1.0, kind.crews)
            rates.append(part.k * part.rate * edge)
        return np.array(rates)

    def _failing(self, part: Part, up: Ints) -> Floats:
        return failing_units(up, part.k, self.dormancy if self.cold else 1.0)

    def loss(self, part: Part, units: Ints, negligible: float) -> Floats:
        spares, units = units - part.k, units[:, None]
        down = np.arange(units.max() if part.life is None else spares.max() + 1)
        running, crews = self._failing(part, units - down), self.crews or limits.UNITS
        if part.life is None:
            found = _in_the_long_run(running * (part.q / part.p), np.minimum(down + 1, crews), spares)
        elif spares.max() > self.limit(part):
            raise LimitError(
                f"'{part.name}' has more than the limit of {self.limit(part)} spares under repair in a mission."
            )
        else:
            found = _over_a_mission(running * part.hazard, np.minimum(down, crews) * (part.time / self.mttr), spares)
        return np.maximum(found, limits.SATURATED * 1e-10 if part.hazard else 0.0)

    def by_spares(self, part: Part, negligible: float, most_spares: int) -> Floats:
        """Rounding must not make a floor, which too few crews put under the loss, seem to rise."""
        return np.minimum.accumulate(super().by_spares(part, negligible, most_spares))

    def limit(self, part: Part) -> int:
        return limits.SPARES_IN_REPAIR if part.life is None else limits.SPARES_IN_REPAIRED_MISSION

    def past_limit(self, part: Part) -> str:
        return (
            f"'{part.name}' still gains from more than the limit of {self.limit(part):,} spares under repair, as its "
            "crews can hardly keep up. Give it more crews, or a max_units."
        )

    def constant_rate(self, part: Part, units: int) -> float | None:
        return part.k if units == part.k else None

    def ceilings(self, part: Part) -> Iterator[str]:
        yield from ["its crews"] * (self.crews is not None and part.life is None)

    def assumptions(self, part: Part) -> Iterator[tuple[str, str]]:
        yield from [WARM if self.dormancy else COLD, PERFECT_SWITCH] if self.cold else RUNNING
        yield from sharing(part)
        if self.crews is not None:
            yield (
                "Limited crews",
                "No more units of a stage are in repair at once than it has crews. Crews are not shared between "
                "stages.",
            )
        yield (
            "Repair times",
            "Lives and repair times are exponential, and running units go on failing while their stage is down.",
        )


def refuse_uncovered(why: str, part: Part, row: Mapping[str, Any], cold: bool) -> None:
    """Raise for what no chain of failures and repairs covers. `why` names what needs one."""
    uncovered = {
        "a life that ages; give an MTBF": row["ages"],
        "an imperfect switch; leave it blank": cold and row["switch_reliability"] not in (None, 1),
        "a common cause; leave it blank, or give the cause a stage of its own": row["common_cause"],
        "backup=each; give each position a stage of its own": row["backup"] == "each" and part.k > 1,
        "a tabulated row; leave units blank": row["units"],
        "an MTTR of 0; give a time above 0": not row["mttr"],
    }
    if what := [what for what, applies in uncovered.items() if applies]:
        raise RowError(f"{why} is not modelled for {', nor for '.join(what)}")


def failing_units(up: Ints, k: Ints | int, waiting: Floats | float) -> Floats:
    """The rate of failures as a multiple of one running unit's, where a spare counts for the share `waiting`."""
    return np.asarray(np.clip(up, 0, k) + waiting * np.maximum(up - k, 0), float)


def _log_chances(failing: Floats, mending: Floats) -> Floats:
    """Column j holds the rates from j down to j + 1, and back. The balance of each pair gives the chances' ratios."""
    with np.errstate(divide="ignore"):
        return np.pad(np.cumsum(np.log(failing / mending), axis=1), [(0, 0), (1, 0)])


@lru_cache(maxsize=20_000)  # neighbouring steps of a staircase share nearly all their stages
def _at_the_edge(units: int, k: int, odds: float, waiting: float, crews: int | None) -> float:
    """The share of its time up in which one more failure would stop a stage."""
    down = np.arange(units - k)
    failing = failing_units(units - down, k, waiting) * odds
    logs = _log_chances(failing[None], np.minimum(down + 1, crews or limits.UNITS))[0]
    return math.exp(logs[-1] - np.logaddexp.reduce(logs))


def _in_the_long_run(failing: Floats, mending: Floats, spares: Ints) -> Floats:
    logs = _log_chances(failing, mending)
    works = np.arange(logs.shape[1]) <= spares[:, None]
    up, out = (np.logaddexp.reduce(np.where(states, logs, -np.inf), axis=1) for states in (works, ~works))
    return np.logaddexp(0, out - up)


def _over_a_mission(failing: Floats, mending: Floats, spares: Ints) -> Floats:
    """Column j holds the expected moves from j down in a whole mission.

    The chain's exponential is summed for a short step and then squared. Once a constant is added to the diagonal no
    term is negative, so the smallest chance keeps its digits.
    """
    count, size = failing.shape[0], failing.shape[1] + 1
    works, state = np.arange(size - 1) <= spares[:, None], np.arange(size - 1)
    moves = np.zeros((count, size, size))
    moves[:, state, state + 1], moves[:, state[1:], state[:-1]] = failing * works, (mending * works)[:, 1:]
    leaving = moves.sum(axis=2)
    if not (fastest := leaving.max()):
        return np.zeros(count)
    moves[:, range(size), range(size)] = fastest - leaving
    halvings = max(math.ceil(math.log2(fastest)) + 2, math.ceil(math.log2(size)) + 1)
    chances = term = np.broadcast_to(np.eye(size), moves.shape)
    for order in range(1, 19):
        term = term @ moves / (order * 2.0**halvings)
        chances = chances + term
    for _ in range(halvings):
        chances = chances / chances.sum(axis=2, keepdims=True)
        chances[chances < 1e-305] = 0
        chances = chances @ chances
    failure, survival = chances[range(count), 0, spares + 1], (chances[:, 0, :-1] * works).sum(axis=1)
    return np.where(failure < 0.5, -np.log1p(-np.minimum(failure, 0.5)), -np.log(np.maximum(survival, 1e-300)))
