"""The other ways to get the same answers. Each builds its model from the table, as Sparewise does."""

import math
from itertools import pairwise

import numpy as np
import pandas as pd
from scipy import optimize, sparse, special

from sparewise_dashboard.cli.output import silenced


def highs(
    table: pd.DataFrame, budget: dict[str, float], target: float | None, size: float, most: int = 40
) -> tuple[float, float, bool]:
    """Loss, cost and proof from scipy's `milp`, with a 0/1 variable for each count of each stage.

    `size` is a loss that the answer will not exceed. It scales the losses, and rules out hopeless counts: those that
    alone lose more, and those whose last unit gains under 1e-4 of a stage's share.
    """
    k, p = table["k"].to_numpy()[:, None], table["reliability"].to_numpy()[:, None]
    units = k + np.arange(most)
    with np.errstate(divide="ignore"):
        losses = -np.log1p(-special.bdtr(k - 1, units, p))
    before = np.roll(losses, 1, axis=1)
    before[:, 0] = np.inf
    stage, column = np.nonzero((losses <= size) & (before > 1e-4 * size / len(table)))
    loss, units, scale = losses[stage, column], units[stage, column], 1e6 / size
    rules = [optimize.LinearConstraint(sparse.csr_array((np.ones(len(stage)), (stage, np.arange(len(stage))))), 1, 1)]
    rules += [
        optimize.LinearConstraint(table[name].to_numpy()[stage] * units, ub=most) for name, most in budget.items()
    ]
    cost = table["cost"].to_numpy()[stage] * units
    if target is not None:
        rules.append(optimize.LinearConstraint(loss * scale, ub=-math.log(target) * scale))
    with silenced():
        solved = optimize.milp(
            loss * scale if target is None else cost,
            constraints=rules,
            integrality=1,
            bounds=(0, 1),
            options={"mip_rel_gap": 0, "time_limit": 60},
        )
    return float(loss @ solved.x.round()), float(cost @ solved.x.round()), solved.status == 0


def repyability_front(table: pd.DataFrame, budget: dict[str, float]) -> list[float]:
    """The reliabilities of RePyability's `redundancy_front`."""
    from repyability import NonRepairableRBD
    from surpyval import FixedEventProbability

    path = ["source", *table["stage"], "sink"]
    models = {row.stage: FixedEventProbability.from_params(1 - row.reliability) for row in table.itertuples()}
    diagram = NonRepairableRBD(list(pairwise(path)), models)
    costs = table.set_index("stage")[list(budget)].to_dict("index")
    return [design.reliability for design in diagram.redundancy_front(costs, budget=budget, t=1)]
