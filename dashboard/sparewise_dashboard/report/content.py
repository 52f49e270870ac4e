"""What a report says, as plain text and numbers that either format can lay out."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property
from typing import Any

import pandas as pd

import sparewise as sw
from sparewise.allocation.rivals import rivals_of
from sparewise.allocation.surroundings import Points, Surroundings, other_budgets, surroundings
from sparewise.model.design import outages_aside
from sparewise.model.question import Question, counted_resource, default_resource
from sparewise.model.safety import Goal
from sparewise.model.whole import negations
from sparewise.support.display import format_hours, format_period, format_total, format_use
from sparewise.support.formatting import format_amount, format_reliability, format_unreliability, listed
from sparewise.support.validation import Number, exact, fraction, unreliability_of
from sparewise.support.watch import portion
from sparewise.whatif.advice import advice
from sparewise_dashboard.answers.design import Answer
from sparewise_dashboard.answers.total import Totals
from sparewise_dashboard.report.base import BaseReport, limits_of
from sparewise_dashboard.views.stage_rows import rankings, share_of

_MOST_CUTS = 20


@dataclass(frozen=True, eq=False)
class Report(BaseReport):
    design: sw.Design
    built: sw.Evaluation  #: the system as the table lists it
    target: Decimal | None
    weights: Mapping[str, float]  #: of the resources along the staircase, which a target minimises
    around: Surroundings
    other_budgets: Mapping[str, float]
    totals: Totals | None  #: where the least total cost was asked
    mean_life: float | None  #: None unless every stage has a life, and one can end
    cut_sets: pd.DataFrame | None  #: the likeliest, of a network
    omissions: tuple[str, ...]  #: what was left out at a limit
    remarks: tuple[str, ...] = field(default=(), kw_only=True)  #: on what a shelf or a redesign saves
    goal: Goal | None = field(default=None, kw_only=True)  #: the target of a safety function, whose PFD is `target`

    @classmethod
    def of(
        cls,
        title: str,
        design: sw.Design,
        budget: Mapping[str, Number],
        target: Number | None,
        minimize: str | Mapping[str, Number] | None,
        built: sw.Evaluation | None = None,
        **prices: Any,
    ) -> "Report":
        """The report on what `solve` returned for these arguments. All its slow work is done here, not in writing."""
        system = design.system
        limits, remarks = limits_of(system, budget), tuple[str, ...]()
        if built is None:
            with portion(1 / 3):
                remarks = _remarks(design, {"budget": budget, "target": target, "minimize": minimize, **prices})
        if target is None and limits and not prices and not isinstance(minimize, str):
            minimize = "cost" if "cost" in limits else next(iter(limits))
        weights = {minimize: 1} if isinstance(minimize, str) else minimize or {default_resource(system): 1}
        question = Question.of(system, budget, target, weights)
        priced = {system.resource_named(name): x for name, w in weights.items() if (x := float(exact(w, "weight")))}
        along = next(iter(priced)) if [*priced.values()] == [1] else priced
        omissions, cuts, hours = list[str](), None, None
        if system.network is not None:
            with _unless_too_slow("The cut sets are", omissions, 1 / 3):
                cuts = design.cut_sets(_MOST_CUTS)
        if built is None:
            with suppress(sw.InputError), _unless_too_slow("The mean life is", omissions, 1 / 2):  # it needs lives
                hours = design.mean_life()
            with portion(1 / 3):
                built = sw.evaluate(system)
        else:
            hours = built.mean_life
        try:
            if negations(system):
                raise sw.LimitError("A fault tree with negations is evaluated, but not optimised.")
            around = surroundings(question, design)
        except sw.LimitError as error:
            around = Surroundings.without(question, design, f"The staircase is left out. {error}")
        reached = None if target is None else fraction(question.goal.pfd if question.goal else target, "target")
        return cls(
            *(title, system, limits, design, built, reached),
            *(priced, around, {system.resources[at]: limits[system.resources[at]] for at in other_budgets(question)}),
            Totals.of(design, along, limits, prices, around) if prices else None,
            *(None if hours == math.inf else hours, cuts, (*omissions, *filter(None, [around.left_out]))),
            remarks=remarks,
            goal=question.goal,
        )

    @classmethod
    def of_answer(cls, title: str, answer: Answer) -> "Report":
        """The report on what the Design tab shows."""
        question = answer.question
        return cls.of(title, answer.design, answer.budget, question.target, question.along, **answer.prices)

    @classmethod
    def as_built(cls, title: str, system: sw.System, minimize: str | Mapping[str, Number] | None = None) -> "Report":
        """The report on the system as it stands, with the staircase that rises from it along `minimize`."""
        minimize = minimize or counted_resource(system)
        with portion(2 / 3):
            built = sw.evaluate(Question.of(system, minimize=minimize).system)
        assert built.design is not None  # a question needs a mission time
        return cls.of(title, built.design, {}, None, minimize, built)

    @cached_property
    def is_as_built(self) -> bool:
        """Whether the design is the one that the table lists."""
        return self.built.design is not None and self.design.stages == self.built.design.stages

    @property
    def only_as_built(self) -> bool:
        """Whether the question, too, leaves no room for more than is built."""
        spent = all(self.design.usage[name] == amount for name, amount in self.budget.items())
        return self.is_as_built and self.target is None and self.totals is None and spent

    @property
    def kind(self) -> str:
        return f"{self.system.measure.capitalize()} as built" if self.only_as_built else "Redundancy allocation"

    @property
    def warnings(self) -> tuple[str, ...]:
        own = self.built.warnings if self.is_as_built else self.design.warnings
        return tuple(dict.fromkeys((*own, *self.cautions, *self.omissions)))

    @property
    def notes(self) -> tuple[str, ...]:
        return self._with_reading(self.system.notes)

    @cached_property
    def ranking(self) -> pd.DataFrame:
        """The stages as built, the costliest in reliability first."""
        return self.built.to_frame()

    @property
    def weakest(self) -> str:
        """Where the as-built design loses most."""
        first, measure = self.ranking.iloc[0], self.system.measure
        if len(self.ranking) == 1 or not first["share"]:
            return ""
        perfect = format_reliability(first["unreliability_if_perfect"], self.built.unreliability or 0)
        return (
            f"As built, stage '{first['stage']}' holds the system back most, with {first['share']:.1%} of the "
            f"{share_of(self.design)}. Were it perfect, the {measure} would be {perfect}."
        )

    @property
    def rankings(self) -> str:
        """Of the design that the report is on."""
        return " ".join(rankings(self.design))

    @property
    def single_points(self) -> str:
        """Of the system as built, the weakest first, and then of the chosen design."""
        single = set(self.built.design.single_points if self.built.design else ())
        names = [name for name in self.ranking["stage"].tolist() if name in single]
        said = "As built, there is no single point of failure."
        if names:
            said = f"Single points of failure as built, where one unit can bring the system down: {listed(names, 40)}."
        if self.is_as_built:
            return said
        left = self.design.single_points
        return f"{said} The chosen design has {f'these: {listed(left, 40)}' if left else 'none'}."

    @property
    def changed(self) -> tuple[sw.Design, sw.Design] | None:
        """The system as built and the chosen design, where they differ."""
        return None if self.is_as_built or self.built.design is None else (self.built.design, self.design)

    @property
    def advice(self) -> str:
        text = advice(*self.changed) if self.changed else ""
        return text and f"To get there from the system as built, {text}."

    @property
    def changes_note(self) -> str:
        return "Counts inside an assembly are for each copy." * bool(self.system.assemblies)

    @property
    def before(self) -> str:
        """The as-built figures, to set beside those of another design."""
        if self.is_as_built or (built := self.built.design) is None:
            return ""
        figure = f"{built.system.measure} {format_reliability(built.unreliability, self.design.unreliability)}"
        figure += outages_aside(built)
        if (hours := self.built.mean_life) is not None and hours < math.inf:
            figure += f" and a mean life of {format_hours(hours)}"
        first = ", with the first of each stage's alternatives" * self.built.has_alternatives
        total = "" if self.totals is None else f" Its total cost is {format_total(self.totals.of_design(built))}."
        return f"As built{first}, the system has {figure}, for {_amounts(built.usage)}.{total}"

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
        """The target as an unreliability, or as a PFD."""
        if self.goal is not None:
            return self.goal.pfd
        return None if self.target is None else unreliability_of(self.target)

    @property
    def reliability(self) -> str:
        return format_reliability(self.design.unreliability, *([] if self.allowed is None else [self.allowed]))

    @property
    def question(self) -> str:
        system = self.system
        stages = f"design of {len(system.stages):,} stage{'s' * (len(system.stages) != 1)}"
        if self.only_as_built:
            return f"What is the {system.measure} of the system{self._mission} as it stands, and what holds it back?"
        within = f"within {_amounts(self.budget)}"
        if self.totals is not None:
            price = format_amount(float(f"{self.totals.price:.12g}"))
            if system.period is None:
                lost = f"{price} for a failure{self._mission.replace('over', 'within')}"
            else:
                lost = f"{price} for each hour down in {format_period(system.period)}"
            total = "total cost" + f", counted in {self.axis}" * (self.axis != "cost")
            return f"Which {stages}{f', {within},' * bool(self.budget)} has the least {total}, at {lost}?"
        if self.target is None:
            return f"Which {stages} has the highest {system.measure}{self._mission}, {within}?"
        goal = f"reaches {system.measure} {self.target:f}{self._mission} for the least {self.axis}"
        return f"Which {stages} {goal}{f', {within}' * bool(self.budget)}?"

    @property
    def _weighted(self) -> str:
        """The weighted sum, where that is what was minimised."""
        if self.axis in self.design.usage:
            return ""
        return f" That makes {self.axis} = {format_amount(self.around.price)}."

    @property
    def answer(self) -> str:
        design = self.design
        weighted = self._weighted
        subject = "The design below"
        if self.is_as_built:
            subject = "As built, the system" if self.only_as_built else "The answer is the system as built. It"
        life = "" if self.mean_life is None else f" Its mean life is {format_hours(self.mean_life)}."
        figure = f"{self.reliability}{self._mission}{outages_aside(design)}"
        if self.totals is not None:
            weighted += (
                f" With {format_total(self.totals.expected, design.total_cost)} expected for {self.totals.lost_to}, "
                f"its total cost is {format_total(self.totals.of_design(design))}."
            )
        return f"{subject} has {design.system.measure} {figure}, for {_amounts(design.usage)}.{weighted}{life}"

    @property
    def proof(self) -> str:
        design, measure = self.design, self.system.measure
        if self.only_as_built:
            best = f" No design within {_amounts(self.budget)} does better." * design.proven_optimal
            return f"Each stage has the units that the table asks for, and none is added.{best}"
        method = "" if design.method in ("auto", "given") else f" It was found by the {design.method} method."
        rivals = "No design within budget" if self.target is None else "No design that meets the question"
        if self.totals is not None:
            rivals = "No design" + " within budget" * bool(self.budget)
        if self.system.floors:
            rivals = f"With every installed unit kept, n{rivals[1:]}"
        if design.proven_optimal and self.totals is not None:
            return f"{rivals} has a lower total cost."
        if design.proven_optimal:
            return f"{rivals} {f'has a higher {measure}' if self.target is None else f'uses less {self.axis}'}.{method}"
        if design.gap is None or not design.bound or design.bound < 0 or design.gap >= 1 - 1e-3:
            return f"A better design may exist, and nothing is known of how much better.{method}"
        if self.totals is not None:
            bound = f"has a total cost below about {format_total(design.bound)}"
        elif self.target is None:
            bound = f"has an un{measure} below about {format_unreliability(design.bound)}"
        else:
            bound = f"uses less {self.axis} than about {design.bound:,.9g}"
        return f"{rivals} {bound}, so the gap to the optimum is at most {100 * design.gap:.3g}%.{method}"

    @property
    def verdict(self) -> str:
        if self.only_as_built:
            return "As built"
        return "Proven optimal" if self.design.proven_optimal else "Not proven optimal"

    @property
    def steps(self) -> Points:
        return self.around.steps or self.around.hull

    @property
    def staircase_note(self) -> str:
        steps, others = self.steps, _amounts(self.other_budgets)
        if self.around.left_out:
            return self.around.left_out
        if self.around.is_sample:
            return (
                "This structure has too many designs to find the best at every price. Each that is shown is a true "
                "design, but better ones may lie between them and above the hull."
            )
        if self.around.steps is None:
            note = "The steps are too many to work out within the limits, so only the Lagrange hull is given."
            note += f" It ignores the limit of {others}, so its designs may break that." * bool(others)
        else:
            note = f"Each step is the best {self.system.measure} for its {self.axis}"
            note += f", within {others}. The hull ignores that limit." if others else "."
        note += " No design does better than the hull."
        return note + f" {len(steps.price):,} of {steps.total:,} designs are shown." * (len(steps.price) < steps.total)

    @property
    def _mission(self) -> str:
        hours = self.system.mission_time
        return "" if hours is None else f" over {format_amount(hours)} hours"


def _remarks(design: sw.Design, asked: dict[str, Any]) -> tuple[str, ...]:
    """Only a design from `solve` knows its own question."""
    return design.remarks if design._asked is not None else tuple(x.remark for x in rivals_of(design, asked))


@contextmanager
def _unless_too_slow(subject: str, omissions: list[str], share: float) -> Iterator[None]:
    try:
        with portion(share):
            yield
    except sw.LimitError as error:
        omissions.append(f"{subject} left out. {error}")


def _amounts(amounts: Mapping[str, float]) -> str:
    *most, last = [format_use(name, amount) for name, amount in amounts.items()] or [""]
    return f"{', '.join(most)} and {last}" if most else last
