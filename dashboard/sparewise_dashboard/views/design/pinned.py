"""How the pinned scenario differs from the present one, in words."""

from textwrap import shorten

import sparewise as sw
from sparewise.support.formatting import format_amount
from sparewise_dashboard.answers.design import Asked
from sparewise_dashboard.answers.price import name_of
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.wording import noun


def question_in_words(asked: Asked) -> str:
    system = asked.system
    terms = [f"target {asked.target}"] * (asked.target is not None)
    terms += [
        f"{name.replace('_', ' ')} {format_amount(x) if isinstance(x, float) else x}"
        for name, x in asked.prices.items()
    ]
    if asked.prices and system.period:
        terms.append(f"{format_amount(system.period)} hours in service")
    if asked.weights:
        terms.append(f"least {name_of(asked.weights)}")
    terms += [f"{noun(name)} ≤ {format_amount(x) if isinstance(x, float) else x}" for name, x in asked.budget.items()]
    if system.mission_time is not None:
        terms.append(f"{format_amount(system.mission_time)} hours")
    if system.reading.confidence is not None:
        terms.append(f"{float(system.reading.confidence) * 100:.10g}% confidence")
    return ", ".join(terms + ["mixing"] * system.mixing)


def table_edits(before: sw.System, after: sw.System) -> list[str]:
    """The stages that came and went, and the cells that changed in the others."""
    old, new = _cells_by_stage(before), _cells_by_stage(after)
    if not old.keys() & new.keys():
        return ["a different table"]
    edits = [f"{stage_label(name)} removed" for name in old if name not in new]
    first, second = ((system.structure and system.structure.text) or "" for system in (before, after))
    if first != second:
        edits.append(f"structure: {_cut(first)} → {_cut(second)}")
    for name, rows in new.items():
        if len(rows) != len(old.get(name, ())):
            edits.append(f"{stage_label(name)} {'has other parts' if name in old else 'added'}")
            continue
        for was, now in zip(old[name], rows, strict=True):
            where = ", ".join(filter(None, [stage_label(name), now.get("part")]))
            cells = ((column, was.get(column) or "blank", now.get(column) or "blank") for column in was | now)
            edits += [f"{where}, {column}: {a} → {b}" for column, a, b in cells if a != b]
    return edits


def _cut(structure: str) -> str:
    return shorten(structure, 120, placeholder=" …") or "none"


def _cells_by_stage(system: sw.System) -> dict[str, list[dict[str, str]]]:
    table = system.table
    rows = [dict(zip(table.columns, cells, strict=True)) for cells in table.to_numpy().tolist()]
    return {stage.name: [rows[row] for row in stage.rows] for stage in system.stages}
