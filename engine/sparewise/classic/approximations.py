"""Kettelle's two savings of labour, each measured against the exact staircase."""

from __future__ import annotations

import math
import operator

import numpy as np

from sparewise.allocation.exact.merge import steps_of
from sparewise.classic.continuous import unit_weights
from sparewise.classic.kettelle import Group, Merger, ranged_lesson
from sparewise.classic.payoffs import payoff_sequence
from sparewise.model.question import default_resource
from sparewise.model.system import System
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import InfeasibleError
from sparewise.support.lazy import pd
from sparewise.support.validation import Number


def summed_unavailability(system: System, *, min_reliability: Number, budget: Number) -> pd.DataFrame:
    """The dominating sequence when the stages' unavailabilities are added, as in Kettelle's figures.

    `error` is the sum less the least true unavailability at that cost. It lies between 0 and `error_bound`, the square
    of the sum, wherever the sum is below 1/4.

    Parameters
    ----------
    system
        From `read_system`.
    min_reliability
        Sets each stage's base requirement.
    budget
        The most to spend.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.classic.summed_unavailability(system, min_reliability=0.9, budget=20)["cost"].tolist()
    [14.0, 16.0, 18.0, 19.0]
    """
    merger, exact = _exact(system, min_reliability, budget)
    stages = [list(zip(group.price.tolist(), -np.expm1(-group.loss), strict=True)) for group in merger.singles]
    summed = payoff_sequence(stages, operator.add, maximize=False)
    summed = summed[summed["cost"].between(exact.price[0], exact.price[-1])]
    options, sums = merger.lesson.options, summed["payoff"].to_numpy()
    choices = [[group.choices[i, 0] for group, i in zip(merger.singles, row, strict=True)] for row in summed["choices"]]
    return pd.DataFrame(
        {
            default_resource(system): _amounts(system, summed["cost"].to_numpy()),
            "units": [tuple(options.units[choice].tolist()) for choice in choices],
            "summed": sums,
            "unreliability": [-math.expm1(-options.loss[choice].sum()) for choice in choices],
            "error": sums - _unreliability_at(exact, summed["cost"].to_numpy()),
            "error_bound": np.where(sums < 0.25, sums**2, np.nan),
        }
    )


def kettelle_shortcut(system: System, *, min_reliability: Number, budget: Number) -> pd.DataFrame:
    """What is lost by dropping every step that gains less than half the slope of its group's ideal line.

    There is a row for each step of the exact staircase. `ratio` is the shortcut's unreliability at that cost over the
    least possible; where it is 1, the step is `kept`.

    Parameters
    ----------
    system
        From `read_system`.
    min_reliability
        Sets each stage's base requirement.
    budget
        The most to spend.

    Examples
    --------
    >>> import sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> system = sw.read_system(parts)
    >>> sw.classic.kettelle_shortcut(system, min_reliability=0.9, budget=20)["kept"].tolist()
    [True, False, False, True]
    """
    weights = unit_weights(system, default_resource(system))[0]

    def efficient(group: Group) -> Group:
        group = group.only(steps_of(group.price, group.loss))
        slopes = -np.diff(np.log(-np.expm1(-group.loss))) / np.diff(_amounts(system, group.price))
        return group.only(
            np.flatnonzero(np.append(True, slopes >= 0.5 / weights[group.stages].sum())[: len(group.loss)])
        )

    merger, exact = _exact(system, min_reliability, budget)
    *_, short = Merger(merger.lesson, merger.most_loss, math.inf, efficient).sequences("balanced")
    least, reached = -np.expm1(-exact.loss), _unreliability_at(short, exact.price)
    return pd.DataFrame(
        {
            default_resource(system): _amounts(system, exact.price),
            "unreliability": least,
            "shortcut": reached,
            "ratio": reached / least,
            "kept": np.isclose(reached, least, rtol=1e-12, atol=0),
        }
    )


def _exact(system: System, min_reliability: Number, budget: Number) -> tuple[Merger, Group]:
    lesson = ranged_lesson(system, min_reliability, {default_resource(system): budget})
    merger = Merger(lesson, lesson.question.cap, math.inf)
    *_, whole = merger.sequences("balanced")
    if not len(whole.loss):
        raise InfeasibleError(f"No design reaches {min_reliability} within {budget}. Raise the budget.")
    return merger, whole.only(steps_of(whole.price, whole.loss))


def _amounts(system: System, ticks: Ints) -> Floats:
    return system.counted[system.resources.index(default_resource(system))].amounts(ticks)


def _unreliability_at(sequence: Group, prices: Ints) -> Floats:
    return np.append(np.nan, -np.expm1(-sequence.loss))[np.searchsorted(sequence.price, prices, side="right")]
