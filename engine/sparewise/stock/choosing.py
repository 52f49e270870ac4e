"""`spares`: the best stock within budgets, the cheapest for a target, or the stock as it is held."""

import math
import time
from collections.abc import Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from functools import reduce
from typing import NoReturn

import numpy as np

from sparewise.allocation.optimising import optimum_of, seconds_of, watch_for
from sparewise.allocation.stages.stocks import list_levels, stock_options
from sparewise.files.meaning.header import Source
from sparewise.model.design import Design, chosen_of, warned
from sparewise.model.question import Question, default_resource
from sparewise.model.system import System
from sparewise.stock.lists import read_stock_list
from sparewise.stock.stock import (
    Stock,
    design_of,
    format_measure,
    held_stock,
    measures_of,
    says_what_is_held,
    stock_list_of,
)
from sparewise.support.arrays import Bools
from sparewise.support.errors import InfeasibleError, InputError, LimitError
from sparewise.support.formatting import format_amount, listed, plural
from sparewise.support.validation import Number
from sparewise.support.watch import Watch, hurried, job, job_seconds_left, promptly

_GRACE = 0.6  # seconds, in which a small job finishes whatever its limit


def spares(
    source: Source,
    *,
    fleet: Number | None = None,
    bases: Number | None = None,
    budget: Mapping[str, Number] | Number | None = None,
    target: Number | None = None,
    measure: str | None = None,
    minimize: str | Mapping[str, Number] | None = None,
    time_limit: float | None = 60,
    mission_time: Number | None = None,
    repeats: str | None = None,
    confidence: Number | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Stock:
    """The best stock of spares within a budget, or the cheapest that reaches a target.

    With neither, the answer is the stock on hand, as it is held; that needs no prices.

    Parameters
    ----------
    source
        A parts list with each item's quantity, rate, cost and turnaround, in any form that `read_system` takes.
    fleet
        How many systems draw on the stock; one by default.
    bases
        How many bases share them, behind one depot. By default there is one site.
    budget
        The most of each resource, as in {"cost": 130, "weight": 170}. A bare number is for cost.
    target
        The value of the measure to reach.
    measure
        "availability" (the default), "backorders", "protection" or "fill-rate".
    minimize
        The resource that "cheapest" refers to, or weights for several. It is cost by default.
    time_limit
        Seconds for the whole job.
    mission_time
        How long the stock of an item with no turnaround must last.
    repeats, confidence, sheet, columns, decimal, encoding
        As for `read_system`.

    Examples
    --------
    >>> import sparewise as sw
    >>> items = {"item": ["seal", "pump"], "mtbf": [4000, 20000], "turnaround": [720, 1440], "cost": [40, 900]}
    >>> sw.spares(items, fleet=10, target="95%").stock
    {'seal': 3, 'pump': 1}
    """
    if isinstance(source, System):
        raise InputError("Spares are chosen from a parts list, not from a system. Give its file, or its `table`.")
    with stock_job(time_limit):
        system = read_stock_list(
            source,
            fleet=fleet,
            bases=bases,
            measure=measure,
            mission_time=mission_time,
            repeats=repeats,
            confidence=confidence,
            sheet=sheet,
            columns=columns,
            decimal=decimal,
            encoding=encoding,
        )
        return stock_in_time(system, budget=budget, target=target, minimize=minimize)


def stock_job(time_limit: float | None) -> AbstractContextManager[Watch]:
    return job(seconds_of(time_limit), grace=_GRACE)


def stock_in_time(
    system: System,
    *,
    budget: Mapping[str, Number] | Number | None,
    target: Number | None,
    minimize: str | Mapping[str, Number] | None,
) -> Stock:
    """The stock for a system from `read_stock_list`, with all its measures, within the time of the job at hand."""
    bases, start = stock_list_of(system).bases, time.monotonic()
    work = f"Working out the stock of {plural(len(system.stages), 'item')}"
    work += "" if bases is None else f" at {plural(bases, 'base')}"
    if target is None and (budget is None or (isinstance(budget, Mapping) and not budget)):
        if minimize or not says_what_is_held(system):
            or_held = "" if minimize else " Or, to evaluate the stock as it is held, add a column 'On hand'."
            raise InputError(
                f"Give a budget, a target or both, such as a budget of 500000 or a target of 95%.{or_held}"
            )
        return promptly(lambda: held_stock(system), work)
    question = stock_question(system, budget, target, minimize)
    promptly(lambda: list_levels(system), work)
    for_the_measures = min(time.monotonic() - start, max(job_seconds_left(), 0) / 2)  # they take less than the levels
    with hurried(for_the_measures), job(None) as search:
        stock = promptly(lambda: _optimum(question, target, minimize, search), work)
    promptly(lambda: measures_of(stock), work)
    return stock


def best_stock(
    system: System,
    *,
    budget: Mapping[str, Number] | Number | None = None,
    target: Number | None = None,
    minimize: str | Mapping[str, Number] | None = None,
    time_limit: float | None = 60,
) -> Stock:
    """The search alone, and its time limit. A system remembers its options from one question to the next."""
    question = stock_question(system, budget, target, minimize)
    if not question.budgets and target is None:
        raise InputError("Give a budget, a target or both.")
    return _optimum(question, target, minimize, watch_for(time_limit))


def _optimum(
    question: Question, target: Number | None, minimize: str | Mapping[str, Number] | None, watch: Watch
) -> Stock:
    """The stock remembers its question, for a report."""
    try:
        design = optimum_of(question, watch)
    except InfeasibleError as error:
        _explain(question, error)
    budget = {question.system.resources[column]: amount for column, amount in question.asked.items()}
    asked = {
        "budget": budget,
        "target": target,
        "minimize": dict(minimize) if isinstance(minimize, Mapping) else minimize,
    }
    return Stock(replace(reduce(warned, doubts_on(question, design), design), _asked=asked))


def as_good_as(stock: Stock, minimize: str | Mapping[str, Number] | None, time_limit: float | None = 60) -> Stock:
    """The cheapest stock that does as well as another."""
    design = design_of(stock)
    question = replace(Question.of(design.system, minimize=minimize), target=design.loss)
    return Stock(optimum_of(question, watch_for(time_limit)))


def stock_question(
    system: System,
    budget: Mapping[str, Number] | Number | None,
    target: Number | None,
    minimize: str | Mapping[str, Number] | None,
) -> Question:
    minimize = minimize or (None if target is None else default_resource(system))
    question = Question.of(system, budget, None, minimize)
    return question if target is None else replace(question, target=stock_list_of(system).loss_for(target))


def _explain(question: Question, error: InfeasibleError) -> NoReturn:
    """The solvers' own words are of designs and reliabilities."""
    system, stores = question.system, stock_list_of(question.system)
    options, measure = stock_options(system, 1.0), stores.judged_by.label

    def said(loss: float) -> str:
        return format_measure(
            stores.measure, float(stores.shortfall_of(loss)), float(stores.shortfall_of(question.target or 0))
        )

    for column, budget in question.budgets.items():
        if budget < (least := options.least_use[:, column].sum()):
            name, forced = system.resources[column], np.array_equal(options.units[options.starts], stores.least)
            why = "for the stock on hand and each min_stock" if forced else f"for any {measure} above 0"
            cure = "" if forced else " For a smaller budget, choose the measure backorders."
            raise InfeasibleError(
                f"No stock fits a {name} budget of {format_amount(float(question.asked[column]))}: the least needed "
                f"{why} is {format_amount(system.counted[column].amount(least))}.{cure}",
                name,
            ) from None
    best = stores.judged_by.best
    held = np.flatnonzero(np.maximum.reduceat(options.units, options.starts) >= stores.most)
    if question.target is not None and (floor := options.least_loss[held].sum()) > question.cap:
        rows = [
            f"'{system.stages[item].name}' ({stores.most[item]})"
            for item in held[np.argsort(-options.least_loss[held], kind="stable")].tolist()
            if options.least_loss[item] > 1e-3 * floor
        ]
        raise InfeasibleError(
            f"No stock reaches the target: the {best} {measure} within reach is {said(floor)}. "
            f"Raise the max_stock of {listed(rows, 5)}."
        ) from None
    if question.target is not None and question.target < 1e-200:
        raise InfeasibleError("No stock rules out a shortage while an item can fail. Aim short of perfect.") from None
    if question.target is None or not math.isfinite(question.target):
        raise error
    try:
        reached = optimum_of(replace(question, target=None), Watch(10))
        needed = optimum_of(replace(question, budgets={}), Watch(10)).usage
    except LimitError:
        raise InfeasibleError("No stock reaches the target within the budget.", error.resource) from None
    amounts = ", ".join(
        f"{system.resources[at]} {format_amount(needed[system.resources[at]])}" for at in question.budgets
    )
    raise InfeasibleError(
        f"No stock reaches the target within the budget: the {best} {measure} there is {said(reached.loss)}. "
        f"A budget of {amounts} would be enough.",
        error.resource,
    ) from None


_NO_RISK = 1e-9  # as a loss


def doubts_on(question: Question, design: Design) -> list[str]:
    """An item that stops at its own max_stock has the stock that was asked for."""
    system, stores, chosen = design.system, stock_list_of(design.system), chosen_of(design)
    counted = {*question.budgets}
    if question.target is not None:
        counted |= {column for column, weight in enumerate(question.weights) if weight}
    unbounded = chosen.units < stores.most
    bought, free = unbounded & (chosen.units > stores.least), ~system.ticks[:, sorted(counted)].any(axis=1)

    def named(which: Bools) -> str:
        items = np.flatnonzero(which)
        items = items[np.argsort(-chosen.units[items], kind="stable")].tolist()
        names = system.stage_names
        return listed(
            [f"{chosen.units[at]:,} of '{names[at]}' (pipeline {stores.pipeline[at]:.3g})" for at in items], 3
        )

    doubts, resources = [], " or ".join(system.resources[column] for column in sorted(counted))
    if (bought & free).any():
        doubts.append(
            f"An item with no {resources} is stocked until more would gain nothing: {named(bought & free)}. Give it "
            f"its {resources}, or a max_stock."
        )
    if question.target is None and (bought & ~free).any() and chosen.loss[unbounded].sum() < _NO_RISK:
        doubts.append(
            f"The budget buys spares against less than one chance in a billion: {named(bought & ~free)}. Check the "
            f"budget and the unit of {resources}, or give a target."
        )
    return doubts
