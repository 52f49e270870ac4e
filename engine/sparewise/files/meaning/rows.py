"""The rows below a header that are no data at all: rules, remarks, repeated headers and figures of the whole."""

import re

from sparewise.files.meaning.columns import Column
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.vocabulary import Header, parse
from sparewise.model.columns import NAMES, RATES, RESOURCES, SOURCES
from sparewise.support.numbers import written

REPEAT = "a repeat of the header"
_REMARK = re.compile(
    r"[#*†]|//|(notes?|sources?|comments?|remarks?)\s*\d*\s*:|(generated|exported|printed|page) "
    r"|(prepared|checked|approved|reviewed) by",
    re.IGNORECASE,
)
_RULE = re.compile(r":?[-=_]{2,}:?|```\w*")
MISSION = re.compile(r"mission(?:[ _](?:time|duration|length))?\b(?=\s*(?:$|[:=,(\[]|in\b))", re.IGNORECASE)
_OF_THE_WHOLE = re.compile(r"^(?:(?:system|overall|total|mission|series|combined)\s+)+|\s*[:=]\s*$", re.IGNORECASE)
_A_RESULT = re.compile(r"(?i)mt[bt]f|mean|reliab|availab|rate|lambda|fpmh|zuverl|verf|fiab")  # and not 'Unit R'
_STATISTIC = re.compile(r"(?i)average|mean|median|min(imum)?|max(imum)?|std\.? ?dev\.?|target|requirement|goal")
_PARAMETER = re.compile(
    r"(?i).*\S\s*[:=]|.*\bfactor|hours per \w+|"
    r"(?:alpha|α|confidence|significance|t|time|temperature|duty cycle)\b(?: level| ?[(\[].*)?"
)


def asides(columns: list[Column], table: Table) -> dict[int, str]:
    """What each such row is taken for, by its position."""
    rows, numbers = table.rows, table.numbers
    sources = [at for at, column in enumerate(columns) if column.kind in (*SOURCES, "lambda_du", "lambda_d", "pfd")]
    amounts = [at for at, column in enumerate(columns) if column.meaning in (*RESOURCES, "quantity", "failure_mode")]
    names = [at for at, column in enumerate(columns) if column.meaning in NAMES]
    stage = next((at for at, column in enumerate(columns) if column.meaning == "stage"), None)
    guessed = stage is not None and not columns[stage].stated
    skipped: dict[int, str] = {}
    has_figure = (at for at in reversed(range(len(rows))) if any(rows[at][i] and written(rows[at][i]) for i in sources))
    last_part = next(has_figure, len(rows))
    headers = [*table.header_rows, table.headers]
    for at, row in enumerate(rows):
        rated = (sources and row[sources[0]]) or any(map(row.__getitem__, sources))
        if row in headers:
            skipped[at] = REPEAT
        elif (rated and at < last_part - 10 and "--" not in row[sources[0]] and "==" not in row[sources[0]]) or not (
            filled := [cell for cell in row if cell]
        ):
            continue
        elif all(map(_RULE.fullmatch, filled)):
            skipped[at] = "a rule"
        elif guessed and at and len(filled) <= 3 and (MISSION.match(filled[0]) or result_named(filled[0])):
            skipped[at] = "a figure of the whole system"
        elif at and 1 < len(filled) <= 3 and _is_a_parameter(filled[0], _is_apart(at, numbers, skipped), guessed):
            skipped[at] = "a parameter"
        elif not rated or (len(filled) == 1 and len(filled[0].split()) > 3):
            apart = at > last_part and _is_apart(at, numbers, skipped)
            prose = len(filled) == 1 and len(filled[0].split()) > 4 and (filled[0][-1] == "." or at > last_part)
            label = next((row[i] for i in names if row[i]), filled[0])
            if prose or _REMARK.match(label) or (apart and not any(row[i] for i in amounts)):
                skipped[at] = "a remark"
    return skipped


def result_named(label: str) -> Header | None:
    """What a row such as 'System MTBF (h)' or 'Reliability:' gives. No part is called that."""
    bare = _OF_THE_WHOLE.sub("", label).strip()
    is_result = _A_RESULT.search(bare) and parse(bare).meaning in ("mtbf", "reliability", "availability", *RATES)
    return parse(bare) if is_result else None


def _is_a_parameter(label: str, is_apart: bool, guessed: bool) -> bool:
    """Under the header `stage`, only a blank row above can tell it from a part."""
    is_plain = label.endswith("=") or _STATISTIC.fullmatch(label)
    return bool((is_apart and (is_plain or _PARAMETER.fullmatch(label))) or (guessed and is_plain))


def _is_apart(at: int, numbers: list[int], skipped: dict[int, str]) -> bool:
    return at - 1 in skipped or numbers[at] > numbers[at - 1] + 1
