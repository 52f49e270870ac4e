"""Which rows need a chain of failures and repairs, and which combinations that model does not cover."""

import re

import numpy as np

from sparewise.files.meaning.cells import Cells
from sparewise.model.columns import POSITIVE, factor
from sparewise.model.system import System
from sparewise.model.whole import essential
from sparewise.support.errors import InputError
from sparewise.support.formatting import quoted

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


def check_shelf(cells: Cells, measure: str | None) -> None:
    if measure == "reliability":
        raise InputError(
            "Spares on a shelf are modelled for the availability, and not for the chance of no outage in a mission. "
            "Leave out one of the two."
        )
    if not cells.has("mttr") or not any(cells.texts("turnaround")):
        raise InputError(
            "Spares on a shelf need the column turnaround, with the time to resupply one, and the column mttr, with "
            "the time to swap one in. To stock a mission with no resupply, ask for spares instead."
        )
    if names := quoted(name for name, time in zip(cells.labels, cells.values("turnaround"), strict=True) if not time):
        cells.notes.append(
            f"No spare is kept on the shelf for a row with no turnaround, which is mended in its MTTR: {names}."
        )


def check_repair(system: System) -> None:
    chained = [stage for stage in system.every_stage if any(system.parts[row].kind.is_repaired for row in stage.rows)]
    if system.mixing and (mixed := [stage.name for stage in chained if len(stage.rows) > 1]):
        raise InputError(
            f"Mixing is not modelled with limited crews, cold standby with repair, repair during a mission or a shelf, "
            f"as in {quoted(mixed)}. Turn mixing off."
        )
    if system.network is not None and not system.judged_by.is_long_run and chained:
        needed = essential(system, np.ones(len(system.stages), bool))
        single_points = {stage.name for stage, is_needed in zip(system.stages, needed, strict=True) if is_needed}
        if bypassed := [stage.name for stage in chained if stage.name not in {*single_points, *system.parents}]:
            raise InputError(
                f"Repair during a mission is not modelled for a stage that the structure can bypass, such as "
                f"{quoted(bypassed)}: it could be mended before the bypass fails. Ask for the availability, leave its "
                "MTTR blank, or make equal branches the units of one stage."
            )
