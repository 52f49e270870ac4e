"""The staircase of a system other than the one on show. Nothing here touches a widget, so it can run on any thread."""

from collections.abc import Mapping

import sparewise as sw
from sparewise.inner.designs import Staircase, Steps
from sparewise_dashboard.answers.design import Window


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
