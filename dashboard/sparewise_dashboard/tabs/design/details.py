"""The chosen design's block diagram, a page at a time, beside each stage's share of its unreliability."""

import time

import panel as pn
import panel_material_ui as pmui
import param

import sparewise as sw
from sparewise_dashboard.plots.diagram import block_diagram, share_bars
from sparewise_dashboard.plots.summary import faded
from sparewise_dashboard.plots.theme import card, heading
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.widgets.live import LiveMarkup

_PAGE, _AT_ONCE = 30, 100  # stages
_HEAD_START = 0.2  # seconds in which the answer has the server and the browser to itself


def _described(design: sw.Design) -> object:
    time.sleep(_HEAD_START)
    return design.stages  # which the design then keeps


class DetailsView(pn.viewable.Viewer):
    def __init__(self, results: DesignResults) -> None:
        super().__init__()
        self._results = results
        self._diagram, self._shares = LiveMarkup(), LiveMarkup()
        self._header = pn.Row(heading("Block diagram"), sizing_mode="stretch_width")
        self._pages: pmui.Pagination | None = None
        self._later = Latest(_described, self._show, lambda _: self._show())
        results.param.watch(self._follow, ["answer", "stale"])
        self._follow()

    def __panel__(self) -> pn.Row:
        return pn.Row(
            card(self._header, self._diagram, share=5),
            card(self._shares, share=3),
            sizing_mode="stretch_width",
            styles={"flex-wrap": "wrap", "min-width": "0"},
        )

    def _follow(self, *_: param.parameterized.Event) -> None:
        """The details of a long table wait until the answer is on show, and skip the moves of a drag."""
        answer = self._results.answer
        if answer and self._later.in_background and len(answer.design.system.stages) > _AT_ONCE:
            self._later.submit(answer.design)
        else:
            self._show()

    def _show(self, *_: object) -> None:
        if (answer := self._results.answer) is None:
            return
        first = self._page_among((len(answer.design.stages) - 1) // _PAGE + 1)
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
