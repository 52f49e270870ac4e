"""Why a question has no answer, and what would give it one."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from typing import NoReturn

import numpy as np

from sparewise.allocation.exact.auto import optimum
from sparewise.allocation.stages.generate import generate, optimistic
from sparewise.allocation.stages.mixing import lowered, mixed_optimum
from sparewise.allocation.structure.listing import TooHard
from sparewise.allocation.structure.optimum import network_optimum
from sparewise.allocation.structure.reducing import stage_options
from sparewise.model.columns import TRIPS
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Outcome, Question
from sparewise.model.safety import Goal, out_of_reach
from sparewise.model.whole import sensitivity, system_loss
from sparewise.support import limits
from sparewise.support.arrays import Ints, group_argmin
from sparewise.support.errors import InfeasibleError, LimitError, OutOfTime
from sparewise.support.formatting import format_amount, format_loss, format_pfd, listed
from sparewise.support.watch import Watch

_EXPLAINING_SECONDS = 10


def check_reach(question: Question, options: Options) -> None:
    """Raise unless each budget, and the target, can be met on its own."""
    system, least = question.system, options.least_use.sum(axis=0)
    if short := [column for column, budget in question.budgets.items() if budget < least[column]]:
        message = " ".join(_too_small(question, column, least[column]) for column in short)
        raise InfeasibleError(message, system.resources[short[0]])
    if question.target is not None and options.least_loss.sum() > question.cap:
        _explain_ceiling(question, options)


def check_units(question: Question, options: Options, choice: Ints, short: bool = False) -> None:
    """Raise if the limit on units, and not the user's own bound, holds a stage of this design back.

    A stage that starts at the limit has the units that were asked for, unless its loss leaves the design `short`.
    """
    for number in np.flatnonzero(options.units[choice] >= limits.UNITS).tolist():
        stage, option = question.system.stages[number], choice[number]
        part = question.system.parts[options.part[option]]
        to_blame = short and options.loss[option] > limits.TIE * question.loss(options, choice)
        asked_for = max(stage.min_units, part.k) >= limits.UNITS and not to_blame
        if stage.max_units != limits.UNITS and part.units is None and not asked_for:
            raise LimitError(
                f"Stage '{stage.name}' would need more than the limit of {limits.UNITS:,} units. "
                "Give it a max_units, or ask for less."
            )


@contextmanager
def _explaining() -> Iterator[None]:
    """That there is no design has been proven, even if there is no time to say why."""
    try:
        yield
    except (OutOfTime, TooHard):
        raise InfeasibleError(
            "No design satisfies the question. There was no time to find what would help; allow more, or ask for less."
        ) from None


@_explaining()
def explain_conflict(question: Question, options: Options) -> NoReturn:
    """Raise for budgets and a target that can each be met, but not together."""
    watch = Watch(_EXPLAINING_SECONDS)
    _explain_conflict(question, lambda eased: (options, optimum(eased, options, watch)))


@_explaining()
def explain_mixed(question: Question, negligible: float) -> NoReturn:
    """Raise for a system that mixes and has no design. Each question on the way needs mixtures of its own."""
    system, watch = question.system, Watch(_EXPLAINING_SECONDS)
    check_reach(replace(question, target=None), generate(system, negligible, None))
    cut = min(1e-4, question.cap / 10) / len(system.stages)
    while question.target is not None:
        options = generate(system, negligible, Scope(cut, watched=(0,)))
        if options.least_loss.sum() <= question.cap:
            break
        if cut < max(1e-8 * optimistic(options, cut)[0].least_loss.sum(), negligible):
            _explain_ceiling(question, options)
        cut = lowered(cut)
    _explain_conflict(question, lambda eased: mixed_optimum(eased, negligible, watch))


@_explaining()
def explain_network(question: Question, negligible: float) -> NoReturn:
    """Raise for a network that has no design. The least of a resource is that of the cheapest design that can work."""
    system, watch = question.system, Watch(_EXPLAINING_SECONDS)
    best = stage_options(system, negligible, Scope(min(1e-12, question.cap * 1e-3), watched=(0,)))
    if (least := system_loss(system, best.least_loss)) == np.inf:
        if system_loss(system, np.zeros(len(system.stages))) == np.inf:
            raise InfeasibleError("No design can work: the top event occurs even while nothing has failed.")
        raise InfeasibleError("No design can work: every path has a stage that is held at 0 units.")
    for column, budget in question.budgets.items():
        weights = tuple(Fraction(other == column) for other in range(len(question.weights)))
        options, found = network_optimum(
            replace(question, budgets={}, weights=weights, target=np.inf), negligible, watch
        )
        if found.proven and budget < (needed := options.use[found.choice, column].sum()):
            raise InfeasibleError(_too_small(question, column, needed), system.resources[column])
    if least > question.cap:
        _explain_ceiling(question, best)
    _explain_conflict(question, lambda eased: network_optimum(eased, negligible, watch))


def _too_small(question: Question, column: int, least: int) -> str:
    name, needed = question.system.resources[column], _amount(question, column, least)
    if name == TRIPS and question.system.judged_by.adds:  # a rate that was worked out; rounded up, it still fits
        needed = f"{Context(3, ROUND_CEILING).create_decimal(needed.replace(',', '')):f}"
    said = f"No design fits a {name} budget of {_asked(question, column)}: the least {name} needed is {needed}."
    return said + " That keeps every installed unit; a redesign may remove some." * bool(question.system.floors)


def _explain_conflict(question: Question, best_for: Callable[[Question], tuple[Options, Outcome]]) -> NoReturn:
    system = question.system
    budgets = ", ".join(f"{system.resources[column]} {_asked(question, column)}" for column in question.budgets)
    sentences = [f"No design fits {budgets} at once."]
    if question.target is not None:
        sentences = [f"No design reaches {_target(question)} within {budgets}."]
        options, best = best_for(replace(question, target=None))
        if best.choice is not None:
            loss, known = question.loss(options, best.choice), "within reach" if best.proven else "found"
            if system.judged_by.adds:
                sentences.append(f"The lowest PFD {known} is {format_pfd(loss, question.target)}.")
            else:
                sentences.append(f"The highest {system.measure} {known} is {format_loss(loss, question.target)}.")
    culprit, is_sure, target = None, True, np.inf if question.target is None else question.target
    for column in question.budgets:
        others = {other: budget for other, budget in question.budgets.items() if other != column}
        weights = tuple(Fraction(other == column) for other in range(len(question.weights)))
        eased = replace(question, budgets=others, weights=weights, target=target)
        options, best = best_for(eased)
        is_sure &= best.proven
        if (choice := best.choice) is not None:
            culprit = culprit or system.resources[column]
            needed = _amount(question, column, options.use[choice, column].sum())
            sentences.append(f"A {system.resources[column]} budget of {needed} would be enough.")
    if culprit is None and question.target is not None:
        options, best = best_for(replace(question, budgets={}))
        if best.choice is None:
            raise TooHard
        totals = options.use[best.choice].sum(axis=0)
        needs = (
            f"{system.resources[column]} {_amount(question, column, totals[column])}" for column in question.budgets
        )
        sentences.append(f"Budgets of {', '.join(needs)} would be enough.")
    elif culprit is None and is_sure:
        sentences.append("No single budget can be raised to mend that: raise several.")
    raise InfeasibleError(" ".join(sentences), culprit)


def _explain_ceiling(question: Question, options: Options) -> NoReturn:
    system, least = question.system, options.least_loss
    assert question.target is not None
    if system.judged_by.adds:
        raise out_of_reach(system, options, question.goal or Goal(0, question.target))
    total, shares = system_loss(system, least), sensitivity(system, least).shares
    if question.target == 0 and total < 1e-100:
        raise InfeasibleError(f"No number of units gives {system.measure} 1 while a unit can fail. Aim below 1.")
    best = group_argmin(options.loss, options.stage, options.starts)
    check_units(question, options, best, short=True)
    worst = [stage for stage in np.argsort(-shares, kind="stable").tolist() if shares[stage] > 1e-6]
    causes = [
        f"'{system.stages[i].name}' (at most {format_loss(least[i])}, by {_cause(question, options, best[i])})"
        for i in worst
    ]
    raise InfeasibleError(
        f"No design reaches {_target(question)}: the highest {system.measure} within reach is "
        f"{format_loss(total, question.target)}. The stages that hold it down: {listed(causes, 5)}."
    )


def _cause(question: Question, options: Options, option: int) -> str:
    part, stage = question.system.parts[options.part[option]], question.system.stages[options.stage[option]]
    causes = {
        "its max_units": options.units[option] == stage.max_units,
        **dict.fromkeys(part.kind.ceilings(part), True),
        "what its parts can reach": bool(stage.inside) and stage.max_units is not None and not part.is_one_unit,
        "its common cause": any(question.system.parts[row].common_cause for row in stage.rows),
    }
    return " and ".join(cause for cause, holds in causes.items() if holds) or "the precision of numbers"


def _target(question: Question) -> str:
    if question.system.judged_by.adds:
        return str(question.goal or Goal(0, question.target or 0.0))
    text = format_loss(question.target or 0.0)
    return text.rstrip("0") if "." in text and "e" not in text else text


def _asked(question: Question, column: int) -> str:
    return format_amount(float(question.asked[column]))


def _amount(question: Question, column: int, ticks: int) -> str:
    return format_amount(question.system.counted[column].amount(ticks))
