"""The design that a table itself describes: the fewest units that each stage allows."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sparewise.model.design import AS_BUILT, Design, warned
from sparewise.model.kinds.chosen import stage_losses
from sparewise.model.kinds.copies import use_of_copies
from sparewise.model.options import Insides, Options
from sparewise.model.part import Part
from sparewise.model.system import Stage, System
from sparewise.support.amounts import LARGEST_TOTAL
from sparewise.support.arrays import Floats
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import listed


def as_built(system: System) -> Design:
    picked: list[str] = []
    design = Design(system, _built(system, picked), proven_optimal=False, method=AS_BUILT, gap=None)
    warning = (
        f"The table does not say which alternative is installed, so the first was taken: {listed(picked)}. "
        "List the installed part first."
    )
    return warned(design, warning) if picked else design


def completed(system: System, chosen: Options, build: Callable[[System], Options]) -> Options:
    """One option for each stage, given its loss, and for an assembly what `build` puts in a copy."""
    insides = {}
    for number in system.assemblies:
        held = build(system.within(stage := system.stages[number]))
        check_totals(system, (held.use.sum(axis=0, dtype=float) + system.ticks[stage.rows[0]]) * chosen.units[number])
        chosen.use[number] = use_of_copies(system, stage, held.use.sum(axis=0), chosen.units[[number]])[0]
        chosen.variant[number] = 0
        insides[stage.rows[0]] = Insides(held, np.arange(len(held.loss))[None], chosen.loss[number : number + 1])
    chosen = replace(chosen, insides=insides)
    chosen.loss[:] = stage_losses(system, chosen, system.parts)
    return chosen


def check_totals(system: System, totals: Floats) -> None:
    for resource, total in zip(system.resources, totals, strict=True):
        if total > LARGEST_TOTAL:
            raise LimitError(f"Totals of {resource} pass the limit of 18 exact digits. Round its amounts.")


def _built(system: System, picked: list[str]) -> Options:
    """Adds to `picked` each stage that could have been built from another row."""
    choices = [ways_to_build(system, stage) for stage in system.stages]
    rows, units = np.array([ways[0] for ways in choices]).T
    bought = np.where([system.parts[row].units is None for row in rows.tolist()], units, units > 0)
    ticks, variant = system.ticks[rows], np.array([system.parts[row].kind.built_variant for row in rows.tolist()])
    check_totals(system, bought.astype(float) @ ticks)
    chosen = Options.of(
        np.arange(len(rows)), np.zeros(len(rows)), system.use_of(rows, units, variant), units, rows, variant
    )
    picked += [
        f"{stage.name} ({system.parts[ways[0][0]].name})"
        for stage, ways in zip(system.stages, choices, strict=True)
        if len(ways) > 1
    ]
    return completed(system, chosen, lambda copy: _built(copy, picked))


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
    return part.kind.built_units(part, stage.min_units)
