"""From the Spares tab's inputs to a stock. A stock is a design, so its chart and its answer are the Design tab's."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

import sparewise as sw
from sparewise.allocation.chart import Steps
from sparewise.stock.choosing import best_stock
from sparewise.stock.rule import rule_steps
from sparewise.stock.stock import design_of, format_measure, held_stock, measures_of, shortfall_at, stock_list_of
from sparewise.support.display import format_use
from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.answers.design import TIME_LIMIT, Answer, Answerer, Chart, Outcome, Question
from sparewise_dashboard.answers.references import Reference

RULE = "each item on its own"
SHORT = 100  #: items, up to which everything about a stock is worked out with it
_FIRST_SHORTFALL = 0.05


class AsHeld(Question):
    """Asks for the stock on hand. Its chart shows what buying more would bring."""


@dataclass(frozen=True, eq=False, kw_only=True)
class StockChart(Chart):
    rule: tuple[Reference, ...]  #: the common rule's staircase


@dataclass(frozen=True, eq=False, kw_only=True)
class StockAnswer(Answer):
    stock: sw.Stock
    rule: sw.Stock | None  #: the common rule, at the least level that does as well
    measures: Mapping[str, str] | None  #: as text; None for a long list behind a depot, where they take a while


class StockAnswerer(Answerer):
    def __call__(self, question: Question) -> Outcome:
        chart, built = None, AsBuilt(question.system)
        try:
            chart = self._chart = self._with_stocks(self._chart_for(question, None))
            return Outcome(chart, _answer(question, chart), None, built)
        except sw.SparewiseError as error:
            return Outcome(chart, None, error, built)

    def _with_stocks(self, chart: Chart) -> StockChart:
        if isinstance(chart, StockChart):
            return chart
        last = self._chart if isinstance(self._chart, StockChart) else None
        if last and last.staircase is chart.staircase:
            rule, described = last.rule, chart.descriptions is last.descriptions
        else:
            steps = rule_steps(chart.system, chart.resource, chart.hull.unreliability[-1])
            rule, described = (Reference(RULE, None, steps),), False
        own = StockChart(**vars(chart), rule=rule)
        return own if described else replace(own, descriptions=_descriptions(chart.steps))


def _descriptions(steps: Steps) -> dict[str, np.ndarray]:
    """Under the names of the staircase's columns."""
    stores = stock_list_of(steps.system)
    used = [[format_use(name, amount) for amount in each.tolist()] for name, each in steps.usage.items()]
    columns = {
        "reliability": [format_measure(stores.measure, x) for x in shortfall_at(stores, steps.unreliability).tolist()],
        "unreliability": [""] * len(steps),
        "usage": [*map(", ".join, zip(*used, strict=True))],
        "units": [stock or "click to see it" for stock in steps.summaries()],
        "hull": ["yes" if on_hull else "no" for on_hull in steps.on_hull.tolist()],
    }
    return {name: np.array(texts, object) for name, texts in columns.items()}


def _answer(question: Question, chart: Chart) -> StockAnswer:
    if isinstance(question, AsHeld):
        held = held_stock(question.system)
        return StockAnswer(question, {}, design_of(held), None, stock=held, rule=None, measures=measures_of(held))
    system, budget = question.system, _first_budget(chart) if question.budget is None else question.budget
    if question.target is None and not budget:
        raise sw.InputError("Set at least one budget.")
    minimize = None if question.target is None else question.resource
    stock = best_stock(system, budget=budget, target=question.target, minimize=minimize, time_limit=TIME_LIMIT)
    measures = measures_of(stock) if stock_list_of(system).bases is None or len(system.stages) <= SHORT else None
    return StockAnswer(
        question, budget, design_of(stock), None, stock=stock, rule=stock.common_rule(), measures=measures
    )


def _first_budget(chart: Chart) -> dict[str, float]:
    """The first vertex of the hull at about 95%, or the middle one where that is out of reach or already met."""
    hull = chart.hull
    good = np.flatnonzero(hull.unreliability <= _FIRST_SHORTFALL)
    return {chart.resource: float(hull.price[good[0] if len(good) and good[0] else len(hull) // 2])}
