"""Repaired stages whose units wait for a crew, or wait cold, or must last a mission without an outage.

A stage with j of its n units down is a birth–death chain. It fails at the rate (n − j)λ, or min(k, n − j)λ with cold
spares, and is mended at the rate min(j, crews)μ. Units go on failing while the stage is down. Its unavailability is the
stationary chance of more than n − k down. For a mission that state absorbs.
"""

import math

import numpy as np

from sparewise.model.part import Part
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.watch import checkpoint


def losses(part: Part, negligible: float, most_spares: int) -> Floats:
    """−log availability or reliability with 0, 1, 2, ... spares, until more would gain a negligible amount."""
    if not part.hazard:
        return np.zeros(1)
    limit = limits.SPARES_IN_REPAIR if part.life is None else limits.SPARES_IN_REPAIRED_MISSION
    found = np.zeros(0)
    while True:
        checkpoint()
        end = min(len(found) + 8 + len(found) // 2, most_spares + 1, limit + 1)
        found = np.minimum.accumulate(np.append(found, loss(part, np.arange(len(found), end))))
        # Too few crews put a floor under the loss. One that is high has yet to start falling.
        level = found[len(found) * 2 // 3] - found[-1] <= max(negligible, 1e-14 * found[-1]) and found[-1] < found[0]
        if found[-1] <= negligible or level:
            return found[: np.count_nonzero(found - found[-1] * level > negligible) + 1]
        if end > most_spares:
            return found
        if end > limit:
            raise LimitError(
                f"'{part.name}' still gains from more than the limit of {limit:,} spares under repair, as its crews "
                f"can "
                "hardly keep up. Give it more crews, or a max_units."
            )


def loss(part: Part, spares: Ints) -> Floats:
    units = part.k + spares[:, None]
    down = np.arange(units.max() if part.life is None else spares.max() + 1)
    running = np.maximum(np.minimum(units - down, part.k) if part.standby else units - down, 0)
    crews = part.crews or limits.UNITS
    if part.life is None:
        found = _in_the_long_run(running * (part.q / part.p), np.minimum(down + 1, crews), spares)
    else:
        assert part.mttr is not None
        if spares.max() > limits.SPARES_IN_REPAIRED_MISSION:
            raise LimitError(
                f"'{part.name}' has more than the limit of {limits.SPARES_IN_REPAIRED_MISSION} spares under repair in "
                f"a mission."
            )
        found = _over_a_mission(running * part.hazard, np.minimum(down, crews) * (part.time / part.mttr), spares)
    return np.maximum(found, limits.SATURATED * 1e-10 if part.hazard else 0.0)


def _in_the_long_run(failing: Floats, mending: Floats, spares: Ints) -> Floats:
    """Column j holds the rates from j down to j + 1, and back. The balance of each pair gives the chances, as logs."""
    with np.errstate(divide="ignore"):
        logs = np.pad(np.cumsum(np.log(failing / mending), axis=1), [(0, 0), (1, 0)])
    works = np.arange(logs.shape[1]) <= spares[:, None]
    up, out = (np.logaddexp.reduce(np.where(states, logs, -np.inf), axis=1) for states in (works, ~works))
    return np.logaddexp(0, out - up)


def _over_a_mission(failing: Floats, mending: Floats, spares: Ints) -> Floats:
    """Column j holds the expected moves from j down in a whole mission.

    The chain's exponential is summed for a short step and then squared. Once a constant is added to the diagonal no
    term is negative, so the smallest chance keeps its digits.
    """
    count, size = failing.shape[0], failing.shape[1] + 1
    works, state = np.arange(size - 1) <= spares[:, None], np.arange(size - 1)
    moves = np.zeros((count, size, size))
    moves[:, state, state + 1], moves[:, state[1:], state[:-1]] = failing * works, (mending * works)[:, 1:]
    leaving = moves.sum(axis=2)
    if not (fastest := leaving.max()):
        return np.zeros(count)
    moves[:, range(size), range(size)] = fastest - leaving
    halvings = max(math.ceil(math.log2(fastest)) + 2, math.ceil(math.log2(size)) + 1)
    chances = term = np.broadcast_to(np.eye(size), moves.shape)
    for order in range(1, 19):
        term = term @ moves / (order * 2.0**halvings)
        chances = chances + term
    for _ in range(halvings):
        chances = chances / chances.sum(axis=2, keepdims=True)
        chances[chances < 1e-305] = 0
        chances = chances @ chances
    failure, survival = chances[range(count), 0, spares + 1], (chances[:, 0, :-1] * works).sum(axis=1)
    return np.where(failure < 0.5, -np.log1p(-np.minimum(failure, 0.5)), -np.log(np.maximum(survival, 1e-300)))
