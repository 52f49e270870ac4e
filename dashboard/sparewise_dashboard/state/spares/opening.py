"""A table in a file as the start of a dashboard: for the Design tab, for the Spares tab, or for both."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import sparewise as sw
from sparewise.files.meaning.header import read_table
from sparewise.model.measures import STOCK_MEASURES
from sparewise.stock.lists import spares_columns, stated
from sparewise_dashboard.state.spares.lists import OF_BASES, read_list

_OF_THE_FLEET, _OF_A_DESIGN = ("fleet", "bases"), ("mixing", "structure")


class WithSpares(NamedTuple):
    system: sw.System | None  #: for the Design tab, if that can read the list too
    spares: dict[str, Any]  #: the arguments of `SparesInputs.load`
    leads: bool  #: whether to open on the Spares tab


def opened(path: Path, **options: Any) -> sw.System | WithSpares:
    """The `options` are those of `read_system` and `spares`, of which None and False are not given.

    A list with a column for spares goes to both tabs if both can read it. It opens on Spares if it has a turnaround or
    bases, or the options say so. A lead time, which any bill of materials may have, is not enough.
    """
    given = {name: value for name, value in options.items() if value is not None and value is not False}
    table = read_table(path, **{name: given[name] for name in ("sheet", "encoding", "columns") if name in given})
    has, measure = spares_columns(table, given.get("columns")), re.sub("[ _]", "-", given.get("measure", ""))
    for_spares = measure in tuple(STOCK_MEASURES)[1:] or not given.keys().isdisjoint(_OF_THE_FLEET)
    for_design = measure == "reliability" or not given.keys().isdisjoint(_OF_A_DESIGN)
    if for_spares and for_design:
        raise sw.InputError("A fleet's spares have no structure, mixing or reliability. Give the options of only one.")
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
