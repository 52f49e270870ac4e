"""Rank the parts by what making each one better would bring."""

from html import escape

import pandas as pd

import sparewise as sw
from sparewise.inner.words import format_amount, format_reliability
from sparewise_dashboard.answers.design import Answer, Asked
from sparewise_dashboard.plots.design import whatif as wording
from sparewise_dashboard.plots.diagram import stage_label
from sparewise_dashboard.plots.theme import messages
from sparewise_dashboard.plots.wording import noun
from sparewise_dashboard.tabs.design.whatif.tool import Finding, Tool

_MOST_BARS = 100


class ImproveTool(Tool):
    DOING = "Improving each part in turn"
    INPUTS = ()
    HEAVY = True

    def _find(self, answer: Answer, settings: tuple[()]) -> Finding:
        asked = Asked.of(answer)
        ranking = sw.whatif.improvements(asked.system, **asked.arguments)
        return Finding(_bars(ranking, answer.design, asked.resource) + wording.unproven(ranking["proven_optimal"]))


def _bars(ranking: pd.DataFrame, design: sw.Design, resource: str) -> str:
    by_saving, risk, measure = "saved" in ranking, design.unreliability, design.system.measure
    worth = ranking["saved" if by_saving else "reliability_gained"].clip(lower=0)
    what = f"{escape(noun(resource))} saved" if by_saving else f"{measure} gained"
    if not (most := worth.max()):
        return f'<p class="verdict">Halving any one part\'s failure probability: no {what}.</p>'
    names, rows = [], []
    for line, value in zip(ranking.head(_MOST_BARS).to_dict("records"), worth, strict=False):
        names.append(escape(stage_label(line["stage"]) + f", {line['part']}" * (line["part"] != line["stage"])))
        reached = format_reliability(max(risk - line["reliability_gained"], 0.0), risk)
        rows.append(
            f'<span class="name" title="{names[-1]}">{names[-1]}</span>'
            f'<div class="bar" style="width: {value / most:.1%}"></div>'
            f'<b class="share">{format_amount(value) if by_saving else wording.gain(value)}</b>'
            f'<span class="muted">{"with" if by_saving else "to"} {measure} {reached}</span>'
        )
    rest = len(ranking) - len(rows)
    return (
        f'<p class="verdict">Improve <b>{names[0]}</b> first. The bars are the {what} by halving one part\'s failure '
        f'probability and solving again.</p><div class="shares ranking" tabindex="0" role="group" aria-label="Ranking">'
        f"{''.join(rows)}</div>"
        + messages([f"The other {rest:,} parts bring no more than these."] * (rest > 0), "note")
    )
