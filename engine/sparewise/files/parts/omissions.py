"""Columns that speak of something which the model does not have. They stay in the table, and so do their warnings."""

import re
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.model.vocabulary import LABELS, simplified

_PLACED = re.compile(r"(?i)parallel|back-?up (for|of|to)\b|stand-?by (for|of|to)\b|bypass|\brbd\b|.redundan")
_IN_PARALLEL = re.compile(r"(?i)(in |active )?parallel( with .*| to .*)?")
_ENDS = (("from", "to"), ("fromnode", "tonode"), ("frombus", "tobus"), ("source", "target"), ("startnode", "endnode"))
_CAPACITY = re.compile(r"(?i)capacity|duty share")
_PRICE = re.compile(r"(?i)cost|price|[$€£]")
_OF_REPAIR = {
    r"proof.?test|(test|inspection) interval": "every failure is taken to be seen at once. For one that stays hidden "
    "until a test, add half the interval to its MTTR",
    r"logistic|delay|\b[am]ldt\b|\bm?adt\b|\bmttd\b|mobili[sz]ation|down ?time|(outage|restoration) (time|duration)"
    r"|(wait(ing)?|response|travel|detection|access|start-?up|restart) time"
    r"|(planned|scheduled|preventive|pm) (maintenance|outage|duration|time)": "a unit is taken to be down for its MTTR "
    "alone. To count a wait, add it to the MTTR",
}
_OF_STORES = {
    r"scrap|condemn|beyond (economic )?repair|\bber\b": "every failed unit comes back after its turnaround. Give the "
    "mean time to repair or replace it",
    r"\bmoq\b|minimum order|(pack|lot|batch) size|order (qty|quantity|multiple)": "spares are bought one at a time",
    r"on order|due in|^spares?$": "only the stock on hand counts as held. Add it to that, if it is held",
    r"shelf.?life": "spares are taken not to age in store",
}


def doubt_the_design(cells: Cells, in_series: bool) -> None:
    if in_series and (column := _of_branches(cells)) is not None:
        cells.warnings.append(
            f"Column '{cells.headers[column]}' speaks of how the rows are connected, but every one was taken to be "
            "needed. Give a structure, a fed_by column, or a column k for how many units must work."
        )
    if cells.has("quantity") and not cells.has("k"):
        cells.warnings += [
            f"Column '{cells.headers[at]}' suggests spare capacity, but every unit was taken to be needed. Add a "
            "column k for how many must work."
            for at in cells.having(None)
            if _has_spare_capacity(cells, at)
        ]
    if cells.has("mttr"):
        _doubt(cells, _OF_REPAIR)


def doubt_the_stores(cells: Cells, fleet: int, bases: int | None) -> None:
    _doubt(cells, _OF_STORES)
    if not cells.has("failures") and set(cells.values("population")) - {None, fleet}:
        cells.guesses.append(
            f"Column '{cells.header('population')}' is not used. Give the size of the fleet, as with --fleet."
        )
    if bases is not None and any(cells.values("base_turnaround")) and not cells.has("base_repair"):
        cells.warnings.append(
            f"Column '{cells.header('base_turnaround')}' is not used, as no base_repair says what share of the "
            "failures is mended at a base."
        )
    if bases is not None and bases > fleet:
        cells.warnings.append(f"There are more bases than systems. Check the size of the fleet, which is {fleet:,}.")


def _doubt(cells: Cells, doubts: dict[str, str]) -> None:
    for at in (at for at in cells.having(None) if cells.holds_numbers(at) and not _PRICE.search(cells.headers[at])):
        words = cells.headers[at].replace("_", " ")
        said = [doubt for pattern, doubt in doubts.items() if re.search(pattern, words, re.IGNORECASE)]
        if said and any(cells.values(at)):
            cells.warnings.append(f"Column '{cells.headers[at]}' is not used: {said[0]}.")


def _of_branches(cells: Cells) -> int | None:
    """The first column that places rows in parallel, gives their two ends, or names other rows."""
    unread = {simplified(cells.headers[at]): at for at in cells.having(None) if any(cells.texts(at))}
    for at in unread.values() if not cells.has("k") else ():
        if _PLACED.search(cells.headers[at].replace("_", " ")) or any(map(_IN_PARALLEL.fullmatch, {*cells.texts(at)})):
            return at
    if ends := [unread[first] for first, second in _ENDS if first in unread and second in unread]:
        return ends[0]
    worded = [at for at in unread.values() if not cells.holds_numbers(at)]
    names = [cells.labels, *(cells.texts(at) for at in cells.having(*LABELS))] if worded else []
    return next((at for at in worded if any(_points_to(cells.texts(at), own) for own in names)), None)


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
