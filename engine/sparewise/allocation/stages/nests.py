"""The options of an assembly: the dominating sequence of one copy, times each number of copies.

The assembly's loss rises with that of one copy, so a dominated copy is never needed. The sequence is cut as mixtures
are. A design within the cut of the least loss is *hoped* to have that loss, and so dominates all that is left out after
it; an answer that rests on no such hope is the true one. The hopes in one option add up to less than the cut.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sparewise.allocation.exact.dominance import undominated
from sparewise.allocation.exact.hull import Hull
from sparewise.allocation.exact.merge import steps_of
from sparewise.allocation.staircase.line import Line
from sparewise.model.built import as_built, check_totals
from sparewise.model.design import chosen_of
from sparewise.model.kinds.copies import as_one_unit, use_of_copies
from sparewise.model.kinds.mixed import Scope
from sparewise.model.options import Insides, Options
from sparewise.model.system import System
from sparewise.support import limits
from sparewise.support.amounts import LARGEST_TOTAL
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError, OutOfTime
from sparewise.support.watch import Watch, checkpoint

_BLOCK = 500_000  # sums formed at once
_BY_WINDOWS = 500  # options in a copy, past which one resource is merged along the hull
_MOST_SUMS = 300_000_000
_MOST_CHOICES = 30_000_000


class Copies(NamedTuple):
    """Designs of an assembly: so many copies, each with the options `choices` inside."""

    units: Ints
    choices: Ints
    use: Ints
    loss: Floats
    hoped: Floats

    def take(self, rows: Any) -> "Copies":
        return Copies(*(each[rows] for each in self))

    @staticmethod
    def joined(batches: list["Copies"]) -> "Copies":
        return Copies(*(np.concatenate(arrays) for arrays in zip(*batches, strict=True)))


def one_unit_options(system: System, number: int, negligible: float) -> Options:
    """Of an assembly that waits or has crews, whose parts stay as built."""
    stage = system.stages[number]
    part, held = as_one_unit(stage, system.parts), chosen_of(as_built(system.within(stage)))
    most = min(stage.max_units or limits.UNITS, limits.UNITS)
    count, loss = part.kind.options(part, stage.min_units, most, negligible)
    count, loss = count[count <= most], loss[count <= most]
    check_totals(system, (held.use.sum(axis=0, dtype=float) + system.ticks[stage.rows[0]]) * count[-1])
    choices = np.tile(np.arange(len(held.loss)), (len(count), 1))
    use = use_of_copies(system, stage, held.use.sum(axis=0), count)
    return _as_options(system, number, held, Copies(count, choices, use, loss, loss))


def _as_options(system: System, number: int, held: Options, found: Copies) -> Options:
    row, every = system.stages[number].rows[0], np.arange(len(found.loss))
    options = Options.of(0 * every + number, found.loss, found.use, found.units, 0 * every + row, every)
    return replace(options, insides={row: Insides(held, found.choices, found.hoped)})


def inner_terms(system: System, number: int, negligible: float, scope: Scope) -> tuple[float, Scope]:
    """For the stages in an active copy. The assembly's loss rises at most k times as fast as a copy's."""
    stage = system.stages[number]
    k = system.parts[stage.rows[0]].k
    share = 1 / (6 * k * len(stage.inside))
    room = None if scope.room is None else scope.room // max(stage.min_units, k)
    return max(negligible * share, limits.SATURATED), scope._replace(cut=scope.cut * share, room=room)


class Nest:
    """An assembly of active copies, given the options `held` of the stages in one, and the losses `hoped` of those."""

    def __init__(
        self, system: System, number: int, negligible: float, scope: Scope, held: Options, hoped: Floats
    ) -> None:
        self.system, self.number, self.held = system, number, held
        self.stage = stage = system.stages[number]
        self.part, self.own = system.parts[stage.rows[0]], system.ticks[stage.rows[0]]
        self.fewest, self.most = max(stage.min_units, self.part.k), min(stage.max_units or limits.UNITS, limits.UNITS)
        self._columns = list(range(len(self.own)) if scope.watched is None else scope.watched)
        self._room, self._negligible, self._cut = scope.room, negligible, max(scope.cut, negligible) / 2
        fine, inner = inner_terms(system, number, negligible, scope)
        floors = np.minimum.reduceat(hoped, held.starts)[held.stage]
        self.hoped = np.where(hoped <= floors + max(fine, inner.cut), floors, hoped)
        self._inner_room = inner.room
        self.least = held.least_use.sum(axis=0) + self.own  #: no copy uses less of any resource
        self._dearest = np.maximum.reduceat(held.use, held.starts).sum(axis=0, dtype=float) + self.own
        check_totals(system, self._dearest * self.fewest * len(system.stages))
        self._ends = [*held.starts.tolist(), len(hoped)]
        #: Once copies have been counted, the most that any design needs; None if that is known only for those counted.
        self.last: int | None = None
        for at in np.unique(held.stage[held.units >= limits.UNITS]).tolist() if scope.cut < 1 else ():
            if (inner_stage := stage.inside[at]).max_units is None and inner_stage.min_units < limits.UNITS:
                raise LimitError(
                    f"Stage '{inner_stage.name}' still gains from more than the limit of {limits.UNITS:,} units. Give "
                    "it a max_units."
                )

    def listed(self) -> Options:
        return self.options(self.counted(self.sequence()))

    def options(self, found: Copies) -> Options:
        return _as_options(self.system, self.number, self.held, found.take(self._best(found.use, found.hoped)))

    def law(self, count: Ints, loss: Floats) -> Floats:
        """The assembly's loss, entry by entry, with so many copies that each have this loss."""
        kind: Any = self.part.kind
        return np.asarray(kind.law(*self._chances(count, loss)) + self.part.common_cause * loss)

    def slope(self, count: Ints, loss: Floats) -> Floats:
        """How fast that rises with a copy's loss. The slope rises too, as k-out-of-n exponential lives wear out."""
        kind: Any = self.part.kind
        return np.asarray(kind.stops(*self._chances(count, loss)) * (1 - (beta := self.part.common_cause)) + beta)

    def _chances(self, count: Ints, loss: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        own = np.minimum(loss * (1 - self.part.common_cause), 690)
        return np.full(len(own), self.part.k), count, np.exp(-own), -np.expm1(-own)

    def built(self, choices: Ints, counts: Ints) -> Copies:
        """Each of these copies, in each of these numbers."""
        check_totals(self.system, self._dearest * float(counts.max()) * len(self.system.stages))
        which, count = np.tile(np.arange(len(choices)), len(counts)), counts.repeat(len(choices))
        use = (self.held.use[choices].sum(axis=1) + self.own)[which] * count[:, None]
        loss, hoped = (self.law(count, each[choices].sum(axis=1)[which]) for each in (self.held.loss, self.hoped))
        return Copies(count, choices[which], use, loss, hoped)

    def counted(self, choices: Ints) -> Copies:
        """These copies in every number, until more are dominated. One of them must have the least loss."""
        each = self.hoped[choices].sum(axis=1)
        floor = float(self.law(np.array([self.most]), each.min(keepdims=True))[0])
        batches, first, size = list[Copies](), self.fewest, 4
        while True:
            checkpoint()
            size = max(min(size, _BLOCK // choices.size), 1)
            new = self.built(choices, np.arange(first, min(first + size, self.most + 1)))
            is_level = (new.hoped[-len(each) :] - self.part.common_cause * each <= self._negligible).all()
            batches.append(new._replace(hoped=np.where(new.hoped <= floor + self._cut, floor, new.hoped)))
            found = Copies.joined(batches)
            found = found.take(self._fitting(found.use, self._room))
            found = found.take(self._best(found.use, found.hoped))
            batches, first, size = [found], first + size, size * 2
            needed = self.least * first  # by any design with more copies
            is_beaten = (found.use[found.hoped <= floor] <= needed)[:, self._columns].all(axis=1).any()
            if first > self.most or is_beaten or (self._room is not None and (needed > self._room).any()):
                self.last = min(first - 1, self.most)
                return found
            if is_level:
                return found

    def sequence(self, heights: Floats | None = None, allowance: float = 0.0) -> Ints:
        """The undominated ways to build one copy, by Kettelle's merge: a row of options each.

        With a height for each option, only those whose heights add up to no more than the allowance.
        """
        hoped = self.hoped
        lists = list(self._lists(hoped, None if heights is None else heights <= allowance))
        if heights is None and len(self._columns) == 1 and len(lists) > 2 and sum(map(len, lists)) > _BY_WINDOWS:
            choices = self._by_windows(lists)
        else:
            choices = self._in_turn(lists, hoped, heights, allowance)
        return choices

    def _lists(self, hoped: Floats, allowed: Any) -> Iterator[Ints]:
        """For each stage, its options that are allowed, and that no other is hoped to beat."""
        for start, end in zip(self._ends, self._ends[1:], strict=False):
            own = np.arange(start, end) if allowed is None else start + np.flatnonzero(allowed[start:end])
            yield own[self._best(self.held.use[own], hoped[own])]

    def _in_turn(self, lists: list[Ints], hoped: Floats, heights: Floats | None, allowance: float) -> Ints:
        held, trail, sums = self.held, [], 0
        use, loss, height = np.zeros((1, len(self.own)), np.int64), np.zeros(1), np.zeros(1)
        room = None if self._inner_room is None else self._inner_room - self.least
        for own, least in zip(lists, held.least_use, strict=True):
            if (sums := sums + len(own) * len(loss)) > _MOST_SUMS:
                raise self._too_many()
            extra, kept, size = held.use[own] - least, np.zeros(0, np.int64), max(_BLOCK // len(loss), 1) * len(loss)
            for start in range(0, len(own) * len(loss), size):
                checkpoint()
                kept = np.append(kept, np.arange(start, min(start + size, len(own) * len(loss))))
                if heights is not None:
                    kept = kept[heights[own][kept // len(loss)] + height[kept % len(loss)] <= allowance]
                new, old = np.divmod(kept, len(loss))
                uses, losses = extra[new] + use[old], hoped[own][new] + loss[old]
                best = self._best(uses, losses)
                best = best[self._fitting(uses[best], room)]
                kept, new, old = kept[best], new[best], old[best]
            if not len(kept):
                return np.zeros((0, len(lists)), np.int32)
            use, loss = uses[best], losses[best]
            height = height if heights is None else heights[own][new] + height[old]
            trail.append((own[new], old))
        if len(loss) * len(lists) > _MOST_CHOICES:
            raise self._too_many()
        choices, rows = np.empty((len(loss), len(lists)), np.int32), np.arange(len(loss))
        for stage, (options, old) in reversed(list(enumerate(trail))):
            choices[:, stage], rows = options[rows], old[rows]
        return choices

    def _by_windows(self, lists: list[Ints]) -> Ints:
        rows, column = np.concatenate(lists), self._columns[0]
        options = Options.of(self.held.stage[rows], self.hoped[rows], self.held.use[rows][:, [column]], rows, rows)
        hull = Hull(options, options.use[:, 0])
        room = LARGEST_TOTAL if self._inner_room is None else int(self._inner_room[column] - self.own[column])
        try:
            line = Line(options, hull, 0.0, np.inf, max(room, hull.least_cost), _MOST_CHOICES // len(lists), Watch())
        except OutOfTime:
            raise
        except LimitError:
            raise self._too_many() from None
        return rows[line.choices(np.arange(len(line.loss)))].astype(np.int32)

    def _best(self, use: Ints, loss: Floats) -> Ints:
        """The positions of the undominated rows."""
        if len(self._columns) == 1:
            if use.shape[1] == 1:
                return steps_of(use[:, 0], loss)
            order = np.argsort(use.sum(axis=1, dtype=float), kind="stable")  # so that other resources decide ties
            return order[steps_of(use[order, self._columns[0]], loss[order])]
        return undominated(use[:, self._columns], loss, 0)

    def _fitting(self, use: Ints, room: Ints | None) -> Any:
        """The rows within the room. If there are none, those that show how much it would take."""
        if room is None or not len(use):
            return slice(None)
        return fits if (fits := (use <= room).all(axis=1)).any() else np.unique(use.argmin(axis=0))

    def _too_many(self) -> LimitError:
        return LimitError(
            f"One copy of '{self.stage.name}' has too many undominated designs to list. Narrow the question with "
            "budgets, count fewer resources, or give its parts a max_units."
        )
