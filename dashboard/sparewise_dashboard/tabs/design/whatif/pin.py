"""Pin a scenario, and compare whatever follows with it."""

from functools import lru_cache
from typing import Any

import param

import sparewise as sw
from sparewise_dashboard.answers.design import Answer, Asked
from sparewise_dashboard.answers.price import name_of
from sparewise_dashboard.answers.references import OtherStaircase, Reference
from sparewise_dashboard.answers.safety import level_drawn, limits_trips, on_offer
from sparewise_dashboard.state.pinned import Pinned, pin_of
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.whatif.tool import Finding, Tool, button
from sparewise_dashboard.views.design import verdicts
from sparewise_dashboard.views.design import whatif as wording
from sparewise_dashboard.views.design.verdicts import question_in_words, table_edits
from sparewise_dashboard.views.theme import messages

_HINT = "Pin this scenario, then change a budget, a cell or the whole table: the plot keeps both staircases."
_UNLIKE = "Only one of the two is a safety function, so they share no table or plot."


class _Solved:
    """A pinned scenario, with all that need not be worked out again when a slider moves."""

    def __init__(self, data: dict[str, Any]) -> None:
        self.data, self.pinned = data, Pinned.read(data)
        system, inputs = self.pinned.system, self.pinned.design
        self.asked = Asked(system, *inputs.applied_to(system), inputs.weights_for(system), inputs.prices_for(system))
        self.design = sw.solve(self.asked.system, **self.asked.arguments)
        self.staircase = OtherStaircase(
            on_offer(system, level_drawn(system, self.asked.target), limits_trips(system, self.asked.budget))
        )
        self.reference = lru_cache(1)(lambda steps: Reference("pinned", self.design, steps))
        self.edits = lru_cache(1)(lambda system: table_edits(self.asked.system, system))


class PinTool(Tool):
    DOING = "Solving the pinned scenario"
    INPUTS = ("pinned",)

    def __init__(self, state: State, results: DesignResults) -> None:
        super().__init__(state, results)
        self._solved: _Solved | None = None
        self._pin = button("Pin this", self.pin)
        self._back, self._unpin = button("Go back to the pin", self.go_back), button("Unpin", self.unpin)
        self.actions.extend([self._pin, self._back, self._unpin])

    def begin(self) -> None:
        if self._inputs.pinned is None:
            self.pin()

    def pin(self) -> None:
        if self._answer is not None:
            self._inputs.pinned = pin_of(self._state)

    def unpin(self) -> None:
        self._inputs.pinned = None

    def go_back(self) -> None:
        if (pinned := self._pinned) is not None:
            pinned.restore(self._state)

    @property
    def _pinned(self) -> Pinned | None:
        solved = self._solved
        return solved.pinned if solved is not None and solved.data == self._inputs.pinned else None

    def _find(self, answer: Answer, settings: tuple[dict[str, Any] | None]) -> Finding:
        if (data := settings[0]) is None:
            self._solved = None
            return Finding(messages([_HINT], "note"))
        if (solved := self._solved) is None or solved.data != data:
            try:
                solved = self._solved = _Solved(data)
            except sw.SparewiseError as error:
                raise sw.InputError(
                    f"The pinned scenario cannot be used. Unpin it, or pin this one.\n{error}"
                ) from None
        now, change = Asked.of(answer), sw.whatif.compare(solved.design, answer.design)
        if solved.asked.system.judged_by.adds != now.system.judged_by.adds:
            return Finding(f'<p class="verdict">{verdicts.against_pin(change, True)}</p>' + messages([_UNLIKE], "note"))
        questions = [question_in_words(solved.asked), question_in_words(now)]
        edits = solved.edits(now.system)
        markup = (
            f'<p class="verdict">{verdicts.against_pin(change, bool(edits) or questions[0] != questions[1])}</p>'
            + wording.side_by_side({"Pinned": solved.design, "Now": answer.design}, change, questions)
            + wording.stage_changes("Design", change)
            + wording.listing("Table", edits)
            + wording.unproven([solved.design.proven_optimal, answer.design.proven_optimal])
        )
        steps = solved.staircase.steps(now.along, solved.asked.budget, answer.question.window)
        if steps is None:
            markup += messages([f"The pinned table has no {name_of(now.along)}, so it is not on the plot."], "note")
        return Finding(markup, solved.reference(steps))

    def _take_off_plot(self, *_: param.parameterized.Event) -> None:
        """A pin does not depend on the present question."""
        if self._pinned is None:
            self.reference = None

    def _show_controls(self) -> None:
        self._pin.disabled = self._answer is None
        self._back.visible = self._pinned is not None
        self._unpin.visible = self._inputs.pinned is not None
