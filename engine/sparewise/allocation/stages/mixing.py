"""The search for as many mixtures as a question needs.

Mixed stages have too many to list until more units gain nothing, so they are *cut*: a mixture whose loss is within the
cut takes no more units. Pretend that such mixtures never fail. Each then dominates all that was left out after it, so
an answer that uses none of them is the true one. Otherwise the cut is lowered. The same goes for the mixtures of
installed units and spares on a shelf, and for assemblies.
"""

import numpy as np

from sparewise.allocation.exact.auto import optimum
from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.stages.generate import generate, optimistic
from sparewise.allocation.stages.nest_windows import windowed
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Options
from sparewise.model.question import Outcome, Question
from sparewise.support.amounts import LARGEST_TOTAL
from sparewise.support.arrays import Ints
from sparewise.support.errors import LimitError, OutOfTime
from sparewise.support.watch import Watch

_NESTED = 1e-3  # of the first cut: among the many parts of assemblies, some lie far below the others


def watched_by(question: Question) -> tuple[int, ...]:
    """The resources that have a price, and then those that only have a budget."""
    return tuple(dict.fromkeys([*(at for at, weight in enumerate(question.weights) if weight), *question.budgets]))


def mixed_optimum(question: Question, negligible: float, watch: Watch) -> tuple[Options, Outcome]:
    """The optimum of a system that mixes, and options that hold it. They need not show why there is none."""
    system = question.system
    cut = min(1e-4, question.cap / 10) / len(system.stages)
    cut *= _NESTED if system.assemblies else 1
    scope = Scope(cut, _room(question, negligible), watched_by(question))
    so_far: tuple[Options, Outcome] | None = None
    while True:
        scope = scope._replace(cut=cut if cut > negligible else 0.0)
        try:
            options = (
                windowed(question, negligible, scope, watch)
                if system.assemblies
                else generate(system, negligible, scope)
            )
        except OutOfTime:
            if so_far is None:
                raise
            return so_far
        hopeful, is_cut = optimistic(options, scope.cut)
        if (options.least_use.sum(axis=0) > question.limits).any() or hopeful.least_loss.sum() > question.cap:
            return options, Outcome(None)
        outcome = optimum(question, hopeful, watch)
        if outcome.choice is None or not is_cut[outcome.choice].any():
            return options, outcome
        if question.allows(options, outcome.choice):  # and what was hoped for is a bound
            hoped = (hopeful.loss if question.target is None else question.prices(options))[outcome.choice].sum()
            so_far = options, Outcome(outcome.choice, False, float(hoped) if outcome.proven else outcome.bound)
            if not outcome.proven or watch.expired():
                return so_far
        cut = lowered(cut)


def lowered(cut: float) -> float:
    return min(cut / 100, cut**1.25)


def _room(question: Question, negligible: float) -> Ints | None:
    """The budgets and, for a target, what the price of a design that mixes nothing would buy of each resource."""
    room = question.limits if question.budgets else None
    if question.target is None or question.system.assemblies:
        return room
    try:
        plain = generate(question.system, negligible, None)
    except LimitError:
        return room
    hull = Hull(plain, question.prices(plain))
    incumbent = hull.index[hull.vertex(hull.first_reaching(max(question.cap - hull.least_loss, 0.0)))]
    if not question.allows(plain, incumbent):
        return room
    price = sum(w * ticks for w, ticks in zip(question.weights, plain.use[incumbent].sum(axis=0).tolist(), strict=True))
    bought = [min(price // weight, LARGEST_TOTAL) if weight else LARGEST_TOTAL for weight in question.weights]
    return np.minimum(question.limits, bought)
