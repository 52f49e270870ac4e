"""Seeded simulation of any rule for what to buy."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sparewise.standby.problem import StandbyProblem
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InputError, LimitError
from sparewise.support.validation import whole
from sparewise.support.watch import checkpoint

Rule = Callable[[Floats], Ints]  #: the units to buy with each amount of time left; 0 is to idle

_LIVES_AT_ONCE = 2_000_000
_MOST_LIVES = 500_000_000


@dataclass(frozen=True, eq=False)
class Simulation:
    """`costs` holds the total of each run, and `interval` is the 95% confidence interval of their mean."""

    costs: Floats

    @property
    def mean(self) -> float:
        return float(self.costs.mean())

    @property
    def interval(self) -> tuple[float, float]:
        half = 1.959964 * float(self.costs.std(ddof=1)) / len(self.costs) ** 0.5
        return self.mean - half, self.mean + half

    def __repr__(self) -> str:
        low, high = self.interval
        return (
            f"<Simulation of {len(self.costs):,} runs: mean cost {self.mean:.6g}, 95% interval {low:.6g} to {high:.6g}>"
        )


class Purchase(NamedTuple):
    """One decision of a history, at `time` from the start. `failures` are its units' times within the horizon."""

    time: float
    units: int
    cost: float
    failures: tuple[float, ...]


def simulate(problem: StandbyProblem, rule: Rule, runs: int | None, seed: int) -> Simulation:
    lives = problem.scaled.horizon + max(float(rule(np.array([problem.horizon]))[0]), 1)
    runs = int(np.clip(4_000_000 / lives, 1000, 20_000)) if runs is None else whole(runs, "number of runs", 2)
    if runs * lives > _MOST_LIVES or runs > 10_000_000:
        raise LimitError(f"A simulation is limited to 10 million runs and {_MOST_LIVES:,} lives; use fewer runs.")
    random, size = np.random.default_rng(whole(seed, "seed", 0)), max(int(_LIVES_AT_ONCE / lives), 1)
    return Simulation(
        np.concatenate([_costs(problem, rule, min(size, runs - done), random) for done in range(0, runs, size)])
    )


def _costs(problem: StandbyProblem, rule: Rule, runs: int, random: np.random.Generator) -> Floats:
    costs, running, left = np.zeros(runs), np.arange(runs), np.full(runs, problem.horizon)
    while len(running):
        checkpoint()
        units = rule(left)
        costs[running] += _price(problem, units, left)
        running, left, units = running[units > 0], left[units > 0], units[units > 0]
        if len(running):
            left = left - problem.life.sums(units, random) * problem.life.scale
            running, left = running[left > 0], left[left > 0]
    return costs


def history(problem: StandbyProblem, rule: Rule, seed: int) -> Iterator[Purchase]:
    random, time = np.random.default_rng(whole(seed, "seed", 0)), 0.0
    while True:
        left = np.array([problem.horizon - time])
        units = rule(left)
        lives = problem.life.sums(np.ones(units[0], np.int64), random) if units[0] else np.zeros(0)
        ends = time + np.cumsum(lives) * problem.life.scale
        yield Purchase(
            time, int(units[0]), float(_price(problem, units, left)[0]), tuple(ends[ends < problem.horizon].tolist())
        )
        if not units[0] or ends[-1] >= problem.horizon:
            return
        time = float(ends[-1])


def _price(problem: StandbyProblem, units: Ints, left: Floats) -> Floats:
    if problem.idle_cost is None and not units.all():
        raise InputError("The rule buys 0 units, but the system must run: give an idle cost, or buy at least 1.")
    return np.where(units > 0, problem.replacement_cost + units * problem.unit_cost, (problem.idle_cost or 0) * left)
