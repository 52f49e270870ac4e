"""The cards that follow the answer: what the common rule would cost, and what to buy."""

import pandas as pd
import panel as pn
import param

from sparewise_dashboard.answers.spares.results import SparesResults
from sparewise_dashboard.answers.spares.stock import SHORT
from sparewise_dashboard.state.spares.inputs import SparesInputs
from sparewise_dashboard.views.questions import stock_question
from sparewise_dashboard.views.spares.summary import OWN_STYLES, common_rule, to_buy
from sparewise_dashboard.views.summary import faded
from sparewise_dashboard.views.theme import STYLES, card, heading, html, messages
from sparewise_dashboard.widgets.answer_download import AnswerDownload
from sparewise_dashboard.widgets.controls import Pages
from sparewise_dashboard.widgets.layout import WRAPPING, fading
from sparewise_dashboard.widgets.live import LiveMarkup, Progress

_PAGE = 30  # items


class DetailCards:
    def __init__(self, inputs: SparesInputs, results: SparesResults) -> None:
        self._inputs, self._results = inputs, results
        self._rule, self._items = (
            fading(LiveMarkup(stylesheets=[STYLES, OWN_STYLES]), results, when_stale=False) for _ in range(2)
        )
        self._title, self._message = heading("What to buy", styles={"flex": "1 0 120px"}), html()
        self._pages = Pages(visible=False, align="center")
        self._saving = AnswerDownload(self._file, "stock.csv", results, results.details)
        header = pn.Row(self._title, self._pages, self._saving, sizing_mode="stretch_width", styles=WRAPPING)
        self.rule = card(heading("The common rule: each item on its own"), self._rule)
        self.items = card(header, Progress(results.details.work, "Listing"), self._message, self._items)
        self._pages.param.watch(self._show, "value")
        results.param.watch(self._show, "stale")
        results.details.param.watch(self._show, ["answer", "stale"])
        results.details.param.watch(lambda _: self._show() if self._lags() else None, "busy")
        self._show()

    def _file(self) -> tuple[pd.DataFrame, str]:
        answer = self._results.answer
        assert answer is not None
        return self._results.details.answer.items, stock_question(answer, self._inputs.confidence)

    def _lags(self) -> bool:
        """Whether newer details are due, and may be long enough in coming to leave these beside another answer."""
        answer = self._results.answer
        return self._results.details.busy and answer is not None and len(answer.design.system.stages) > SHORT

    def _show(self, *_: param.parameterized.Event) -> None:
        found = self._results.details
        stale, details = self._results.stale or found.stale or self._lags(), found.answer
        self._message.object = messages([str(found.error)] if found.error else [])
        if details is None:
            return
        count = (len(details.items) - 1) // _PAGE + 1
        page = min(self._pages.value, count - 1)
        self._pages.param.update(value=page, count=count, visible=count > 1)
        title = "What is held" if details.stock.as_held else "What to buy"
        self._title.object = f"<h2>{title}{', by share of backorders' * (count > 1)}</h2>"
        rows = slice(page * _PAGE, (page + 1) * _PAGE) if count > 1 else None
        self._rule.object = faded(common_rule(details), stale)
        self._items.object = faded(to_buy(details.stock, details.items, rows), stale)
