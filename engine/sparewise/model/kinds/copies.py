"""One copy of an assembly, as a part. Its row's kind of stage then treats the copies as it would any units.

An active copy fails when any stage inside it does, so its hazard is the sum of their losses. A copy that waits, or that
a crew mends, is *one unit*: its parts are exponential and all needed, so its rate is the sum of theirs, and its MTTR is
their mean by rate.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from sparewise.model.part import Amounts, Life, Part
from sparewise.model.system import Stage, System
from sparewise.support.arrays import Ints


def summed(assembly: Part, members: Sequence[tuple[Part, int]]) -> Part:
    """A copy that is one unit, from its parts and how many it has of each."""
    members, kind = [(part, count) for part, count in members if part.q or part.life], assembly.kind
    repaired: Any = kind
    if members and all(part.cycle for part, _ in members):
        rate = math.fsum(count * part.rate for part, count in members)
        odds = math.fsum(count * part.q / part.p for part, count in members)
        kind = replace(repaired, mttr=odds / rate) if kind.is_repaired else kind
        return of_loss(assembly._replace(kind=kind), math.log1p(odds), rate)
    hazard = math.fsum(count * part.hazard for part, count in members)
    rates = [count / part.life.scale for part, count in members if part.life]
    if not members or len(rates) < len(members):
        return of_loss(assembly, hazard)
    life = Life("weibull", 1 / math.fsum(rates))
    if kind.is_repaired:
        down = math.fsum(rate * part.mttr for rate, (part, _) in zip(rates, members, strict=True))
        kind = replace(repaired, mttr=down * life.scale)
    return of_loss(assembly, hazard)._replace(kind=kind, life=life, time=life.time_of(hazard))


def of_loss(assembly: Part, loss: float, stop_rate: float = math.nan) -> Part:
    """A copy with this loss, which for an availability stops so often for each hour that it is up."""
    copy = assembly._replace(life=None).with_hazard(loss)
    return copy._replace(cycle=(1 / stop_rate, copy.q / copy.p / stop_rate) if stop_rate > 0 else None)


def as_one_unit(stage: Stage, parts: Sequence[Part]) -> Part:
    return summed(parts[stage.rows[0]], list(_members(stage, parts)))


def _members(stage: Stage, parts: Sequence[Part]) -> Iterator[tuple[Part, int]]:
    for inner in stage.inside:
        part = parts[inner.rows[0]]
        members = _members(inner, parts) if inner.inside else [(part, 1)]
        yield from ((member, count * part.k) for member, count in members)


def waiting_use(system: System, stage: Stage) -> Ints:
    """The ticks of one waiting unit of a stage, with all that it holds."""
    held = (system.parts[inner.rows[0]].k * waiting_use(system, inner) for inner in stage.inside)
    return np.asarray(sum(held, system.amounts.waiting[stage.rows[0]]))


def use_of_copies(system: System, stage: Stage, held: Ints, copies: Ints) -> Ints:
    """The ticks of so many copies, each of which runs with the ticks `held` inside it."""
    part = system.parts[row := stage.rows[0]]
    running = held + system.ticks[row]
    waiting = waiting_use(system, stage) if part.kind.waits else running
    return part.kind.use(part, copies, 0 * copies - 1, Amounts(running, waiting, 0 * running))
