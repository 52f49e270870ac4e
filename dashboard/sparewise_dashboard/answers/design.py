"""From the tab's inputs to the engine's results. Nothing here touches a widget, so it can run on any thread."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase, Steps
from sparewise.allocation.economy import telling_prices
from sparewise.model.design import downtime_aside
from sparewise.support.display import format_use
from sparewise.support.formatting import format_neighbours, format_unreliability
from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.answers.price import Along, price_of, short_name
from sparewise_dashboard.answers.safety import figures_of, level_drawn, limits_trips, on_offer
from sparewise_dashboard.runtime.sharing import EXAMPLE_SYSTEMS, Shared

TIME_LIMIT = 10.0  # seconds for one optimum, after which the best design so far is shown with its gap
FIRST_TARGET = 0.99
WORTH_HAVING = 0.01  #: the least share of the loss that the next step up sheds
_HELD_WHOLE = 4000  # steps, up to which the browser gets them all

Window = tuple[float, float]
Found = TypeVar("Found")

_BUILT: Shared[AsBuilt] = Shared(24)
_STAIRCASES: Shared[LiveStaircase] = Shared(24)
_CHARTS: Shared["Chart"] = Shared(48)
_DESIGNS: Shared[tuple[sw.Design, sw.Design | None]] = Shared(512)


@dataclass(frozen=True)
class Question:
    system: sw.System
    resource: str
    budget: Mapping[str, float] | None  # None: choose one
    target: float | str | None
    window: Window | None  # the part of the resource's axis that is zoomed in on
    weights: Mapping[str, float] = field(default_factory=dict)  # with any, they take the place of the resource
    prices: Mapping[str, Any] = field(default_factory=dict)  # for the least total cost; a value of None: choose one

    @property
    def along(self) -> Along:
        return self.weights or self.resource


@dataclass(frozen=True, eq=False)
class Chart:
    """The staircase of one system along one resource, and the steps of it that are in view."""

    system: sw.System
    resource: str
    staircase: LiveStaircase
    hull: Steps
    hull_in_view: Steps
    steps: Steps
    other_budgets: Mapping[str, float]
    window: Window | None
    complete: bool  #: whether the staircase was, when these steps were read from it
    descriptions: Mapping[str, np.ndarray]  #: of each step, for the hover tool
    built: sw.Design | None
    #: Where the staircase was continued to a design beyond its end, the hull as it was. Sliders keep to that.
    usual_hull: Steps | None = field(default=None, kw_only=True)
    #: Of a safety function: the SIL to whose fault tolerance the steps keep, or 0; and the design of each step.
    level: int = field(default=0, kw_only=True)
    designs: Sequence[sw.Design] = field(default=(), kw_only=True)

    @property
    def along(self) -> Along:
        return self.staircase.along

    @property
    def telling_prices(self) -> tuple[float, float]:
        return telling_prices(self.system, (self.usual_hull or self.hull).multiplier)


@dataclass(frozen=True, eq=False)
class Answer:
    question: Question
    budget: Mapping[str, float]
    design: sw.Design
    next_step: sw.Design | None
    prices: Mapping[str, Any] = field(default_factory=dict)

    @property
    def asked(self) -> Question:
        """The question, with any budget or price that was chosen for it."""
        return replace(self.question, budget=self.budget, prices=self.prices)


@dataclass(frozen=True)
class Outcome:
    """An impossible question still has a chart, which shows what is possible."""

    chart: Chart | None
    answer: Answer | None
    error: sw.SparewiseError | None
    built: AsBuilt


@dataclass(frozen=True)
class Asked:
    """Equal for two answers that differ only in the zoom."""

    system: sw.System
    resource: str
    budget: Mapping[str, float]
    target: float | str | None
    weights: Mapping[str, float] = field(default_factory=dict)
    prices: Mapping[str, Any] = field(default_factory=dict)

    @property
    def along(self) -> Along:
        return self.weights or self.resource

    @classmethod
    def of(cls, answer: Answer) -> "Asked":
        question = answer.question
        return cls(question.system, question.resource, answer.budget, question.target, question.weights, answer.prices)

    @property
    def arguments(self) -> dict[str, Any]:
        """For `solve` and its relatives."""
        goal = dict(self.prices) if self.target is None else {"target": self.target}
        cost = {"minimize": self.along} if goal else {}
        return {"budget": self.budget or None, "time_limit": TIME_LIMIT, **goal, **cost}


class Answerer:
    """Answers one visitor's questions, keeping as much of the last chart as still applies."""

    def __init__(self) -> None:
        self._chart: Chart | None = None
        self._continued: tuple[LiveStaircase, float, Chart] | None = None  # from what, for which loss, and the result
        self._built: AsBuilt | None = None
        self._offer = 0, False  # the arguments of `on_offer` for the last chart

    def __call__(self, question: Question) -> Outcome:
        chart, built = None, self._built
        if built is None or built.system is not question.system:
            built = self._built = _once(_BUILT, question.system, (), partial(AsBuilt.of, question.system))
        try:
            chart = self._chart = self._chart_for(question, built.design)
            answer = _answer(question, chart)
            return Outcome(self._reaching(chart, answer), answer, None, built)
        except sw.SparewiseError as error:
            return Outcome(chart, None, error, built)

    def _chart_for(self, question: Question, built: sw.Design | None) -> Chart:
        last = self._chart
        system, along = question.system, question.along
        offer = level_drawn(system, question.target), limits_trips(system, question.budget)
        if (
            last
            and last.system is system
            and (last.resource, last.along, self._offer) == (question.resource, along, offer)
        ):
            staircase = last.staircase
        else:
            last = self._chart = None
            staircase = _once(
                _STAIRCASES, system, (along, offer), lambda: LiveStaircase(on_offer(system, *offer), along), _is_final
            )
        self._offer = offer
        draw = partial(_chart, question, staircase, built, last)
        if question.window or staircase not in _STAIRCASES:
            return draw()
        return _CHARTS.get((staircase, repr(_other_budgets(question))), draw)

    def _reaching(self, chart: Chart, answer: Answer) -> Chart:
        """The chart, continued if it ends before the chosen design."""
        design, last = answer.design, None
        if (price := price_of(design.usage, chart.along)) <= chart.staircase.reach[1]:
            return chart
        if self._continued and self._continued[0] is chart.staircase:
            _, loss, longer = self._continued
            last = longer if price <= longer.staircase.reach[1] or design.loss >= loss else None
        try:
            staircase = last.staircase if last else chart.staircase.continued_past(design)
            longer = _chart(answer.question, staircase, chart.built, last)
        except sw.LimitError:
            return chart
        longer = longer if longer is last else replace(longer, usual_hull=chart.hull)
        self._continued = chart.staircase, loss if last else design.loss, longer
        return longer


def _once(
    kept: Shared[Found],
    system: sw.System,
    asked: object,
    find: Callable[[], Found],
    keep: Callable[[Found], bool] = lambda _: True,
) -> Found:
    """Of an example, what any visitor has found already."""
    return kept.get((system, repr(asked)), find, keep) if system in EXAMPLE_SYSTEMS else find()


def _is_final(staircase: LiveStaircase) -> bool:
    """Any other changes as it is filled, zoomed or limited."""
    return isinstance(staircase.along, str) and not staircase.can_fill


def _other_budgets(question: Question) -> dict[str, float]:
    return {name: amount for name, amount in (question.budget or {}).items() if name != question.along}


def _chart(question: Question, staircase: LiveStaircase, built: sw.Design | None, last: Chart | None = None) -> Chart:
    """`last` is an earlier chart of the same staircase."""
    system, resource, window = question.system, question.resource, question.window
    others = _other_budgets(question)
    if last and (last.other_budgets, last.window, last.complete) == (others, window, staircase.complete):
        return last
    hull, (low, high) = last.hull if last else staircase.hull(), window or (None, None)
    complete, steps = staircase.complete, staircase.steps(others, low, high, whole=_HELD_WHOLE)
    same = last is not None and np.array_equal(last.steps.unreliability, steps.unreliability)
    if last and same:
        designs, descriptions = last.designs, last.descriptions
    else:
        designs = [steps.design(at) for at in range(len(steps))] if system.judged_by.adds else []
        descriptions = _descriptions(steps, designs)
    in_view = staircase.hull(low=low, high=high) if window else hull
    chart = Chart(system, resource, staircase, hull, in_view, steps, others, window, complete, descriptions, built)
    return replace(chart, level=level_drawn(system, question.target), designs=designs)


def _descriptions(steps: Steps, designs: Sequence[sw.Design] = ()) -> dict[str, np.ndarray]:
    failing = steps.unreliability.tolist()
    counted = steps.usage if isinstance(steps.along, str) else {short_name(steps.along): steps.price}
    usage = [[format_use(name, amount) for amount in used.tolist()] for name, used in counted.items()]
    columns = {
        "reliability": format_neighbours(failing),
        "unreliability": [
            format_unreliability(each) + downtime_aside(steps.system, each) * steps.system.judged_by.is_long_run
            for each in failing
        ],
        "usage": [", ".join(amounts) for amounts in zip(*usage, strict=True)],
        "units": [units or "click to see them" for units in steps.summaries()],
        "hull": ["no" if math.isnan(each) else f"yes, λ = {each:.3g}" for each in steps.multiplier.tolist()],
    }
    columns |= figures_of(designs) if steps.system.judged_by.adds else {}
    return {name: np.array(texts, object) for name, texts in columns.items()}  # Bokeh would search lists for models


def _answer(question: Question, chart: Chart) -> Answer:
    budget = _first_budget(question, chart.staircase) if question.budget is None else question.budget
    prices = {name: _first_price(chart) if x is None else x for name, x in question.prices.items()}
    if question.target is None and not budget and not prices:
        raise sw.InputError("Set at least one budget.")
    asked = Asked(question.system, question.resource, budget, question.target, question.weights, prices)

    def solve() -> tuple[sw.Design, sw.Design | None]:
        design = sw.solve(question.system, **asked.arguments)
        return design, chart.staircase.next_step(design, budget, WORTH_HAVING)

    key = asked.arguments, question.along
    found = _once(_DESIGNS, question.system, key, solve, lambda found: found[0].proven_optimal)
    return Answer(question, budget, *found, prices)


def _first_price(chart: Chart) -> float:
    """A round one from the middle of the slider."""
    return float(f"{math.sqrt(math.prod(chart.telling_prices)):.0e}")


def _first_budget(question: Question, staircase: LiveStaircase) -> dict[str, float]:
    """What the usual first target takes, or half the range where that target is out of reach or already met."""
    if staircase.is_sample and len(prices := staircase.hull().usage[question.resource]) > 1:
        return {question.resource: float(prices[min(2, len(prices) - 1)])}  # a few more units, which can be proven
    low, high = staircase.reliability_span
    target = FIRST_TARGET if low < FIRST_TARGET < high else (low + high) / 2
    if not 0 < target < 1:
        return {question.resource: staircase.span[question.resource][1]}
    design = sw.solve(question.system, target=target, minimize=question.resource, time_limit=TIME_LIMIT)
    return {question.resource: design.usage[question.resource]}
