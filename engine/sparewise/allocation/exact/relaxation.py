"""The linear relaxation of a program. Its multipliers guide the search; the proofs hold for any that are ≥ 0."""

import numpy as np

from sparewise.allocation.exact.highs import minimise
from sparewise.allocation.exact.program import Program
from sparewise.support.arrays import Floats, Ints, group_argmin
from sparewise.support.watch import Watch

_PENALTY = 1e4  # for passing a limit, so that the relaxation always has an answer
FEW_STAGES, _FEW_OPTIONS = 6, 1000  # up to which searching with rough prices is quicker than finding the right ones


def lagrangian_choice(program: Program, weights: Floats) -> Ints:
    """Each stage's best option when the columns are priced at these weights."""
    return group_argmin(program.columns @ weights, program.options.stage, program.options.starts)


def relax(program: Program) -> Floats:
    """A weight for each column: 1 for the objective, then the shadow price of each limit."""
    columns, stage = program.columns, program.options.stage
    reach = np.where(program.limits > 0, program.limits, 1.0)
    direction = _balanced(program, reach)
    if len(program.options.starts) <= FEW_STAGES and len(columns) <= _FEW_OPTIONS:
        return direction
    from scipy import sparse

    guess = lagrangian_choice(program, direction)
    scale = np.append(program.value(guess) or columns[:, 0].max() or 1.0, reach)
    scaled = (columns - columns[guess][stage]) / scale
    limits = (program.limits - columns[guess, 1:].sum(axis=0)) / reach
    # Losses span hundreds of decades and the LP solver does not: offer it the options near the guess, and more on need.
    heights = _heights(program, direction)
    offered = heights <= 3 * np.median(_second_least(program, heights))
    weights, bounded = direction, len(limits)
    for _ in range(12):
        offered[guess] = False
        moves = np.flatnonzero(offered & (np.abs(scaled).max(axis=1) < 1e6))
        once = sparse.coo_array(
            (np.ones(len(moves)), (stage[moves], np.arange(len(moves)))), (len(guess), len(moves) + bounded)
        )
        factor = len(guess)  # brings a typical entry near 1
        solved = minimise(
            np.append(scaled[moves, 0] * factor, np.full(bounded, _PENALTY)),
            sparse.vstack([np.hstack([scaled[moves, 1:].T * factor, -np.eye(bounded)]), once]),
            np.append(limits * factor, np.ones(len(guess))),
            Watch(),
        )
        if solved.prices is None or not solved.proven:
            break
        weights = np.append(1.0, np.maximum(solved.prices[:bounded], 0) * scale[0] / reach)
        wanted = np.setdiff1d(lagrangian_choice(program, weights), guess)
        if offered[wanted].all():
            break
        heights = _heights(program, weights)
        offered |= heights <= np.median(_second_least(program, heights))
    return weights


def _balanced(program: Program, reach: Floats) -> Floats:
    """Weights that treat every limit alike, just large enough that the Lagrangian design is within all of them."""
    low, high = -700.0, 60.0
    for _ in range(14):
        middle = (low + high) / 2
        totals = program.columns[lagrangian_choice(program, np.append(1.0, np.exp(middle) / reach)), 1:].sum(axis=0)
        low, high = (low, middle) if (totals / reach).mean() <= 1 else (middle, high)
    return np.append(1.0, np.exp(high) / reach)


def _heights(program: Program, weights: Floats) -> Floats:
    priced = program.columns @ weights
    return priced - np.minimum.reduceat(priced, program.options.starts)[program.options.stage]


def _second_least(program: Program, heights: Floats) -> Floats:
    second = np.minimum.reduceat(np.where(heights > 0, heights, np.inf), program.options.starts)
    return np.append(second[np.isfinite(second)], 0.0)
