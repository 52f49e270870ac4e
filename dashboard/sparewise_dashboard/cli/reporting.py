"""`sparewise report`."""

import os
from pathlib import Path
from typing import Annotated

import typer

import sparewise as sw
from sparewise.support.atomic import write_atomically
from sparewise_dashboard.cli.allocation import described
from sparewise_dashboard.cli.arguments import Json
from sparewise_dashboard.cli.output import print_json, print_text, working
from sparewise_dashboard.cli.request import Request, asking
from sparewise_dashboard.report import SUFFIXES, written
from sparewise_dashboard.report.content import Report


@asking
def report(
    request: Request,
    output: Annotated[Path, typer.Option(metavar="PATH", help="The file to write, ending in .html or .xlsx.")],
    as_json: Json = False,
) -> None:
    """Solve, and write the design with its inputs and assumptions as one web page or workbook."""
    _check(output, request.file)
    design = request.solve()
    with working():
        content = written(Report.of(request.file.name, design, **request.question(design.system)), output.suffix)
    write_atomically(output, content)
    if as_json:
        print_json(described(design) | {"output": str(output)})
    else:
        print_text(f"{design}.\nWrote {output}.")


def _check(output: Path, source: Path) -> None:
    """Refuse now what would otherwise fail after a long search. Unlike Path's, these tests never raise."""
    path = os.path.expanduser(output)  # noqa: PTH111
    if output.suffix.lower() not in SUFFIXES:
        raise sw.InputError(f"--output must end in {' or '.join(SUFFIXES)}; got '{output}'.")
    if not os.path.isdir(Path(path).parent):  # noqa: PTH112
        raise sw.InputError(f"Cannot write {output}: there is no folder {output.parent}.")
    if os.path.isdir(path):  # noqa: PTH112
        raise sw.InputError(f"Cannot write {output}: it is a folder.")
    if os.path.exists(path) and os.path.exists(source) and source.samefile(path):  # noqa: PTH110
        raise sw.InputError(f"The report would overwrite its own parts table, {source}. Choose another --output.")
