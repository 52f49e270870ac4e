"""The continuous formulas that can be drawn over a staircase."""

from sparewise.allocation.chart import LiveStaircase
from sparewise.classic.continuous import overlays
from sparewise.support.arrays import Floats

Line = tuple[Floats, Floats]  #: amounts of the resource, and unreliabilities


def formula_lines(staircase: LiveStaircase) -> dict[str, Line]:
    """By title."""
    return overlays(staircase.system, staircase.resource, *staircase.span[staircase.resource])
