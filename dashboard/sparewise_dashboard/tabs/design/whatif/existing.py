"""Enter an existing design, and see how far below the staircase it lies."""

from collections.abc import Mapping
from typing import Any

import sparewise as sw
from sparewise_dashboard.answers.design import TIME_LIMIT, Answer
from sparewise_dashboard.answers.price import price_of
from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.whatif.boxes import Boxes
from sparewise_dashboard.tabs.design.whatif.tool import Finding, Tool, button
from sparewise_dashboard.views.design import verdicts
from sparewise_dashboard.views.design import whatif as wording
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.theme import messages

_HINT = "Type your design's counts, or paste a column of them into the first box."

_ON_HAND = "Your design has these units installed, and on its shelf the spares that the table gives as on hand."

Slot = tuple[str, str | None]  # a stage, and one of its parts where it has alternatives


class ExistingTool(Tool):
    DOING = "Placing your design"
    INPUTS = ("existing",)

    def __init__(self, state: State, results: DesignResults) -> None:
        super().__init__(state, results)
        self._slots: list[Slot] = []
        self.boxes = Boxes("Your design's counts", self._type, 200)
        self._start = button("Start from the optimum", self.start_from_optimum)
        self.body.insert(0, self.boxes)
        self.actions.append(self._start)

    def begin(self) -> None:
        if not self._inputs.existing:
            self.start_from_optimum()

    def start_from_optimum(self) -> None:
        if (answer := self._answer) is not None:
            slots, parts = _slots(answer.design.system), answer.design.parts
            self._inputs.existing = _gathered(slots, [_count(parts, slot) for slot in slots])

    def _type(self, counts: list[int | str]) -> None:
        self._inputs.existing = _gathered(self._slots, counts)

    def _subject(self, answer: Answer) -> object:
        return answer.question.system, answer.question.along

    def _find(self, answer: Answer, settings: tuple[dict[str, Any] | None]) -> Finding:
        if not (units := settings[0]):
            return Finding(messages([_HINT], "note"))
        along = answer.question.along
        found = sw.whatif.assess(answer.question.system, units, minimize=along, time_limit=TIME_LIMIT)
        best, cheapest = found.same_resources, found.same_reliability
        markup = f'<p class="verdict">{verdicts.on_existing(found, along)}</p>'
        if wording.tied(best) and not price_of(cheapest.usage, along):
            markup += wording.side_by_side({"Yours": found.design}) + messages([_HINT], "note")
        else:
            rivals = {"Best for its resources": best.after, "Cheapest as good": cheapest.after}
            markup += wording.side_by_side({"Yours": found.design} | rivals)
            markup += wording.stage_changes("To the best", best) + wording.stage_changes("To the cheapest", cheapest)
        markup += messages([_ON_HAND] * found.design.system.shelf, "note")
        markup += wording.unproven([best.after.proven_optimal, cheapest.after.proven_optimal])
        return Finding(markup, Reference("your design", found.design))

    def _show_controls(self) -> None:
        answer, units = self._results.answer, self._inputs.existing or {}
        self._slots = _slots(answer.design.system) if answer else []
        labels = [stage_label(stage) + f", {part}" * (part is not None) for stage, part in self._slots]
        self.boxes.display(labels, [_count(units, slot) for slot in self._slots])
        self.boxes.width = 250 if any(len(label) > 18 for label in labels) else 200
        self._start.disabled = self._answer is None


def _slots(system: sw.System) -> list[Slot]:
    slots: list[Slot] = []
    for stage in system.every_stage:
        names = dict.fromkeys(system.parts[row].name for row in stage.rows)
        slots += [(stage.name, name if len(names) > 1 else None) for name in names]
    return slots


def _count(units: Mapping[str, Any], slot: Slot) -> int | str:
    stage, part = slot
    given = units.get(stage, "")
    if not isinstance(given, Mapping):
        return given if part is None else ""
    return next(iter(given.values()), "") if part is None else given.get(part, "")


def _gathered(slots: list[Slot], counts: list[int | str]) -> dict[str, Any]:
    units: dict[str, Any] = {}
    for (stage, part), count in zip(slots, counts, strict=True):
        if count != "":
            units[stage] = count if part is None else units.get(stage, {}) | {part: count}
    return units
