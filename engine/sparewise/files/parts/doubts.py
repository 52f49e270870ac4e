"""What is not read, but suggests that the answer is not the one wanted."""

import re

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.values import period_of
from sparewise.model.vocabulary import LABELS, simplified
from sparewise.support.formatting import format_amount, quoted
from sparewise.support.numbers import whole_numbers
from sparewise.support.units import CHANCES

_REDUNDANT = re.compile(
    r"\b\d ?oo ?[2-9]\b|\b[1-9] (out )?of [2-9]\b|(?<!non-)(?<!not )(?<!no )\bredundant\b|duty ?/ ?standby"
    r"|\bn ?\+ ?\d\b|\b[2-9] ?[x×] ?(100|50|33|25) ?%",
    re.IGNORECASE,
)
_ABSENT = re.compile(r"\b(dn[pfi]|do not (populate|fit|place)|not (fitted|populated|installed))\b", re.IGNORECASE)
_SEVERAL = re.compile(r"([A-Z]{1,3})\d+\s*(?:[,;&]|-|–|\.\.|\s)\s*\1\d+.*", re.IGNORECASE)
_IN_NAME = re.compile(
    r".*(?:[ (][x×] ?(?:[2-9]|[1-9]\d)\)?|\((?:[2-9]|[1-9]\d) ?(?:[x×]|off|pcs)\))|(?:[2-9]|[1-9]\d) ?[x×] .*",
    re.IGNORECASE,
)
_COUNT_HEADERS = ("n", "nr", "no", "number", "num", "amount", "nos", "q")
_MATTERS = re.compile(
    r"factor|multiplier|^length|dormant|non-?operating|standby (failure )?rate|^redundan"
    r"|^(not )?fitted|^dn[pf]$|^populate",
    re.IGNORECASE,
)


def raise_doubts(cells: Cells, mission_time: float | None) -> None:
    """Run before any column is merged away, while each row still has its own text."""
    unread = [at for at in cells.having(None, IGNORE, *LABELS) if cells.columns[at].rank >= 0]
    for at in (at for at in unread if at < len(cells.table.headers)):
        header, texts, own = cells.headers[at], cells.texts(at), cells.columns[at].meaning is None
        joined = "\n".join(set(texts))
        if not cells.has("k") and _REDUNDANT.search(joined):
            names = quoted(cells.labels[row] for row, text in enumerate(texts) if _REDUNDANT.search(text))
            cells.guesses.append(
                f"Column '{header}' speaks of redundancy for {names}, but every unit was taken to be needed. "
                "Add a column k for how many must work."
            )
        elif _ABSENT.search(joined):
            names = quoted(cells.labels[row] for row, text in enumerate(texts) if _ABSENT.search(text))
            cells.guesses.append(
                f"Column '{header}' says that {names} is not fitted, but it is counted. Give it a quantity of 0."
            )
        elif (
            own
            and _MATTERS.search(header.replace("_", " "))
            and len(set(texts)) > 1
            and not re.search("form|power", header.casefold())
        ):
            cells.guesses.append(f"Column '{header}' is not used, although it may bear on reliability.")
        elif not cells.has("quantity", "k") and _counts(cells, at):
            cells.guesses.append(
                f"Column '{header}' suggests that some rows stand for several units, but each was counted once. "
                "If so, add a quantity column, or map one."
            )
    guessed = any(not cells.columns[at].stated for at in cells.having("stage")) and not cells.has("quantity", "k")
    if guessed and (several := quoted(filter(_IN_NAME.fullmatch, cells.labels))):
        cells.guesses.append(f"The name {several} suggests several units, but one was counted. Add a quantity column.")
    for at in cells.having(*CHANCES):
        period = period_of(cells.columns[at].unit)
        if period and mission_time and abs(float(period) / mission_time - 1) > 1e-3:
            cells.guesses.append(
                f"Column '{cells.headers[at]}' is stated for {format_amount(float(period))} hours, and was used as it "
                f"stands, not for the mission of {format_amount(mission_time)}. Give a failure rate to change the time."
            )


def _counts(cells: Cells, at: int) -> bool:
    texts = cells.texts(at)
    if cells.columns[at].meaning == "reference":
        return any(map(_SEVERAL.fullmatch, texts))
    if re.search(r"\b(qty|quantit|number of|no\.? of)", cells.headers[at], re.IGNORECASE):
        return any(count > 1 for text in set(texts) for count in whole_numbers([text], below=10**9))
    if simplified(cells.headers[at]) not in _COUNT_HEADERS or not (numbers := whole_numbers(texts, below=10_000)):
        return False
    return max(numbers) > 1 and (numbers != sorted(set(numbers)) or numbers[0] > 1) and not cells.has("failure_mode")
