"""The Standby tab's calls to the engine. They run off the event loop, and touch no widget."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import sparewise as sw
from sparewise.standby.simulation import Purchase
from sparewise.standby.times import time_in
from sparewise_dashboard.state.standby import StandbyInputs

APPROXIMATIONS = 12  # on the slider, and in the plot against n
RUNS = 2000
_MOST_CURVES = 12
_SHORT = 150  # steps, beyond which the curves of every n would take seconds
STOPS = 200  # steps of the slider for the time left, at each of which a chart has the costs
_NEIGHBOURS = 4  # steps on each side of the cursor in a close view

Window = tuple[float, float]


class Problem(NamedTuple):
    """The arguments of `standby_policy`, as the user gave them."""

    rate: Any = None
    unit_cost: Any = None
    replacement_cost: Any = None
    horizon: Any = None
    idle_cost: Any = None
    max_units: Any = None
    distribution: Any = "exponential"
    shape: Any = None
    time_unit: str | None = None


class Question(NamedTuple):
    problem: Problem
    iteration: Any
    remaining: Any
    near: bool
    seed: int

    @classmethod
    def of(cls, given: StandbyInputs) -> "Question":
        problem = Problem(
            given.rate,
            given.unit_cost,
            given.replacement_cost,
            given.horizon,
            given.idle_cost if given.may_idle else None,
            given.max_units if given.capped else None,
            given.distribution,
            None if given.distribution == "exponential" else given.shape,
            given.named_unit,
        )
        return cls(problem, given.iteration, given.remaining, given.reach == "near", given.seed)


@dataclass(frozen=True, eq=False)
class Chart:
    """A policy, with its cost curves over a window of the time left."""

    policy: sw.StandbyPolicy
    window: Window
    curves: pd.DataFrame
    thinned: bool


@dataclass(frozen=True, eq=False)
class Answer:
    question: Question
    chart: Chart
    whole: Chart  #: over the whole horizon
    remaining: float
    units: int
    cost: float
    comparison: pd.DataFrame
    history: tuple[Purchase, ...]
    beyond: float | None  #: the time left that was asked for, where that exceeds the horizon


@dataclass(frozen=True, eq=False)
class Series:
    """The first approximations of a problem, fewer if they stop changing, and their limit."""

    by_n: list[Chart]
    limit: Chart
    times: pd.DataFrame  #: x_n^i, with a row for each n and a column for each i. x* is column 0


class Answerer:
    """Answers one visitor's questions. It keeps recent policies, so that moving the cursor solves nothing."""

    def __init__(self) -> None:
        self._solve = lru_cache(APPROXIMATIONS + 2)(_solve)
        self._chart = lru_cache(3)(chart_of)

    def __call__(self, question: Question) -> Answer:
        policy, comparison = self._solve(question.problem, question.iteration)
        asked = policy.horizon
        if question.remaining is not None:
            asked = time_in(policy.time_unit, question.remaining, "time left")
        left = min(asked, policy.horizon)
        whole = self._chart(policy, (0.0, policy.horizon))
        chart = self._chart(policy, _around(policy, left)) if question.near else whole
        history = policy.history(question.seed)
        beyond = asked if asked > left * (1 + 1e-6) else None  # the page prints the horizon to seven digits
        units, cost = policy.units_at(left), policy.cost_at(left)
        return Answer(question, chart, whole, left, units, cost, comparison, history, beyond)


def series_of(answer: Answer) -> Series:
    limit = answer.whole
    if limit.policy.iterations:
        limit = chart_of(sw.standby_policy(**answer.question.problem._asdict()), limit.window)
    steps = limit.policy.approximations(APPROXIMATIONS)
    rows = [{0: step.critical_time} | step.switching_times for step in steps]
    times = pd.DataFrame(rows, index=range(1, len(rows) + 1), dtype=float).dropna(axis=1, how="all")
    most = _MOST_CURVES if len(limit.policy.intervals) <= _SHORT else 0
    return Series([chart_of(step, limit.window, most) for step in steps], limit, times)


def spread(items: list[int], most: int) -> list[int]:
    """At most this many of the items, evenly spaced, with the first and the last."""
    return [items[round(place)] for place in np.linspace(0, len(items) - 1, min(most, len(items)))]


def _solve(problem: Problem, iteration: Any) -> tuple[sw.StandbyPolicy, pd.DataFrame]:
    policy = sw.standby_policy(**problem._asdict(), iterations=iteration)
    return policy, policy.compare(runs=RUNS)


def _around(policy: sw.StandbyPolicy, remaining: float) -> Window:
    steps = policy.intervals
    here = sum(step.start <= remaining for step in steps) - 1
    return steps[max(here - _NEIGHBOURS, 0)].start, steps[min(here + _NEIGHBOURS, len(steps) - 1)].end


def chart_of(policy: sw.StandbyPolicy, window: Window, most: int = _MOST_CURVES) -> Chart:
    steps = [step for step in policy.intervals if step.end > window[0] and step.start < window[1]]
    bought = sorted({step.units for step in steps} - {0}) or [1]
    units = spread(bought, most)
    crossings = [step.start for step in steps if step.units in units]
    times = np.union1d(np.linspace(*window, STOPS + 1), crossings[:STOPS])
    return Chart(policy, window, policy.curves(times, units), len(units) < len(bought))
