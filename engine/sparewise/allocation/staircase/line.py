"""The staircase for one resource, assembled from windows."""

from functools import partial

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.merge import distinct
from sparewise.allocation.staircase.base import Staircase
from sparewise.allocation.staircase.windows import Solved, Windows
from sparewise.model.options import Options
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.limits import TIE
from sparewise.support.second_core import from_the_end
from sparewise.support.watch import Watch

_SAMPLES = 8
_WORTH_SHARING = 256  # windows, which take several times as long as another process takes to start
_RUN = 8


class Line(Staircase):
    """Every undominated design along a hull with a loss from `least` to `most` and a cost within `budget`.

    With `sample`, only about that many are kept, spread evenly, and there is no limit.
    """

    def __init__(
        self,
        options: Options,
        hull: Hull,
        least: float,
        most: float,
        budget: int,
        limit: int,
        watch: Watch,
        sample: int | None = None,
    ) -> None:
        self.options, self.hull = options, hull
        self.windows = windows_between(hull, least, most, budget)
        done = {} if sample else _foresee(self.windows, limit)
        if done and len(self.windows) >= _WORTH_SHARING:
            done = _on_two_cores(self.windows, limit, watch)
        count = 0
        for window in range(len(self.windows)):
            if window not in done:
                done[window] = self.windows.steps(window)
            if sample:
                cost, loss = done[window]
                stride = len(cost) * len(self.windows) // sample + 1
                done[window] = cost[::stride].copy(), loss[::stride].copy()
            count += len(done[window][0])
            if count > limit or watch.expired(len(done) / len(self.windows)):
                raise too_many(limit)
        cost, loss = (np.concatenate([done[window][part] for window in range(len(done))]) for part in (0, 1))
        loss += hull.least_loss
        kept = distinct(np.minimum.accumulate(loss))
        kept &= (loss >= least) & (loss <= most) & (cost <= hull.steps_within(budget))
        self._cost, self.loss = cost[kept], loss[kept]
        self.use = (hull.least_cost + hull.tick * self._cost)[:, None]

    def choices(self, designs: Ints) -> Ints:
        return self.windows.choices(self._cost[designs])

    def multipliers(self, designs: Ints) -> Floats:
        return hull_multipliers(self.hull, self._cost[designs], self.loss[designs])[:, None]


def windows_between(hull: Hull, least: float, most: float, budget: int) -> Windows:
    """The windows that cover a range of losses, up to a budget and to where all further designs are tied."""
    last = hull.first_reaching(max(least - hull.least_loss, TIE * hull.least_loss / 4))
    last = min(last, hull.last_within(hull.steps_within(budget)) + 1, len(hull.slopes))
    return Windows(hull, min(max(hull.first_reaching(most - hull.least_loss) - 1, 0), last), last)


def hull_multipliers(hull: Hull, cost: Ints, loss: Floats) -> Floats:
    """The hull's slope after each design that lies on it, and NaN for the others."""
    bound = hull.bound(cost)
    on_hull = loss - hull.least_loss <= bound * (1 + TIE) + 1e-15 * hull.least_loss
    slopes = np.append(hull.slopes, 0.0)[np.searchsorted(hull.costs, cost, side="right") - 1]
    return np.where(on_hull, slopes / hull.tick, np.nan)


def too_many(limit: int) -> LimitError:
    return LimitError(
        f"The frontier has more than the limit of {limit:,} designs. "
        "Narrow it with a minimum and a maximum reliability, or with a budget."
    )


def _foresee(windows: Windows, limit: int) -> dict[int, tuple[Ints, Floats]]:
    """Compute a few windows from across the range, and refuse early if they point far past the limit."""
    if len(windows) < 4 * _SAMPLES:
        return {}
    picked = ((np.arange(_SAMPLES) + 0.5) * len(windows) / _SAMPLES).astype(int).tolist()
    done = {window: windows.steps(window) for window in picked}
    if np.mean([len(cost) for cost, _ in done.values()]) * len(windows) > 1.5 * limit:
        raise too_many(limit)
    return done


def _on_two_cores(windows: Windows, limit: int, watch: Watch) -> dict[int, tuple[Ints, Floats]]:
    """Every window: this process works forwards and another backwards, until they meet."""
    runs, work = -(-len(windows) // _RUN), partial(_run, windows, windows.allowance)
    with from_the_end(work, runs) as theirs:
        mine: list[list[Solved]] = []
        while len(mine) < runs and len(mine) not in theirs:
            mine.append(work(len(mine)))
            known = [*mine, *(run for number, run in theirs.copy().items() if number >= len(mine))]
            if sum(len(each.cost) for run in known for each in run) > limit or watch.expired(len(known) / runs):
                raise too_many(limit)
    solved = [each for run in (*mine, *map(theirs.__getitem__, range(len(mine), runs))) for each in run]
    for each in solved:
        windows.remember(each)
    return {each.window: (each.cost, each.loss) for each in solved}


def _run(windows: Windows, allowance: float, number: int) -> list[Solved]:
    return list(windows.run(range(len(windows))[number * _RUN : (number + 1) * _RUN], allowance))
