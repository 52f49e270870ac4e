"""The mission time and the mixing switch, each on show only for a table that has a use for it."""

import math

import panel as pn
import panel_material_ui as pmui
import param

from sparewise_dashboard.design.scales import number_in
from sparewise_dashboard.parts.inputs import PartsInputs, usual_mission
from sparewise_dashboard.slider_box import SliderBox


class MissionControls(pn.viewable.Viewer):
    def __init__(self, parts: PartsInputs) -> None:
        super().__init__()
        self._parts = parts
        self._time = SliderBox("Mission time, hours", self._slide, self._type, placeholder="")
        self._mixing = pmui.Switch.from_param(
            parts.param.mixing,
            label="Mix different parts in a stage",
            description="",
            size="small",
            margin=(6, 0, 0, 6),
        )
        self._layout = pn.Column(sizing_mode="stretch_width")
        self._shown: list[pn.viewable.Viewable] = []
        parts.param.watch(self._show, ["system", "error"])
        self._show()

    def __panel__(self) -> pn.Column:
        return self._layout

    def _slide(self, power: float) -> None:
        self._parts.mission_time = float(f"{10**power:.2g}")

    def _type(self, text: str) -> None:
        if (hours := number_in(text)) is None or hours <= 0:
            self._time.complain(f"{text!r} is not a time. Write the hours as a number above 0, such as 8760.")
        else:
            self._time.complain(None)
            self._parts.mission_time = hours

    def _show(self, *_: param.parameterized.Event) -> None:
        if (system := self._parts.system) is None:
            return
        shown: list[pn.viewable.Viewable] = []
        if system.mission_time is not None:
            hours, middle = self._parts.mission_time or system.mission_time, math.log10(usual_mission(system))
            self._time.display(f"{hours:.15g}", math.log10(hours), (middle - 1, middle + 2), 0.02)
            self._time.complain(None)
            shown.append(self._time.__panel__())
        if any(sum(system.parts[row].is_active for row in stage.rows) > 1 for stage in system.stages):
            shown.append(self._mixing)
        if shown != self._shown:
            self._shown, self._layout.objects = shown, list(shown)
