"""The lists in the Spares tab's picker. Their figures are invented."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from sparewise.files.meaning.header import read_table


@dataclass(frozen=True)
class Example:
    title: str
    hint: str
    inputs: Mapping[str, Any]  #: those that differ from their defaults


def _example(title: str, file: str, hint: str, **inputs: Any) -> Example:
    table = read_table(files(__package__).joinpath(file).read_bytes(), file).to_frame()
    return Example(title, hint, {"table": table, **inputs})


OFFERED = {
    "aircraft": _example(
        "Aircraft fleet with a depot (illustrative)",
        "aircraft.csv",
        "Invented figures. See how cheap items get the deepest stock.",
        fleet=24,
        bases=3,
        budget={"cost": 1_350_000},
    ),
    "voyage": _example(
        "Voyage, by mass and volume (illustrative)",
        "voyage.csv",
        "Invented figures, with no resupply. Try less volume.",
        mission_time=120 * 24,
        measure="protection",
        budget={"weight": 280, "volume": 1.4},
    ),
}
