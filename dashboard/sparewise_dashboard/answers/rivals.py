"""What the chosen design saves over redundancy alone or spares alone, and what a redesign would save over it."""

from contextlib import suppress
from typing import NamedTuple

import sparewise as sw
from sparewise.allocation.rivals import with_one_means
from sparewise.model.design import compared_with
from sparewise_dashboard.answers.design import Answer
from sparewise_dashboard.answers.references import OtherStaircase, Reference


class Rivals(NamedTuple):
    design: sw.Design
    remarks: tuple[str, ...]
    references: list[Reference]


def has_rivals(system: sw.System) -> bool:
    return system.shelf or bool(system.floors)


class RivalFinder:
    """Keeps the staircases of one system's rivals."""

    def __init__(self) -> None:
        self._kept: tuple[sw.System, dict[str, OtherStaircase]] | None = None

    def __call__(self, answer: Answer) -> Rivals:
        design, question = answer.design, answer.question
        if self._kept is None or self._kept[0] is not question.system:
            narrower = with_one_means(question.system)
            self._kept = question.system, {name: OtherStaircase(each) for name, each in narrower.items()}
        found, references = {rival.name: rival.design for rival in compared_with(design)}, []
        for name, staircase in self._kept[1].items():
            with suppress(sw.SparewiseError):  # its remark still stands
                references.append(
                    Reference(name, found.get(name), staircase.steps(question.along, answer.budget, None))
                )
        return Rivals(design, design.remarks, references)
