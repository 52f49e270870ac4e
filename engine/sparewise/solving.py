"""`solve`: the one place where the exact solvers and the papers' methods meet."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from sparewise.allocation.economy import best_design
from sparewise.allocation.optimising import optimise
from sparewise.model.design import Design
from sparewise.model.system import System
from sparewise.support.errors import InputError
from sparewise.support.validation import Number

if TYPE_CHECKING:
    from sparewise.classic.lesson import Method, Teacher


def solve(
    system: System,
    *,
    budget: Mapping[str, Number] | Number | None = None,
    target: Number | None = None,
    minimize: str | Mapping[str, Number] | None = None,
    failure_cost: Number | None = None,
    downtime_cost: Number | None = None,
    method: str | Method = "auto",
    steps: bool = False,
    time_limit: float | None = 60,
) -> Design:
    """The most reliable design within `budget`; or, given a `target`, the cheapest that reaches it.

    `minimize` names the resource that "cheapest" refers to, or maps resources to weights; it defaults to cost.
    Given a `failure_cost`, or a `downtime_cost` for each hour of the mission time, it is the design with the least
    `total_cost`. Budgets may join either. After `time_limit` seconds the best design so far is returned, with its gap.
    `method` is one of the papers' methods, by name or from `sparewise.classic`; with `steps` it records its working.
    Raises `InfeasibleError`, saying what would help, if no design satisfies the question.
    """
    if failure_cost is not None or downtime_cost is not None:
        if method != "auto":
            raise InputError("The papers' methods do not find the least total cost. Leave the method at auto.")
        prices = {"failure_cost": failure_cost, "downtime_cost": downtime_cost}
        return best_design(system, budget=budget, target=target, minimize=minimize, time_limit=time_limit, **prices)
    teacher = None if method == "auto" else _teacher(method, steps)
    design = optimise(system, budget=budget, target=target, minimize=minimize, time_limit=time_limit, solver=teacher)
    return design if teacher is None else replace(design, steps=tuple(teacher.steps or ()))


def _teacher(method: str | Method, steps: bool) -> Teacher:
    """The papers' methods are imported only if one is asked for."""
    from sparewise.classic.lesson import Teacher
    from sparewise.classic.registry import method_named

    return Teacher(method_named(method), steps)
