"""The table in a Markdown document, as its reader sees it."""

import html
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from sparewise.files.formats.grid import Grid, read_although, too_many_rows
from sparewise.support import limits
from sparewise.support.errors import InputError
from sparewise.support.formatting import listed

_GOOD_HEADER = 4
_LONGEST = 2000  # a longer cell keeps its markup, which is slow to match
_PIPE = re.compile(r"(?<!\\)\|")
_RULE = re.compile(r"(?=.*[-=–—])(?=.*[|+])[\s|+:=–—-]+")  # also as databases print it: ----+----
_MARKED = re.compile(r"[*_`\[<&\\~†‡¹²³⁴-⁹]")
_LITERAL = re.compile(r"\\([!-/:-@\[-`{-~])|(`{1,3})(.{1,500}?)\2")
_STRUCK = re.compile(r"~~[^~]+~~|<(s|del|strike)>")
_EMPHASIS = re.compile(r"(?<![\w*])(\*{1,3}|_{1,3})(?=[^\s*])(.{1,500}?)(?<=\S)\1(?![\w*])|\*\*([^*]+)\*\*")
_PLAIN = tuple(
    (re.compile(pattern, re.IGNORECASE), plain)
    for pattern, plain in (
        (r"\[\^[^\[\]]+\]", ""),
        (r"!?\[([^\[\]]*)\]\((?:[^()]|\([^()]*\))*\)", r"\1"),
        (r"(?<![\w\]])\[([^\[\]]+)\]\[[^\[\]]*\]", r"\1"),
        (r"(?<![\d.,])10<sup>\s*([-−+]?\d+)\s*</sup>", r"10^\1"),
        (r"<sup>\s*([-−]\d+)\s*</sup>", r"^\1"),
        (r"(?<=m)<sup>([23])</sup>", r"\1"),
        (r"<sup>[^<]*</sup>|<!--.{0,500}?-->", ""),
        (r"<br\s*/?>", " "),
        (r"</?(a|b|i|u|s|em|strong|del|strike|code|span|sub|small|font|mark|kbd)(\s[^<>]*)?>|~~", ""),
    )
)
_FOOTNOTE = re.compile(r"^([^*†‡]*[^\s*†‡])\s?[*†‡]{1,3}$")
_NUMBERED_NOTE = re.compile(r"^(\W?[\d.,]+\s?%?)(?:\s?\[\d+\]|(?<!\b10)[¹²³⁴-⁹])$")


class _Table(NamedTuple):
    top: int  #: the line of its header
    end: int
    header: list[str]


def grid(text: str, header_score: Callable[[list[str]], int]) -> Grid | None:
    """None if the text holds no such table. Every other line is a row of one cell, so that line numbers hold."""
    if "|" not in text or not re.search(r"\n[ \t>]*[-|+:=–—][ \t]*[-|+:=–—]", text):
        return None
    lines = text.split("\n")
    if sum(bool(line.strip(" |")) for line in lines) > limits.ROWS + 100:
        raise too_many_rows()
    lines = [line.lstrip("> ").strip() if line.startswith(">") else line.strip() for line in lines]
    if not (tables := list(_tables(lines))):
        return None
    scores = {table.top: header_score(table.header) for table in tables}
    best = max(tables, key=lambda table: scores[table.top])
    kept = [table for table in tables if _same(table.header, best.header)]
    found = Grid([[] for _ in lines], separator="|")
    tabled = {number for table in tables for number in range(table.top, table.end)}
    for number, line in enumerate(lines):
        if number not in tabled and line and re.search(r"\w", line) and not line.startswith(("```", "~~~")):
            found.rows[number] = [_plain(line.strip("# ")).strip()]
    found.rows[best.top] = list(best.header)
    struck = [number for table in kept for number in _fill(found, table, lines)]
    found.warnings += read_although(struck, "struck through")
    if len(kept) > 1:
        found.notes.append(f"The tables at lines {_lines(kept)} have the same header, and were read as one.")
    if rivals := [t for t in tables if scores[t.top] >= _GOOD_HEADER and not _same(t.header, best.header)]:
        found.warnings.append(
            f"The table at line {best.top + 1} was read, but not what looks like another parts list at line "
            f"{_lines(rivals)}. To read that, give it the same header or a file of its own."
        )
    return found


def _tables(lines: list[str]) -> Iterator[_Table]:
    top = 0
    while top < len(lines) - 1:
        end = top + 1
        if _RULE.fullmatch(lines[end]) and _PIPE.search(lines[top]) and not _RULE.fullmatch(lines[top]):
            while end < len(lines) and (_PIPE.search(lines[end]) or _RULE.fullmatch(lines[end])):
                end += 1
            width = len(re.split("[|+]", lines[top + 1].strip("|+")))
            yield _Table(top, end, [_plain(cell).strip() for cell in _cells(lines[top], width)])
        top = end


def _fill(found: Grid, table: _Table, lines: list[str]) -> list[int]:
    """Put the table's body in the grid, and return its rows that are struck through."""
    struck, width = [], len(table.header)
    for number in range(table.top + 2, table.end):
        if _RULE.fullmatch(line := lines[number]):
            continue
        cells = [_plain(cell) for cell in _cells(line, width)]
        if any(cells[width:]):
            raise InputError(f"Row {number + 1} has more cells than the header. Write a | inside a cell as \\|.")
        found.rows[number] = [cell.strip() for cell in cells]
        for column, cell in enumerate(cells):
            if cell[:1].isspace() and cell.strip():
                found.indents[number, column] = len(cell) - len(cell.lstrip())
        if _STRUCK.search(line):
            struck.append(number)
    return struck


def _cells(line: str, width: int) -> list[str]:
    cells = _PIPE.split(line)
    if not cells[0] and (len(cells) != width or not cells[-1]):  # else the first cell is empty, with no outer pipes
        del cells[0]
    if len(cells) > width and not cells[-1]:
        del cells[-1]
    return [cell.strip(" \t") for cell in cells]


def _plain(cell: str) -> str:
    if len(cell) > _LONGEST or not _MARKED.search(cell):
        return cell
    cell = _LITERAL.sub(
        lambda found: "".join(f"&#{ord(sign)};" for sign in found[1] or found[3].replace("\\|", "|")), cell
    )
    for pattern, plain in _PLAIN:
        cell = pattern.sub(plain, cell)
    for _ in range(2):  # italics within bold
        cell = _EMPHASIS.sub(r"\2\3", cell)
    cell = re.sub(r"&#?\w+;", lambda entity: html.unescape(entity[0]), cell)
    return _NUMBERED_NOTE.sub(r"\1", _FOOTNOTE.sub(r"\1", cell))


def _same(header: list[str], other: list[str]) -> bool:
    return [cell.casefold() for cell in header] == [cell.casefold() for cell in other]


def _lines(tables: list[_Table]) -> str:
    return listed([str(table.top + 1) for table in tables])
