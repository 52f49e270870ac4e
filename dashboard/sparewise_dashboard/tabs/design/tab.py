"""The layout of the Design tab: the question beside or just above its answer, whatever the width."""

import panel as pn
import param

from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.controls import QuestionControls
from sparewise_dashboard.tabs.design.details import DetailsView
from sparewise_dashboard.tabs.design.drawings import ChangesView, LifetimeView, TotalView
from sparewise_dashboard.tabs.design.formula import FormulaOverlay
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.whatif.view import WhatIfView
from sparewise_dashboard.views.design.built import ranking
from sparewise_dashboard.views.design.summary import summary
from sparewise_dashboard.views.summary import awaiting, faded
from sparewise_dashboard.views.theme import card
from sparewise_dashboard.views.tracks import answered
from sparewise_dashboard.widgets.headline import LiveHeadline
from sparewise_dashboard.widgets.layout import Tab, fading, placed, when_needed
from sparewise_dashboard.widgets.live import LiveMarkup, markup_card
from sparewise_dashboard.widgets.parts.editor import PartsEditor, example_controls
from sparewise_dashboard.widgets.parts.mission import MissionControls
from sparewise_dashboard.widgets.staircase import StaircaseView
from sparewise_dashboard.widgets.structure.selection import SelectionBar

_GRID = """
:host {
  display: grid !important; min-width: 0 !important; align-items: start;
  grid-template: "question" "answer" "parts" "details" / minmax(0, 1fr);
}
@container (min-width: 720px) {
  :host { grid-template: "question answer" "parts parts" "details details" / minmax(335px, 1fr) minmax(0, 2.4fr); }
}
@container (min-width: 1160px) {
  :host(:not(.wide)) {
    grid-template: "question answer" auto "parts answer" auto "parts details" 1fr / minmax(440px, 1fr) minmax(0, 1.8fr);
  }
}
"""


class DesignTab(Tab):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.results = DesignResults(state.parts, state.design)
        self._state, self._parts, self._editor = state, state.parts, PartsEditor(state)
        self._summary = LiveHeadline(self.results.channel)
        self._ranking_first, self._ranking_last = LiveMarkup(visible=False), markup_card(visible=False)
        self._ranked: tuple[AsBuilt | None, bool, bool] = (None, False, False)
        question = card(
            QuestionControls(state.design, self.results, state.parts, *example_controls(state)),
            MissionControls(state.parts),
        )
        self.whatif, overlay = WhatIfView(state, self.results), FormulaOverlay(state.design, self.results)
        staircase = StaircaseView(state.design, self.results, ["formula"])
        if overlay.note:
            staircase.overlay(overlay.line, overlay.note)
        self._staircase, self._compared = staircase, list[Reference]()
        self.whatif.param.watch(self._compare, "references")
        self.results.rivals.param.watch(self._compare, ["answer", "stale"])
        self.results.rivals.param.watch(self._show_answer, "answer")
        self._compare()
        overlay.param.watch(lambda *_: staircase.overlay(overlay.line, overlay.note), ["line", "note"])
        details = DetailsView(self.results, state.design, state.parts, self._editor.selection)
        self._optimised = pn.Column(sizing_mode="stretch_width")
        when_needed(self._optimised, TotalView(self.results), staircase, self.whatif)
        when_needed(words := card(self._summary), self._ranking_first)
        below = _area("details", details)
        when_needed(below, ChangesView(self.results), LifetimeView(self.results), self._ranking_last)
        grid = pn.Column(
            placed(question, grid_area="question"),
            placed(self._editor.__panel__(), grid_area="parts"),
            _area("answer", words, self._optimised),
            fading(below, self.results, when_stale=False),
            SelectionBar(state.parts, self._editor.selection, self._editor.history),
            sizing_mode="stretch_width",
            stylesheets=[_GRID],
        )
        self._editor.param.watch(lambda wide: grid.param.update(css_classes=["wide"] * wide.new), "wide")
        self.columns = (grid,)
        self.results.param.watch(self._show_answer, ["answer", "built", "unpriced", "stale", "error", "overdue"])
        state.param.watch(self._show_answer, "example")
        state.parts.param.watch(self._show_answer, "refused")
        self._show_answer()

    @property
    def opening(self) -> str:
        """The answer in words, if there is one yet."""
        return self._summary.object if self.results.answer else ""

    def _compare(self, *_: param.parameterized.Event) -> None:
        """A what-if tool's staircases take the place of the rivals'."""
        rivals = self.results.rivals
        references = self.whatif.references or (rivals.answer.references if rivals.answer and not rivals.stale else [])
        if references != self._compared:
            self._compared = references
            self._staircase.compare_with(references)

    def _show_answer(self, *_: param.parameterized.Event) -> None:
        answer, stale = self.results.answer, self.results.stale
        built, outdated = self.results.standing, self.results.standing_is_old
        is_own = self._state.example == "own"  # not the diagram's switch, which would then move under the pointer
        said = awaiting(
            summary(answer, stale, built, outdated, is_own, self.results.rivals.answer), self.results.overdue
        )
        self._summary.write(said, answered(self.results.settled))
        self._optimised.visible = not self.results.is_only_evaluated
        if built and (built, outdated, leads := built.leads(is_own)) != self._ranked:
            self._ranked = (built, outdated, leads)
            table = ranking(built)
            shown = faded(table, outdated)
            self._ranking_first.object, self._ranking_last.object = (shown, "") if leads else ("", shown)
            self._ranking_first.visible, self._ranking_last.visible = bool(table) and leads, bool(table) and not leads
        self._editor.grid.show_units(self._parts.units_by_row(answer.design) if answer and not stale else {})


def _area(name: str, *content: pn.viewable.Viewable | pn.viewable.Viewer) -> pn.Column:
    return pn.Column(*content, sizing_mode="stretch_width", styles={"grid-area": name, "min-width": "0"})
