"""Any life: the problem that the paper leaves open, solved on lattices.

A life with an infinite density makes V steep at 0 and can put switching times very close to it. So the remaining
time is cut into levels, each twice as long as the one before and with as many nodes, until the spacing is a fraction
of a life. A level takes the values before its own stretch from the finer one, averaged so that their integral holds.
Nothing is assumed about the order of the actions. The whole is solved at two spacings, which gives the error
estimate, and extrapolated.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import count, pairwise

import numpy as np

from sparewise.standby.problem import Scaled, Solution
from sparewise.support.arrays import Floats, Ints, ranges
from sparewise.support.errors import LimitError
from sparewise.support.lattice import Lattice

_NODES = 128  # in a level, at the coarsest spacing
_PER_LIFE = 3
_TOLERANCE = 5e-5
_MOST_CELLS = 1e9  # actions times nodes
_TIE = 1e-10

Values = list[Floats]  # a cost function on each level


class _Level:
    """A lattice from 0, which owns the nodes from `first` on."""

    def __init__(self, problem: Scaled, spacing: float, cells: int, first: int) -> None:
        self.problem, self.first, self.lattice = problem, first, Lattice(problem.life.cdf, spacing, cells)
        self.times = self.lattice.times[first:]
        self.idling = np.full(len(self.times), np.inf) if problem.idle is None else problem.idle * self.times
        self.one_at_a_time = (problem.replacement + 1) * self.lattice.renewals()[first:]
        # One more unit can save no more than V times the chance that it is needed: that bounds the actions.
        most_cost = self.one_at_a_time[-1] if problem.idle is None else self.idling[-1]
        self.most = min(len(self.lattice.sum_cdfs(0.9 / max(most_cost, 1))), problem.max_units)

    def joined(self, finer: Floats | None, own: Floats) -> Floats:
        """The values at every node. A jump at 0 counts half."""
        if finer is None:
            return np.append((self.problem.replacement + 1) / 2 if self.problem.idle is None else 0.0, own)
        return np.append(np.convolve(finer, [0.25, 0.5, 0.25])[1 : 2 * self.first : 2], own)

    def costs(self, previous: Floats, most: int) -> Iterator[tuple[Ints, Floats]]:
        """Blocks of actions i, with H^i at the level's own nodes."""
        for actions, rows in self.lattice.convolved(previous, most):
            yield actions, rows[:, self.first :] + (self.problem.replacement + actions[:, None])

    def improved(self, previous: Floats, most: int) -> Floats:
        best = self.idling
        for _, rows in self.costs(previous, min(most, self.most)):
            best = np.minimum(best, rows.min(axis=0))
        return best


class _Grid:
    """The levels at one spacing. They reach a little past the horizon, so that two spacings can be compared there."""

    def __init__(self, problem: Scaled, fineness: int) -> None:
        self.problem, life, end = problem, problem.life, problem.horizon * 1.02
        widest = min(life.typical.std(), np.minimum(life.typical, end).mean()) / _PER_LIFE
        quiet = float(life.quantile(1 / (problem.replacement + 2)))  # before this, nothing switches
        quiet = min(quiet, (problem.replacement + 1) / problem.idle) if problem.idle else quiet
        halvings = max(math.ceil(math.log2(end / _NODES / widest)), 0)
        cells = _NODES if not halvings else math.ceil(end / widest)
        spacing, nodes = end / cells / fineness, _NODES * fineness
        depth = min(max(math.ceil(math.log2(4 * spacing * nodes / max(quiet, 1e-200))), 1), 400)
        self.cells = cells * fineness
        if self.cells * (1 + problem.horizon) > _MOST_CELLS:
            raise LimitError(
                f"This life needs {self.cells:,} time steps for each of {problem.horizon:,.0f} actions, past the "
                f"limit of {_MOST_CELLS:,.0f} in all. Shorten the horizon."
            )
        self.levels = [
            _Level(problem, spacing / 2**level, nodes if level else self.cells, 1 if level == depth else nodes // 2)
            for level in range(depth, -1, -1)
        ]

    def limit(self, most: int) -> Values:
        """The fixed point with at most this many units, level by level, from a policy that costs more."""
        values: Values = []
        for level in self.levels:
            finer, own = values[-1] if values else None, np.minimum(level.one_at_a_time, level.idling)
            while True:
                own, before = level.improved(level.joined(finer, own), most), own
                if np.abs(own - before).max() <= 1e-9 * own[-1]:
                    break
            values.append(level.joined(finer, own))
        return values

    def joined(self, owns: Values) -> Values:
        values: Values = []
        for level, own in zip(self.levels, owns, strict=True):
            values.append(level.joined(values[-1] if values else None, own))
        return values

    def start(self) -> Values:
        return self.limit(1) if self.problem.idle is None else self.joined([level.idling for level in self.levels])

    def improved(self, previous: Values) -> Values:
        pairs = zip(self.levels, previous, strict=True)
        return self.joined([level.improved(values, level.most) for level, values in pairs])

    def solution(self, previous: Values, most: int) -> Solution:
        """The policy that is best against the cost function `previous`."""
        problem, switching_times, costs = self.problem, dict[int, float](), []
        changes = [(0.0, 1 if problem.idle is None else 0)]
        for level, values in zip(self.levels, previous, strict=True):
            cost, actions = _best_actions(level, values, min(most, level.most), switching_times)
            costs.append(cost)
            if len(changes) > 1 and changes[-2][1] == actions[0] != changes[-1][1]:
                changes.pop()  # levels disagree slightly where they meet, and this one will find the change again
            elif actions[0] != changes[-1][1]:
                changes.append((float(level.times[0]), int(actions[0])))
            changes += _changes(level, values, actions)
        times = np.concatenate([[0], *(level.times for level in self.levels)])
        at_zero = problem.replacement + 1 if problem.idle is None else 0.0
        cost = np.concatenate([[at_zero], *costs])

        def curves(when: Floats, wanted: Ints) -> Floats:
            parts = [problem.replacement + wanted[:, None]]
            for level, values in zip(self.levels, previous, strict=True):
                rows = np.empty((len(wanted), len(level.times)))
                for actions, block in level.costs(values, int(wanted.max())):
                    inside = np.isin(wanted, actions)
                    rows[inside] = block[wanted[inside] - actions[0]]
                parts.append(rows)
            return np.array([np.interp(when, times, row) for row in np.hstack(parts)])

        starts, best = (list(column) for column in zip(*changes, strict=True))
        return Solution(starts, best, switching_times, lambda when: np.interp(when, times, cost), curves)


def _best_actions(level: _Level, previous: Floats, most: int, switching_times: dict[int, float]) -> tuple[Floats, Ints]:
    """V and the best action at the level's nodes. Adds the switching times that are first seen here."""
    cost, best, above = level.idling, np.zeros(len(level.times), np.int64), None
    tie = _TIE * float(previous.max())
    for actions, rows in level.costs(previous, most):
        for action, row in zip(actions.tolist(), rows, strict=True):
            better = row < cost - tie
            cost, best = np.where(better, row, cost), np.where(better, action, best)
            if above is not None and action - 1 not in switching_times and (below := row < above - tie).any():
                ends = [below.argmax(), max(below.argmax() - 1, 0)]
                switching_times[action - 1] = float(np.interp(0, (row - above)[ends], level.times[ends]))
            above = row
    return cost, best


def _changes(level: _Level, previous: Floats, best: Ints) -> list[tuple[float, int]]:
    """Where the best action changes: within a cell, follow the lower envelope of the actions between its two ends."""
    cells = np.flatnonzero(np.diff(best))
    if not len(cells):
        return []
    group, action = ranges(np.minimum(best[cells], best[cells + 1]), np.maximum(best[cells], best[cells + 1]))
    nodes = cells[group, None] + np.arange(2)
    ends = level.idling[nodes]
    for actions, rows in level.costs(previous, int(action.max())):
        inside = (action >= actions[0]) & (action <= actions[-1])
        ends[inside] = rows[action[inside, None] - actions[0], nodes[inside]]
    changes = []
    for cell, (first, last) in zip(cells, pairwise(np.searchsorted(group, np.arange(len(cells) + 1))), strict=True):
        (left, right), lowest = ends[first:last].T, action[first]
        current, final, slope, share = best[cell] - lowest, best[cell + 1] - lowest, right - left, 0.0
        while current != final:
            with np.errstate(divide="ignore", invalid="ignore"):
                meets = np.where(slope < slope[current], (left - left[current]) / (slope[current] - slope), np.inf)
            current = meets.argmin() if meets.min() < 1 else final
            share = float(np.clip(meets.min(), share, 1))
            time = level.times[cell] + share * (level.times[cell + 1] - level.times[cell])
            changes.append((float(time), int(current + lowest)))
    return changes


def limit(problem: Scaled) -> Solution:
    most = problem.max_units if problem.replacement else 1  # with nothing to spread, a batch cannot pay

    def at(fineness: int) -> Solution:
        grid = _Grid(problem, fineness)
        return grid.solution(grid.limit(most), most)

    return _refined(problem, map(at, (2**power for power in count())))


def approximations(problem: Scaled) -> Iterator[Solution]:
    """V_1, V_2, ...; it ends when they no longer change."""
    if problem.idle is None and not problem.replacement:
        yield limit(problem)
        return
    grid = cache(lambda fineness: _Grid(problem, fineness))
    latest: dict[int, tuple[int, Values]] = {}

    def before(n: int, fineness: int) -> Values:
        done, values = latest.get(fineness) or (0, grid(fineness).start())
        for _ in range(done, n - 1):
            values = grid(fineness).improved(values)
        latest[fineness] = n - 1, values
        return values

    for n in count(1):
        finenesses = (2**power for power in count())
        yield _refined(problem, (grid(each).solution(before(n, each), problem.max_units) for each in finenesses))
        if all(np.allclose(a, b, rtol=1e-9, atol=0) for a, b in zip(before(n, 1), before(n + 1, 1), strict=True)):
            return


def sum_cdfs(problem: Scaled, smallest: float) -> Floats:
    """The chance that i lives end within the horizon, for i = 1, 2, ... until it falls below `smallest`."""
    cells = int(np.clip(16 * problem.horizon / min(problem.life.typical.std(), 1), 4096, 200_000))
    return Lattice(problem.life.cdf, problem.horizon / cells, cells).sum_cdfs(smallest)


def _refined(problem: Scaled, solutions: Iterator[Solution]) -> Solution:
    """Halve the spacing until the error is small, or more would take too long; the result says which."""
    fine, best = next(solutions), None
    for halvings in count(1):
        coarse, fine = fine, next(solutions)
        latest = _extrapolated(problem, coarse, fine)
        # Two extrapolations, once there are two, show the error better than the step that they remove.
        best = latest if best is None else latest._replace(error=min(latest.error, _distance(problem, best, latest)))
        spread = min(problem.life.typical.std(), 1)
        if best.error < _TOLERANCE or halvings == 6 or 2**halvings * _PER_LIFE * problem.horizon**2 / spread > 1e8:
            return best
    raise AssertionError


def _extrapolated(problem: Scaled, coarse: Solution, fine: Solution) -> Solution:
    """Richardson's step, for every time that both spacings found."""
    shared = _shared_changes(coarse, fine)
    starts = [b + (b - a) / 3 for a, b in zip(coarse.starts[:shared], fine.starts, strict=False)] + fine.starts[shared:]
    times = {i: b + (b - coarse.switching_times.get(i, b)) / 3 for i, b in sorted(fine.switching_times.items())}
    return Solution(
        np.maximum.accumulate(starts).tolist(),
        fine.actions,
        times,
        lambda when: (4 * fine.cost(when) - coarse.cost(when)) / 3,
        lambda when, wanted: (4 * fine.curves(when, wanted) - coarse.curves(when, wanted)) / 3,
        _distance(problem, coarse, fine) / 3,
    )


def _shared_changes(one: Solution, other: Solution) -> int:
    pairs = list(zip(one.actions, other.actions, strict=False))
    return next((j for j, (a, b) in enumerate(pairs) if a != b), len(pairs))


def _distance(problem: Scaled, one: Solution, other: Solution) -> float:
    """The largest relative difference in the cost or in a time within the horizon."""
    horizon, shared = problem.horizon, _shared_changes(one, other)
    pairs = list(zip(one.starts[1:shared], other.starts[1:shared], strict=True))
    beyond = 1.02 * horizon  # stands in for a time that one of the two lacks
    if shared < max(len(one.starts), len(other.starts)):
        pairs.append((min(one.starts[shared:] + other.starts[shared:]), beyond))
    for action in one.switching_times.keys() | other.switching_times.keys():
        pairs.append((one.switching_times.get(action, beyond), other.switching_times.get(action, beyond)))
    pairs = [pair for pair in pairs if min(pair) <= horizon]
    pairs.append((one.cost(np.array([horizon]))[0], other.cost(np.array([horizon]))[0]))
    return float(max(abs(a - b) / max(a, b) for a, b in pairs))
