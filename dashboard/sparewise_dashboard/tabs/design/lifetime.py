"""The chosen design's reliability over time, worked out after the answer is on show."""

import time

import panel as pn
import param

from sparewise_dashboard.answers.design import Answer
from sparewise_dashboard.plots.design.lifetime import over_time
from sparewise_dashboard.plots.drawing_style import OWN_STYLES
from sparewise_dashboard.plots.summary import faded
from sparewise_dashboard.plots.theme import STYLES, card, heading, messages
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.widgets.live import LiveMarkup

_HEAD_START = 0.1  # seconds in which the answer has the server to itself


class LifetimeView(pn.viewable.Viewer):
    """Hidden unless the table has lives."""

    def __init__(self, results: DesignResults) -> None:
        super().__init__()
        self._results = results
        self._drawing, self._markup = LiveMarkup(stylesheets=[STYLES, OWN_STYLES]), ""
        self._layout = card(heading("Reliability over time"), self._drawing, visible=False)
        self._curve = Results(self._draw)
        self._curve.on_outcome(self._show)
        results.param.watch(self._ask, ["answer", "stale"], precedence=1)
        self._ask()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _ask(self, *_: param.parameterized.Event) -> None:
        answer = self._results.answer
        timed = answer if answer and answer.design.system.mission_time is not None else None
        self._layout.visible = timed is not None
        if timed is None:
            self._markup = messages(["Working it out…"], "note")
        self._curve.ask(timed)
        self._fade()

    def _draw(self, answer: Answer) -> str:
        if self._curve.work.in_background:
            time.sleep(_HEAD_START)
        return over_time(answer.design)

    def _show(self, outcome: str | Exception) -> None:
        self._markup = outcome if isinstance(outcome, str) else messages([str(outcome)])
        self._fade()

    def _fade(self) -> None:
        drawing = f'<div style="max-width: 900px">{self._markup}</div>'
        self._drawing.object = faded(drawing, self._results.stale or self._curve.busy)
