"""A design with its question, inputs and assumptions, as one web page or workbook."""

from sparewise_dashboard.report.content import Report

SUFFIXES = (".html", ".xlsx")


def written(report: Report, suffix: str) -> bytes:
    """The file's content. Each format imports its libraries only now, so that other commands start quickly."""
    if suffix.lower() == ".xlsx":
        from sparewise_dashboard.report.workbook import workbook

        return workbook(report)
    from sparewise_dashboard.report.page import page

    return page(report).encode(errors="replace")
