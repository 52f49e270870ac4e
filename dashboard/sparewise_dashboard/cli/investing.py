"""`sparewise invest`."""

from pathlib import Path
from typing import Annotated

import typer

import sparewise as sw
from sparewise.support.formatting import format_reliability
from sparewise_dashboard.cli.arguments import Json, Layout
from sparewise_dashboard.cli.output import print_json, print_notes, print_table, print_warnings


def invest(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Rows of stage, cost and reliability.")],
    *,
    budget: Annotated[str | None, typer.Option(metavar="X", help="The money to share.")] = None,
    target: Annotated[str | None, typer.Option(metavar="R", help="Find the least money that reaches this.")] = None,
    method: Annotated[str, typer.Option(metavar="NAME", help="exact, approximate or recurrence.")] = "exact",
    layout: Layout,
    as_json: Json = False,
) -> None:
    """Share money between stages whose reliability rises with their cost."""
    result = sw.invest(file, budget=budget, target=target, method=method, **layout.arguments)
    print_notes(result.notes)
    answer = result.to_dict()
    if as_json:
        print_json(answer)
        return
    rows = [
        [row.stage, f"{row.investment:,.6g}", format_reliability(1 - row.reliability), f"{row.a:.6g}", f"{row.b:.6g}"]
        for row in result.to_frame().itertuples()
    ]
    print_table(["stage", "investment", "reliability", "a", "b"], rows)
    print(f"\n{result}.")
    print_warnings(answer["warnings"])
