"""The cards that draw more of the answer, worked out after it is on show: its life, and its total cost."""

import time
from typing import ClassVar

import panel as pn
import param

from sparewise_dashboard.answers.design import Answer
from sparewise_dashboard.answers.total import TotalsFinder
from sparewise_dashboard.plots.design.lifetime import over_time
from sparewise_dashboard.plots.design.total import total_curve
from sparewise_dashboard.plots.drawing_style import OWN_STYLES
from sparewise_dashboard.plots.summary import faded
from sparewise_dashboard.plots.theme import STYLES, card, heading, messages
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.widgets.live import LiveMarkup

_HEAD_START = 0.1  # seconds in which the answer has the server to itself
_WAITING = messages(["Working it out…"], "note")


class _Drawing(pn.viewable.Viewer):
    """Hidden, and not yet built, until an answer is one that it applies to."""

    TITLE: ClassVar[str]
    FADES_WHILE_BUSY: ClassVar[bool] = False

    def __init__(self, results: DesignResults) -> None:
        super().__init__()
        self._results, self._layout = results, pn.Column(sizing_mode="stretch_width")
        self._drawing, self._markup = LiveMarkup(stylesheets=[STYLES, OWN_STYLES]), _WAITING
        self._curve = Results(self._draw)
        self._curve.on_outcome(self._show)
        results.param.watch(self._ask, ["answer", "stale"], precedence=1)
        self._ask()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _applies(self, answer: Answer) -> bool:
        raise NotImplementedError

    def _draw(self, answer: Answer) -> str:
        """Runs on a worker's thread."""
        raise NotImplementedError

    def _ask(self, *_: param.parameterized.Event) -> None:
        answer = self._results.answer
        if answer is None or not self._applies(answer):
            answer, self._markup = None, _WAITING
        elif not self._layout.objects:
            self._layout.objects = [card(heading(self.TITLE), self._drawing)]
        self._layout.visible = answer is not None
        self._curve.ask(answer)
        self._fade()

    def _show(self, outcome: str | Exception) -> None:
        self._markup = outcome if isinstance(outcome, str) else messages([str(outcome)])
        self._fade()

    def _fade(self) -> None:
        self._drawing.object = faded(self._markup, self._results.stale or (self.FADES_WHILE_BUSY and self._curve.busy))


class LifetimeView(_Drawing):
    TITLE, FADES_WHILE_BUSY = "Reliability over time", True

    def _applies(self, answer: Answer) -> bool:
        return answer.design.system.mission_time is not None

    def _draw(self, answer: Answer) -> str:
        if self._curve.work.in_background:
            time.sleep(_HEAD_START)
        return f'<div style="max-width: 900px">{over_time(answer.design)}</div>'


class TotalView(_Drawing):
    TITLE = "Total cost against spending"

    def __init__(self, results: DesignResults) -> None:
        self._find = TotalsFinder()
        super().__init__(results)

    def _applies(self, answer: Answer) -> bool:
        return bool(answer.prices)

    def _draw(self, answer: Answer) -> str:
        totals = self._find(answer)
        wide, narrow = total_curve(totals), total_curve(totals, 360, 260)
        return f'<div class="wide-only">{wide}</div><div class="narrow-only">{narrow}</div>'
