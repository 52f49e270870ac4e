"""`sparewise handout`."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

import sparewise as sw
from sparewise.support.atomic import write_atomically
from sparewise_dashboard.cli.allocation import Request
from sparewise_dashboard.cli.arguments import Json
from sparewise_dashboard.cli.output import explained, print_json, print_reading, print_text, print_warnings, working
from sparewise_dashboard.report import check_path

_GRACE = 0.6  # seconds, which leaves time to start and to write within two of the limit


@dataclass(frozen=True)
class AnyRequest(Request):
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE]", help="A parts list, a list of spares or a saved scenario.")
    ] = None  # type: ignore[assignment]


def handout(
    request: AnyRequest,
    output: Annotated[Path, typer.Option(metavar="PATH", help="The file to write, ending in .html.")] = Path(
        "handout.html"
    ),
    fleet: Annotated[
        str | None, typer.Option(metavar="N", help="For spares: the systems that share the stock.")
    ] = None,
    bases: Annotated[str | None, typer.Option(metavar="B", help="For spares: the bases behind one depot.")] = None,
    title: Annotated[str | None, typer.Option(metavar="TEXT", help="The heading. Default: the name of FILE.")] = None,
    no_standby: Annotated[bool, typer.Option("--no-standby", help="Leave out the standby policy.")] = False,
    as_json: Json = False,
) -> None:
    """Write one web page whose sliders work with no server and no network.

    It opens on the design that `solve` finds, or on the stock that `spares` finds. With no file it holds the papers'
    examples.
    """
    from sparewise_dashboard.report.handout import EXAMPLES_TITLE, sources

    check_path(output, "--output", request.file, (".html",))
    title = (EXAMPLES_TITLE if request.file is None else request.file.name) if title is None else title
    reading = {name: value for name, value in vars(request.reading).items() if name != "layout"}
    layout = {name: value or None for name, value in request.reading.layout.arguments.items()}
    with request.job(_GRACE):
        source = sources.read(request.file, reading | layout | {"fleet": fleet, "bases": bases})
        question: dict[str, Any] = {"method": request.method, **request.prices}
        if isinstance(source, sw.System):
            print_reading(source)
            with explained(source), working():
                made = sources.handout_of(source, title, question | request.question(source), not no_standby)
        else:
            question |= {"budget": request.budget or None, "target": request.target, "minimize": request.minimize}
            question["pfd"] = request.pfd
            with working():
                made = sources.handout_of(source, title, question, not no_standby)
        with working():
            content = made.written()
    write_atomically(output, content)
    if as_json:
        print_json({"output": str(output), "bytes": len(content)}, made.warnings)
    else:
        print_text(f"Wrote {output}, of {len(content) / 1e6:.2g} MB. It opens in any browser, with no network.")
        print_warnings(made.warnings)
