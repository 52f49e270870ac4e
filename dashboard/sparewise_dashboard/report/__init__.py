"""A result with its question, inputs and assumptions, as one web page or workbook."""

import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import sparewise as sw
from sparewise.model.design import AS_BUILT
from sparewise.model.question import default_resource
from sparewise.stock.stock import design_of
from sparewise.support.atomic import write_atomically
from sparewise_dashboard.report.content import Report
from sparewise_dashboard.report.spares.content import StockReport

_SUFFIXES = (".html", ".xlsx")


def write_report(
    result: sw.Design | sw.Evaluation | sw.Stock, path: str | os.PathLike[str], *, title: str | None = None
) -> None:
    """Write a result with its question, inputs and assumptions as one web page or Excel workbook.

    The file is replaced whole. If that fails, an existing file is left as it was, and `InputError` says why.

    Parameters
    ----------
    result
        From `solve`, `evaluate` or `spares`. A step of a frontier has no question, so what it uses is its budget.
    path
        The file to write, ending in .html or .xlsx. `read_system` or `spares` reads a workbook back.
    title
        The report's heading. It is the file's name, without its ending, by default.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import sparewise as sw
    >>> from sparewise_dashboard import write_report
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> best = sw.solve(sw.read_system(parts), budget=20)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write_report(best, path := pathlib.Path(folder, "plan.xlsx"), title="Cooling loop")
    ...     sw.solve(sw.read_system(path), budget=20).units
    {'pump': 3, 'valve': 2}
    """
    if not isinstance(path, str | os.PathLike):
        raise sw.InputError(f"Expected the path of a file to write, not a {type(path).__name__}.")
    check_path(path := Path(path))
    write_atomically(path, written(report_on(result, path.stem if title is None else str(title)), path.suffix))


def report_on(result: sw.Design | sw.Evaluation | sw.Stock, title: str) -> Report | StockReport:
    if isinstance(result, sw.Stock):
        return StockReport.of(title, result, **question_of(design_of(result)))
    if not isinstance(result, sw.Design | sw.Evaluation):
        step = " Give one of its designs, as in frontier[0]." * isinstance(result, sw.Frontier)
        raise sw.InputError(f"A report is on a Design, an Evaluation or a Stock; got {type(result).__name__}.{step}")
    return design_report(result, title)


def design_report(result: sw.Design | sw.Evaluation, title: str) -> Report:
    if isinstance(result, sw.Evaluation) or result.method == AS_BUILT:
        return Report.as_built(title, result.system)
    if result._asked is None and not result.proven_optimal:  # its bound is for a question that is not known
        result = replace(result, bound=None, gap=None)
    return Report.of(title, result, **question_of(result))


def question_of(design: sw.Design) -> dict[str, Any]:
    asked = dict(design._asked or {"budget": design.usage, "target": None, "minimize": None})
    if not isinstance(budget := asked["budget"], Mapping):
        asked["budget"] = {} if budget is None else {default_resource(design.system): budget}
    return asked


def written(report: Report | StockReport, suffix: str) -> bytes:
    """The file's content."""
    return writer(suffix)(report)


def writer(suffix: str) -> Callable[[Report | StockReport], bytes]:
    """Each format imports its libraries only now, so that other commands start quickly."""
    if suffix.lower() == ".xlsx":
        from sparewise_dashboard.report.workbook import workbook

        return workbook
    from sparewise_dashboard.report.page import page

    return lambda report: page(report).encode(errors="replace")


def check_path(
    output: Path, called: str = "A report's path", source: Path | None = None, suffixes: tuple[str, ...] = _SUFFIXES
) -> None:
    """Refuse now what would otherwise fail after a long search. Unlike Path's, these tests never raise."""
    path = os.path.expanduser(output)  # noqa: PTH111
    if output.suffix.lower() not in suffixes:
        raise sw.InputError(f"{called} must end in {' or '.join(suffixes)}; got '{output}'.")
    if not os.path.isdir(Path(path).parent):  # noqa: PTH112
        raise sw.InputError(f"Cannot write {output}: there is no folder {output.parent}.")
    if os.path.isdir(path):  # noqa: PTH112
        raise sw.InputError(f"Cannot write {output}: it is a folder.")
    if source and os.path.exists(path) and os.path.exists(source) and source.samefile(path):  # noqa: PTH110
        raise sw.InputError(f"The report would overwrite its own parts table, {source}. Choose another --output.")
