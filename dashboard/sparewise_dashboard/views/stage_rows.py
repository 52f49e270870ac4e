"""What the terminal, a report and a handout all say of a design's stages. It imports nothing that draws."""

from collections.abc import Iterable, Iterator, Mapping

import sparewise as sw
from sparewise.model.design import StageDesign, needs_describing

WORTHS = (
    "Fussell–Vesely is the share of the risk that would go if the stage never failed. Risk achievement is the factor "
    "by which the risk grows while it is down."
)
INSIDE = (
    "An assembly's units are its copies, and its amounts are subtotals. An indented row is for one copy, but its "
    "amounts are for all."
)
_NAMED = 3


def nested(stages: Iterable[StageDesign], depth: int = 0) -> Iterator[tuple[int, StageDesign]]:
    """Each stage with its depth, followed by the stages inside it."""
    for stage in stages:
        yield depth, stage
        yield from nested(stage.inside, depth + 1)


def built_from(stages: Iterable[StageDesign]) -> dict[str, str]:
    """By name, for a table in which the shelf has its own column. Empty if no stage has more to say than its units."""
    installed = [stage._replace(shelf=None) for _, stage in nested(stages)]
    return {stage.name: stage.description for stage in installed} if needs_describing(installed) else {}


def units_in_brief(design: sw.Design, between: str = " ") -> str:
    """Such as '3(1 2) 2+1': three copies of an assembly and the units in one, then two units and one on the shelf."""

    def said(stage: StageDesign) -> str:
        inside = f"({between.join(map(said, stage.inside))})" * bool(stage.inside and stage.units)
        return f"{stage.units}{inside}" + f"+{stage.shelf}" * bool(stage.shelf)

    if design.system.assemblies or design.system.shelf:
        return between.join(map(said, design.stages))
    return between.join(map(str, design.units.values()))


def share_of(design: sw.Design) -> str:
    """What a stage's `share` is a share of."""
    return "downtime" if design.system.judged_by.is_long_run else "risk"


def format_often(per_year: float) -> str:
    return f"{per_year:.3g}" if per_year < 100 else f"{per_year:,.0f}"


def rankings(design: sw.Design) -> list[str]:
    """The stages that bring the most downtime, and those that begin the most outages. The two orders often differ."""
    if not design.outages_per_year or len(design.stages) == 1:
        return []
    downtime = {stage.name: stage.share for stage in design.stages}
    return [f"Most downtime: {_first(downtime)}.", f"Most outages: {_first(design.outage_shares or {})}."]


def _first(shares: Mapping[str, float]) -> str:
    first, *rest = sorted(shares, key=lambda name: -shares[name])[:_NAMED]
    return ", ".join(f"{name} ({shares[name]:.1%})" for name in (first, *(x for x in rest if shares[x] >= 0.0005)))


def format_factor(factor: float) -> str:
    """A risk achievement worth."""
    return f"{factor:,.0f}" if 100 <= factor < 1e7 else f"{factor:.3g}"
