"""The design that a table itself describes: the fewest units that each stage allows."""

import numpy as np

from sparewise.model.design import AS_BUILT, Design, warned
from sparewise.model.kinds.chosen import stage_losses
from sparewise.model.options import Options
from sparewise.model.part import Part
from sparewise.model.system import Stage, System
from sparewise.support.amounts import LARGEST_TOTAL
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import listed


def as_built(system: System) -> Design:
    choices = [ways_to_build(system, stage) for stage in system.stages]
    rows, units = np.array([ways[0] for ways in choices]).T
    bought = np.where([system.parts[row].units is None for row in rows.tolist()], units, units > 0)
    ticks, variant = system.ticks[rows], np.array([system.parts[row].kind.built_variant for row in rows.tolist()])
    for resource, total in zip(system.resources, bought.astype(float) @ ticks, strict=True):
        if total > LARGEST_TOTAL:
            raise LimitError(f"Totals of {resource} pass the limit of 18 exact digits. Round its amounts.")
    chosen = Options.of(
        np.arange(len(rows)), np.zeros(len(rows)), system.use_of(rows, units, variant), units, rows, variant
    )
    chosen.loss[:] = stage_losses(system, chosen, system.parts)
    picked = [
        f"{stage.name} ({system.parts[ways[0][0]].name})"
        for stage, ways in zip(system.stages, choices, strict=True)
        if len(ways) > 1
    ]
    warning = (
        f"The table does not say which alternative is installed, so the first was taken: {listed(picked)}. "
        "List the installed part first."
    )
    design = Design(system, chosen, proven_optimal=False, method=AS_BUILT, gap=None)
    return warned(design, warning) if picked else design


def ways_to_build(system: System, stage: Stage) -> list[tuple[int, int]]:
    """Each row that the stage's bounds allow, with its fewest units. A table of units offers only its least."""
    if stage.listed_bounds:
        stage = Stage(stage.name, stage.rows, *stage.listed_bounds)
    ways = [(row, _fewest(system.parts[row], stage)) for row in stage.rows]
    ways = [(row, units) for row, units in ways if stage.min_units <= units <= (stage.max_units or units)]
    if not ways:
        raise InputError(f"Stage '{stage.name}' cannot be built: no row of it fits its min_units and max_units.")
    least = min((units for row, units in ways if system.parts[row].units is not None), default=None)
    if not stage.min_units:
        return ways[:1]
    return [(row, units) for row, units in ways if system.parts[row].units in (None, least)]


def _fewest(part: Part, stage: Stage) -> int:
    if not stage.min_units:
        return 0
    return max(part.k, stage.min_units) if part.units is None else part.units
