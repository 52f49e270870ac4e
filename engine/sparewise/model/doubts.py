"""Absurd figures, and tables that the model reads otherwise than their author is likely to mean.

Each warning names the row that is most likely the cause.
"""

import math
import re
from collections.abc import Collection, Iterator

import numpy as np

from sparewise.model import safety
from sparewise.model.kinds.chosen import every_chosen
from sparewise.model.kinds.shelved import Shelved
from sparewise.model.options import Options
from sparewise.model.part import Part
from sparewise.model.system import Stage, System
from sparewise.model.whole import faults_of
from sparewise.support.arrays import Bools
from sparewise.support.formatting import format_amount, format_figure, listed, quoted

_ALMOST_SURE = -math.log(0.01)  # a loss: one chance in a hundred of success
_FLEETING = 1.0  # hours of life
_SHORT = 24.0  # hours of life, where no mission shows that so little is enough
_WHILE_RUNNING = re.compile(r"(?i)power|watt|current|energy|heat|dissipation|fuel")
_IN_OTHER_UNITS = "Check its unit: a rate may be in FIT, in FPMH or per year, and a life in years."


def of_the_table(system: System) -> tuple[str, ...]:
    """What holds for every design of a system."""
    names = _with_no_spare(system) if any(part.kind.waits for part in system.parts) else []
    return (*_hopeless_units(system), *[_no_spare(names)] * bool(names))


def of_a_design(system: System, chosen: Options, loss: float, is_built: bool) -> Iterator[str]:
    if system.stores is not None:
        return
    if system.judged_by.adds:
        yield from safety.doubts(system, chosen)
        return
    if loss > _ALMOST_SURE and not any(_hopeless_units(system)):
        yield _almost_sure_to_fail(system, chosen)
    built = [
        (stage.name, system.parts[row], units)
        for each, own in (every_chosen(system, chosen) if is_built else ())
        for stage, row, units in zip(each.stages, own.part.tolist(), own.units.tolist(), strict=True)
    ]
    if not is_built or any(units > part.k for _, part, units in built):
        yield from of_cold_spares(system)
    bare = [name for name, part, units in built if part.kind.waits and units == part.k and system.network is None]
    if names := [name for name in bare if name not in _with_no_spare(system)]:
        yield _no_spare(names)


def of_free_units(system: System, counted: Collection[int], chosen: Options | None = None) -> Iterator[str]:
    """Nothing stops a unit that uses none of the `counted` resources. With no design `chosen`, any may buy it."""
    running, waiting, shelved = (np.asarray(each[:, sorted(counted)].any(axis=1)) for each in system.amounts)
    if system.shelf:
        yield from _free_spares(system, shelved, " or ".join(system.resources[column] for column in sorted(counted)))
    priced = running if (running == waiting).all() else np.where([p.kind.waits for p in system.parts], waiting, running)
    if system.stores is not None or priced.all():
        return
    free, units = [], dict[str, int]()
    for each, own in () if chosen is None else every_chosen(system, chosen):
        units |= dict(zip(each.stage_names, own.units.tolist(), strict=True))
    for stage in system.every_stage:
        parts = [system.parts[row] for row in stage.rows if not priced[row] and system.parts[row].units is None]
        if stage.inside and system.parts[stage.rows[0]].kind.waits:
            parts *= not waiting[_rows_in(stage)].any()
        elif stage.inside:
            parts *= not running[_rows_in(stage)].any()
        if stage.max_units is not None or not any(part.q or part.is_assembly for part in parts):
            continue
        if chosen is None:
            free.append(f"'{stage.name}'")
        elif units.get(stage.name, 0) > max(stage.min_units, min(part.k for part in parts)):
            free.append(f"'{stage.name}' ({units[stage.name]:,} units)")
    if free:
        resources = " or ".join(system.resources[column] for column in sorted(counted))
        yield (
            f"A unit with no {resources} is added until more would gain nothing: {listed(free, 5)}. Give it its "
            f"{resources}, or a max_units."
        )


def _rows_in(stage: Stage) -> list[int]:
    return [*stage.rows, *(row for inner in stage.inside for row in _rows_in(inner))]


def _free_spares(system: System, priced: Bools, resources: str) -> Iterator[str]:
    free = [row for row, part in enumerate(system.parts) if isinstance(part.kind, Shelved) and part.kind.most is None]
    if names := quoted(_name(system, row) for row in free if not priced[row]):
        yield (
            f"A spare on the shelf with no {resources} is added until more would gain nothing: {names}. Give it a "
            "max_stock, or limit the cost too."
        )


def _almost_sure_to_fail(system: System, chosen: Options) -> str:
    losses = np.where(chosen.units > 0, chosen.loss, 0)
    worst = int(losses.argmax())
    state = system.judged_by.hopeless
    has_life, name = any(system.parts[row].life for row in _rows_in(system.stages[worst])), system.stages[worst].name
    if losses[worst] < losses.sum() / 10:
        cure = "Check the mission time, and the unit of the rates." if has_life else "Check the unit of its figures."
        return f"The system is {state}. Its weakest stage is '{name}', but no one stage is the cause. {cure}"
    cure = _IN_OTHER_UNITS if has_life else "Check that its figure is the chance that one unit works, and its k."
    if not has_life and faults_of(system):
        cure = "Check that its figure is the chance that it occurs, and that no AND has been taken for an OR."
    return f"The system is {state}, and '{name}' is the likeliest cause. {cure}"


def _hopeless_units(system: System) -> Iterator[str]:
    """Cold spares, repair and a stock are all meant for units that fail many times in a mission."""
    if system.stores is not None:
        rates = system.stores.demand / system.stores.installed / system.stores.fleet
        if rates.max() > 1 / _FLEETING:
            yield _short_life(system.stages[int(rates.argmax())].name, 1 / float(rates.max()), "")
        return
    mission, parts = system.mission_time, system.parts
    if mission is None:
        lives = {row: part.life.mean for row, part in enumerate(parts) if part.life}
        if lives and lives[row := min(lives, key=lives.__getitem__)] < _SHORT:
            yield _short_life(_name(system, row), lives[row], "")
    elif suspects := [row for row, part in enumerate(parts) if part.hazard > 1 and _is_hopeless(part)]:
        worst = parts[row := max(suspects, key=lambda row: parts[row].hazard)]
        against = f", against a mission of {format_amount(mission)}"
        yield _short_life(_name(system, row), worst.life.mean if worst.life else 0.0, against)
    if system.judged_by.is_long_run and (down := [row for row, part in enumerate(parts) if part.q > 0.5]):
        yield (
            f"A unit of {quoted(_name(system, row) for row in down)} is down for longer than it is up. Check its "
            "figures and their units: a rate may be in FIT, in FPMH or per year."
        )


def _is_hopeless(part: Part) -> bool:
    lasts_alone = not part.kind.waits and not part.kind.is_repaired
    return part.life is not None and (part.life.mean < _FLEETING or (lasts_alone and part.hazard > _ALMOST_SURE))


def _short_life(name: str, hours: float, against: str) -> str:
    amount, unit = (
        (hours, "hours") if hours >= 1 else (hours * 60, "minutes") if hours >= 1 / 60 else (hours * 3600, "s")
    )
    life = f"{format_figure(float(f'{amount:.3g}'))} {unit}"
    return f"A unit of '{name}' has a mean life of only {life}{against and against + ' hours'}. {_IN_OTHER_UNITS}"


def _name(system: System, row: int) -> str:
    return next(stage.name for stage in system.every_stage if row in stage.rows)


def of_cold_spares(system: System) -> Iterator[str]:
    """Unless the table says otherwise every unit uses the same, which is untrue of the power of one that is off."""
    for resource in (resource for resource in system.counted if _WHILE_RUNNING.search(resource.name)):
        if resource.waiting is not None:
            continue
        charged = [
            stage.name
            for stage in system.every_stage
            for row in stage.rows
            if system.parts[row].kind.waits
            and resource.ticks[_rows_in(stage) if stage.inside else [row]].any()
            and stage.max_units != system.parts[row].k
        ]
        if charged:
            yield (
                f"Each spare of {quoted(charged)} is charged the {resource.name} of a running unit. If a waiting "
                f"unit uses less, give that in a column standby_{resource.name}."
            )


def _with_no_spare(system: System) -> list[str]:
    """Standby stages that seem meant as spares for others: on a branch of a structure, or never allowed a spare."""
    chain = system.network.in_series if system.network is not None else None
    in_series = None if chain is None else {block.stages[0] for block in chain if len(block.stages) == 1}
    return [
        stage.name
        for number, stage in enumerate(system.stages)
        for part in (system.parts[row] for row in stage.rows)
        if part.kind.waits
        and stage.min_units <= part.k
        and (stage.max_units == part.k or (in_series is not None and number not in in_series))
    ]


def _no_spare(names: list[str]) -> str:
    return (
        f"{quoted(names)} is marked standby but has no spare as built, so it runs and ages from the start. Standby "
        "applies to the spare units of one stage: for a unit that waits behind another, make the two one stage, with "
        "a min_units of 2."
    )
