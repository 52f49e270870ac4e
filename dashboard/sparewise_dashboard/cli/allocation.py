"""`sparewise solve`, whose options `report` shares, and `sparewise frontier`."""

import json
import math
import sys
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Annotated, Any

import typer

import sparewise as sw
from sparewise.allocation.optimising import seconds_of
from sparewise.model.design import as_a_step, downtime_per_year, needs_describing
from sparewise.support.display import format_downtime, format_hours, format_total, format_use
from sparewise.support.formatting import format_amount, format_neighbours, format_reliability, format_unreliability
from sparewise.support.validation import unreliability_of
from sparewise.support.watch import job, portion
from sparewise_dashboard.cli.arguments import Budgets, File, Json, Minimize, Reading, Target, TimeLimit, asked, budgets
from sparewise_dashboard.cli.evaluating import print_advice, print_findings
from sparewise_dashboard.cli.output import (
    explained,
    print_json,
    print_reading,
    print_table,
    print_text,
    print_warnings,
    working,
)

# Spelt out, so that the methods need not be imported.
_METHODS = "auto, kettelle, table, lagrange, sensitivity, branch-and-bound, concave."


@dataclass(frozen=True)
class Request:
    file: File
    budget: Budgets = None
    target: Target = None
    failure_cost: Annotated[
        str | None, typer.Option(metavar="X", help="Find the least of cost + X × unreliability.")
    ] = None
    downtime_cost: Annotated[
        str | None, typer.Option(metavar="X", help="Find the least of cost + X for each hour down in the mission time.")
    ] = None
    minimize: Minimize = None
    method: Annotated[str, typer.Option(metavar="NAME", help=_METHODS)] = "auto"
    time_limit: TimeLimit = 60
    reading: Reading = field(default_factory=Reading)

    @property
    def is_open(self) -> bool:
        """Whether nothing is asked but how the system stands."""
        return not self.budget and self.target is None and not self.prices

    @property
    def prices(self) -> dict[str, Any]:
        """The price on failure or downtime, as `solve` takes it."""
        given = {"failure_cost": self.failure_cost, "downtime_cost": self.downtime_cost}
        return {name: price for name, price in given.items() if price is not None}

    def question(self, system: sw.System) -> dict[str, Any]:
        """The budget, the target and the objective, as `solve` takes them."""
        return asked(system, self.budget, self.target, self.minimize)

    def job(self, grace: float) -> AbstractContextManager[object]:
        """The time limit, over everything from reading the file to the last figure."""
        return job(seconds_of(self.time_limit), grace=grace)

    def solve(self, system: sw.System) -> sw.Design:
        if self.is_open:
            raise sw.InputError(
                "Give a budget, a target or both, as in --budget 45 or --target 99%; or a --failure-cost or a "
                "--downtime-cost. "
                "For the system as it stands, use `sparewise evaluate`."
            )
        with explained(system), working():
            design = sw.solve(
                system, **self.question(system), **self.prices, method=self.method, time_limit=self.time_limit
            )
        print_reading(design.system)
        return design


_GRACE = 1.0  # seconds, which leaves time to start and to print within two of the limit


def solve(request: Request, as_json: Json = False) -> None:
    """Find the most reliable design within budgets, the cheapest for a target, or the least total cost."""
    with request.job(_GRACE):
        design = request.solve(request.reading.read(request.file))
        if as_json:
            print_json(design.to_dict())
        else:
            _print_design(design, [] if request.target is None else [unreliability_of(request.target)])
            print_warnings(design.warnings)


def frontier(
    file: File,
    *,
    min_reliability: Annotated[str | None, typer.Option(metavar="R", help="The low end of the range.")] = None,
    max_reliability: Annotated[str | None, typer.Option(metavar="R", help="The high end of the range.")] = None,
    budget: Budgets = None,
    time_limit: Annotated[float | None, typer.Option(metavar="SECONDS", help="Then give up.")] = None,
    reading: Reading,
    as_json: Json = False,
) -> None:
    """List every undominated design in a range, cheapest first."""
    with job(seconds_of(time_limit)):
        system = reading.read(file)
        with explained(system), working():
            front = sw.frontier(
                system, min_reliability=min_reliability, max_reliability=max_reliability, budget=budgets(budget, system)
            )
    print_reading(front.system)
    if as_json:  # a design at a time: millions of them do not fit in memory as text
        print('{"designs": [', end="")
        for number, design in enumerate(front):
            print(", " * (number > 0) + json.dumps(as_a_step(design)), end="")
        print(f'], "warnings": {json.dumps(list(front.warnings))}}}')
    else:
        _print_frontier(front)
    print_warnings(front.warnings, sys.stderr if as_json else None)


def _print_design(design: sw.Design, apart_from: list[float]) -> None:
    measure = design.system.measure
    rows = [
        [
            *(stage.name, str(stage.units), str(stage.k)),
            *((format_reliability(stage.unreliability), f"{stage.share:.1%}") if stage.units else ("left out", "")),
            *map(format_amount, stage.usage.values()),
        ]
        for stage in design.stages
    ]
    headers = ["stage", "units", "k", measure, "share of risk", *design.usage]
    if needs_describing(design.stages):
        headers.append("built from")
        rows = [[*row, stage.description] for row, stage in zip(rows, design.stages, strict=True)]
    print_table(headers, rows, text_columns=(0, 5 + len(design.usage)))
    usage = ", ".join(format_use(name, amount) for name, amount in design.usage.items())
    print_text(
        f"\n{measure.capitalize()} {format_reliability(design.unreliability, *apart_from)} "
        f"(un{measure} {format_unreliability(design.unreliability)}) for {usage}."
    )
    if design.downtime_per_year is not None:
        print(f"Down {format_downtime(design.downtime_per_year)} a year.")
    _print_mean_life(design)
    if design.total_cost is not None:
        print(
            f"Total cost {format_total(design.total_cost)}, with the expected cost of {design.system.judged_by.priced}."
        )
    if design.proven_optimal:
        print("Proven optimal.")
    else:
        print("Not proven optimal" + ("." if design.gap is None else f": the optimum is within {design.gap:.3%}."))
    print_advice(design)
    print_findings(design)


def _print_mean_life(design: sw.Design) -> None:
    try:
        with working(), portion(1 if design.system.network is None else 0.7):  # the rest is for the cut sets
            mean_life = design.mean_life()
    except sw.LimitError as error:
        print_text(f"The mean life is left out. {error}")
    except sw.InputError:  # not every table has lives
        pass
    else:
        if mean_life < math.inf:
            print(f"Mean life {format_hours(mean_life)}.")


def _print_frontier(front: "sw.Frontier") -> None:
    system, unreliabilities = front.system, front.unreliability.tolist()
    columns = {name: [format_amount(amount) for amount in amounts.tolist()] for name, amounts in front.usage.items()}
    columns[system.measure] = format_neighbours(unreliabilities)
    columns[f"un{system.measure}"] = [format_unreliability(value) for value in unreliabilities]
    if system.judged_by.is_long_run:
        columns["down a year"] = [format_downtime(downtime_per_year(value)) for value in unreliabilities]
    columns["hull"] = ["*" if on_hull else "" for on_hull in front.on_hull.tolist()]
    if len(system.stages) <= 40:
        columns["units"] = [" ".join(map(str, design.units.values())) for design in front]
    print_table(
        list(columns), list(zip(*columns.values(), strict=True)), text_columns=[len(columns) - 1] * ("units" in columns)
    )
    print(f"\n{len(front):,} undominated designs; * marks the {front.on_hull.sum():,} on the Lagrange hull.")
    if "units" not in columns:
        print("Add --json for the units of every stage.")
