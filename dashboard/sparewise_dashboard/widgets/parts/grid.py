"""The editable grid of a table, with the chosen design's units beside it."""

import json
import re
from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import param
from panel.custom import JSComponent

from sparewise.model.columns import FIELDS, NAME, OF_SAFETY, RATES, WORDS
from sparewise_dashboard.state.assemblies import ancestors, column_of
from sparewise_dashboard.state.parts import column_meaning, is_safety_table
from sparewise_dashboard.state.selection import Selection
from sparewise_dashboard.state.sheet import Row, Sheet
from sparewise_dashboard.state.table import TableInputs
from sparewise_dashboard.widgets.parts.tools import Action, source

MOST_ROWS = 30  #: in view at once
_USUAL, _TICK, _UNITS, _DELETE, _SCROLL_BAR = 430, 20, 58, 26, 16  # pixels: inside the card, and beside the columns
_VOTE = 96  # in place of the units, for a safety function
_WIDEST, _WIDEST_NAME, _NARROWEST_NAME = 170, 420, 120
_SLACK = 24  # which each column of a snug grid may take beyond its needs
_MOST_CHANGED = 200  # rows, beyond which the whole table is sent anew
_STYLES = source("grid.css")
_INDENT, _DEEPEST = 14, 5  # pixels for each level of assembly, and the levels that are shown
_json = partial(json.dumps, separators=(",", ":"))


class PartsGrid(JSComponent):
    """The browser draws what these parameters hold, and over it the orders that it has sent and not yet seen done.

    Everything goes by the keys of a `Sheet`. Each message repeats the orders that are outstanding, with their numbers,
    so each is carried out once and in its turn. A grid with a `selection` has ticks and units. A `snug` one is no wider
    than its columns need. The data travel as text, since Bokeh would inspect each of thousands of cells.
    """

    whole = param.String(default="{}", doc="JSON: an edition of the table, as cells by row.")
    latest = param.String(default="{}", doc="JSON: what differs from that edition, the marks, and the orders done.")
    units = param.String(default="{}", doc="JSON: by row.")

    _esm = source("common.js", "names.js", "grid.js")

    def __init__(self, parts: TableInputs, selection: Selection | None = None, snug: bool = False) -> None:
        super().__init__(sizing_mode="stretch_width", margin=(4, 0, 10, 0), stylesheets=[_STYLES])
        self._parts, self._selection, self._snug, self._sheet = parts, selection, snug, Sheet(parts)
        self._edition = 0
        self._sent: dict[int, Row] = {}
        self._shown: dict[int, Row] | None = None
        self._table: dict[str, Any] = {}
        self._bad: list[tuple[int, str]] = []
        self._done: dict[str, int] = {}  # the last order of each view
        self._wanted: tuple[int, int, bool] | None = None  # a number, a row to bring into view, and whether on the page
        self._refusal = ""
        self.overflows = False  #: whether the columns need more than the card's usual width
        if selection:
            selection.param.watch(self._show_selection, "stages")
        watched = [name for name in ("table", "units") if name in parts.param]
        parts.param.watch(self._show, watched, precedence=1)  # once the table has been read
        parts.param.watch(self._show, [parts.READ_INTO, "error", "unchecked"])
        self._show()

    def show_units(self, units: Mapping[int, int | str]) -> None:
        """Write a number of units beside the rows that are now at these positions."""
        self.units = _json({key: units[at] for at, key in enumerate(self._sheet.rows) if at in units})

    def append(self, add: Action) -> None:
        """Add rows at the end, and bring them into view."""
        add()
        if self._sheet.rows:
            self._reveal(next(reversed(self._sheet.rows)), on_page=True)

    def column_deleters(self) -> dict[str, Action]:
        return {column: partial(self._sheet.delete_column, column) for column in self._sheet.columns}

    def _handle_msg(self, data: dict) -> None:
        view, self._refusal = data["view"], ""
        try:
            for order in data["orders"]:
                if order["number"] > self._done.get(view, 0):
                    try:
                        self._obey(order)
                    finally:
                        self._done[view] = order["number"]
        finally:
            self._show()

    def _obey(self, order: dict[str, Any]) -> None:
        sheet, row = self._sheet, order["row"]
        if order["act"] == "delete":
            sheet.delete_row(row)
        elif order["act"] == "tick":
            if self._selection and (at := sheet.position(row)) is not None:
                self._selection.toggle_row(at)
        elif not sheet.set_cell(row, order["column"], order["text"]):
            gone = "column" if row in sheet.rows else "row"
            self._refusal = f"'{order['text']}' was not entered in {order['column']}: its {gone} has left the table."

    def _show_selection(self, event: param.parameterized.Event) -> None:
        if len(event.new) > len(event.old) and (ticked := self._ticked()):
            self._reveal(ticked[-1], on_page=False)
        else:
            self._show()

    def _ticked(self) -> list[int]:
        keys = list(self._sheet.rows)
        return [keys[at] for at in self._selection.rows] if self._selection else []

    def _reveal(self, row: int, on_page: bool) -> None:
        self._wanted = (self._wanted[0] + 1 if self._wanted else 1, row, on_page)
        self._show()

    def _show(self, *_: param.parameterized.Event) -> None:
        parts, rows, columns = self._parts, self._sheet.rows, self._sheet.columns
        whole = self.whole
        if rows is not self._shown:
            changed = {key: row for key, row in rows.items() if self._sent.get(key) != row}
            if len(changed) > _MOST_CHANGED or not self._edition:
                self._edition, self._sent, changed = self._edition + 1, rows, {}
                whole = _json({"edition": self._edition, "cells": rows})
            self._shown, self._table = rows, {"cells": changed, "runs": _runs(rows), **self._layout()}
        if not parts.unchecked:  # or the error's positions are those of an earlier table
            keys, titles = list(rows), dict(zip(map(str, parts.table.columns), columns, strict=True))
            problems = parts.error.problems if parts.error else ()
            self._bad = [
                (keys[each.row], titles[each.column])
                for each in problems
                if each.column in titles and each.row is not None and each.row < len(keys)
            ]
        marks = {"bad": self._bad, "ticked": self._ticked(), "wanted": self._wanted, "refusal": self._refusal}
        latest = _json({"edition": self._edition, "done": self._done, **self._table, **marks})
        self.param.update(whole=whole, latest=latest)

    def _layout(self) -> dict[str, Any]:
        rows, titles = self._sheet.rows, self._sheet.columns
        needed = [_width(title, (row[at] for row in rows.values())) for at, title in enumerate(titles)]
        keys, held = list(rows), ancestors(self._parts.table) if self._selection else []
        depths = [min(len(above), _DEEPEST) for above in held]
        first, widths = needed[0] if needed else 0, [min(width, _WIDEST) for width in needed]
        votes = bool(self._selection) and is_safety_table(self._parts.table)
        beside = (
            (_TICK + (_VOTE if votes else _UNITS)) * bool(self._selection)
            + _DELETE
            + _SCROLL_BAR * (len(rows) > MOST_ROWS)
        )
        self.overflows = sum(widths) + beside > _USUAL
        widest = max(min(first, _WIDEST_NAME), _WIDEST) + sum(widths[1:]) + _SLACK * len(widths) + beside
        if widths:
            widths[0] = min(first, _NARROWEST_NAME) + _TICK * bool(self._selection) + _INDENT * max(depths, default=0)
        meanings = [column_meaning(str(header), votes) for header in self._parts.table.columns]
        return {
            "columns": [
                {
                    "key": title,
                    "lines": _lines(title),
                    "width": width,
                    "words": meaning in WORDS,
                    "help": self._help(title, meaning),
                }
                for title, width, meaning in zip(titles, widths, meanings, strict=True)
            ],
            "depths": {key: depth for key, depth in zip(rows, depths, strict=False) if depth},
            "holders": sorted({keys[above[0]] for above in held if above}),
            "named": column_of(self._parts.table, "stage"),
            "selects": bool(self._selection),
            "votes": _VOTE * votes,
            "widest": widest if self._snug else None,
            "slack": _SLACK * self._snug,
            "most": MOST_ROWS,
        }

    def _help(self, title: str, meaning: str | None) -> str:
        """A rate's own help names its standard unit, and a name's is true only of the parts table."""
        if meaning in RATES and len(lines := _lines(title)) > 1:
            return f"The failure rate of one unit {lines[1]}."
        field = FIELDS.get(meaning or "")
        if field and meaning in OF_SAFETY and len(lines := _lines(title)) > 1:
            return (
                field.help.replace(", an hour.", ".").replace(" an hour,", ",") + f" It is in {lines[1].strip('()')}."
            )
        return field.help if field and (self._selection or field.holds != NAME) else ""


def _lines(title: str) -> list[str]:
    """A unit goes under its column's name."""
    return re.split(r" (?=\([^()]*\)$)", title)


def _width(title: str, cells: Iterable[str]) -> int:
    """What a column needs, in pixels. Capitals, m and w are wider, and a title has them in bold."""
    heading = max(len(line) + 0.3 * sum(x.isupper() or x in "mw" for x in line) for line in _lines(title))
    return max(round(7.4 * max(heading, max(map(len, cells), default=0))) + 14, 42)


def _runs(keys: Iterable[int]) -> list[list[int]]:
    """Consecutive numbers as their first and last."""
    runs: list[list[int]] = []
    for key in keys:
        if runs and runs[-1][1] == key - 1:
            runs[-1][1] = key
        else:
            runs.append([key, key])
    return runs
