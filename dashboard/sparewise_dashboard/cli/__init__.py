"""The `sparewise` command. Exit 0: answered. Exit 1: no design satisfies the question. Exit 2: bad input."""

import sys
from importlib.metadata import version
from inspect import getdoc
from typing import Annotated

import typer

from sparewise import InfeasibleError, SparewiseError
from sparewise_dashboard.cli import allocation, evaluating, investing, reporting, serving, standby
from sparewise_dashboard.cli.arguments import flattened
from sparewise_dashboard.cli.output import print_text

app = typer.Typer(
    help="Where redundancy and money buy the most reliability.",
    add_completion=False,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
for command in (
    serving.serve,
    evaluating.evaluate,
    allocation.solve,
    allocation.frontier,
    reporting.report,
    standby.standby,
    investing.invest,
):
    # Left to itself, the list of commands cuts each description to one line.
    app.command(short_help=(getdoc(command) or "").partition("\n")[0])(flattened(command))


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"sparewise {version('sparewise')}")
        raise typer.Exit


@app.callback()
def _options(
    _: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # a stage's name may not fit the terminal's code page
    try:
        app(arguments, prog_name="sparewise")
    except SparewiseError as error:
        print_text(str(error), sys.stderr)
        sys.exit(1 if isinstance(error, InfeasibleError) else 2)
    except MemoryError:
        print("The machine ran out of memory. Narrow the question.", file=sys.stderr)
        sys.exit(2)
