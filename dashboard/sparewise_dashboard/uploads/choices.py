"""The menus that show how a file was read, and change it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial

import panel as pn

from sparewise.files.meaning.columns import Column
from sparewise_dashboard.uploads.reading import Reading, Upload

_DECIMALS = {"as the numbers show": "", "point: 1,250.5": ".", "comma: 1.250,5": ","}
_LONGEST_SAMPLE = 14
_MENU = """
:host .bk-input-group { flex-direction: row; align-items: center; justify-content: space-between; gap: 12px; }
:host .bk-input-group > label {
  position: static !important; transform: none !important; background: none !important; padding: 0 !important;
  margin: 0 !important; font-size: 13px !important; overflow: hidden; text-overflow: ellipsis; white-space: nowrap;
}
:host .bk-input-group .bk-input {
  flex: 0 0 180px; width: 180px; height: 26px; min-height: 0; padding: 0 22px 0 8px; font: inherit; font-size: 13px;
  color: inherit; background-color: var(--panel-surface-color, white); border-radius: 6px;
  border: 1px solid var(--edge, rgba(133, 146, 160, 0.55));
}
"""
_AT_FAULT = ":host { --edge: #d5502b; } :host .bk-input { box-shadow: 0 0 0 1px var(--edge); }"


def menus(reading: Reading, meanings: Sequence[str], retry: Callable[[Upload], None]) -> list[pn.widgets.Select]:
    """One for the sheet, one for each column and one for the decimal mark. A choice calls `retry`."""
    upload, shown = reading.upload, []
    faulty = {problem.column for problem in reading.error.problems} if reading.error else set()

    def remap(header: str, meaning: str) -> None:
        columns = {**upload.columns, header: meaning}
        retry(replace(upload, columns={name: chosen for name, chosen in columns.items() if chosen}))

    if len(reading.sheets) > 1:
        sheets = {"the one with the table" if reading.columns else "choose…": ""} | {n: n for n in reading.sheets}
        shown.append(
            _menu(
                "Sheet",
                sheets,
                upload.sheet or "",
                lambda sheet: retry(replace(upload, sheet=sheet or None, columns={})),
                at_fault=not reading.columns,
            )
        )
    for column, sample in zip(reading.columns, reading.samples, strict=True):
        cut = sample[:_LONGEST_SAMPLE] + "…" * (len(sample) > _LONGEST_SAMPLE)
        given = upload.columns.get(column.header, "")
        options = _options(column, given, meanings)
        label = f"{column.header} · {cut}" if cut else column.header
        shown.append(_menu(label, options, given, partial(remap, column.header), column.header in faulty))
    if reading.columns:
        mark = upload.decimal or ""
        shown.append(_menu("Decimal mark", _DECIMALS, mark, lambda mark: retry(replace(upload, decimal=mark or None))))
    return shown


def _options(column: Column, given: str, meanings: Sequence[str]) -> dict[str, str]:
    """The present reading first, with its unit. The empty value leaves the reading to the header."""
    unread = "choose…" if column.problem else "not used"
    present = f"{column.meaning}{f', in {column.unit}' * bool(column.unit)}" if column.meaning else unread
    options = {present: given} | ({"as its header says": ""} if given else {})
    return options | {meaning: meaning for meaning in meanings if meaning not in (present, given)}


def _menu(
    label: str, options: Mapping[str, str], value: str, choose: Callable[[str], None], at_fault: bool = False
) -> pn.widgets.Select:
    menu = pn.widgets.Select(
        label=label,
        options=dict(options),
        value=value,
        sizing_mode="stretch_width",
        margin=(2, 1),
        stylesheets=[_MENU, _AT_FAULT] if at_fault else [_MENU],
    )
    menu.param.watch(lambda event: choose(event.new), "value")
    return menu
