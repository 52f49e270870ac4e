"""The continuous formula that the user has asked to see over the staircase."""

import param

import sparewise as sw
from sparewise.inner.designs import Floats
from sparewise.inner.lessons import overlays
from sparewise_dashboard.answers.design import Chart
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.tabs.design.results import DesignResults

Line = tuple[Floats, Floats]  #: amounts of the resource, and unreliabilities
_Lines = dict[str, Line] | str  #: by title, or the reason why there are none


class FormulaOverlay(param.Parameterized):
    """Computes nothing until a formula is chosen, and then all of them once for each staircase."""

    line = param.Parameter(default=None)
    note = param.String(default="")

    def __init__(self, inputs: DesignInputs, results: DesignResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._asked: tuple[object, str] | None = None
        self._lines: _Lines = ""
        self._latest = Latest(_lines_for, self._keep, self._keep)
        inputs.param.watch(self._refresh, "formula")
        results.param.watch(self._refresh, "chart")
        self._refresh()

    def _refresh(self, *_: param.parameterized.Event) -> None:
        chart, title = self._results.chart, self._inputs.formula
        if chart is None or title == "none":
            self.param.update(line=None, note="")
        elif self._asked != (chart.staircase, chart.resource):
            self._asked = (chart.staircase, chart.resource)
            self._keep("")
            self._latest.submit(chart)
        elif isinstance(self._lines, str):
            self.param.update(line=None, note=self._lines)
        elif self.line is not self._lines[title]:
            note = f"The formula allows fractions of a unit, and is limited only by {chart.resource}."
            self.param.update(line=self._lines[title], note=note)

    def _keep(self, lines: _Lines) -> None:
        self._lines = lines
        self._refresh()


def _lines_for(chart: Chart) -> _Lines:
    try:
        return overlays(chart.system, chart.resource, *chart.staircase.span[chart.resource])
    except sw.SparewiseError as error:
        return str(error)
