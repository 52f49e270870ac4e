"""From gates to a decision diagram, with oxidd. No rule tells the best order of the blocks, so several are raced.

Nothing of oxidd's outlives the work: the result is plain arrays, which can be pickled and shared between threads.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from contextvars import copy_context
from functools import lru_cache
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Event
from typing import TYPE_CHECKING, Any

import numpy as np

from sparewise.model.structure.diagram import FAILED, WORKS, Diagram
from sparewise.model.structure.gates import Gates
from sparewise.model.structure.orders import Shape, of_a_network, of_a_tree
from sparewise.support import limits
from sparewise.support.arrays import Ints
from sparewise.support.errors import LimitError
from sparewise.support.lazy import oxidd
from sparewise.support.watch import checkpoint, interruptible, watching

if TYPE_CHECKING:
    from oxidd.bdd import BDDFunction as Node
else:
    Node = Any

FEW_BLOCKS = 12  #: which have a small diagram in any order
_SMALL = 12_000  # nodes; every order is tried up to here, and the smallest diagram is taken
_CAPS = 500_000, 4_000_000  # nodes; from here on, the first order to finish is taken
_MOST_REMEMBERED = (
    1 << 23
)  # results of operations; with far fewer than nodes, one operation can repeat itself for hours
_WALKED = 500  # nodes
_ENDS: tuple[tuple[int, ...], ...] = (-1, FAILED, FAILED), (-1, WORKS, WORKS)


class Nodes:
    """Diagrams under construction. An operation that would pass the `cap` on their nodes raises a `MemoryError`."""

    def __init__(self, levels: int, cap: int) -> None:
        self._manager = manager = oxidd.BDDManager(cap + levels, min(cap, _MOST_REMEMBERED), 1)
        self.asking = [manager.var(level) for level in manager.add_vars(levels)]
        self.works, self.failed = manager.true(), manager.false()
        self._kept: list[Node] = []  # oxidd frees nodes in the background, which would make a race's winner vary

    def gate(self, k: int, inputs: list[Node]) -> Node:
        if not k:
            return ~inputs[0]
        inputs = sorted(inputs, key=lambda node: -(node.node_level() or 0))
        if k in (1, len(inputs)):
            whole = inputs[0]
            for each in inputs[1:]:
                checkpoint()
                self._kept.append(whole := whole | each if k == 1 else whole & each)
            return whole
        reaching = [self.works] + [self.failed] * k  # for each count, among the inputs so far
        for done, each in enumerate(inputs, 1):
            checkpoint()
            for least in range(min(k, done), max(k - len(inputs) + done, 1) - 1, -1):
                reaching[least] = each.ite(reaching[least - 1], reaching[least])
                self._kept.append(reaching[least])
        return reaching[k]

    def diagram(self, root: Node, is_coherent: bool = True) -> Diagram:
        """An export is over twice as quick as a walk from Python, but takes a temporary file."""
        table = None
        if root.node_count() > _WALKED:
            with suppress(OSError):
                table = self._exported(root)
        level, up, down = (self._walked(root) if table is None else table).T
        order = np.argsort(level, kind="stable")
        number = np.empty_like(order)
        number[order] = np.arange(len(order))
        starts = np.searchsorted(level[order], np.arange(len(self.asking) + 1)).tolist()
        top = int(root.valid()) if root.node_level() is None else 2
        return Diagram(number[up[order]], number[down[order]], tuple(starts), top, is_coherent)

    def _walked(self, root: Node) -> Ints:
        """A row for each node, with its level and the rows that it leads to. The two ends come first."""
        numbers, rows = {self.failed: FAILED, self.works: WORKS}, [*_ENDS]
        for node in (met := [] if root in numbers else [root]):
            if not len(rows) % 10_000:
                checkpoint()
            for each in (ends := node.cofactors() or ()):
                if each not in numbers:
                    numbers[each] = len(met) + 2
                    met.append(each)
            rows.append((node.node_level() or 0, *map(numbers.__getitem__, ends)))
        return np.array(rows)

    def _exported(self, root: Node) -> Ints:
        """The same by way of DDDMP, which numbers the nodes from 1, and their levels among those that are used."""
        with TemporaryDirectory() as folder:
            self._manager.export_dddmp(path := Path(folder, "diagram"), [root], ascii=True)
            with path.open() as lines:
                header = {words[0]: words[1:] for words in map(str.split, iter(lines.readline, ".nodes\n"))}
                ends = [WORKS if lines.readline().split()[1] == "T" else FAILED for _ in _ENDS]
                table = np.loadtxt(lines, np.int32, comments=".", usecols=(1, 2, 3), ndmin=2)
        table[:, 0] = np.array(header[".permids"], np.int32)[table[:, 0]]
        table[:, 1:] = np.r_[0, ends, 2 : len(table) + 2][table[:, 1:]]
        return np.vstack([_ENDS, table])


def compiled(gates: Gates, top: int, blocks: Sequence[int]) -> tuple[list[int], Diagram]:
    """The `blocks` below a gate in the order of their levels, and its diagram. A few blocks stay in their order.

    Gates of one shape share their diagram, which also spares the work when a table is edited and read again.
    """
    if len(blocks) > FEW_BLOCKS:
        blocks = sorted(blocks, key=lambda number: gates.support(number) & -gates.support(number))
    inner = sorted(set(gates.below(top, blocks)) - set(blocks))
    place = {number: at for at, number in enumerate([*blocks, *inner])}
    shape = Shape(len(blocks), tuple((gates[x].k, tuple(place[each] for each in gates[x].inputs)) for x in inner))
    order, diagram = _small(shape) or _large(shape)
    return [blocks[at] for at in order], diagram


@lru_cache(1)
def _orders(shape: Shape) -> tuple[tuple[int, ...], ...]:
    if shape.blocks <= FEW_BLOCKS:
        return (tuple(range(shape.blocks)),)
    return tuple(dict.fromkeys([*of_a_tree(shape), *of_a_network(shape)]))


@lru_cache(64)
def _small(shape: Shape) -> tuple[tuple[int, ...], Diagram] | None:
    trials = (_Trial(shape, order, min(_SMALL, limits.DIAGRAM_NODES)) for order in _orders(shape))
    finished = [trial for trial in trials if trial.root is not None]
    return min(finished, key=lambda trial: trial.size).result() if finished else None


@lru_cache(2)
def _large(shape: Shape) -> tuple[tuple[int, ...], Diagram]:
    """One operation on a large diagram can take seconds, so the race has a thread that can be left behind."""
    left_behind = Event()

    def stop(_: float | None) -> None:
        if left_behind.is_set():
            raise LimitError("The decision diagram is no longer wanted.")

    with watching(stop):
        inside = copy_context()
    try:
        return interruptible(lambda: inside.run(_raced, shape))
    finally:
        left_behind.set()


def _raced(shape: Shape) -> tuple[tuple[int, ...], Diagram]:
    """A higher cap is dearer to reach, so it goes only to the orders that have come furthest."""
    orders = list(_orders(shape))
    for cap in (*(cap for cap in _CAPS if cap < limits.DIAGRAM_NODES), limits.DIAGRAM_NODES):
        done = {}
        for order in orders:
            if (trial := _Trial(shape, order, cap)).root is not None:
                return trial.result()
            done[order] = -trial.done, trial.size
            del trial
        orders = sorted(orders, key=done.__getitem__)[: max(len(orders) // 2, 2)]
    raise LimitError(
        f"The structure is too tangled: its decision diagram passes the limit of {limits.DIAGRAM_NODES:,} nodes. "
        "Evaluate a part of it, or leave out the least cross-links."
    )


class _Trial:
    """One order under one cap. It has a `root` if all the gates were `done`."""

    def __init__(self, shape: Shape, order: tuple[int, ...], cap: int) -> None:
        self._shape, self._order, self._nodes = shape, order, Nodes(shape.blocks, cap)
        made = dict(zip(order, self._nodes.asking, strict=True))
        with suppress(MemoryError):
            for number, (k, inputs) in enumerate(shape.gates, shape.blocks):
                made[number] = self._nodes.gate(k, [made[each] for each in inputs])
        self.root, self.done, self._last = made.get(shape.top), len(made), next(reversed(made.values()))

    @property
    def size(self) -> int:
        """Of the last gate that was done."""
        return self._last.node_count()

    def result(self) -> tuple[tuple[int, ...], Diagram]:
        assert self.root is not None
        return self._order, self._nodes.diagram(self.root, all(k for k, _ in self._shape.gates))
