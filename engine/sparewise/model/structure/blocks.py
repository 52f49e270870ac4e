"""A structure as a tree of blocks that share no stage, and so fail independently."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sparewise.model.structure.diagram import Diagram
from sparewise.support.arrays import Floats, Ints

STAGE, SERIES, PARALLEL, NETWORK = "stage", "series", "parallel", "network"


@dataclass(frozen=True, eq=False)
class Block:
    """A stage, or `children` that combine. Those of a network are the levels of its `diagram`."""

    kind: str
    children: tuple["Block", ...] = ()
    stage: int = -1
    diagram: Diagram | None = None

    @cached_property
    def stages(self) -> tuple[int, ...]:
        return (self.stage,) if self.kind == STAGE else tuple(s for child in self.children for s in child.stages)

    @property
    def in_series(self) -> tuple["Block", ...]:
        return self.children if self.kind == SERIES else (self,)

    def loss(self, losses: Sequence[float]) -> float:
        """−log reliability, from that of every stage. An absent stage has an infinite loss."""
        if self.kind == STAGE:
            return losses[self.stage]
        return self.combined([child.loss(losses) for child in self.children])

    def combined(self, losses: list[float]) -> float:
        """The same, from the losses of its children."""
        if self.kind == SERIES:
            return math.fsum(losses)
        p, q = _chances(losses)
        if self.diagram is None:
            works, fails = 0.0, 1.0
            for own_p, own_q in zip(p, q, strict=True):
                works, fails = works + fails * own_p, fails * own_q
        else:
            works, fails = map(float, self.diagram.chances(np.array(p), np.array(q)))
        return -math.log1p(-fails) + 0.0 if fails < 0.5 else -math.log(works) if works else math.inf

    def losses(self, losses: Floats) -> Floats:
        """The `loss` for each column of the stages' losses."""
        return _of_every_block(self, losses)[-1]

    @cached_property
    def batches(self) -> tuple["Batch", ...]:
        """The blocks within this one, each after its children. This one is the last."""
        alike: dict[tuple[int, str, int, Diagram | None], list[Block]] = {}

        def height(block: Block) -> int:
            if block.kind == STAGE:
                return 0
            own = 1 + max(map(height, block.children))
            alike.setdefault((own, block.kind, len(block.children), block.diagram), []).append(block)
            return own

        height(self)
        keys = sorted(alike, key=lambda key: key[0])
        blocks = [block for key in keys for block in alike[key]]
        rows = {block: row - len(blocks) for row, block in enumerate(blocks)}
        return tuple(
            Batch(
                key[1],
                key[3],
                np.array([rows[block] for block in alike[key]]),
                np.array([[rows.get(child, child.stage) for child in block.children] for block in alike[key]]).T,
            )
            for key in keys
        )


class Batch(NamedTuple):
    """Blocks of one shape, which are worked out together. That is what makes thousands of groups quick.

    An array of all the blocks starts with a row for each stage, and the other rows are counted from its end.
    """

    kind: str
    diagram: Diagram | None
    rows: Ints
    children: Ints  #: their rows, with a column for each block


def _of_every_block(top: Block, losses: Floats) -> Floats:
    """The losses of the stages, and below them those of the blocks."""
    if top.kind == STAGE:
        return np.concatenate([losses, losses[[top.stage]]])
    found = np.concatenate([losses, np.empty((-top.batches[0].rows[0], *losses.shape[1:]))])
    for kind, diagram, rows, children in top.batches:
        inside = found[children]
        if kind == SERIES:
            found[rows] = inside.sum(axis=0)
            continue
        p, q = np.exp(-inside), -np.expm1(-inside) + 0.0
        if diagram is None:
            found[rows] = loss_from((p * _before(q)).sum(axis=0), q.prod(axis=0))
        else:
            found[rows] = loss_from(*diagram.chances(p, q))
    return found


class Sensitivity(NamedTuple):
    """The system's unreliability is `if_perfect` + `importance` × a stage's own, for each stage.

    An importance is negative where, through a negation, a stage's failure makes the system's less likely.
    """

    if_perfect: Floats
    importance: Floats
    #: Each block's part of the loss of the series that it is in, shared within it by importance × unreliability.
    shares: Floats


def sensitivity(top: Block, losses: Floats) -> Sensitivity:
    every = _of_every_block(top, losses)
    base, slope, share = np.zeros((3, len(every)))
    whole = top.stage if top.kind == STAGE else -1
    slope[whole] = share[whole] = 1
    for batch in reversed(top.batches):
        rows, children = batch.rows, batch.children
        inside = every[children]
        bases, slopes = _lines(batch, inside)
        built = np.where(np.isfinite(inside), inside, 0.0)
        weights = built if batch.kind == SERIES else np.abs(slopes) * -np.expm1(-built)
        total = weights.sum(axis=0)
        base[children], slope[children] = base[rows] + slope[rows] * bases, slope[rows] * slopes
        share[children] = share[rows] * np.isfinite(every[rows]) * (weights / np.where(total, total, 1))
    return Sensitivity(base[: len(losses)].clip(0), slope[: len(losses)], share[: len(losses)])


def _lines(batch: Batch, losses: Floats) -> tuple[Floats, Floats]:
    """For each child, its block's unreliability were that child perfect, and how that rises with the child's."""
    if batch.kind == SERIES:
        others = of_the_others(losses)
        return -np.expm1(-others) + 0.0, np.exp(-others)
    p, q, diagram = np.exp(-losses), -np.expm1(-losses) + 0.0, batch.diagram
    if diagram is None:
        return np.zeros_like(q), _before(q) * _before(q[::-1])[::-1]
    return diagram.lines(p, q)


def of_the_others(losses: Floats) -> Floats:
    """For each row of losses, the sum of the rest. Nothing is subtracted, so no digit is lost."""
    none = np.zeros_like(losses[:1])
    before, after = (np.concatenate([none, some]).cumsum(axis=0) for some in (losses[:-1], losses[:0:-1]))
    return before + after[::-1]


def _before(chances: Floats) -> Floats:
    """For each row, the product of those above it."""
    return np.concatenate([np.ones_like(chances[:1]), chances[:-1]]).cumprod(axis=0)


def _chances(losses: list[float]) -> tuple[list[float], list[float]]:
    return [math.exp(-loss) for loss in losses], [-math.expm1(-loss) + 0.0 for loss in losses]


def loss_from(works: Floats, fails: Floats) -> Floats:
    """−log reliability, from whichever of the two chances keeps more digits."""
    with np.errstate(divide="ignore"):
        return np.where(fails < 0.5, -np.log1p(-np.minimum(fails, 0.5)) + 0.0, -np.log(works))
