"""Kettelle's algorithm (1962), with several resources as in Bien's Tables II to VIII.

Each stage starts at its *base requirement*: the fewest units with which it could meet the goal alone. Groups of stages
are then merged in pairs. Every entry of one group meets every entry of the other in a matrix, and the cells that no
other cell dominates are the *dominating sequence* of the larger group. The last sequence is the whole family.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sparewise.allocation.exact.dominance import undominated
from sparewise.allocation.feasibility import check_reach
from sparewise.allocation.stages.generate import generate, negligible_loss
from sparewise.classic.lesson import Lesson, Method, noun
from sparewise.classic.sensitivity import first_design
from sparewise.classic.steps import TableStep
from sparewise.model.kinds.mixed import Scope
from sparewise.model.question import Outcome, Question
from sparewise.model.system import System
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import format_amount, format_loss, format_unreliability
from sparewise.support.lazy import pd
from sparewise.support.limits import NOISE, TIE
from sparewise.support.validation import Number
from sparewise.support.watch import Watch

_MOST_CELLS = 5_000_000  # in a matrix, divided by the square of the number of resources
_SHOWN = 12  # rows and columns of a recorded matrix


class Group(NamedTuple):
    """A dominating sequence for the stages in `stages`, cheapest first, with a row of options for each entry."""

    stages: range
    choices: Ints
    use: Ints
    price: Ints
    loss: Floats

    def only(self, kept: Ints) -> Group:
        return Group(self.stages, self.choices[kept], self.use[kept], self.price[kept], self.loss[kept])


@dataclass(frozen=True)
class Kettelle(Method):
    """Kettelle's method: merge the stages' dominating sequences, keeping the undominated entries.

    Parameters
    ----------
    pairing
        "balanced", as in his example, or "chain", which adds one stage at a time.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.solve(system, budget=20, method=sw.classic.Kettelle(pairing="chain")).units
    {'pump': 3, 'valve': 2}
    """

    pairing: str = "balanced"
    name = "kettelle"

    def run(self, lesson: Lesson) -> Outcome:
        program, first = lesson.program, first_design(lesson)
        most_loss, most_price = lesson.question.cap, math.inf
        # A known design limits the range. A class should see more of the family than the answer alone.
        generous = lesson.recording and lesson.options.stages <= 8
        if first is not None and program.cap is None:
            most_loss = lesson.options.loss[first].sum() * (3 if generous else 1 + 2 * TIE)
        elif first is not None:
            most_price = program.price[first].sum() * (1.25 if generous else 1)
        merger = Merger(lesson, most_loss, most_price)
        *_, whole = merger.sequences(self.pairing)
        if not len(whole.loss):
            return Outcome(None)
        best = program.best_of(whole.choices)
        if lesson.steps is not None:  # even after the record of the merges is full
            row = int((whole.choices == best).all(axis=1).argmax())
            top = max(row - 2 * _SHOWN, 0)
            table = merger.frame(whole.only(np.arange(top, min(row + _SHOWN, len(whole.loss)))))
            text = f"The last sequence is the whole family, and the answer is {lesson.describe(best)}."
            lesson.record(TableStep(text, table, row=row - top))
        return Outcome(best, work=f"{merger.cells:,} matrix cells")


class Merger:
    """Builds dominating sequences within a range. `thin` may drop further entries of each, as the shortcut does."""

    def __init__(
        self, lesson: Lesson, most_loss: float, most_price: float, thin: Callable[[Group], Group] | None = None
    ) -> None:
        self.lesson, self.most_loss, self.most_price, self.thin, self.cells = lesson, most_loss, most_price, thin, 0
        options, self.names = lesson.options, lesson.question.system.stage_names
        self.singles = []
        for stage in range(options.stages):
            own = lesson.candidates(stage, most_loss, most_price)
            group = Group(
                range(stage, stage + 1), own[:, None], options.use[own], lesson.program.price[own], options.loss[own]
            )
            self.singles.append(group.only(_dominating(group.use, group.price, group.loss, NOISE)))

    def sequences(self, pairing: str) -> Iterator[Group]:
        """Each stage's sequence and then each merged one, the whole system's last."""
        if pairing not in ("balanced", "chain"):
            raise InputError(f"The pairing is 'balanced' or 'chain'; got '{pairing}'.")
        groups = list(self.singles)
        if empty := [group for group in groups if not len(group.loss)]:
            yield empty[0]
            return
        yield from groups
        if self.lesson.recording:
            bases = pd.concat([self.frame(group.only(np.arange(1))) for group in groups])
            text = f"Each stage starts from the fewest units with which it alone reaches {format_loss(self.most_loss)}"
            text += (
                ", a floor that the answer is known to reach." if self.lesson.program.cap is None else ", the target."
            )
            self.lesson.record(TableStep(text, bases.set_axis(pd.Index(self.names, name="stage"))))
        while len(groups) > 1:
            pairs = len(groups) // 2 if pairing == "balanced" else 1
            merged = [self._merge(*groups[2 * pair : 2 * pair + 2]) for pair in range(pairs)]
            yield from merged
            groups = merged + groups[2 * pairs :]

    def _merge(self, left: Group, right: Group) -> Group:
        stages, cells = range(left.stages.start, right.stages.stop), len(left.loss) * len(right.loss)
        self.cells, most = self.cells + cells, _MOST_CELLS // left.use.shape[1] ** 2
        if self.lesson.watch.expired():
            raise LimitError("Kettelle's method reached the time limit before its last merge. Use method auto.")
        if cells > most:
            raise LimitError(
                f"Kettelle's matrix for {self._named(stages)} has {len(right.loss):,} × {len(left.loss):,} cells, "
                f"which passes the limit of {most:,} cells. Use method auto."
            )
        row, column = np.divmod(np.arange(cells), max(len(left.loss), 1))
        use, price = right.use[row] + left.use[column], right.price[row] + left.price[column]
        loss = right.loss[row] + left.loss[column]
        others = [group for stage, group in enumerate(self.singles) if stage not in stages]
        hopeful = np.flatnonzero(
            (loss <= self.most_loss)
            & (price + sum(group.price.min() for group in others) <= self.most_price)
            & (use + sum(group.use.min(axis=0) for group in others) <= self.lesson.question.limits).all(axis=1)
        )
        kept = hopeful[_dominating(use[hopeful], price[hopeful], loss[hopeful], NOISE if others else TIE)]
        choices = np.hstack([left.choices[column[kept]], right.choices[row[kept]]])
        merged = Group(stages, choices, use[kept], price[kept], loss[kept])
        if self.lesson.recording and cells:
            self._record(left, right, use, loss, hopeful, kept)
        return self.thin(merged) if self.thin else merged

    def frame(self, group: Group) -> pd.DataFrame:
        units = [self._units(choice) for choice in group.choices]
        usage = pd.DataFrame(
            [self.lesson.usage(use) for use in group.use], columns=self.lesson.question.system.resources
        )
        frame = usage.assign(reliability=np.exp(-group.loss), unreliability=-np.expm1(-group.loss))
        return pd.concat([pd.DataFrame({"units": units}), frame], axis=1).rename_axis("entry")

    def _units(self, choice: Ints) -> str:
        counts = list(map(str, self.lesson.options.units[choice].tolist()))
        return ", ".join(counts if len(counts) <= 8 else [*counts[:6], "…"])

    def _named(self, stages: range) -> str:
        first, last = self.names[stages[0]], self.names[stages[-1]]
        return f"stage {first}" if len(stages) == 1 else f"stages {first} {'and' if len(stages) == 2 else 'to'} {last}"

    def _record(self, left: Group, right: Group, use: Ints, loss: Floats, hopeful: Ints, kept: Ints) -> None:
        def entry(use: Ints, loss: float) -> str:
            amounts = " / ".join(map(format_amount, self.lesson.usage(use).values()))
            return f"{amounts}\n{format_unreliability(-math.expm1(-loss))}"

        def headings(group: Group, part: slice) -> list[str]:
            shown = zip(group.choices[part], group.use[part], group.loss[part], strict=True)
            return [f"({self._units(choice)})\n{entry(use, loss)}" for choice, use, loss in shown]

        # Of a large matrix, show the part in which the dominating sequence starts.
        start = divmod(int(kept[0]) if len(kept) else 0, len(left.loss))
        firsts = (
            min(max(at - 2, 0), max(len(side.loss) - _SHOWN, 0)) for at, side in zip(start, (right, left), strict=True)
        )
        down, across = (slice(first, first + _SHOWN) for first in firsts)
        cells = np.arange(len(loss)).reshape(len(right.loss), -1)[down, across]
        table = pd.DataFrame(
            [[entry(use[cell], loss[cell]) for cell in line] for line in cells],
            headings(right, down),
            headings(left, across),
        )
        marked = frozenset(map(tuple, np.argwhere(np.isin(cells, kept)).tolist()))
        shaded = frozenset(map(tuple, np.argwhere(np.isin(cells, np.setdiff1d(hopeful, kept))).tolist()))
        resources = " / ".join(map(noun, self.lesson.question.system.resources))
        text = (
            f"Merge {self._named(left.stages)} (across) with {self._named(right.stages)} (down). Each cell gives "
            f"{resources} and unreliability. Of {len(loss):,} cells, "
            f"{len(loss) - len(hopeful):,} are out of range, {len(hopeful) - len(kept):,} are dominated (shaded), "
            f"and {len(kept):,} form the dominating sequence."
            + " The part where it starts is shown."
            * (cells.size < len(loss))
        )
        self.lesson.record(TableStep(text, table, marked, shaded))


def _dominating(use: Ints, price: Ints, loss: Floats, tolerance: float) -> Ints:
    kept = undominated(use, loss, tolerance)
    return kept[np.lexsort((-loss[kept], price[kept]))]


def ranged_lesson(system: System, min_reliability: Number, budget: Mapping[str, Number]) -> Lesson:
    """The family from a reliability up to a budget."""
    question = Question.of(system, budget, min_reliability)
    system.require_series("Kettelle's method")
    if not question.budgets:
        raise InputError("Give a budget, at which the sequences end.")
    options = generate(question.system, negligible_loss(question.system, 1e-12), Scope(room=question.limits))
    check_reach(question, options)
    return Lesson(question, options, Watch(60), None)


def dominating_sequences(
    system: System, *, min_reliability: Number, budget: Mapping[str, Number], pairing: str = "balanced"
) -> dict[tuple[str, ...], pd.DataFrame]:
    """The dominating sequence of each stage and each merged group, by the names of its stages.

    Parameters
    ----------
    system
        From `read_system`.
    min_reliability
        Sets each stage's base requirement.
    budget
        The most to spend.
    pairing
        As for `Kettelle`.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> list(sw.classic.dominating_sequences(system, min_reliability=0.9, budget={'cost': 20}))
    [('pump',), ('valve',), ('pump', 'valve')]
    """
    lesson = ranged_lesson(system, min_reliability, budget)
    merger = Merger(lesson, lesson.question.cap, math.inf)
    return {
        tuple(merger.names[stage] for stage in group.stages): merger.frame(group) for group in merger.sequences(pairing)
    }
