"""The editable grid of the parts table, with the chosen design's units beside it."""

import json
from collections.abc import Mapping
from html import escape
from importlib.resources import files
from typing import Any

import pandas as pd
import panel as pn
import param
from panel.custom import JSComponent
from panel.io import JSCode

from sparewise.inner.tables import WORDS, meaning_of
from sparewise_dashboard.state.inputs import as_text
from sparewise_dashboard.state.selection import Selection
from sparewise_dashboard.state.table import TableInputs
from sparewise_dashboard.widgets.live import LiveVariables
from sparewise_dashboard.widgets.parts.ticks import Ticks

_UNITS, _UNITS_TITLE = "units", "best n"
_ROW_HEIGHT = 30
_USUAL, _TICK, _DELETE, _SCROLL_BAR = 430, 20, 26, 16  # pixels: inside the card, and of what stands beside the columns
MOST_ROWS = 30  #: in view at once
_BAD_CELL = "inset 0 0 0 2px #d5502b, inset 0 0 0 30px rgba(213, 80, 43, 0.25)"
_TEXT_CELL = JSCode("""function (cell) {
  cell.getElement().style.boxShadow = `var(--bad-${cell.getData()._index}-${cell.getField()}, none)`
  cell.getElement().title = cell.getValue()?.length > 12 ? cell.getValue() : ""
  return document.createTextNode(cell.getValue() ?? "")
}""")
_TICKED_CELL = JSCode("""function (cell) {
  const row = cell.getData()._index, {style} = cell.getElement()
  style.boxShadow = `var(--bad-${row}-${cell.getField()}, none)`
  style.setProperty("--ticked", `var(--ticked-${row}, 0)`)
  cell.getElement().title = cell.getValue()?.length > 12 ? cell.getValue() : ""
  const tick = Object.assign(document.createElement("span"), {className: "tick", title: "Select this stage"})
  tick.dataset.row = row
  const both = document.createElement("span")
  both.append(tick, cell.getValue() ?? "")
  return both
}""")
_SET_UP = JSCode(files(__package__).joinpath("grid.js").read_text(encoding="utf-8").strip())
_UNITS_CELL = JSCode("""function (cell) {
  const detail = {row: cell.getData()._index, cell: cell.getElement()}
  cell.getTable().element.dispatchEvent(new CustomEvent("units-cell", {detail, bubbles: true, composed: true}))
  return ""
}""")
_STYLES = """
:host .tabulator, :host .tabulator .tabulator-tableholder .tabulator-table, :host .tabulator .tabulator-header,
:host .tabulator .tabulator-header .tabulator-col, :host .tabulator .tabulator-row {
  background: var(--panel-surface-color, white) !important; color: inherit !important; font-size: 13px;
  border-color: rgba(133, 146, 160, 0.3) !important;
}
:host .tabulator { border: none; container-type: inline-size; }
:host .tabulator .tabulator-header .tabulator-col { border-right: none; font-weight: 600; }
:host .tabulator .tabulator-header .tabulator-col .tabulator-col-content { padding: 5px 6px; }
:host .tabulator .tabulator-header .tabulator-col .tabulator-col-content .tabulator-col-title { padding-right: 0; }
:host .tabulator .tabulator-row { min-height: 0 !important; height: 30px !important; }
:host .tabulator .tabulator-col-sorter { display: none !important; }
:host .tabulator .tabulator-row .tabulator-cell {
  height: 29px !important; min-height: 0 !important; padding: 5px 6px !important; border: none;
}
:host .tabulator .tabulator-row .tabulator-cell.tabulator-editable:hover { background: rgba(43, 131, 203, 0.14); }
:host .tabulator .tabulator-row .tabulator-cell.tabulator-editing { padding: 0 2px !important; }
:host .tabulator .tabulator-row .tabulator-cell input { color: inherit; font: inherit; }
:host .tabulator .tabulator-row .tabulator-cell[tabulator-field="units"] {
  background: color-mix(in srgb, #009e73 14%, var(--panel-surface-color, white)); font-weight: 700;
}
/* The first column takes the room that is left. It, the units and the delete button stay in view in a wide table. */
:host .tabulator :is(.tabulator-cell, .tabulator-col)[tabulator-field="c0"] {
  width: max(var(--first), 100cqw - var(--others)) !important;
}
/* While columns hide behind the units, a shade says so: a number that is cut short must not look whole. */
@keyframes more { from, 98% { box-shadow: 6px 0 10px 10px rgba(110, 125, 140, 0.4); } to { box-shadow: none; } }
:host .tabulator .tabulator-row .tabulator-cell[tabulator-field="units"] {
  animation: more linear both; animation-timeline: scroll(nearest inline); clip-path: inset(0 0 -1px -30px);
}
:host .tabulator :is(.tabulator-cell.empty, .tabulator-col.empty) { display: none !important; }
:host .tabulator .tabulator-row > .tabulator-cell:not([tabulator-field]),
:host .tabulator .tabulator-headers > .tabulator-col:not([tabulator-field]) {
  position: sticky !important; z-index: 11; right: 0; width: 26px !important; min-width: 0 !important;
  background: var(--panel-surface-color, white);
}
:host .tabulator .tabulator-row .tabulator-cell[tabulator-field="c0"]:not(:hover) { background: inherit; }
:host .tabulator :is(.tabulator-cell, .tabulator-col):is([tabulator-field="c0"], [tabulator-field="units"]) {
  position: sticky !important; z-index: 11; left: 0; right: 26px;
}
:host .tabulator .tabulator-row .tabulator-cell[tabulator-field="c0"].tabulator-editable:hover {
  background: color-mix(in srgb, #2b83cb 14%, var(--panel-surface-color, white));
}
.tabulator-cell[tabulator-field="units"]::after { content: var(--units); }
.tick { position: absolute; inset: 0 auto 0 0; width: 24px; cursor: pointer; }
.tick::before {
  content: "✓"; position: absolute; top: 8px; left: 5px; box-sizing: border-box; width: 13px; height: 13px;
  border: 1px solid #8592a0; border-radius: 3px; background: rgba(23, 96, 158, var(--ticked));
  color: rgba(255, 255, 255, var(--ticked)); font-size: 11px; font-weight: 700; line-height: 11px; text-align: center;
}
.tick:hover::before { border-color: #2b83cb; }
:host .tabulator .tabulator-row .tabulator-cell:has(.tick) {
  padding-left: 26px !important;
  background-image: linear-gradient(rgba(43, 131, 203, calc(0.25 * var(--ticked))) 0 0) !important;
}
.delete { color: #8592a0; cursor: pointer; }
.delete:hover { color: #d5502b; }
"""


class PartsGrid(pn.viewable.Viewer):
    """Columns go by position (c0, c1, ...), so that any header is safe and none clashes with the units.

    A grid with a `selection` has ticks and units. They and the marks on bad cells reach it as CSS variables. Sending
    them as data would redraw every row, which closes the cell that the user is typing in and loses the scroll position.
    """

    def __init__(self, parts: TableInputs, selection: Selection | None = None) -> None:
        super().__init__()
        self._parts, self._selection = parts, selection
        self._ticked: list[int] = []
        self._beside = {_UNITS: _UNITS_TITLE} if selection else {}
        self.overflows = False  #: whether the columns need more than the card's usual width
        self._headers: list[str] = []
        self._room: dict[str, str] = {}
        self._grid = pn.widgets.Tabulator(
            show_index=False,
            sortable=False,
            selectable=False,
            pagination=None,
            layout="fit_data_fill",
            theme="simple",
            row_height=_ROW_HEIGHT,
            buttons={"delete": '<span class="delete" title="Delete this row (Alt+Delete)">✕</span>'},
            sizing_mode="stretch_width",
            margin=(4, 0),
            stylesheets=[_STYLES],
        )
        frame: dict[str, Any] = {"child": self._grid, "sizing_mode": "stretch_width", "margin": 0}
        self._frame = Ticks(selection.toggle_row, **frame) if selection else LiveVariables(**frame)
        if selection:
            selection.param.watch(self._show_selection, "stages")
        self._grid.on_edit(self._edit)
        self._grid.on_click(lambda event: parts.delete_row(event.row), column="delete")
        parts.param.watch(self._show_table, [parts.READ_INTO, "error", "unchecked"])
        self._show_table()

    def __panel__(self) -> JSComponent:
        return self._frame

    def show_units(self, units: Mapping[int, int]) -> None:
        """Write a number of units beside each of these rows."""
        if isinstance(self._frame, Ticks):
            self._frame.units = json.dumps(units, separators=(",", ":"))

    def _edit(self, event: Any) -> None:
        self._parts.set_cell(event.row, int(event.column[1:]), "" if event.value is None else str(event.value))

    def _show_selection(self, event: param.parameterized.Event) -> None:
        self._ticked = self._selection.rows if self._selection else []
        self._annotate()
        if isinstance(self._frame, Ticks) and self._ticked and len(event.new) > len(event.old):
            self._frame.reveal(self._ticked[-1])

    def _show_table(self, *_: param.parameterized.Event) -> None:
        frame = as_text(self._parts.table)
        headers, fields = list(frame.columns), [f"c{i}" for i in range(frame.shape[1])]
        frame.columns = fields
        frame = frame.assign(**dict.fromkeys(self._beside, ""))
        if headers != self._headers or frame.to_numpy().tolist() != self._grid.value.to_numpy().tolist():
            self._headers = headers
            widths = _widths(frame, [*headers, *self._beside.values()])
            tick = _TICK * (self._selection is not None)
            others = sum(widths[1:]) + _DELETE + _SCROLL_BAR * (len(frame) > MOST_ROWS)
            self._room = {"--first": f"{min(widths[0], 120) + tick}px", "--others": f"{others}px"}
            self.overflows = widths[0] + tick + others > _USUAL
            sides = ["left" if meaning_of(header) in WORDS else "right" for header in headers]
            align = dict(zip(fields, sides, strict=True))
            self._grid.param.update(
                value=frame,
                titles=dict(zip(fields, map(escape, headers), strict=True)) | self._beside,
                editors={field: {"type": "input", "selectContents": True} for field in fields} | {_UNITS: None},
                widths=dict(zip([*fields, *self._beside], widths, strict=True)),
                formatters=dict.fromkeys(fields, _TEXT_CELL)
                | {_UNITS: _UNITS_CELL}
                | ({"c0": _TICKED_CELL} if tick else {}),
                title_formatters={"c0": _SET_UP},
                text_align=align | {_UNITS: "right"},
                header_align=align | {_UNITS: "right"},
                height=_ROW_HEIGHT * (min(len(frame), MOST_ROWS) + 1) + 18,
            )
        self._ticked = self._selection.rows if self._selection else []
        self._annotate()

    def _annotate(self) -> None:
        problems = self._parts.error.problems if self._parts.error else ()
        bad = [f"--bad-{p.row}-c{self._headers.index(p.column)}" for p in problems if p.column in self._headers]
        variables = self._room | {f"--ticked-{row}": "1" for row in self._ticked} | dict.fromkeys(bad, _BAD_CELL)
        self._frame.variables = ";".join(map(":".join, variables.items()))


def _widths(frame: pd.DataFrame, headers: list[str]) -> list[int]:
    """What each column needs, in pixels."""
    longest = [max(map(len, [header, *frame[field]])) for header, field in zip(headers, frame, strict=True)]
    return [min(max(round(7.4 * n) + 14, 42), 170) for n in longest]
