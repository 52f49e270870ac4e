"""`sparewise serve`."""

from pathlib import Path
from typing import Annotated

import typer

import sparewise as sw

from .arguments import Columns, DecimalMark, Encoding, MissionTime, Mixing, Sheet, reading


def serve(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A parts table to open.")] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port to listen on.")] = 5006,
    address: Annotated[str, typer.Option(metavar="A", help="The interface to listen on.")] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    mission_time: MissionTime = None,
    mixing: Mixing = False,
    sheet: Sheet = None,
    column: Columns = None,
    decimal: DecimalMark = None,
    encoding: Encoding = None,
) -> None:
    """Open the dashboard."""
    from .. import server  # Panel takes a second to import, which the other commands should not pay

    options = reading(sheet, column, decimal, encoding)
    system = None if file is None else sw.read_system(file, mission_time=mission_time, mixing=mixing, **options)
    server.serve(system, port=port, address=address, open_browser=not no_browser)
