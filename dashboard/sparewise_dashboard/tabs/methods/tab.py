"""The layout of the Methods tab: the problem and the comparison on the left, the walk-through on the right."""

import param

from sparewise_dashboard.plots.drawing_style import pane
from sparewise_dashboard.plots.methods.comparison import comparison, statement
from sparewise_dashboard.plots.theme import card, heading
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.methods.results import MethodsResults
from sparewise_dashboard.tabs.methods.walkthrough import Walkthrough
from sparewise_dashboard.widgets.layout import Tab, column
from sparewise_dashboard.widgets.parts.editor import ExamplePicker


class MethodsTab(Tab):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._inputs, self.results = state.methods, MethodsResults(state)
        self._statement, self._comparison = pane(), pane()
        problem = column(
            card(self._statement, ExamplePicker(state)),
            card(heading("The methods side by side"), self._comparison),
            width=470,
        )
        lesson = column(Walkthrough(state, self.results), width=720, grow=10)
        self.columns = problem, lesson
        self.results.param.watch(self._show, ["problem", "trials"])
        state.methods.param.watch(self._show, "method")
        self._show()

    def _show(self, *_: param.parameterized.Event) -> None:
        self._statement.object = statement(self.results.problem)
        self._comparison.object = comparison(self.results.problem, self.results.trials, self._inputs.method)
