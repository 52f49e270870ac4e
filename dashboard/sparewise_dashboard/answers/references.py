"""Other staircases and designs, drawn on the plot for comparison."""

from dataclasses import dataclass

import sparewise as sw
from sparewise.allocation.chart import Steps


@dataclass(frozen=True, eq=False)
class Reference:
    """It is left off a plot whose resource it does not count."""

    label: str  #: plain text, for the key
    design: sw.Design | None
    steps: Steps | None = None
