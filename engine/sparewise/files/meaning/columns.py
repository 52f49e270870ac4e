"""Which column of a table has which meaning."""

from collections.abc import Mapping
from typing import NamedTuple

from sparewise.model.vocabulary import MEANINGS, SOURCES, Header, parse, simplified
from sparewise.support.errors import InputError, Problem
from sparewise.support.formatting import listed

#: What a column can be mapped to besides a meaning: a resource under its own name, or nothing.
RESOURCE, IGNORE = "resource", "ignore"


class Column(NamedTuple):
    """How a column is read. With no `meaning`, it becomes a resource only if a budget names it."""

    header: str
    meaning: str | None
    unit: str = ""
    problem: str | None = None


def read_columns(headers: list[str], texts: list[list[str]], given: Mapping[str, str]) -> list[Column]:
    """Each column's reading, with `given` overriding what its header suggests. An ambiguous one has a `problem`."""
    chosen = {_position(headers, header): _mapped(header, meaning) for header, meaning in given.items()}
    columns = []
    for position, header in enumerate(headers):
        own = parse(header)
        meaning, unit = chosen.get(position, own)
        bracket = parse("cost " + header[header.find("(") :]).unit if "(" in header else "%" * ("%" in header)
        columns.append(Column(header, meaning, unit or own.unit or (bracket if position in chosen else "")))
    meanings = {column.meaning for column in columns}
    for position, column in enumerate(columns):
        name = simplified(column.header)
        if column.meaning is None and name in ("beta", "β", "shape") and "weibull_scale" in meanings:
            columns[position] = column._replace(meaning="weibull_shape")
        elif column.meaning is None and name in ("beta", "β"):
            columns[position] = _ask(
                column, "a common-cause factor or a Weibull shape", "common_cause", "weibull_shape"
            )
        elif column.meaning is None and name in ("p", "q", "prob", "probability") and meanings.isdisjoint(SOURCES):
            columns[position] = _ask(
                column, "the chance of success or of failure", "reliability", "failure_probability"
            )
    _choose_names(columns, texts, set(chosen))
    first: dict[str, Column] = {}
    for position, column in enumerate(columns):
        if column.meaning in MEANINGS and (other := first.setdefault(column.meaning, column)) is not column:
            problem = (
                f"Columns '{other.header}' and '{column.header}' both give the {column.meaning}. "
                f'Remove one, or map it as with --column "{column.header}=ignore".'
            )
            columns[position] = column._replace(problem=problem)
    return columns


def check(columns: list[Column]) -> None:
    if problems := [Problem(column.problem, None, column.header) for column in columns if column.problem]:
        raise InputError(problems)


def _position(headers: list[str], wanted: str) -> int:
    alike = [header for header in headers if simplified(header) == simplified(wanted)]
    if wanted not in headers and len(alike) != 1:
        raise InputError(f"There is no column '{wanted}' to map. The columns are: {listed(headers, 30)}.")
    return headers.index(wanted if wanted in headers else alike[0])


def _mapped(header: str, meaning: str) -> Header:
    if meaning in (RESOURCE, IGNORE):
        return Header(meaning)
    if (parsed := parse(meaning)).meaning is None:
        choices = ", ".join([*MEANINGS, RESOURCE, IGNORE])
        raise InputError(f"Column '{header}' cannot be mapped to '{meaning}'; choose from {choices}.")
    return parsed


def _ask(column: Column, question: str, one: str, other: str) -> Column:
    return column._replace(
        problem=f"Is column '{column.header}' {question}? Rename it {one} or {other}, "
        f'or map it as with --column "{column.header}={one}".'
    )


def _choose_names(columns: list[Column], texts: list[list[str]], given: set[int]) -> None:
    """Of several columns that could name the stages, take one if the choice is stated or changes no answer."""
    rivals = [position for position, column in enumerate(columns) if column.meaning == "stage"]
    if len(rivals) < 2:
        return
    stated = [p for p in rivals if p in given] or [p for p in rivals if simplified(columns[p].header) == "stage"]
    names = {position: [text for text in texts[position] if text] for position in rivals}
    if len(stated) != 1 and (stated or any(len(set(each)) < len(each) for each in names.values())):
        return
    winner = stated[0] if stated else max(rivals, key=lambda p: sum(not text.isdigit() for text in names[p]))
    for position in rivals:
        as_part = (
            stated and "part" not in (column.meaning for column in columns) and not "".join(names[position]).isdigit()
        )
        if position != winner:
            columns[position] = columns[position]._replace(meaning="part" if as_part else IGNORE)
