"""Total cost against spending, worked out after the answer is on show."""

import panel as pn
import param

from sparewise_dashboard.answers.design import Answer
from sparewise_dashboard.answers.total import TotalsFinder
from sparewise_dashboard.plots.design.total import total_curve
from sparewise_dashboard.plots.drawing_style import OWN_STYLES
from sparewise_dashboard.plots.summary import faded
from sparewise_dashboard.plots.theme import STYLES, card, heading, messages
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.widgets.live import LiveMarkup


class TotalView(pn.viewable.Viewer):
    """Hidden unless the least total cost is asked."""

    def __init__(self, results: DesignResults) -> None:
        super().__init__()
        self._results, self._find = results, TotalsFinder()
        self._layout = pn.Column(sizing_mode="stretch_width")
        self._drawing, self._markup = LiveMarkup(stylesheets=[STYLES, OWN_STYLES]), ""
        self._curve = Results(self._draw)
        self._curve.on_outcome(self._show)
        results.param.watch(self._ask, ["answer", "stale"], precedence=1)
        self._ask()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _ask(self, *_: param.parameterized.Event) -> None:
        answer = self._results.answer
        priced = answer if answer and answer.prices else None
        if priced and not self._layout.objects:
            self._layout.objects = [card(heading("Total cost against spending"), self._drawing)]
        self._layout.visible = priced is not None
        if priced is None:
            self._markup = messages(["Working it out…"], "note")
        self._curve.ask(priced)
        self._fade()

    def _draw(self, answer: Answer) -> str:
        totals = self._find(answer)
        wide, narrow = total_curve(totals), total_curve(totals, 360, 260)
        return f'<div class="wide-only">{wide}</div><div class="narrow-only">{narrow}</div>'

    def _show(self, outcome: str | Exception) -> None:
        self._markup = outcome if isinstance(outcome, str) else messages([str(outcome)])
        self._fade()

    def _fade(self) -> None:
        self._drawing.object = faded(self._markup, self._results.stale)
