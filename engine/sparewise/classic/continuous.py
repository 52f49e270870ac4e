"""Fractional units in parallel stages: Kettelle's ideal line, and Bien's equations 67 to 87.

Throughout, w_i = c_i / (−log q_i) is what it costs to divide a stage's unavailability by e; W = Σ w_i; a_i = w_i / W.
Every formula gives each stage an unavailability q_i^x_i, from which its units x_i follow.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sparewise.model.question import Question, default_resource
from sparewise.model.system import System
from sparewise.support.arrays import Floats, bisect
from sparewise.support.errors import InfeasibleError, InputError
from sparewise.support.validation import Number, loss_of, positive

#: A stage's unavailability from a_i and the system's loss, −log R.
_FOR_TARGET: dict[str, Callable[[Floats, float], Floats]] = {
    "bien": lambda a, loss: -math.expm1(-loss) * a,  # 83
    "moskowitz-mclean": lambda a, loss: -np.expm1(-loss * a),  # 86
    "kulakov-zagoruyko": lambda a, loss: math.expm1(loss) * a / (1 + math.expm1(loss) * a),  # 87
}


@dataclass(frozen=True)
class FractionalDesign:
    """Fractional `units` by stage, with their true cost and reliability."""

    units: dict[str, float]
    cost: float
    reliability: float
    unreliability: float


@dataclass(frozen=True)
class IdealLine:
    """The least sum of unavailabilities is β(C) = `coefficient` · exp(C / `gamma`), for C above `valid_from`."""

    coefficient: float
    gamma: float
    valid_from: float
    shares: dict[str, float]  #: a_i, each stage's part of the sum

    def unavailability(self, cost: float) -> float:
        if not cost > self.valid_from:
            raise InputError(f"The ideal line holds only above a cost of {self.valid_from:.6g}; got {cost}.")
        return self.coefficient * math.exp(cost / self.gamma)

    def error_bound(self, cost: float) -> float:
        """How far β may lie above the least true unavailability; infinite unless β is below 1/4."""
        return self.unavailability(cost) ** 2 if self.unavailability(cost) < 0.25 else math.inf

    def allocation(self, cost: float) -> dict[str, float]:
        """The money for each stage."""
        self.unavailability(cost)
        log_sum = math.log(self.coefficient) + cost / self.gamma
        return {name: share * self.gamma * (log_sum + math.log(share)) for name, share in self.shares.items()}


def ideal_line(system: System, *, resource: str | None = None) -> IdealLine:
    """Kettelle's straight line on semi-log paper. His own X is too low: it lets an investment go negative.

    Parameters
    ----------
    system
        From `read_system`.
    resource
        The one that is spent; cost by default.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> round(sw.classic.ideal_line(system).gamma, 4)
    -3.9753
    """
    w, _ = unit_weights(system, resource)
    total, shares = float(w.sum()), w / w.sum()
    return IdealLine(
        coefficient=math.exp(-shares @ np.log(shares)),
        gamma=-total,
        valid_from=float(w @ np.log(w.max() / w)),
        shares=dict(zip(system.stage_names, shares.tolist(), strict=True)),
    )


def continuous_allocation(
    system: System,
    *,
    budget: Number | None = None,
    target: Number | None = None,
    formula: str = "exact",
    resource: str | None = None,
) -> FractionalDesign:
    """Fractional units for a budget or a target. Bounds on units are not applied.

    Parameters
    ----------
    system
        From `read_system`.
    budget, target
        An amount of the resource, or a reliability. Give one.
    formula
        "bien" (equation 67 for a budget, 83 for a target), "moskowitz-mclean" (86), "kulakov-zagoruyko" (87), or
        "exact", which removes their approximation (68 and 69, 84 and 85).
    resource
        The one that is spent; cost by default.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> found = sw.classic.continuous_allocation(system, budget=20)
    >>> {stage: round(units, 2) for stage, units in found.units.items()}
    {'pump': 2.95, 'valve': 2.62}
    """
    if (budget is None) == (target is None):
        raise InputError("Give either a budget or a target.")
    if formula != "exact" and formula not in _FOR_TARGET:
        raise InputError(f"There is no formula '{formula}'; choose from exact, {', '.join(_FOR_TARGET)}.")
    w, costs = unit_weights(system, resource)

    def logs_at(log_multiplier: float) -> Floats:  # of q^x = λw / (1 + λw)
        return -np.logaddexp(0, -log_multiplier - np.log(w))

    if target is not None:
        if not 0 < (loss := loss_of(target, "target")) < 600:
            raise InputError(f"The target must be above 0 and below 1; got {target}.")
        if formula == "exact":
            logs = logs_at(bisect(lambda t: np.logaddexp(0, t + np.log(w)).sum() > loss, -2000, 2000))
        else:
            logs = np.log(_FOR_TARGET[formula](w / w.sum(), loss))
    elif formula == "exact":
        most = positive(budget, "budget")
        logs = logs_at(bisect(lambda t: -w @ logs_at(t) < most, -2000 - most / w.sum(), 2000))
    elif formula == "bien":
        logs = np.log(w) - (positive(budget, "budget") + w @ np.log(w)) / w.sum()
        if logs.max() >= 0:
            raise InfeasibleError(
                f"Equation 67 needs a budget above {w @ np.log(w.max() / w):.6g} to fund every stage."
            )
    else:
        raise InputError(f"The {formula} formula answers a target, not a budget.")
    with np.errstate(divide="ignore"):
        loss = float(-np.log1p(-np.exp(logs)).sum())
    units = dict(zip(system.stage_names, (-logs * w / costs).tolist(), strict=True))
    return FractionalDesign(units, float(-w @ logs), math.exp(-loss), -math.expm1(-loss))


def overlays(system: System, resource: str, low: float, high: float) -> dict[str, tuple[Floats, Floats]]:
    """Curves of (cost, unreliability) to draw over a staircase, by title. Raises `InputError` where none applies."""
    line = ideal_line(system, resource=resource)
    costs = np.linspace(max(low, line.valid_from * 1.001, 1e-9 * high), max(high, line.valid_from * 1.002), 60).tolist()

    def curve(formula: str, goal: str, values: list[float]) -> tuple[Floats, Floats]:
        goals = ({"budget": x, "target": None} if goal == "budget" else {"budget": None, "target": x} for x in values)
        designs = [continuous_allocation(system, formula=formula, resource=resource, **each) for each in goals]
        return np.array([each.cost for each in designs]), np.array([each.unreliability for each in designs])

    exact = curve("exact", "budget", costs)
    targets = [1 - risk for risk in exact[1].tolist() if 1e-15 < risk < 1 - 1e-15]
    ideal = np.array([(cost, line.unavailability(cost)) for cost in costs])
    return {
        "Kettelle's ideal line": tuple(ideal[ideal[:, 1] < 1].T),
        "Bien, equation 67": curve("bien", "budget", costs),
        "Bien, equation 83": curve("bien", "target", targets),
        "Moskowitz and McLean, 86": curve("moskowitz-mclean", "target", targets),
        "Kulakov and Zagoruyko, 87": curve("kulakov-zagoruyko", "target", targets),
        "Exact, with fractional units": exact,
    }


def unit_weights(system: System, resource: str | None) -> tuple[Floats, Floats]:
    """w_i and c_i, if every stage is plain parallel units."""
    system = Question.of(system, minimize=resource).system
    system.require_series("A continuous formula")
    counted = system.counted[system.resources.index(system.resource_named(resource or default_resource(system)))]
    costs = counted.amounts(counted.ticks)
    for stage in system.stages:
        part = system.parts[stage.rows[0]]
        if len(stage.rows) > 1 or not part.is_parallel:
            raise InputError(
                f"The continuous formulas need one kind of active unit and k = 1; stage '{stage.name}' differs."
            )
        if not part.q or not costs[stage.rows[0]]:
            raise InputError(
                f"The continuous formulas need units that cost something and can fail; see stage '{stage.name}'."
            )
    return costs / [-math.log(part.q) if part.q < 0.5 else -math.log1p(-part.p) for part in system.parts], costs
