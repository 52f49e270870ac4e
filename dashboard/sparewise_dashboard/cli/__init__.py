"""The `sparewise` command. Exit 0: answered. Exit 1: no design satisfies the question. Exit 2: bad input."""

import atexit
import gc
import sys
from collections.abc import Iterable
from importlib import import_module
from inspect import getdoc
from typing import Annotated

import typer

from sparewise import InfeasibleError, SparewiseError
from sparewise_dashboard.cli.arguments import flattened
from sparewise_dashboard.cli.output import print_text

#: The module of each command. Only the one that is run is imported.
_COMMANDS = {
    "serve": "serving",
    "evaluate": "evaluating",
    "solve": "allocation",
    "frontier": "allocation",
    "report": "reporting",
    "handout": "handout",
    "export": "exporting",
    "spares": "spares",
    "standby": "standby",
    "invest": "investing",
}


def _app(names: Iterable[str]) -> typer.Typer:
    app = typer.Typer(
        help="Where redundancy and money buy the most reliability.",
        add_completion=False,
        context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 110},
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.callback()(_options)
    for name in names:
        command = getattr(import_module(f"{__name__}.{_COMMANDS[name]}"), name)
        # Left to itself, the list of commands cuts each description to one line.
        app.command(short_help=(getdoc(command) or "").partition("\n")[0])(flattened(command))
    return app


def _print_version(wanted: bool) -> None:
    if wanted:
        from sparewise import __version__

        print(f"sparewise {__version__}")
        raise typer.Exit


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
    if arguments is None:  # the process is ours: spare it searching all that it imports for garbage, now and at exit
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    first = (sys.argv[1:] if arguments is None else arguments)[:1]
    app = _app(_COMMANDS.keys() & first or _COMMANDS)
    try:
        # On Windows, Typer would expand $, %, ~ and wildcards in every argument: a password, a header, a structure.
        app(arguments, prog_name="sparewise", windows_expand_args=False)
    except SparewiseError as error:
        print_text(str(error), sys.stderr)
        sys.exit(1 if isinstance(error, InfeasibleError) else 2)
    except MemoryError:
        print("The machine ran out of memory. Narrow the question.", file=sys.stderr)
        sys.exit(2)
