"""A design with its question, inputs and assumptions, as one web page or workbook."""

from collections.abc import Callable

from sparewise_dashboard.report.content import Report

SUFFIXES = (".html", ".xlsx")


def written(report: Report, suffix: str) -> bytes:
    """The file's content."""
    return writer(suffix)(report)


def writer(suffix: str) -> Callable[[Report], bytes]:
    """Each format imports its libraries only now, so that other commands start quickly."""
    if suffix.lower() == ".xlsx":
        from sparewise_dashboard.report.workbook import workbook

        return workbook
    from sparewise_dashboard.report.page import page

    return lambda report: page(report).encode(errors="replace")
