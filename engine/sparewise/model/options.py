"""Options: every way to build each stage. This is all that the exact solvers know of a system."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from sparewise.support.arrays import Bools, Floats, Ints, group_starts


@dataclass(frozen=True, eq=False)
class Options:
    """One entry for each option, stage by stage. A design is a *choice*: one position in these arrays a stage."""

    stage: Ints
    loss: Floats  #: −log reliability of the stage
    use: Ints  #: a column of ticks for each resource
    units: Ints
    part: Ints  #: a position in `System.parts`
    mix: Ints  #: where parts are mixed, a count for each of the stage's rows; otherwise zeros
    variant: Ints  #: what else a kind of stage chooses, such as its spares on a shelf; −1 where it has no such choice

    @classmethod
    def of(
        cls, stage: Ints, loss: Floats, use: Ints, units: Ints, part: Ints, variant: Ints | None = None
    ) -> "Options":
        """Options that mix nothing."""
        variant = np.full(len(stage), -1) if variant is None else variant
        return cls(stage, loss, use, units, part, np.zeros((len(stage), 0), np.int32), variant)

    @cached_property
    def starts(self) -> Ints:
        return group_starts(self.stage)

    @property
    def stages(self) -> int:
        return len(self.starts)

    @cached_property
    def least_loss(self) -> Floats:
        return np.minimum.reduceat(self.loss, self.starts)

    @cached_property
    def least_use(self) -> Ints:
        return np.minimum.reduceat(self.use, self.starts)

    def of_stage(self, stage: int) -> Ints:
        return np.arange(*np.searchsorted(self.stage, [stage, stage + 1]))

    def by_stage(self, choices: Ints) -> tuple["Options", Ints]:
        """Rows of choices, as positions in the options of the system's own stages."""
        return self, choices

    def chosen(self, choice: Ints) -> "Options":
        options, own = self.by_stage(choice[None])
        return options.take(own[0])

    def units_of(self, choices: Ints) -> Ints:
        options, own = self.by_stage(choices)
        return options.units[own]

    def variants_of(self, choices: Ints) -> Ints:
        options, own = self.by_stage(choices)
        return options.variant[own]

    def take(self, kept: Bools | Ints) -> "Options":
        return Options(
            *(self.stage[kept], self.loss[kept], self.use[kept], self.units[kept], self.part[kept]),
            *(self.mix[kept], self.variant[kept]),
        )
