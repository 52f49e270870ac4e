"""A design drawn as a reliability block diagram, with its weak places. None of it needs a script."""

from sparewise_dashboard.views.diagram.blocks import (
    SINGLE_POINT,
    cut_set_table,
    share_bars,
    stage_label,
    units_of,
    which,
)
from sparewise_dashboard.views.diagram.drawing import block_diagram, diagram_title, page_count, page_of, printed_diagram

__all__ = [
    "SINGLE_POINT",
    "block_diagram",
    "cut_set_table",
    "diagram_title",
    "page_count",
    "page_of",
    "printed_diagram",
    "share_bars",
    "stage_label",
    "units_of",
    "which",
]
