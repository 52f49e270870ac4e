"""The options of stages with spares on a shelf: a pair of installed units and spares each.

Both counts rise until the loss is within the cut, or stops falling. All stages take each step together, since chains of
one size are solved at once.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sparewise.model.kinds.mixed import Scope
from sparewise.model.kinds.shelved import solved
from sparewise.model.options import Options
from sparewise.model.system import System
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.limits import NOISE


def shelf_options(
    system: System, listed: Sequence[tuple[int, int, int, int]], negligible: float, scope: Scope
) -> Options:
    """`listed` has the number, the row, and the fewest and most units of each stage."""
    stage, row, fewest, most = np.array(listed).T
    parts = [system.parts[each] for each in row.tolist()]
    kinds: list[Any] = [part.kind for part in parts]
    units = np.maximum(fewest, [part.k for part in parts])
    first = np.array([kind.least for kind in kinds])
    last = np.array([limits.UNITS if kind.most is None else kind.most for kind in kinds])
    pipeline = np.array([part.k * part.rate * kind.turnaround for part, kind in zip(parts, kinds, strict=True)])
    enough, found = max(scope.cut, negligible), []

    def is_level(before: Floats, after: Floats) -> Any:
        return before - after <= np.maximum(negligible, NOISE * after)

    growing, before = np.arange(len(parts)), np.full((2, len(parts)), np.inf)
    while len(growing):
        ends = np.full((2, len(parts)), np.inf)  # the losses with the fewest spares, and with the most
        going, stock = growing, first.copy()
        while len(going):
            loss = solved([parts[at] for at in going.tolist()], units[going], stock[going])[:, 0]
            found.append((going, units[going], stock[going], loss))
            level = is_level(ends[1, going], loss) & (stock[going] > pipeline[going])
            ends[0, going], ends[1, going] = np.where(stock[going] == first[going], loss, ends[0, going]), loss
            last[going] = np.where(loss <= enough, stock[going] - 1, last[going])  # more units need fewer spares
            going = going[(stock[going] < last[going]) & ~level]
            stock[going] += 1
            going = going[_fits(system, row[going], units[going], stock[going], scope)]
        level = is_level(before[:, growing], ends[:, growing]).all(axis=0)
        growing, before = growing[(last[growing] >= first[growing]) & (units[growing] < most[growing]) & ~level], ends
        units[growing] += 1
        growing = growing[_fits(system, row[growing], units[growing], first[growing], scope)]
    which, installed, spares, losses = map(np.concatenate, zip(*found, strict=True))
    use = system.use_of(row[which], installed, spares)
    options = Options.of(stage[which], losses, use, installed, row[which], spares)
    return options.take(np.argsort(which, kind="stable"))


def _fits(system: System, rows: Ints, units: Ints, stock: Ints, scope: Scope) -> Any:
    return slice(None) if scope.room is None else (system.use_of(rows, units, stock) <= scope.room).all(axis=1)
