"""`solve`: the one place where the exact solvers and the papers' methods meet."""

from __future__ import annotations

from collections.abc import Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from sparewise.allocation.economy import best_design
from sparewise.allocation.optimising import optimise
from sparewise.allocation.rivals import rivals_of
from sparewise.model.design import Design
from sparewise.model.safety import with_pfd
from sparewise.model.system import System
from sparewise.support.errors import InputError
from sparewise.support.lazy import Library
from sparewise.support.validation import Number

if TYPE_CHECKING:
    from sparewise.classic import lesson
else:  # the papers' methods are imported only if one is asked for
    lesson = Library("sparewise.classic.lesson")


def solve(
    system: System,
    *,
    budget: Mapping[str, Number] | Number | None = None,
    target: Number | None = None,
    pfd: Number | None = None,
    minimize: str | Mapping[str, Number] | None = None,
    failure_cost: Number | None = None,
    downtime_cost: Number | None = None,
    method: str | lesson.Method = "auto",
    steps: bool = False,
    time_limit: float | None = 60,
) -> Design:
    """The most reliable design within a budget, the cheapest that reaches a target, or the least total cost.

    Raises `InfeasibleError`, saying what would help, if no design satisfies the question.

    Parameters
    ----------
    system
        From `read_system`.
    budget
        The most of each resource, as in {"cost": 130, "weight": 170}. A bare number is for cost. It may join a
        target or a price.
    target
        The reliability or availability to reach, as in 0.99 or "99%"; or a safety function's level, as in "SIL2".
    pfd
        The PFD that a safety function must not pass. It may join a level. A budget for "trips" limits its spurious
        trips a year.
    minimize
        The resource that "cheapest" refers to, or weights for several. It is cost by default.
    failure_cost, downtime_cost
        A price on the system's failure, or on each hour of the mission time that it is down. The answer then has
        the least `total_cost`.
    method
        One of the papers' methods, by name or from `sparewise.classic`. The default is the fastest.
    steps
        Whether such a method records its working.
    time_limit
        Seconds, after which the best design so far is returned, with its gap.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.solve(system, budget=20)
    <Design: Reliability 0.982080 for cost 19 (proven optimal)>
    >>> sw.solve(system, target=0.99).units
    {'pump': 3, 'valve': 3}
    """
    target = target if pfd is None else with_pfd(system, target, pfd)
    asked: dict[str, Any] = {"budget": copy(budget), "target": target, "minimize": copy(minimize)}
    if failure_cost is not None or downtime_cost is not None:
        if method != "auto":
            raise InputError("The papers' methods do not find the least total cost. Leave the method at auto.")
        asked |= {"downtime_cost": downtime_cost} if failure_cost is None else {"failure_cost": failure_cost}
        prices: dict[str, Any] = {"failure_cost": failure_cost, "downtime_cost": downtime_cost}
        return replace(best_design(system, **asked | prices, time_limit=time_limit), **_asking(asked, time_limit))
    teacher = None
    if method != "auto":
        from sparewise.classic.registry import method_named

        teacher = lesson.Teacher(method_named(method), steps)
    design = optimise(system, **asked, time_limit=time_limit, solver=teacher)
    return replace(design, steps=tuple(teacher.steps or ()) if teacher else (), **_asking(asked, time_limit))


def _asking(asked: dict[str, Any], time_limit: float | None) -> dict[str, Any]:
    """The fields by which a design remembers its question."""
    return {"_asked": asked, "_compare": partial(rivals_of, asked=asked, time_limit=time_limit)}
