"""The table as it stands: a sentence, and its stages from the weakest."""

import math
from collections.abc import Mapping
from html import escape
from typing import Any

from sparewise.model.columns import COUNTED
from sparewise.model.design import outages_aside
from sparewise.support.display import format_use
from sparewise.support.formatting import format_amount, format_reliability, format_unreliability, listed, plural
from sparewise_dashboard.answers.built import AsBuilt
from sparewise_dashboard.views.design import integrity
from sparewise_dashboard.views.diagram import SINGLE_POINT, stage_label
from sparewise_dashboard.views.safety_words import has_choices
from sparewise_dashboard.views.stage_rows import WORTHS, format_factor
from sparewise_dashboard.views.wording import life_of, usage_of

_MOST_ROWS = 100
_MOST_NAMED = 5
_BIRNBAUM = '<th title="Birnbaum: what the system gains for each gain in the stage">importance</th>'
_WORTHS = f'<th title="{WORTHS}">Fussell–Vesely</th><th title="{WORTHS}">risk achievement</th>'
_HOPELESS = 1e-6  # a reliability whose digits are no longer in its unreliability


def _chance(reliability: float, unreliability: float) -> str:
    return f"{reliability:.3g}" if reliability < _HOPELESS else format_reliability(unreliability)


def as_built(built: AsBuilt) -> str:
    system, found = built.system, built.found
    if found is None:
        return f"No figure as built. {escape(built.refusal)}"
    if found.design and system.judged_by.adds:
        chose = has_choices(system)
        return f"As built{', from each first choice' * chose}: {integrity.figures(found.design)}"
    figures = f"{system.measure} <b>{_chance(found.reliability or 0, found.unreliability or 0)}</b>"
    if system.mission_time is not None:
        figures += f" over {format_amount(system.mission_time)} hours"
    figures += outages_aside(found.design) if found.design else ""
    if found.mean_life is not None and math.isfinite(found.mean_life):
        figures += f", mean life {life_of(found.mean_life)}"
    if built.counts_only:
        return f"As built: {figures}."
    return f"As built{' from each first alternative' * built.chose}: {figures}, for {usage_of(found.usage)}."


def single_points(built: AsBuilt) -> str:
    """The weakest first."""
    if built.design is None or built.stages is None:
        return ""
    single = set(built.design.single_points)
    names = [stage_label(name) for name in built.stages["stage"].tolist() if name in single]
    if not names:
        return "As built, there is no single point of failure."
    if len(names) == len(built.stages) > 1 and built.design.pfd is None:
        return f"{SINGLE_POINT} As built, every stage is a single point of failure: one failed unit stops the system."
    count = plural(len(names), "single point")
    return f"{SINGLE_POINT} As built, it has {count} of failure: {escape(listed(names, _MOST_NAMED))}."


def what_is_lacking(built: AsBuilt) -> str:
    amounts = escape(" and ".join(built.lacking))
    return f"To choose what to add, every part needs its {amounts}. Fill in the marked cells of the table."


def _cell(share: float | None) -> str:
    return "" if share is None else f"<td>{share:.1%}</td>"


def _own_figure(row: Mapping[Any, Any], is_tree: bool) -> str:
    return format_unreliability(row["unreliability"]) if is_tree else _chance(row["reliability"], row["unreliability"])


def _importances(row: Mapping[Any, Any], is_tree: bool) -> str:
    if not is_tree:
        return f"<td>{row['importance']:#.4g}</td>"
    return f"<td>{row['fussell_vesely']:.1%}</td><td>{format_factor(row['risk_achievement'])}</td>"


def ranking(built: AsBuilt) -> str:
    found, frame, measure = built.found, built.stages, built.system.measure
    if found is None or frame is None or not (largest := frame["share"].max()) > 0:
        return ""
    if found.design and built.system.judged_by.adds:
        return integrity.ranking(found.design)
    installed = format_use(COUNTED, int(frame["units"].sum()))
    single = set(found.design.single_points if found.design else ())
    is_tree = "fussell_vesely" in frame
    rows = "".join(
        f"<tr><td>{escape(stage_label(row['stage']))}</td>"
        f"<td>{SINGLE_POINT * (row['stage'] in single)} {row['units']:,}</td>"
        f"<td>{_own_figure(row, is_tree)}</td>"
        f'<td class="wide"><span class="bar" style="width: {0.7 * row["share"] / largest:.1%}"></span>'
        f"{row['share']:.1%}</td>{_cell(row.get('outage_share'))}{_importances(row, is_tree)}</tr>"
        for row in frame.head(_MOST_ROWS).to_dict("records")
    )
    if len(rest := frame["share"][_MOST_ROWS:]):
        rows += f'<tr><td class="muted" colspan="5">The other {len(rest):,}: {rest.sum():.1%} of the loss.</td></tr>'
    return (
        '<div class="ranked" role="group" aria-label="Stages as built" tabindex="0"><table class="figures">'
        f"<tr><th>{plural(len(frame), 'event' if is_tree else 'stage')} and {installed} as built, weakest first</th>"
        f'<th>units</th><th>{"chance" if is_tree else measure}</th><th class="wide">share of the loss</th>'
        f"{'<th>of outages</th>' * ('outage_share' in frame)}{_WORTHS if is_tree else _BIRNBAUM}"
        f"</tr>{rows}</table></div>"
    )
