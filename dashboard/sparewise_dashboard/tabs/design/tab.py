"""The layout of the Design tab: the question and the parts on the left, the answer on the right."""

import panel_material_ui as pmui
import param

from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.plots.design.built import ranking
from sparewise_dashboard.plots.design.summary import summary
from sparewise_dashboard.plots.summary import faded
from sparewise_dashboard.plots.theme import card
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.design.controls import QuestionControls
from sparewise_dashboard.tabs.design.details import DetailsView
from sparewise_dashboard.tabs.design.formula import FormulaOverlay
from sparewise_dashboard.tabs.design.lifetime import LifetimeView
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.tabs.design.whatif.view import WhatIfView
from sparewise_dashboard.widgets.layout import Tab, column
from sparewise_dashboard.widgets.live import LiveMarkup
from sparewise_dashboard.widgets.parts.editor import ExamplePicker, PartsEditor
from sparewise_dashboard.widgets.parts.mission import MissionControls
from sparewise_dashboard.widgets.staircase import StaircaseView

_NARROW, _WIDE = ({"flex": f"1 1 {width}", "min-width": "0"} for width in ("420px", "100%"))


class DesignTab(Tab):
    def __init__(self, state: State) -> None:
        super().__init__()
        self.results = DesignResults(state.parts, state.design)
        self._parts, self._editor = state.parts, PartsEditor(state)
        self._summary, self._ranking_first, self._ranking_last = LiveMarkup(), LiveMarkup(), LiveMarkup()
        self._ranking_card = card(self._ranking_last)
        self._ranked: tuple[AsBuilt | None, bool] = (None, False)
        question = column(
            card(ExamplePicker(state), QuestionControls(state.design, self.results), MissionControls(state.parts)),
            self._editor,
            width=420,
        )
        self._editor.param.watch(lambda wide: question.param.update(styles=_WIDE if wide.new else _NARROW), "wide")
        self.whatif, overlay = WhatIfView(state, self.results), FormulaOverlay(state.design, self.results)
        staircase = StaircaseView(state.design, self.results, _formula_menu(state))
        staircase.param.update(references=self.whatif.references, line=overlay.line, note=overlay.note)
        self.whatif.param.watch(lambda drawn: staircase.param.update(references=drawn.new), "references")
        overlay.param.watch(lambda *_: staircase.param.update(line=overlay.line, note=overlay.note), ["line", "note"])
        answer = column(
            card(self._summary, self._ranking_first),
            staircase,
            self.whatif,
            DetailsView(self.results),
            LifetimeView(self.results),
            self._ranking_card,
            width=680,
            grow=8,
        )
        self.columns = question, answer
        self.results.param.watch(self._show_answer, ["answer", "built", "stale", "error"])
        self._show_answer()

    def _show_answer(self, *_: param.parameterized.Event) -> None:
        answer, stale = self.results.answer, self.results.stale
        built, outdated = self.results.built, self._parts.error is not None
        self._summary.object = summary(answer, stale, built, outdated)
        if built and (built, outdated) != self._ranked:
            self._ranked = (built, outdated)
            table = ranking(built)
            shown = faded(table, outdated)
            self._ranking_first.object, self._ranking_last.object = (shown, "") if built.leads else ("", shown)
            self._ranking_card.visible = bool(table) and not built.leads
        self._editor.grid.show_units(self._parts.units_by_row(answer.design) if answer and not stale else {})


def _formula_menu(state: State) -> pmui.Select:
    return pmui.Select.from_param(
        state.design.param.formula,
        description=None,
        size="small",
        width=215,
        margin=(0, 10, 0, 0),
        align="center",
        sx={"& .MuiSelect-select": {"py": "4px", "fontSize": "13px"}},
    )
