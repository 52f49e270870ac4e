"""The continuous formulas that can be drawn over a staircase."""

from sparewise.inner.designs import Floats, Staircase
from sparewise.inner.lessons import overlays

Line = tuple[Floats, Floats]  #: amounts of the resource, and unreliabilities


def formula_lines(staircase: Staircase) -> dict[str, Line]:
    """By title."""
    return overlays(staircase.system, staircase.resource, *staircase.span[staircase.resource])
