"""Arguments that several commands share. Each is declared once, and a command takes a whole group as one parameter."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import sparewise as sw
from sparewise.model.question import default_resource
from sparewise.support.validation import amount_in


def _option(metavar: str, text: str, *flags: str) -> Any:
    return typer.Option(*flags, metavar=metavar, help=text)


File = Annotated[Path, typer.Argument(metavar="FILE", help="The parts table, or a fault tree.", show_default=False)]
Budgets = Annotated[
    list[str] | None,
    _option(
        "[NAME=]X",
        "A limit on a resource, such as weight=170. A bare number limits the cost, or the count of units where the "
        "table has no resource. Repeat for several.",
        "--budget",
    ),
]
Target = Annotated[str | None, _option("R", "Find the cheapest design that reaches this, such as 0.99, 99% or SIL2.")]
Minimize = Annotated[
    str | None, _option("NAME", "The resource to minimise, or a weighted sum such as cost=1,weight=10. Default: cost.")
]
TimeLimit = Annotated[float, _option("SECONDS", "Then return the best design so far, with its gap.")]
Repeats = Annotated[
    str | None,
    _option(
        "HOW",
        "What rows with the same name are: 'alternatives' to choose from, failure modes to 'add', or 'separate' "
        "stages.",
    ),
]
Confidence = Annotated[
    str | None,
    _option("C", "For counts of failures and hours, take each rate's upper bound at this level, such as 90%."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


@dataclass(frozen=True)
class Layout:
    """The options that settle how any file is read."""

    sheet: Annotated[str | None, _option("NAME", "The sheet of a workbook that holds the table.")] = None
    column: Annotated[
        list[str] | None, _option("HEADER=MEANING", "Read a column as a meaning, as 'resource', or 'ignore' it.")
    ] = None
    decimal: Annotated[str | None, _option(".|,", "The decimal mark, for a number such as 1,250.")] = None
    encoding: Annotated[str | None, _option("NAME", "The file's encoding, if the guess is wrong.")] = None

    @property
    def arguments(self) -> dict[str, Any]:
        columns = pairs(self.column, "--column", "p=reliability")
        return {"sheet": self.sheet, "columns": columns, "decimal": self.decimal, "encoding": self.encoding}


@dataclass(frozen=True)
class Reading:
    """The options of `read_system`."""

    mission_time: Annotated[
        str | None, _option("TIME", "The mission, or a safety function's life: hours, or a time such as '1 year'.")
    ] = None
    mixing: Annotated[bool, typer.Option("--mixing", help="Let an active stage combine its alternative parts.")] = False
    structure: Annotated[
        str | None,
        _option(
            "TEXT", "How the stages combine, such as 'mains or (diesel and pump) or 2 of (a, b, c)'. Default: series."
        ),
    ] = None
    measure: Annotated[
        str | None,
        _option(
            "NAME",
            "With repair times: 'availability' (the default), or 'reliability', the chance of no outage in the "
            "mission.",
        ),
    ] = None
    shelf: Annotated[
        bool | None,
        typer.Option("--shelf", help="Also hold spares on a shelf, for stages with a turnaround.", show_default=False),
    ] = None
    redesign: Annotated[
        bool | None,
        typer.Option(
            "--redesign",
            help="Allow fewer units than are installed; for a safety function, other votes and tests.",
            show_default=False,
        ),
    ] = None
    top: Annotated[str | None, _option("GATE", "The top gate of a fault tree that has several.")] = None
    parts: Annotated[
        Path | None, _option("FILE", "A fault tree's event data or costs: a table, or a second Open-PSA file.")
    ] = None
    repeats: Repeats = None
    confidence: Confidence = None
    layout: Layout = Layout()

    def read(self, file: Path) -> sw.System:
        own = {name: value for name, value in vars(self).items() if name != "layout" and value is not None}
        return sw.read_system(file, **own, **self.layout.arguments)


def budgets(items: list[str] | None, system: sw.System) -> dict[str, str]:
    """A bare number is a budget for the default resource."""
    named = [item if amount_in(item) is None else f"{default_resource(system)}={item}" for item in items or ()]
    return pairs(named, "--budget")


def asked(system: sw.System, budget: list[str] | None, target: str | None, minimize: str | None) -> dict[str, Any]:
    """The budget, the target and the objective, as the engine takes them."""
    objective: str | dict[str, str] | None = minimize
    if minimize and "=" in minimize and minimize not in (*system.resources, *system.other_columns):
        objective = pairs(minimize.split(","), "--minimize", "cost=1,weight=10")
    return {"budget": budgets(budget, system), "target": target, "minimize": objective}


def pairs(items: list[str] | None, flag: str, example: str = "cost=130") -> dict[str, str]:
    """NAME=VALUE arguments as a mapping. The values stay text, so that no digit is lost."""
    found: dict[str, str] = {}
    for item in items or ():
        name, _, value = (part.strip() for part in item.rpartition("="))
        if not name:
            raise sw.InputError(f"{flag} takes a name and a value, as in {flag} {example}; got '{item}'.")
        if name in found:
            raise sw.InputError(f"{flag} names {name} twice.")
        found[name] = value
    return found


def flattened(command: Callable[..., None]) -> Callable[..., None]:
    """Show Typer the fields of each dataclass among the command's parameters, in its place."""

    def run(**options: Any) -> None:
        home = {name: each for name, each in options.items() if isinstance(each, Path) and each.parts[:1] == ("~",)}
        _call(command, options | {name: path.expanduser() for name, path in home.items()})  # Windows' shells leave ~

    parameters = list(_parameters(command))
    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


def _parameters(function: Any) -> Iterator[inspect.Parameter]:
    for parameter in inspect.signature(function).parameters.values():
        if is_dataclass(parameter.annotation):
            yield from _parameters(parameter.annotation)
        else:
            yield parameter.replace(kind=parameter.KEYWORD_ONLY)


def _call(function: Any, options: dict[str, Any]) -> Any:
    kinds = {name: parameter.annotation for name, parameter in inspect.signature(function).parameters.items()}
    return function(
        **{name: _call(kind, options) if is_dataclass(kind) else options[name] for name, kind in kinds.items()}
    )
