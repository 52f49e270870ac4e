"""Which rows below a header are not parts: totals, footnotes, rules and repeated headers."""

import re
from decimal import Decimal

from sparewise.files.meaning.columns import Column
from sparewise.model.vocabulary import RESOURCES, SOURCES
from sparewise.support.numbers import written

_TOTAL = re.compile(
    r"((grand|sub|system)[ -]?)?(totals?|sum|summe|gesamt|totale|totaal)(\W.*)?|system:?", re.IGNORECASE
)
_REMARK = re.compile(
    r"[#*]|//|(notes?|source|comments?|remarks?)\s*:|(generated|exported|printed|page) ", re.IGNORECASE
)


def skipped_rows(columns: list[Column], rows: list[tuple[str, ...]], numbers: list[int]) -> dict[int, str]:
    """What each row is taken for, by position, if not for a part. `numbers` show where blank rows lay between."""
    sources = [i for i, column in enumerate(columns) if column.meaning in SOURCES]
    amounts = [i for i, column in enumerate(columns) if column.meaning in RESOURCES]
    stage = next((i for i, column in enumerate(columns) if column.meaning == "stage"), None)
    headers, skipped = tuple(column.header for column in columns), dict[int, str]()
    last_part = next((at for at in reversed(range(len(rows))) if any(rows[at][i] for i in sources)), len(rows))
    for at, row in enumerate(rows):
        rated = any(map(row.__getitem__, sources))
        if rated and at < last_part and row[0] != headers[0] and "--" not in row[0]:
            continue
        label = row[stage or 0] or next((cell for cell in row if cell), "")
        filled = [cell for cell in row if cell]
        apart = at > last_part and (at - 1 in skipped or numbers[at] > numbers[at - 1] + 1)
        if row == headers:
            skipped[at] = "a repeat of the header"
        elif all(re.fullmatch(r":?[-=_]{2,}:?|```\w*", cell) for cell in filled):
            skipped[at] = "a rule"
        elif not rated and (_REMARK.match(label) or (apart and not any(row[i] for i in amounts))):
            skipped[at] = "a remark"
        elif _TOTAL.fullmatch(label) or (stage is not None and not row[stage] and not rated):
            parts = (
                [other for before, other in enumerate(rows[:at]) if before not in skipped] if at >= last_part else []
            )
            named = bool(_TOTAL.fullmatch(label)) and not label.lower().startswith("system")
            if (named and not rated) or (len(parts) > 1 and any(_adds_up(parts, row, i) for i in amounts)):
                skipped[at] = "a total"
    return skipped


def _adds_up(parts: list[tuple[str, ...]], total: tuple[str, ...], column: int) -> bool:
    cells = [written(row[column]) for row in (total, *parts)]
    for reading in (0, 1):
        values = [cell and cell[reading] for cell in cells]
        numbers = [value for value in values if isinstance(value, Decimal)]
        if len(numbers) == len(values) and numbers[0] and abs(sum(numbers[1:]) / numbers[0] - 1) < 1e-3:
            return True
    return False
