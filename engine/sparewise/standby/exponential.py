"""Exponential lives, solved exactly.

W_i = H^i − L − iK obeys W_i′ = W_{i−1} − W_i, with W_0 = V. Write a function of the time h since the start of a piece
as Σ_j Poisson(j; h) a_j. Then the equation only shifts coefficients: those of W_i are W_i, W_{i−1}, ..., W_1 at the
start, followed by those of V. So a step is one short convolution, and a switching time is the root of a polynomial.
The paper's theorems (5 and 13) say that switching times come in order, so only the next is watched.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sparewise.standby.problem import Scaled, Solution
from sparewise.support.arrays import Floats, Ints
from sparewise.support.lazy import special
from sparewise.support.watch import checkpoint

_LONGEST = 4.0  # a piece this long needs 34 terms for full precision
_TERMS = np.arange(34)
_INVERSE_FACTORIALS = 1 / special.factorial(_TERMS)
_SLIVER = 1e-9  # kinks of V closer than this, relatively, are one; the error is its square


def _poisson(h: float | Floats) -> Floats:
    return np.exp(-h) * h**_TERMS * _INVERSE_FACTORIALS


@dataclass
class _Pieces:
    """A cost function, as the coefficients of each piece."""

    starts: list[float]
    series: list[Floats]

    def __call__(self, times: Floats) -> Floats:
        pieces = np.searchsorted(self.starts, times, side="right") - 1
        since = times - np.array(self.starts)[pieces]
        return (_poisson(since[:, None]) * np.array([self.series[piece] for piece in pieces])).sum(axis=1)

    def ahead(self, time: float) -> tuple[Floats, float]:
        """The coefficients from this time on, and how long they hold."""
        piece = bisect_right(self.starts, time * (1 + _SLIVER)) - 1
        since, series = time - self.starts[piece], self.series[piece]
        if since > 0:
            series = np.correlate(np.append(series, np.full(len(_TERMS) - 1, series[-1])), _poisson(since))
        return series, self.starts[piece + 1] - time if piece + 1 < len(self.starts) else _LONGEST


class _Piece(NamedTuple):
    start: float
    length: float
    action: int
    best_batch: int
    cost: Floats
    tape: Floats  #: the coefficients of W_0, last first, and then W_1, W_2, ...


def approximations(problem: Scaled) -> Iterator[Solution]:
    """V_1, V_2, ...; it ends when they no longer change."""
    starts = np.arange(0, problem.horizon + 1e-9, _LONGEST).tolist()
    if problem.idle is None:
        previous = _Pieces(starts, [(problem.replacement + 1) * (1 + start + _TERMS) for start in starts])
    else:
        previous = _Pieces(starts, [problem.idle * (start + _TERMS) for start in starts])
    checks = np.linspace(0, problem.horizon, 65)
    while True:
        solution = _solve(problem, previous)
        yield solution
        if np.allclose(solution.cost(checks), previous(checks), rtol=1e-12, atol=0):
            return
        assert isinstance(solution.cost, _Pieces)
        previous = solution.cost


def limit(problem: Scaled) -> Solution:
    return _solve(problem, None)


def sum_cdfs(horizon: float, smallest: float) -> Floats:
    """The chance that i lives end within the horizon, for i = 1, 2, ... until it falls below `smallest`."""
    chances = special.gammainc(np.arange(1, horizon + 15 * math.sqrt(horizon) + 60), horizon)
    return chances[: np.count_nonzero(chances >= smallest) + 1]


def _solve(problem: Scaled, previous: _Pieces | None) -> Solution:
    cost, starts, actions, switching_times = _Pieces([], []), list[float](), list[int](), dict[int, float]()
    for piece in _march(problem, previous):
        cost.starts.append(piece.start)
        cost.series.append(piece.cost)
        if piece.action not in actions[-1:]:
            starts.append(piece.start)
            actions.append(piece.action)
        if piece.best_batch > 1:
            switching_times.setdefault(piece.best_batch - 1, piece.start)

    def curves(times: Floats, wanted: Ints) -> Floats:
        found, order = np.empty((len(wanted), len(times))), np.argsort(times)
        rising = times[order]
        for piece in _march(problem, previous, int(wanted.max())):
            inside = order[
                np.searchsorted(rising, piece.start) : np.searchsorted(rising, piece.start + 2e-9 + piece.length)
            ]
            series = piece.tape[len(_TERMS) - 1 + wanted[:, None] - _TERMS]
            found[:, inside] = series @ _poisson(times[inside, None] - piece.start).T
        return found + problem.replacement + wanted[:, None]

    return Solution(starts, actions, switching_times, cost, curves, 1e-9)


def _march(problem: Scaled, previous: _Pieces | None, at_least: int = 0) -> Iterator[_Piece]:
    """The pieces of V_n, given V_{n−1}; or of the limit, which feeds on itself."""
    horizon, idle, terms = problem.horizon, problem.idle, len(_TERMS)
    # One more unit can save no more than V times the chance that it is needed: that bounds the actions.
    most_cost = (problem.replacement + 1) * (1 + horizon) if idle is None else idle * horizon
    most = min(len(sum_cdfs(horizon, 1 / max(most_cost, 1))), problem.max_units)
    tape = np.zeros(terms + max(most, at_least))
    time, batch, idling = 0.0, 1, idle is not None
    while True:
        checkpoint()
        fixed, own = problem.replacement + batch, slice(batch, batch + terms)
        idle_cost = (idle or 0) * (time + _TERMS)
        length = _LONGEST
        if previous is not None:
            series, length = previous.ahead(time)
            tape[:terms] = series[::-1]
        elif idling:
            tape[:terms] = idle_cost[::-1]
        else:
            for end in range(terms, 0, -batch):  # V = L + iK + W_i, which repeats the tape with period i
                first = max(end - batch, 0)
                tape[first:end] = fixed + tape[first + batch : end + batch]
        last = length >= horizon - time
        length = min(length, horizon - time)
        extra = tape[own][::-1]
        buying = fixed + extra
        events = {}
        if batch < most:
            events["more"] = _first_zero(1 + tape[batch + 1 : batch + 1 + terms][::-1] - extra, 1 + extra[0], length)
        if idling:
            events["buy"] = _first_zero(buying - idle_cost, buying[0], length)
        event = min(events, key=events.__getitem__, default=None)
        if event and events[event] <= length:
            length, last = events[event], False
        else:
            event = None
        yield _Piece(time, length, 0 if idling else batch, batch, idle_cost if idling else buying, tape)
        if last:
            return
        tape[terms:] = np.convolve(tape[1:], _poisson(length), "valid")
        time, batch, idling = time + length, batch + (event == "more"), idling and event != "buy"


def _first_zero(series: Floats, size: float, length: float) -> float:
    """Where a falling series reaches zero; infinity unless it is below zero, by more than rounding, at `length`."""
    if series @ _poisson(length) >= -1e-12 * size:
        return math.inf
    coefficients = (series * _INVERSE_FACTORIALS)[::-1].tolist()
    if coefficients[-1] <= 0:
        return 0.0
    low, high, h = 0.0, length, min(length, 1.0)
    for _ in range(200):  # Newton's method, kept inside the bracket
        value = slope = 0.0
        for coefficient in coefficients:
            value, slope = value * h + coefficient, slope * h + value
        low, high = (h, high) if value > 0 else (low, h)
        guess = h - value / slope if slope else math.inf
        if abs(guess - h) <= 1e-13 * h or high - low <= 1e-14 * high:
            break
        h = guess if low < guess < high else (low + high) / 2
    return h
