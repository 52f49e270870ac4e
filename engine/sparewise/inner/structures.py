"""A structure as it was given, to draw it and to edit it."""

from sparewise.files.parts.structure.rewriting import (
    as_feeders,
    grouped,
    joined,
    renamed,
    renamed_feeders,
    ungrouped,
    without,
)
from sparewise.files.parts.structure.text import mentions, quoted
from sparewise.model.structure.structure import Group, Structure
from sparewise.support.errors import StructureError

__all__ = [
    "Group",
    "Structure",
    "StructureError",
    "as_feeders",
    "grouped",
    "joined",
    "mentions",
    "quoted",
    "renamed",
    "renamed_feeders",
    "ungrouped",
    "without",
]
