"""Which column of a table has which meaning: its header suggests one, and its cells and its neighbours settle it."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from sparewise.files.meaning.vocabulary import BASIC, DERIVED, EXACT, MODE_RATE, RATE_CLASS, Header, parse, simplified
from sparewise.model.columns import (
    CHANCES,
    LIKE_RATES,
    MEANINGS,
    NAMES,
    OF_SAFETY,
    RATES,
    RESOURCES,
    SOURCES,
    TIMES,
    WORDS,
    factor,
)
from sparewise.support.errors import InputError, Problem
from sparewise.support.formatting import as_with_column, listed
from sparewise.support.numbers import written

#: What a column can be mapped to besides a meaning: a resource under its own name, or nothing.
RESOURCE, IGNORE = "resource", "ignore"
BLANKS = frozenset(("", "-", "–", "—", "n/a", "N/A", "NA", "none", "None", "nan", "NaN", "null", "NULL"))
#: The ways to say "2 of 3", "1oo2", "N+1" or "3 x 50%".
VOTING = re.compile(
    r"(\d+)\s*(?:oo|of|out[ -]of|/|v)\s*(\d+)d?|(n|\d+)\s*\+\s*(\d+)|(\d+)\s*[x×]\s*([1-9]\d*(?:\.\d+)?)\s*%",
    re.IGNORECASE,
)
#: And those that need more than two numbers: "2N", "2N+1", "N+N", or the roles in "Duty/Standby" and "2W+1S".
IN_WORDS = re.compile(r"(?i)\b[23] ?\(?n\b|\bn ?\+ ?n\b|(duty|working|running|\d ?[dw])\b.*(stand-?by|spare|\d ?s)\b")
_A_TIME = re.compile(r"(?:up ?|total )?time\s*[(\[].*", re.IGNORECASE)
_A_SOURCE = re.compile(r"(?i)\b(mt[bt]f|failure rate|fpmh|fit rate)\b(.*)")
_OF_ONE_CLASS = re.compile(r"(?i)danger|detect|safe|spurious|dormant|standby|non.?op|target|goal|requir|allocat")
_OF_ANOTHER_KIND = re.compile(
    rf"{_OF_ONE_CLASS.pattern}|budget|system|total|lower|upper|\blog|ratio|factor|multipl|change|delta|%"
)
GUESSED = BASIC + 1  #: the rank of a header that is understood only in part
_SEVERAL = (*NAMES[2:], "stage", "unit", "rate_factor", DERIVED)  # meanings that more than one column may have
_OF_MODES = dict.fromkeys(
    ("α", "alpha", "ratio", "distribution", "share", "fraction", "percent", "percentage", ""), True
)


class Column(NamedTuple):
    """How a column is read. With no `meaning`, it becomes a resource only if a budget names it."""

    header: str
    meaning: str | None
    unit: str = ""
    problem: str | None = None
    of: str | None = None
    rank: int = EXACT
    stated: bool = False  #: whether the user mapped it, or its header is the meaning's own name

    @property
    def kind(self) -> str:
        """The meaning whose units its numbers have."""
        return (self.of if self.meaning in (DERIVED, MODE_RATE, RATE_CLASS) else self.meaning) or RESOURCE


def read_columns(headers: list[str], texts: list[list[str]], given: Mapping[str, str]) -> list[Column]:
    """Each column's reading, with `given` overriding what its header suggests. An ambiguous one has a `problem`."""
    chosen = {_position(headers, header): _mapped(header, meaning) for header, meaning in given.items()}
    columns = []
    for at, header in enumerate(headers):
        own = parse(header)
        if at in chosen:
            unit = chosen[at].unit or own.unit or _bracket(header, chosen[at].meaning or "")
            columns.append(Column(header, chosen[at].meaning, unit, of=chosen[at].of, rank=EXACT - 1, stated=True))
        else:
            column = Column(header, own.meaning, own.unit, None, own.of, own.rank, _is_standard(header, own))
            columns.append(_by_cells(column, [text for text in texts[at][:500] if text not in BLANKS], any(texts[at])))
    meanings = {column.meaning for column in columns}
    columns = [column if column.meaning else _by_neighbours(column, meanings) for column in columns]
    _recognise_the_rest(columns, texts)
    _settle_rivals(columns)
    _find_a_source(columns, texts)
    return columns


def _is_standard(header: str, own: Header) -> bool:
    """As Sparewise writes it: 'mtbf', or 'mtbf (years)'."""
    return header.casefold() == own.meaning or header == f"{own.meaning} ({own.unit})"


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
    if (name := meaning.partition("(")[0].strip()) in OF_SAFETY:
        return Header(name, meaning.partition("(")[2].rstrip(") "))
    if (parsed := parse(meaning)).meaning is None:
        choices = ", ".join([*MEANINGS, RESOURCE, IGNORE])
        raise InputError(f"Column '{header}' cannot be mapped to '{meaning}'; choose from {choices}.")
    return parsed


def _bracket(header: str, meaning: str) -> str:
    """The unit in a header that was not recognised."""
    if found := re.search(r"[(\[](.*)[)\]]|(%)", header):
        return (found[1] or found[2] or "").strip() if meaning not in WORDS else ""
    tails = (header[gap.start() :].strip() for gap in re.finditer(r"[\s/]", header))
    return next((tail for tail in tails if meaning in (*TIMES, *LIKE_RATES) and factor(meaning, tail)), "")


def _by_cells(column: Column, filled: list[str], has_cells: bool) -> Column:
    """Some headers have two uses, which their cells tell apart."""
    meaning = column.meaning

    def is_numeric() -> bool:
        return bool(meaning) and any(map(written, filled[:50]))

    if meaning == "unit" and column.of and filled and all((cell := written(x)) and not cell.unit for x in filled):
        return column._replace(meaning=column.of, of=None)  # "Cost" over "Unit" and "Total"
    in_percent = meaning in (None, "operating_hours") and filled and all(text.endswith("%") for text in filled)
    if in_percent and parse(f"{column.header} %").meaning == "duty_cycle":
        return column._replace(meaning="duty_cycle")
    if meaning == "units" and filled and not any((cell := written(x)) and not cell.unit for x in filled):
        return column._replace(meaning="unit")
    if meaning == "failures" and any(
        factor("failure_rate", cell.unit) for x in filled if (cell := written(x)) and cell.unit
    ):
        return column._replace(meaning="failure_rate")
    is_a_letter = re.match(r"\w\s*[(\[]", column.header) and not re.search(r"\d", column.unit)
    if (
        meaning == "reliability"
        and is_a_letter
        and not factor(meaning, column.unit)
        and not factor("mtbf", column.unit)
    ):
        return column._replace(meaning=None, unit="")  # R (ohm)
    if meaning == "group" and simplified(column.header) == "area" and is_numeric():
        return column._replace(meaning=None)
    if meaning == "voting" and not any(VOTING.search(text) or IN_WORDS.search(text) for text in filled):
        return column._replace(meaning=None)
    if meaning == "failure_mode" and (not filled or (simplified(column.header) == "mode" and _are_states(filled))):
        return column._replace(meaning=None)
    if meaning == "failure_mode" and column.rank > EXACT:
        return column._replace(meaning=None) if is_numeric() or max(map(len, filled)) < 4 else column
    if meaning == "duty_cycle" and not factor(meaning, column.unit) and re.match(r"(?i)duty\s*[(\[]", column.header):
        return column._replace(meaning=None, unit="")  # a heater's, in kW
    optional = meaning in (*RESOURCES, "quantity", "level", "parent", "mode_ratio", "failures", DERIVED, MODE_RATE)
    if optional and not has_cells and not column.stated:
        return column._replace(meaning=None)
    vague = meaning in ("duty_cycle", "life_limit", "population", "operating_hours", "crews") or column.rank > EXACT
    if vague and not column.stated and not is_numeric() and not any(text[0] == "=" for text in filled):
        return column._replace(meaning=None)
    return column


def _are_states(cells: list[str]) -> bool:
    return all(simplified(cell) in ("active", "standby", "hot", "cold", "series", "parallel") for cell in cells)


def _recognise_the_rest(columns: list[Column], texts: list[list[str]]) -> None:
    """Units and outline numbers show what they are, whatever their header."""
    lacking = None  # the last meaning with no unit, unless a column since then may own the units
    for at, column in enumerate(columns):
        if column.meaning in (*LIKE_RATES, *TIMES, "unit"):
            lacking = None if column.unit or column.meaning in ("fit", "fpmh", "unit") else column.meaning
        elif not column.meaning and not column.problem:
            filled = [text for text in texts[at][:500] if text not in BLANKS]
            if lacking and _are_units(filled):
                columns[at] = column._replace(meaning="unit", of=lacking)
            elif count_an_outline(filled):
                columns[at] = column._replace(meaning="number")
            lacking = None


def _find_a_source(columns: list[Column], texts: list[list[str]]) -> None:
    """In a table with no failure data, the one header that has MTBF or the like among unknown words is a guess."""
    for at, column in enumerate(columns):
        if column.meaning in SOURCES and column.rank > EXACT and _OF_ONE_CLASS.search(column.header):
            columns[at] = column._replace(rank=GUESSED)
    if any(column.kind in SOURCES for column in columns):
        return
    found = [
        (at, header)
        for at, column in enumerate(columns)
        if not column.meaning and not column.problem and not _OF_ANOTHER_KIND.search(column.header)
        if (words := _A_SOURCE.search(column.header.replace("_", " "))) and any(map(written, texts[at][:50]))
        if (header := parse(f"{words[1]} {words[2] or ''}".strip())).meaning in SOURCES
    ]
    if len(found) == 1:
        at, header = found[0]
        columns[at] = Column(columns[at].header, header.meaning, header.unit, rank=GUESSED)


def _are_units(cells: list[str]) -> bool:
    """Single letters may be flags, and '1 year' a figure of its own."""
    return any(len(cell) > 2 and not cell[0].isdigit() for cell in cells) and all(
        factor("failure_rate", cell) or factor("mtbf", cell) for cell in cells
    )


def count_an_outline(cells: list[str]) -> bool:
    """Whether the cells run 1, 1.1, 1.2, 2 with no gap, as measurements do not."""
    last = [0]
    for cell in cells:
        following = [[*last, 1], *([*last[:size], last[size] + 1] for size in range(len(last)))]
        if not (found := [key for key in following if ".".join(map(str, key)) == cell.removesuffix(".0").rstrip(".")]):
            return False
        last = found[0]
    return any(cell.endswith(".2") for cell in cells) and cells[0] != "0.1"


def _by_neighbours(column: Column, meanings: set[str | None]) -> Column:
    name = simplified(column.header)
    if _A_TIME.fullmatch(column.header) and "failures" in meanings and "operating_hours" not in meanings:
        unit = _bracket(column.header, "operating_hours")
        return column._replace(meaning="operating_hours", unit=unit) if unit and factor("mtbf", unit) else column
    if name in ("beta", "β", "shape", "shapeβ", "shapebeta") and "weibull_scale" in meanings:
        return column._replace(meaning="weibull_shape")
    if "failure_mode" in meanings:  # where β is the chance of the effect
        is_ratio = name in _OF_MODES and "mode_ratio" not in meanings and (name or "%" in column.header)
        return column._replace(meaning="mode_ratio", unit=_bracket(column.header, "mode_ratio")) if is_ratio else column
    if name in ("beta", "β"):
        return _ask(column, "a common-cause factor or a Weibull shape", "common_cause", "weibull_shape")
    if name in ("p", "q", "prob", "probability") and meanings.isdisjoint(SOURCES):
        return _ask(column, "the chance of success or of failure", "reliability", "failure_probability")
    return column


def _ask(column: Column, question: str, one: str, other: str) -> Column:
    return column._replace(
        problem=f"Is column '{column.header}' {question}? Rename it {one} or {other}, "
        f"or map it {as_with_column(column.header, one)}."
    )


def _settle_rivals(columns: list[Column]) -> None:
    """Of the columns with one meaning, the plainest header wins; equals are a problem, unless they can be compared."""
    first: dict[str, Column] = {}
    for at in sorted(range(len(columns)), key=lambda at: columns[at].rank):
        column = columns[at]
        if column.meaning not in MEANINGS or column.meaning in _SEVERAL:
            continue
        key = "failure_rate" if column.meaning in RATES and column.rank > EXACT else column.meaning
        rates = [first[name] for name in RATES if name in first and first[name].rank < column.rank]
        other = first.get(column.meaning) or (rates[0] if key == "failure_rate" and column.rank > 1 and rates else None)
        if other is None:
            first[column.meaning] = column
        elif other.rank < column.rank or column.meaning in ("failure_mode", "parent", "level", "life_limit"):
            columns[at] = column._replace(meaning=None)
        elif column.meaning in (*RATES, "mtbf", *CHANCES) and factor(column.kind, column.unit) != factor(
            other.kind, other.unit
        ):
            columns[at] = column._replace(meaning=DERIVED, of=column.meaning, rank=EXACT - 1)  # the same in other units
        else:
            problem = (
                f"Columns '{other.header}' and '{column.header}' both give the {column.meaning}. "
                f"Remove one, or map it {as_with_column(column.header, IGNORE)}."
            )
            columns[at] = column._replace(problem=problem)
