"""The layout of the Standby tab: the problem on the left, the policy on the right."""

import pandas as pd
import panel as pn
import param

from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.standby.controls import ProblemControls
from sparewise_dashboard.tabs.standby.cursor import CursorControls
from sparewise_dashboard.tabs.standby.policy import Policy
from sparewise_dashboard.tabs.standby.results import StandbyResults
from sparewise_dashboard.tabs.standby.stage_picker import StagePicker
from sparewise_dashboard.views.questions import policy_question
from sparewise_dashboard.views.standby.summary import policy_table, savings, timeline
from sparewise_dashboard.views.theme import card, heading, html
from sparewise_dashboard.widgets.answer_download import AnswerDownload
from sparewise_dashboard.widgets.controls import Button
from sparewise_dashboard.widgets.layout import Tab, beside, column, fading
from sparewise_dashboard.widgets.live import Progress


class StandbyTab(Tab):
    def __init__(self, state: State) -> None:
        super().__init__()
        self._inputs = inputs = state.standby
        self.results = results = StandbyResults(inputs)
        self._table, self._savings, self._timeline = (fading(html(), results) for _ in range(3))
        save = AnswerDownload(self._policy, "standby_policy.csv", results)
        again = Button(label="Run again", on_click=self._reseed)
        problem = card(ProblemControls(inputs, results, state.menus["standby"], StagePicker(state)))
        policy = card(pn.Row(heading("The policy"), save, sizing_mode="stretch_width"), self._table)
        history = pn.Row(heading("One simulated history"), again, sizing_mode="stretch_width")
        sliders = CursorControls(inputs, results)
        controls = pn.Column(Progress(results.work, "Solving"), sliders, sizing_mode="stretch_width")
        answer = [
            Policy(inputs, results, controls),
            pn.FlexBox(
                column(card(heading("Against the simple policies"), self._savings), width=420),
                column(card(history, self._timeline), width=380),
                sizing_mode="stretch_width",
            ),
        ]
        self.columns = (beside(problem, answer, policy, share=27),)
        results.param.watch(self._show_details, "answer")
        self._show_details()

    def _show_details(self, *_: param.parameterized.Event) -> None:
        if answer := self.results.answer:
            self._table.object = policy_table(answer.chart.policy)
            self._savings.object = savings(answer)
            self._timeline.object = timeline(answer)

    def _reseed(self, _: object) -> None:
        self._inputs.seed += 1

    def _policy(self) -> tuple[pd.DataFrame, str]:
        answer = self.results.answer
        assert answer is not None
        table, unit = answer.chart.policy.to_frame(), answer.chart.policy.time_unit
        return table.assign(time_unit=unit) if unit else table, policy_question(answer)
