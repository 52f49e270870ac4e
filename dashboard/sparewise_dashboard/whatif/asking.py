"""The Design tab's question, put to other systems. Nothing here touches a widget, so it can run on any thread."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sparewise as sw
from sparewise.staircase import Staircase, Steps
from sparewise_dashboard.design.questions import TIME_LIMIT, Answer, Window


@dataclass(frozen=True)
class Asked:
    """Equal for two answers that differ only in the zoom."""

    system: sw.System
    resource: str
    budget: Mapping[str, float]
    target: float | str | None

    @classmethod
    def of(cls, answer: Answer) -> "Asked":
        question = answer.question
        return cls(question.system, question.resource, answer.budget, question.target)

    @property
    def arguments(self) -> dict[str, Any]:
        """For `solve` and its relatives."""
        goal = {} if self.target is None else {"target": self.target, "minimize": self.resource}
        return {"budget": self.budget or None, "time_limit": TIME_LIMIT, **goal}


class OtherStaircase:
    """Keeps a system's staircase, and its steps, for as long as they apply."""

    def __init__(self, system: sw.System) -> None:
        self.system = system
        self._staircase: Staircase | None = None
        self._steps: tuple[object, Steps] | None = None

    def steps(self, resource: str, budget: Mapping[str, float], window: Window | None) -> Steps | None:
        if resource not in self.system.resources:
            return None
        if self._staircase is None or self._staircase.resource != resource:
            self._staircase = Staircase(self.system, resource)
        others = {name: amount for name, amount in budget.items() if name != resource}
        if self._steps is None or self._steps[0] != (resource, others, window):
            self._steps = (resource, others, window), self._staircase.steps(others, *window or (None, None))
        return self._steps[1]
