"""From a file, or a stock found in Python, to the Spares tab's inputs. A file may suit the Design tab too."""

import re
from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import sparewise as sw
from sparewise.files.formats.table import REDESIGN, SHELF
from sparewise.files.meaning.header import read_table
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.files.parts.drafts import draft_of
from sparewise.files.parts.stated import is_on
from sparewise.model.columns import COUNTED, RESOURCES
from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.lists import read_stock_list, spares_columns, stated
from sparewise.stock.stock import says_what_is_held, stock_list_of
from sparewise_dashboard.state.loading import Understood, Upload, as_read, to_mend

OF_BASES = frozenset(("base_repair", "base_turnaround", "ship_time"))
_SETTINGS = ("fleet", "bases", "mission_time")


def renamed(system: sw.System) -> dict[str, str]:
    """A new header for each resource whose own would be read with another meaning."""
    as_they_are = {*RESOURCES, COUNTED, *(name for name, _ in system.reading.derived)}
    return {name: f"{name} amount" for name in system.resources if name not in as_they_are and meaning_of(name)}


def inputs_for(system: sw.System) -> dict[str, Any]:
    """The inputs that read back to this system from `read_stock_list`."""
    stores, names = stock_list_of(system), renamed(system)
    return {
        "table": system.table.rename(columns=names),
        "extra_resources": [names.get(name, name) for name in system.resources if name not in (*RESOURCES, COUNTED)],
        "units": dict(system.reading.units),
        "warnings": list(system.reading.guesses),
        "confidence": system.reading.confidence,
        "measure": stores.measure,
        "fleet": stores.fleet,
        "bases": stores.bases,
        "mission_time": system.mission_time,
    }


def understood(table: Table, in_use: Mapping[str, Any], upload: Upload) -> Understood:
    """An upload, as `Loaded`. A few bad cells are left to be mended in place."""
    try:
        inputs, system = read_list(table, in_use, **upload.options)
    except sw.InputError as error:
        settings = dict(in_use) | stated(table)
        if (draft := draft_of(error, partial(read_stock_list, decimal=".", **settings))) is None:
            raise
        return to_mend(upload, draft, settings)
    return as_read(upload, system, inputs)


def read_list(table: Table, in_use: Mapping[str, Any], **options: Any) -> tuple[dict[str, Any], sw.System]:
    """The inputs for a file, and the system that shows how it was read. The `options` are those of `read_stock_list`.

    A setting is the one given, or else the one that the file states, or else the one `in_use` if the list has a use for
    it. Bases or a mission that are still missing stay blank, so that the tab asks for them instead of guessing. A list
    with stock on hand but without all its prices opens as held.
    """
    has = spares_columns(table, options.get("columns"))
    settings = stated(table) | {name: value for name, value in options.items() if value is not None}
    if "fleet" not in settings:  # a report states all that applies
        needs = {"bases": bool(OF_BASES & has.keys()), "mission_time": "turnaround" not in has}
        settings = {name: x for name, x in in_use.items() if x is not None and needs.get(name, True)} | settings
    stand_ins: dict[str, Any] = {"bases": 1} if OF_BASES & has.keys() and "bases" not in settings else {}
    try:
        system = read_stock_list(table, **settings | stand_ins)
    except sw.InputError:
        if {"bases", "mission_time"} & (settings | stand_ins).keys():
            raise
        system = read_stock_list(table, **settings, mission_time=in_use.get("mission_time") or 1)
        settings["mission_time"] = in_use.get("mission_time")
    as_given = {name: settings.get(name) for name in _SETTINGS}
    if says_what_is_held(system) and (system.reading.lacking or system.resources == (COUNTED,)):
        as_given["goal"] = "held"
    return inputs_for(system) | as_given | {"fleet": settings.get("fleet", 1)}, system


_OF_THE_FLEET, _OF_A_DESIGN = ("fleet", "bases"), ("mixing", "structure", "shelf", "redesign", "top", "parts")


class WithSpares(NamedTuple):
    system: sw.System | None  #: for the Design tab, if that can read the list too
    spares: dict[str, Any]  #: the arguments of `SparesInputs.load`
    leads: bool  #: whether to open on the Spares tab


def refuse_for_spares(given: Mapping[str, Any]) -> None:
    if names := [name for name in ("shelf", "redesign") if given.get(name)]:
        raise sw.InputError(
            f"A fleet's list of spares has no installed units to choose. Leave out {' and '.join(names)}, or give the "
            "parts list of one system, with no fleet."
        )


def opened(path: Path, **options: Any) -> sw.System | WithSpares:
    """The `options` are those of `read_system` and `spares`, of which None and False are not given.

    A list with a column for spares goes to both tabs if both can read it. It opens on Spares if it has a turnaround or
    bases, or the options say so. A lead time, which any bill of materials may have, is not enough. A shelf or a
    redesign, given or stated by a report, makes it a design.
    """
    given = {name: value for name, value in options.items() if value is not None and value is not False}
    table = read_table(path, **{name: given[name] for name in ("sheet", "encoding", "columns") if name in given})
    has, measure = spares_columns(table, given.get("columns")), re.sub("[ _]", "-", given.get("measure", ""))
    for_spares = measure in tuple(STOCK_MEASURES)[1:] or not given.keys().isdisjoint(_OF_THE_FLEET)
    for_design = measure == "reliability" or not given.keys().isdisjoint(_OF_A_DESIGN)
    if for_spares or "fleet" in stated(table):
        refuse_for_spares(given)
    if for_spares and for_design:
        raise sw.InputError("A fleet's spares have no structure, mixing or reliability. Give the options of only one.")
    for_design |= not for_spares and any(is_on(table, setting, None) for setting in (SHELF, REDESIGN))
    suggested = "fleet" in stated(table) or OF_BASES & has.keys() or "lead" not in has.get("turnaround", "lead").lower()
    leads = for_spares or (bool(suggested) and not for_design)
    if not (has or leads):
        return sw.read_system(table, **given)

    def without(*names: str) -> dict[str, Any]:
        return {name: value for name, value in given.items() if name not in names}

    system = None
    try:
        system = sw.read_system(table, **without(*_OF_THE_FLEET, *["measure"] * for_spares))
    except sw.InputError:
        if not leads:
            raise
    try:
        spares, _ = read_list(table, {}, **without(*_OF_A_DESIGN, *["measure"] * for_design))
    except sw.InputError:
        if system is None or for_spares or (leads and all(part.life for part in system.parts)):
            raise
        return system
    return WithSpares(system, spares, leads)
