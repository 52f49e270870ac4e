"""The tools that vary the failure data: what a better part would bring, and how far to trust the design."""

from typing import Any

import param

import sparewise as sw
from sparewise.support.validation import unreliability_of
from sparewise_dashboard.answers.design import Answer, Asked
from sparewise_dashboard.answers.price import short_name
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.whatif.boxes import Boxes
from sparewise_dashboard.tabs.design.whatif.tool import Finding, Tool
from sparewise_dashboard.views.design import doubt, verdicts
from sparewise_dashboard.views.design import whatif as wording
from sparewise_dashboard.views.theme import messages


class ImproveTool(Tool):
    DOING = "Improving each part in turn"
    INPUTS = ()
    HEAVY = True

    def _find(self, answer: Answer, settings: tuple[()]) -> Finding:
        asked = Asked.of(answer)
        ranking = sw.whatif.improvements(asked.system, **asked.arguments)
        return Finding(
            verdicts.improvements(ranking, answer.design, short_name(asked.along))
            + wording.unproven(ranking["proven_optimal"])
        )


_LABELS = ("Error factor", "Samples", "Seed", "Target to meet")


class UncertaintyTool(Tool):
    DOING = "Sampling the failure data"
    INPUTS = ("error_factor", "samples", "seed")
    HEAVY = True

    def __init__(self, state: State, results: DesignResults) -> None:
        super().__init__(state, results)
        self.boxes = Boxes("Uncertainty settings", self._type, 180)
        self.body.insert(0, self.boxes)

    def _sources(self) -> list[tuple[param.Parameterized, tuple[str, ...]]]:
        return [*super()._sources(), (self._state.design, ("target",))]

    def _settings(self) -> tuple[Any, ...]:
        return *super()._settings(), self._state.design.target

    def _type(self, values: list[int | str]) -> None:
        self._inputs.param.update(dict(zip(self.INPUTS, values, strict=False)))
        if str(values[-1]) != str(self._state.design.target):
            self._state.design.target = values[-1]

    def _show_controls(self) -> None:
        self.boxes.display(_LABELS, self._settings())

    def _find(self, answer: Answer, settings: tuple[Any, ...]) -> Finding:
        asked, (factor, samples, seed, target) = Asked.of(answer), settings
        target = target if asked.target is None else asked.target
        allowed = unreliability_of(target, "target")
        found = sw.whatif.uncertainty(
            asked.system, error_factor=None if factor == "" else factor, samples=samples, seed=seed, **asked.arguments
        )
        return Finding(
            f'<div class="doubt">{doubt.odds(found, target, asked)}{doubt.histogram(found, allowed)}</div>'
            + messages([f"{doubt.assumption(asked.system, factor)} {doubt.precision(found)}"], "note")
            + wording.unproven([found.design.proven_optimal, found.warnings == found.design.warnings])
        )
