"""The layout of the Methods tab: the problem and the comparison on the left, the lesson on the right."""

import panel as pn
import param

from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.methods.budgets import BudgetControls
from sparewise_dashboard.tabs.methods.results import MethodsResults
from sparewise_dashboard.tabs.methods.walkthrough import Walkthrough
from sparewise_dashboard.views.drawing_style import pane
from sparewise_dashboard.views.methods.comparison import comparison, statement
from sparewise_dashboard.views.summary import OUT_OF_DATE
from sparewise_dashboard.views.theme import card
from sparewise_dashboard.widgets.controls import Button, Controls, Text
from sparewise_dashboard.widgets.layout import Tab, beside, example_picker, fading


class MethodsTab(Tab):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._inputs, self.results = state.methods, MethodsResults(state)
        self._statement, self._comparison = pane(), pane()
        self._cancel = Button(lambda _: self.results.cancel(), label="Cancel")
        self._resume = Button(lambda _: self.results.resume(), label="Run again")
        example = example_picker(state.menus["design"], margin=(10, 0, 0, 0))
        self._budgets = BudgetControls(state.methods, self.results).__panel__()
        title = Text(object="<h2>The methods side by side</h2>", look="title")
        self._table = card(Controls(title, self._cancel, self._resume, sizing_mode="stretch_width"), self._comparison)
        problem = card(self._statement, example, self._budgets)
        lesson = pn.Column(Walkthrough(state, self.results), sizing_mode="stretch_width", styles={"min-width": "0"})
        self.columns = (beside(problem, [fading(lesson, self.results)], fading(self._table, self.results), share=36),)
        self.results.param.watch(self._show, ["posed", "obstacle", "trials", "slow", "cancelled", "stale"])
        state.methods.param.watch(self._show, "method")
        self._show()

    def _show(self, *_: param.parameterized.Event) -> None:
        results = self.results
        self._cancel.visible, self._resume.visible = results.slow, results.cancelled
        self._budgets.visible = self._table.visible = not results.is_network
        self._statement.object = statement(results.problem) + OUT_OF_DATE * results.stale
        self._comparison.object = comparison(results.problem, results.trials, self._inputs.method, results.cancelled)
