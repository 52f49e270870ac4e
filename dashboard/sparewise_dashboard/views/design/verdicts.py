"""What the what-if tools conclude, and how the pinned scenario differs from the present one."""

from html import escape
from textwrap import shorten

import pandas as pd

import sparewise as sw
from sparewise.model.columns import TRIPS
from sparewise.support.display import format_period, format_total
from sparewise.support.formatting import format_amount, format_reliability, listed
from sparewise.whatif import Assessment, Comparison
from sparewise_dashboard.answers.design import Asked
from sparewise_dashboard.answers.price import Along, name_of, price_of, short_name
from sparewise_dashboard.views.design import whatif as wording
from sparewise_dashboard.views.diagram import stage_label
from sparewise_dashboard.views.theme import messages
from sparewise_dashboard.views.wording import change_of, noun

_MOST_BARS = 100


def on_existing(found: Assessment, along: Along) -> str:
    best, saved = found.same_resources, -price_of(found.same_reliability.usage, along)
    claims = []
    if best.reliability > 0 and not wording.tied(best):
        claims.append(f"its resources could buy <b>{wording.reliabilities(best.before, best.after)[1]}</b>")
    if saved > 0:
        claims.append(f"{change_of(short_name(along), -saved)} could match it")
    if not claims:
        proven = best.after.proven_optimal and found.same_reliability.after.proven_optimal
        return "Your design is <b>on the staircase</b>." if proven else "No better design was found."
    return f"Below the staircase: {', and '.join(claims)}."


def cost_of_locks(change: Comparison, asked: Asked) -> str:
    if change.before.total_cost is not None and change.after.total_cost is not None:
        old, new = format_total(change.before.total_cost), format_total(change.after.total_cost)
        moves = "raises" if change.after.total_cost > change.before.total_cost else "lowers"
        return "costs <b>nothing</b>" if old == new else f"{moves} the total cost from {old} to <b>{new}</b>"
    if asked.target is not None:
        if not (extra := price_of(change.usage, asked.along)):
            return f"takes <b>no more</b> {escape(noun(short_name(asked.along)))}"
        return f"takes {change_of(short_name(asked.along), extra)} to reach {escape(str(asked.target))}"
    if wording.tied(change):
        return f"costs <b>no</b> {asked.system.measure}"
    old, new = wording.reliabilities(change.before, change.after)
    return f"{'lowers' if change.reliability < 0 else 'raises'} {asked.system.measure} from {old} to <b>{new}</b>"


def overruled(system: sw.System, locked: sw.Design) -> str:
    units = zip(system.every_stage, locked.units.values(), strict=True)
    names = [stage_label(stage.name) for stage, n in units if not stage.min_units <= n <= (stage.max_units or n)]
    return messages([f"This overrules the table's bounds on {listed(names)}."] * bool(names), "note")


def against_pin(change: Comparison, edited: bool) -> str:
    if not edited:
        return "Pinned. Now change a budget, a cell or the whole table."
    old, new = wording.reliabilities(change.before, change.after)
    pinned, measure = (x.system.measure if x.pfd is None else "PFDavg" for x in (change.before, change.after))
    if pinned != measure:
        return f"The pin has {pinned} {old}, and this has {measure} <b>{new}</b>."
    is_safety = change.after.pfd is not None
    moved = f"{'rises' if (change.reliability > 0) != is_safety else 'falls'} from {old} to"
    spent = [change_of(name, x) for name, x in change.usage.items() if x and not (is_safety and name == TRIPS)]
    same = ", for the same resources" if change.usage else ""
    return (
        f"Against the pin, {measure} {'stays at' if wording.tied(change) else moved} <b>{new}</b>"
        f"{', for ' + ' and '.join(spent) if spent else same}."
    )


def improvements(ranking: pd.DataFrame, design: sw.Design, resource: str) -> str:
    by_saving, risk, measure = "saved" in ranking, design.unreliability, design.system.measure
    worth = ranking["saved" if by_saving else "reliability_gained"].clip(lower=0)
    what = f"{escape(noun(resource))} saved" if by_saving else f"{measure} gained"
    if priced := design.total_cost is not None:
        what = "total cost saved"

    def amount(saved: float) -> str:
        return format_total(float(f"{saved:.4g}")) if priced else format_amount(saved)

    if not (most := worth.max()):
        return f'<p class="verdict">Halving any one part\'s failure probability: no {what}.</p>'
    names, rows = [], []
    for line, value in zip(ranking.head(_MOST_BARS).to_dict("records"), worth, strict=False):
        names.append(escape(stage_label(line["stage"]) + f", {line['part']}" * (line["part"] != line["stage"])))
        reached = format_reliability(max(risk - line["reliability_gained"], 0.0), risk)
        rows.append(
            f'<span class="name" title="{names[-1]}">{names[-1]}</span>'
            f'<div class="bar" style="width: {value / most:.1%}"></div>'
            f'<b class="share">{amount(value) if by_saving else wording.gain(value)}</b>'
            f'<span class="muted">{"with" if by_saving else "to"} {measure} {reached}</span>'
        )
    rest = len(ranking) - len(rows)
    return (
        f'<p class="verdict">Improve <b>{names[0]}</b> first. The bars are the {what} by halving one part\'s failure '
        f'probability and solving again.</p><div class="shares ranking" tabindex="0" role="group" aria-label="Ranking">'
        f"{''.join(rows)}</div>"
        + messages([f"The other {rest:,} parts bring no more than these."] * (rest > 0), "note")
    )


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
        hours = system.mission_time
        terms.append(format_period(hours) if system.judged_by.adds else f"{format_amount(hours)} hours")
    if system.reading.confidence is not None:
        terms.append(f"{float(system.reading.confidence) * 100:.10g}% confidence")
    return ", ".join(terms + [name for name in ("mixing", "shelf", "redesign") if getattr(system, name)])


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
    return {stage.name: [rows[row] for row in stage.rows] for stage in system.every_stage}
