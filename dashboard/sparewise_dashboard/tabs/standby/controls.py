"""The sliders and number boxes that state a standby problem."""

import math
from contextlib import suppress
from functools import partial
from typing import NamedTuple

import panel as pn
import param

import sparewise as sw
from sparewise.standby.times import time_in
from sparewise_dashboard.state.aside import ExampleMenu
from sparewise_dashboard.state.standby import StandbyInputs
from sparewise_dashboard.tabs.standby.results import StandbyResults
from sparewise_dashboard.views.scales import entry_of
from sparewise_dashboard.widgets.controls import Checkbox, Select, Toggle
from sparewise_dashboard.widgets.layout import example_picker
from sparewise_dashboard.widgets.slider_box import SliderBox


class _Field(NamedTuple):
    label: str
    called: str  # in the engine's messages
    span: tuple[float, float]
    step: float
    unit: str = ""  # a pattern for its label


_FIELDS = {
    "shape": _Field("Shape", "shape", (0.3, 4), 0.05),
    "rate": _Field("Failure rate λ", "rate", (0.05, 5), 0.05, "per {one}"),
    "mean_life": _Field("Mean life 1/λ", "rate", (0.2, 10), 0.1, "{many}"),
    "unit_cost": _Field("Unit cost K", "unit cost", (0.1, 10), 0.1),
    "replacement_cost": _Field("Replacement cost L", "replacement cost", (0, 20), 0.1),
    "horizon": _Field("Horizon T", "horizon", (0, 50), 0.5, "{many}"),
    "idle_cost": _Field("Idle cost c", "idle cost", (0.1, 10), 0.1, "per {one}"),
    "max_units": _Field("Most units in a batch", "maximum of units", (1, 20), 1),
}


def typed_time(text: object, unit: str | None) -> float | str:
    """As `entry_of`, but a time such as '18 months' is converted to the unit in use."""
    with suppress(sw.InputError):
        return time_in(unit, text, "time")
    return entry_of(text)


def labelled(label: str, pattern: str, unit: str | None) -> str:
    return f"{label}, {pattern.format(one=unit.removesuffix('s'), many=unit)}" if pattern and unit else label


def display(control: SliderBox, value: object, span: tuple[float, float], step: float) -> None:
    number = entry_of(value)
    if isinstance(number, str):
        control.display(number, span[0], span, step)
    else:
        control.display(f"{number:.12g}", number, span, step)


def _reciprocal(value: object) -> float | str:
    number = entry_of(value)
    return number if isinstance(number, str) or number <= 0 else 1 / number


class ProblemControls(pn.viewable.Viewer):
    def __init__(
        self, inputs: StandbyInputs, results: StandbyResults, menu: ExampleMenu, stages: pn.viewable.Viewer
    ) -> None:
        super().__init__()
        self._menu = menu
        self._inputs, self._results, self._stages = inputs, results, stages
        self._spans = {name: field.span for name, field in _FIELDS.items()}
        self._boxes = {
            name: SliderBox(field.label, partial(self._slide, name), partial(self._set, name), placeholder="")
            for name, field in _FIELDS.items()
        }
        self._life = Toggle(
            options=["Rate", "Mean life"],
            value="Rate",
            sizing_mode="stretch_width",
            margin=0,
        )
        self._life.param.watch(self._show_values, "value")
        inputs.param.watch(
            self._show_values,
            [*(_FIELDS.keys() - {"mean_life"}), "distribution", "may_idle", "capped", "time_unit"],
            precedence=0,
        )
        results.param.watch(self._show_error, "error")
        self._show_values()
        self._show_error()

    def __panel__(self) -> pn.Column:
        given, boxes = self._inputs.param, self._boxes
        menu = {"sizing_mode": "stretch_width"}
        tick = {"margin": (6, 0, -4, 0)}
        life = Select.from_param(given.distribution, label="Life of a unit", margin=(0, 10, 0, 0), **menu)
        unit = Select.from_param(given.time_unit, label="Unit of time", margin=0, **menu)
        return pn.Column(
            example_picker(self._menu, margin=(4, 0, 12, 0)),
            self._stages,
            pn.Row(life, unit, sizing_mode="stretch_width", margin=(12, 0, 8, 0)),
            self._life,
            *(box for name, box in boxes.items() if name not in ("idle_cost", "max_units")),
            Checkbox.from_param(given.may_idle, label="Allow the system to idle", **tick),
            boxes["idle_cost"],
            Checkbox.from_param(given.capped, label="Include a cap on units", **tick),
            boxes["max_units"],
            sizing_mode="stretch_width",
            margin=(0, 0, 6, 0),
        )

    def _slide(self, name: str, position: float) -> None:
        self._set(name, f"{position:.12g}")  # the browser's steps carry binary rounding

    def _set(self, name: str, text: str) -> None:
        if name == "mean_life":
            self._inputs.rate = _reciprocal(typed_time(text, self._inputs.named_unit))
        elif name == "horizon":
            self._inputs.horizon = typed_time(text, self._inputs.named_unit)
        else:
            setattr(self._inputs, name, entry_of(text))

    def _show_values(self, *_: param.parameterized.Event) -> None:
        given = self._inputs
        shown = {
            "shape": given.distribution != "exponential",
            "rate": self._life.value == "Rate",
            "mean_life": self._life.value != "Rate",
            "idle_cost": given.may_idle,
            "max_units": given.capped,
        }
        for name, box in self._boxes.items():
            value = _reciprocal(given.rate) if name == "mean_life" else entry_of(getattr(given, name))
            size = value
            if (
                name == "replacement_cost"
                and isinstance(value, float)
                and isinstance(k := entry_of(given.unit_cost), float)
            ):
                size = max(value, k)  # L matters only beside K
            display(box, value, *self._scale(name, size))
            box.relabel(labelled(_FIELDS[name].label, _FIELDS[name].unit, given.named_unit))
            box.__panel__().visible = shown.get(name, True)

    def _scale(self, name: str, value: float | str) -> tuple[tuple[float, float], float]:
        """The slider's ends and step. They move by powers of ten to hold a value in other units of time or money."""
        field, (low, high) = _FIELDS[name], self._spans[name]
        scalable = name not in ("shape", "max_units") and isinstance(value, float) and 1e-100 < value < 1e100
        if scalable and not max(low, field.step * high / field.span[1]) * 0.999 <= float(value) <= high * 1.001:
            factor = 10.0 ** math.ceil(math.log10(float(value) / field.span[1]))
            self._spans[name] = (field.span[0] * factor, field.span[1] * factor)
        return self._spans[name], field.step * self._spans[name][1] / field.span[1]

    def _show_error(self, *_: param.parameterized.Event) -> None:
        """Repeat the message under the control that it names first."""
        message = str(self._results.error or "")
        named = min((f.called for f in _FIELDS.values() if f.called in message), key=message.index, default=None)
        for name, box in self._boxes.items():
            box.complain(message if _FIELDS[name].called == named else None)
