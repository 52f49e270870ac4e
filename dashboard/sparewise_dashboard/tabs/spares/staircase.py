"""The staircase of stocks, with the common rule's own beside it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from sparewise.stock.stock import design_of
from sparewise_dashboard.answers.references import Reference
from sparewise_dashboard.views.spares.summary import sentence
from sparewise_dashboard.widgets.staircase import StaircaseView


class StockStaircase(StaircaseView):
    """It takes `SparesInputs` and `SparesResults`."""

    _results: Any
    _sentence = staticmethod(sentence)

    def _scale(self) -> str:
        return "nines" if self._inputs.scale == "log" else "reliability"

    def _references(self) -> Sequence[Reference]:
        """The rule is marked where it does as well as the answer."""
        answer = None if self._results.stale else self._results.answer
        return [replace(self._results.chart.rule[0], design=design_of(answer.rule) if answer and answer.rule else None)]
