"""One stage of a design, as people read it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sparewise.model.kinds.chosen import chosen_parts, counts_of
from sparewise.model.kinds.copies import waiting_use
from sparewise.model.kinds.voted import Vote
from sparewise.model.options import Options
from sparewise.model.system import System
from sparewise.support.arrays import Bools, Floats, Ints


class StageDesign(NamedTuple):
    """One stage of a design. `share` is its part of the system's loss, −log reliability.

    Inside an assembly, the units and the reliability are those in one copy, and the `usage` is that in all of them.
    """

    name: str
    k: int
    units: int
    parts: Mapping[str, int]
    standby: bool
    reliability: float
    unreliability: float
    share: float
    usage: Mapping[str, float]
    backup_each: bool = False  #: whether each of the k positions has its own spares
    shelf: int | None = None  #: its spares on a shelf, if it keeps any there
    waiting: str = ""  #: "cold standby" or "warm standby", where its spares wait
    inside: tuple[StageDesign, ...] = ()  #: for an assembly, whose units are copies, the stages in one of them
    vote: Vote | None = None  #: for a subsystem of a safety function

    @property
    def description(self) -> str:
        """Its parts in words, such as '2 × standard + 1 × heavy duty', '3, cold standby' or '8, 2 in each position'."""
        if not self.units:
            return "left out"
        if self.vote is not None:
            return "".join(f"{name}, " for name in self.parts if name != self.name) + self.vote.described
        parts = " + ".join(f"{count}" + f" × {name}" * (name != self.name) for name, count in self.parts.items())
        each, fuller = divmod(self.units, self.k)
        spread = f", {each} or {each + 1} in each position" if fuller else f", {each} in each position"
        shelf = f", and {self.shelf} on the shelf" * bool(self.shelf)
        return parts + f", {self.waiting or 'cold standby'}" * self.standby + spread * self.backup_each + shelf


def needs_describing(stages: Sequence[StageDesign]) -> bool:
    """Whether the `description` of some stage says more than its number of units."""
    return any(
        stage.standby or stage.backup_each or stage.shelf or stage.vote or set(stage.parts) - {stage.name}
        for stage in stages
    )


def by_part(system: System, chosen: Options, stage: int) -> dict[str, int]:
    named: dict[str, int] = {}
    for row, count in counts_of(system, chosen, stage).items():
        name = system.parts[row].name
        named[name] = named.get(name, 0) + count
    return named


def without_a_spare(system: System, chosen: Options) -> Bools:
    """The stages that one failure fails. An assembly with no spare copy may have spares for all that it holds."""
    parts = [system.parts[row] for row in chosen.part.tolist()]
    bare = chosen.units < [part.kind.fewest_to_survive(part) for part in parts]
    for stage in system.assemblies:
        bare[stage] &= without_a_spare(system.within(system.stages[stage]), chosen.inside(stage)).any()
    return np.asarray(bare)


def described(system: System, chosen: Options, stages: Iterable[int], shares: Floats) -> tuple[StageDesign, ...]:
    return tuple(_in_copies(system, system, chosen, stages, shares, 1, 0))


def amounts_of(system: System, ticks: Ints) -> dict[str, float]:
    return {resource.name: resource.amount(t) for resource, t in zip(system.counted, ticks, strict=True)}


def _in_copies(
    whole: System, system: System, chosen: Options, stages: Iterable[int], shares: Floats, running: int, waiting: int
) -> Iterator[StageDesign]:
    """These stages of a system, of which the design has so many copies running and waiting."""
    parts, losses, is_built = chosen_parts(chosen, system.parts), chosen.loss.tolist(), bool(running)
    measure = system.judged_by
    for at in stages:
        stage, part, units = system.stages[at], parts[at], int(chosen.units[at]) * is_built
        use = chosen.use[at] * running + (waiting * units * waiting_use(system, stage) if waiting else 0)
        inside: tuple[StageDesign, ...] = ()
        if stage.inside:
            held, on = chosen.inside(at), running * (min(units, part.k) if part.kind.waits else units)
            own = shares[at] * held.loss / (held.loss.sum() or 1)
            off = (running + waiting) * units - on
            inside = tuple(_in_copies(whole, system.within(stage), held, range(len(own)), own, on, off))
        loss = losses[at] if is_built else math.inf
        yield StageDesign(
            *(stage.name, part.k, units, by_part(system, chosen, at) if is_built else {}, part.kind.waits),
            *(float(measure.chance(loss)), float(measure.risk(loss)), float(shares[at]), amounts_of(whole, use)),
            *(part.kind.by_position, part.kind.shelf, part.kind.waiting, inside),
            vote=part.kind.arrangement,
        )


def differing(old: Sequence[StageDesign], new: Sequence[StageDesign]) -> Iterator[tuple[StageDesign, StageDesign]]:
    for now, then in zip(old, new, strict=True):
        if now.description != then.description or now.parts != then.parts:
            yield now, then
        yield from differing(now.inside, then.inside)
