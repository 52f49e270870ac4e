"""Units that stand apart from their numbers: in a column of their own, in a title or in a footnote."""

import re
from collections.abc import Iterator
from itertools import accumulate

from sparewise.files.meaning.columns import BLANKS, IGNORE, Column
from sparewise.files.meaning.vocabulary import DERIVED, simplified
from sparewise.model.columns import RATES, RESOURCES, TIMES, factor
from sparewise.support.units import PIECES

_SPOKEN_OF = {
    "failure_rate": r"rates?\b|λ|lambda|\bunits?\b|\bfigures\b|\bvalues\b",
    "mtbf": r"mt[bt]f|\btimes\b|\blives\b",
    "mttr": r"mttr|repair times?|\ball times\b",
}


def units_by_row(columns: list[Column], texts: list[list[str]]) -> dict[int, list[str]]:
    """For each column that has one, the cells of its column of units. One that belongs to none loses its meaning."""
    found: dict[int, list[str]] = {}
    for at, column in enumerate(columns):
        if column.meaning == "unit":
            owner = _owner(columns, at, {text for text in texts[at] if text not in BLANKS}, set(found))
            if owner is None:
                columns[at] = column._replace(meaning=IGNORE)
            else:
                per = "per " * (simplified(column.header) == "per")
                found[owner] = ["" if text in BLANKS else per + text.removeprefix(per) for text in texts[at]]
                if "failure_mode" in (each.meaning for each in columns):  # where a blank continues the row above
                    found[owner] = list(accumulate(found[owner], _continued))
                columns[at] = column._replace(of=columns[owner].kind)
    for owner in list(found):
        twins = (at for at, other in enumerate(columns) if other.meaning == DERIVED and other.of == columns[owner].kind)
        found |= {at: found[owner] for at in twins if not columns[at].unit}
    return found


def _continued(above: str, own: str) -> str:
    return own or above


def _owner(columns: list[Column], at: int, units: set[str], taken: set[int]) -> int | None:
    """The column that the header names; else the nearest that the units fit; else a rate or a time just before."""
    nearest = sorted(range(len(columns)), key=lambda other: (other > at, abs(other - at)))
    free = [i for i in nearest if i not in taken and columns[i].meaning in (*RATES, *TIMES, *RESOURCES, "failures")]
    free += [i for i in nearest if i not in taken and columns[i].meaning == DERIVED]
    wanted = "cost" if simplified(columns[at].header) == "currency" else columns[at].of
    if named := [i for i in free if columns[i].kind == wanted or (wanted in RATES and columns[i].kind in RATES)]:
        return named[0]
    units = {unit for unit in units if not re.fullmatch(PIECES, unit.casefold())}
    for i in free:
        kind = "failure_rate" if columns[i].kind == "failures" else columns[i].kind
        if any(factor(kind, unit) for unit in list(units)[:50]):
            columns[i] = columns[i]._replace(meaning=kind) if kind != columns[i].kind else columns[i]
            return i
    timed = any(factor("failure_rate", unit) or factor("mtbf", unit) for unit in list(units)[:50])
    beside = [i for i in free if columns[i].kind in (*RATES, *TIMES) and (timed or i == at - 1 or not columns[i].unit)]
    measures = at and columns[at - 1].meaning == "quantity"
    return beside[0] if units and beside and (timed or (not measures and abs(beside[0] - at) == 1)) else None


def unit_in_remarks(column: Column, remarks: list[str]) -> tuple[str, str] | None:
    """The unit that a sentence such as 'All failure rates in FIT' gives a column, with that sentence."""
    if column.unit or column.kind not in _SPOKEN_OF or (column.stated and column.kind == "failure_rate"):
        return None
    for remark in remarks:
        for clause in re.split(r";|[,.] | and ", remark[:400]):
            if subject := re.search(_SPOKEN_OF[column.kind], clause, re.IGNORECASE):
                for unit in _phrases(clause[subject.end() :]):
                    if factor(column.kind, unit):
                        return unit, remark
    return None


def _phrases(clause: str) -> Iterator[str]:
    """Each run of words that could be a unit, the longest first."""
    for start in re.finditer(r"\bin |\bas |\bare |(?=\bper )|[(\[:=] ?", clause, re.IGNORECASE):
        words = re.split(r"[)\]]", clause[start.end() :])[0].rstrip(". ").split()
        yield from (
            " ".join(words[:size])
            for size in range(min(len(words), 6), 0, -1)
            if words[:size] not in (["a"], ["A"], ["-"])
        )
