"""Repaired stages whose units wait for a crew, or wait cold, or must last a mission without an outage.

A stage with j of its n units down is a birth–death chain. It fails at the rate (n − j)λ, or min(k, n − j)λ with cold
spares, and is mended at the rate min(j, crews)μ. Units go on failing while the stage is down. Its unavailability is the
stationary chance of more than n − k down. For a mission that state absorbs.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sparewise.model.kinds.active import RUNNING, sharing
from sparewise.model.kinds.standby import COLD, PERFECT_SWITCH
from sparewise.model.part import Kind, Part, RowError
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError


@dataclass(frozen=True)
class Repaired(Kind):
    """Units that are mended independently need no chain: their availability serves as that of an active unit."""

    mttr: float
    crews: int | None
    cold: bool

    is_repaired = True
    waits = property(lambda self: self.cold)

    @classmethod
    def of(cls, part: Part, row: Mapping[str, Any]) -> Kind | None:
        cold, crews = row["redundancy"] == "standby" and not row["units"], row["crews"] and int(row["crews"])
        if row["mttr"] is None or not (part.life or cold or crews):
            return None
        why = "repair during a mission" if part.life else "cold standby with repair" if cold else "limited crews"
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
        return cls(row["mttr"], crews, cold)

    def loss(self, part: Part, units: Ints, negligible: float) -> Floats:
        spares, units = units - part.k, units[:, None]
        down = np.arange(units.max() if part.life is None else spares.max() + 1)
        running = np.maximum(np.minimum(units - down, part.k) if self.cold else units - down, 0)
        crews = self.crews or limits.UNITS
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
        yield from [COLD, PERFECT_SWITCH] if self.cold else RUNNING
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


def _in_the_long_run(failing: Floats, mending: Floats, spares: Ints) -> Floats:
    """Column j holds the rates from j down to j + 1, and back. The balance of each pair gives the chances, as logs."""
    with np.errstate(divide="ignore"):
        logs = np.pad(np.cumsum(np.log(failing / mending), axis=1), [(0, 0), (1, 0)])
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
