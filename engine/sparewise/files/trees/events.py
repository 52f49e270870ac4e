"""What a tree's own file says, whatever its format, and the table of events that it makes."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sparewise.files.trees.logic import Logic

#: The column that holds the mission time for which a probability was worked out from a law.
FIXED_AT = "worked_out_at_hours"
_ORDER = (
    *("failure_probability", "failure_rate", "weibull_scale", "weibull_shape"),
    *("max_units", FIXED_AT, "description"),
)
Figures = dict[str, float | str]  #: an event's cells, by the standard header


@dataclass
class Said:
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class TreeFile:
    """A file's logic is known at once. Its figures may need a mission time."""

    def logic(self, said: Said) -> Logic:
        raise NotImplementedError

    def events(self) -> Collection[str]:
        """Those that it defines, in its own order."""
        raise NotImplementedError

    def figures(self, names: Sequence[str], time: float | None, said: Said) -> list[Figures]:
        raise NotImplementedError

    def described(self, name: str) -> Figures:
        """An event's cells, apart from its failure data."""
        raise NotImplementedError


class Events(NamedTuple):
    headers: list[str]
    rows: list[list[float | str]]


def tabulated(names: Iterable[str], figures: Sequence[Figures]) -> Events:
    present = {header for each in figures for header in each}
    headers = [header for header in _ORDER if header in present]
    rows = [[name, *(each.get(x, "") for x in headers)] for name, each in zip(names, figures, strict=True)]
    return Events(["stage", *headers], rows)
