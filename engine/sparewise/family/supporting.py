"""Whether designs lie on the Lagrange hull of several resources: one small linear program each, solved in a batch.

A design is on the hull if some λ ≥ 0 makes each stage's option that stage's best: for every other option,
λ · (its extra use) ≥ (the loss it sheds). The dual simplex method finds the least such λ, or shows there is none.
"""

import numpy as np

from ..arrays import Floats, Ints
from ..options import Options

_CELLS = 4_000_000
_TOLERANCE = 1e-10


def supporting_multipliers(options: Options, choices: Ints) -> Floats:
    """A row of multipliers for each row of `choices`, or NaN where the design is off the hull."""
    rivals = _rivals(options, choices)
    blocks = np.array_split(choices, len(choices) * len(rivals) // _CELLS + 1)
    return np.vstack([_dual_simplex(options, rivals, block) for block in blocks])


def _rivals(options: Options, choices: Ints) -> Ints:
    """The options to compare with. Along one part's counts the loss is convex, but a table of counts need not be."""
    scale = options.loss[choices].sum(axis=1).min(initial=np.inf)
    excess = options.loss - options.least_loss[options.stage]
    deepest = np.minimum.reduceat(np.where(np.isin(np.arange(len(excess)), choices), excess, np.inf), options.starts)
    # Far beyond the chosen options, a rival sheds no more than the one before it, to within the tolerance.
    faint = excess < _TOLERANCE * np.minimum(deepest[options.stage], scale)
    repeats = np.append(
        False, faint[:-1] & (options.part[1:] == options.part[:-1]) & (np.diff(options.use, axis=0) >= 0).all(axis=1)
    )
    return np.flatnonzero(~(faint & repeats))


def _dual_simplex(options: Options, rivals: Ints, choices: Ints) -> Floats:
    count, size = len(choices), options.use.shape[1]
    scale = np.maximum(options.use.mean(axis=0), 1)
    use, loss, stage = options.use / scale, options.loss, options.stage[rivals]
    found = np.full((count, size), np.nan)
    # Each design's active constraints, rows · λ = sides, start as λ = 0; `duals` express the objective in those rows.
    live, sides = np.arange(count), np.zeros((count, size))
    inverse = np.tile(np.eye(size), (count, 1, 1))
    duals = np.tile(1 + np.sin(np.arange(size) + 1.0) / 10, (count, 1))  # uneven, so that pivots do not cycle
    for _ in range(60 * size):
        if not len(live):
            break
        each = np.arange(len(live))
        multipliers = np.einsum("dij,dj->di", inverse, sides)
        chosen = choices[live]
        own = loss[chosen] + np.einsum("dsj,dj->ds", use[chosen], multipliers)
        shortfall = own[:, stage] - (loss[rivals] + multipliers @ use[rivals].T)
        worst = (shortfall - _TOLERANCE * np.abs(own)[:, stage]).argmax(axis=1)
        mine = chosen[each, stage[worst]]
        row, side = use[rivals[worst]] - use[mine], loss[mine] - loss[rivals[worst]]
        negative = multipliers.min(axis=1) < -_TOLERANCE * np.abs(multipliers).max(axis=1)
        row[negative], side[negative] = np.eye(size)[multipliers[negative].argmin(axis=1)], 0
        done = ~negative & (shortfall[each, worst] <= _TOLERANCE * np.abs(own[each, stage[worst]]))
        found[live[done]] = np.maximum(multipliers[done], 0) / scale

        mix = np.einsum("dj,dji->di", row, inverse)
        usable = mix > _TOLERANCE * np.abs(mix).max(axis=1, keepdims=True)
        going = ~done & usable.any(axis=1)
        live, sides, inverse, duals, mix, side, usable = (
            array[going] for array in (live, sides, inverse, duals, mix, side, usable)
        )
        each = np.arange(len(live))
        leaving = np.where(usable, duals / np.where(usable, mix, 1), np.inf).argmin(axis=1)
        step, column = duals[each, leaving] / mix[each, leaving], inverse[each, :, leaving] / mix[each, leaving, None]
        duals -= step[:, None] * mix
        inverse -= column[:, :, None] * mix[:, None, :]
        duals[each, leaving], inverse[each, :, leaving], sides[each, leaving] = step, column, side
    return found
