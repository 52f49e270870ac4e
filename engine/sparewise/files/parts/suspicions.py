"""What an unread column may mean for the answer. These sentences join the one warning that names such columns."""

import re
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.harmless import CONDITIONS, OF_EFFECTS, is_harmless, numbers_the_rows
from sparewise.files.meaning.vocabulary import parse, simplified, words_of
from sparewise.model.columns import LABELS, OF_SPARES
from sparewise.support.numbers import whole_numbers

_PLACED = re.compile(r"(?i)parallel|back-?up (for|of|to)\b|stand-?by (for|of|to)\b|bypass|\brbd\b|redundan")
_IN_PARALLEL = re.compile(r"(?i)(in |active )?parallel( with .*| to .*)?")
_ENDS = (("from", "to"), ("fromnode", "tonode"), ("frombus", "tobus"), ("source", "target"), ("startnode", "endnode"))
_CAPACITY = re.compile(r"(?i)capacity|duty share")
_PRICE = re.compile(r"(?i)cost|price|[$€£]")
_OF_LOSSES = re.compile("down ?time|outage|failure|repair|maint|test")
_OF_ANY_SHEET = CONDITIONS | OF_EFFECTS
_A_MEASUREMENT = re.compile(r"(?i)[(\[]|hours|time|length")
_ALL_NEEDED = "Every row and unit is taken to be needed: give a structure, a fed_by column, or a column k."
_SHELF = "To count the wait for one, ask for spares on the shelf, as with --shelf."
_SEVERAL = "Each row was counted once, so a count of several units must be mapped to quantity."
_OF_DESIGNS = {
    r"proof ?test|(test|inspection) interval|^t ?[1i]\b": "Every failure is taken to be seen at once. Failures that "
    "stay hidden until a test are not modelled, so the true risk may be many times as high.",
    r"\bage\b|hours (run|used|so far)|\bts[no]\b": "Every unit is taken to be new.",
    r"dormant|non ?operating|standby (failure )?rate": "A waiting unit is taken never to fail.",
}
_OF_REPAIR = {
    r"logistic|delay|\b[am]ldt\b|\bm?adt\b|\bmttd\b|mobili[sz]ation|down ?time|(outage|restoration) (time|duration)"
    r"|(wait(ing)?|response|travel|detection|access|start ?up|restart) time"
    r"|(planned|scheduled|preventive|pm) (maintenance|outage|duration|time)": "A unit is taken to be down for its MTTR "
    "alone. To count a wait, add it to the MTTR.",
}
_OF_STORES = {
    r"scrap|condemn|beyond (economic )?repair|\bber\b": "Every failed unit is taken to come back after its turnaround.",
    r"\bmoq\b|minimum order|(pack|lot|batch) size|order (qty|quantity|multiple)": "Spares are bought one at a time.",
    r"on order|due in|^spares?$": "Only the stock on hand counts as held.",
    r"shelf ?life": "Spares are taken not to age in store.",
}
_OF_BUYING = re.compile(r"\bmoq\b|minimum order|(pack|lot|batch|reel) size|order (qty|quantity|multiple)|on order")


def for_a_design(cells: Cells, at: int, *, in_series: bool) -> str | bool | None:
    """A `Suspicion`, for `close_accounts`."""
    opened, words, own = cells.opened[at], " ".join(words_of(cells.headers[at])), parse(cells.headers[at]).meaning
    if opened.meaning in LABELS or not any(cells.as_given(at)):
        return None
    if own in OF_SPARES or _OF_BUYING.search(words):  # a wait for a spare can lengthen a repair, and nothing else
        waits = cells.has("mttr") and own in ("turnaround", "base_turnaround", "ship_time")
        return waits and f"A spare is taken to be at hand, so that a unit is down for its MTTR alone. {_SHELF}"
    if {"and", "or"} & {text.casefold() for text in cells.as_given(at)}:
        return in_series and "Every row is taken to be needed. A table of gates also needs a column parent, or inputs."
    if _places_rows(cells, at):
        return in_series and not cells.has("k") and _ALL_NEEDED
    if own == "operating_hours":
        steady = len(set(cells.as_given(at)) - {""}) == 1 and cells.had("failure_mode")
        return not steady and "Every part is taken to be new, and to run for the whole mission."
    if hint := _hint(cells, at, words, _OF_DESIGNS | (_OF_REPAIR if cells.has("mttr") else {})):
        return hint
    if _PRICE.search(words) and not cells.has("cost") and cells.holds_numbers(at) and not _OF_LOSSES.search(words):
        return "No column is read as the cost of a unit."
    return _SEVERAL if _may_count(cells, at) else None


def for_a_stock(cells: Cells, at: int, *, fleet: int) -> str | bool | None:
    """A `Suspicion`, for `close_accounts`."""
    words = " ".join(words_of(cells.headers[at]))
    if cells.opened[at].meaning == "population":
        return bool(set(cells.values(at)) - {None, fleet}) and "Give the size of the fleet, as with --fleet."
    return _hint(cells, at, words, _OF_STORES) or (_SEVERAL if _may_count(cells, at) else None)


def _hint(cells: Cells, at: int, words: str, hints: dict[str, str]) -> str | None:
    if not cells.holds_numbers(at) or _PRICE.search(cells.headers[at]):
        return None
    return next((hint for pattern, hint in hints.items() if re.search(pattern, words)), None)


def _may_count(cells: Cells, at: int) -> bool:
    if cells.has("quantity", "k") or cells.opened[at].meaning or (not at and numbers_the_rows(cells.as_given(at))):
        return False
    if _A_MEASUREMENT.search(cells.headers[at]):
        return False
    numbers = whole_numbers(filter(None, cells.as_given(at)), below=100)
    return max(numbers, default=0) > 1 and not is_harmless(cells.headers[at], cells.as_given(at), _OF_ANY_SHEET)


def _places_rows(cells: Cells, at: int) -> bool:
    """Whether a column puts rows in parallel, gives their ends, names other rows, or shows spare capacity."""
    if cells.columns[at].meaning is not None:
        return False
    texts, unread = cells.texts(at), {simplified(cells.headers[each]) for each in cells.having(None)}
    if _PLACED.search(cells.headers[at].replace("_", " ")) or any(map(_IN_PARALLEL.fullmatch, {*texts})):
        return not {text.casefold() for text in texts} <= {"", "-", "no", "n", "none", "0"}
    if any(simplified(cells.headers[at]) in ends and unread.issuperset(ends) for ends in _ENDS):
        return True
    if cells.holds_numbers(at):
        return _has_spare_capacity(cells, at)
    return any(_points_to(texts, own) for own in [cells.labels, *map(cells.texts, cells.having(*LABELS))])


def _points_to(texts: list[str], names: list[str]) -> bool:
    """Whether every filled cell lists the names of other rows, and at least two are named."""
    known, named = set(names), 0
    for text, name in zip(texts, names, strict=True):
        pieces = {piece.strip() for piece in re.split(r"[;|,+&]| and | or ", text)} - {"", "-"}
        if name in pieces or not pieces <= known:
            return False
        named += len(pieces)
    return named > 1


def _has_spare_capacity(cells: Cells, at: int) -> bool:
    header, texts = cells.headers[at], cells.texts(at)
    if not _CAPACITY.search(header) or not ("%" in header or all(text.endswith("%") for text in texts if text)):
        return False
    shares = (re.match(r"\d+", text) for text in texts)
    return any(
        share and isinstance(n, Decimal) and (n - 1) * (int(share[0]) + 1) >= 100
        for share, n in zip(shares, cells.values("quantity"), strict=True)
    )
