"""`invest` and its result."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.header import Source
from sparewise.investing import methods
from sparewise.investing.curves import CostCurve, read_curves
from sparewise.support.arrays import Floats
from sparewise.support.display import displayed
from sparewise.support.errors import InfeasibleError, InputError
from sparewise.support.formatting import format_amount, format_reliability, listed
from sparewise.support.lazy import pd
from sparewise.support.validation import Number, positive, unreliability_of

METHODS = {"exact": methods.exact, "approximate": methods.approximate, "recurrence": methods.recurrence}


@dataclass(frozen=True, eq=False, repr=False)
class Investment:
    """The result of `invest`. `to_frame()` has a row for each stage.

    Attributes
    ----------
    investment, cost, reliability
        The money for each stage, its sum, and what it buys.
    curves, extrapolated
        Each stage's curve, and the stages whose money lies outside their points.
    notes, warnings
        What was done, and why this may not be the answer that was wanted.

    Examples
    --------
    >>> import sparewise as sw
    >>> points = {"stage": list("aabb"), "cost": [100, 900, 100, 400], "reliability": [0.9, 0.98, 0.95, 0.99]}
    >>> {stage: round(money) for stage, money in sw.invest(points, budget=600).investment.items()}
    {'a': 340, 'b': 260}
    """

    investment: Mapping[str, float]
    curves: Mapping[str, CostCurve]
    method: str
    _notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()  #: why this may not be the answer that was wanted

    @property
    def cost(self) -> float:
        return sum(self.investment.values())

    @property
    def reliability(self) -> float:
        return methods.reliability(list(self.curves.values()), np.array(list(self.investment.values())))

    @property
    def extrapolated(self) -> tuple[str, ...]:
        """The stages whose money lies outside the range of their points."""
        return tuple(name for name, curve in self.curves.items() if curve.extrapolates(self.investment[name]))

    @property
    def notes(self) -> tuple[str, ...]:
        notes = list(self._notes)
        if self.extrapolated:
            notes.append(f"Outside the fitted range, where the curve is a guess: stage {listed(self.extrapolated)}.")
        if perfect := [name for name, curve in self.curves.items() if curve(self.investment[name]) >= 1 - 1e-12]:
            notes.append(f"The curve reaches 1, which no real part does, for stage {listed(perfect)}.")
        return tuple(notes)

    def to_dict(self) -> dict[str, Any]:
        """What `sparewise invest --json` prints."""
        beyond = f"The answer lies beyond the rows given for stage {listed(self.extrapolated)}. Add a row near it."
        found = {key: getattr(self, key) for key in ("investment", "reliability", "cost", "method")}
        warnings = [*self.warnings, *[beyond] * bool(self.extrapolated)]
        return found | {"extrapolated": list(self.extrapolated), "warnings": warnings}

    def to_frame(self) -> pd.DataFrame:
        rows = [
            (name, amount, float(curve(amount)), curve.a, curve.b, curve.extrapolates(amount))
            for (name, amount), curve in zip(self.investment.items(), self.curves.values(), strict=True)
        ]
        return pd.DataFrame(rows, columns=["stage", "investment", "reliability", "a", "b", "extrapolated"])

    def reliabilities(self, budgets: Floats) -> Floats:
        """The best reliability on the same curves for each budget; NaN where a budget is too small."""
        curves = list(self.curves.values())
        method = methods.recurrence if curves[0].function else methods.exact
        least = sum(curve.low for curve in curves)
        return np.array(
            [methods.reliability(curves, method(curves, each, 0)) if each >= least else np.nan for each in budgets]
        )

    def __str__(self) -> str:
        return f"Reliability {format_reliability(1 - self.reliability)} for {self.cost:,.7g}"

    def __repr__(self) -> str:
        return f"<Investment: {self}>"

    def _repr_html_(self) -> str:
        words = " ".join([f"{self}.", *self.notes])
        return displayed(words, self.warnings, self.to_frame().to_html(index=False, max_rows=40))


def invest(
    source: Source | Mapping[str, Callable[[float], float]],
    *,
    budget: Number | None = None,
    target: Number | None = None,
    method: str | None = None,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Investment:
    """Share a budget between stages for the most reliability, or find the least money for a target.

    Parameters
    ----------
    source
        A table of stage, cost and reliability, to which a + b·log(cost) is fitted; or a dict with an increasing
        function of cost for each stage.
    budget, target
        The money to share, or the reliability to reach. Give one.
    method
        "exact" (the default for a table), "approximate", or "recurrence" (the only one for functions).
    bounds
        A stage's (least, most) money, as the columns min_cost and max_cost give it.
    sheet, columns, decimal, encoding
        As for `read_system`.

    Examples
    --------
    >>> import sparewise as sw
    >>> points = {"stage": list("aabb"), "cost": [100, 900, 100, 400], "reliability": [0.9, 0.98, 0.95, 0.99]}
    >>> sw.invest(points, budget=600)
    <Investment: Reliability 0.923371 for 600>
    """
    if (budget is None) == (target is None):
        raise InputError("Give either a budget or a target.")
    warnings: tuple[str, ...] = ()
    functions = source if isinstance(source, Mapping) and (not source or any(map(callable, source.values()))) else None
    if functions is not None:
        if not functions or not all(map(callable, functions.values())) or method not in (None, "recurrence"):
            raise InputError("A mapping must give a function of cost for each stage, and its method is the recurrence.")
        curves, notes = {str(name): CostCurve(function=each) for name, each in functions.items()}, tuple[str, ...]()
    else:
        cells = Cells.open(source, sheet, columns, decimal, encoding)
        curves, notes = read_curves(cells), tuple(cells.notes)
        warnings = (*cells.guesses, *cells.warnings)
    method = method or ("recurrence" if functions else "exact")
    if method not in METHODS:
        raise InputError(f"There is no method '{method}'; choose from {', '.join(METHODS)}.")
    for name, ends in (bounds or {}).items():
        if name not in curves:
            raise InputError(f"There is no stage '{name}' to bound. The stages are: {listed(list(curves))}.")
        low, high = (None if end is None else positive(end, f"bound on stage {name}", or_zero=True) for end in ends)
        curves[name] = curves[name].bounded(name, low, high)
    most = None if budget is None else positive(budget, "budget", or_zero=True)
    wanted = 0.0 if target is None else 1 - unreliability_of(target, "target")
    _check_reach(curves, most, wanted)
    amounts = METHODS[method](list(curves.values()), most, wanted)
    if most is not None and amounts.sum() < most * (1 - 1e-6):
        notes += (f"{most - amounts.sum():,.6g} of the budget is left, because no stage can use it.",)
    return Investment(dict(zip(curves, amounts.tolist(), strict=True)), curves, method, notes, warnings)


def _check_reach(curves: Mapping[str, CostCurve], budget: float | None, target: float) -> None:
    each = list(curves.values())
    # A fitted line is at 0 up to exp(−a/b), so each stage needs more than that.
    least = sum(max(curve.low, 0 if curve.function else np.exp(-curve.a / curve.b)) for curve in each)
    if budget is not None and (budget < least * (1 - 1e-13) or budget == 0):
        needed = format_amount(float(f"{least:.6g}")) if least > 1e-100 else "above 0"
        raise InfeasibleError(f"A budget of {format_amount(budget)} is too small: the least needed is {needed}.")
    if budget is None and not 0 < target < 1:
        raise InputError("The target must be above 0 and below 1.")
    if not each[0].function and (highest := methods.reliability(each, np.array([c.most for c in each]))) <= 0:
        raise InfeasibleError("A stage's max_cost is so low that its fitted reliability is 0. Raise it.")
    if not each[0].function and highest < target:
        bounded = [name for name, curve in curves.items() if curve.most == curve.high]
        raise InfeasibleError(
            f"No investment reaches {target:.12g}: the highest reliability within reach is "
            f"{format_reliability(1 - highest, 1 - target)}. Raise the max_cost of stage {listed(bounded)}."
        )
