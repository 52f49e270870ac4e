"""The fleet, the measure, and the budgets or the target."""

import math
from contextlib import suppress
from functools import partial

import panel as pn
import param

import sparewise as sw
from sparewise.files.meaning.vocabulary import find_name, meaning_of
from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.stock import label_of, shortfall_at, stock_list_of
from sparewise.support.validation import amount_in, fraction, hours
from sparewise_dashboard.answers.design import Chart
from sparewise_dashboard.answers.spares.results import SparesResults
from sparewise_dashboard.state.aside import ExampleMenu
from sparewise_dashboard.state.spares.examples import OFFERED
from sparewise_dashboard.state.spares.inputs import SparesInputs, usual_target
from sparewise_dashboard.views.scales import chance_in, in_unit, nines_of, number_in, target_at, target_span, unit_of
from sparewise_dashboard.views.spares.words import for_the_tab, time_of
from sparewise_dashboard.views.theme import html, messages
from sparewise_dashboard.widgets.controls import Controls, Toggle
from sparewise_dashboard.widgets.layout import example_picker, toggle
from sparewise_dashboard.widgets.slider_box import Budgets, SliderBox, TextBox
from sparewise_dashboard.widgets.uploads.view import Uploader

#: The label of each setting's box, and what a blank one means.
_SETTINGS = {
    "fleet": ("Systems", "1"),
    "bases": ("Bases", "one site"),
    "mission_time": ("Mission time", "none"),
    "confidence": ("Confidence", "estimate"),
}
_OWN = "The items are at the foot of the page."


class FleetControls(pn.viewable.Viewer):
    def __init__(self, inputs: SparesInputs, menu: ExampleMenu, uploader: Uploader) -> None:
        super().__init__()
        self._menu = menu
        self._uploader = uploader
        self._units: dict[str, str] = {}
        self._inputs, self._message, self._hint = inputs, html(), html()
        self._boxes = {
            name: TextBox(label, partial(self._type, name), blank) for name, (label, blank) in _SETTINGS.items()
        }
        self._measure = Toggle(
            options=inputs.param.measure.get_range(),
            value=inputs.measure,
            sizing_mode="stretch_width",
            margin=(10, 0, 0, 0),
        )
        self._show()
        self._measure.param.watch(self._choose_measure, "value")
        inputs.param.watch(self._show, [*_SETTINGS, "measure", "example", "table", "error"])

    def __panel__(self) -> pn.Column:
        picker = example_picker(self._menu)
        boxes = pn.Row(*self._boxes.values(), sizing_mode="stretch_width", margin=(6, 0, 0, 0), styles={"gap": "8px"})
        source = pn.Row(
            self._hint, Controls(*self._uploader.buttons, align="center"), sizing_mode="stretch_width", margin=0
        )
        return pn.Column(
            picker, source, self._uploader, boxes, self._message, self._measure, sizing_mode="stretch_width"
        )

    def _type(self, name: str, typed: str) -> None:
        """A link carries only numbers, so what can be read as one is kept as one."""
        if typed != self._text_of(name):
            value = in_unit(typed, self._units.get(name, "")) or self._inputs.param[name].default
            with suppress(sw.InputError):
                if name == "mission_time" and value:
                    value = hours(value, name)
                elif name == "confidence" and value:
                    value = float(fraction(value, name))
                elif isinstance(value, str) and (count := amount_in(value, money=False)) and count == int(count):
                    value = int(count)
            setattr(self._inputs, name, value)
            self._show()

    def _text_of(self, name: str) -> str:
        value = getattr(self._inputs, name)
        return time_of(value) if name == "mission_time" and isinstance(value, int | float) else _text(value)

    def _choose_measure(self, chosen: param.parameterized.Event) -> None:
        """A chance is no target for a number of backorders, nor the other way round."""
        if chosen.new != (measure := self._inputs.measure):
            target = (
                usual_target(chosen.new)
                if any(STOCK_MEASURES[x].falls for x in (measure, chosen.new))
                else self._inputs.target
            )
            self._inputs.param.update(measure=chosen.new, target=target)

    def _show(self, *_: param.parameterized.Event) -> None:
        inputs = self._inputs
        for name, box in self._boxes.items():
            box.write(text := self._text_of(name))
            self._units[name] = unit_of(text, self._units.get(name, ""))
        from_records = "failures" in (meaning_of(str(header)) for header in inputs.table.columns)
        self._boxes["confidence"].visible = from_records or inputs.confidence is not None
        self._measure.value = inputs.measure
        self._hint.object = messages([OFFERED[inputs.example].hint if inputs.example in OFFERED else _OWN], "note")
        self._message.object = messages(self._faults())

    def _faults(self) -> list[str]:
        """The table is out of sight from here, so its first fault is repeated."""
        if (error := self._inputs.error) is None:
            return []
        if not error.problems:
            return [for_the_tab(str(error))]
        more = f" The list below has {len(error.problems):,} faults." * (len(error.problems) > 1)
        return [for_the_tab(error.problems[0].message) + more]


class GoalControls(pn.viewable.Viewer):
    def __init__(self, inputs: SparesInputs, results: SparesResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._target = SliderBox(
            "Target", self._slide_target, partial(setattr, inputs, "target"), "", channel=results.channel, name="target"
        )
        self._budgets, self._shown = Budgets(self._set_budget, results.channel), list[SliderBox]()
        self._rows, self._message = pn.Column(sizing_mode="stretch_width"), html()
        inputs.param.watch(self._show, ["goal", "budget", "limits", "target"])
        results.param.watch(self._show, ["chart", "error"])
        self._show()

    def __panel__(self) -> pn.Column:
        goal = toggle(self._inputs.param.goal, margin=(6, 0, 0, 0))
        return pn.Column(goal, self._rows, self._message, sizing_mode="stretch_width")

    def _budget_for(self, chart: Chart) -> dict[str, float | str | None]:
        named = self._inputs.budgets.items()
        return {own: amount for name, amount in named if (own := find_name(name, chart.system.resources))}

    def _set_budget(self, resource: str, amount: float | str | None) -> None:
        if chart := self._results.chart:
            budget = {name: x for name, x in (self._budget_for(chart) | {resource: amount}).items() if x is not None}
            setattr(self._inputs, "budget" if self._inputs.goal == "budget" else "limits", budget)

    def _slide_target(self, position: float) -> None:
        by_count = STOCK_MEASURES[self._inputs.measure].falls
        self._inputs.target = float(f"{10**-position:.2g}") if by_count else target_at(position)

    def _show_target(self, chart: Chart) -> None:
        """To the right is better, whatever the measure."""
        stores, target = stock_list_of(chart.system), self._inputs.target
        worst, best = shortfall_at(stores, chart.hull.unreliability[[0, -1]]).tolist()
        if stores.judged_by.falls:
            ends = (worst, best, number_in(target) or 0)
            low, high, position = (-math.log10(max(each, 1e-12)) for each in ends)
            span = math.floor(low * 20) / 20, math.floor(high * 20) / 20
        else:
            position, span = nines_of(chance_in(target)), target_span(1 - worst, 1 - best)
        self._target.relabel(f"Target for {label_of(stores.measure)}")
        self._target.display(_text(target), position, span, 0.01)

    def _show(self, *_: param.parameterized.Event) -> None:
        chart, error, shown = self._results.chart, self._results.error, []
        if chart is not None and self._inputs.goal != "held":
            by_target = self._inputs.goal == "target"
            if by_target:
                self._show_target(chart)
            limited = [name for name in chart.system.resources if not by_target or name != chart.resource]
            shown = [self._target] * by_target + self._budgets.show(limited, self._budget_for(chart), chart.staircase)
        if shown != self._shown:
            self._shown, self._rows.objects = shown, [each.__panel__() for each in shown]
        cause = self._budgets.at_fault(error, self._budget_for(chart) if chart else {})
        for each in shown:
            each.complain(str(error) if each is cause else None)
        self._message.object = messages([str(error)] if error and cause not in shown else [])


def _text(value: object) -> str:
    return "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
