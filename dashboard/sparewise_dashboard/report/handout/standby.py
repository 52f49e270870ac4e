"""A handout's part on a standby policy."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sparewise as sw
from sparewise.support.watch import portion
from sparewise_dashboard.answers.standby import APPROXIMATIONS, STOPS, Answerer, Question, series_of
from sparewise_dashboard.views.questions import standby_problem
from sparewise_dashboard.views.standby.data import policy_data, series_data
from sparewise_dashboard.views.standby.summary import action, duration

_ROOM = 1_200_000  # characters for the policies of every n


@dataclass(frozen=True, eq=False)
class Standby:
    title: str
    question: Question
    hint: str = ""

    def content(self, share: float = 1) -> dict[str, Any]:
        """What `page.html` shows. It is the same for any `share` of a staircase's steps."""
        return self._content

    @cached_property
    def _content(self) -> dict[str, Any]:
        answer = Answerer()(self.question._replace(iteration=None, near=False))
        policy, n = answer.chart.policy, self.question.iteration
        series: dict[str, Any] = {"limit": policy_data(answer.chart), "by_n": [], "traces": []}
        excuse = "The approximations of so long a policy are left out, to keep the file small."
        try:
            with portion(1 / 2):
                every = series_data(series_of(answer))
            series = every if len(json.dumps(every, separators=(",", ":"))) < _ROOM else series
        except sw.LimitError as error:
            excuse = f"The approximations are left out. {error}"
        covers = f"This handout covers any time left up to {duration(policy.horizon, policy)}"
        covers += f", and n from 1 to {APPROXIMATIONS} and in the limit." if series["by_n"] else f". {excuse}"
        covers += " A cost between two stops of the slider is interpolated, and is marked provisional."
        return {
            "kind": "standby",
            "title": self.title,
            "hint": self.hint,
            "about": f"How many cold-standby units to buy at a failure, {standby_problem(answer)}",
            "asked": f"With {duration(answer.remaining, policy)} left, the optimal policy is to "
            f"{action(answer.units)}, for an expected cost of {answer.cost:,.6g}.",
            "covers": covers,
            "data": {
                "series": series,
                "excuse": excuse,
                "most": APPROXIMATIONS,
                "stops": STOPS,
                "left": answer.remaining,
                "n": int(n) if series["by_n"] and n in range(1, APPROXIMATIONS + 1) else None,
                "exact": {"units": answer.units, "cost": answer.cost},
            },
        }
