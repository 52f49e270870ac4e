"""The controls with which the Methods tab's own question is chosen."""

import math
from functools import partial

import panel as pn
import param

import sparewise as sw
from sparewise.model.columns import COUNTED
from sparewise.support.validation import positive
from sparewise_dashboard.state.methods import MethodsInputs
from sparewise_dashboard.tabs.methods.results import MethodsResults
from sparewise_dashboard.views.scales import number_in
from sparewise_dashboard.views.theme import html, messages
from sparewise_dashboard.widgets.layout import toggle
from sparewise_dashboard.widgets.slider_box import SliderBox


class BudgetControls(pn.viewable.Viewer):
    def __init__(self, inputs: MethodsInputs, results: MethodsResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._boxes: dict[str, SliderBox] = {}
        self._shown: tuple[str, ...] = ()
        self._at_fault = ""
        self._rows, self._remark = pn.Column(sizing_mode="stretch_width"), html()
        results.param.watch(self._show, ["posed", "obstacle"])
        inputs.param.watch(self._show, ["budget", "refused"])
        inputs.param.watch(self._adopt, "source")
        self._show()

    def __panel__(self) -> pn.Column:
        source = toggle(self._inputs.param.source, margin=(10, 0, 0, 0))
        return pn.Column(source, self._rows, self._remark, sizing_mode="stretch_width")

    def _budget(self) -> dict[str, float]:
        problem = self._results.problem
        return dict(self._inputs.budget or (problem.budget if problem else {}))

    def _adopt(self, *_: param.parameterized.Event) -> None:
        """One's own budgets start as those on show."""
        self._inputs.withdraw("budget")
        if self._inputs.source == "own":
            self._inputs.budget = self._budget()

    def _set(self, resource: str, amount: float | None) -> None:
        budget = {name: x for name, x in {**self._budget(), resource: amount}.items() if x is not None}
        if budget:
            self._inputs.budget = budget
        else:
            self._refuse(resource, "", "Set at least one budget.")

    def _refuse(self, resource: str, text: str, why: str) -> None:
        self._at_fault = resource
        self._inputs.refuse("budget", text, why)

    def _slide(self, resource: str, position: float) -> None:
        self._set(resource, float(f"{position:.14g}"))  # the browser's steps carry binary rounding

    def _type(self, resource: str, text: str) -> None:
        try:
            self._set(resource, positive(text, f"budget for {resource}", or_zero=True) if text else None)
        except sw.InputError as error:
            self._refuse(resource, text, str(error))

    def _show(self, *_: param.parameterized.Event) -> None:
        posed = self._results.posed
        resources = posed.problem.system.resources if posed else ()
        self._remark.object = messages([posed.remark] if posed and posed.remark else [], "note")
        for name in resources:
            assert posed is not None
            if name not in self._boxes:
                label = "Units in all" if name == COUNTED else f"Budget for {name}"
                self._boxes[name] = SliderBox(label, partial(self._slide, name), partial(self._type, name))
            amount = number_in(self._budget().get(name))
            text, position = ("", math.inf) if amount is None else (f"{amount:.15g}", amount)
            refused = self._inputs.refused.get("budget") if name == self._at_fault else None
            text = refused.text if refused else text
            self._boxes[name].display(text, position, posed.staircase.span[name], posed.staircase.resolution[name])
            self._boxes[name].complain(refused.why if refused else None)
        if self._at_fault not in resources:
            self._inputs.withdraw("budget")
        if resources != self._shown:
            self._shown = resources
            self._rows.objects = [self._boxes[name].__panel__() for name in resources]
