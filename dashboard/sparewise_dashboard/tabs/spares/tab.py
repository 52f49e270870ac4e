"""The layout of the Spares tab: the question beside its answer, then what to buy, then the list of items."""

import panel as pn
import param

from sparewise.files.meaning.vocabulary import find_name
from sparewise_dashboard.answers.spares.results import SparesResults
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.spares.controls import FleetControls, GoalControls
from sparewise_dashboard.tabs.spares.details import DetailCards
from sparewise_dashboard.tabs.spares.editor import ItemsEditor
from sparewise_dashboard.tabs.spares.staircase import StockStaircase
from sparewise_dashboard.views.spares.summary import OWN_STYLES, summary
from sparewise_dashboard.views.summary import awaiting
from sparewise_dashboard.views.theme import STYLES, card
from sparewise_dashboard.views.tracks import answered
from sparewise_dashboard.widgets.headline import LiveHeadline
from sparewise_dashboard.widgets.layout import Tab

_GRID = """
:host {
  display: grid !important; min-width: 0 !important; align-items: start;
  grid-template: "question" "answer" "rule" "stock" "items" / minmax(0, 1fr);
}
@container (min-width: 720px) {
  :host {
    grid-template: "question answer" auto "rule answer" 1fr "stock stock" "items items"
      / minmax(350px, 1fr) minmax(0, 2.1fr);
  }
}
"""


class SparesTab(Tab):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._inputs = inputs = state.spares
        self.results = results = SparesResults(inputs)
        self.editor, details = ItemsEditor(inputs), DetailCards(inputs, results)
        self._summary = LiveHeadline(results.channel, stylesheets=[STYLES, OWN_STYLES])
        areas: dict[str, list[object]] = {
            "question": [
                card(FleetControls(inputs, state.menus["spares"], self.editor.uploader), GoalControls(inputs, results))
            ],
            "answer": [card(self._summary), StockStaircase(inputs, results)],
            "rule": [details.rule],
            "stock": [details.items],
            "items": [self.editor],
        }
        placed = (
            pn.Column(*content, sizing_mode="stretch_width", styles={"grid-area": name, "min-width": "0"})
            for name, content in areas.items()
        )
        self.columns = (pn.Column(*placed, sizing_mode="stretch_width", stylesheets=[_GRID]),)
        results.param.watch(self._show_answer, ["answer", "stale", "error", "overdue"])
        results.details.param.watch(self._show_answer, "answer")
        inputs.param.watch(self._show_answer, ["budget", "limits"])
        self._show_answer()

    def _show_answer(self, *_: param.parameterized.Event) -> None:
        answer, details = self.results.answer, self.results.details.answer
        measures = answer.measures if answer else None
        if answer and details and details.stock is answer.stock:
            measures = details.measures
        said = summary(answer, self.results.stale, measures, self._warnings())
        self._summary.write(awaiting(said, self.results.overdue), answered(self.results.settled))

    def _warnings(self) -> list[str]:
        """They are shown with a refusal too, which a misread list may have caused."""
        if (system := self._inputs.system) is None:
            return []
        unused = [name for name in self._inputs.budgets if not find_name(name, system.resources)]
        said = [f"The budget for '{name}' is not used, as the list has no such resource." for name in unused]
        answer = None if self.results.stale else self.results.answer
        own = answer.stock.warnings[len(answer.design.system.warnings) :] if answer else ()
        return [*system.warnings, *own, *said * (not self._inputs.unchecked)]
