"""The losses of stages that are already chosen, with parts that may differ from the table's."""

from collections.abc import Sequence

import numpy as np

from sparewise.model.kinds import active, mixed, positions, repaired, standby
from sparewise.model.options import Options
from sparewise.model.part import Part
from sparewise.model.system import System
from sparewise.support import limits
from sparewise.support.arrays import Floats
from sparewise.support.watch import checkpoint


def counts_of(system: System, chosen: Options, stage: int) -> dict[int, int]:
    """The units of a chosen stage, by row of the table."""
    if chosen.mix.shape[1] and chosen.mix[stage].any():
        counts = zip(system.stages[stage].rows, chosen.mix[stage].tolist(), strict=False)
        return {row: count for row, count in counts if count}
    return {int(chosen.part[stage]): int(chosen.units[stage])} if chosen.units[stage] else {}


def stage_losses(system: System, chosen: Options, parts: Sequence[Part]) -> Floats:
    """Each stage's loss, with `parts` in place of `system.parts`. It is infinite for a stage that is left out."""
    used = [parts[row] for row in chosen.part.tolist()]
    plain = np.array(
        [not part.standby and part.units is None and part.mttr is None for part in used]
    ) & ~chosen.mix.any(axis=1)
    built = chosen.units > 0
    spread, losses = np.array([part.backup_each for part in used]), np.full(len(used), np.inf)
    for law, stages in ((active.loss, built & plain & ~spread), (positions.loss, built & plain & spread)):
        if stages.any():
            k, p, q, shared = active.parameters([used[stage] for stage in np.flatnonzero(stages).tolist()])
            losses[stages] = law(k, chosen.units[stages], p, q) + shared
    for stage in np.flatnonzero(built & ~plain).tolist():
        checkpoint()
        part, counts = used[stage], counts_of(system, chosen, stage)
        if part.mttr is not None:
            losses[stage] = repaired.loss(part, chosen.units[[stage]] - part.k)[0]
        elif part.standby:
            by_spares = positions.standby_losses if part.backup_each else standby.losses
            negligible = max(chosen.loss[stage] * 1e-20, limits.SATURATED)
            losses[stage] = by_spares(part, negligible, int(chosen.units[stage]) - part.k)[-1]
        elif part.units is not None:
            losses[stage] = part.hazard
        else:
            losses[stage] = mixed.loss([parts[row] for row in counts], list(counts.values()))
    return losses
