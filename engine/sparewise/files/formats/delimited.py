"""Delimited text to rows of cells."""

import csv
import io
import re
from collections.abc import Callable
from itertools import islice

from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError

_SEPARATORS = (",", ";", "\t", "|")
_GUARD = re.compile(r"^'(?='*[=+\-@])")  # the apostrophe by which `csv_bytes` keeps text from becoming a formula


def split(text: str, header_score: Callable[[list[str]], int]) -> tuple[list[list[str]], str]:
    """The rows and the separator, which is the one that gives the best header and then the most even rows."""
    text = re.sub("\r\r\n|\r\n?", "\n", text)
    if declared := re.match(r'"?sep=(.)"?[,;]*\n', text):
        return _rows(text[declared.end() :], declared[1]), declared[1]
    start = text[:50_000]

    def fit(separator: str) -> tuple[int, int]:
        try:
            rows = list(islice(csv.reader(io.StringIO(start), delimiter=separator, skipinitialspace=True), 60))
        except csv.Error:
            return 0, 0
        widths = [len(row) for row in rows if len(row) > 1]
        scores = (header_score(row) for row in rows if len(row) > 1)
        return max(scores, default=0), max(map(widths.count, widths), default=0)

    separator = max(_SEPARATORS, key=fit)
    if not fit(separator)[0]:  # columns lined up with spaces, as in a report
        for gap in (" {2,}", " +"):
            if any(header_score(re.split(gap, line.strip())) > 1 for line in start.split("\n")[:60]):
                return _rows(re.sub(gap, "\t", re.sub("(?m)^ +| +$", "", text)), "\t"), "\t"
    return _rows(text, separator), separator


def _rows(text: str, separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    filled = 0
    # A closing line of our own shows whether a quotation mark was left open, and swallowed the rest.
    reader = csv.reader(io.StringIO(text + "\nend"), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            rows.append([_GUARD.sub("", cell.strip()) for cell in row] if any(row) else [])
            if (filled := filled + any(row)) > limits.ROWS + 100:
                raise too_many_rows()
    except csv.Error:
        rows.append([])
    if rows[-1] != ["end"]:
        raise InputError(f"Row {len(rows)} opens a quotation mark that never closes, or holds a huge cell.")
    return rows[:-1]


def too_many_rows() -> LimitError:
    return LimitError(f"The table has more than {limits.ROWS:,} rows; the limit is that, and {limits.STAGES:,} stages.")
