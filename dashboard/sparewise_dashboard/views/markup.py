"""Markup that changes without making Bokeh lay out the whole page again, as its own panes do at 20 ms each."""

from typing import Any

import param
from panel.custom import JSComponent

from sparewise_dashboard.views.theme import STYLES


class LiveMarkup(JSComponent):
    """In the house style. The caller escapes whatever a user wrote."""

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
