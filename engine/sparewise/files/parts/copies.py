"""Assemblies that are copied whole: their stages, and what no exact model covers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS
from sparewise.model.part import Part
from sparewise.model.system import Stage, System
from sparewise.support import limits
from sparewise.support.errors import LimitError
from sparewise.support.formatting import quoted


def write_parents(cells: Cells) -> None:
    """Once each stage has a name of its own, the column `parent` can say what holds it."""
    if not cells.copied:
        return
    holders = cells.holder_rows()
    cells.write(cells.ensure("stage"), cells.labels)
    cells.write(at := cells.add("parent"), ["" if row is None else cells.labels[row] for row in holders])
    cells.claim(at)
    for row in sorted(set(cells.assembly_rows()) - set(holders)):
        cells.fault(row, None, "this assembly has no part left in it; give it one, or delete its row")
    for row in cells.assembly_rows():
        if not any(cells.texts(name)[row] not in BLANKS for name in ("k", "redundancy", "max_units")):
            installed = cells.values("quantity")[row]
            cells.put(cells.ensure("k"), row, installed if isinstance(installed, Decimal) else Decimal(1))
    for row, holder in enumerate(holders):
        for _ in range(limits.NESTING):
            holder = None if holder is None else holders[holder]
        if holder is not None:
            raise LimitError(f"'{cells.labels[row]}' lies deeper than the limit of {limits.NESTING} assemblies.")


def outermost(cells: Cells, stages: Sequence[Stage]) -> tuple[Stage, ...]:
    """The stages that no assembly holds, each with those inside it."""
    if not cells.copied:
        return tuple(stages)
    holders, held = cells.holder_rows(), dict[int | None, list[Stage]]()
    for stage in stages:
        held.setdefault(holders[stage.rows[0]], []).append(stage)

    def filled(stage: Stage) -> Stage:
        return stage._replace(inside=tuple(map(filled, held.get(stage.rows[0], ()))))

    return tuple(map(filled, held[None]))


def checked(cells: Cells, system: System) -> System:
    """Refuse what is not modelled, and hold the parts of a copy that is one unit as they are built."""
    changed = []
    for stage in system.every_stage if cells.copied else ():
        for row in stage.rows:
            if (stage.inside or stage.name in system.parents) and system.shelf and cells.values("turnaround")[row]:
                words = "a shelf of spares is not modelled for an assembly or its parts; leave this blank"
                cells.fault(row, "turnaround", words)
        if stage.name not in system.parents:
            continue
        parts, whole = [system.parts[row] for row in stage.rows], system.unit_around(stage.name)
        if cells.texts("fed_by")[stage.rows[0]] not in BLANKS:
            words = f"the parts of '{system.parents[stage.name]}' are in series; give feeders to the outermost assembly"
            cells.fault(stage.rows[0], "fed_by", words)
        if whole is not None:
            if what := " or ".join(_beyond_one_unit(stage, parts)):
                words = f"a copy of '{whole}' is one unit, as it waits or has crews, and that is not modelled with"
                cells.fault(stage.rows[0], None, f"{words} {what} inside it; make its copies active, with no crews")
            changed.append(stage._replace(min_units=parts[0].k, max_units=parts[0].k))
        elif not system.judged_by.is_long_run and any(part.kind.is_repaired for part in parts):
            words = (
                f"repair during a mission is not modelled inside the active copies of '{system.parents[stage.name]}'; "
                "ask for the availability, or give the assembly crews, which makes each copy one unit"
            )
            cells.fault(stage.rows[0], "mttr", words)
        elif not stage.min_units:
            if stage.max_units == 0:
                cells.fault(stage.rows[0], "max_units", "0 leaves the stage out, but its assembly needs it")
            cells.notes.append(f"Its assembly cannot work without '{stage.name}', so a min_units of 0 is taken as 1.")
            changed.append(stage._replace(min_units=1))
    cells.raise_problems()
    if names := quoted(stage.name for stage in system.every_stage if system.parts[stage.rows[0]].is_one_unit):
        cells.notes.append(
            f"A copy of {names} is one unit, whose rate is the sum of its parts'. Those parts stay as they are built."
        )
    _doubt_the_amounts(cells, system)
    return system.with_stages(changed) if changed else system


def _beyond_one_unit(stage: Stage, parts: list[Part]) -> Iterator[str]:
    part = parts[0]
    found = {
        "alternatives": len(parts) > 1,
        "spare units": stage.min_units > part.k,
        "standby": part.kind.waits,
        "crews": part.crews is not None,
        "a common cause": part.common_cause,
        "a tabulated row": part.units,
    }
    return (what for what, applies in found.items() if applies)


def _doubt_the_amounts(cells: Cells, system: System) -> None:
    """An assembly's own amounts add to its parts', which is wrong if they are meant as totals."""
    for resource in system.counted if cells.copied else ():
        totals, idle, sums = list[str](), list[str](), dict[str, int]()
        waiting = resource.ticks if resource.waiting is None else resource.waiting
        for stage in _inside_out(system.stages):
            own = int(resource.ticks[row := stage.rows[0]])
            rows = [inner.rows[0] for inner in stage.inside]
            held = sum(max(x.min_units, system.parts[x.rows[0]].k) * sums[x.name] for x in stage.inside)
            is_total = bool(held) and abs(own - held) <= 0.01 * held
            sums[stage.name] = own + held * (not is_total)
            totals += [stage.name] * is_total
            stated = cells.origins[row] in cells.with_waiting.get(resource.name, ())
            if held and stated and all(waiting[each] == resource.ticks[each] for each in rows):
                idle.append(stage.name)
        if totals:
            cells.warnings.append(
                f"The {resource.name} of {quoted(totals)} equals that of its parts, and is added to theirs, as for a "
                "housing. If it is their total, leave it blank."
            )
        if idle:
            cells.warnings.append(
                f"The standby {resource.name} of {quoted(idle)} is only the assembly's own, so its parts use as much "
                "while they wait as while they run. Give each part its own."
            )


def _inside_out(stages: Sequence[Stage]) -> Iterator[Stage]:
    for stage in stages:
        yield from _inside_out(stage.inside)
        yield stage


def nested(cells: Cells, system: System) -> System:
    return checked(cells, replace(system, stages=outermost(cells, system.stages))) if cells.copied else system
