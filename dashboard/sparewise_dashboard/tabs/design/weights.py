"""The weights of the sum that stands for the cost."""

import panel as pn
import panel_material_ui as pmui
import param

from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.whatif.boxes import Boxes
from sparewise_dashboard.views.scales import entry_of


class Weights(pn.viewable.Viewer):
    """Built when a cost is first minimised of a table with several resources."""

    def __init__(self, inputs: DesignInputs, results: DesignResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._layout = pn.Column(sizing_mode="stretch_width", visible=False)
        self._resources: list[str] = []
        inputs.param.watch(self._show, ["goal", "weights"])
        results.param.watch(self._show, ["chart", "built"])
        self._show()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _show(self, *_: param.parameterized.Event) -> None:
        if (built := self._results.built) is None:
            return
        self._resources, weights = list(built.system.resources), self._inputs.weights_for(built.system)
        self._layout.visible = bool(weights) or (self._inputs.goal != "budget" and len(self._resources) > 1)
        if not self._layout.visible:
            return
        if not self._layout.objects:
            self._switch = pmui.Checkbox(label="Minimise a weighted sum", size="small", margin=(4, 0, 0, 0))
            self._boxes = Boxes("Weights in the sum", self._type, 240)
            self._switch.param.watch(self._turn, "value")
            self._layout.objects = [self._switch, self._boxes]
        self._switch.value = self._boxes.visible = bool(weights)
        labels = [f"Each 1 of {name} counts" for name in self._resources]
        self._boxes.display(labels, [weights.get(name, 0) for name in self._resources])

    def _turn(self, event: param.parameterized.Event) -> None:
        if (built := self._results.built) and event.new != bool(self._inputs.weights_for(built.system)):
            self._inputs.weights = dict.fromkeys(self._resources, 1) if event.new else {}

    def _type(self, values: list[int | str]) -> None:
        """What is not a number is kept as typed, and the answer names it."""
        numbers = [x if isinstance(x, int) else entry_of(x) for x in values]
        self._inputs.weights = {name: x or 0 for name, x in zip(self._resources, numbers, strict=False)}
