"""A network as a chain of listed blocks, whose staircase the series methods can then work out."""

import math
from contextlib import suppress

import numpy as np

from sparewise.allocation.structure.folding import QUICKLY_LISTED, largest
from sparewise.allocation.structure.listing import EXACT, SAMPLE, Terms, TooHard
from sparewise.allocation.structure.reducing import BlockOptions, Lister, stage_options
from sparewise.model.kinds.mixed import Scope
from sparewise.model.system import System
from sparewise.support.amounts import LARGEST_TOTAL
from sparewise.support.errors import OutOfTime
from sparewise.support.watch import Watch, job_seconds_left, portion

_SECONDS_TO_DRAW, _SECONDS_TO_LIST = 3, 60


def hopeful_chain(system: System, negligible: float, scope: Scope) -> BlockOptions | None:
    """Options that hold every undominated design, unless that uses a flattered one. None if no design fits."""
    seconds = left if (left := job_seconds_left()) < math.inf else _SECONDS_TO_LIST
    return _chain(system, negligible, scope, True, EXACT, seconds)


def chain_to_draw(system: System, negligible: float, scope: Scope) -> BlockOptions | None:
    """Real designs, of which none is further than the cuts from the best; or, if that takes too long, a sample."""
    assert system.network is not None
    if largest(system.network) <= QUICKLY_LISTED:
        with suppress(TooHard, OutOfTime), portion(0.5):
            return _chain(system, negligible, scope, False, EXACT, _SECONDS_TO_DRAW)
    if scope.watched is None and len(system.resources) > 1:
        raise TooHard
    return _chain(system, negligible, scope, False, SAMPLE, _SECONDS_TO_DRAW)


def _chain(
    system: System, negligible: float, scope: Scope, hopeful: bool, mode: str, seconds: float
) -> BlockOptions | None:
    assert system.network is not None
    options, columns = stage_options(system, negligible, scope), list(scope.watched or range(len(system.resources)))
    room = np.full(len(system.resources), LARGEST_TOTAL) if scope.room is None else scope.room
    terms = Terms(scope.cut, hopeful, (room - options.least_use.sum(axis=0))[columns], Watch(seconds), mode)
    lister = Lister(options, options.use[:, columns], terms)
    blocks = system.network.in_series
    # A picture's cut is at most 1e-4 of the least loss that it shows. A large network is dear to list so far.
    cuts = [
        None if hopeful or len(block.children) <= 6 else scope.cut * (3000 if len(blocks) == 1 else 100)
        for block in blocks
    ]
    listings = [lister.listed(block, whole=True, cut=cut) for block, cut in zip(blocks, cuts, strict=True)]
    return BlockOptions.of_listings(options, listings, options.use, is_sample=mode != EXACT)
