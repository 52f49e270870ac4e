"""A structure as a tree of blocks that share no stage, and so fail independently."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sparewise.model.structure.diagram import FAILED, WORKS, Diagram
from sparewise.support.arrays import Floats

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
            works, fails = (self.diagram.chances(p, q, end)[0][self.diagram.root] for end in (WORKS, FAILED))
        return -math.log1p(-fails) + 0.0 if fails < 0.5 else -math.log(works) if works else math.inf


class Sensitivity(NamedTuple):
    """The system's unreliability is `if_perfect` + `importance` × a stage's own, for each stage."""

    if_perfect: Floats
    importance: Floats
    #: Each block's part of the loss of the series that it is in, shared within it by importance × unreliability.
    shares: Floats


def sensitivity(top: Block, losses: Floats) -> Sensitivity:
    found = Sensitivity(*np.zeros((3, len(losses))))
    own = losses.tolist()

    def descend(block: Block, base: float, slope: float, share: float) -> None:
        if block.kind == STAGE:
            found.if_perfect[block.stage], found.importance[block.stage], found.shares[block.stage] = base, slope, share
            return
        inside = [child.loss(own) for child in block.children]
        bases, slopes = _lines(block, inside)
        built = np.where(np.isfinite(inside), inside, 0.0)
        weights = built if block.kind == SERIES else slopes * -np.expm1(-built)
        weights = weights / (weights.sum() or 1) if math.isfinite(block.combined(inside)) else 0 * weights
        for child, its_base, its_slope, weight in zip(block.children, bases, slopes, weights, strict=True):
            descend(child, base + slope * its_base, slope * its_slope, share * weight)

    descend(top, 0.0, 1.0, 1.0)
    return found


def _lines(block: Block, losses: list[float]) -> tuple[Floats, Floats]:
    """For each child, the block's unreliability were that child perfect, and how that rises with the child's."""
    p, q = _chances(losses)
    if block.kind == SERIES:
        others = of_the_others(np.array(losses))
        return -np.expm1(-others) + 0.0, np.exp(-others)
    if block.diagram is None:
        return np.zeros(len(q)), np.cumprod([1, *q[:-1]]) * np.cumprod([1, *q[:0:-1]])[::-1]
    diagram, lines = block.diagram, []
    fails, works, spread = diagram.chances(p, q, FAILED), diagram.chances(p, q, WORKS), diagram.start()
    for level, (up, down) in enumerate(zip(diagram.up, diagram.down, strict=True)):
        bad, good = fails[level + 1], works[level + 1]
        gain = np.where(bad[down] < 0.5, bad[down] - bad[up], good[up] - good[down])
        lines.append((spread[0] @ bad[up], spread[0] @ np.maximum(gain, 0)))
        if_up, if_down = diagram.advanced(level, spread)
        spread = p[level] * if_up + q[level] * if_down
    bases, slopes = np.array(lines).T
    return bases, slopes


def of_the_others(losses: Floats) -> Floats:
    """For each loss, the sum of the rest. Nothing is subtracted, so no digit is lost."""
    return np.cumsum(np.append(0.0, losses[:-1])) + np.cumsum(np.append(0.0, losses[:0:-1]))[::-1]


def _chances(losses: list[float]) -> tuple[list[float], list[float]]:
    return [math.exp(-loss) for loss in losses], [-math.expm1(-loss) + 0.0 for loss in losses]


def loss_from(works: Floats, fails: Floats) -> Floats:
    """−log reliability, from whichever of the two chances keeps more digits."""
    with np.errstate(divide="ignore"):
        return np.where(fails < 0.5, -np.log1p(-np.minimum(fails, 0.5)) + 0.0, -np.log(works))
