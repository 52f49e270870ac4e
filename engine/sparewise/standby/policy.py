"""`standby_policy` and its result."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from sparewise.standby import exponential, general
from sparewise.standby.problem import Life, Scaled, Solution, StandbyProblem
from sparewise.standby.simulation import Purchase, Rule, Simulation, history, simulate
from sparewise.standby.times import time_in, unit_named, with_unit
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InputError, LimitError
from sparewise.support.lazy import pd
from sparewise.support.validation import positive, whole


class Interval(NamedTuple):
    """Buy `units` at a failure with `start` to `end` of the time left; 0 is to idle."""

    start: float
    end: float
    units: int


@dataclass(frozen=True, eq=False, repr=False)
class StandbyPolicy:
    """The optimal policy, or its approximation after `iterations` steps. `to_frame()` has a row for each action.

    Attributes
    ----------
    expected_cost
        V at the horizon, the first purchase included.
    intervals, switching_times, critical_time
        The actions by rising time left, and the times at which they change.
    error
        An estimate of the largest relative error in the cost and the times.

    Examples
    --------
    >>> import sparewise as sw
    >>> policy = sw.standby_policy(rate=1, unit_cost=1, replacement_cost=2, horizon=10)
    >>> policy.units_at(3.5), policy.units_at([0.2, 1, 2]).tolist()
    (5, [1, 2, 3])
    """

    _problem: StandbyProblem
    _solution: Solution
    iterations: int | None

    @property
    def horizon(self) -> float:
        return self._problem.horizon

    @property
    def time_unit(self) -> str | None:
        """The unit of every time here, in the plural; None if it was not named."""
        return self._problem.time_unit

    @cached_property
    def expected_cost(self) -> float:
        """V at the horizon, the first purchase included."""
        return self.cost_at(self.horizon)

    @property
    def error(self) -> float:
        """An estimate of the largest relative error in the cost and the times."""
        return self._solution.error

    @property
    def switching_times(self) -> dict[int, float]:
        """x^i by i: the time left at which i + 1 units first become better than i."""
        times = ((i, time * self._problem.life.scale) for i, time in self._solution.switching_times.items())
        return {i: time for i, time in times if time <= self.horizon}

    @cached_property
    def intervals(self) -> tuple[Interval, ...]:
        """The policy, by rising time left."""
        starts = np.minimum(np.array(self._solution.starts) * self._problem.life.scale, self.horizon).tolist()
        every = list(map(Interval, starts, [*starts[1:], self.horizon], self._solution.actions))
        return tuple(interval for interval in every if interval.end > interval.start) or (every[0],)

    @property
    def critical_time(self) -> float | None:
        """x*: with less time left than this, idle. None if the policy never idles, or always does."""
        return self.intervals[0].end if self.intervals[0].units == 0 and len(self.intervals) > 1 else None

    @property
    def notes(self) -> tuple[str, ...]:
        problem, notes = self._problem.scaled, []
        buys = self.critical_time is not None
        if buys and problem.idle is not None and problem.replacement + 1 >= problem.idle:
            least = with_unit(f"{self.critical_time:.6g}", self.time_unit)
            notes.append(
                "The paper says to idle always when λ(L + K) ≥ c, as here. That is wrong: a batch spreads L over its "
                f"units, and with more than {least} left, buying is cheaper."
            )
        if self.error > 1e-4:
            notes.append(f"The estimated relative error is {self.error:.1g}, above the usual 1e-4.")
        return tuple(notes)

    def units_at(self, remaining: float | Sequence[float] | Floats) -> Any:
        """How many units to buy at a failure with this much time left; 0 is to idle. An array gives an array."""
        return self._at(remaining, self._rule)

    def cost_at(self, remaining: float | Sequence[float] | Floats) -> Any:
        """V: the expected cost from a failure with this much time left. An array gives an array."""
        problem = self._problem
        return self._at(remaining, lambda times: self._solution.cost(times / problem.life.scale) * problem.unit_cost)

    def curves(self, remaining: Sequence[float] | Floats, units: Sequence[int]) -> pd.DataFrame:
        """By time left: H^i in a column for each of `units`, the envelope in "V", and c·x in "idle" where allowed."""
        problem, times = self._problem, self._times(remaining)
        wanted = np.array([whole(count, "number of units") for count in units], dtype=np.int64)
        if wanted.max(initial=0) > limits.UNITS:
            raise LimitError(f"The limit is {limits.UNITS:,} units.")
        scaled = times / problem.life.scale
        columns: dict[int | str, Floats] = {"V": self._solution.cost(scaled)}
        if len(wanted):
            columns |= dict(zip(wanted.tolist(), self._solution.curves(scaled, wanted), strict=True))
        frame = pd.DataFrame(columns, index=pd.Index(times, name="remaining")) * problem.unit_cost
        return frame if problem.idle_cost is None else frame.assign(idle=problem.idle_cost * times)

    def approximations(self, most: int) -> list[StandbyPolicy]:
        """V_1, V_2, ... of the same problem: `most` of them, or fewer once they no longer change."""
        solutions = islice(_approximations(self._problem.scaled), _iterations(most))
        return [StandbyPolicy(self._problem, solution, n) for n, solution in enumerate(solutions, 1)]

    def simulate(
        self, rule: int | Callable[[float], int] | None = None, *, runs: int | None = None, seed: int = 0
    ) -> Simulation:
        """Simulate this policy; or on the same problem a fixed batch, or any function from time left to units."""
        if rule is None:
            return simulate(self._problem, self._rule, runs, seed)
        if callable(rule):
            each = np.vectorize(lambda left: whole(rule(left), "rule's number of units", 0), otypes=[np.int64])
            return simulate(self._problem, each, runs, seed)
        return simulate(self._problem, _always(whole(rule, "batch", 0)), runs, seed)

    def history(self, seed: int = 0) -> tuple[Purchase, ...]:
        """One simulated run, decision by decision."""
        return tuple(history(self._problem, self._rule, seed))

    def compare(self, *, runs: int | None = None, seed: int = 0) -> pd.DataFrame:
        """This policy beside "always one unit" and the best fixed batch, which never idle: computed and simulated."""
        fixed = _fixed_batch_costs(self._problem.scaled) * self._problem.unit_cost
        batch = int(fixed.argmin()) + 1
        rows = []
        for name, units in (("optimal", None), ("always one unit", 1), ("best fixed batch", batch)):
            cost = self.expected_cost if units is None else float(fixed[units - 1])
            name = f"approximation {self.iterations}" if units is None and self.iterations else name
            simulated = self.simulate(units, runs=runs, seed=seed)
            rows.append((name, units, cost, cost - self.expected_cost, simulated.mean, *simulated.interval))
        columns = ["policy", "batch", "expected_cost", "saving", "simulated_mean", "low", "high"]
        return pd.DataFrame(rows, columns=columns).astype({"batch": "Int64"})

    def to_frame(self) -> pd.DataFrame:
        return pd.DataFrame(self.intervals).rename(columns={"start": "from", "end": "to"})

    def to_dict(self) -> dict[str, Any]:
        """What `sparewise standby --json` prints. The keys of its `switching_times` are text there."""
        names = ("expected_cost", "switching_times", "critical_time", "error", "time_unit")
        policy = [{"from": start, "to": end, "units": units} for start, end, units in self.intervals]
        return {name: getattr(self, name) for name in names} | {"policy": policy, "warnings": []}

    def _at(self, remaining: float | Sequence[float] | Floats, function: Callable[[Floats], np.ndarray]) -> Any:
        given = np.asarray(remaining, dtype=object)
        found = function(self._times(given.ravel().tolist())) if given.size else np.zeros(0)
        return found.reshape(given.shape) if given.ndim else found.item()

    def _rule(self, remaining: Floats) -> Ints:
        starts, _, units = np.array(self.intervals).T
        return units[np.searchsorted(starts, remaining, side="right") - 1].astype(np.int64)

    def _times(self, remaining: Sequence[float] | Floats) -> Floats:
        times = np.array([positive(time, "time left", or_zero=True) for time in remaining])
        if times.max(initial=0) > self.horizon * (1 + 1e-12):
            raise InputError(f"The time left, {times.max():g}, is beyond the horizon of {self.horizon:g}.")
        return np.minimum(times, self.horizon)

    def __str__(self) -> str:
        units = self.intervals[-1].units
        action = f"buy {units} unit{'s' * (units > 1)}" if units else "idle"
        left = with_unit(f"{self.horizon:,.7g}", self.time_unit)
        return f"With {left} left, {action}; expected cost {self.expected_cost:,.8g}"

    def __repr__(self) -> str:
        return f"<StandbyPolicy: {self}>"

    def _repr_html_(self) -> str:
        return f"<p>{html.escape(str(self))}</p>{self.to_frame().to_html(index=False, max_rows=30)}"


def standby_policy(
    *,
    rate: float | str | None = None,
    unit_cost: float | str,
    replacement_cost: float | str,
    horizon: float | str,
    idle_cost: float | str | None = None,
    iterations: int | None = None,
    max_units: int | None = None,
    distribution: Any = "exponential",
    shape: float | None = None,
    time_unit: str | None = None,
) -> StandbyPolicy:
    """How many cold-standby units to buy at a failure, for every amount of time left (Mine, Sawa and Masaki).

    Parameters
    ----------
    rate
        One over the mean life, λ.
    unit_cost, replacement_cost
        Buying i units costs `replacement_cost` + i × `unit_cost`: L + iK.
    horizon
        How long the system is needed, T.
    idle_cost
        If given, the system may be left failed, at this cost for each unit of time.
    iterations
        Asks for the paper's n-th approximation, in place of the optimum.
    max_units
        The most units in one purchase.
    distribution, shape
        "exponential"; "weibull", "gamma" or "lognormal" with a shape; or a frozen scipy distribution, which
        replaces the rate too.
    time_unit
        Such as "years": the unit of the rate, the idle cost and every time. The horizon may then have its own, as
        in "18 months".

    Examples
    --------
    >>> import sparewise as sw
    >>> policy = sw.standby_policy(rate=1, unit_cost=1, replacement_cost=2, horizon=10)
    >>> round(policy.expected_cost, 6), round(policy.switching_times[1], 6)
    (15.636106, 0.405465)
    """
    time_unit = unit_named(time_unit)
    problem = StandbyProblem(
        Life(distribution, rate, shape),
        positive(unit_cost, "unit cost"),
        positive(replacement_cost, "replacement cost", or_zero=True),
        time_in(time_unit, horizon, "horizon"),
        None if idle_cost is None else positive(idle_cost, "idle cost"),
        None if max_units is None else whole(max_units, "maximum of units"),
        time_unit,
    )
    if iterations is None:
        return StandbyPolicy(
            problem, (exponential if _is_exact(problem.scaled) else general).limit(problem.scaled), None
        )
    iterations = _iterations(iterations)
    for solution in islice(_approximations(problem.scaled), iterations):
        latest = solution
    return StandbyPolicy(problem, latest, iterations)


def _is_exact(problem: Scaled) -> bool:
    return problem.life.exponential or problem.horizon == 0  # with no time left, the life does not matter


def _approximations(problem: Scaled) -> Iterator[Solution]:
    return (exponential if _is_exact(problem) else general).approximations(problem)


def _iterations(count: int) -> int:
    if (count := whole(count, "number of iterations")) > limits.ITERATIONS:
        raise LimitError(f"The limit is {limits.ITERATIONS:,} iterations; leave them out to get the optimum.")
    return count


def _always(units: int) -> Rule:
    return lambda left: np.full(len(left), units)


def _fixed_batch_costs(problem: Scaled) -> Floats:
    """The expected cost of always buying i units, for i = 1, 2, ...: a batch is bought after every i-th failure."""
    chances = exponential.sum_cdfs(problem.horizon, 1e-15) if _is_exact(problem) else general.sum_cdfs(problem, 0)
    batches = range(1, min(len(chances), problem.max_units) + 1)
    return np.array([(problem.replacement + i) * (1 + chances[i - 1 :: i].sum()) for i in batches])
