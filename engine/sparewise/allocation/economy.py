"""The least total cost: what a design costs, plus a price on its unreliability.

That sum is concave in (cost, loss), so with no budget the optimum is a vertex of the hull. Otherwise it can be any step
of the staircase. The cheapest design for a target is a bound on the cost of every design that is more reliable, so
ranges of unreliability are split, and probed with targets, until none can hold a better design.
"""

import heapq
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.feasibility import check_units
from sparewise.allocation.optimising import optimise, optimum_of, seconds_of
from sparewise.allocation.stages.generate import generate, mixes, negligible_loss, optimistic
from sparewise.allocation.stages.mixing import lowered, watched_by
from sparewise.allocation.structure.reducing import stage_options
from sparewise.model.design import Design, chosen_of
from sparewise.model.kinds.chosen import stage_losses
from sparewise.model.kinds.mixed import Scope
from sparewise.model.measures import AVAILABILITY, RELIABILITY
from sparewise.model.options import Options
from sparewise.model.question import Question, default_resource
from sparewise.model.system import System
from sparewise.model.whole import system_loss
from sparewise.support.arrays import Floats
from sparewise.support.errors import InfeasibleError, InputError, LimitError, OutOfTime
from sparewise.support.limits import TIE
from sparewise.support.validation import Number, positive
from sparewise.support.watch import Watch, job, portion

_CUT = 1e-9  # of mixed stages, in the bound on the least unreliability


def best_design(
    system: System,
    *,
    budget: Mapping[str, Number] | Number | None = None,
    target: Number | None = None,
    minimize: str | Mapping[str, Number] | None = None,
    failure_cost: Number | None = None,
    downtime_cost: Number | None = None,
    time_limit: float | None = 60,
) -> Design:
    """The answer to whichever of the three questions is asked: a budget, a target, or the least total cost."""
    if failure_cost is None and downtime_cost is None:
        return optimise(system, budget=budget, target=target, minimize=minimize, time_limit=time_limit)
    if target is not None:
        raise InputError("The least total cost takes budgets, but no target. Leave out the target or the price.")
    with job(seconds_of(time_limit)) as watch:
        return _least_total(system, stake_of(system, failure_cost, downtime_cost), budget, minimize, watch)


def telling_prices(system: System, multipliers: Floats) -> tuple[float, float]:
    """The prices of failure or downtime over which the optimum runs along a hull with these multipliers."""
    slopes = multipliers[multipliers > 0] * (system.period or 1)
    return (0.5 / float(slopes.max()), 2 / float(slopes.min())) if len(slopes) else (1.0, 1e6)


def stake_of(system: System, failure_cost: Number | None = None, downtime_cost: Number | None = None) -> float:
    """What an unreliability, or an unavailability, of 1 would cost."""
    if failure_cost is not None and downtime_cost is not None:
        raise InputError("Give a failure cost or a downtime cost, not both.")
    if system.judged_by.adds:
        raise InputError(system.judged_by.unpriced)
    if (priced := AVAILABILITY if failure_cost is None else RELIABILITY) is not system.judged_by:
        raise InputError(priced.unpriced)
    if not priced.is_long_run:
        return positive(failure_cost, "failure cost")
    if system.period is None:
        raise InputError(
            "A downtime cost is for each hour down, so it needs the time in service: give a mission time, such as '10 "
            "years'."
        )
    return positive(downtime_cost, "downtime cost") * system.period


def total_costs(price: Floats | float, unreliability: Floats | float, stake: float) -> Floats:
    return np.asarray(price + stake * unreliability)


def _least_total(
    system: System,
    stake: float,
    budget: Mapping[str, Number] | Number | None,
    minimize: str | Mapping[str, Number] | None,
    watch: Watch,
) -> Design:
    question = Question.of(replace(system, is_period_priced=True), budget, None, minimize or default_resource(system))
    best = None
    if system.network is None and not mixes(system):
        best = _best_vertex(question, stake, generate(question.system, _negligible(question, stake)))
    elif system.network is None and system.assemblies and sum(map(bool, question.weights)) == 1:
        with suppress(LimitError), portion(0.5):
            best = _best_nested_vertex(question, stake)
    if best is not None:
        return replace(best, total_cost=_total(question, best, stake))
    best, bound = _searched(question, stake, watch)
    total = _total(question, best, stake)
    proof = {"proven_optimal": True, "bound": None, "gap": 0.0}
    if bound is not None:
        proof = {
            "proven_optimal": False,
            "bound": min(bound, total),
            "gap": max(1 - bound / total, 0.0) if total else 0.0,
        }
    return replace(best, total_cost=total, **proof)  # type: ignore[arg-type]


def _price(question: Question, design: Design) -> float:
    used = zip(question.weights, chosen_of(design).use.sum(axis=0).tolist(), strict=True)
    return float(sum(weight * ticks for weight, ticks in used))


def _total(question: Question, design: Design, stake: float) -> float:
    return float(total_costs(_price(question, design), design.unreliability, stake))


def _negligible(question: Question, stake: float) -> float:
    """A loss that is worth nothing beside the least amount that can be spent."""
    tick = min(float(weight) for weight in question.weights if weight)
    return negligible_loss(question.system, min(tick / stake, 1e-4))


def _best_nested_vertex(question: Question, stake: float) -> Design | None:
    """The best vertex of lists that are cut. The cut is lowered until the answer rests on no hope."""
    negligible, priced = _negligible(question, stake), watched_by(question)[:1]
    cut = negligible * 1e13
    while True:
        cut = cut if cut > negligible else 0.0
        options = generate(question.system, negligible, Scope(cut, watched=priced))
        if (best := _best_vertex(question, stake, optimistic(options, cut)[0])) is None:
            return None
        chosen = chosen_of(best)
        losses = stage_losses(question.system, chosen, question.system.parts)
        if not cut or losses.sum() <= best.loss * (1 + TIE / 5):
            return best
        cut = lowered(cut)


def _best_vertex(question: Question, stake: float, options: Options) -> Design | None:
    """The optimum without the budgets, if it is within them and every unit has a price."""
    prices = question.prices(options)
    if not prices.all():
        return None
    hull, dearest = Hull(options, prices), int(prices.argmax())
    unit = float(options.use[dearest] @ np.array(question.weights, float) / prices[dearest])
    totals = total_costs(
        (hull.least_cost + hull.tick * hull.costs) * unit, -np.expm1(-hull.least_loss - hull.losses), stake
    )
    choice = hull.index[hull.vertex(int(np.argmax(totals <= totals.min() * (1 + TIE))))]
    if not question.allows(options, choice):
        return None
    check_units(question, options, choice)
    return Design(question.system, options.take(choice))


def _searched(question: Question, stake: float, watch: Watch) -> tuple[Design, float | None]:
    """The best design, and a bound on the total unless it is proven."""
    best = cheapest = optimum_of(replace(question, target=math.inf), watch)
    found, reached = [cheapest], 0.0
    doubts = [] if cheapest.proven_optimal else [_least_price(question, cheapest) + stake * cheapest.unreliability]
    with suppress(OutOfTime):
        if question.budgets:
            found.append(top := optimum_of(question, watch))
            reached = top.unreliability
            doubts += [] if top.proven_optimal else [_least_price(question, cheapest) + stake * (top.bound or 0.0)]
        else:
            options = stage_options(question.system, _negligible(question, stake), Scope(_CUT, watched=(0,)))
            reached = -math.expm1(-system_loss(question.system, optimistic(options, _CUT)[0].least_loss))
    best = min(found, key=lambda design: _total(question, design, stake))
    #: A bound on the total, the range of unreliability, a bound on the price there, and whether to probe its top.
    ranges = [(0.0, reached, cheapest.unreliability * (1 - 3 * TIE), _least_price(question, cheapest), False)]
    while ranges:
        _, low, high, price, at_top = heapq.heappop(ranges)
        total = _total(question, best, stake)
        if (high := min(high, (total * (1 - TIE) - price) / stake)) < low or high <= 0:
            continue
        middle = high if at_top or high < low * 1.001 else max(math.sqrt(low * high), high / 30)
        try:
            if watch.expired():
                raise LimitError("Time is up.")
            design = optimum_of(replace(question, target=-math.log1p(-min(middle, 1 - 1e-16))), watch)
        except LimitError:
            doubts.append(price + stake * low)
            continue
        except InfeasibleError:  # the range began at a bound, and no design is as good as its middle
            pass
        else:
            best = min(best, design, key=lambda each: _total(question, each, stake))
            least = max(_least_price(question, design), price)
            doubts += [] if design.proven_optimal else [least + stake * design.unreliability]
            heapq.heappush(ranges, (least + stake * low, low, design.unreliability * (1 - 3 * TIE), least, False))
        if middle < high:
            heapq.heappush(ranges, (price + stake * middle, middle, high, price, True))
    doubts = [doubt for doubt in doubts if doubt < _total(question, best, stake)]
    return best, min(doubts) if doubts else None


def _least_price(question: Question, design: Design) -> float:
    """Of any design that meets the target for which this one was found."""
    return _price(question, design) if design.proven_optimal else design.bound or 0.0
