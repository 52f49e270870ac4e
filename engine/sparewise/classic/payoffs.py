"""Kettelle's two generalisations: any monotone payoff, and switches between adjacent stages."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from itertools import pairwise
from typing import Any, NamedTuple

from sparewise.classic.kettelle import ranged_lesson
from sparewise.model.question import default_resource
from sparewise.model.system import System
from sparewise.support.errors import InputError, LimitError
from sparewise.support.lazy import pd
from sparewise.support.limits import TIE
from sparewise.support.validation import Number, exact, loss_of

_MOST_CELLS = 5_000_000


class _Entry(NamedTuple):
    cost: Decimal
    payoff: float
    choices: tuple[Any, ...]


def payoff_sequence(
    stages: Sequence[Sequence[tuple[Number, float]]], combine: Callable[[float, float], float], *, maximize: bool = True
) -> pd.DataFrame:
    """The dominating sequence for any payoff, as a table of cost, payoff and the position chosen in each stage.

    Parameters
    ----------
    stages
        Each lists its (cost, payoff) pairs.
    combine
        `combine(so_far, next)` gives the payoff of the stages so far with one more. It must never fall when
        `so_far` rises: that is all that Kettelle's theorem needs.
    maximize
        Whether a higher payoff is better.

    Examples
    --------
    >>> import sparewise as sw
    >>> stages = [[(1, 3), (2, 5)], [(1, 4), (3, 6)]]
    >>> sw.classic.payoff_sequence(stages, min)["payoff"].tolist()
    [3.0, 4.0, 5.0]
    """
    if not stages or not all(map(len, stages)):
        raise InputError("Give at least one stage, and at least one (cost, payoff) pair for each.")
    sign = 1 if maximize else -1
    sequence = _dominating(_entries(stages[0]), sign)
    for number, stage in enumerate(stages[1:], 2):
        _check_size(len(sequence) * len(stage))
        cells = []
        for added in _entries(stage):
            row = [
                _Entry(a.cost + added.cost, combine(a.payoff, added.payoff), a.choices + added.choices)
                for a in sequence
            ]
            if any(sign * (b.payoff - a.payoff) < -TIE * abs(a.payoff) for a, b in pairwise(row)):
                raise InputError(f"The payoff is not monotone: at stage {number}, a better start gives a worse result.")
            cells += row
        sequence = _dominating(cells, sign)
    return pd.DataFrame(sequence).astype({"cost": float})


def switched_sequence(
    system: System, switches: Callable[[int, int, int], Iterable[tuple[str, Number, Number]]], *, budget: Number
) -> pd.DataFrame:
    """The dominating sequence when a switch joins each stage to the next.

    Entries are compared only with those that end in the same number of units, because that number decides what the next
    switch costs.

    Parameters
    ----------
    system
        From `read_system`.
    switches
        `switches(boundary, left_units, right_units)` lists (name, cost, reliability) for each switch that could
        join stage `boundary`, from 0, to the next.
    budget
        The most to spend.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> relay = lambda boundary, left, right: [("relay", left + right, 0.999)]
    >>> len(sw.classic.switched_sequence(system, relay, budget=20))
    4
    """
    resource = default_resource(system)
    lesson, most = ranged_lesson(system, 0, {resource: budget}), exact(budget, "budget")
    options, column = lesson.options, system.resources.index(resource)
    ending: dict[int, list[_Entry]] = {0: [_Entry(Decimal(0), 0.0, ())]}  # the payoff is the loss
    for stage in range(options.stages):
        own, following = lesson.candidates(stage, math.inf, math.inf), dict[int, list[_Entry]]()
        _check_size(len(own) * sum(map(len, ending.values())))
        for option in own.tolist():
            units, cost = int(options.units[option]), Decimal(int(options.use[option, column]))
            cost, cells = cost.scaleb(-system.counted[column].places), following.get(units, [])
            for left, sequence in ending.items():
                for name, price, reliability in switches(stage - 1, left, units) if stage else [("", 0, 1)]:
                    extra, loss = (
                        cost + _cost(price),
                        options.loss[option] + loss_of(reliability, "switch's reliability"),
                    )
                    cells += [
                        _Entry(a.cost + extra, a.payoff + loss, (*a.choices, name, units))
                        for a in sequence
                        if a.cost + extra <= most
                    ]
            following[units] = _dominating(cells, -1)
        ending = {units: sequence for units, sequence in following.items() if sequence}
    rows = [
        (float(cost), math.exp(-loss), choices[1::2], choices[2::2])
        for cost, loss, choices in _dominating([entry for sequence in ending.values() for entry in sequence], -1)
    ]
    return pd.DataFrame(rows, columns=[resource, "reliability", "units", "switches"])


def _entries(stage: Sequence[tuple[Number, float]]) -> list[_Entry]:
    return [_Entry(_cost(cost), float(exact(payoff, "payoff")), (index,)) for index, (cost, payoff) in enumerate(stage)]


def _cost(cost: Number) -> Decimal:
    if (amount := exact(cost, "cost")) < 0:
        raise InputError(f"A cost must be zero or more; got {cost}.")
    return amount


def _dominating(entries: list[_Entry], sign: int) -> list[_Entry]:
    """Cheapest first, each with a better payoff than the one before."""
    sequence: list[_Entry] = []
    for entry in sorted(entries, key=lambda entry: (entry.cost, -sign * entry.payoff)):
        if not sequence or sign * (entry.payoff - sequence[-1].payoff) > TIE * abs(entry.payoff):
            sequence.append(entry)
    return sequence


def _check_size(cells: int) -> None:
    if cells > _MOST_CELLS:
        raise LimitError(f"A matrix would have {cells:,} cells; the limit is {_MOST_CELLS:,}. Offer fewer choices.")
