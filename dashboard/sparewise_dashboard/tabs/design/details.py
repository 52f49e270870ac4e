"""The structure and the block diagram, as built or chosen, beside the places where that design is weak."""

import time
from typing import NamedTuple

import panel as pn
import param

import sparewise as sw
from sparewise.model.whole import faults_of
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.state.selection import Selection
from sparewise_dashboard.tabs.design.results import DesignResults
from sparewise_dashboard.views.diagram import (
    block_diagram,
    cut_set_table,
    diagram_title,
    page_count,
    page_of,
    share_bars,
    which,
)
from sparewise_dashboard.views.summary import faded
from sparewise_dashboard.views.theme import card, messages, share_of_row
from sparewise_dashboard.views.wording import without_flags
from sparewise_dashboard.widgets.controls import Controls, Pages, Text
from sparewise_dashboard.widgets.layout import toggle, when_needed, wrapping
from sparewise_dashboard.widgets.live import markup_card
from sparewise_dashboard.widgets.structure.selection import LiveDiagram
from sparewise_dashboard.widgets.structure.text import StructureText

_PAGE, _AT_ONCE = 30, 100  # stages
_HEAD_START = 0.2  # seconds in which the answer to a long table has the server and the browser to itself
_SPACED = {"--gap": "4px 10px"}
_WIDE = ":host(.wide) { flex-basis: 100% !important; }"


class _Details(NamedTuple):
    design: sw.Design
    pages: int
    shares: str
    cuts: str


def _details(design: sw.Design) -> _Details:
    """All the slow work. The design and the layout keep what the diagram then needs."""
    _ = design.importance, design.single_points, faults_of(design.system) and design.fussell_vesely
    own = [without_flags(text) for text in design.warnings if text not in design.system.warnings]
    shares = share_bars(design) + messages(own * (which(design) == "as built"), "note")
    return _Details(design, page_count(design.system, _PAGE), shares, cut_set_table(design))


def _details_later(design: sw.Design) -> _Details:
    time.sleep(_HEAD_START * (len(design.system.stages) > _AT_ONCE))
    return _details(design)


class DetailsView(pn.viewable.Viewer):
    def __init__(self, results: DesignResults, inputs: DesignInputs, parts: PartsInputs, selection: Selection) -> None:
        super().__init__()
        self._results, self._selection = results, selection
        self._diagram, self._shares = LiveDiagram(self._press), markup_card(styles=share_of_row(3))
        self._title = Text(object="<h2>Block diagram</h2>", look="title")
        self._switch, self._pages = toggle(inputs.param.view, look="small"), Pages(visible=False)
        self._pages.param.watch(self._show, "value")
        header = Controls(
            self._title, self._switch, self._pages, sizing_mode="stretch_width", margin=(0, 0, 4, 0), styles=_SPACED
        )
        self._main = card(header, StructureText(parts), self._diagram, share=5)
        self._main.stylesheets = [*self._main.stylesheets, _WIDE]
        self._cuts = markup_card(styles=share_of_row(3), visible=False)
        self._shown: _Details | None = None
        self._pressing = False
        self._later = Latest(_details_later, self._take, self._fail, interim=True)
        results.watch_view(self._follow)
        selection.param.watch(self._turn_to_selection, "stages")
        self._follow()

    def __panel__(self) -> pn.Row:
        row = wrapping(self._main, self._shares)
        when_needed(row, self._cuts)
        return row

    def _follow(self, *_: param.parameterized.Event) -> None:
        """The details of a long table or a network wait until the answer is on show, and skip the moves of a drag."""
        self._switch.visible = not self._results.is_only_evaluated
        if (design := self._results.in_view[0]) is None:
            return
        system = design.system
        if self._shown and self._shown.design is design:
            self._later.drop()
            self._show()
        elif self._later.in_background and (len(system.stages) > _AT_ONCE or system.network is not None):
            self._later.submit(design)
        else:
            self._later.drop()
            self._take(_details(design))

    def _take(self, details: _Details) -> None:
        self._shown = details
        self._show()

    def _fail(self, why: str) -> None:
        self._shown = None
        self._diagram.object, self._shares.object, self._cuts.visible = messages([why]), "", False

    def _show(self, *_: object) -> None:
        if (shown := self._shown) is None:
            return
        stale = self._results.in_view[1]
        self._title.object = f"<h2>{diagram_title(shown.design.system)}, {which(shown.design)}</h2>"
        self._diagram.object = faded(block_diagram(shown.design, self._page_among(shown.pages), _PAGE), stale)
        self._shares.object, self._cuts.object = faded(shown.shares, stale), shown.cuts and faded(shown.cuts, stale)
        self._cuts.visible = bool(shown.cuts)
        system = shown.design.system
        self._main.css_classes = ["wide"] * bool(shown.cuts or system.assemblies or faults_of(system))
        self._mark()

    def _page_among(self, count: int) -> int:
        self._pages.param.update(value=min(self._pages.value, count - 1), count=count, visible=count > 1)
        return self._pages.value

    def _press(self, stage: int) -> None:
        if self._shown and 0 <= stage < len(stages := self._shown.design.stages):
            self._pressing = True
            try:
                self._selection.toggle(stages[stage].name)
            finally:
                self._pressing = False

    def _mark(self) -> None:
        names = (
            [each.name for each in self._shown.design.system.stages] if self._shown and self._selection.stages else []
        )
        self._diagram.selected = [names.index(name) for name in self._selection.stages if name in names]

    def _turn_to_selection(self, event: param.parameterized.Event) -> None:
        """A row that is selected in the table brings up the page with its block."""
        self._mark()
        if self._shown and self._diagram.selected and not self._pressing:
            page = page_of(self._shown.design.system, self._diagram.selected[-1], _PAGE)
            if page is not None and len(event.new) > len(event.old):
                self._pages.value = page
