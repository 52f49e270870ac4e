"""Stages as chains of added units, which the two integer-programming methods need."""

import math

import numpy as np

from sparewise.allocation.exact.dominance import undominated
from sparewise.classic.lesson import Lesson
from sparewise.support.arrays import Ints
from sparewise.support.errors import InputError
from sparewise.support.limits import TIE


def chains(lesson: Lesson, first: Ints | None, method: str) -> list[Ints]:
    """Each stage's options that could match the design `first`, each using more and losing less than the last."""
    options, program = lesson.options, lesson.program
    most_loss, most_price = lesson.question.cap, math.inf
    if first is not None and program.cap is None:
        most_loss = options.loss[first].sum() * (1 + 2 * TIE)
    elif first is not None:
        most_price = program.price[first].sum()
    found = []
    for stage, name in enumerate(lesson.question.system.stage_names):
        own = lesson.candidates(stage, most_loss, most_price)
        own = own[undominated(options.use[own], options.loss[own], 0)]
        own = own[np.argsort(-options.loss[own])]
        if (np.diff(options.use[own], axis=0) < 0).any():
            raise InputError(
                f"The {method} method adds units one by one, but stage '{name}' has alternatives that trade one "
                "resource for another. Use method auto, kettelle or table."
            )
        found.append(own)
    return found
