"""The Design tab's results: the staircase of the parts table."""

from collections.abc import Callable

import panel as pn
import param

import sparewise as sw
from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.answers.rivals import RivalFinder, has_rivals
from sparewise_dashboard.answers.staircase import StaircaseResults
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.parts import PartsInputs

_SMALL, _MOMENT = 50, 0.3  # rows and seconds, within which a new page is sent with its answer


class DesignResults(StaircaseResults):
    unpriced = param.ClassSelector(class_=AsBuilt, doc="The table as it stands, while it lacks only some amounts.")

    def __init__(self, parts: PartsInputs, inputs: DesignInputs) -> None:
        super().__init__(parts, inputs)
        self.rivals = Results(RivalFinder())  #: follows each answer that has any, and skips the moves of a drag
        self.param.watch(lambda new: self.rivals.ask(new.new if has_rivals(new.new.design.system) else None), "answer")
        self._unpriced = Results(AsBuilt.of)
        self._unpriced.on_outcome(
            lambda found: self.param.update(unpriced=found if isinstance(found, AsBuilt) else None)
        )
        parts.param.watch(self._evaluate_unpriced, "unpriced", precedence=1)
        pn.state.onload(self._evaluate_unpriced)
        if self.work.in_background and parts.system and not parts.error and len(parts.table) <= _SMALL:
            self.asked = self._question(parts.system)
            if not self.work.attempt(self.asked, _MOMENT):
                self.asked = None
        pn.state.onload(self.refresh)  # Panel can deliver updates made while the page loads after newer ones

    @property
    def standing(self) -> AsBuilt | None:
        """The newest table that could be evaluated, as built."""
        return self.unpriced or self.built

    @property
    def standing_is_old(self) -> bool:
        """Whether that is another table than the one on the page."""
        is_old = self._unpriced.busy if self.unpriced else self._source.error is not None
        return is_old or bool(self._source.refused)

    @property
    def is_only_evaluated(self) -> bool:
        """Whether the table has a figure as built but no staircase, so that any chart is of another table."""
        if self.unpriced is not None:
            return True
        if self.error is None or self.built is None or self.built.design is None:
            return False
        return self.chart is None or self.chart.system is not self.built.system

    @property
    def in_view(self) -> tuple[sw.Design | None, bool]:
        """The design that the switch asks for, or else the only one that there is; and whether it is out of date."""
        built = self.standing.design if self.standing else None
        if built and (self._inputs.view == "built" or self.is_only_evaluated):
            return built, self.standing_is_old
        return self.answer.design if self.answer else None, self.stale

    def watch_view(self, follow: Callable[..., None], precedence: int = 0) -> None:
        """Call `follow` whenever `in_view` may have changed."""
        self.param.watch(follow, ["answer", "built", "unpriced", "stale", "error"], precedence=precedence)
        self._source.param.watch(follow, "refused", precedence=precedence)
        self._inputs.param.watch(follow, "view", precedence=precedence)

    def _evaluate_unpriced(self, *_: param.parameterized.Event) -> None:
        self._unpriced.ask(self._source.unpriced)
        if self._source.unpriced is None:
            self.unpriced = None
