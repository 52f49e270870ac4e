"""The losses of stages that are already chosen, with parts that may differ from the table's."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from sparewise.model.kinds import copies, mixed
from sparewise.model.options import Options
from sparewise.model.part import Kind, Part
from sparewise.model.system import System
from sparewise.support import limits
from sparewise.support.arrays import Bools, Floats
from sparewise.support.watch import checkpoint


def counts_of(system: System, chosen: Options, stage: int) -> dict[int, int]:
    """The units of a chosen stage, by row of the table."""
    if chosen.mix.shape[1] and chosen.mix[stage].any():
        counts = zip(system.stages[stage].rows, chosen.mix[stage].tolist(), strict=False)
        return {row: count for row, count in counts if count}
    return {int(chosen.part[stage]): int(chosen.units[stage])} if chosen.units[stage] else {}


def chosen_parts(chosen: Options, parts: Sequence[Part]) -> list[Part]:
    """The part of each chosen stage, with its kind narrowed to the chosen variant."""
    used = [parts[row] for row in chosen.part.tolist()]
    for stage in np.flatnonzero(chosen.variant >= 0).tolist():
        kind = used[stage].kind.narrowed(int(chosen.variant[stage]))
        used[stage] = used[stage]._replace(kind=kind, k=kind.needed or used[stage].k)
    return used


def every_chosen(system: System, chosen: Options) -> Iterator[tuple[System, Options]]:
    """A design, and then one copy of each assembly in it, at any depth."""
    yield system, chosen
    for stage in system.assemblies:
        if chosen.units[stage]:
            yield from every_chosen(system.within(system.stages[stage]), chosen.inside(stage))


def by_kind(parts: Sequence[Part], wanted: Bools) -> dict[type[Kind], list[int]]:
    """The positions of the wanted parts, which each kind can then work out together."""
    found: dict[type[Kind], list[int]] = {}
    for at in np.flatnonzero(wanted).tolist():
        found.setdefault(type(parts[at].kind), []).append(at)
    return found


def stage_losses(system: System, chosen: Options, parts: Sequence[Part]) -> Floats:
    """Each stage's loss, with `parts` in place of `system.parts`. It is infinite for a stage that is left out."""
    used, losses = chosen_parts(chosen, parts), np.full(len(chosen.part), np.inf)
    for stage in system.assemblies:
        if used[stage].is_one_unit:
            used[stage] = copies.as_one_unit(system.stages[stage], parts)
        else:
            held = stage_losses(system.within(system.stages[stage]), chosen.inside(stage), parts)
            used[stage] = copies.of_loss(used[stage], math.fsum(held.tolist()))
    is_mixed, negligible = chosen.mix.any(axis=1), np.maximum(chosen.loss * 1e-20, limits.SATURATED)
    for kind, stages in by_kind(used, (chosen.units > 0) & ~is_mixed).items():
        losses[stages] = kind.losses_of([used[stage] for stage in stages], chosen.units[stages], negligible[stages])
    for stage in np.flatnonzero(is_mixed).tolist():
        checkpoint()
        counts = counts_of(system, chosen, stage)
        losses[stage] = mixed.loss([parts[row] for row in counts], list(counts.values()))
    return losses
