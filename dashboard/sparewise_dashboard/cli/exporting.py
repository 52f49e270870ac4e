"""`sparewise export`."""

from pathlib import Path
from typing import Annotated

import typer

import sparewise as sw
from sparewise.files.exporting import exported
from sparewise.model.built import as_built
from sparewise.support.atomic import write_atomically
from sparewise.support.formatting import quoted
from sparewise_dashboard.cli.arguments import File, Json, Reading
from sparewise_dashboard.cli.output import print_json, print_reading, print_text, print_warnings, working


def export(
    file: File,
    reading: Reading,
    output: Annotated[Path, typer.Option(metavar="PATH", help="The file to write, ending in .xml.")],
    as_json: Json = False,
) -> None:
    """Write the system as built as a fault tree in Open-PSA, for another tool to check."""
    if output.suffix.casefold() not in (".xml", ".opsa"):
        raise sw.InputError(f"--output must end in .xml; got '{output}'.")
    system = reading.read(file)
    if output.exists() and any(each and output.samefile(each) for each in (file, reading.parts)):
        raise sw.InputError(f"--output would overwrite {output}, which is being read. Choose another name.")
    with working():
        built = as_built(system)
        tree = exported(built)
    print_reading(system)
    write_atomically(output, tree.text.encode())
    if as_json:
        print_json({"output": str(output), "written_as_one_event": list(tree.whole)}, list(built.warnings))
        return
    if tree.whole:
        print_text(f"Written as one event with the whole stage's probability: {quoted(tree.whole)}.")
    if system.needs_mission_time:
        print_text("No mission time was given, so the tool that reads the file must be given one.")
    print_text(f"Wrote {output}.")
    print_warnings(built.warnings)
