"""One optimum under several limits: price them by the relaxation, then search upwards from its bound."""

from contextlib import suppress

import numpy as np

from sparewise.allocation.exact.enumeration import Enumeration, OutOfWork
from sparewise.allocation.exact.highs import solve_core
from sparewise.allocation.exact.program import Program
from sparewise.allocation.exact.relaxation import lagrangian_choice
from sparewise.model.question import Outcome
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import OutOfTime
from sparewise.support.watch import Watch

_ALLOWANCE = 15_000_000  # candidates; past this, HiGHS is the faster way through the core
_TIE_ALLOWANCE = 300_000


def optimise(program: Program, weights: Floats, watch: Watch) -> Outcome:
    search = Enumeration(program, weights, _greedy(program, weights), watch)
    worst = float(np.maximum.reduceat(program.columns[:, 0], program.options.starts).sum())
    heights = np.sort(search.height[search.height > search.margin])
    gap = max(float(heights[min(len(heights) - 1, len(search.base) // 12)]) if len(heights) else np.inf, search.margin)
    bound = search.bound
    try:
        while True:
            before, ceiling = search.work, min(search.bound + gap, worst)
            search.search(ceiling, _ALLOWANCE)
            if ceiling == worst or (search.best is not None and program.tied_with(search.best) <= ceiling):
                return Outcome(search.best)
            bound, gap = ceiling, gap * (1.3 if search.work - before > 30_000 else 2)
    except OutOfWork:
        if watch.expired():
            return Outcome(search.best, False, program.offset + bound)
    return _hand_over(search, bound, worst)


def best_of_ties(program: Program, weights: Floats, best: Ints, watch: Watch) -> tuple[Ints, bool]:
    """The winner of a short search among the designs that tie with an optimal one, and whether it saw them all."""
    search, finished = Enumeration(program, weights, best, watch), True
    try:
        search.search(program.tied_with(best), _TIE_ALLOWANCE)
    except OutOfWork:
        finished = False
    return best if search.best is None else search.best, finished


def _hand_over(search: Enumeration, bound: float, worst: float) -> Outcome:
    program, best = search.program, search.best
    ceiling = worst if best is None else program.tied_with(best)
    solved = Outcome(None, False)
    with suppress(OutOfTime):  # HiGHS can overrun its own limit
        solved = solve_core(program, _core(search, ceiling), max(bound, 0) or ceiling, search.watch)
    found = [choice for choice in (best, solved.choice) if choice is not None]
    if not found:
        return Outcome(None, solved.proven)
    best = program.best_of(np.array(found))
    if solved.proven and solved.choice is not None:  # "no design" is no proof where one is known
        return _with_ties_broken(search, best)
    return Outcome(best, False, program.offset + max(bound, solved.bound))


def _core(search: Enumeration, ceiling: float) -> Ints:
    """The options of every design with an objective up to the ceiling."""
    low = search.height <= (ceiling - search.bound) * (1 + 1e-9) + search.margin
    return np.flatnonzero(low & (search.program.columns[:, 0] <= ceiling))


def _with_ties_broken(search: Enumeration, best: Ints) -> Outcome:
    """If the ties are too many to list, HiGHS looks for a better one."""
    program = search.program
    best, finished = best_of_ties(program, search.weights, best, search.watch)
    if finished:
        return Outcome(best)
    rivals = program.swapped(best)
    if program.cap is None:
        rivals = rivals.within_price(int(program.price[best].sum()) - 1)
    solved = solve_core(rivals, _core(search, program.tied_with(best)), rivals.value(best), search.watch)
    if solved.choice is not None and program.allows(solved.choice):
        best = program.best_of(np.array([best, solved.choice]))
    settled = solved.proven and (program.cap is None or solved.choice is not None)
    return Outcome(best) if settled else program.unsettled(best)


def _greedy(program: Program, weights: Floats) -> Ints | None:
    """A first design: raise the prices of the limits until the Lagrangian design fits, then fill what is left."""
    columns, stage = program.columns, program.options.stage
    choice = lagrangian_choice(program, weights)
    raised = weights.copy()
    for attempt in range(60):
        over = columns[choice, 1:].sum(axis=0) > program.limits
        if not over.any():
            break
        least = 1e-3 * (raised[1:] @ program.limits) / np.where(program.limits > 0, program.limits, 1)
        raised[1:] = np.where(over, np.maximum(raised[1:], least) * (1 + 0.01 * 1.25**attempt), raised[1:])
        choice = lagrangian_choice(program, raised)
    if not program.allows(choice):
        return None
    for _ in range(50):
        change = columns - columns[choice][stage]
        fits = (change[:, 1:] <= program.limits - columns[choice, 1:].sum(axis=0)).all(axis=1)
        option = np.where(fits, change[:, 0], 0).argmin()
        better = choice.copy()
        better[stage[option]] = option
        if not fits[option] or change[option, 0] >= 0 or not program.allows(better):
            break
        choice = better
    return choice
