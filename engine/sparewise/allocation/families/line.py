"""The family for one resource, assembled from windows."""

import numpy as np

from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.merge import distinct
from sparewise.allocation.families.family import Family
from sparewise.allocation.families.windows import Windows
from sparewise.model.options import Options
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.limits import TIE
from sparewise.support.watch import Watch

_SAMPLES = 8


class Line(Family):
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
        count = 0
        for window in range(len(self.windows)):
            if window not in done:
                done[window] = self.windows.steps(window)
            if sample:
                cost, loss = done[window]
                stride = len(cost) * len(self.windows) // sample + 1
                done[window] = cost[::stride].copy(), loss[::stride].copy()
            count += len(done[window][0])
            if count > limit or watch.expired(window / len(self.windows)):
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
