"""The continuous formulas that can be drawn over a staircase."""

from sparewise.allocation.staircase.chart import Staircase
from sparewise.classic.continuous import overlays
from sparewise.support.arrays import Floats

Line = tuple[Floats, Floats]  #: amounts of the resource, and unreliabilities


def formula_lines(staircase: Staircase) -> dict[str, Line]:
    """By title."""
    return overlays(staircase.system, staircase.resource, *staircase.span[staircase.resource])
