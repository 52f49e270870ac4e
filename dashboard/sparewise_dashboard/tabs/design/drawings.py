"""The cards that say more of the answer, worked out after it is on show: its changes, its life and its total cost."""

import time
from typing import Any, ClassVar

import panel as pn
import param

import sparewise as sw
from sparewise_dashboard.answers.design import Answer
from sparewise_dashboard.answers.total import TotalsFinder
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.views.design.curves import over_time, total_curve
from sparewise_dashboard.views.design.whatif import change_table
from sparewise_dashboard.views.diagram import which
from sparewise_dashboard.views.drawing_style import OWN_STYLES
from sparewise_dashboard.views.safety import sawtooth
from sparewise_dashboard.views.summary import faded
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.widgets.live import markup_card

_HEAD_START = 0.1  # seconds in which the answer has the server to itself
_WAITING = messages(["Working it out…"], "note")


class _Drawing(pn.viewable.Viewer):
    """Hidden until it has a subject."""

    FADES_WHILE_BUSY: ClassVar[bool] = False

    def __init__(self, results: DesignResults) -> None:
        super().__init__()
        self._results, self._layout = results, markup_card(OWN_STYLES, visible=False)
        self._markup = _WAITING
        self._curve = Results(self._draw)
        self._curve.on_outcome(self._show)
        results.watch_view(self._ask, precedence=1)
        self._ask()

    def __panel__(self) -> pn.viewable.Viewable:
        return self._layout

    def _subject(self) -> Any:
        """What to draw, or None."""
        raise NotImplementedError

    def _draw(self, subject: Any) -> str:
        """Markup with its heading. Runs on a worker's thread."""
        raise NotImplementedError

    @property
    def _stale(self) -> bool:
        return self._results.stale

    def _ask(self, *_: param.parameterized.Event) -> None:
        if (subject := self._subject()) is None:
            self._markup = _WAITING
        self._layout.visible = subject is not None
        self._curve.ask(subject)
        self._fade()

    def _show(self, outcome: str | Exception) -> None:
        self._markup = outcome if isinstance(outcome, str) else messages([str(outcome)])
        self._fade()

    def _fade(self) -> None:
        self._layout.object = faded(self._markup, self._stale or (self.FADES_WHILE_BUSY and self._curve.busy))


class ChangesView(_Drawing):
    def _subject(self) -> tuple[sw.Design, sw.Design] | None:
        answer, built = self._results.answer, self._results.standing
        if answer is None or built is None or built.design is None or answer.question.system is not built.system:
            return None
        return built.design, answer.design

    def _draw(self, subject: tuple[sw.Design, sw.Design]) -> str:
        if self._curve.work.in_background:
            time.sleep(_HEAD_START)
        return change_table(*subject) or "<h2>What to change</h2><p>Nothing: the chosen design is the one built.</p>"


class LifetimeView(_Drawing):
    FADES_WHILE_BUSY = True

    def _subject(self) -> sw.Design | None:
        design = self._results.in_view[0]
        return design if design and (design.system.mission_time is not None or design.pfd is not None) else None

    def _draw(self, subject: sw.Design) -> str:
        if self._curve.work.in_background:
            time.sleep(_HEAD_START)
        title, draw = ("Reliability over time", over_time) if subject.pfd is None else ("PFD between tests", sawtooth)
        return f'<h2>{title}, {which(subject)}</h2><div style="max-width: 900px">{draw(subject)}</div>'

    @property
    def _stale(self) -> bool:
        return self._results.in_view[1]


class TotalView(_Drawing):
    def __init__(self, results: DesignResults) -> None:
        self._find = TotalsFinder()
        super().__init__(results)

    def _subject(self) -> Answer | None:
        answer = self._results.answer
        return answer if answer and answer.prices else None

    def _draw(self, subject: Answer) -> str:
        totals = self._find(subject)
        wide, narrow = total_curve(totals), total_curve(totals, 360, 260)
        return (
            f'<h2>Total cost against spending</h2><div class="wide-only">{wide}</div>'
            f'<div class="narrow-only">{narrow}</div>'
        )
