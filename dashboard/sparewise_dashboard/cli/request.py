"""The options of `solve`, which `report` shares."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from typing import Annotated, Any

import typer

import sparewise as sw
from sparewise.allocation.optimising import seconds_of
from sparewise.support.watch import job
from sparewise_dashboard.cli.arguments import Budgets, File, Minimize, Reading, Target, TimeLimit, asked
from sparewise_dashboard.cli.output import explained, print_reading, working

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
