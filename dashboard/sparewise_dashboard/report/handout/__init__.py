"""A handout: one web page with a staircase and a standby policy, whose sliders work with no server."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import sparewise as sw
from sparewise.allocation.optimising import seconds_of
from sparewise.support.atomic import write_atomically
from sparewise.support.watch import job
from sparewise_dashboard.report import check_path
from sparewise_dashboard.report.handout.sources import QUESTION, handout_of, read

EXAMPLES_TITLE = "Redundancy and standby: the papers' examples"
_READING = ("mission_time", "mixing", "structure", "measure", "repeats", "confidence", "shelf", "redesign")
_LAYOUT, _FLEET = ("sheet", "columns", "decimal", "encoding"), ("fleet", "bases")


def write_handout(
    source: Any,
    path: str | os.PathLike[str],
    *,
    title: str | None = None,
    standby: bool | Mapping[str, Any] = True,
    time_limit: float | None = 60,
    **options: Any,
) -> None:
    """Write one web page of under 3 MB, whose sliders work from disk with no network and no Python.

    The file is replaced whole. If that fails, an existing file is left as it was, and `InputError` says why.

    Parameters
    ----------
    source
        A result of `solve`, `evaluate` or `spares`; a system, a table, or the path of a parts list or a list of
        spares; the path of a saved scenario; or None, for the papers' examples.
    path
        The file to write, ending in .html.
    title
        The handout's heading. It is the file's name, without its ending, by default.
    standby
        The arguments of `standby_policy` as a dict, or False for no policy. By default it is a scenario's own, or else
        the paper's example. A handout on spares has none by default.
    time_limit
        In seconds, for all the work.
    options
        With a list or a system: the question, as for `solve` or `spares`, and the options of `read_system` or `spares`.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import sparewise as sw
    >>> from sparewise_dashboard import write_handout
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_handout(parts, path := pathlib.Path(folder, "plan.html"), budget=20, title="Cooling loop")
    ...     "reliability 0.982080, for cost 19" in path.read_text("utf-8")
    True
    """
    if not isinstance(path, str | os.PathLike):
        raise sw.InputError(f"Expected the path of a file to write, not a {type(path).__name__}.")
    if unknown := options.keys() - {*QUESTION, *_READING, *_LAYOUT, *_FLEET}:
        raise sw.InputError(f"A handout has no option {min(unknown)}. It takes those of solve, spares and read_system.")
    file = Path(source).expanduser() if isinstance(source, str | os.PathLike) else None
    check_path(path := Path(path), "A handout's path", file, (".html",))
    title = (EXAMPLES_TITLE if source is None else path.stem) if title is None else str(title)
    question = {name: options.pop(name) for name in QUESTION if name in options}
    with job(seconds_of(time_limit)):
        content = handout_of(read(source, options), title, question, standby).written()
    write_atomically(path, content)
