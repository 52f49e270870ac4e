"""What `solve` and `evaluate` both say of a design: its downtime, and the weak places of its structure."""

import sparewise as sw
from sparewise.model.built import as_built
from sparewise.support.formatting import format_reliability, format_unreliability, listed
from sparewise.whatif.advice import advice
from sparewise_dashboard.cli.output import print_table, print_text

_PRINTED_CUTS = 8
_PRINTED_CHANGES = 20


def print_advice(design: sw.Design) -> None:
    """A chosen design as changes to the system as built."""
    try:
        built = as_built(design.system)
    except sw.SparewiseError as error:
        print_text(f"There is no figure as built. {error}")
        return
    if not (text := advice(built, design, _PRINTED_CHANGES)):
        print("That is the system as built.")
        return
    figure = format_reliability(built.unreliability, design.unreliability)
    print_text(f"From {design.system.measure} {figure} as built, {text}.")


def print_findings(design: sw.Design) -> None:
    if design.system.network is None or not design.reliability:
        return
    single = design.single_points
    which = "as built" if design.method == "as built" else "in this design"
    print_text(
        f"Single points of failure {which}: {listed(single, 20)}." if single else f"No single point of failure {which}."
    )
    try:
        cuts = design.cut_sets(_PRINTED_CUTS)
    except sw.LimitError as error:
        print_text(f"The cut sets are left out. {error}")
        return
    if len(cuts):
        print()
        rows = [(", ".join(row.stages), format_unreliability(row.probability)) for row in cuts.itertuples()]
        print_table(["likeliest minimal cut sets", "chance"], rows)
