"""The sliders for the time left and for n, and the button that plays through n."""

import asyncio

import panel as pn
import param

from sparewise_dashboard.answers.standby import APPROXIMATIONS, STOPS, Series
from sparewise_dashboard.state.standby import StandbyInputs
from sparewise_dashboard.tabs.standby.controls import display, labelled, typed_time
from sparewise_dashboard.tabs.standby.results import StandbyResults
from sparewise_dashboard.views.scales import entry_of
from sparewise_dashboard.views.standby.summary import duration
from sparewise_dashboard.widgets.controls import Button
from sparewise_dashboard.widgets.layout import column
from sparewise_dashboard.widgets.slider_box import SliderBox

_PAUSE = 0.9  # seconds on each n


class CursorControls(pn.viewable.Viewer):
    def __init__(self, inputs: StandbyInputs, results: StandbyResults) -> None:
        super().__init__()
        self._inputs, self._results = inputs, results
        self._left = SliderBox(
            "Time left x", self._slide_left, self._type_left, "", channel=results.channel, name="left", literal=True
        )
        self._n = SliderBox(
            "Iteration n",
            self._slide_n,
            self._type_n,
            "limit",
            channel=results.channel,
            name="n",
            literal=True,
            last="limit",
        )
        self._play = Button(label="Play", look="outlined", margin=(18, 0, 0, 12), on_click=self._toggle)
        self._playing: object | None = None
        inputs.param.watch(self._show_values, ["remaining", "iteration", "time_unit"])
        results.param.watch(self._show_values, ["answer", "stale"])
        self._show_values()

    def __panel__(self) -> pn.FlexBox:
        n = pn.Row(self._n, self._play, sizing_mode="stretch_width")
        return pn.FlexBox(
            column(self._left, width=280), column(n, width=280), gap="0 32px", sizing_mode="stretch_width"
        )

    def _slide_left(self, position: float) -> None:
        self._inputs.remaining = float(f"{position:.12g}")

    def _type_left(self, text: str) -> None:
        self._inputs.remaining = typed_time(text, self._inputs.named_unit) if text else None

    def _slide_n(self, position: float) -> None:
        self._stop()
        self._inputs.iteration = round(position) if position <= APPROXIMATIONS else None

    def _type_n(self, text: str) -> None:
        self._stop()
        self._inputs.iteration = None if text.lower() in ("", "limit", "inf", "∞") else entry_of(text)

    def _show_values(self, *_: param.parameterized.Event) -> None:
        n, left, span = self._inputs.iteration, self._inputs.remaining, (1, APPROXIMATIONS + 1)
        self._left.relabel(labelled("Time left x", "{many}", self._inputs.named_unit))
        if n is None:
            self._n.display("limit", span[1], span, 1)
        else:
            display(self._n, n, span, 1)
        if answer := self._results.answer:
            horizon = answer.chart.policy.horizon
            display(self._left, horizon if left is None else left, (0, horizon), horizon / STOPS or 1)
            policy = answer.chart.policy
            self._left.complain(
                f"{duration(answer.beyond, policy)} is beyond the horizon, so the answer is for "
                f"{duration(horizon, policy)} left. Raise the horizon to look further."
                if answer.beyond and not self._results.stale
                else None
            )

    async def _toggle(self, _: object) -> None:
        """Step n from 1 until nothing changes, waiting for each answer, and end on the limit."""
        if self._playing:
            self._stop()
            return
        self._playing = run = object()
        self._play.label = "Pause"
        n = 1
        while self._playing is run:
            series = self._results.series
            if n > (len(series.by_n) if isinstance(series, Series) else APPROXIMATIONS):
                self._inputs.iteration = None
                self._stop()
            elif not self._results.busy:
                self._inputs.iteration, n = n, n + 1
            await asyncio.sleep(_PAUSE)

    def _stop(self) -> None:
        self._playing, self._play.label = None, "Play"
