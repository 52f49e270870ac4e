"""The Design tab's results: the staircase of the parts table."""

import panel as pn

from sparewise_dashboard.answers.staircase import StaircaseResults
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.parts import PartsInputs

_SMALL, _MOMENT = 50, 0.3  # rows and seconds, within which a new page is sent with its answer


class DesignResults(StaircaseResults):
    def __init__(self, parts: PartsInputs, inputs: DesignInputs) -> None:
        super().__init__(parts, inputs)
        if self.work.in_background and parts.system and not parts.error and len(parts.table) <= _SMALL:
            self.asked = self._question(parts.system)
            if not self.work.attempt(self.asked, _MOMENT):
                self.asked = None
        pn.state.onload(self.refresh)  # Panel can deliver updates made while the page loads after newer ones
