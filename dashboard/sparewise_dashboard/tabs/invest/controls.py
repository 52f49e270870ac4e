"""What the user enters: the budget or target, the method, and the points."""

from functools import partial

import panel as pn
import param

from sparewise.files.meaning.columns import IGNORE
from sparewise_dashboard.answers.invest import budget_scale
from sparewise_dashboard.state.history import History
from sparewise_dashboard.state.invest import TEMPLATE, InvestInputs, interpret
from sparewise_dashboard.tabs.invest.results import InvestResults
from sparewise_dashboard.views.scales import chance_in, entry_of, nines_of, number_in, target_at, target_span
from sparewise_dashboard.views.theme import card, html, messages
from sparewise_dashboard.views.wording import error_lines
from sparewise_dashboard.widgets.controls import Controls, Text
from sparewise_dashboard.widgets.layout import toggle, wrapping
from sparewise_dashboard.widgets.parts.grid import PartsGrid
from sparewise_dashboard.widgets.parts.tools import Tools
from sparewise_dashboard.widgets.parts.undo import undo_buttons
from sparewise_dashboard.widgets.slider_box import SliderBox
from sparewise_dashboard.widgets.uploads.view import Uploader, download

_HINTS = {
    "exact": "The last coin gains as much in one stage as in any other.",
    "approximate": "The note's rule: spend in proportion to each curve's slope, b.",
    "recurrence": "Dynamic programming, on a grid of 1,000 steps.",
}


class InvestControls(pn.viewable.Viewer):
    def __init__(self, inputs: InvestInputs, results: InvestResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._budget = SliderBox(
            "Money to share", self._slide_budget, lambda text: self._set("budget", entry_of(text)), ""
        )
        self._target = SliderBox("Reliability to reach", self._slide_target, lambda text: self._set("target", text), "")
        inputs.param.watch(self._show, ["goal", "budget", "target", "curves"])
        results.param.watch(self._show, ["answer", "error"])
        self._show()

    def __panel__(self) -> pn.Column:
        inputs = self._inputs.param
        goal, method = toggle(inputs.goal, margin=(2, 0)), toggle(inputs.method, margin=(10, 0, 0, 0))
        hint = html(pn.bind(lambda name: messages([_HINTS[name]], "note"), inputs.method))
        return card(goal, self._budget, self._target, method, hint)

    def _set(self, name: str, value: float | str) -> None:
        setattr(self._inputs, name, value)

    def _slide_budget(self, position: float) -> None:
        self._set("budget", float(f"{position:.14g}"))  # the browser's steps carry binary rounding

    def _slide_target(self, nines: float) -> None:
        self._set("target", target_at(nines))

    def _show(self, *_: param.parameterized.Event) -> None:
        inputs, answer, error = self._inputs, self._results.answer, self._results.error
        low, high, step = budget_scale(inputs.curves)
        text = inputs.budget if isinstance(inputs.budget, str) else f"{inputs.budget:.15g}"
        self._budget.display(text, number_in(text) or 0, (low, high), step)
        span = target_span(*answer.sweep.reliabilities[[0, -1]]) if answer else (1.0, 4.0)
        self._target.display(str(inputs.target), nines_of(chance_in(inputs.target)), span, 0.01)
        for goal, control in (("budget", self._budget), ("target", self._target)):
            control.__panel__().visible = goal == inputs.goal
            control.complain(str(error) if error and goal == inputs.goal else None)


_MEANINGS = ("stage", "cost", "reliability", "failure_probability", "min_cost", "max_cost", IGNORE)
_HINT = "A stage needs parts at two costs or more. Bounds on its money are optional, and go in any one of its rows."


class PointsEditor(pn.viewable.Viewer):
    def __init__(self, inputs: InvestInputs) -> None:
        super().__init__()
        self._inputs = inputs
        self.history = History([(inputs, "table")])
        self.grid, self._messages = PartsGrid(inputs), html()
        self._uploader = Uploader(inputs, interpret, inputs.load, _MEANINGS)
        inputs.param.watch(self._show_error, ["curves", "error"])
        self._show_error()

    def __panel__(self) -> pn.Column:
        inputs = self._inputs
        saving = download(lambda: inputs.table, "points.csv")
        title, tools = Text(object="<h2>Known parts</h2>", look="title"), Tools()
        adding = {"Add point": inputs.add_point, "Add stage": inputs.add_stage}
        tools.offer({label: partial(self.grid.append, add) for label, add in adding.items()})
        return card(
            Controls(title, *undo_buttons(self.history), *self._uploader.buttons, saving, sizing_mode="stretch_width"),
            self._uploader,
            self.grid,
            self._messages,
            wrapping(tools, download(lambda: TEMPLATE, "template.csv", "Template")),
            self._uploader.settings,
        )

    def _show_error(self, *_: param.parameterized.Event) -> None:
        error = self._inputs.error
        self._messages.object = messages(error_lines(error)) if error else messages([_HINT], "note")
