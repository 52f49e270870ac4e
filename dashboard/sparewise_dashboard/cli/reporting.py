"""`sparewise report`."""

from pathlib import Path
from typing import Annotated

import typer

import sparewise as sw
from sparewise.support.atomic import write_atomically
from sparewise.support.watch import hurried, portion
from sparewise_dashboard.cli.allocation import Request
from sparewise_dashboard.cli.arguments import Json
from sparewise_dashboard.cli.output import print_json, print_reading, print_text, print_warnings, working
from sparewise_dashboard.report import check_path, design_report, writer
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.views.safety_words import integrity

_GRACE = 0.6  # seconds, which leaves time to start and to write within two of the limit
_FOR_THE_REST = 5  # seconds of the time limit that the search leaves to the staircase and the other figures


def report(
    request: Request,
    output: Annotated[Path, typer.Option(metavar="PATH", help="The file to write, ending in .html or .xlsx.")],
    as_json: Json = False,
) -> None:
    """Write a design with its inputs and assumptions as one web page or workbook.

    With a budget, a target or a price it is the design that `solve` finds. With none it is the system as built.
    """
    check_path(output, "--output", request.file)
    with request.job(_GRACE):
        write = writer(output.suffix)
        system = request.reading.read(request.file)
        with portion(0.9 if as_json else 1):
            made = _as_built(request, system) if request.is_open else _solved(request, system)
        answer = (made.built if request.is_open else made.design).to_dict() if as_json else {}
    with working():
        content = write(made)
    write_atomically(output, content)
    if as_json:
        print_json(answer | {"output": str(output)}, list(dict.fromkeys([*made.warnings, *answer["warnings"]])))
    else:
        if system.judged_by.adds:
            print_text(f"{integrity(made.design)} ({made.verdict.lower()}).")
        else:
            print_text(f"{made.built if request.is_open else made.design}.")
        print_text("\n".join(filter(None, [*made.remarks, made.advice, f"Wrote {output}."])))
        print_warnings(made.warnings)


def _solved(request: Request, system: sw.System) -> Report:
    with hurried(min(request.time_limit / 4, _FOR_THE_REST)):
        design = request.solve(system)
    with working():
        return design_report(design, request.file.name)


def _as_built(request: Request, system: sw.System) -> Report:
    if request.method != "auto":
        raise sw.InputError(f"--method {request.method} needs a --budget or a --target to solve for.")
    with working():
        made = Report.as_built(request.file.name, system, request.question(system)["minimize"])
    print_reading(made.design.system)
    return made
