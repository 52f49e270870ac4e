"""`sparewise standby`."""

from typing import Annotated

import typer

import sparewise as sw
from sparewise_dashboard.cli.arguments import Json
from sparewise_dashboard.cli.output import print_json, print_notes, print_table, working


def standby(
    rate: Annotated[str, typer.Option(metavar="X", help="One over the mean life of a unit.")],
    unit_cost: Annotated[str, typer.Option(metavar="K", help="The price of one unit.")],
    replacement_cost: Annotated[str, typer.Option(metavar="L", help="The fixed cost of each replacement.")],
    horizon: Annotated[str, typer.Option(metavar="T", help="The time to cover; with --time-unit, also '18 months'.")],
    idle_cost: Annotated[
        str | None, typer.Option(metavar="C", help="Allow idling, at this cost a unit of time.")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="The N-th approximation, not the optimum.")
    ] = None,
    max_units: Annotated[int | None, typer.Option(metavar="M", help="The most units in one purchase.")] = None,
    distribution: Annotated[
        str, typer.Option(metavar="NAME", help="exponential, weibull, gamma or lognormal.")
    ] = "exponential",
    shape: Annotated[float | None, typer.Option(metavar="S", help="The shape; for lognormal, σ of the log.")] = None,
    time_unit: Annotated[
        str | None, typer.Option(metavar="UNIT", help="Of the rate and all times: hours, days, weeks, months or years.")
    ] = None,
    compare: Annotated[bool, typer.Option("--compare", help="Also simulate it beside two simple policies.")] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of that simulation.")] = 0,
    as_json: Json = False,
) -> None:
    """Find how many standby units to buy at a failure, given the time that remains."""
    with working():
        policy = sw.standby_policy(
            rate=rate,
            unit_cost=unit_cost,
            replacement_cost=replacement_cost,
            horizon=horizon,
            idle_cost=idle_cost,
            iterations=iterations,
            max_units=max_units,
            distribution=distribution,
            shape=shape,
            time_unit=time_unit,
        )
        comparison = policy.compare(seed=seed).to_dict("records") if compare else []
    print_notes(policy.notes)
    if as_json:
        print_json(policy.to_dict() | ({"comparison": comparison} if compare else {}))
        return
    rows = [[f"{start:,.7g}", f"{end:,.7g}", str(units or "idle")] for start, end, units in policy.intervals]
    print_table([f"{policy.time_unit or 'time'} left from", "to", "units to buy"], rows, text_columns=())
    print(f"\n{policy} (relative error about {policy.error:.0e}).")
    if compare:
        print()
        rows = [
            [row["policy"], str(row["batch"] or ""), *(f"{row[name]:,.6g}" for name in list(row)[2:])]
            for row in comparison
        ]
        print_table(["policy", "batch", "expected cost", "saving", "simulated", "95% from", "to"], rows)
