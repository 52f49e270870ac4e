"""A network's blocks as options: each stage's own, then each group's, up to the blocks that are in series."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from sparewise.allocation.stages.generate import generate, optimistic
from sparewise.allocation.structure.climbing import climbed
from sparewise.allocation.structure.folding import QUICKLY_LISTED, largest
from sparewise.allocation.structure.listing import SAMPLE, Listing, Terms, finished
from sparewise.allocation.structure.merging import merged
from sparewise.allocation.structure.proving import proven_steps
from sparewise.allocation.structure.sweeping import swept
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.structure.blocks import NETWORK, STAGE, Block
from sparewise.model.system import System
from sparewise.model.whole import require_coherent
from sparewise.support.arrays import Bools, Ints


def stage_options(system: System, negligible: float, scope: Scope | None) -> Options:
    """The stages' options, and for each stage that may be left out one with no unit and an infinite loss."""
    require_coherent(system, "Optimisation")
    options = generate(system, negligible, scope)
    optional = [number for number, stage in enumerate(system.stages) if stage.min_units == 0]
    held_out = [number for number in optional if system.stages[number].max_units == 0]
    absent = options.take(options.starts[optional])
    absent = replace(absent, loss=absent.loss + np.inf, use=0 * absent.use, units=0 * absent.units, mix=0 * absent.mix)
    present = options.take(~np.isin(options.stage, held_out))
    joined = Options.joined([absent, present])
    return joined.take(np.argsort(joined.stage, kind="stable")) if optional else options


class Lister:
    """Lists blocks along `costs`, a row for each of the stages' `options`."""

    def __init__(self, options: Options, costs: Ints, terms: Terms) -> None:
        self._options, self._costs, self._terms = options, costs, terms
        self._ends = np.append(options.starts, len(options.loss)).tolist()
        hopeful, flattered = optimistic(options, terms.cut)
        self._loss = hopeful.loss if terms.hopeful else options.loss
        self._flattered: Bools = flattered & terms.hopeful

    def of_stages(self, stages: Iterable[int]) -> list[Listing]:
        return [self.listed(Block(STAGE, stage=stage)) for stage in stages]

    def listed(self, block: Block, whole: bool = False, cut: float | None = None) -> Listing:
        """With `whole`, a stage's listing is left as it is. A `cut` ends this block's listing alone."""
        if block.kind == STAGE:
            rows = np.arange(*self._ends[block.stage : block.stage + 2])
            listing = Listing(self._costs[rows], self._loss[rows], self._flattered[rows], rows, stage=block.stage)
            return listing if whole else finished(listing, self._terms)
        if block.kind == NETWORK and largest(block) > QUICKLY_LISTED:
            if self._terms.mode == SAMPLE:
                return climbed(block, self.of_stages(block.stages), self._terms)
            if (steps := proven_steps(block, self.of_stages(block.stages), self._terms)) is not None:
                return steps
        children = [self.listed(child) for child in block.children]
        if cut is not None and block.kind == NETWORK:
            return swept(block, children, self._terms._replace(cut=cut))
        return (
            swept(block, children, self._terms) if block.kind == NETWORK else merged(block.kind, children, self._terms)
        )


@dataclass(frozen=True, eq=False)
class BlockOptions(Options):
    """Options whose "stages" are the blocks in series at the top of a network. `part` is a row of a listing."""

    leaves: Options
    listings: tuple[Listing, ...]
    is_sample: bool  #: whether better designs may be missing

    @classmethod
    def of_listings(
        cls, leaves: Options, listings: Sequence[Listing], amounts: Ints, is_sample: bool = False
    ) -> "BlockOptions | None":
        """Their `use` adds up the `amounts` of the stages' options. None if some block cannot be made to work."""
        working = tuple(listing.take(np.isfinite(listing.loss)) for listing in listings)
        if not all(map(len, working)):
            return None
        sizes = list(map(len, working))
        rows = np.concatenate(list(map(np.arange, sizes)))
        return cls(
            np.arange(len(sizes)).repeat(sizes),
            np.concatenate([listing.loss for listing in working]),
            np.concatenate([listing.total(amounts) for listing in working]),
            np.concatenate([listing.total(leaves.units) for listing in working]),
            *(rows, np.zeros((len(rows), 0), np.int32), np.full(len(rows), -1), leaves, working, is_sample),
        )

    @cached_property
    def flattered(self) -> Bools:
        return np.concatenate([listing.flattered for listing in self.listings])

    def by_stage(self, choices: Ints) -> tuple[Options, Ints]:
        own = np.empty((len(choices), self.leaves.stages), np.int64)
        for listing, rows in zip(self.listings, self.part[choices].T, strict=True):
            listing.fill(own, rows)
        return self.leaves, own


def is_sample(options: Options) -> bool:
    return isinstance(options, BlockOptions) and options.is_sample
