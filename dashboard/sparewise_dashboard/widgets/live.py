"""Markup and a progress bar that change without making Bokeh lay out the whole page again, at 20 ms a pane."""

from typing import Any

import param
from panel.custom import JSComponent

from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.views.markup import Markup
from sparewise_dashboard.views.theme import CARD, STYLES


class LiveMarkup(Markup):
    """In the house style, like `theme.html`."""

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0, "stylesheets": [STYLES]} | params)


def markup_card(*stylesheets: str, **params: Any) -> LiveMarkup:
    """A whole card in one component."""
    return LiveMarkup(stylesheets=[STYLES, CARD, *stylesheets], margin=6, **params)


class Progress(JSComponent):
    text = param.String(default="", doc="Empty hides the bar.")
    done = param.Number(default=None)

    _esm = """
    export function render({model}) {
      const row = document.createElement("div")
      row.innerHTML = "<label><span></span><progress></progress></label><button>Cancel</button>"
      row.querySelector("button").onclick = () => model.send_msg("cancel")
      const bar = row.querySelector("progress"), show = () => {
        row.className = "progress"
        row.style.display = model.text ? "" : "none"
        row.querySelector("span").textContent = model.text
        if (model.done == null) bar.removeAttribute("value")
        else bar.value = model.done
      }
      model.on(["text", "done"], show)
      show()
      return row
    }
    """

    def __init__(self, latest: Latest[Any, Any], doing: str) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, stylesheets=[STYLES])
        self._latest, self._doing = latest, doing
        latest.activity.param.watch(self._refresh, ["slow", "done", "queued"])

    def _refresh(self, *_: param.parameterized.Event) -> None:
        activity = self._latest.activity
        text = "Waiting for other long work on the server…" if activity.queued else f"{self._doing}…"
        self.param.update(text=text * activity.slow, done=activity.done)

    def _handle_msg(self, _: object) -> None:
        self._latest.cancel()
