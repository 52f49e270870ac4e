"""`sparewise serve`."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

import sparewise as sw
from sparewise.files.scenarios.files import Scenario, holds_scenario, read_scenario
from sparewise_dashboard.cli.arguments import Reading
from sparewise_dashboard.state.spares.lists import WithSpares, opened

_PASSWORD = "SPAREWISE_PASSWORD"


def serve(
    file: Annotated[Path | None, typer.Argument(metavar="[FILE]", help="A parts list or a scenario to open.")] = None,
    port: Annotated[int, typer.Option(metavar="N", min=0, max=65535, help="The port to listen on.")] = 5006,
    address: Annotated[str, typer.Option(metavar="A", help="The interface to listen on.")] = "127.0.0.1",
    allow_origin: Annotated[
        list[str] | None, typer.Option(metavar="HOST", help="A further name under which visitors reach the server.")
    ] = None,
    password: Annotated[
        str | None, typer.Option(metavar="TEXT", envvar=_PASSWORD, help="Let in only those who give this password.")
    ] = None,
    max_visitors: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="The most pages open at once; further visitors wait.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Do not open a browser.")] = False,
    *,
    reading: Reading,
    fleet: Annotated[
        str | None, typer.Option(metavar="N", help="For spares: the systems that share the stock.")
    ] = None,
    bases: Annotated[str | None, typer.Option(metavar="B", help="For spares: the bases behind one depot.")] = None,
) -> None:
    """Open the dashboard."""
    if password == "" or (password is None and os.environ.get(_PASSWORD) == ""):
        raise sw.InputError(f"The password is empty. Give one, or leave out --password and unset {_PASSWORD}.")
    if file is None and (fleet, bases) != (None, None):
        raise sw.InputError("--fleet and --bases go with a list of spares. Give its file.")
    with _rarely_collecting():
        start = None if file is None else _read(file, reading, fleet=fleet, bases=bases)
        from sparewise_dashboard.serving import server

    server.serve(
        start,
        port=port,
        address=address,
        open_browser=not no_browser,
        origins=allow_origin or (),
        password=password,
        max_visitors=max_visitors,
    )


@contextmanager
def _rarely_collecting() -> Iterator[None]:
    """Keep the garbage collector off what this block imports. It would search all that again for each new page."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.set_threshold(50_000)
        gc.enable()


def _read(file: Path, reading: Reading, **fleet: str | None) -> sw.System | Scenario:
    """The state is imported only once it is needed, so that a file is refused quickly."""
    found: sw.System | WithSpares | None = None
    if not holds_scenario(file):
        own = {name: value for name, value in vars(reading).items() if name != "layout"}
        if isinstance(found := opened(file, **own, **reading.layout.arguments, **fleet), sw.System):
            return found
    elif reading != Reading() or any(fleet.values()):
        raise sw.InputError(
            f"{file} is a scenario, which holds its own settings. Leave out the options for reading a parts table."
        )
    from sparewise_dashboard.state.root import State
    from sparewise_dashboard.state.scenario import schema_of, snapshot

    return snapshot(State.with_spares(found)) if isinstance(found, WithSpares) else read_scenario(file, schema_of())
