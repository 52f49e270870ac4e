"""A design drawn as a reliability block diagram, with its weak places. None of it needs a script."""

from sparewise_dashboard.views.diagram.blocks import SINGLE_POINT, stage_label, units_of, which
from sparewise_dashboard.views.diagram.drawing import block_diagram, page_count, page_of
from sparewise_dashboard.views.diagram.weak_places import cut_set_table, share_bars

__all__ = [
    "SINGLE_POINT",
    "block_diagram",
    "cut_set_table",
    "page_count",
    "page_of",
    "share_bars",
    "stage_label",
    "units_of",
    "which",
]
