"""A system's structure, as it was given and as blocks."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from sparewise.model.structure.blocks import STAGE, Block
from sparewise.model.structure.fault_tree import FaultTree


class Group(NamedTuple):
    """A bracket of the text: it works while k of its members do. A number is a stage."""

    k: int
    members: tuple["Group | int", ...]


@dataclass(frozen=True, eq=False)
class Structure:
    """Either `text` with its `tree`, which holds every stage, or the `feeders` of each stage are given."""

    top: Block
    text: str | None = None
    tree: Group | None = None
    feeders: tuple[tuple[int, ...], ...] | None = None
    tags: tuple[tuple[str, str], ...] = ()  #: each stage that was typed as a tag, with that tag; `text` has its name
    faults: FaultTree | None = None  #: in place of `tree`, where `text` is that of a fault tree

    @cached_property
    def is_series(self) -> bool:
        return all(block.kind == STAGE for block in self.top.in_series)
