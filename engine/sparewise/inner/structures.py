"""A structure as it was given, to draw it and to edit it."""

from sparewise.files.parts.structure.rewriting import grouped, joined, mentions, renamed, renamed_feeders, ungrouped
from sparewise.files.parts.structure.text import quoted
from sparewise.model.structure.structure import Group, Structure
from sparewise.support.errors import StructureError

__all__ = [
    "Group",
    "Structure",
    "StructureError",
    "grouped",
    "joined",
    "mentions",
    "quoted",
    "renamed",
    "renamed_feeders",
    "ungrouped",
]
