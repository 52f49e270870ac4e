"""From the current problem to each method's result. Nothing here touches a widget, so it can run on any thread."""

import time
from dataclasses import dataclass
from typing import Any, NamedTuple

import sparewise as sw
from sparewise.classic import Kettelle
from sparewise.inner.designs import Staircase
from sparewise.inner.lessons import Method, Step, Tangents, TangentStep
from sparewise_dashboard.answers.design import Asked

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
    seconds: float = 0.0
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
    if request.method == "concave":
        import scipy.optimize  # noqa: F401  # loading the solver is no part of the method's time
    start = time.perf_counter()
    try:
        return Trial(request, request.problem.solve(request.method), time.perf_counter() - start)
    except sw.SparewiseError as error:
        return Trial(request, refusal=str(error))


def walk_through(request: Request) -> Walk:
    problem, tangents = request.problem, None
    try:
        design = problem.solve(Kettelle(request.pairing) if request.method == "kettelle" else request.method, True)
        if design.steps and isinstance(design.steps[0], TangentStep):
            tangents = Tangents(design.steps, Staircase(problem.system, problem.resource).steps(most=200_000))
    except sw.SparewiseError as error:
        return Walk(request, refusal=str(error))
    return Walk(request, design.steps, design, tangents, "" if design.steps else "The method had no step to take.")
