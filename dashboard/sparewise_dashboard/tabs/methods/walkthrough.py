"""The card that shows the miss, or one method step by step."""

import math
from html import escape

import panel as pn
import param

from sparewise.classic.steps import FitStep, NodeStep, TableStep
from sparewise_dashboard.answers.methods import Walk
from sparewise_dashboard.state.methods import TITLES
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.methods.player import Player
from sparewise_dashboard.tabs.methods.results import MethodsResults
from sparewise_dashboard.views.drawing_style import pane
from sparewise_dashboard.views.methods import curves
from sparewise_dashboard.views.methods.comparison import about
from sparewise_dashboard.views.methods.miss import overview
from sparewise_dashboard.views.methods.tables import table
from sparewise_dashboard.views.methods.tree import tree
from sparewise_dashboard.views.theme import card, messages
from sparewise_dashboard.widgets.controls import Button
from sparewise_dashboard.widgets.layout import column, toggle, wrapping
from sparewise_dashboard.widgets.slider_box import SliderBox


class Walkthrough(pn.viewable.Viewer):
    def __init__(self, state: State, results: MethodsResults) -> None:
        super().__init__()
        self._inputs, self._results = state.methods, results
        self._player, self._stage = Player(state, results), pane()
        self._multiplier = SliderBox("Price λ", lambda power: self._roll(10**power), self._type, placeholder="")
        self._roller = pn.Column(self._multiplier, width=250, margin=0)
        self._pairing = toggle(state.methods.param.pairing, margin=(16, 0, 0, 0), width=200)
        player = column(self._player, width=470)
        self._controls = wrapping(player, self._roller, self._pairing, margin=(0, 0, 6, 0), styles={"gap": "0 24px"})
        self._offer = Button(
            lambda _: state.param.update(example="kettelle"),
            label="Load Kettelle's example in place of this table",
            look="filled",
            margin=(8, 0, 0, 0),
            align="start",
        )
        results.param.watch(self._show, ["walk", "posed", "obstacle", "cancelled"])
        state.methods.param.watch(self._show, ["step", "multiplier", "method"])
        self._show()

    def __panel__(self) -> pn.Column:
        methods = toggle(self._inputs.param.method, look="wrapping")
        return card(methods, self._controls, self._stage, self._offer)

    def _roll(self, multiplier: float) -> None:
        if (walk := self._results.walk) and walk.tangents:
            self._player.pause()
            self._inputs.param.update(multiplier=multiplier, step=walk.tangents.step_near(multiplier) + 1)

    def _type(self, text: str) -> None:
        if not ((walk := self._results.walk) and walk.tangents):
            return
        low, high = walk.tangents.span
        try:
            multiplier = float(text)
        except ValueError:
            multiplier = math.nan
        if low * 0.99 <= multiplier <= high * 1.01:  # the ends are shown rounded
            self._roll(multiplier)
            self._multiplier.complain(None)
        else:
            self._multiplier.complain(f"Type a number from {low:.3g} to {high:.3g}.")

    def _show(self, *_: param.parameterized.Event) -> None:
        results, walk, method = self._results, self._results.walk, self._inputs.method
        self._offer.visible = results.is_network
        self._controls.visible = method in TITLES and not results.obstacle
        self._roller.visible = bool(walk and walk.tangents)
        self._pairing.visible = self._inputs.method == "kettelle"
        if results.obstacle:
            self._stage.object = f'<p class="narration verdict" role="status">{escape(results.obstacle)}</p>'
        elif results.posed and method not in TITLES:
            self._stage.object = overview(results.posed)
        elif walk is None or method != walk.request.method:
            self._stage.object = f'<p class="narration muted">{"Cancelled." if results.cancelled else "Solving…"}</p>'
        elif not walk.steps:
            self._stage.object = messages([walk.refusal]) + about(method, "")
        else:
            text, drawing = self._scene(walk, min(self._inputs.step, len(walk.steps)) - 1)
            self._stage.object = (
                f'<p class="narration" aria-live="polite">{escape(text)}</p><div class="lesson">{drawing}</div>'
                f"{about(method, walk.design.work if walk.design else '')}"
            )

    def _scene(self, walk: Walk, index: int) -> tuple[str, str]:
        """The sentence for a step, and its drawing."""
        step, text = walk.steps[index], walk.steps[index].text
        names = walk.request.problem.system.stage_names
        if isinstance(step, TableStep):
            return text, table(step, names)
        if isinstance(step, FitStep):
            return text, curves.fits(step)
        if isinstance(step, NodeStep):
            return text, tree([node for node in walk.steps[: index + 1] if isinstance(node, NodeStep)], names)
        if (tangents := walk.tangents) is None:
            return text, ""
        multiplier, (low, high) = self._inputs.multiplier, tangents.span
        if multiplier is None:
            multiplier = tangents.multipliers[index]
        else:
            multiplier = min(max(multiplier, low), high)
            text = tangents.describe(multiplier)
        self._multiplier.display(f"{multiplier:.3g}", math.log10(multiplier), (math.log10(low), math.log10(high)), 0.01)
        self._multiplier.complain(None)
        budget = walk.request.problem.budget.get(next(iter(tangents.shares))) if len(tangents.shares) == 1 else None
        return text, curves.tangent(tangents, multiplier, None if budget is None else float(budget))
