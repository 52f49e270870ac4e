"""Three ways to share money between cost curves. Each takes a budget, or else a target reliability."""

from collections.abc import Callable, Sequence

import numpy as np

from sparewise.investing.curves import CostCurve
from sparewise.support.arrays import Floats, bisect
from sparewise.support.errors import InfeasibleError, LimitError
from sparewise.support.lazy import special

_GRID = 1000
_MOST_STAGES = 500


def exact(curves: Sequence[CostCurve], budget: float | None, target: float) -> Floats:
    """At the optimum, b_i / (C_i R_i) is one μ for every stage within its bounds.

    With u = R_i / b_i that reads u + log u = a_i / b_i − log μ, which Wright's omega function solves.
    """
    ratio = np.array([curve.a / curve.b for curve in curves])
    return _along(curves, lambda t: np.exp(t) / np.maximum(special.wrightomega(ratio + t), 1e-40), budget, target)


def approximate(curves: Sequence[CostCurve], budget: float | None, target: float) -> Floats:
    """The note's rule: take every R_i as 1, so that C_i is in proportion to b_i."""
    slopes = np.array([curve.b for curve in curves])
    return _along(curves, lambda t: np.exp(t) * slopes, budget, target)


def recurrence(curves: Sequence[CostCurve], budget: float | None, target: float) -> Floats:
    """The note's equation 5, F(j, C) = max over c of R_j(c) · F(j − 1, C − c), on a grid: for any increasing curves."""
    if len(curves) > _MOST_STAGES:
        raise LimitError(f"The recurrence is limited to {_MOST_STAGES} stages.")
    low = np.array([curve.low for curve in curves])
    if budget is not None:
        return _on_grid(curves, low, min(budget, sum(curve.most for curve in curves)) - low.sum(), None)

    def enough(log_amount: float) -> bool:
        return reliability(curves, np.clip(np.exp(log_amount), low, [curve.most for curve in curves])) >= target

    if not enough(600):
        raise InfeasibleError(f"No investment reaches {target}: the curves level off below it. Lower the target.")
    amounts = np.clip(np.exp(bisect(enough, -600, 600)), low, [curve.most for curve in curves])
    for _ in range(2):  # the first answer makes the second grid finer
        amounts = _on_grid(curves, low, (amounts - low).sum() * (1 + 2 * len(curves) / _GRID), target)
    return amounts


def reliability(curves: Sequence[CostCurve], amounts: Floats) -> float:
    return float(np.prod([curve(amount) for curve, amount in zip(curves, amounts, strict=True)]))


def _along(
    curves: Sequence[CostCurve], spending: Callable[[float], Floats], budget: float | None, target: float
) -> Floats:
    """Follow a family of allocations that rises with its parameter, as far as the budget or the target."""
    a, b, low, most = np.array([(curve.a, curve.b, curve.low, curve.most) for curve in curves]).T

    def amounts(t: float) -> Floats:
        return np.clip(spending(t), low, most)

    def beyond(t: float) -> bool:
        with np.errstate(divide="ignore"):
            reached = np.clip(a + b * np.log(amounts(t)), 0, 1).prod()
        return bool(reached >= target if budget is None else amounts(t).sum() >= budget * (1 - 1e-13))

    return amounts(bisect(beyond, -650, 610))


def _on_grid(curves: Sequence[CostCurve], low: Floats, spare: float, target: float | None) -> Floats:
    steps = np.arange(_GRID + 1)
    rest = steps[:, None] - steps  # the steps left for the earlier stages
    best, choices, amounts = np.zeros(_GRID + 1), [], []
    for curve in curves:
        amounts.append(np.minimum(curve.low + steps * spare / _GRID, curve.most))
        with np.errstate(divide="ignore"):
            totals = np.where(rest >= 0, np.log(curve(amounts[-1])) + best[rest], -np.inf)
        choices.append(totals.argmax(axis=1))
        best = totals.max(axis=1)
    reached = np.exp(best) >= (2 if target is None else target)
    left, found = int(reached.argmax()) if reached.any() else _GRID, low.copy()
    for stage in reversed(range(len(curves))):
        found[stage] = amounts[stage][choices[stage][left]]
        left -= choices[stage][left]
    return found
