"""What a part of the parts table says about a standby problem."""

import math
from typing import Any, NamedTuple

import sparewise as sw
from sparewise.standby.times import hours_in
from sparewise.support.numbers import to_decimal
from sparewise_dashboard.answers.built import waits_for_crews


class Filling(NamedTuple):
    """Values for the Standby tab's inputs, and what the user should know about them."""

    values: dict[str, Any]
    notes: list[str]


def part_titles(system: sw.System) -> dict[int, str]:
    """By position in `system.parts`. A stage with alternatives has an entry for each."""
    return {
        row: stage.name if len(stage.rows) == 1 else f"{stage.name}: {system.parts[row].name}"
        for stage in system.every_stage
        for row in stage.rows
    }


def filling(system: sw.System, row: int, unit: str | None) -> Filling:
    """With no unit of time in use, the life is given in hours."""
    part, name, unit = system.parts[row], part_titles(system)[row], unit or "hours"
    mean = part.life.mean if part.life else _mtbf(system, row)
    if part.units is not None:
        raise sw.InputError(f"Stage '{name}' is tabulated, so the table has no life for one unit. Nothing was filled.")
    if mean is None:
        raise sw.InputError(
            f"Stage '{name}' has no life, so nothing was filled. Give it a failure rate, an MTBF, "
            "or a Weibull or gamma life on the Design tab."
        )
    if not 0 < mean < math.inf:
        raise sw.InputError(f"Stage '{name}' has no finite mean life above zero, so nothing was filled.")
    values: dict[str, Any] = {"rate": hours_in(unit) / mean, "time_unit": unit, "distribution": "exponential"}
    if part.life and part.life.shape != 1:
        values |= {"distribution": part.life.kind, "shape": part.life.shape}
    cost = next((each.amount(each.ticks[row]) for each in system.counted if each.name == "cost"), 0)
    if cost:
        values["unit_cost"] = cost
    notes = [
        "Life and K are from the table. Set L and T yourself."
        if cost
        else "The life is from the table, which has no cost for it. Set K, L and T yourself."
    ]
    if part.k > 1:
        notes.append(f"This stage runs {part.k} units at once; the policy is for one of those positions.")
    if "its switch" in part.kind.ceilings(part) or part.common_cause:
        notes.append("The policy leaves out its switch failures and common causes.")
    if part.kind.waiting == "warm standby":
        notes.append("The policy takes a waiting unit never to fail.")
    if part.life is None or part.kind.is_repaired:
        notes.append(f"The policy replaces units, so it leaves out repair{' and crews' * waits_for_crews(part)}.")
    if system.network is not None:
        notes.append("The policy is for this stage alone, so it leaves out the structure around it.")
    return Filling(values, notes)


def _mtbf(system: sw.System, row: int) -> float | None:
    """A repaired part keeps only its availability, so its life is read from the table."""
    cells = system.table.iloc[row]
    if mtbf := to_decimal(str(cells.get("mtbf", ""))):
        return float(mtbf)
    for column, hours in (("failure_rate", 1), ("fpmh", 1e6), ("fit", 1e9)):
        if rate := to_decimal(str(cells.get(column, ""))):
            return hours / float(rate)
    return None
