"""How often a repaired system stops.

A stage's *stop rate* is its outages for each hour that it is up. One of them stops the system with the chance that is
the stage's Birnbaum importance, so the system's outages an hour are Σ importance × availability × stop rate.
"""

import numpy as np

from sparewise.model import whole
from sparewise.model.kinds import copies, mixed
from sparewise.model.kinds.chosen import by_kind, chosen_parts, counts_of
from sparewise.model.options import Options
from sparewise.model.system import System
from sparewise.support.arrays import Floats


def stop_rates(system: System, chosen: Options) -> Floats:
    """Of each stage. It is NaN where a part has an availability, but no rate."""
    parts, rates, is_mixed = chosen_parts(chosen, system.parts), np.zeros(len(chosen.part)), chosen.mix.any(axis=1)
    for stage in system.assemblies:
        if parts[stage].is_one_unit:
            parts[stage] = copies.as_one_unit(system.stages[stage], system.parts)
        else:
            held = chosen.inside(stage)
            rate = stop_rates(system.within(system.stages[stage]), held).sum()
            parts[stage] = copies.of_loss(parts[stage], float(held.loss.sum()), float(rate))
    for kind, stages in by_kind(parts, (chosen.units > 0) & ~is_mixed).items():
        rates[stages] = kind.stop_rates([parts[stage] for stage in stages], chosen.units[stages])
    for stage in np.flatnonzero(is_mixed).tolist():
        counts = counts_of(system, chosen, stage)
        rates[stage] = mixed.stop_rate([system.parts[row] for row in counts], list(counts.values()))
    return rates


def outages_by_stage(system: System, chosen: Options) -> Floats | None:
    """The system's outages an hour that each stage begins. None unless it has an availability from rates.

    It is None too under a negation, where a repair can begin an outage.
    """
    if not system.judged_by.is_long_run or system.stores is not None or whole.negations(system):
        return None
    if np.isnan(rates := stop_rates(system, chosen)).any():
        return None
    return np.asarray(whole.sensitivity(system, chosen.loss).importance * np.exp(-chosen.loss) * rates)
