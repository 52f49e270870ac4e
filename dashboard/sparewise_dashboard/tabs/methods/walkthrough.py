"""The card in which one method is stepped through."""

import math
from html import escape

import panel as pn
import param

from sparewise.inner.lessons import MOST_STEPS, FitStep, NodeStep, TableStep
from sparewise_dashboard.answers.methods import Walk
from sparewise_dashboard.plots.drawing_style import pane
from sparewise_dashboard.plots.methods import curves
from sparewise_dashboard.plots.methods.tables import table
from sparewise_dashboard.plots.methods.tree import tree
from sparewise_dashboard.plots.theme import card, messages
from sparewise_dashboard.state.root import State
from sparewise_dashboard.tabs.methods.player import Player
from sparewise_dashboard.tabs.methods.results import MethodsResults
from sparewise_dashboard.widgets.layout import toggle
from sparewise_dashboard.widgets.slider_box import SliderBox


class Walkthrough(pn.viewable.Viewer):
    def __init__(self, state: State, results: MethodsResults) -> None:
        super().__init__()
        self._inputs, self._results = state.methods, results
        self._player, self._stage = Player(state, results), pane()
        self._multiplier = SliderBox("Price λ", lambda power: self._roll(10**power), self._type, placeholder="")
        self._roller = pn.Column(self._multiplier, width=270, margin=(0, 0, 0, 24))
        self._pairing = toggle(state.methods.param.pairing, margin=(16, 0, 0, 24), width=200, description=None)
        results.param.watch(self._show, "walk")
        state.methods.param.watch(self._show, ["step", "multiplier"])
        self._show()

    def __panel__(self) -> pn.Column:
        methods = toggle(self._inputs.param.method, margin=0, description=None)
        controls = pn.Row(self._player, self._roller, self._pairing, sizing_mode="stretch_width", margin=(0, 0, 6, 0))
        return card(methods, controls, self._stage)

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
        walk = self._results.walk
        self._roller.visible = bool(walk and walk.tangents)
        self._pairing.visible = self._inputs.method == "kettelle"
        if walk is None:
            self._stage.object = '<p class="narration muted">Solving…</p>' if self._results.problem else ""
        elif not walk.steps:
            self._stage.object = messages([walk.refusal])
        else:
            text, drawing = self._scene(walk, min(self._inputs.step, len(walk.steps)) - 1)
            self._stage.object = f'<p class="narration" aria-live="polite">{escape(text)}</p>{drawing}'

    def _scene(self, walk: Walk, index: int) -> tuple[str, str]:
        """The sentence for a step, and its drawing."""
        step, text = walk.steps[index], walk.steps[index].text
        if isinstance(step, TableStep):
            return text, table(step)
        if isinstance(step, FitStep):
            return text, curves.fits(step)
        if isinstance(step, NodeStep):
            if index == len(walk.steps) - 1 and walk.design:
                cut = len(walk.steps) >= MOST_STEPS or not walk.design.proven_optimal
                text += f" {'The record stops here' if cut else 'No node is left'}. {walk.design}."
            return text, tree([node for node in walk.steps[: index + 1] if isinstance(node, NodeStep)])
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
        return text, curves.tangent(tangents, multiplier, walk.request.problem.budget.get(tangents.blend))
