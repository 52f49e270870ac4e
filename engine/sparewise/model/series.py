"""Stages in series: the system's loss, −log reliability, is the sum of theirs."""

import math

import numpy as np

from sparewise.support.arrays import Floats


def system_loss(losses: Floats) -> float:
    return math.fsum(losses.tolist())


def loss_if_perfect(losses: Floats) -> Floats:
    """The system's loss, were each stage in turn perfect. Nothing is subtracted, so no digit is lost."""
    before = np.cumsum(np.append(0.0, losses[:-1]))
    after = np.cumsum(np.append(0.0, losses[:0:-1]))[::-1]
    return before + after


def importance(losses: Floats) -> Floats:
    """Birnbaum's ∂R/∂r for each stage, which is the reliability of all the others."""
    return np.exp(-loss_if_perfect(losses))


def shares(losses: Floats) -> Floats:
    total = system_loss(losses)
    return losses / total if total else np.zeros(len(losses))
