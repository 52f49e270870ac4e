"""The columns in which a stores list gives its demand, where a reliability list would give a failure rate."""

import re

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.meaning.vocabulary import DERIVED
from sparewise.model.columns import SHARE, SOURCES, factor

_BETWEEN_REMOVALS = re.compile(
    r"(?:mtbu?r|mtbd|mean time between (?:unscheduled )?(?:removals?|replacements?|demands?))\b(.*)", re.IGNORECASE
)
_REMOVAL_RATE = re.compile(r"(?:(?:unscheduled )?removal rate|urr)\b(.*)", re.IGNORECASE)
_DEMAND = re.compile(
    r"(?:(annual|yearly|monthly|weekly|daily) )?"
    r"(?:demand|consumption|removals|issues|usage(?<!^usage))(?: rate)?\b(.*)",
    re.IGNORECASE,
)
_PERIODS = {"annual": "year", "yearly": "year", "monthly": "month", "weekly": "week", "daily": "day"}
_SENT_AWAY = re.compile(r"nrts\b", re.IGNORECASE)
_IN_FLIGHT = re.compile(r"(?<![a-z])e?fh\b|flight|flying", re.IGNORECASE)


def stock_columns(cells: Cells) -> dict[str, str]:
    """How to map the table anew. Each row is an item, so a part or a part number names it where nothing else does."""
    names = (
        [] if cells.has("stage") else [at for name in ("part", "description", "reference") for at in cells.having(name)]
    )
    away = [] if cells.has("base_repair") else [at for at in cells.having(None) if _SENT_AWAY.match(cells.headers[at])]
    shares = {cells.headers[at]: "base_repair" for at in away[:1]}
    return {cells.headers[at]: "stage" for at in names[:1] if all(cells.texts(at))} | shares | _demand(cells)


def _demand(cells: Cells) -> dict[str, str]:
    """Removals outrank failures, since each takes a spare whether or not it had failed."""
    rates = [at for at, column in enumerate(cells.columns) if column.kind in SOURCES]
    if any(cells.columns[at].rank < 0 for at in rates):  # the user's own choice
        return {}
    for at in (at for at in cells.having(None) if cells.holds_numbers(at)):
        header = cells.headers[at].replace("_", " ").strip()
        for pattern, meaning in ((_BETWEEN_REMOVALS, "mtbf"), (_REMOVAL_RATE, "failure_rate")):
            if found := pattern.fullmatch(header):
                unit = _unit(found[1])
                return {cells.headers[other]: IGNORE for other in rates} | {
                    cells.headers[at]: f"{meaning} ({unit})" if unit else meaning
                }
    for at in cells.having(None) if not rates else ():
        if found := _DEMAND.fullmatch(cells.headers[at].replace("_", " ").strip()):
            unit = re.sub(r"(?i)^(?:units?|pcs|ea|qty)\b", "", _unit(found[2])).strip()
            unit = unit or (f"per {_PERIODS[found[1].casefold()]}" if found[1] else "")
            if unit and factor("failure_rate", unit):
                return {cells.headers[at]: f"{'total ' * cells.has('quantity')}failure rate ({unit})"}
    return {}


def doubt_the_demand(cells: Cells, mapped: dict[str, str], fleet: int) -> None:
    for header, meaning in mapped.items():
        if meaning.startswith(("total", "failure rate")):
            said = f"Column '{header}' is taken as the demand of one system, from all its units."
            cure = " If it is the whole fleet's, ask for a fleet of 1." * (fleet > 1)
            (cells.guesses if cure else cells.notes).append(said + cure)
        elif meaning == IGNORE:
            cells.notes.append(f"Removals set the demand for spares, in place of column '{header}'.")
    for at in cells.having(*SOURCES, DERIVED, "operating_hours") if not cells.has("duty_cycle") else ():
        if _IN_FLIGHT.search(cells.headers[at]):
            cells.guesses.append(
                f"Column '{cells.headers[at]}' counts flight hours, but with no duty cycle every system is taken to "
                "fly 24 hours a day. Add a column such as 'Utilisation (hours per day)'."
            )
            return


def read_shares_sent_away(cells: Cells) -> None:
    """NRTS, the share that is not repairable at this station, is what base_repair leaves."""
    for at in cells.having("base_repair"):
        if _SENT_AWAY.match(cells.headers[at]):
            for row, share in enumerate(cells.numbers(at, SHARE)):
                cells.put(at, row, None if share is None else 1 - share)
            cells.notes.append(f"The share mended at a base is one less '{cells.headers[at]}'.")


def _unit(tail: str) -> str:
    return tail.strip(" ,()[]")
