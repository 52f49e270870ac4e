"""The answer to the Invest tab's inputs, kept up to date off the event loop."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
import panel as pn
import param

import sparewise as sw
from sparewise.inner.designs import Floats
from sparewise.inner.policies import CostCurve
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.state.invest import InvestInputs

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


class InvestResults(param.Parameterized):
    """While `stale`, `answer` is the last good one; `error` is what is wrong with the budget or target."""

    answer = param.ClassSelector(class_=Answer)
    error = param.ClassSelector(class_=sw.SparewiseError)
    stale = param.Boolean(default=False)

    def __init__(self, inputs: InvestInputs) -> None:
        super().__init__()
        self._inputs = inputs
        self._sweep: Sweep | None = None
        self.answers = Latest(self._solve, self._show, self._fail)
        inputs.param.watch(self._ask, ["curves", "error", "goal", "budget", "target", "method"], precedence=1)
        pn.state.onload(self._ask)

    def _ask(self, *_: param.parameterized.Event) -> None:
        inputs = self._inputs
        if inputs.error:
            self.answers.drop()
            self.param.update(stale=True, error=None)
            return
        budget, target = (inputs.budget, None) if inputs.goal == "budget" else (None, inputs.target)
        self.answers.submit(Question(inputs.table, budget, target, inputs.method))

    def _solve(self, question: Question) -> Answer | sw.SparewiseError:
        def by(method: str) -> sw.Investment:
            return sw.invest(question.table, budget=question.budget, target=question.target, method=method, decimal=".")

        try:
            exact = by("exact")
            found = exact if question.method == "exact" else by(question.method)
        except sw.SparewiseError as error:
            return error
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

    def _show(self, outcome: Answer | sw.SparewiseError) -> None:
        if isinstance(outcome, Answer):
            self.param.update(answer=outcome, error=None, stale=False)
        else:
            self.param.update(error=outcome, stale=True)

    def _fail(self, why: str) -> None:
        self._show(sw.SparewiseError(why))
