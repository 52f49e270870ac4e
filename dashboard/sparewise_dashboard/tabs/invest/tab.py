"""The layout of the Invest tab: the question and the points on the left, the answer on the right."""

import param

from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.invest.controls import InvestControls, PointsEditor
from sparewise_dashboard.tabs.invest.plot_views import InvestPlots
from sparewise_dashboard.tabs.invest.results import InvestResults
from sparewise_dashboard.views.invest.summary import shares, summary
from sparewise_dashboard.views.summary import awaiting
from sparewise_dashboard.views.theme import card, html
from sparewise_dashboard.widgets.layout import Tab, beside, fading
from sparewise_dashboard.widgets.live import Progress


class InvestTab(Tab):
    def __init__(self, state: State) -> None:
        super().__init__()
        inputs = state.invest
        self.results = InvestResults(inputs)
        self._summary, self._shares = html(), html()
        question, points = InvestControls(inputs, self.results), PointsEditor(inputs)
        answer = [
            card(self._summary, Progress(self.results.work, "Solving")),
            fading(InvestPlots(inputs, self.results).__panel__(), self.results),
            card(fading(self._shares, self.results, when_stale=False)),
        ]
        self.columns = (beside(question, answer, points, share=34, least=460),)
        self.results.param.watch(self._show_answer, ["answer", "stale", "overdue"])
        self._show_answer()

    def _show_answer(self, *_: param.parameterized.Event) -> None:
        answer, stale = self.results.answer, self.results.stale
        self._summary.object = awaiting(summary(answer, stale), self.results.overdue)
        self._shares.object = shares(answer, stale) if answer else ""
