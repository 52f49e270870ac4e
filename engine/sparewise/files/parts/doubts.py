"""Words in names, remarks and headers that contradict how the table was read."""

import re

from sparewise.files.formats.table import STRUCTURE
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import GUESSED, IGNORE
from sparewise.files.meaning.values import period_of
from sparewise.model.columns import CHANCES, LABELS
from sparewise.support.formatting import as_with_column, format_amount, quoted
from sparewise.support.units import MAN_HOURS

_REDUNDANT = re.compile(
    r"\b\d ?oo ?[2-9]\b|(?<!page )(?<!sheet )\b[1-9] (out )?of [2-9]\b|(?<!non-)(?<!not )(?<!no )\bredundant\b"
    r"|duty ?/ ?standby|\bn ?\+ ?\d\b|\b[2-9] ?[x×] ?(100|50|33|25) ?%",
    re.IGNORECASE,
)
_ABSENT = re.compile(r"\b(dn[pfi]|do not (populate|fit|place)|not (fitted|populated|installed))\b", re.IGNORECASE)
_SEVERAL = re.compile(r"([A-Z]{1,3})\d+\s*(?:[,;&]|-|–|\.\.|\s)\s*\1\d+.*", re.IGNORECASE)
_IN_NAME = re.compile(
    r".*(?:[ (][x×] ?(?:[2-9]|[1-9]\d)\)?|\((?:[2-9]|[1-9]\d) ?(?:[x×]|off|pcs)\))|(?:[2-9]|[1-9]\d) ?[x×] .*"
    r"|.*[a-z]{2}s \((?:[2-9]|[1-9]\d)\)|[2-9] [a-z]+[^s\W]s",
    re.IGNORECASE,
)
_A_SPARE = re.compile(
    r"(?i)\b(?:stand-?by|back-?up|spare|(?<!non-)redundant)\b(?! (?:parts?|ring|plate|led|switch|mode|batter))"
    r"|\bin parallel\b|^parallel(?: group)? ?\w?$|^train [b2]$"
)
_GIVE_K = "but every unit was taken to be needed. Add a column k for how many must work."


def doubt_the_words(cells: Cells, mission_time: float | None) -> None:
    """Run before any column is merged away, while each row still has its own text."""
    counted, arranged = cells.has("quantity", "k"), cells.has("k", "fed_by") or STRUCTURE in cells.settings
    for at in cells.having(None, IGNORE, *LABELS):
        if at < len(cells.opened) and at not in cells.claimed and cells.columns[at].rank >= 0:
            _doubt_a_column(cells, at, counted, arranged)
    if not arranged and (remarks := [remark[:80] for remark in cells.remarks if _REDUNDANT.search(remark)]):
        cells.guesses.append(f"The remark {quoted(remarks, 2)} speaks of redundancy, {_GIVE_K}")
    guessed = any(not cells.columns[at].stated for at in cells.having("stage"))
    if guessed and not arranged and not cells.has("redundancy") and (names := _named_as_spares(cells)):
        cells.guesses.append(
            f"The name {names} suggests a unit that backs up another, but every row was taken to be needed. If it "
            "does, give a structure, or make the two one row with a k."
        )
    if guessed and not counted and (several := quoted(filter(_IN_NAME.fullmatch, cells.labels))):
        cells.guesses.append(f"The name {several} suggests several units, but one was counted. Add a quantity column.")
    if guessed and (tail := _below_the_only_gap(cells)):
        cells.guesses.append(
            f"{quoted(cells.labels[row] for row in tail)} stands below a blank row, and was counted as a part. If it "
            "is a parameter or a result, delete it."
        )
    for at in cells.having(*CHANCES):
        period = period_of(cells.columns[at].unit)
        if period and mission_time and abs(float(period) / mission_time - 1) > 1e-3:
            cells.guesses.append(
                f"Column '{cells.headers[at]}' is stated for {format_amount(float(period))} hours, and was used as it "
                f"stands, not for the mission of {format_amount(mission_time)}. Give a failure rate to change the time."
            )
    for column in (column for column in cells.columns if column.rank == GUESSED and column.meaning):
        cells.guesses.append(
            f"Column '{column.header}' was taken for the {column.meaning} of one unit, although not all of its header "
            f"is understood. To confirm that, map it {as_with_column(column.header, column.kind)}."
        )
    for at in cells.having("mttr"):
        if any(MAN_HOURS.search(text) for text in {cells.columns[at].unit, *cells.texts(at)}):
            cells.guesses.append(
                f"Column '{cells.headers[at]}' is in man-hours, and was read as the hours that a repair takes, which "
                "holds if one person does the work. Otherwise divide it by the size of the crew."
            )


def _below_the_only_gap(cells: Cells) -> range:
    """A few last rows that are set apart, in a table with no other blank row and no heading."""
    numbers = cells.table.numbers
    gaps = [row for row, at in enumerate(cells.origins) if row and numbers[at] > numbers[at - 1] + 1]
    is_a_footer = (
        len(gaps) == 1 and len(cells) - gaps[0] <= min(3, gaps[0] - 1) and not cells.has("group", "failure_mode")
    )
    return range(gaps[0], len(cells)) if is_a_footer else range(0)


def _named_as_spares(cells: Cells) -> str:
    names = (text for at in cells.having("stage", "group", "description") for text in dict.fromkeys(cells.texts(at)))
    return quoted(filter(_A_SPARE.search, names))


def _doubt_a_column(cells: Cells, at: int, counted: bool, arranged: bool) -> None:
    header, texts = cells.headers[at], cells.texts(at)
    joined = "\n".join(set(texts))

    def where(pattern: re.Pattern[str]) -> str:
        return quoted(label for label, text in zip(cells.labels, texts, strict=True) if pattern.search(text))

    if not arranged and _REDUNDANT.search(joined):
        cells.guesses.append(f"Column '{header}' speaks of redundancy for {where(_REDUNDANT)}, {_GIVE_K}")
    elif _ABSENT.search(joined):
        cells.guesses.append(
            f"Column '{header}' says that {where(_ABSENT)} is not fitted, but it is counted. Give it a quantity of 0."
        )
    elif not counted and cells.columns[at].meaning == "reference" and any(map(_SEVERAL.fullmatch, texts)):
        cells.guesses.append(
            f"Column '{header}' suggests that some rows stand for several units, but each was counted once. "
            "If so, add a quantity column, or map one."
        )
