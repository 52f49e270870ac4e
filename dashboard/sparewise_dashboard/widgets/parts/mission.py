"""The measure, mission time, confidence and switches, each on show only for a table that has a use for it."""

import math
from functools import cached_property

import panel as pn
import param

import sparewise as sw
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.support import display, validation
from sparewise_dashboard.state.parts import PartsInputs, usual_mission
from sparewise_dashboard.views.scales import chance_in
from sparewise_dashboard.widgets.controls import Checkbox, Controls
from sparewise_dashboard.widgets.layout import toggle
from sparewise_dashboard.widgets.slider_box import SliderBox

_NO_BOUND = 49  # percent: the slider's left end, which asks for the best estimate
_SWITCHES = {
    "mixing": "Mix different parts in a stage",
    "shelf": "Keep spares on the shelf",
    "redesign": "Redesign: installed units may go",
}
_OTHER_VOTES = "Redesign: try other votes and intervals"
_YEAR, _MOST_YEARS = 8760, 40


class MissionControls(pn.viewable.Viewer):
    def __init__(self, parts: PartsInputs) -> None:
        super().__init__()
        self._parts = parts
        self._layout = pn.Column(sizing_mode="stretch_width")
        self._shown: list[pn.viewable.Viewable] = []
        self._switches: dict[str, Controls] = {}
        parts.param.watch(self._show, ["system", "unpriced", "error", "refused"])
        self._show()

    def __panel__(self) -> pn.Column:
        return self._layout

    @cached_property
    def _time(self) -> SliderBox:
        return SliderBox("Mission time, hours", self._slide, self._type, placeholder="")

    @cached_property
    def _life(self) -> SliderBox:
        return SliderBox("Life of the function", self._slide_life, self._type, placeholder="")

    @cached_property
    def _confidence(self) -> SliderBox:
        return SliderBox("Confidence in the rates", self._slide_level, self._type_level, "best estimate")

    def _switch(self, name: str, label: str = "") -> Controls:
        if (label := label or _SWITCHES[name]) not in self._switches:
            switch = Checkbox.from_param(self._parts.param[name], label=label, look="switch", margin=(6, 0, 0, 0))
            self._switches[label] = switch.__panel__()
        return self._switches[label]

    @cached_property
    def _measure(self) -> Controls:
        return toggle(self._parts.param.measure, margin=(12, 0, 2, 0)).__panel__()

    def _slide(self, power: float) -> None:
        self._parts.mission_time = float(f"{10**power:.2g}")

    def _slide_life(self, years: float) -> None:
        self._parts.mission_time = years * _YEAR

    def _type(self, text: str) -> None:
        try:
            self._parts.mission_time = validation.hours(text, "mission time")
        except sw.InputError as error:
            self._parts.refuse("mission_time", text, str(error))

    def _slide_level(self, percent: float) -> None:
        self._parts.confidence = None if percent <= _NO_BOUND else f"{percent:.0f}%"

    def _type_level(self, text: str) -> None:
        self._parts.confidence = text or None

    def _show(self, *_: param.parameterized.Event) -> None:
        if (system := self._parts.unpriced or self._parts.system) is None:
            return
        shown: list[pn.viewable.Viewable] = []
        meanings = {meaning_of(str(header)) for header in self._parts.table.columns}
        is_safety = system.judged_by.adds
        if ("mttr" in meanings and not is_safety) or self._parts.measure == "reliability":
            shown.append(self._measure)
        if is_safety and system.mission_time is not None:
            hours, refused = self._parts.mission_time or system.mission_time, self._parts.refused.get("mission_time")
            text = refused.text if refused else display.format_period(hours)
            self._life.display(text, hours / _YEAR, (1, _MOST_YEARS), 1)
            self._life.complain(refused.why if refused else None)
            shown.append(self._life)
        elif system.mission_time is not None:
            hours, middle = self._parts.mission_time or system.mission_time, math.log10(usual_mission(system))
            refused = self._parts.refused.get("mission_time")
            text = refused.text if refused else f"{hours:.15g}"
            self._time.display(text, math.log10(hours), (middle - 1, middle + 2), 0.02)
            self._time.complain(refused.why if refused else None)
            shown.append(self._time.__panel__())
        else:
            self._parts.withdraw("mission_time")
        level = self._parts.confidence
        if level is not None or "failures" in meanings:
            text = "" if level is None else level if isinstance(level, str) else f"{100 * level:.12g}%"
            self._confidence.display(text, 100 * chance_in(level), (_NO_BOUND, 99), 1)
            shown.append(self._confidence.__panel__())
        if (is_safety and self._parts.mixing) or any(
            sum(system.parts[row].kind.can_mix for row in stage.rows) > 1 for stage in system.every_stage
        ):
            shown.append(self._switch("mixing"))
        if self._parts.shelf or {"turnaround", "mttr"} <= meanings:
            shown.append(self._switch("shelf"))
        if is_safety:
            shown.append(self._switch("redesign", _OTHER_VOTES))
        elif self._parts.redesign or system.floors:
            shown.append(self._switch("redesign"))
        if shown != self._shown:
            self._shown, self._layout.objects = shown, list(shown)
