"""Keeps the browser's copy of the policy in step with the results."""

import json
from functools import lru_cache, partial

import panel as pn
import param

from sparewise_dashboard.answers.standby import APPROXIMATIONS, Series
from sparewise_dashboard.state.standby import StandbyInputs
from sparewise_dashboard.tabs.standby.results import StandbyResults
from sparewise_dashboard.views.standby.data import policy_data, series_data
from sparewise_dashboard.widgets.policy_view import PolicyView

_text = partial(json.dumps, separators=(",", ":"))


class Policy(pn.viewable.Viewer):
    def __init__(self, inputs: StandbyInputs, results: StandbyResults, controls: pn.viewable.Viewable) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._view = PolicyView(controls, partial(setattr, inputs))
        self._policy_text = lru_cache(2)(lambda chart: _text(policy_data(chart)))
        self._series_text = lru_cache(1)(lambda series: _text(series_data(series)))
        results.param.watch(self._show, ["answer", "series", "error", "overdue"])
        inputs.param.watch(self._show, ["reach", "costs"])
        self._show()

    def __panel__(self) -> PolicyView:
        return self._view

    def _show(self, *_: param.parameterized.Event) -> None:
        results, answer, series = self._results, self._results.answer, self._results.series
        status = {
            "channel": results.channel,
            "most": APPROXIMATIONS,
            "reach": self._inputs.reach,
            "costs": self._inputs.costs,
            "error": str(results.error or ""),
            "verdict": "Solving…" if results.overdue else "Out of date" if results.error else "",
            "same": not results.solves_anew and not results.error,
            "excuse": str(series) if isinstance(series, Exception) else "Working out each n…",
        }
        texts = {"series": self._series_text(series) if isinstance(series, Series) else "null"}
        if answer:
            status |= {"n": answer.chart.policy.iterations, "left": answer.remaining}
            status |= {"exact": {"units": answer.units, "cost": answer.cost}}
            texts["policy"] = self._policy_text(answer.whole)
            texts["close"] = "null" if answer.chart is answer.whole else self._policy_text(answer.chart)
        self._view.param.update(status=_text(status), **texts)
