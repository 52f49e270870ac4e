"""A tabulated stage: each row gives the whole stage's reliability and resources with so many units."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sparewise.model.kinds.active import refuse_common_cause
from sparewise.model.part import Kind, Part, RowError
from sparewise.support.arrays import Floats, Ints


@dataclass(frozen=True)
class Tabulated(Kind):
    units: int

    fixed_units = property(lambda self: self.units)

    @classmethod
    def of(cls, part: Part, row: Mapping[str, Any]) -> Kind | None:
        if row["units"] is None:
            return None
        refuse_common_cause(row)
        if row["backup"] == "each":
            raise RowError("a tabulated row gives the whole stage's figures; leave it blank here", "backup")
        return cls(int(row["units"]))

    def loss(self, part: Part, units: Ints, negligible: float) -> Floats:
        return np.full(len(units), part.hazard)

    @classmethod
    def stop_rates(cls, parts: Sequence[Part], units: Ints) -> Floats:
        return np.array([part.rate for part in parts])

    def options(self, part: Part, fewest: int, most: int, negligible: float) -> tuple[Ints, Floats]:
        return np.array([self.units]), np.array([part.hazard])

    def fewest_to_survive(self, part: Part) -> int:
        return 2

    def constant_rate(self, part: Part, units: int) -> float | None:
        return 1

    def ceilings(self, part: Part) -> Iterator[str]:
        yield "its best tabulated row"

    def assumptions(self, part: Part) -> Iterator[tuple[str, str]]:
        yield (
            "Tabulated stages",
            "A row gives the figures of the whole stage with that many units, and no other count is considered.",
        )
