"""Options: every way to build each stage. This is all that the exact solvers know of a system."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sparewise.support.arrays import Bools, Floats, Ints, group_starts


class Insides(NamedTuple):
    """What one copy holds in each option of an assembly. The option's `variant` is a row of these arrays."""

    options: "Options"  #: of the stages in a copy
    choices: Ints
    hoped: Floats  #: the option's loss, or less where it stands for better ones that were left out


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
    insides: Mapping[int, Insides] = field(default_factory=dict, kw_only=True)  #: by the row of each assembly

    @classmethod
    def of(
        cls, stage: Ints, loss: Floats, use: Ints, units: Ints, part: Ints, variant: Ints | None = None
    ) -> "Options":
        """Options that mix nothing."""
        variant = np.full(len(stage), -1) if variant is None else variant
        return cls(stage, loss, use, units, part, np.zeros((len(stage), 0), np.int32), variant)

    @staticmethod
    def joined(batches: Sequence["Options"]) -> "Options":
        """One batch after another. Their `mix` must be equally wide."""
        names = "stage", "loss", "use", "units", "part", "mix", "variant"
        insides = {row: each for batch in batches for row, each in batch.insides.items()}
        return Options(*(np.concatenate([getattr(x, name) for x in batches]) for name in names), insides=insides)

    def inside(self, option: int) -> "Options":
        """The option of each stage in one copy of an assembly."""
        insides = self.insides[int(self.part[option])]
        return insides.options.take(insides.choices[self.variant[option]])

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
        """A column for each stage, inner ones too, in the order of the table."""
        options, own = self.by_stage(choices)
        if not options.insides or not len(own):
            return options.units[own]
        columns = options._units_by_row(own)
        return np.column_stack([columns[row] for row in sorted(columns)])

    def _units_by_row(self, choices: Ints, built: Bools | bool = True) -> dict[int, Ints]:
        columns = {}
        for first, column in zip(np.minimum.reduceat(self.part, self.starts).tolist(), choices.T, strict=True):
            columns[first] = units = self.units[column] * built
            if (held := self.insides.get(first)) is not None:
                columns |= held.options._units_by_row(held.choices[self.variant[column]], units > 0)
        return columns

    def variants_of(self, choices: Ints) -> Ints:
        options, own = self.by_stage(choices)
        return options.variant[own]

    def take(self, kept: Bools | Ints) -> "Options":
        return Options(
            *(self.stage[kept], self.loss[kept], self.use[kept], self.units[kept], self.part[kept]),
            *(self.mix[kept], self.variant[kept]),
            insides=self.insides,
        )
