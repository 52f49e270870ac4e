"""Which rows need a chain of failures and repairs, and which combinations that model does not cover."""

from sparewise.files.meaning.cells import COUNT, Cells
from sparewise.model.part import Part
from sparewise.model.structure.blocks import STAGE
from sparewise.model.system import System
from sparewise.support.errors import InputError
from sparewise.support.formatting import quoted

MEASURES = ("availability", "reliability")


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
        in_series = {system.stages[block.stage].name for block in system.network.in_series if block.kind == STAGE}
        if bypassed := [stage.name for stage in chained if stage.name not in in_series]:
            raise InputError(
                f"Repair during a mission is not modelled for a stage that the structure can bypass, such as "
                f"{quoted(bypassed)}: it could be mended before the bypass fails. Ask for the availability, leave its "
                "MTTR blank, or make equal branches the units of one stage."
            )
