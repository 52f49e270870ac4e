"""The staircase for several resources: stage after stage, keeping what is undominated and can still be in range."""

import numpy as np

from sparewise.allocation.exact.dominance import promising_sums, undominated
from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.merge import Trail
from sparewise.allocation.staircase.base import Staircase
from sparewise.allocation.staircase.supporting import supporting_multipliers
from sparewise.model.options import Options
from sparewise.support.arrays import Bools, Floats, Ints, suffix_sums
from sparewise.support.errors import LimitError
from sparewise.support.limits import NOISE, TIE
from sparewise.support.watch import Watch

_BLOCK = 1_000_000


class Cloud(Staircase):
    """Every undominated design with a loss from `least` to `most` that fits `budgets`, ordered by column `first`."""

    def __init__(
        self, options: Options, first: int, least: float, most: float, budgets: Ints, limit: int, watch: Watch
    ) -> None:
        self.options, self._trail = options, Trail()
        stages = _merging_order(options)
        outlook = _Outlook(options, stages, least, most, budgets)
        use, loss = np.zeros((len(budgets), 1), np.int64), np.zeros(1)  # a row for each resource, which is quicker
        for done, stage in enumerate(stages.tolist(), 1):
            added = options.of_stage(stage)
            added = added[outlook.possible[added]]
            tolerance = TIE if done == options.stages else NOISE
            room = budgets - outlook.least_use[done]
            kept: tuple[np.ndarray, ...] = use[:, :0], loss[:0], np.zeros(0, np.int64)
            size = max(_BLOCK // max(len(loss), 1), 1)
            for start in range(0, len(added), size):
                some = added[start : start + size]
                uses, losses, origin = promising_sums(use, loss, options.use[some].T.copy(), options.loss[some], room)
                hopeful = outlook.hopeful(done, uses, losses).nonzero()[0]
                origin = origin[hopeful] + start * len(loss)
                block: tuple[np.ndarray, ...] = uses.take(hopeful, axis=1), losses[hopeful], origin
                if start:
                    block = tuple(np.concatenate(pair, axis=-1) for pair in zip(kept, block, strict=True))
                best = undominated(block[0].T, block[1], tolerance)
                kept = tuple(each.take(best, axis=-1) for each in block)
                if len(best) > limit or self._trail.size > 20 * limit or watch.expired((done - 1) / options.stages):
                    raise LimitError(
                        f"With {len(budgets)} resources the frontier passes the limit of {limit:,} partial designs, "
                        "which bounds its memory. Narrow it with budgets, or a minimum and a maximum reliability."
                    )
            self._trail.add(stage, added, kept[2], len(loss))
            use, loss = kept[:2]
        # They come by falling loss, and only with a third resource can two share both that and their first use.
        order = np.lexsort((*use, -loss, use[first]) if len(use) > 2 else (use[first],))
        self._states = order[loss[order] >= least]
        self.use, self.loss = use.T[self._states], loss[self._states]

    def choices(self, designs: Ints) -> Ints:
        return self._trail.choices(self.options.starts, self._states[designs])

    def multipliers(self, designs: Ints) -> Floats:
        blocks = np.array_split(designs, len(designs) * self.options.stages // 500_000 + 1)
        return np.vstack([supporting_multipliers(self.options, self.choices(block)) for block in blocks])


def _merging_order(options: Options) -> Ints:
    """Stages that use the resources in the system's own proportions add the fewest trade-offs, so they go first."""
    counts = np.diff(options.starts, append=len(options.loss))
    steps = (np.maximum.reduceat(options.use, options.starts) - options.least_use) / counts[:, None]
    shares = steps / np.maximum(steps.sum(axis=0), 1e-300)
    return np.argsort(np.ptp(shares, axis=1) / np.maximum(shares.sum(axis=1), 1e-300), kind="stable")


class _Outlook:
    """Bounds on what the stages not yet merged must add, from their hull along each resource."""

    def __init__(self, options: Options, order: Ints, least: float, most: float, budgets: Ints) -> None:
        self.most, self.budgets = most, budgets
        self.hulls = [Hull(options, column) for column in options.use.T] if least or np.isfinite(most) else []
        self.least_use, self.least_loss = suffix_sums(options.least_use[order]), suffix_sums(options.least_loss[order])
        self._turns = np.argsort(order)
        self.beyond = _beyond(options, self.hulls, least) if least else []
        spare_use = budgets - self.least_use[0] + options.least_use
        spare_loss = most - self.least_loss[0] + options.least_loss
        self.possible = (options.use <= spare_use[options.stage]).all(axis=1)
        self.possible &= options.loss <= spare_loss[options.stage] * (1 + NOISE)

    def hopeful(self, done: int, use: Ints, loss: Floats) -> Bools:
        """Which partial designs, with `done` stages merged, may yet be in the staircase."""
        spare = self.most * (1 + NOISE) - self.least_loss[done] - loss
        needed = use + self.least_use[done][:, None]
        for column, hull in enumerate(self.hulls if np.isfinite(self.most) else ()):
            rest = self._turns[hull.segment_stage] >= done
            losses, costs = suffix_sums(hull.gains[rest]), np.append(0, np.cumsum(hull.steps[rest]))
            needed[column] += hull.tick * (np.interp(spare, losses[::-1], costs[::-1]) * (1 - 1e-9)).astype(np.int64)
        hopeful = spare >= 0
        for column, budget in zip(needed, self.budgets, strict=True):
            hopeful &= column <= budget
        for design in self.beyond:
            hopeful &= (needed < design[:, None]).any(axis=0)
        return hopeful


def _beyond(options: Options, hulls: list[Hull], least: float) -> list[Ints]:
    """The use of some designs that lose less than the range allows. They dominate any design that uses no less."""
    shares = options.use / np.maximum(options.least_use.sum(axis=0), 1)
    blend = Hull(options, np.rint(shares.sum(axis=1) * 1e6).astype(np.int64))
    return [
        options.use[hull.index[hull.vertex(hull.first_reaching(excess))]].sum(axis=0)
        for hull in (*hulls, blend)
        if (excess := least * (1 - 4 * TIE) - hull.least_loss) > 0
    ]
