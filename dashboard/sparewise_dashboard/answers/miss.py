"""Where the hull methods miss the optimum: a budget at which they do, and the staircase around it."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

import sparewise as sw
from sparewise.allocation.chart import LiveStaircase, Steps
from sparewise.support.arrays import Floats
from sparewise.support.limits import TIE

HULL_METHODS = ("lagrange", "sensitivity")
_NEAR = 3  # hull points on each side of a budget, among which a miss is looked for first
_DRAWN = 2  # and those that are drawn
_MOST_TRIED = 6
_TIME_LIMIT = 2.0


@dataclass(frozen=True, eq=False)
class Neighbourhood:
    """Rows of amount and unreliability, by rising amount."""

    steps: Floats  #: of the staircase; none where it is too large to work out
    hull: Floats
    joined: bool  #: whether the hull is a line in this plane, as it is with no other budget


def neighbourhood(
    staircase: LiveStaircase, budget: Mapping[str, float], at: float, reach: int = _DRAWN
) -> Neighbourhood:
    """The designs within `reach` hull points of an amount of the staircase's resource, under the other budgets."""
    resource = staircase.resource
    others = {name: amount for name, amount in budget.items() if name != resource}

    def points(steps: Steps) -> Floats:
        return np.column_stack([steps.usage[resource], steps.unreliability])

    if others and staircase.complete:
        every = staircase.steps(others, most=20_000)
        hull = points(every)[every.on_line & every.on_hull]
    else:
        hull = points(staircase.hull(most=1_000_000))
    here = int(np.searchsorted(hull[:, 0], at, side="right"))
    low, high = (hull[i, 0] if 0 <= i < len(hull) else None for i in (here - reach, here + reach - 1))
    steps = staircase.steps(others, low, high)
    line = points(steps)[steps.on_line & steps.exact]
    if low is not None:
        line = line[line[:, 0] >= low]
    if high is not None:
        line = line[line[:, 0] <= high]
    if others and not steps.exact:
        hull = hull[:0]  # it knows nothing of the other budgets
    return Neighbourhood(line, hull[max(here - reach, 0) : here + reach], not others)


def budget_with_a_miss(staircase: LiveStaircase, budget: Mapping[str, float]) -> dict[str, float] | None:
    """These budgets, with the staircase's own moved as little as shows a clear miss, which is checked by solving."""
    resource = staircase.resource
    own = budget[resource]
    if _misses(staircase.system, budget):
        return dict(budget)
    near, far = (_promising(staircase, budget, reach) for reach in (_NEAR, 1_000_000))
    amounts = [*sorted(near, key=lambda x: -near[x])[: _MOST_TRIED // 2], *sorted(far, key=lambda x: abs(x - own))]
    for amount in [each for each in dict.fromkeys(amounts) if each != own][:_MOST_TRIED]:
        if _misses(staircase.system, tried := {**budget, resource: amount}):
            return tried
    return None


def all_on_hull(staircase: LiveStaircase) -> bool:
    """Whether every step in the range of the staircase is known, and is a hull point."""
    steps = staircase.steps()
    return steps.exact and not steps.thinned and bool(steps.on_hull.all())


def _promising(staircase: LiveStaircase, budget: Mapping[str, float], reach: int) -> dict[float, float]:
    """The last step before each hull point, with its gain over the hull point before, less for those further off."""
    resource, found = staircase.resource, {}
    own = budget[resource]
    around = neighbourhood(staircase, budget, own, reach)
    hull, steps = around.hull, around.steps
    if not len(steps):
        hull = neighbourhood(staircase, {resource: own}, own, reach).hull
        return {float(f"{amount - staircase.resolution[resource]:.14g}"): 0.0 for amount in hull[1:, 0]}
    here = np.searchsorted(hull[:, 0], own)
    for place, (start, failing) in enumerate(hull):
        end = np.searchsorted(steps[:, 0], hull[place + 1, 0]) if place + 1 < len(hull) else len(steps)
        if end and steps[end - 1, 0] > start and failing > 0:
            found[float(steps[end - 1, 0])] = (1 - steps[end - 1, 1] / failing) / (2 + abs(place + 0.5 - here))
    return found


def _misses(system: sw.System, budget: Mapping[str, float]) -> bool:
    """Whether every hull method that applies falls short."""
    found = {}
    for method in ("auto", *HULL_METHODS):
        with suppress(sw.SparewiseError):
            found[method] = sw.solve(system, budget=budget, method=method, time_limit=_TIME_LIMIT).loss
    best = found.pop("auto", None)
    return best is not None and bool(found) and min(found.values()) > best * (1 + 1000 * TIE)
