"""Delimited text to a grid of cells."""

import csv
import io
import re
import threading
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import islice, pairwise, zip_longest

from sparewise.files.formats.grid import Cell, Grid, Place, too_many_rows
from sparewise.support import limits
from sparewise.support.errors import InputError

_SEPARATORS = ("\t", ";", "|", ",")  # the first wins a tie: names and numbers often hold commas, and seldom tabs
_GOOD_HEADER = 4
_GUARD = re.compile(r"^'(?='*[=+\-@])")  # the apostrophe by which `csv_bytes` keeps text from becoming a formula
_SAMPLE, _LONG_CELL = 50_000, 5_000  # characters
_PIECE = re.compile(r'(?<![^\n\t;|,])"(?:[^"]++|"")*+"|[^\n\t;|,]+|.', re.DOTALL)
_CELL_LIMIT = threading.Lock()


def grid(text: str, header_score: Callable[[list[str]], int]) -> Grid:
    """The cells of lines that end in \\n, by the separator that gives a good header, or else the most even rows."""
    with _cells_up_to(len(text) + 10):
        return _grid(text, header_score)


@contextmanager
def _cells_up_to(length: int) -> Iterator[None]:
    """The csv module has one limit on a cell's length for the whole process, so it is raised only meanwhile."""
    with _CELL_LIMIT:
        before = csv.field_size_limit(max(length, csv.field_size_limit()))
        try:
            yield
        finally:
            csv.field_size_limit(before)


def _grid(text: str, header_score: Callable[[list[str]], int]) -> Grid:
    if declared := re.match(r'"?sep=(.)"?[,;]*\n', text):
        return _separated(text[declared.end() :], declared[1])
    start = _start(text)
    fits = {separator: _fit(start, separator, header_score) for separator in _SEPARATORS}
    separator = max(fits, key=lambda each: fits[each])
    good, evenness, score = fits[separator]
    if not good:  # columns lined up with spaces, as in a report
        for gap in (" {2,}", " +"):
            lines = (line for line in start.split("\n")[:60] if not (score and separator in line))
            if any(header_score(re.split(gap, line.strip())) > (_GOOD_HEADER - 1 if score else 1) for line in lines):
                return _lined_up(text, gap)
    return _separated(text, separator if evenness else ",")


def _start(text: str) -> str:
    """Enough of the text to tell its separator. A long cell, such as a structure above the header, is cut short."""
    if len(text) <= _SAMPLE:
        return text
    start = ""
    for piece in _PIECE.finditer(text):
        is_one_cell = piece.end() - piece.start() > _LONG_CELL
        start += piece[0][:100].replace('"', "").join('""') if is_one_cell else piece[0]
        if len(start) > _SAMPLE:
            break
    return start


def _fit(start: str, separator: str, header_score: Callable[[list[str]], int]) -> tuple[int, int, int]:
    """The score of the best header if it is a good one, how even the rows are, and that score in any case."""
    try:
        rows = list(islice(csv.reader(io.StringIO(start), delimiter=separator, skipinitialspace=True), 60))
    except csv.Error:
        return 0, 0, 0
    rows = [row[: limits.COLUMNS] for row in rows if len(row) > 1]
    widths = [len(row) for row in rows]
    score = max(map(header_score, rows), default=0)
    if score < _GOOD_HEADER:  # a header may run over two rows
        joined = ([f"{a} {b}".strip() for a, b in zip_longest(*pair, fillvalue="")] for pair in pairwise(rows[:20]))
        score = max([score, *map(header_score, joined)])
    good = score >= _GOOD_HEADER and (len(rows) > 1 or start.strip().count("\n") < 2)  # not a title alone
    return score * good, len(rows) + max(map(widths.count, widths), default=0), score


def _separated(text: str, separator: str) -> Grid:
    found = Grid(_rows(text, separator), separator=separator)
    if re.search(f'[\n{re.escape(separator)}]"?[ \xa0\u3000]', "\n" + text):
        found.indents = _indents(found.rows, csv.reader(io.StringIO(text), delimiter=separator))
    return found


def _lined_up(text: str, gap: str) -> Grid:
    lines = text.split("\n")
    rows = _rows(re.sub(gap, "\t", "\n".join(line.strip(" ") for line in lines)), "\t")
    firsts = (
        [line[: len(line) - len(line.lstrip()) + len(str(row[0]))], *[""] * (len(row) - 1)] if row else []
        for line, row in zip(lines, rows, strict=False)
    )
    return Grid(rows, indents=_indents(rows, firsts), separator="\t")


def _rows(text: str, separator: str) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    filled = 0
    # A closing line of our own shows whether a quotation mark was left open, and swallowed the rest.
    reader = csv.reader(io.StringIO(text + "\nend"), delimiter=separator, skipinitialspace=True)
    try:
        for row in reader:
            cells = map(str.strip, row if any(row) else ())
            rows.append([_GUARD.sub("", cell) if cell.startswith("'") else cell for cell in cells])
            if (filled := filled + any(row)) > limits.ROWS + 100:
                raise too_many_rows()
    except csv.Error:
        rows.append([])
    if rows[-1] != ["end"]:
        raise InputError(f"Row {len(rows)} opens a quotation mark that never closes.")
    return rows[:-1]


def _indents(rows: list[list[Cell]], unstripped: Iterable[list[str]]) -> dict[Place, int]:
    """Beyond the least of each column. Spaces that only line a column up, at its left or right, are no indent."""
    columns = defaultdict(list)
    try:
        for number, (row, written) in enumerate(zip(rows, unstripped, strict=False)):
            at = 0
            for column, cell in enumerate(written if len(written) == len(row) > 1 else ()):
                if row[column] and cell:
                    spaces = len(cell) - len(cell.lstrip())
                    columns[column].append((number, spaces, at + spaces, at + len(cell.rstrip())))
                at += len(cell) + 1
    except csv.Error:  # a quotation mark that only opens a cell once the spaces before it are skipped
        return {}
    indents = {}
    for column, cells in columns.items():
        numbers, depths, starts, ends = zip(*cells, strict=True)
        if len(set(starts)) > 1 and len(set(ends)) > 1:
            least = min(depths)
            for number, depth in zip(numbers, depths, strict=True):
                if depth > least and any(map(str.isalpha, str(rows[number][column]))):
                    indents[number, column] = depth - least
    return indents
