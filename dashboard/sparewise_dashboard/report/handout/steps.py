"""Which steps of a staircase a handout holds: all of them, or those near its answer and a sample of the rest."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase, Steps
from sparewise.allocation.optimising import optimum_of
from sparewise.model.question import Question
from sparewise.support.limits import TIE
from sparewise.support.watch import Watch, checkpoint, job_seconds_left, portion
from sparewise_dashboard.answers.design import Window
from sparewise_dashboard.answers.price import Along, price_of, weights_of

MOST_STEPS = 12_000
_MOST_CELLS = 2_500_000  # steps times stages
_WHOLE = 15  # times as long for each stage of a design that is described whole, as one with assemblies is
_MOST_VERTICES = 2000
_SECONDS = 8  # for the steps that need a search of their own
_SOLVED = 128
_ALL = 10**9


class Step(NamedTuple):
    price: float
    design: sw.Design


@dataclass(frozen=True, eq=False)
class Held:
    steps: list[Step]  #: by rising price, each better than the last
    span: Window  #: of the budgets that are covered
    whole: Window | None  #: of the budgets for which no step is missing
    hull: Steps
    is_sample: bool  #: whether the designs are only good ones, a network's best being too many to work out


def held(design: sw.Design, along: Along, others: Mapping[str, float], budget: float, most: int = MOST_STEPS) -> Held:
    """About `most` steps, which keep to the `others` and reach as far as this design and its budget."""
    system, own = design.system, Step(price_of(design.usage, along), design)
    cells = _MOST_CELLS // (_WHOLE if system.assemblies else 1)
    most = min(most, max(cells // len(system.every_stage), 250))
    # Along a weighted sum, if only of one, a resource that has no budget is free of any limit.
    staircase = LiveStaircase(system, along if len(system.counted) == 1 else weights_of(along))
    if own.price > staircase.reach[1]:
        with suppress(sw.LimitError):
            staircase = staircase.continued_past(design)
    hull, found = staircase.hull(min(most, _MOST_VERTICES)), staircase.steps(others, most=most)
    low, high = _price(hull, 0, along), _price(hull, -1, along)
    if found.exact and (others or not found.thinned):
        steps = list(_each(found, along))
        whole = None if found.thinned or not steps else (steps[0].price, max(steps[-1].price, high))
    elif others:
        steps, whole = list(_solved(hull, along, others)), None
    else:
        steps, whole = _outward(staircase, own.price, along, most)
        if not (whole and whole[0] <= low and high <= whole[1]):
            steps += _each(hull, along)
    if whole and design.proven_optimal and whole[0] <= own.price <= whole[1]:
        whole = whole[0], max(whole[1], budget)
    rivals = (step for step in steps if step.price != own.price or step.design.loss < design.loss * (1 - TIE))
    steps = _undominated([*rivals, own])
    end = max(steps[-1].price, budget, whole[1] if whole else 0)
    return Held(steps, (steps[0].price, end), None if staircase.is_sample else whole, hull, staircase.is_sample)


def _watch() -> Watch:
    return Watch(min(_SECONDS, max(job_seconds_left() / 3, 0)))


def _price(steps: Steps, at: int, along: Along) -> float:
    """Exactly as a design gives it."""
    return price_of(steps.design(at % len(steps)).usage, along)


def _each(steps: Steps, along: Along) -> Iterator[Step]:
    for at in np.flatnonzero(steps.on_line).tolist():
        checkpoint()
        design = steps.design(at)
        yield Step(price_of(design.usage, along), design)


def _outward(staircase: LiveStaircase, price: float, along: Along, most: int) -> tuple[list[Step], Window | None]:
    """Every step of a few segments of the hull at a time, to each side of a price in turn, while there is room."""
    vertices = staircase.hull(_ALL).price
    stride = min(max(1000 // len(staircase.system.stages), 1), 40)
    starts = np.arange(0, len(vertices) - 1, stride)
    steps, watch = list[Step](), _watch()
    with suppress(sw.LimitError), portion(1 / 2):
        for start in starts[np.argsort(np.abs(starts - starts[vertices[starts] <= price].max(initial=0)))].tolist():
            low, high = vertices[[start, min(start + stride, len(vertices) - 1)]]
            found = staircase.steps(None, low, high, _ALL)
            if not found.exact or len(steps) + len(found) > most or watch.expired():
                break
            steps += list(_each(found, along))
    prices = [step.price for step in steps]
    return steps, (min(prices), max(prices)) if steps else None


def _solved(hull: Steps, along: Along, others: Mapping[str, float]) -> Iterator[Step]:
    """The cheapest design for each of a spread of targets. The spread is made finer for as long as there is time."""
    question, watch = Question.of(hull.system, others, minimize=along), _watch()
    worst, best = np.clip(-np.log(np.maximum(hull.reliability[[0, -1]], 1e-300)), 1e-15, None)
    if hull.system.judged_by.adds:
        worst, best = np.clip(hull.unreliability[[0, -1]], 1e-15, None)
    targets, out_of_reach = np.geomspace(worst, best, _SOLVED + 1).tolist(), 0.0
    for at in sorted(range(_SOLVED + 1), key=lambda at: -(at & -at or _SOLVED)):
        if watch.expired():
            return
        if targets[at] > out_of_reach:
            try:
                design = optimum_of(replace(question, target=targets[at]), Watch(min(watch.seconds_left, 1)))
                yield Step(price_of(design.usage, along), design)
            except sw.InfeasibleError:
                out_of_reach = targets[at]
            except sw.LimitError:
                continue


def _undominated(steps: list[Step]) -> list[Step]:
    kept: list[Step] = []
    for step in sorted(steps, key=lambda step: (step.price, step.design.loss)):
        if not kept or step.design.loss < kept[-1].design.loss * (1 - TIE):
            kept.append(step)
    return kept
