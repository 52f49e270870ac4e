"""The one way to HiGHS; and a program's core as a 0/1 program, for when many limits bind and its cuts win."""

from functools import partial
from typing import Any, NamedTuple

import numpy as np

from sparewise.allocation.exact.program import Program
from sparewise.model.question import Outcome
from sparewise.support.arrays import Floats, Ints, group_starts
from sparewise.support.watch import Watch, interruptible

_SCALE = 1e7  # with raw losses as its objective, HiGHS calls worse designs optimal
_LARGEST_IN_ROW, _LARGEST_IN_OBJECTIVE = 24, 40  # powers of two; HiGHS refuses a coefficient of 1e15
_ROUNDING = 1e-6  # of a sum along a row that was scaled down
_MOMENTARY = 5000  # variables of a linear program that is over before anyone could cancel it


class Solved(NamedTuple):
    """`proven` means that `x` is optimal or, without an `x`, that there is no solution."""

    x: Floats | None
    proven: bool
    bound: float = -np.inf  #: of an integer program's objective
    prices: Floats | None = None  #: of a linear program's rows


def minimise(
    objective: Floats,
    rows: Any,
    limits: Floats,
    watch: Watch,
    *,
    whole: Floats | int | None = None,
    most: Floats | float = np.inf,
    equalities: int = 0,
) -> Solved:
    """The least objective · x with rows · x ≤ limits and 0 ≤ x ≤ `most`, where `whole` marks the integers.

    In an integer program the first rows may be `equalities`. Large rows are scaled by powers of two, which is exact,
    and eased by their rounding: so no solution is lost, but the caller must check the one it gets. SciPy gives a model
    that HiGHS refuses the same status as an infeasible one, and only the second is a proof. It can be cancelled.
    """
    from scipy import optimize, sparse

    rows = sparse.csr_array(rows, dtype=float)
    scales = _shrinking(abs(rows).max(axis=1).toarray().ravel(), _LARGEST_IN_ROW)
    rows.data = rows.data * scales.repeat(np.diff(rows.indptr))
    limits = limits * scales + _ROUNDING * (scales < 1)
    scale = float(_shrinking(np.abs(objective).max(), _LARGEST_IN_OBJECTIVE))
    settings = {"time_limit": min(watch.seconds_left, 1e9)}
    if whole is None:
        settings["presolve"] = False
        run = partial(optimize.linprog, objective * scale, rows, limits, bounds=(0, most), options=settings)
    else:
        settings["mip_rel_gap"] = 0.0
        rules = rows, np.where(np.arange(len(limits)) < equalities, limits, -np.inf), limits
        run = partial(
            optimize.milp, objective * scale, constraints=rules, integrality=whole, bounds=(0, most), options=settings
        )
    found = run() if whole is None and len(objective) <= _MOMENTARY else interruptible(run)
    if found.x is None:
        return Solved(None, found.status == 2 and found.message.startswith("The problem is infeasible"))
    if whole is None:
        return Solved(found.x, found.status == 0, prices=-found.ineqlin.marginals * scales / scale)
    return Solved(found.x, found.status == 0, found.mip_dual_bound / scale)


def _shrinking(largest: Floats, power: int) -> Floats:
    return np.ldexp(1.0, np.minimum(power - np.frexp(largest)[1], 0))


def solve_core(program: Program, core: Ints, size: float, watch: Watch) -> Outcome:
    """The best design made of `core` options, whose objective is about `size`. The design is checked exactly."""
    from scipy import sparse

    # An option that passes a limit on its own could be so large as to drown the rest of its row.
    slack = np.zeros(len(program.limits)) + 1e-9 * np.abs(program.limits)
    slack[0] += 1e-14 * (program.cap or 0.0)
    core = core[(program.columns[core, 1:] <= program.limits + slack).all(axis=1)]
    stage = program.options.stage[core]
    columns, first = program.columns[core], group_starts(stage)
    if len(first) < program.options.stages:
        return Outcome(None)
    origin = columns[first]
    columns, limits = columns - origin[stage], program.limits - origin[:, 1:].sum(axis=0)
    scale = np.ones(columns.shape[1])
    scale[program.loss_column] = _SCALE / ((size if program.cap is None else program.limits[0]) or 1.0)
    columns, limits = columns * scale, np.append(np.ones(len(first)), limits * scale[1:])
    rows = [sparse.csr_array((np.ones(len(core)), (stage, np.arange(len(core))))), sparse.csr_array(columns[:, 1:].T)]
    while True:
        solved = minimise(columns[:, 0], sparse.vstack(rows), limits, watch, whole=1, most=1, equalities=len(first))
        if solved.x is None:
            return Outcome(None, solved.proven)
        taken = solved.x > 0.5
        if program.allows(core[taken]):
            break
        # It passed a limit by less than the solver's tolerance: forbid that design and ask again.
        rows.append(sparse.csr_array(taken[None].astype(float)))
        limits = np.append(limits, len(first) - 1)
    choice, value = core[taken], program.value(core[taken])
    if program.cap is None and solved.proven and 0 < 1e3 * value < max(size, program.columns[core, 0].max()):
        # The optimum was lost among far larger losses: ask again at its own scale.
        again = solve_core(program, core[program.columns[core, 0] <= value], value, watch)
        return Outcome(choice, False) if again.choice is None else again
    return Outcome(choice, solved.proven, solved.bound / scale[0] + origin[:, 0].sum())
