"""The table as it stands: how reliable it is, and which stages hold it back."""

from dataclasses import dataclass

import pandas as pd

import sparewise as sw
from sparewise.model.columns import COUNTED
from sparewise.model.kinds.repaired import Repaired
from sparewise.model.part import Part


@dataclass(frozen=True, eq=False)
class AsBuilt:
    """Worked out once for each table. Where nothing is `found`, the `refusal` says why."""

    system: sw.System
    found: sw.Evaluation | None = None
    stages: pd.DataFrame | None = None  #: weakest first
    warnings: tuple[str, ...] = ()
    chose: bool = False  #: whether a stage was built from the first of several alternatives
    refusal: str = ""

    @classmethod
    def of(cls, system: sw.System) -> "AsBuilt":
        try:
            found = sw.evaluate(system)
        except sw.SparewiseError as error:
            return cls(system, warnings=system.warnings, refusal=str(error))
        frame = found.to_frame()
        chose = any(sum(system.parts[row].units is None for row in stage.rows) > 1 for stage in system.every_stage)
        stages = frame.loc[:, ~frame.columns.duplicated()]  # a resource may have any name
        _ = found.design and found.design.single_points  # so that no view has to wait for them
        return cls(system, found, stages, found.warnings, chose)

    @property
    def design(self) -> sw.Design | None:
        return self.found.design if self.found else None

    @property
    def counts_only(self) -> bool:
        """Whether the list has nothing to budget but its units."""
        return self.system.resources == (COUNTED,)

    @property
    def lacking(self) -> tuple[str, ...]:
        """The resources of which some amount is missing, so that nothing can be optimised."""
        return tuple(self.system.reading.lacking)

    def leads(self, is_own: bool) -> bool:
        """Whether this is the first answer, as it is for a user's own list."""
        return self.design is not None and (is_own or self.counts_only or bool(self.lacking))


def waits_for_crews(*parts: Part) -> bool:
    return any(isinstance(part.kind, Repaired) and part.kind.crews is not None for part in parts)
