"""The core of a program as a 0/1 program for HiGHS, whose cuts and LP bounds win when many limits bind."""

from functools import partial

import numpy as np

from sparewise.allocation.exact.outcome import Outcome
from sparewise.allocation.exact.program import Program
from sparewise.support.arrays import Ints, group_starts
from sparewise.support.watch import Watch, interruptible

_SCALE = 1e7  # with raw losses as its objective, HiGHS calls worse designs optimal


def solve_core(program: Program, core: Ints, size: float, watch: Watch) -> Outcome:
    """The best design made of `core` options, whose objective is about `size`. The design is checked exactly."""
    from scipy import optimize, sparse

    stage = program.options.stage[core]
    columns, first = program.columns[core], group_starts(stage)
    origin = columns[first]
    columns, limits = columns - origin[stage], program.limits - origin[:, 1:].sum(axis=0)
    scale = np.ones(columns.shape[1])
    scale[program.loss_column] = _SCALE / ((size if program.cap is None else program.limits[0]) or 1.0)
    columns, limits = columns * scale, limits * scale[1:]
    one_each = sparse.csr_array((np.ones(len(core)), (stage, np.arange(len(core)))))
    constraints = [optimize.LinearConstraint(one_each, 1, 1), optimize.LinearConstraint(columns[:, 1:].T, ub=limits)]
    while True:
        settings = {"mip_rel_gap": 0.0, "time_limit": min(watch.seconds_left, 1e9)}
        solved = interruptible(
            partial(
                optimize.milp, columns[:, 0], constraints=constraints, integrality=1, bounds=(0, 1), options=settings
            )
        )
        if solved.x is None:
            return Outcome(None, proven=solved.status == 2)
        taken = solved.x > 0.5
        if program.allows(core[taken]):
            return Outcome(core[taken], solved.status == 0, solved.mip_dual_bound / scale[0] + origin[:, 0].sum())
        # It passed a limit by less than the solver's tolerance: forbid that design and ask again.
        constraints.append(optimize.LinearConstraint(taken.astype(float), ub=len(first) - 1))
