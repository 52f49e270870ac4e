"""Branch and bound on a knapsack (Ghare and Taylor, in Bien's equations 30 to 33).

Each added unit is a 0/1 variable, worth its gain in log r; a unit can be taken only after those before it in its
stage. A node fixes some variables. Its bound fills one budget at a time with the free units, best gain for the cost
first and the last in part, and takes the worst of these. That last unit is branched on. For a target, the budget is
the price of the best design so far, less one step, and a node must be able to reach the target within it.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sparewise.allocation.exact.program import Program
from sparewise.classic.chains import chains
from sparewise.classic.lesson import MOST_STEPS, Lesson, Method
from sparewise.classic.sensitivity import first_design
from sparewise.classic.steps import NodeStep
from sparewise.model.question import Outcome
from sparewise.support.arrays import Ints
from sparewise.support.errors import LimitError
from sparewise.support.formatting import format_loss
from sparewise.support.limits import NOISE

_MOST_VARIABLES = 20_000


class _Node(NamedTuple):
    """Stage i takes from `fewest[i]` to `most[i]` of its added units."""

    fewest: Ints
    most: Ints
    parent: int | None = None
    label: str = "start"


@dataclass(frozen=True)
class BranchAndBound(Method):
    """Ghare and Taylor's method: a 0/1 variable for each added unit, searched with bounds. It is exact.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.solve(system, budget=20, method=sw.classic.BranchAndBound()).units
    {'pump': 3, 'valve': 2}
    """

    name = "branch-and-bound"

    def run(self, lesson: Lesson) -> Outcome:
        first = first_design(lesson)
        stages = chains(lesson, first, self.name)
        if not all(map(len, stages)):
            return Outcome(None)
        if (count := sum(map(len, stages)) - len(stages)) > _MOST_VARIABLES:
            raise LimitError(f"Branch and bound would need {count:,} variables; its limit is {_MOST_VARIABLES:,}.")
        knapsack = _Knapsack(lesson, stages)
        program = lesson.program
        best, proven = knapsack.search(program, first)
        lesson.add("No node is left." if proven and knapsack.nodes <= MOST_STEPS else "The record stops here.")
        if best is not None and proven:  # search again with the roles of loss and price swapped, to break ties
            tied, proven = knapsack.search(program.swapped(best), best)
            best = tied if lesson.improves(tied, best) else best
        work = f"{knapsack.nodes:,} nodes"
        return Outcome(best, work=work) if proven else lesson.judged(best, work)


class _Knapsack:
    def __init__(self, lesson: Lesson, stages: list[Ints]) -> None:
        self.lesson, self.nodes = lesson, 0
        self.sizes = np.array([len(own) - 1 for own in stages])
        self._options, self._starts = np.concatenate(stages), np.cumsum(self.sizes + 1) - self.sizes - 1
        # Variable v is the `rank[v]`-th added unit of `stage[v]`, which leads from one option to the next.
        self.stage = np.repeat(np.arange(len(stages)), self.sizes)
        self.rank = np.concatenate([np.arange(1, len(own)) for own in stages])
        self.before, self.after = (np.concatenate([own[part] for own in stages]) for part in (np.s_[:-1], np.s_[1:]))
        self.gain = lesson.options.loss[self.before] - lesson.options.loss[self.after]

    def choice(self, taken: Ints) -> Ints:
        return self._options[self._starts + taken]

    def search(self, program: Program, best: Ints | None) -> tuple[Ints | None, bool]:
        """Depth first. Returns the best design, and whether the tree was exhausted in time."""
        loss, for_target = program.options.loss, program.cap is not None
        use = np.column_stack([program.use, program.price]) if for_target else program.use
        blend = 1 / np.maximum(
            use[self.choice(self.sizes // 2)].sum(axis=0), 1
        )  # all budgets as one, for a further bound
        added = np.column_stack([use, use @ blend])
        added = added[self.after] - added[self.before]
        orders = [np.argsort(column / self.gain, kind="stable") for column in added.T]
        pending = [_Node(np.zeros_like(self.sizes), self.sizes)]
        while pending:
            if self.lesson.watch.expired():
                return best, False
            node, self.nodes = pending.pop(), self.nodes + 1
            budgets, must_beat = program.budgets, math.inf if best is None else loss[best].sum() * (1 - NOISE)
            if program.cap is not None:
                dearest = (
                    program.price[self.choice(self.sizes)].sum() if best is None else program.price[best].sum() - 1
                )
                budgets, must_beat = np.append(budgets, dearest), program.cap
            room = budgets - use[self.choice(node.fewest)].sum(axis=0)
            bound, unit, filled = math.inf, None, node.fewest
            if (room >= 0).all():
                bound, unit, filled = self._bound(node, added, orders, np.append(room, room @ blend * (1 + NOISE)))
            fate, children = "pruned", []
            if bound <= must_beat:
                fate, choice = "branched", self.choice(filled)
                if (use[choice].sum(axis=0) <= budgets).all() and loss[choice].sum() <= must_beat:
                    fate, best = "incumbent", choice
                if unit is not None:
                    children = self._children(node, unit)
                elif for_target and fate == "incumbent":  # all fits, but something cheaper may do as well
                    children = [node._replace(parent=self.nodes, label="cheaper")]
            pending += children
            if self.lesson.recording and program is self.lesson.program:
                self._record(node, bound, must_beat, fate, best, unit)
        return best, True

    def _bound(
        self, node: _Node, added: np.ndarray, orders: list[Ints], room: np.ndarray
    ) -> tuple[float, int | None, Ints]:
        """The least loss below a node, the unit taken in part for it, and the whole units taken."""
        free = (self.rank > node.fewest[self.stage]) & (self.rank <= node.most[self.stage])
        missed, unit, filled = -1.0, None, node.most
        for column, order in enumerate(orders):
            order = order[free[order]]
            spent = np.cumsum(added[order, column])
            whole = int(np.searchsorted(spent, room[column], side="right"))
            if whole < len(order):
                part = (spent[whole] - room[column]) / added[order[whole], column]
                if (gain := self.gain[order[whole + 1 :]].sum() + part * self.gain[order[whole]]) > missed:
                    missed, unit = gain, int(order[whole])
                    filled = node.fewest + np.bincount(self.stage[order[:whole]], minlength=len(filled))
        return float(self.lesson.options.loss[self.choice(node.most)].sum()) + max(missed, 0), unit, filled

    def _children(self, node: _Node, unit: int) -> list[_Node]:
        stage, units = self.stage[unit], self.lesson.options.units
        name, fewest, most = self.lesson.question.system.stages[stage].name, node.fewest.copy(), node.most.copy()
        fewest[stage], most[stage] = self.rank[unit], self.rank[unit] - 1
        return [
            _Node(node.fewest, most, self.nodes, f"n[{name}] ≤ {units[self.before[unit]]}"),
            _Node(fewest, node.most, self.nodes, f"n[{name}] ≥ {units[self.after[unit]]}"),
        ]

    def _record(
        self, node: _Node, bound: float, must_beat: float, fate: str, best: Ints | None, unit: int | None
    ) -> None:
        lesson, for_target = self.lesson, self.lesson.program.cap is not None
        text = f"With {node.label}: "
        if node.parent is None:
            text = (
                ""
                if best is None or fate == "incumbent"
                else f"Adding the best units first gives {lesson.describe(best)}. "
            )
            text += "With every unit free: "
        if math.isinf(bound):
            text += "the units fixed so far already use too much, so the branch is pruned."
        else:
            text += f"no {'cheaper ' * for_target}design beats {format_loss(bound, min(must_beat, 700))}"
            if fate == "pruned":
                text += f", which {'misses the target' if for_target else 'is no better than the best so far'}. Prune."
            else:
                text += (
                    f". Its whole units are a new best: {lesson.describe(best)}."
                    if fate == "incumbent" and best is not None
                    else "."
                )
                if unit is not None:
                    name = lesson.question.system.stages[self.stage[unit]].name
                    text += f" Branch on the unit taken in part, in stage {name}."
        lesson.record(NodeStep(text, self.nodes, node.parent, node.label, math.exp(-bound), fate))
