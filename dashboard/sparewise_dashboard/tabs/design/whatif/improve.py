"""Rank the parts by what making each one better would bring."""

import sparewise as sw
from sparewise_dashboard.answers.design import Answer, Asked
from sparewise_dashboard.answers.price import short_name
from sparewise_dashboard.tabs.design.whatif.tool import Finding, Tool
from sparewise_dashboard.views.design import verdicts
from sparewise_dashboard.views.design import whatif as wording


class ImproveTool(Tool):
    DOING = "Improving each part in turn"
    INPUTS = ()
    HEAVY = True

    def _find(self, answer: Answer, settings: tuple[()]) -> Finding:
        asked = Asked.of(answer)
        ranking = sw.whatif.improvements(asked.system, **asked.arguments)
        return Finding(
            verdicts.improvements(ranking, answer.design, short_name(asked.along))
            + wording.unproven(ranking["proven_optimal"])
        )
