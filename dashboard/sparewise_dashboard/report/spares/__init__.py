"""A stock of spares with its question, list and assumptions, as one web page or workbook."""

from sparewise_dashboard.report.spares.content import StockReport


def written(report: StockReport, suffix: str) -> bytes:
    """The file's content. Each format imports its libraries only now."""
    if suffix.lower() == ".xlsx":
        from sparewise_dashboard.report.spares.workbook import workbook

        return workbook(report)
    from sparewise_dashboard.report.spares.page import page

    return page(report).encode(errors="replace")
