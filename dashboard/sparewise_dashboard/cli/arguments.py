"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from sparewise import InputError

File = Annotated[Path, typer.Argument(metavar="FILE", help="The parts table.", show_default=False)]
Budgets = Annotated[
    list[str] | None, typer.Option("--budget", metavar="NAME=X", help="A limit on a resource. Repeat for several.")
]
Target = Annotated[str | None, typer.Option(metavar="R", help="Find the cheapest design that reaches this.")]
Minimize = Annotated[
    str | None,
    typer.Option(metavar="NAME|NAME=W,...", help="The resource, or weighted sum, to minimise. Default: cost."),
]
TimeLimit = Annotated[float, typer.Option(metavar="SECONDS", help="Then return the best design so far, with its gap.")]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]


def pairs(items: list[str] | None, flag: str, example: str = "cost=130") -> dict[str, str]:
    """NAME=VALUE arguments as a mapping. The values stay text, so that no digit is lost."""
    found: dict[str, str] = {}
    for item in items or ():
        name, _, value = (part.strip() for part in item.rpartition("="))
        if not name:
            raise InputError(f"{flag} takes a name and a value, as in {flag} {example}; got '{item}'.")
        if name in found:
            raise InputError(f"{flag} names {name} twice.")
        found[name] = value
    return found


def objective(minimize: str | None) -> str | dict[str, str] | None:
    return pairs(minimize.split(","), "--minimize", "cost=1,weight=10") if minimize and "=" in minimize else minimize
