"""What the terminal, a report and a handout all say of a design's stages. It imports nothing that draws."""

from collections.abc import Mapping

import sparewise as sw

_NAMED = 3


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
