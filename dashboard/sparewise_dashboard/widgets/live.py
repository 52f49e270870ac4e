"""Markup and styles that follow a slider without making Bokeh lay out the whole page again, at 20 ms a pane."""

from typing import Any

import param
from panel.custom import Child, JSComponent

from sparewise_dashboard.plots.theme import STYLES


class LiveMarkup(JSComponent):
    """In the house style, like `theme.html`. The caller escapes whatever a user wrote."""

    object = param.String(default="")

    _esm = """
    export function render({model}) {
      const holder = document.createElement("div"), show = () => holder.innerHTML = model.object
      model.on("object", show)
      show()
      return holder
    }
    """

    def __init__(self, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0, "stylesheets": [STYLES]} | params)


class LiveVariables(JSComponent):
    """Hands CSS variables down to its child. They travel as one text, since Bokeh would inspect each of thousands."""

    child = Child()
    variables = param.String(default="", doc="As in a style attribute.")

    _esm = """
    export function render({model}) {
      const holder = document.createElement("div")
      const show = () => holder.style.cssText = model.variables
      model.on("variables", show)
      show()
      holder.append(model.get_child("child"))
      return holder
    }
    """
