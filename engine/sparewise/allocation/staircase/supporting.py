"""Whether designs lie on the Lagrange hull of several resources: one small linear program each, solved in a batch.

A design is on the hull if some λ ≥ 0 makes each stage's option that stage's best: for every other option,
λ · (its extra use) ≥ (the loss it sheds). The dual simplex method finds the least such λ, or shows there is none.
"""

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.model.options import Options
from sparewise.support.arrays import Floats, Ints

_CELLS = 200_000
_MANY_RIVALS = 100  # a stage
_TOLERANCE = 1e-10


def supporting_multipliers(options: Options, choices: Ints) -> Floats:
    """A row of multipliers for each row of `choices`, or NaN where the design is off the hull."""
    rivals, hopeful = _rivals(options, choices), np.arange(len(choices))
    if len(rivals) > _MANY_RIVALS * options.stages:  # as in mixed stages: a few strong ones rule out most designs
        hopeful = np.flatnonzero(~np.isnan(_against(options, _strong_rivals(options), choices)[:, 0]))
    found = np.full((len(choices), options.use.shape[1]), np.nan)
    found[hopeful] = _against(options, rivals, choices[hopeful])
    return found


def _against(options: Options, rivals: Ints, choices: Ints) -> Floats:
    blocks = np.array_split(choices, len(choices) // (_CELLS // (len(rivals) + 1) + 1) + 1)
    return np.vstack([_dual_simplex(options, rivals, block) for block in blocks])


def _strong_rivals(options: Options) -> Ints:
    """The options on their stage's hull along one resource, or along all of them blended."""
    blend = np.rint((options.use / np.maximum(options.use.max(axis=0), 1)).sum(axis=1) * 1e6).astype(np.int64)
    hulls = [Hull(options, cost) for cost in (*options.use.T, blend)]
    return np.unique(np.concatenate([hull.index[np.append(hull.starts, hull.segment_ends)] for hull in hulls]))


def _rivals(options: Options, choices: Ints) -> Ints:
    """The options to compare with. In an evenly priced, convex stage, the chosen ones' neighbours suffice."""
    stage, position = options.stage, np.arange(len(options.stage))
    uneven = np.diff(options.use, 2, axis=0).any(axis=1) | (np.diff(options.loss, 2) < -1e-14 * options.loss[2:])
    irregular = np.isin(stage, stage[2:][uneven & (stage[2:] == stage[:-2])])
    near = (position >= choices.min(axis=0, initial=len(stage))[stage] - 1) & (
        position <= choices.max(axis=0, initial=0)[stage] + 1
    )
    return np.flatnonzero(irregular | near)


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
