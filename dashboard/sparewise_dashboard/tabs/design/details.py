"""The chosen design's block diagram, a page at a time, beside each stage's share of its unreliability."""

import panel as pn
import panel_material_ui as pmui
import param

from sparewise_dashboard.plots.diagram import block_diagram, share_bars
from sparewise_dashboard.plots.summary import faded
from sparewise_dashboard.plots.theme import card, heading
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.widgets.live import LiveMarkup

_PAGE = 30  # stages


class DetailsView(pn.viewable.Viewer):
    def __init__(self, results: DesignResults) -> None:
        super().__init__()
        self._results = results
        self._diagram, self._shares = LiveMarkup(), LiveMarkup()
        self._header = pn.Row(heading("Block diagram"), sizing_mode="stretch_width")
        self._pages: pmui.Pagination | None = None
        results.param.watch(self._show, ["answer", "stale"])
        self._show()

    def __panel__(self) -> pn.Row:
        return pn.Row(
            card(self._header, self._diagram, share=5),
            card(self._shares, share=3),
            sizing_mode="stretch_width",
            styles={"flex-wrap": "wrap"},
        )

    def _show(self, *_: param.parameterized.Event) -> None:
        if (answer := self._results.answer) is None:
            return
        first = self._page_among((len(answer.design.stages) - 1) // _PAGE + 1) * _PAGE
        drawings = block_diagram(answer.design, first, _PAGE), share_bars(answer.design)
        for pane, drawing in zip((self._diagram, self._shares), drawings, strict=True):
            pane.object = faded(drawing, self._results.stale)

    def _page_among(self, count: int) -> int:
        if self._pages is None:
            if count == 1:
                return 0
            self._pages = pmui.Pagination(count=count, size="small", sibling_count=1, margin=0, width=290)
            self._pages.param.watch(self._show, "value")
            self._header.append(self._pages)
        self._pages.param.update(value=min(self._pages.value or 0, count - 1), count=count, visible=count > 1)
        return self._pages.value or 0
