"""From the stages' losses, −log reliability, to the system's. In series they add; otherwise its blocks combine them."""

import math

import numpy as np

from sparewise.model.structure.blocks import Sensitivity, of_the_others
from sparewise.model.structure.blocks import sensitivity as in_blocks
from sparewise.model.structure.cuts import cut_sets as cuts_in_blocks
from sparewise.model.structure.fault_tree import FaultTree
from sparewise.model.system import System
from sparewise.support.arrays import Floats
from sparewise.support.errors import InputError
from sparewise.support.formatting import quoted


def system_loss(system: System, losses: Floats) -> float:
    return math.fsum(losses.tolist()) if system.network is None else system.network.loss(losses.tolist())


def faults_of(system: System) -> FaultTree | None:
    """The fault tree, if the structure was given as one."""
    return system.structure.faults if system.structure else None


def negations(system: System) -> tuple[str, ...]:
    """The gates of a fault tree through which a failure may mend the system."""
    return tree.negations if (tree := faults_of(system)) else ()


def require_coherent(system: System, what: str) -> None:
    if names := negations(system):
        raise InputError(
            f"{what} is not available for a fault tree with negations (not, xor, nand or nor), as in gate "
            f"{quoted(names)}: there a failure may prevent the top event. The tree can still be evaluated."
        )


def sensitivity(system: System, losses: Floats) -> Sensitivity:
    """Birnbaum's importance ∂R/∂r, and its relatives. In series it is the reliability of all the other stages."""
    if system.network is not None:
        return in_blocks(system.network, losses)
    others, total, measure = of_the_others(losses), math.fsum(losses.tolist()), system.judged_by
    importance = np.ones(len(losses)) if measure.adds else np.exp(-others)
    return Sensitivity(measure.risk(others), importance, losses / total if total else np.zeros(len(losses)))


def cut_sets(system: System, losses: Floats, most: int) -> list[tuple[int, ...]]:
    if system.network is None:
        return [(stage,) for stage in np.argsort(-losses, kind="stable")[:most].tolist()]
    return [tuple(sorted(stages)) for _, stages in cuts_in_blocks(system.network, losses.tolist(), most)]


def essential(system: System, built: np.ndarray) -> np.ndarray:
    """Which stages the system cannot work without, given those that are `built`."""
    if system.network is None:
        return np.ones(len(built), bool)
    return built & (in_blocks(system.network, np.where(built, 0.0, np.inf)).importance > 0.5)
