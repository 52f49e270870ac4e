"""The editable grid of the parts table, with the chosen design's units beside it."""

from collections.abc import Mapping
from html import escape
from typing import Any

import pandas as pd
import panel as pn
import param

from sparewise_dashboard.parts.inputs import PartsInputs, as_text

_UNITS, _UNITS_TITLE = "units", "best n"
_ROW_HEIGHT = 30
_NARROWEST = 385  # pixels inside the card
_MOST_ROWS = 10
_BAD_CELL = "background-color: rgba(213, 80, 43, 0.25); box-shadow: inset 0 0 0 2px #d5502b"
_STYLES = """
:host .tabulator, :host .tabulator .tabulator-tableholder .tabulator-table, :host .tabulator .tabulator-header,
:host .tabulator .tabulator-header .tabulator-col, :host .tabulator .tabulator-row {
  background: var(--panel-surface-color, white) !important; color: inherit !important; font-size: 13px;
  border-color: rgba(133, 146, 160, 0.3) !important;
}
:host .tabulator { border: none; }
:host .tabulator .tabulator-header .tabulator-col { border-right: none; font-weight: 600; }
:host .tabulator .tabulator-header .tabulator-col .tabulator-col-content { padding: 5px 6px; }
:host .tabulator .tabulator-header .tabulator-col .tabulator-col-content .tabulator-col-title { padding-right: 0; }
:host .tabulator .tabulator-row { min-height: 0 !important; height: 30px !important; }
:host .tabulator .tabulator-col-sorter { display: none !important; }
:host .tabulator .tabulator-row .tabulator-cell { height: 29px !important; padding: 5px 6px; border: none; }
:host .tabulator .tabulator-row .tabulator-cell.tabulator-editable:hover { background: rgba(43, 131, 203, 0.14); }
:host .tabulator .tabulator-row .tabulator-cell.tabulator-editing { padding: 0 2px; }
:host .tabulator .tabulator-row .tabulator-cell input { color: inherit; font: inherit; }
:host .tabulator .tabulator-row .tabulator-cell[tabulator-field="units"] {
  background: rgba(0, 158, 115, 0.14); font-weight: 700;
}
.delete { color: #8592a0; cursor: pointer; }
.delete:hover { color: #d5502b; }
"""


class PartsGrid(pn.viewable.Viewer):
    """Columns go by position (c0, c1, ...), so that any header is safe and none clashes with the units."""

    def __init__(self, parts: PartsInputs) -> None:
        super().__init__()
        self._parts = parts
        self._units: Mapping[str, int] = {}
        self._headers: list[str] = []
        self._marked = False
        self._grid = pn.widgets.Tabulator(
            show_index=False,
            sortable=False,
            selectable=False,
            pagination=None,
            layout="fit_data_fill",
            theme="simple",
            row_height=_ROW_HEIGHT,
            buttons={"delete": '<span class="delete" title="Delete this row">✕</span>'},
            sizing_mode="stretch_width",
            margin=(4, 0),
            stylesheets=[_STYLES],
        )
        self._grid.on_edit(self._edit)
        self._grid.on_click(lambda event: parts.delete_row(event.row), column="delete")
        parts.param.watch(self._show_table, ["system", "error"])
        self._show_table()

    def __panel__(self) -> pn.widgets.Tabulator:
        return self._grid

    def show_units(self, units: Mapping[str, int]) -> None:
        """Write each stage's number of units beside its rows, sending only the cells that change."""
        self._units = units
        pairs = zip(self._grid.value[_UNITS], self._units_column(), strict=True)
        if changes := [(row, new) for row, (old, new) in enumerate(pairs) if old != new]:
            self._grid.patch({_UNITS: changes})

    def _units_column(self) -> list[str]:
        table, column = self._parts.table, self._parts.stage_column()
        if column is not None:
            return [str(self._units.get(str(name).strip(), "")) for name in table.iloc[:, column]]
        return [str(n) for n in self._units.values()] if len(self._units) == len(table) else [""] * len(table)

    def _edit(self, event: Any) -> None:
        self._parts.set_cell(event.row, int(event.column[1:]), "" if event.value is None else str(event.value))

    def _show_table(self, *_: param.parameterized.Event) -> None:
        frame = as_text(self._parts.table)
        headers, fields = list(frame.columns), [f"c{i}" for i in range(frame.shape[1])]
        frame.columns = fields
        frame[_UNITS] = pd.Series(self._units_column(), dtype=object)
        if headers != self._headers or not frame.equals(self._grid.value):
            self._headers = headers
            widths = _widths(frame, [*headers, _UNITS_TITLE])
            align = {field: "right" for i, field in enumerate(fields) if i != self._parts.stage_column()}
            self._grid.param.update(
                value=frame,
                titles=dict(zip(fields, map(escape, headers), strict=True)) | {_UNITS: _UNITS_TITLE},
                editors={field: {"type": "input", "selectContents": True} for field in fields} | {_UNITS: None},
                widths=dict(zip([*fields, _UNITS], widths, strict=True)),
                text_align=align | {_UNITS: "right"},
                header_align=align | {_UNITS: "right"},
                height=_ROW_HEIGHT * (min(len(frame), _MOST_ROWS) + 1) + (2 if isinstance(widths[0], str) else 18),
            )
        self._mark_bad_cells()

    def _mark_bad_cells(self) -> None:
        problems = self._parts.error.problems if self._parts.error else ()
        bad = {(p.row, self._headers.index(p.column)) for p in problems if p.column in self._headers}

        def styles(frame: pd.DataFrame) -> pd.DataFrame:
            cells = [[_BAD_CELL if (row, i) in bad else "" for i in range(frame.shape[1])] for row in frame.index]
            return pd.DataFrame(cells, index=frame.index, columns=frame.columns)

        if bad or self._marked:
            self._grid.style.clear()
            if bad:
                self._grid.style.apply(styles, axis=None)
            self._grid.param.trigger("value")
        self._marked = bool(bad)


def _widths(frame: pd.DataFrame, headers: list[str]) -> list[int | str]:
    """Columns that share the card where they fit in it, and that scroll sideways where they do not."""
    longest = [max(map(len, [header, *frame[field]])) for header, field in zip(headers, frame, strict=True)]
    needed = [min(max(round(6.4 * n) + 16, 42), 170) for n in longest]
    room = 0.88  # the rest is for the delete button and the scroll bar
    return [f"{room * n / sum(needed):.0%}" if sum(needed) <= room * _NARROWEST else n for n in needed]
