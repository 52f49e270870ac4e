"""What `solve` and `evaluate` both say of a design: its downtime, and the weak places of its structure."""

from typing import Any

import sparewise as sw
from sparewise.inner.words import format_unreliability, listed
from sparewise_dashboard.cli.output import print_table, print_text

_PRINTED_CUTS = 8


def findings(design: sw.Design) -> dict[str, Any]:
    found: dict[str, Any] = {"single_points": list(design.single_points), "importance": design.importance}
    if design.downtime_per_year is not None:
        found["downtime_per_year"] = design.downtime_per_year
    if design.system.network is not None:
        cuts = design.cut_sets()
        found["cut_sets"] = [{"stages": list(row.stages), "probability": row.probability} for row in cuts.itertuples()]
    return found


def print_findings(design: sw.Design) -> None:
    if design.system.network is None or not design.reliability:
        return
    single = design.single_points
    print_text(f"Single points of failure: {listed(single, 20)}." if single else "No single point of failure.")
    if len(cuts := design.cut_sets(_PRINTED_CUTS)):
        print()
        rows = [(", ".join(row.stages), format_unreliability(row.probability)) for row in cuts.itertuples()]
        print_table(["likeliest minimal cut sets", "chance"], rows)
