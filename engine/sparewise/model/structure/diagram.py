"""Binary decision diagrams with a node on every level, so that a partial design is a distribution over one level."""

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from sparewise.model.structure.gates import Gates
from sparewise.support import limits
from sparewise.support.arrays import Floats, Ints
from sparewise.support.errors import LimitError
from sparewise.support.watch import checkpoint

FAILED, WORKS = 0, 1  #: the first two nodes of every level
STEPS = (70_000, 400_000)  #: in compiling a diagram: enough for most good orders, and the limit
_MOST_DOWNSETS = 8

Chances = Sequence[float] | Floats  #: of the block on each level; or an array for each level, of as many cases


@dataclass(frozen=True, eq=False)
class Diagram:
    """Level i asks whether block i works. Each node then leads `up` or `down` to a node of the next level."""

    up: tuple[Ints, ...]
    down: tuple[Ints, ...]
    root: int

    def __len__(self) -> int:
        return len(self.up)

    def width(self, level: int) -> int:
        return len(self.up[level]) if level < len(self) else 2

    @cached_property
    def size(self) -> int:
        return sum(map(len, self.up))

    def chances(self, p: Chances, q: Chances, end: int) -> list[Floats]:
        """For each level and node, the chance of ending at `end`. Only positive terms are added."""
        return [*self._upwards(p, q, end)][::-1]

    def chance(self, p: Chances, q: Chances, end: int) -> Floats:
        """The same from the root alone."""
        return deque(self._upwards(p, q, end), 1)[0][self.root]

    def _upwards(self, p: Chances, q: Chances, end: int) -> Iterator[Floats]:
        yield (below := np.eye(2)[end].reshape(2, *[1] * np.ndim(p[0])))
        for level in reversed(range(len(self))):
            yield (below := p[level] * below[self.up[level]] + q[level] * below[self.down[level]])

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


class Nodes:
    """A reduced diagram under construction."""

    def __init__(self, most_steps: int = STEPS[-1]) -> None:
        self._most_steps = most_steps
        self._nodes = [(limits.STAGES, FAILED, FAILED), (limits.STAGES, WORKS, WORKS)]  # level, up, down
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._chosen: dict[tuple[int, int, int], int] = {}

    def node(self, level: int, up: int, down: int) -> int:
        if up == down:
            return up
        if (number := self._numbers.get(key := (level, up, down))) is None:
            number = self._numbers[key] = len(self._nodes)
            self._nodes.append(key)
        return number

    def choose(self, test: int, then: int, otherwise: int) -> int:
        """If-then-else."""
        if test <= WORKS or then == otherwise:
            return then if test == WORKS else otherwise
        if then == WORKS and otherwise == FAILED:
            return test
        if (known := self._chosen.get(key := (test, then, otherwise))) is None:
            if len(self._chosen) > self._most_steps:
                raise too_large()
            a, b, c = self._nodes[test], self._nodes[then], self._nodes[otherwise]
            level = min(a[0], b[0], c[0])
            a = a if a[0] == level else (level, test, test)
            b = b if b[0] == level else (level, then, then)
            c = c if c[0] == level else (level, otherwise, otherwise)
            up, down = self.choose(a[1], b[1], c[1]), self.choose(a[2], b[2], c[2])
            known = self._chosen[key] = self.node(level, up, down)
        return known

    def at_least(self, k: int, inputs: list[int]) -> int:
        inputs = sorted(inputs, key=lambda number: -self._nodes[number][0])
        reaching = [WORKS] + [FAILED] * k  # for each count, among the inputs so far
        for done, each in enumerate(inputs, 1):
            for count in range(min(k, done), max(k - len(inputs) + done, 1) - 1, -1):
                reaching[count] = self.choose(each, reaching[count - 1], reaching[count])
        return reaching[k]

    def levelled(self, root: int, levels: int) -> Diagram:
        ups, downs, size = [], [], 0
        current = {FAILED: 0, WORKS: 1}
        start = current.setdefault(root, 2)
        for level in range(levels):
            following = {FAILED: 0, WORKS: 1}
            ends = [self._nodes[n][1:] if self._nodes[n][0] == level else (n, n) for n in current]
            up, down = np.array([[following.setdefault(n, len(following)) for n in pair] for pair in ends]).T
            ups.append(up)
            downs.append(down)
            if (size := size + len(up)) > limits.DIAGRAM_NODES or len(up) > limits.DIAGRAM_WIDTH:
                raise too_large()
            current = following
        return Diagram(tuple(ups), tuple(downs), start)


def compiled(gates: Gates, top: int, order: Sequence[int], most_steps: int = STEPS[-1]) -> Diagram:
    """The diagram of a gate, whose levels are the stages or gates in `order`. Gates of one shape share theirs."""
    inner = sorted(set(gates.below(top, order)) - set(order))
    place = {number: at for at, number in enumerate([*order, *inner])}
    shape = tuple((gates[number].k, tuple(place[each] for each in gates[number].inputs)) for number in inner)
    return _of_shape(len(order), shape, place[top], most_steps)


@lru_cache(32)
def _of_shape(levels: int, gates: tuple[tuple[int, tuple[int, ...]], ...], top: int, most_steps: int) -> Diagram:
    nodes = Nodes(most_steps)
    made = [nodes.node(level, WORKS, FAILED) for level in range(levels)]
    for k, inputs in gates:
        checkpoint()
        made.append(nodes.at_least(k, [made[each] for each in inputs]))
    return nodes.levelled(made[top], levels)


def too_large() -> LimitError:
    return LimitError(
        f"The structure is too tangled: its decision diagram passes the limit of {limits.DIAGRAM_NODES:,} nodes, or of "
        f"{limits.DIAGRAM_WIDTH:,} on one level. List neighbouring stages together, or leave out the least cross-links."
    )
