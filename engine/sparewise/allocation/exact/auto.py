"""The fastest exact route for a question."""

import numpy as np

from sparewise.allocation.exact import several, single
from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.program import Program
from sparewise.allocation.exact.relaxation import relax
from sparewise.model.options import Options
from sparewise.model.question import Outcome, Question
from sparewise.support.arrays import Ints, group_argmin
from sparewise.support.limits import TIE
from sparewise.support.watch import Watch


def optimum(question: Question, options: Options, watch: Watch) -> Outcome:
    """The best choice, or none if no design is allowed. Each budget and the target must be within reach alone."""
    return best_of(Program.of(question, options), watch)


def best_of(program: Program, watch: Watch) -> Outcome:
    return _most_reliable(program, watch) if program.cap is None else _cheapest(program, watch)


def _most_reliable(program: Program, watch: Watch) -> Outcome:
    options, count = program.options, len(program.budgets)
    if count == 0:
        return _cheapest_tie(program, group_argmin(options.loss, options.stage, options.starts), watch)
    weights = relax(program) if count > 1 else np.ones(2)
    priced = np.flatnonzero(weights[1:])
    if len(priced) == 1:  # one budget may be all that matters
        hull, budget = Hull(options, program.use[:, priced[0]]), int(program.budgets[priced[0]])
        outcome = single.most_reliable(hull, budget, watch)
        assert outcome.choice is not None
        if program.allows(outcome.choice):
            if options.use.shape[1] == 1 or not outcome.proven:
                return outcome
            weights[1 + priced[0]] = _slope(hull, hull.last_within(hull.steps_within(budget)))
            best, finished = several.best_of_ties(program, weights, outcome.choice, watch)
            if np.array_equal(program.use[:, priced[0]], program.price):  # the hull has broken the ties
                return Outcome(best)
            return Outcome(best) if finished and not _saturated(program, best) else _cheapest_tie(program, best, watch)
    outcome = several.optimise(program, weights, watch)
    if outcome.proven and outcome.choice is not None and _saturated(program, outcome.choice):
        return _cheapest_tie(program, outcome.choice, watch)
    return outcome


def _cheapest_tie(program: Program, best: Ints, watch: Watch) -> Outcome:
    """The cheapest design that is as reliable as the `best`."""
    cheaper = _cheapest(program.swapped(best), watch)
    return cheaper if cheaper.proven and cheaper.choice is not None else program.unsettled(best)


def _cheapest(program: Program, watch: Watch) -> Outcome:
    assert program.cap is not None
    hull = Hull(program.options, program.price)
    outcome = single.cheapest(hull, program.cap, watch)
    assert outcome.choice is not None
    if (program.use[outcome.choice].sum(axis=0) > program.budgets).any():
        return Outcome(None) if program.options.use.shape[1] == 1 else several.optimise(program, relax(program), watch)
    if program.options.use.shape[1] == 1 or not outcome.proven:
        return outcome
    slope = _slope(hull, max(hull.first_reaching(program.cap - hull.least_loss) - 1, 0))
    weights = np.array([1.0, min(1 / slope, 1e280) if slope else 0.0, *np.zeros(len(program.budgets))])
    # The hull has settled price and loss. This only spares the other resources, and need not finish.
    return Outcome(several.best_of_ties(program, weights, outcome.choice, watch)[0])


def _slope(hull: Hull, segment: int) -> float:
    return float(hull.slopes[segment]) / hull.tick if segment < len(hull.slopes) else 0.0


def _saturated(program: Program, choice: Ints) -> bool:
    """Whether ties go beyond rounding: most of the loss cannot be removed, or a stage has nothing left to give."""
    options, loss = program.options, program.options.loss[choice].sum()
    apart = np.abs(options.loss - options.loss[choice][options.stage])
    return bool(program.value(choice) < 1e-3 * loss or ((apart > 0) & (apart < 10 * TIE * loss)).any())
