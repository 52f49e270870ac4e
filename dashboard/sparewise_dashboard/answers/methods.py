"""From the current problem to each method's result. Nothing here touches a widget, so it can run on any thread."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase
from sparewise.classic import Kettelle
from sparewise.classic.lagrange import Tangents
from sparewise.classic.lesson import Method
from sparewise.classic.steps import Step, TangentStep
from sparewise.support.display import format_use
from sparewise.support.validation import exact
from sparewise_dashboard.answers.built import waits_for_crews
from sparewise_dashboard.answers.design import Asked
from sparewise_dashboard.answers.miss import HULL_METHODS, Neighbourhood, all_on_hull, budget_with_a_miss, neighbourhood
from sparewise_dashboard.answers.price import weights_of

TIME_LIMIT = 2.0  # seconds for each row of the comparison
WALK_TIME_LIMIT = 4.0  # recording the steps is slower


class Problem(Asked):
    def solve(self, method: str | Method, steps: bool = False) -> sw.Design:
        arguments: dict[str, Any] = self.arguments | {"time_limit": WALK_TIME_LIMIT if steps else TIME_LIMIT}
        return sw.solve(self.system, method=method, steps=steps, **arguments)

    def excess(self, design: sw.Design, best: sw.Design) -> float:
        """How much more unreliability a design has than the best, or for a target how much more it uses."""
        own, least = (d.unreliability if self.target is None else d.usage[self.resource] for d in (design, best))
        return 0.0 if own == least else own / least - 1 if least else float("inf")


class Request(NamedTuple):
    problem: Problem
    method: str
    pairing: str = "balanced"


@dataclass(frozen=True, eq=False)
class Trial:
    """A row of the comparison: a design, or the reason that there is none."""

    request: Request
    design: sw.Design | None = None
    refusal: str = ""


@dataclass(frozen=True, eq=False)
class Walk:
    """A method's recorded steps, or the reason that there are none."""

    request: Request
    steps: tuple[Step, ...] = ()
    design: sw.Design | None = None
    tangents: Tangents | None = None
    refusal: str = ""


def try_method(request: Request) -> Trial:
    try:
        return Trial(request, request.problem.solve(request.method))
    except sw.SparewiseError as error:
        return Trial(request, refusal=_reason(error))


def walk_through(request: Request) -> Walk:
    problem, tangents = request.problem, None
    try:
        design = problem.solve(Kettelle(request.pairing) if request.method == "kettelle" else request.method, True)
        if design.steps and isinstance(design.steps[0], TangentStep):
            tangents = Tangents(design.steps, LiveStaircase(problem.system, problem.resource).steps(most=200_000))
    except sw.SparewiseError as error:
        return Walk(request, refusal=_reason(error))
    return Walk(request, design.steps, design, tangents, "" if design.steps else "The method had no step to take.")


def _reason(error: sw.SparewiseError) -> str:
    """Without the advice to use `auto`, which has its own row."""
    return str(error).removesuffix(" Use method auto.")


class Setting(NamedTuple):
    """What the tab's inputs say. `asked` is the Design tab's question."""

    asked: Problem
    source: str
    budget: Mapping[str, Any]


@dataclass(frozen=True, eq=False)
class Posed:
    """The problem on show, with all that the plot of the miss needs."""

    setting: Setting
    problem: Problem
    staircase: LiveStaircase
    trials: Mapping[str, Trial]  #: of auto and the hull methods
    around: Neighbourhood | None  #: None if there is no optimum
    remark: str


class Poser:
    """Poses one visitor's problems, keeping the staircase while the table stays."""

    def __init__(self) -> None:
        self._staircase = lru_cache(1)(LiveStaircase)

    def __call__(self, setting: Setting) -> Posed:
        problem, restated, remark = setting.asked, "", ""
        if setting.source == "own" and setting.budget:
            budget = {name: float(exact(x, f"budget for {name}")) for name, x in setting.budget.items()}
            budget = {problem.system.resource_named(name): x for name, x in budget.items()}
            problem = Problem(problem.system, problem.resource, budget, None)
        elif problem.prices or problem.weights:
            problem, restated = _as_budgets(problem)
        if problem.target is None and problem.budget and problem.resource not in problem.budget:
            problem = replace(problem, resource=next(iter(problem.budget)))
        staircase = self._staircase(problem.system, problem.resource)
        if problem.target is None and not problem.budget:
            middle = staircase.hull().usage[problem.resource]
            problem = replace(problem, budget={problem.resource: float(middle[len(middle) // 2])})
        if setting.source == "miss":
            problem, remark = _with_a_miss(problem, staircase)
        trials = {name: try_method(Request(problem, name)) for name in ("auto", *HULL_METHODS)}
        best = trials["auto"].design
        around = None if best is None else neighbourhood(staircase, problem.budget, best.usage[problem.resource])
        remarks = filter(None, (restated, remark, _on_repair(problem.system)))
        return Posed(setting, problem, staircase, trials, around, " ".join(remarks))


def _as_budgets(problem: Problem) -> tuple[Problem, str]:
    """What the Design tab's answer uses, as budgets, in place of a question that this tab cannot compare on."""
    if None in problem.prices.values():
        raise sw.InputError("The Design tab asks for the least total cost, and has no price yet. Set one there.")
    usage = problem.solve("auto").usage
    spent = {name: usage[name] for name in weights_of(problem.along)}
    asks = (
        "asks for the least total cost, which the papers' methods do not find"
        if problem.prices
        else "minimises a weighted sum, which this tab does not"
    )
    amounts = ", ".join(format_use(name, amount) for name, amount in spent.items())
    resource = problem.resource if problem.resource in spent else next(iter(spent))
    restated = Problem(problem.system, resource, {**problem.budget, **spent}, None)
    return restated, f"The Design tab {asks}. What its answer uses, {amounts}, stands in as its budget."


def _on_repair(system: sw.System) -> str:
    if system.judged_by.is_long_run:
        crews = ", with its crews," * waits_for_crews(*system.parts)
        return f"The papers have no repair: each stage's availability{crews} takes the place of its reliability."
    if any(part.kind.is_repaired for part in system.parts):
        return "The papers have no repair: here reliability is the chance of no outage, with units repaired meanwhile."
    return ""


def _with_a_miss(problem: Problem, staircase: LiveStaircase) -> tuple[Problem, str]:
    """A problem near this one on which the hull methods fall short, and a sentence on how it was chosen."""
    resource, best = problem.resource, try_method(Request(problem, "auto")).design
    if best is None:
        return problem, ""
    budget = {name: float(exact(amount, f"budget for {name}")) for name, amount in problem.budget.items()}
    start = budget if problem.target is None else budget | {resource: best.usage[resource]}
    if (found := budget_with_a_miss(staircase, start)) is None:
        why = "No budget was found at which the hull methods miss"
        if len(problem.system.resources) == 1 and all_on_hull(staircase):
            why = "Every step of this table's staircase is on the hull, so there is no miss to show"
        return problem, f"{why}. This is the Design tab's question."
    if problem.target is None and found == budget:
        return problem, "The hull methods miss at the Design tab's own budget."
    near = format_use(resource, start[resource]) if problem.target is None else f"target of {problem.target}"
    return replace(problem, budget=found, target=None), f"Chosen near the Design tab's {near}, which stays as it is."
