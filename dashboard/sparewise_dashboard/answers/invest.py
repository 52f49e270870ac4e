"""The Invest tab's calls to the engine. They run off the event loop, and touch no widget."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

import sparewise as sw
from sparewise.investing.curves import CostCurve
from sparewise.support.arrays import Floats

_SAMPLES = 60


@dataclass(frozen=True, eq=False)
class Question:
    table: pd.DataFrame
    budget: float | str | None
    target: float | str | None
    method: str


@dataclass(frozen=True, eq=False)
class Sweep:
    """The best reliability for each budget, on these curves."""

    curves: Mapping[str, CostCurve]
    budgets: Floats
    reliabilities: Floats


@dataclass(frozen=True, eq=False)
class Answer:
    """`found` is by the chosen method, and `exact` is the optimum to measure it against."""

    question: Question
    found: sw.Investment
    exact: sw.Investment
    sweep: Sweep


def budget_scale(curves: Mapping[str, CostCurve]) -> tuple[float, float, float]:
    """Round ends and a step for a range of budgets, from below the cheapest known parts up to the dearest."""
    low = sum(max(min(curve.points[0][0], curve.high) / 2, curve.low) for curve in curves.values())
    high = max(sum(min(curve.points[-1][0], curve.high) for curve in curves.values()), 2 * low) or 1
    step = 10.0 ** (math.floor(math.log10(high)) - 2)
    return math.ceil(low / step) * step, math.ceil(high / step) * step, step


class Answerer:
    def __init__(self) -> None:
        self._sweep: Sweep | None = None

    def __call__(self, question: Question) -> Answer:
        def by(method: str) -> sw.Investment:
            return sw.invest(question.table, budget=question.budget, target=question.target, method=method, decimal=".")

        exact = by("exact")
        found = exact if question.method == "exact" else by(question.method)
        return Answer(question, found, exact, self._swept(exact))

    def _swept(self, exact: sw.Investment) -> Sweep:
        """The last sweep, unless the curves have changed or the answer needs other ends."""
        low, high, _ = budget_scale(exact.curves)
        low, high = min(low, exact.cost or low), max(high, exact.cost)
        last = self._sweep
        if last is None or last.curves != exact.curves or (last.budgets[0], last.budgets[-1]) != (low, high):
            budgets = np.geomspace(low, high, _SAMPLES)
            last = self._sweep = Sweep(exact.curves, budgets, np.nan_to_num(exact.reliabilities(budgets)))
        return last
