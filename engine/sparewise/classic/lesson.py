"""A question as a classic method meets it, and the small services that the methods share."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import ClassVar

import numpy as np

from sparewise.allocation.exact.auto import optimum
from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.program import Program
from sparewise.classic.steps import Step
from sparewise.model.options import Options
from sparewise.model.question import Outcome, Question
from sparewise.support.arrays import Floats, Ints
from sparewise.support.display import format_use
from sparewise.support.formatting import format_loss
from sparewise.support.limits import TIE
from sparewise.support.watch import Watch

MOST_STEPS = 300


def noun(resource: str) -> str:
    """A resource as a sentence or a heading names it."""
    return "units" if resource == "count" else resource


def blend_of(shares: Iterable[tuple[str, float]]) -> str:
    """Such as 'cost', or '0.3 cost + 0.7 weight'."""
    return " + ".join(noun(name) if share == 1 else f"{share:.2g} {noun(name)}" for name, share in shares if share)


class Method(ABC):
    name: ClassVar[str]

    @abstractmethod
    def run(self, lesson: "Lesson") -> Outcome:
        """The design that the method finds, as positions in `lesson.options`."""


class Teacher:
    """A method as a solver of options. If `recording`, it keeps its last run's `steps`, which end on the answer."""

    def __init__(self, method: Method, recording: bool) -> None:
        self._method, self.name = method, method.name
        self.steps: list[Step] | None = [] if recording else None

    def __call__(self, question: Question, options: Options, watch: Watch) -> Outcome:
        self.steps = None if self.steps is None else []
        lesson = Lesson(question, options, watch, self.steps)
        outcome = self._method.run(lesson)
        if self.steps and outcome.choice is not None and lesson.describe(outcome.choice) not in self.steps[-1].text:
            lesson.add(f"The answer is {lesson.describe(outcome.choice)}.")
        return outcome


@dataclass(frozen=True, eq=False)
class Lesson:
    """`steps` collects the working, or is None if nobody asked for it."""

    question: Question
    options: Options
    watch: Watch
    steps: list[Step] | None

    @cached_property
    def program(self) -> Program:
        return Program.of(self.question, self.options)

    @property
    def recording(self) -> bool:
        return self.steps is not None and len(self.steps) < MOST_STEPS

    def record(self, step: Step) -> None:
        if self.steps is not None:
            self.steps.append(step)

    def add(self, sentence: str) -> None:
        """To the latest step, if any was recorded."""
        if self.steps:
            self.steps[-1] = replace(self.steps[-1], text=f"{self.steps[-1].text} {sentence}")

    def usage(self, ticks: Ints) -> dict[str, float]:
        return {
            each.name: each.amount(amount) for each, amount in zip(self.question.system.counted, ticks, strict=True)
        }

    def describe(self, choice: Ints) -> str:
        usage = self.usage(self.options.use[choice].sum(axis=0))
        units = f"({', '.join(map(str, self.options.units[choice].tolist()))})" if len(choice) <= 12 else "a design"
        amounts = ", ".join(format_use(name, amount) for name, amount in usage.items())
        return f"{units} with {amounts} and reliability {format_loss(self.options.loss[choice].sum())}"

    def candidates(self, stage: int, most_loss: float, most_price: float) -> Ints:
        """A stage's options from its base requirement up to what the other stages' minima leave room for."""
        options, program, own = self.options, self.program, self.options.of_stage(stage)
        room = self.question.limits - options.least_use.sum(axis=0) + options.least_use[stage]
        others = self._least_prices.sum() - self._least_prices[stage]
        fits = (options.use[own] <= room).all(axis=1) & (program.price[own] + others <= most_price)
        return own[fits & (options.loss[own] <= most_loss)]

    @cached_property
    def _least_prices(self) -> Ints:
        return np.minimum.reduceat(self.program.price, self.options.starts)

    def weightings(self) -> list[Floats]:
        """Ways to blend the resources into one cost, as a weight for a tick of each: a sweep over the simplex."""
        question, count = self.question, self.options.use.shape[1]
        typical = np.maximum(self.options.least_use.sum(axis=0), 1)
        axes = [np.eye(count)[column] / typical[column] for column in question.budgets]
        if question.target is not None:
            prices = np.array(question.weights, dtype=float)
            axes.insert(0, prices / (prices @ typical))
        if len(axes) == 2:
            blends = np.linspace([1, 0], [0, 1], 21)
        else:
            mixed = np.random.default_rng(0).dirichlet(np.ones(len(axes)), 60 * (len(axes) > 1))
            blends = np.vstack([np.eye(len(axes)), mixed])
        return list(blends @ np.array(axes))

    def improves(self, choice: Ints | None, best: Ints | None) -> bool:
        """Whether a design is allowed, and better than the best so far."""
        if choice is None or not self.program.allows(choice):
            return False
        return best is None or not np.array_equal(self.program.best_of(np.array([best, choice])), best)

    def judged(self, choice: Ints | None, work: str) -> Outcome:
        """The outcome of a method with no proof of its own: a design that lies on the hull's bound is still proven."""
        program, options = self.program, self.options
        if choice is None:
            return Outcome(None, False)
        if program.cap is None:
            hulls = [(Hull(options, use), int(most)) for use, most in zip(program.use.T, program.budgets, strict=True)]
            excess = max((hull.bound(np.array([hull.steps_within(most)]))[0] for hull, most in hulls), default=0.0)
            bound = float(options.least_loss.sum() + excess)
            optimal = options.loss[choice].sum() <= bound * (1 + TIE)
            return self.settled(choice, work) if optimal else Outcome(choice, False, bound, work)
        hull = Hull(options, program.price)
        steps = np.interp(program.cap - hull.least_loss, hull.losses[::-1], hull.costs[::-1])
        bound = hull.least_cost + hull.tick * float(np.ceil(steps * (1 - 1e-9)))
        optimal = program.price[choice].sum() <= bound
        return self.settled(choice, work) if optimal else Outcome(choice, False, bound, work)

    def settled(self, choice: Ints, work: str) -> Outcome:
        """The outcome of a method that has found an optimum but cannot see its ties, which `auto` then breaks."""
        program, rival = self.program, optimum(self.question, self.options, self.watch)
        if rival.choice is not None and self.improves(rival.choice, choice):
            choice = rival.choice
            self.add(f"Of the designs that tie with it, the best is {self.describe(choice)}.")
        return (Outcome(choice) if rival.proven else program.unsettled(choice))._replace(work=work)
