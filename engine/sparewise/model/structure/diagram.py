"""A reduced binary decision diagram as plain arrays, and the chances that it gives. Only positive terms are added."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from sparewise.support.arrays import Floats, Ints
from sparewise.support.watch import checkpoint

FAILED, WORKS = 0, 1  #: the two ends, which are the first nodes
_CELLS = 8_000_000  # nodes times cases, worked out at once
_LONG = 20_000  # cells of one level, after which the time is checked


@dataclass(frozen=True, eq=False)
class Diagram:
    """The nodes of level i ask whether block i works, and lead `up` or `down` to a later level or to an end.

    The chances `p` and `q` of the blocks have a row for each level, and any further axes for as many cases.
    """

    up: Ints
    down: Ints
    starts: tuple[int, ...]  #: the first node of each level, and then the number of nodes
    root: int
    is_coherent: bool = True  #: whether it is certain that no failure mends the system

    @classmethod
    def constant(cls, end: int) -> "Diagram":
        """Of one block that does not matter."""
        return cls(np.arange(2), np.arange(2), (2, 2), end)

    def __len__(self) -> int:
        return len(self.starts) - 1

    @property
    def size(self) -> int:
        return len(self.up)

    @cached_property
    def levels(self) -> tuple[slice, ...]:
        return tuple(slice(*pair) for pair in pairwise(self.starts))

    @cached_property
    def level_of(self) -> Ints:
        """For each node. The ends come after the last level."""
        return np.roll(np.arange(len(self) + 1, dtype=np.int32), 1).repeat(np.diff([0, *self.starts]))

    def chances(self, p: Floats, q: Floats) -> tuple[Floats, Floats]:
        """That it works, and that it has failed."""
        shape, p, q = p.shape[1:], p.reshape(len(self), -1), q.reshape(len(self), -1)
        found, step = np.empty((2, p.shape[1])), max(_CELLS // self.size, 1)
        for first in range(0, p.shape[1], step):
            some = slice(first, first + step)
            found[:, some] = self._from_each_node(p[:, some], q[:, some])[self.root]
        return found[WORKS].reshape(shape), found[FAILED].reshape(shape)

    def _from_each_node(self, p: Floats, q: Floats) -> Floats:
        """The chances by node, end and case."""
        found = np.empty((self.size, 2, p.shape[1]))
        found[:2] = np.eye(2)[:, :, None]
        for nodes, works, fails in zip(reversed(self.levels), p[::-1], q[::-1], strict=True):
            above, below = found.take(self.up[nodes], axis=0), found.take(self.down[nodes], axis=0)
            found[nodes] = works * above + fails * below
            if above.size > _LONG:
                checkpoint()
        return found

    def lines(self, p: Floats, q: Floats) -> tuple[Floats, Floats]:
        """By level and case: the chance of failure were its block perfect, and how that rises with the block's q."""
        cases, found = p.shape[1], self._from_each_node(p, q)
        bad, good, columns = found[:, FAILED].ravel(), found[:, WORKS].ravel(), np.arange(cases)
        reach, bases, slopes = np.zeros((self.size, cases)), np.empty(q.shape), np.empty(q.shape)
        landing = np.zeros((len(self) + 1, cases))  # the chance to fail by way of a jump to a level from those passed
        reach[self.root], landing[self.level_of[self.root]] = 1, found[self.root, FAILED]
        for level, nodes in enumerate(self.levels):
            leads = np.array([self.up[nodes], self.down[nodes]])
            cells, own = leads[:, :, None] * cases + columns, reach[nodes]
            fails, works = bad[cells], good[cells]
            gain = np.where(fails[1] < 0.5, fails[1] - fails[0], works[0] - works[1])
            slopes[level] = (own * (np.maximum(gain, 0) if self.is_coherent else gain)).sum(axis=0)
            bases[level] = (own * fails[0]).sum(axis=0) + landing[level + 1 :].sum(axis=0)
            flow = np.array([own * p[level], own * q[level]])
            np.add.at(reach.ravel(), cells.ravel(), flow.ravel())
            targets = self.level_of[leads][:, :, None] * cases + columns
            np.add.at(landing.ravel(), targets.ravel(), (flow * fails).ravel())
            if cells.size > _LONG:
                checkpoint()
        return bases, slopes
