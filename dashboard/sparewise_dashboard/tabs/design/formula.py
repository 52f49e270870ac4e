"""The continuous formula that the user has asked to see over the staircase."""

import param

from sparewise_dashboard.answers.formula import formula_lines
from sparewise_dashboard.runtime.results import Results
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.tabs.design.results import DesignResults


class FormulaOverlay(param.Parameterized):
    """Computes nothing until a formula is chosen, and then all of them once for each staircase."""

    line = param.Parameter(default=None)
    note = param.String(default="")

    def __init__(self, inputs: DesignInputs, results: DesignResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._lines = Results(formula_lines)
        self._lines.param.watch(self._refresh, "busy")
        inputs.param.watch(self._refresh, "formula")
        results.param.watch(self._refresh, "chart")
        self._refresh()

    def _refresh(self, *_: param.parameterized.Event) -> None:
        chart, title, lines = self._results.chart, self._inputs.formula, self._lines
        if chart is None or title == "none" or chart.system.judged_by.adds:
            self.param.update(line=None, note="")
        elif not isinstance(chart.along, str):
            self.param.update(
                line=None, note="The formulas hold for one resource, so none is drawn for a weighted sum."
            )
        elif lines.asked is not chart.staircase:
            lines.ask(chart.staircase)
            self._refresh()
        elif lines.busy or lines.error:
            self.param.update(line=None, note="" if lines.busy else str(lines.error))
        elif self.line is not lines.answer[title]:
            note = f"The formula allows fractions of a unit, and is limited only by {chart.resource}."
            self.param.update(line=lines.answer[title], note=note)
