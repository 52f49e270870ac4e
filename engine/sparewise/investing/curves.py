"""A stage's reliability as a function of its cost, fitted to the user's points."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sparewise.files.meaning.accounts import close_accounts
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.totals import drop_stated_totals
from sparewise.model.columns import AMOUNT, POSITIVE
from sparewise.model.reading import unread_warning
from sparewise.support import limits
from sparewise.support.arrays import Floats
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import listed


@dataclass(frozen=True)
class CostCurve:
    """R = a + b·log C, held between 0 and 1; or any increasing `function`. The cost lies from `low` to `high`."""

    a: float = math.nan
    b: float = math.nan
    points: tuple[tuple[float, float], ...] = ()
    low: float = 0.0
    high: float = math.inf
    function: Callable[[float], float] | None = None

    def __call__(self, cost: Floats | float) -> Floats:
        if self.function is not None:
            return np.clip(np.vectorize(self.function, otypes=[float])(cost), 0, 1)
        with np.errstate(divide="ignore"):
            return np.clip(self.a + self.b * np.log(cost), 0, 1)

    @property
    def most(self) -> float:
        """The most worth spending: the bound, or where the line reaches 1."""
        perfect = math.inf if self.function else math.exp(min((1 - self.a) / self.b, 600))
        return max(min(self.high, perfect), self.low)

    def extrapolates(self, cost: float) -> bool:
        return bool(self.points) and not self.points[0][0] * (1 - 1e-9) <= cost <= self.points[-1][0] * (1 + 1e-9)

    def bounded(self, name: str, low: float | None, high: float | None) -> "CostCurve":
        curve = replace(self, low=self.low if low is None else low, high=self.high if high is None else high)
        if curve.low > curve.high:
            raise InputError(f"Stage '{name}': the least cost, {curve.low:g}, is above the most, {curve.high:g}.")
        return curve


def read_curves(cells: Cells) -> dict[str, CostCurve]:
    """Fit a curve for each stage of a table of stage, cost and reliability."""
    measures = [name for name in ("reliability", "availability", "failure_probability") if cells.has(name)]
    if len(measures) != 1 or not (cells.has("stage") and cells.has("cost")):
        raise InputError(
            f"Cost points need the columns stage, cost and reliability, once each; got {listed(cells.headers)}."
        )
    drop_stated_totals(cells)
    cells.refuse_unstored_words()
    cells.labels, failing = cells.texts("stage"), measures == ["failure_probability"]
    chances = cells.numbers(measures[0], required=True)
    costs = cells.numbers("cost", POSITIVE, required=True)
    bounds = {name: cells.numbers(name, AMOUNT) for name in ("min_cost", "max_cost")}
    rows: dict[str, list[int]] = {}
    for row, name in enumerate(cells.labels):
        if not name:
            cells.fault(row, "stage", "is empty; name the stage that this point belongs to")
        rows.setdefault(name, []).append(row)
    cells.raise_problems()
    if len(rows) > limits.STAGES:
        raise LimitError(f"The table has {len(rows):,} stages; the limit is {limits.STAGES:,}.")
    curves = {}
    for name, own in rows.items():
        points = [
            (float(costs[row] or 0), float(1 - (chances[row] or 0) if failing else chances[row] or 0)) for row in own
        ]
        ends = (cells.one_of(own, values, column) for column, values in bounds.items())
        if curve := _fitted(cells, own[0], sorted(points)):
            curves[name] = curve.bounded(name, *(None if end is None else float(end) for end in ends))
    cells.raise_problems()
    unread = close_accounts(cells)
    cells.warnings += filter(None, [unread_warning(unread, as_resource=False)])
    return curves


def _fitted(cells: Cells, row: int, points: list[tuple[float, float]]) -> CostCurve | None:
    """The least-squares line in log cost."""
    cost, reliability = np.array(points).T
    if cost[0] == cost[-1]:
        cells.fault(row, None, "a curve needs points at two different costs")
        return None
    logs = np.log(cost) - np.log(cost).mean()
    b = float(logs @ (reliability - reliability[0]) / (logs @ logs))
    if b <= 0:
        cells.fault(row, None, "reliability must rise with cost")
        return None
    return CostCurve(float(reliability.mean() - b * np.log(cost).mean()), b, tuple(points))
