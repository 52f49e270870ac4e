"""What a report says, as plain text and numbers that either format can lay out."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from importlib.metadata import version

import sparewise as sw
from sparewise.allocation.staircase.surroundings import Points, Surroundings, other_budgets, surroundings
from sparewise.model.question import Question, default_resource
from sparewise.support.formatting import format_amount, format_reliability, format_unreliability
from sparewise.support.validation import Number, exact, unreliability_of


@dataclass(frozen=True, eq=False)
class Report:
    title: str
    design: sw.Design
    budget: Mapping[str, float]
    target: Decimal | None
    weights: Mapping[str, float]  #: of the resources along the staircase, which a target minimises
    around: Surroundings
    other_budgets: Mapping[str, float]

    @classmethod
    def of(
        cls,
        title: str,
        design: sw.Design,
        budget: Mapping[str, Number],
        target: Number | None,
        minimize: str | Mapping[str, Number] | None,
    ) -> "Report":
        """The report on what `solve` returned for these arguments."""
        system = design.system
        limits = {system.resource_named(name): float(exact(x, "budget")) for name, x in budget.items()}
        if target is None and not isinstance(minimize, str):
            minimize = "cost" if "cost" in limits else next(iter(limits))
        weights = {minimize: 1} if isinstance(minimize, str) else minimize or {default_resource(system): 1}
        question = Question.of(system, budget, target, weights)
        return cls(
            *(title, design, limits, None if target is None else exact(target, "target")),
            {system.resource_named(name): x for name, w in weights.items() if (x := float(exact(w, "weight")))},
            surroundings(question, design),
            {system.resources[at]: limits[system.resources[at]] for at in other_budgets(question)},
        )

    @property
    def axis(self) -> str:
        """The resource along the staircase, or the weighted sum of several."""
        return " + ".join(name if x == 1 else f"{format_amount(x)} × {name}" for name, x in self.weights.items())

    @property
    def axis_budget(self) -> float | None:
        (name, weight), *others = self.weights.items()
        return None if others or name not in self.budget else weight * self.budget[name]

    @property
    def allowed(self) -> float | None:
        """The target as an unreliability."""
        return None if self.target is None else unreliability_of(self.target)

    @property
    def reliability(self) -> str:
        return format_reliability(self.design.unreliability, *([] if self.allowed is None else [self.allowed]))

    @property
    def question(self) -> str:
        system = self.design.system
        stages = f"design of {len(system.stages):,} stage{'s' * (len(system.stages) != 1)}"
        within = f"within {_amounts(self.budget)}"
        if self.target is None:
            return f"Which {stages} has the highest {system.measure}{self._mission}, {within}?"
        goal = f"reaches {system.measure} {self.target:f}{self._mission} for the least {self.axis}"
        return f"Which {stages} {goal}{f', {within}' * bool(self.budget)}?"

    @property
    def answer(self) -> str:
        design = self.design
        weighted = "" if self.axis in design.usage else f" That makes {self.axis} = {format_amount(self.around.price)}."
        return (
            f"The design below has {design.system.measure} {self.reliability}{self._mission}, "
            f"for {_amounts(design.usage)}.{weighted}"
        )

    @property
    def proof(self) -> str:
        design, measure = self.design, self.design.system.measure
        method = "" if design.method == "auto" else f" It was found by the {design.method} method."
        rivals = "No design within budget" if self.target is None else "No design that meets the question"
        if design.proven_optimal:
            return f"{rivals} {f'has a higher {measure}' if self.target is None else f'uses less {self.axis}'}.{method}"
        if design.gap is None or not design.bound or design.bound < 0:
            return f"A better design may exist, and nothing is known of how much better.{method}"
        if self.target is None:
            bound = f"has an un{measure} below about {format_unreliability(design.bound)}"
        else:
            bound = f"uses less {self.axis} than about {design.bound:,.9g}"
        return f"{rivals} {bound}, so the gap to the optimum is at most {100 * design.gap:.3g}%.{method}"

    @property
    def verdict(self) -> str:
        return "Proven optimal" if self.design.proven_optimal else "Not proven optimal"

    @property
    def steps(self) -> Points:
        return self.around.steps or self.around.hull

    @property
    def staircase_note(self) -> str:
        steps, others = self.steps, _amounts(self.other_budgets)
        if self.around.steps is None:
            note = "The steps are too many to work out here, so only the Lagrange hull is given."
            note += f" It ignores the limit of {others}, so its designs may break that." * bool(others)
        else:
            note = f"Each step is the best {self.design.system.measure} for its {self.axis}"
            note += f", within {others}. The hull ignores that limit." if others else "."
        note += " No design does better than the hull."
        return note + f" {len(steps.price):,} of {steps.total:,} designs are shown." * (len(steps.price) < steps.total)

    @property
    def byline(self) -> str:
        return f"Sparewise {version('sparewise')}, {date.today().isoformat()}"

    @property
    def _mission(self) -> str:
        hours = self.design.system.mission_time
        return "" if hours is None else f" over {format_amount(hours)} hours"


def _amounts(amounts: Mapping[str, float]) -> str:
    *most, last = [f"{name} {format_amount(amount)}" for name, amount in amounts.items()] or [""]
    return f"{', '.join(most)} and {last}" if most else last
