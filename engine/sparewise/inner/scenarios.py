"""The scenario format, and writing files safely."""

from sparewise.files.scenarios.fields import FIELDS, SECTIONS, TABLE, VERSION, Scenario, check
from sparewise.files.scenarios.files import (
    MOST_BYTES,
    TOO_LARGE,
    from_bytes,
    holds_scenario,
    parse,
    read_scenario,
    to_bytes,
    write_scenario,
)
from sparewise.files.scenarios.kinds import Kind, shown
from sparewise.support.atomic import write_atomically

__all__ = [
    "FIELDS",
    "MOST_BYTES",
    "SECTIONS",
    "TABLE",
    "TOO_LARGE",
    "VERSION",
    "Kind",
    "Scenario",
    "check",
    "from_bytes",
    "holds_scenario",
    "parse",
    "read_scenario",
    "shown",
    "to_bytes",
    "write_atomically",
    "write_scenario",
]
