"""Concave integer programming (Mizukami, in Bien's equations 48 to 54).

Each stage's log r is replaced by a broken line of h pieces through points of its curve. Because the curve is concave,
y_i ≤ (every piece) describes the region under that line, and the problem is linear in y_i and the integer x_i. With
a piece for every unit the line is exact. Bien restricts the range of n, but log r is concave for every n ≥ k.
"""

import math
from dataclasses import dataclass

import numpy as np

from sparewise.allocation.exact.highs import minimise
from sparewise.classic.chains import chains
from sparewise.classic.lesson import Lesson, Method
from sparewise.classic.sensitivity import first_design
from sparewise.classic.steps import FitStep, StageFit
from sparewise.model.question import Outcome
from sparewise.support.arrays import Ints
from sparewise.support.errors import InputError, LimitError
from sparewise.support.validation import whole
from sparewise.support.watch import checkpoint

_SCALE = 1e6  # HiGHS needs the losses well above its tolerances
_MOST_PIECES = 50_000


@dataclass(frozen=True)
class Concave(Method):
    """Mizukami's method: an integer programme on broken lines that bound each stage's log reliability.

    Parameters
    ----------
    pieces
        Bien's h. By default there is one for every unit, which is exact.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.solve(system, budget=20, method=sw.classic.Concave()).units
    {'pump': 3, 'valve': 2}
    """

    pieces: int | None = None
    name = "concave"

    def run(self, lesson: Lesson) -> Outcome:
        return self._from(lesson, first_design(lesson))

    def _from(self, lesson: Lesson, first: Ints | None) -> Outcome:
        """A `first` design limits the range of units, and sets the scale of the losses."""
        stages = chains(lesson, first, self.name)
        if not all(map(len, stages)):
            return Outcome(None)
        _check_concave(lesson, stages)
        every = max(max(map(len, stages)) - 1, 1)
        pieces = every if self.pieces is None else min(whole(self.pieces, "number of pieces"), every)
        count = sum(len(_corners(own, pieces)) - 1 for own in stages)
        if count > _MOST_PIECES:
            raise LimitError(f"The broken lines would have {count:,} pieces; the limit is {_MOST_PIECES:,}.")
        size = float(lesson.options.loss[first].sum()) if first is not None else lesson.program.cap or 1.0
        best, proven = _integer_program(lesson, stages, pieces, size)
        if pieces == every and proven and best is not None and _is_dwarfed(lesson, best, size):
            return self._from(lesson, best)
        for fewer in (1, 2, 3, 4, 6, 8, 12) if lesson.recording else ():
            if fewer < pieces:
                _record(lesson, stages, fewer, _integer_program(lesson, stages, fewer, size)[0], False)
        if lesson.recording:
            _record(lesson, stages, pieces, best, pieces == every)
        work = f"{count:,} line pieces"
        if pieces == every and proven and best is not None:
            return lesson.settled(best, work)
        return lesson.judged(first if pieces == every and lesson.improves(first, best) else best, work)


def _is_dwarfed(lesson: Lesson, best: Ints, size: float) -> bool:
    """Whether a least loss is so far below the scale of the program that HiGHS could not have told it from others."""
    return lesson.program.cap is None and 0 < 1e3 * lesson.options.loss[best].sum() < size


def _check_concave(lesson: Lesson, stages: list[Ints]) -> None:
    for name, own in zip(lesson.question.system.stage_names, stages, strict=True):
        loss = lesson.options.loss[own]
        uneven = np.diff(lesson.options.use[own], 2, axis=0).any()
        if uneven or (np.diff(loss, 2) < -1e-13 * loss[:-2]).any():
            fault = "its steps are not evenly priced" if uneven else "its log reliability is not concave"
            raise InputError(f"The concave method does not apply to stage '{name}': {fault}. Use method auto.")


def _corners(own: Ints, pieces: int) -> Ints:
    return np.unique(np.linspace(0, len(own) - 1, min(pieces + 1, len(own))).round().astype(np.int64))


def _integer_program(lesson: Lesson, stages: list[Ints], pieces: int, size: float) -> tuple[Ints | None, bool]:
    """The variables are x_i, the units added to each stage, and then y_i, its scaled loss."""
    from scipy import sparse

    program, count, scale = lesson.program, len(stages), _SCALE / (size or 1.0)
    base, second = (np.array([own[min(place, len(own) - 1)] for own in stages]) for place in (0, 1))
    least = np.array([program.options.loss[own[-1]] for own in stages])
    lines = sparse.lil_array((sum(len(_corners(own, pieces)) - 1 for own in stages) + 1, 2 * count))
    limits = [0.0]
    for stage, own in enumerate(stages):
        checkpoint()
        x = _corners(own, pieces)
        y = (program.options.loss[own[x]] - least[stage]) * scale
        for corner, slope in enumerate(np.diff(y) / np.diff(x)):
            lines[len(limits), [stage, count + stage]] = slope, -1
            limits.append(slope * x[corner] - y[corner])
    zeros, ones = np.zeros(count), np.ones(count)
    use = np.hstack([(program.use[second] - program.use[base]).T, np.zeros((len(program.budgets), count))])
    room = program.budgets - program.use[base].sum(axis=0) + 0.5
    most = np.append([len(own) - 1 for own in stages], np.full(count, np.inf))
    total_loss, price = np.append(zeros, ones), np.append(program.price[second] - program.price[base], zeros)
    rows = sparse.vstack([lines, sparse.csr_array(use if program.cap is None else np.vstack([use, total_loss]))])
    for margin in (1e-4, -1e-2, -10):  # should the solver's tolerance let a design pass a limit, ask for more
        target = [] if program.cap is None else [(program.cap - least.sum()) * scale + margin]
        objective = total_loss if program.cap is None else price
        budgets = room * (1 + min(margin, 0) / _SCALE)
        solved = minimise(
            objective, rows, np.concatenate([limits, budgets, target]), lesson.watch, whole=total_loss == 0, most=most
        )
        if solved.x is None:
            return None, solved.proven and margin > 0
        choice = np.array([own[round(added)] for own, added in zip(stages, solved.x, strict=False)])
        if program.allows(choice):
            return choice, solved.proven and margin > 0
    return None, False


def _record(lesson: Lesson, stages: list[Ints], pieces: int, choice: Ints | None, exact: bool) -> None:
    options = lesson.options
    fits = tuple(
        StageFit(
            name,
            options.units[own],
            -options.loss[own],
            _corners(own, pieces),
            None if choice is None else int(options.units[choice[stage]]),
        )
        for stage, (name, own) in enumerate(zip(lesson.question.system.stage_names, stages, strict=True))
    )
    fit = "a piece for every unit, the lines are exact" if exact else f"h = {pieces}, the lines lie below the curves"
    result = "has no solution" if choice is None else f"gives {lesson.describe(choice)}"
    reliability = None if choice is None else math.exp(-options.loss[choice].sum())
    lesson.record(FitStep(f"With {fit}, and the integer programme {result}.", pieces, fits, reliability))
