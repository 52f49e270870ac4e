"""One optimum: validate the question, list the options, search, and package the answer."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Protocol

import numpy as np

from sparewise.allocation.exact.auto import optimum
from sparewise.allocation.feasibility import check_reach, check_units, explain_conflict, explain_mixed, explain_network
from sparewise.allocation.stages.generate import generate, mixes, negligible_loss
from sparewise.allocation.stages.mixing import mixed_optimum
from sparewise.allocation.structure.optimum import network_optimum
from sparewise.model.design import Design, warned
from sparewise.model.doubts import of_free_units
from sparewise.model.options import Options
from sparewise.model.question import Outcome, Question
from sparewise.model.system import System
from sparewise.model.whole import sensitivity
from sparewise.support.arrays import Ints
from sparewise.support.errors import InputError, OutOfTime
from sparewise.support.limits import TIE
from sparewise.support.validation import Number, exact
from sparewise.support.watch import Watch, job

_NO_BOUND = "No useful bound was found for this structure, so it is not known how much better a design could be."


class Solver(Protocol):
    """A method to run in place of the fastest exact one."""

    @property
    def name(self) -> str: ...

    def __call__(self, question: Question, options: Options, watch: Watch) -> Outcome: ...


def optimise(
    system: System,
    *,
    budget: Mapping[str, Number] | Number | None = None,
    target: Number | None = None,
    minimize: str | Mapping[str, Number] | None = None,
    time_limit: float | None = 60,
    solver: Solver | None = None,
) -> Design:
    question = Question.of(system, budget, target, minimize)
    if not question.budgets and target is None:
        raise InputError("Give a budget, a target or both; or a cost of failure or downtime.")
    if solver is not None:
        system.require_series(f"The {solver.name} method")
    with job(seconds_of(time_limit)) as watch:
        return optimum_of(question, watch, solver)


def seconds_of(time_limit: float | None) -> float | None:
    if time_limit is not None and exact(time_limit, "time limit") <= 0:
        raise InputError(f"The time limit must be above 0 seconds; got {time_limit}.")
    return None if time_limit is None else float(time_limit)


def watch_for(time_limit: float | None) -> Watch:
    return Watch(seconds_of(time_limit))


def optimum_of(question: Question, watch: Watch, solver: Solver | None = None) -> Design:
    # Units are listed until they gain nothing beside the answer's own loss, so guess that loss, and check.
    guess = 1e-4 if question.target is None else min(question.target / 100, 1e-4)
    guess = guess if question.system.network is None else min(guess, 1e-16)  # whose search is too dear to repeat
    guess = guess if question.system.stores is None else min(guess, 2e-7)  # whose options are listed so far anyway
    guess = min(guess, 1e-6) if question.system.assemblies else guess  # whose lists end at a cut instead
    options, outcome = _search(question, negligible := negligible_loss(question.system, guess), watch, solver)
    while True:
        assert outcome.choice is not None
        if negligible <= negligible_loss(question.system, loss := question.loss(options, outcome.choice)):
            break
        shed, guess = negligible * len(question.system.stages), min(loss / 100, guess**2)
        try:
            if watch.expired():
                raise _out_of_time(watch)
            options, outcome = _search(question, negligible := negligible_loss(question.system, guess), watch, solver)
        except OutOfTime:  # the units that were not listed could still shed a little
            if question.target is None:
                outcome = outcome._replace(bound=(loss if outcome.proven else outcome.bound) - shed)
            elif outcome.proven:
                outcome = outcome._replace(bound=float(question.prices(options)[outcome.choice].sum()))
            outcome = outcome._replace(proven=False)
            break
    assert outcome.choice is not None
    choice = _without_idle_units(question, options, outcome.choice)
    check_units(question, options, choice)
    design = warned(
        _packaged(question, options, choice, outcome),
        *of_free_units(question.system, question.counted, options.take(choice)),
    )
    if solver is None:
        return design
    return replace(design, method=solver.name, work=outcome.work)


def _search(question: Question, negligible: float, watch: Watch, solver: Solver | None) -> tuple[Options, Outcome]:
    """An outcome that has a choice; or the error that says why there is none."""
    options, known = _options_for(question, negligible, watch)
    if known and known.choice is None:
        raise _out_of_time(watch)
    outcome = solver(question, options, watch) if solver else known or optimum(question, options, watch)
    if known and not known.proven:  # a method's own proof and bound cover only the mixtures that were listed
        outcome = outcome._replace(proven=False, bound=known.bound)
    if outcome.choice is None:
        outcome = outcome if solver is None else optimum(question, options, Watch(10))
        if solver is not None and outcome.choice is not None:
            raise InputError(f"The {solver.name} method finds no design, though there is one. Use method auto.")
        if not outcome.proven:
            raise _out_of_time(watch)
        explain_conflict(question, options)
    return options, outcome


def _options_for(question: Question, negligible: float, watch: Watch) -> tuple[Options, Outcome | None]:
    """Options that hold the answer; and the answer itself, where it took that to choose them."""
    if question.system.network is not None:
        options, outcome = network_optimum(question, negligible, watch)
        if outcome.choice is None and outcome.proven:
            explain_network(question, negligible)
        return options, outcome
    if not mixes(question.system):
        options = generate(question.system, negligible)
        check_reach(question, options)
        return options, None
    options, outcome = mixed_optimum(question, negligible, watch)
    if outcome.choice is None and outcome.proven:
        explain_mixed(question, negligible)
    return options, outcome


def _out_of_time(watch: Watch) -> OutOfTime:
    return OutOfTime(f"No design was found within the time limit of {watch.seconds:g} s. Allow more time.")


def _without_idle_units(question: Question, options: Options, choice: Ints) -> Ints:
    """Where units cost nothing that the question counts, keep only those that change the loss."""
    free = np.flatnonzero(~options.use[choice][:, question.counted].any(axis=1) & (options.units[choice] > 0))
    loss, choice = question.loss(options, choice), choice.copy()
    spare = min(TIE * loss / 2, question.cap - loss) / max(len(free), 1)
    for stage in free.tolist():
        others = options.of_stage(stage)
        others = others[(options.use[others] <= options.use[choice[stage]]).all(axis=1)]
        if question.system.network is None:
            others = others[options.loss[others] <= options.loss[choice[stage]] + max(spare, 0)]
        else:
            rise = sensitivity(question.system, options.loss[choice]).importance[stage] * math.exp(min(loss, 600))
            risks = -np.expm1(-options.loss[np.append(choice[stage], others)])
            others = others[rise * (risks[1:] - risks[0]) <= max(spare, 0)]
        choice[stage] = others[options.units[others].argmin()]
    return choice


def _packaged(question: Question, options: Options, choice: Ints, outcome: Outcome) -> Design:
    chosen = options.take(choice)
    if outcome.proven:
        return Design(question.system, chosen)
    if question.target is None:
        risk = question.system.judged_by.risk
        value, bound = question.loss(options, choice), float(risk(max(outcome.bound, 0)))
        gap = 1 - bound / float(risk(value)) if value else 0.0
    else:
        value = float(question.prices(options)[choice].sum())
        gap = 1 - outcome.bound / value if value else 0.0
        bound = (1 - gap) * float(chosen.use.sum(axis=0) @ np.array(question.weights, dtype=float))
    design = Design(question.system, chosen, proven_optimal=False, bound=bound, gap=max(gap, 0.0))
    return warned(design, _NO_BOUND) if gap >= 0.99 and question.system.network is not None else design
