"""Dynamic programming on a grid of budgets (Bricker; Bien, equation 17).

    f_n(s) = max over x of r_n(x) · f_{n−1}(s − c_n x),    f_0 = 1

f_n(s) is the best reliability of the first n stages with s to spend. The last table answers every budget at once,
and the decisions are traced back from it. The grid has an axis for each budget, and for a target one for the price.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from sparewise.classic.lesson import Lesson, Method, noun
from sparewise.classic.sensitivity import first_design
from sparewise.classic.steps import TableStep
from sparewise.model.question import Outcome
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.formatting import format_amount
from sparewise.support.lazy import pd
from sparewise.support.limits import TIE

_MOST_STATES = 50_000_000  # over all stages
_MOST_CELLS = 2_000_000_000
_ROWS_SHOWN = 24


@dataclass(frozen=True)
class Table(Method):
    """Bricker's method: a dynamic programme on the grid of budgets. It is exact, and refuses a grid that is too large.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.solve(system, budget=20, method=sw.classic.Table()).units
    {'pump': 3, 'valve': 2}
    """

    name = "table"

    def run(self, lesson: Lesson) -> Outcome:
        grid = _Grid(lesson)
        losses, decisions = [np.zeros(grid.shape)], []
        for own in grid.candidates:
            if lesson.watch.expired():
                raise LimitError("The table method did not finish within the time limit. Use method auto.")
            best, decision = np.full(grid.shape, np.inf), np.zeros(grid.shape, np.int32)
            for option in own:
                states = tuple(slice(amount, None) for amount in grid.use[option])
                left_over = tuple(
                    slice(size - amount) for size, amount in zip(grid.shape, grid.use[option], strict=True)
                )
                loss = lesson.options.loss[option] + losses[-1][left_over]
                np.copyto(decision[states], option, where=loss < best[states])
                np.minimum(best[states], loss, out=best[states])
            losses = [*losses, best] if lesson.recording else [best]
            decisions.append(decision)

        state = grid.answer(losses[-1])
        if state is None:
            return Outcome(None)
        path, choice = list[Ints](), list[int]()
        for decision in reversed(decisions):
            path.insert(0, state)
            choice.insert(0, decision[tuple(state)])
            state = state - grid.use[choice[0]]
        if lesson.recording:
            _record(lesson, grid, losses, np.array(path), np.array(choice))
        best, work, question = np.array(choice, dtype=np.int64), f"{grid.cells:,} table cells", lesson.question
        off_grid = any(weight and column not in question.budgets for column, weight in enumerate(question.weights))
        return lesson.settled(best, work) if off_grid and question.target is None else Outcome(best, work=work)


class _Grid:
    """The states: whole steps of each limited quantity, a step being the greatest common divisor of its amounts."""

    def __init__(self, lesson: Lesson) -> None:
        self.lesson, question, options, price = lesson, lesson.question, lesson.options, lesson.program.price
        axes: dict[str, tuple[Ints, float, int]]
        axes = {question.system.resources[j]: (options.use[:, j], most, j) for j, most in question.budgets.items()}
        most_price = math.inf
        if question.target is not None:
            first = first_design(lesson)
            most_price = np.maximum.reduceat(price, options.starts).sum() if first is None else price[first].sum()
            priced = [column for column, weight in enumerate(question.weights) if weight]
            name = question.system.resources[priced[0]] if len(priced) == 1 else "weighted steps"
            most = min(most_price, axes.pop(name, (None, math.inf))[1])
            axes = {name: (price, most, priced[0] if len(priced) == 1 else -1)} | axes
        self.candidates = [lesson.candidates(stage, question.cap, most_price) for stage in range(options.stages)]
        use, most, self._resources = (np.array(column) for column in zip(*axes.values(), strict=True))
        self.names, self._steps = list(axes), np.maximum(np.gcd.reduce(use, axis=1), 1)
        self.use = use.T // self._steps
        most = np.minimum(
            most.astype(np.int64) // self._steps, np.maximum.reduceat(self.use, options.starts).sum(axis=0)
        )
        self.shape = tuple((most + 1).tolist())
        self.cells = math.prod(self.shape) * sum(map(len, self.candidates))
        if math.prod(self.shape) * options.stages > _MOST_STATES or self.cells > _MOST_CELLS:
            raise LimitError(
                f"The table method would need a grid of {' × '.join(f'{size:,}' for size in self.shape)} budgets for "
                f"each of {options.stages:,} stages; its limit is {_MOST_STATES:,} states and {_MOST_CELLS:,} cells. "
                "Round the amounts to coarser steps, or use method auto."
            )

    def answer(self, losses: Floats) -> Ints | None:
        """The state to trace back from: the least that meets the target, or that ties with the best."""
        cap = self.lesson.program.cap
        if cap is not None:
            column = losses.reshape(len(losses), -1)[:, -1]
            losses = losses[: np.argmax(column <= cap) + 1]
        best = losses.flat[-1]
        if best == np.inf or (cap is not None and best > cap):
            return None
        tied = np.argwhere(losses <= best * (1 + TIE))
        weights = np.array([*self.lesson.question.weights, 0], dtype=float)[self._resources] * self._steps
        return tied[(tied @ weights).argmin()]

    def label(self, state: Ints) -> str:
        counted = self.lesson.question.system.counted
        pairs = zip(self._resources, state * self._steps, strict=True)
        return " / ".join(format_amount(counted[j].amount(ticks) if j >= 0 else ticks) for j, ticks in pairs)


def _record(lesson: Lesson, grid: _Grid, losses: list[Floats], path: Ints, choice: Ints) -> None:
    options, resources = lesson.options, " / ".join(map(noun, grid.names))
    stages = list(enumerate(lesson.question.system.stage_names))[-100:]
    tables = {}
    for stage, name in stages:
        states = _states_to_show(losses[stage + 1], path[stage])
        own = grid.candidates[stage]
        own = own[np.sort(np.argsort(np.abs(own - choice[stage]), kind="stable")[:8])]
        left = states[:, None] - grid.use[own]
        values = options.loss[own] + losses[stage][tuple(np.maximum(left, 0).transpose(2, 0, 1))]
        values = np.where((left >= 0).all(axis=2), values, np.inf)
        table = pd.DataFrame(
            np.where(np.isfinite(values), np.exp(-values), np.nan),
            pd.Index([grid.label(state) for state in states], name=resources),
            [f"x = {units}" for units in options.units[own].tolist()],
        )
        best = losses[stage + 1][tuple(states.T)]
        table[f"f{stage + 1}"] = np.exp(-best)
        marked = frozenset((row, int(line.argmin())) for row, line in enumerate(values) if line.min() == best[row])
        tables[stage] = table, marked, int((states == path[stage]).all(axis=1).argmax())
        text = f"Stage {name}: for each amount of {resources}, try each number of units x"
        text += f", times the best that the rest buys from the table before, f{stage}." if stage else "."
        lesson.record(TableStep(f"{text} The best of each row is f{stage + 1}.", table, marked, column=len(own)))
    for stage, name in reversed(stages):
        table, marked, row = tables[stage]
        text = f"Trace back: with {_amount(resources, grid.label(path[stage]))} to spend, stage {name} takes "
        text += f"x = {options.units[choice[stage]]}, which leaves {grid.label(path[stage] - grid.use[choice[stage]])}."
        text += f" The answer is {lesson.describe(choice)}." * (stage == stages[0][0])
        traced = frozenset(cell for cell in marked if cell[0] == row)
        lesson.record(TableStep(text, table, traced, row=row, column=next((column for _, column in traced), None)))


def _amount(resources: str, label: str) -> str:
    return f"{label} unit{'s' * (label != '1')}" if resources == "units" else f"{resources} {label}"


def _states_to_show(losses: Floats, traced: Ints) -> Ints:
    """Every state if they are few; otherwise those at which the value changes, nearest to the traced one."""
    shown = np.isfinite(losses)
    if shown.sum() > _ROWS_SHOWN:
        for axis in range(losses.ndim):
            with np.errstate(invalid="ignore"):
                shown &= np.diff(losses, axis=axis, prepend=np.inf) < 0
    shown[tuple(traced)] = True
    states = np.argwhere(shown)
    return states[
        np.sort(np.argsort((np.abs(states - traced) / losses.shape).sum(axis=1), kind="stable")[:_ROWS_SHOWN])
    ]
