"""Which rows need a chain of failures and repairs, and which combinations that model does not cover."""

import re

import numpy as np

from sparewise.files.meaning.cells import COUNT, POSITIVE, Cells
from sparewise.model.part import Part
from sparewise.model.system import System
from sparewise.model.whole import essential
from sparewise.support.errors import InputError
from sparewise.support.formatting import quoted
from sparewise.support.units import factor

MEASURES = ("availability", "reliability")
_REPAIR_RATE = re.compile(
    r"(?:(?:repair|restoration) rate\b[ ,]*(?:\(?(?:μ|µ|mu)\b\)?)?|(?:μ|µ|mu)\b)(.*)", re.IGNORECASE
)


def read_repair_rates(cells: Cells) -> None:
    """Turn a repair rate μ into the MTTR, 1/μ, in a table that has none."""
    for at in cells.having(None):
        found = _REPAIR_RATE.fullmatch(cells.headers[at].replace("_", " "))
        if not found or cells.has("mttr") or not cells.holds_numbers(at):
            continue
        header, unit = cells.headers[at], found[1].strip(" ,()[]")
        if (scale := factor("failure_rate", unit)) is None or (not unit and len(header) < 3):
            continue
        for row, rate in enumerate(cells.numbers(at, POSITIVE)):
            cells.put(cells.ensure("mttr"), row, rate and 1 / (rate * scale))
        cells.spend(at)
        said = f"The MTTR is one over column '{header}'"
        if unit:
            cells.notes.append(f"{said}.")
        else:
            cells.guesses.append(f"{said}, taken to be per hour. If it is not, give its unit in the header.")


def with_repair(cells: Cells, parts: list[Part], ageing: set[int], measure: str) -> None:
    """A row keeps its `mttr` only where a crew, a cold spare or a mission ties its units together."""
    for row, (part, crews) in enumerate(zip(parts, cells.numbers("crews", COUNT), strict=True)):
        if part.mttr is None:
            if crews and cells.values("mttr")[row] is None:
                cells.fault(
                    row, "crews", "repair crews need an MTBF or a rate, with an MTTR; add them, or leave this blank"
                )
            elif part.standby and measure == "availability" and part.q:
                cells.fault(
                    row,
                    "redundancy",
                    "cold standby needs an MTBF and an MTTR, as an availability does not tell them apart",
                )
            continue
        why = (
            "repair during a mission" if part.life else "cold standby with repair" if part.standby else "limited crews"
        )
        if not (part.life or part.standby or crews):
            parts[row] = part._replace(mttr=None)
            continue
        uncovered = {
            "a life that ages; give an MTBF": row in ageing,
            "an imperfect switch; leave it blank": part.switch_failure,
            "a common cause; leave it blank, or give the cause a stage of its own": part.common_cause,
            "backup=each; give each position a stage of its own": part.backup_each,
            "a tabulated row; leave units blank": part.units,
            "an MTTR of 0; give a time above 0": not part.mttr,
        }
        for what in (what for what, applies in uncovered.items() if applies):
            cells.fault(row, None, f"{why} is not modelled for {what}")
        parts[row] = part._replace(crews=None if crews is None else int(crews))


def check_repair(system: System) -> None:
    chained = [stage for stage in system.stages if any(system.parts[row].mttr is not None for row in stage.rows)]
    if system.mixing and (mixed := [stage.name for stage in chained if len(stage.rows) > 1]):
        raise InputError(
            f"Mixing is not modelled with limited crews, cold standby with repair, or repair during a mission, as in "
            f"{quoted(mixed)}. Turn mixing off."
        )
    if system.network is not None and system.measure == "reliability" and chained:
        needed = essential(system, np.ones(len(system.stages), bool))
        single_points = {stage.name for stage, is_needed in zip(system.stages, needed, strict=True) if is_needed}
        if bypassed := [stage.name for stage in chained if stage.name not in single_points]:
            raise InputError(
                f"Repair during a mission is not modelled for a stage that the structure can bypass, such as "
                f"{quoted(bypassed)}: it could be mended before the bypass fails. Ask for the availability, leave its "
                "MTTR blank, or make equal branches the units of one stage."
            )
