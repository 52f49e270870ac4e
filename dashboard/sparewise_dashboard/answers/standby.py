"""The Standby tab's calls to the engine. They run off the event loop, and touch no widget."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import sparewise as sw
from sparewise.standby.simulation import Purchase
from sparewise.standby.times import time_in

APPROXIMATIONS = 12  # on the slider, and in the plot against n
RUNS = 2000
_MOST_CURVES = 12
_SAMPLES = 300
_NEIGHBOURS = 4  # steps on each side of the cursor in a close view

Window = tuple[float, float]


class Problem(NamedTuple):
    """The arguments of `standby_policy`, as the user gave them."""

    rate: Any
    unit_cost: Any
    replacement_cost: Any
    horizon: Any
    idle_cost: Any
    max_units: Any
    distribution: str
    shape: Any
    time_unit: str | None = None


class Question(NamedTuple):
    problem: Problem
    iteration: Any
    remaining: Any
    near: bool
    seed: int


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
    remaining: float
    units: int
    cost: float
    comparison: pd.DataFrame
    history: tuple[Purchase, ...]
    beyond: float | None  #: the time left that was asked for, where that exceeds the horizon


class Answerer:
    """Answers one visitor's questions. It keeps recent policies, so that moving the cursor solves nothing."""

    def __init__(self) -> None:
        self._solve = lru_cache(APPROXIMATIONS + 2)(_solve)
        self._chart = lru_cache(2)(chart_of)

    def __call__(self, question: Question) -> Answer:
        policy, comparison = self._solve(question.problem, question.iteration)
        asked = policy.horizon
        if question.remaining is not None:
            asked = time_in(policy.time_unit, question.remaining, "time left")
        left = min(asked, policy.horizon)
        chart = self._chart(policy, _around(policy, left) if question.near else (0.0, policy.horizon))
        history = policy.history(question.seed)
        beyond = asked if asked > left * (1 + 1e-6) else None  # the page prints the horizon to seven digits
        return Answer(question, chart, left, policy.units_at(left), policy.cost_at(left), comparison, history, beyond)


def switching_times_by_n(policy: sw.StandbyPolicy) -> pd.DataFrame:
    """x_n^i, with a row for each n and a column for each i. x* is column 0."""
    steps = policy.approximations(APPROXIMATIONS)
    rows = [{0: step.critical_time} | step.switching_times for step in steps]
    return pd.DataFrame(rows, index=range(1, len(rows) + 1), dtype=float).dropna(axis=1, how="all")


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


def chart_of(policy: sw.StandbyPolicy, window: Window) -> Chart:
    steps = [step for step in policy.intervals if step.end > window[0] and step.start < window[1]]
    bought = sorted({step.units for step in steps} - {0}) or [1]
    units = spread(bought, _MOST_CURVES)
    crossings = [step.start for step in steps if step.units in units]
    times = np.union1d(np.linspace(*window, _SAMPLES), crossings[:_SAMPLES])
    return Chart(policy, window, policy.curves(times, units), len(units) < len(bought))
