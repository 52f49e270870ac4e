"""The scenario format: every key, and what it may hold.

A released version never changes. To add a field, put it in `SECTIONS`, and its value for older files in the next
version's table of defaults. To rename or reshape one, append to `MIGRATIONS` a function that brings a document of the
previous version up to date.
"""

from collections.abc import Callable, Iterable
from copy import deepcopy
from dataclasses import replace
from functools import partial
from typing import Any

from sparewise.files.scenarios.kinds import (
    COUNT,
    ENTRY,
    FLAG,
    POSITIVE,
    TEXT,
    Kind,
    by_name,
    check_keys,
    choice,
    either,
    list_of,
    or_null,
    record,
    whole,
)
from sparewise.support import limits
from sparewise.support.errors import InputError

#: A value for each key of `FIELDS`, as plain JSON data. In a file, "design.goal" is the "goal" inside "design".
Scenario = dict[str, Any]

FORMAT = "sparewise-scenario"
_NEW_IN_2: dict[str, Any] = {
    "parts.warnings": [],
    "parts.confidence": None,
    "whatif.pinned.warnings": [],
    "whatif.pinned.confidence": None,
}


def _with_defaults(defaults: dict[str, Any], document: dict[str, Any]) -> dict[str, Any]:
    """A null pin takes none, and a damaged section is left for the check that follows."""
    for key, default in defaults.items():
        *path, name = key.split(".")
        holder: Any = document
        for step in path:
            holder = holder.get(step) if isinstance(holder, dict) else None
        if isinstance(holder, dict):
            holder.setdefault(name, deepcopy(default))
    return document


#: From version 1 to 2, from 2 to 3, ...
MIGRATIONS: tuple[Callable[[dict[str, Any]], dict[str, Any]], ...] = (partial(_with_defaults, _NEW_IN_2),)
VERSION = 1 + len(MIGRATIONS)

_TEXTS = list_of(TEXT)
_GRID = record({"columns": _TEXTS, "rows": Kind("a list", _TEXTS.fits)})


def _cells(table: dict[str, Any], where: str) -> Iterable[tuple[Kind, Any, str]]:
    yield _GRID, table, where
    width, rows = len(table["columns"]), table["rows"]
    if width > _MOST_COLUMNS or len(rows) > _MOST_ROWS:
        raise InputError(f"{where} is past the limit of {_MOST_ROWS:,} rows and {_MOST_COLUMNS} columns.")
    for number, row in enumerate(rows, 1):
        if not (isinstance(row, list) and all(map(TEXT.fits, row))):
            yield _TEXTS, row, f"row {number} of {where}"
        if len(row) != width:
            raise InputError(f"row {number} of {where} has {len(row):,} cells, for {width} columns.")


# A table that was edited past the reader's limits is a mistake like any other, and must still be saved.
_MOST_ROWS, _MOST_COLUMNS = 2 * limits.ROWS, 2 * limits.COLUMNS
TABLE = replace(_GRID, inside=_cells)
_GOAL = choice("budget", "target")
_PARTS = {
    "table": TABLE,
    "extra_resources": _TEXTS,
    "mission_time": or_null(POSITIVE),
    "mixing": FLAG,
    "warnings": _TEXTS,
    "confidence": or_null(ENTRY),
}
_QUESTION = {
    "goal": _GOAL,
    "budget": or_null(by_name(ENTRY)),
    "target": ENTRY,
    "limits": by_name(ENTRY),
    "resource": or_null(TEXT),
}
SECTIONS: dict[str, dict[str, Kind]] = {
    "design": {
        **_QUESTION,
        "scale": choice("reliability", "unreliability"),
        "formula": choice("none", "kettelle", "bien-67", "bien-83", "moskowitz-mclean", "kulakov-zagoruyko", "exact"),
    },
    "parts": _PARTS,
    "whatif": {
        "tool": choice("none", "pin", "lock", "existing", "improve", "uncertainty"),
        "locks": by_name(COUNT),
        "existing": by_name(either(COUNT, by_name(COUNT))),
        "error_factor": ENTRY,
        "samples": COUNT,
        "seed": COUNT,
        "pinned": or_null(record(_PARTS | _QUESTION)),
    },
    "methods": {
        "method": choice("kettelle", "table", "lagrange", "sensitivity", "branch-and-bound", "concave"),
        "pairing": choice("balanced", "chain"),
        "step": whole(1),
        "multiplier": or_null(POSITIVE),
    },
    "invest": {
        "goal": _GOAL,
        "budget": ENTRY,
        "target": ENTRY,
        "method": choice("exact", "approximate", "recurrence"),
        "table": TABLE,
    },
    "standby": {
        "example": TEXT,
        "rate": ENTRY,
        "unit_cost": ENTRY,
        "replacement_cost": ENTRY,
        "horizon": ENTRY,
        "distribution": choice("exponential", "weibull", "gamma", "lognormal"),
        "shape": ENTRY,
        "may_idle": FLAG,
        "idle_cost": ENTRY,
        "capped": FLAG,
        "max_units": ENTRY,
        "iteration": or_null(ENTRY),
        "remaining": or_null(ENTRY),
        "reach": choice("whole", "near"),
        "costs": choice("excess", "total"),
        "seed": whole(0),
    },
}
FIELDS = {
    "example": TEXT,  # only a label: the table is always in the file, so examples may come and go
    "tab": choice("design", "methods", "invest", "standby"),
    **{f"{section}.{key}": kind for section, kinds in SECTIONS.items() for key, kind in kinds.items()},
}


def check(scenario: Scenario) -> None:
    """Raise an `InputError` that names the first fault, if there is one."""
    check_keys(scenario, FIELDS)
    for key, kind in FIELDS.items():
        kind.check(scenario[key], key)
