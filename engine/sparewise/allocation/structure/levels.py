"""A decision diagram with a node on every level, so that a partial design is a distribution over one level."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from sparewise.model.structure.diagram import FAILED, WORKS, Diagram
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints

_MOST_DOWNSETS = 8


@dataclass(frozen=True, eq=False)
class Levels:
    """Each node leads `up` or `down` to a node of the next level. The first two of a level are the ends."""

    up: tuple[Ints, ...]
    down: tuple[Ints, ...]
    root: int
    reduced: Diagram

    def __len__(self) -> int:
        return len(self.up)

    def width(self, level: int) -> int:
        return len(self.up[level]) if level < len(self) else 2

    @cached_property
    def size(self) -> int:
        return sum(map(len, self.up))

    def start(self) -> Floats:
        return np.eye(1, self.width(0), self.root)

    def advanced(self, level: int, spread: Floats) -> tuple[Floats, Floats]:
        """Rows of distributions over a level, carried to the next were its block sure to work, and sure to fail."""
        nodes = np.arange(self.width(level + 1))
        up, down = ((leads[level][:, None] == nodes).astype(float) for leads in (self.up, self.down))
        return spread @ up, spread @ down

    @cached_property
    def downsets(self) -> list[Floats | None]:
        """For each level, a column for each set of nodes that holds all that are worse; None where those are many.

        A distribution with no more in any such set than another is at least as good, whatever follows.
        """
        worse = np.array([[True, True], [False, True]])
        found = [_downsets(worse)]
        for up, down in zip(reversed(self.up), reversed(self.down), strict=True):
            if len(up) > 200:
                return [*[None] * (len(self) + 1 - len(found)), *found[::-1]]
            worse = worse[np.ix_(up, up)] & worse[np.ix_(down, down)]
            found.append(_downsets(worse))
        return found[::-1]


def _downsets(worse: np.ndarray) -> Floats | None:
    """`worse[a, b]`: node a works only where b does."""
    count = len(worse)
    if count > 3 * _MOST_DOWNSETS:
        return None
    below = [frozenset(np.flatnonzero(worse[:, node]).tolist()) for node in range(count) if node != WORKS]
    is_chain = len({len(each) for each in below}) == len(below) == max(map(len, below))
    sets = list(dict.fromkeys(below))
    for one in () if is_chain else sets:
        sets += dict.fromkeys(one | other for other in below if one | other not in sets)
        if len(sets) > _MOST_DOWNSETS:
            return None
    return np.array([[node in each for each in sets] for node in range(count)], float)


def levelled(diagram: Diagram) -> Levels | None:
    """None if it is too large to search."""
    if len(diagram) > limits.SEARCHED_BLOCKS or diagram.size > limits.SEARCHED_NODES:
        return None
    return _levelled(diagram)


@lru_cache(64)
def _levelled(diagram: Diagram) -> Levels | None:
    ups, downs, size = [], [], 0
    current = np.unique([FAILED, WORKS, diagram.root])
    root = int(np.searchsorted(current, diagram.root))
    for nodes in diagram.levels:
        asks = (current >= nodes.start) & (current < nodes.stop)
        ends = np.where(asks, [diagram.up[current], diagram.down[current]], current)
        if (size := size + len(current)) > limits.SEARCHED_NODES or len(current) > limits.SEARCHED_WIDTH:
            return None
        current = np.unique(ends)
        ups.append(np.searchsorted(current, ends[0]))
        downs.append(np.searchsorted(current, ends[1]))
    return Levels(tuple(ups), tuple(downs), root, diagram)
