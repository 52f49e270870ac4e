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
from sparewise.model.design import as_a_step, downtime_per_year
from sparewise.model.safety import with_pfd
from sparewise.support.display import format_downtime, format_hours, format_outages, format_total, format_use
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
from sparewise_dashboard.cli.safety import print_function, print_steps
from sparewise_dashboard.views.stage_rows import (
    INSIDE,
    built_from,
    format_often,
    nested,
    rankings,
    share_of,
    units_in_brief,
)

# Spelt out, so that the methods need not be imported.
_METHODS = "auto, kettelle, table, lagrange, sensitivity, branch-and-bound, concave."


@dataclass(frozen=True)
class Request:
    file: File
    budget: Budgets = None
    target: Target = None
    pfd: Annotated[
        str | None, typer.Option(metavar="X", help="For a safety function, find the cheapest design within this PFD.")
    ] = None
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
        return not self.budget and self.target is None and self.pfd is None and not self.prices

    @property
    def prices(self) -> dict[str, Any]:
        """The price on failure or downtime, as `solve` takes it."""
        given = {"failure_cost": self.failure_cost, "downtime_cost": self.downtime_cost}
        return {name: price for name, price in given.items() if price is not None}

    def question(self, system: sw.System) -> dict[str, Any]:
        """The budget, the target and the objective, as `solve` takes them."""
        target = self.target if self.pfd is None else with_pfd(system, self.target, self.pfd)
        return asked(system, self.budget, target, self.minimize)

    def job(self, grace: float) -> AbstractContextManager[object]:
        """The time limit, over everything from reading the file to the last figure."""
        return job(seconds_of(self.time_limit), grace=grace)

    def solve(self, system: sw.System) -> sw.Design:
        if self.is_open and system.judged_by.adds:
            raise sw.InputError(
                "Give a level, a PFD or a budget, as in --target SIL2, --pfd 3e-3 or --budget 50000. "
                "For the function as it stands, use `sparewise evaluate`."
            )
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
_MOST_CELLS = 200_000  # designs times stages of a frontier whose outages are counted, one design at a time


def solve(request: Request, as_json: Json = False) -> None:
    """Find the most reliable design within budgets, the cheapest for a target, or the least total cost."""
    with request.job(_GRACE):
        design = request.solve(request.reading.read(request.file))
        with working(), portion(2 / 3):  # its further solves leave time for the other figures
            remarks = design.remarks
        if as_json:
            print_json(design.to_dict())
        else:
            if design.system.judged_by.adds:
                print_function(design)
            else:
                _print_design(design, [] if request.target is None else [unreliability_of(request.target)])
            _print_verdict(design, remarks)
            print_warnings(design.warnings)


def frontier(
    file: File,
    *,
    min_reliability: Annotated[str | None, typer.Option(metavar="R", help="The low end; or a SIL or PFD.")] = None,
    max_reliability: Annotated[str | None, typer.Option(metavar="R", help="The high end; or a SIL or PFD.")] = None,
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
    elif front.system.judged_by.adds:
        print_steps(front)
    else:
        _print_frontier(front)
    print_warnings(front.warnings, sys.stderr if as_json else None)


def _print_stages(design: sw.Design) -> None:
    rows, outages = list(nested(design.stages)), design.outage_shares
    stages = [stage for _, stage in rows]
    columns = [("stage", ["  " * depth + x.name for depth, x in rows]), ("units", [str(x.units) for x in stages])]
    if design.system.shelf:
        columns.append(("shelf", ["" if stage.shelf is None else str(stage.shelf) for stage in stages]))
    columns += [
        ("k", [str(stage.k) for stage in stages]),
        (design.system.measure, [format_reliability(x.unreliability) if x.units else "left out" for x in stages]),
        (f"share of {share_of(design)}", [f"{stage.share:.1%}" * bool(stage.units) for stage in stages]),
    ]
    if outages is not None:
        columns.append(("of outages", [f"{outages[x.name]:.1%}" if x.units and not depth else "" for depth, x in rows]))
    columns += [(name, [format_amount(stage.usage[name]) for stage in stages]) for name in design.usage]
    words = 0, len(columns)
    if described := built_from(design.stages):
        columns.append(("built from", [described[stage.name] for stage in stages]))
    headers, cells = zip(*columns, strict=True)
    print_table(headers, list(zip(*cells, strict=True)), text_columns=words)
    if design.system.assemblies:
        print(INSIDE)


def _print_design(design: sw.Design, apart_from: list[float]) -> None:
    measure = design.system.measure
    _print_stages(design)
    usage = ", ".join(format_use(name, amount) for name, amount in design.usage.items())
    print_text(
        f"\n{measure.capitalize()} {format_reliability(design.unreliability, *apart_from)} "
        f"(un{measure} {format_unreliability(design.unreliability)}) for {usage}."
    )
    if design.downtime_per_year is not None:
        print(f"Down {format_downtime(design.downtime_per_year)} a year.")
    if outages := design.outages_per_year:
        print(f"Expect {format_outages(outages, design.mean_downtime or 0.0)}.")
    _print_mean_life(design)
    if design.total_cost is not None:
        print(
            f"Total cost {format_total(design.total_cost)}, with the expected cost of {design.system.judged_by.priced}."
        )


def _print_verdict(design: sw.Design, remarks: tuple[str, ...]) -> None:
    if design.proven_optimal:
        print("Proven optimal.")
    else:
        print("Not proven optimal" + ("." if design.gap is None else f": the optimum is within {design.gap:.3%}."))
    for remark in remarks:
        print_text(remark)
    print_advice(design)
    for ranking in rankings(design):
        print_text(ranking)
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
    has_outages = len(front) > 0 and front[0].outages_per_year is not None
    counts_outages = has_outages and len(front) * max(len(system.every_stage), 10) <= _MOST_CELLS
    if counts_outages:
        stops = [(design.outages_per_year or 0.0, design.mean_downtime) for design in front]
        columns["outages a year"] = [format_often(outages) for outages, _ in stops]
        columns["mean downtime"] = ["" if hours is None else format_downtime(hours) for _, hours in stops]
    columns["hull"] = ["*" if on_hull else "" for on_hull in front.on_hull.tolist()]
    if len(system.every_stage) <= 40:
        columns["units"] = [units_in_brief(design) for design in front]
    print_table(
        list(columns), list(zip(*columns.values(), strict=True)), text_columns=[len(columns) - 1] * ("units" in columns)
    )
    print(f"\n{len(front):,} undominated designs; * marks the {front.on_hull.sum():,} on the Lagrange hull.")
    if "units" not in columns:
        print("Add --json for the units of every stage.")
    elif system.shelf:
        print("2+1 is two units installed and one spare on the shelf.")
    if "units" in columns and system.assemblies:
        print("An assembly's copies are followed by the units in one copy, in brackets.")
    if has_outages and not counts_outages:
        print("For the outages of each design, narrow the range or add --json.")
