"""`sparewise serve`."""

from pathlib import Path
from typing import Annotated

import typer


def serve(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A parts table to open.")] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port to listen on.")] = 5006,
    address: Annotated[str, typer.Option(metavar="A", help="The interface to listen on.")] = "127.0.0.1",
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
) -> None:
    """Open the dashboard."""
    from .. import server  # Panel takes a second to import, which the other commands should not pay

    server.serve(file, port=port, address=address, open_browser=not no_browser)
