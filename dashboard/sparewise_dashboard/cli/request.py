"""The options of `solve`, which `report` shares."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any

import typer

import sparewise as sw
from sparewise.classic.registry import METHODS
from sparewise_dashboard.cli.arguments import (
    Budgets,
    Columns,
    DecimalMark,
    Encoding,
    File,
    Minimize,
    MissionTime,
    Mixing,
    Sheet,
    Target,
    TimeLimit,
    pairs,
    reading,
)
from sparewise_dashboard.cli.output import print_notes, working


@dataclass(frozen=True)
class Request:
    file: File
    budget: Budgets = None
    target: Target = None
    minimize: Minimize = None
    method: Annotated[str, typer.Option(metavar="NAME", help=f"auto, {', '.join(METHODS)}.")] = "auto"
    time_limit: TimeLimit = 60
    mission_time: MissionTime = None
    mixing: Mixing = False
    sheet: Sheet = None
    column: Columns = None
    decimal: DecimalMark = None
    encoding: Encoding = None

    def question(self, system: sw.System) -> dict[str, Any]:
        """The budget, the target and the objective, as `solve` takes them."""
        minimize: str | dict[str, str] | None = self.minimize
        if self.minimize and "=" in self.minimize and minimize not in (*system.resources, *system.other_columns):
            minimize = pairs(self.minimize.split(","), "--minimize", "cost=1,weight=10")
        return {"budget": pairs(self.budget, "--budget"), "target": self.target, "minimize": minimize}

    def solve(self) -> sw.Design:
        how = reading(self.sheet, self.column, self.decimal, self.encoding)
        system = sw.read_system(self.file, mission_time=self.mission_time, mixing=self.mixing, **how)
        with working():
            design = sw.solve(system, **self.question(system), method=self.method, time_limit=self.time_limit)
        print_notes(design.system.notes)
        return design


def asking(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of a `Request` in place of the command's first parameter."""
    shared = inspect.signature(Request).parameters
    _, *own = inspect.signature(command).parameters.values()

    def run(**options: Any) -> None:
        command(Request(**{name: options.pop(name) for name in shared}), **options)

    parameters = [parameter.replace(kind=parameter.KEYWORD_ONLY) for parameter in (*shared.values(), *own)]
    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run
