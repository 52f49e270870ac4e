"""What a report on a design and a report on a stock have in common."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import sparewise as sw
from sparewise.support.display import condensed
from sparewise.support.validation import Number, exact


@dataclass(frozen=True, eq=False)
class BaseReport:
    title: str
    system: sw.System
    budget: Mapping[str, float]
    #: Warnings from whoever asked for the report, on what the result itself cannot know.
    cautions: tuple[str, ...] = field(default=(), kw_only=True)

    @property
    def byline(self) -> str:
        return f"Sparewise {sw.__version__}, {date.today().isoformat()}"

    def _with_reading(self, notes: tuple[str, ...]) -> tuple[str, ...]:
        return f"Read {self.system.reading.summary}.", *condensed(notes, most=200)


def limits_of(system: sw.System, budget: Mapping[str, Number]) -> dict[str, float]:
    """A budget under the system's own names."""
    return {system.resource_named(name): float(exact(x, "budget")) for name, x in budget.items()}
