"""Arguments that several commands share."""

from pathlib import Path
from typing import Annotated, Any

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
MissionTime = Annotated[str | None, typer.Option(metavar="HOURS", help="Needed for failure rates and lives.")]
Mixing = Annotated[bool, typer.Option("--mixing", help="Let an active stage combine its alternative parts.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook that holds the table.")]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        "--column", metavar="HEADER=MEANING", help="Read a column as a meaning, as 'resource', or 'ignore' it."
    ),
]
DecimalMark = Annotated[str | None, typer.Option(metavar=".|,", help="The decimal mark, for a number such as 1,250.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The file's encoding, if the guess is wrong.")]


def reading(sheet: str | None, column: list[str] | None, decimal: str | None, encoding: str | None) -> dict[str, Any]:
    """The arguments that settle how a file is read."""
    columns = pairs(column, "--column", "p=reliability")
    return {"sheet": sheet, "columns": columns, "decimal": decimal, "encoding": encoding}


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
