"""An answer in words, whose first sentence follows a slider ahead of the server."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import param
from panel.custom import JSComponent

from sparewise_dashboard.views.scripts import script
from sparewise_dashboard.views.theme import STYLES


class LiveHeadline(JSComponent):
    """The staircase announces the step for each move. It stands in the headline until the server answers that move."""

    object = param.String(default="", doc="Markup from `views.summary`. The caller escapes whatever a user wrote.")
    answered = param.String(default="{}", doc="JSON: the value of each slider that the markup is for.")
    channel = param.String(default="")

    _esm = script("slider") + Path(__file__).with_suffix(".js").read_text(encoding="utf-8")

    def __init__(self, channel: str, **params: Any) -> None:
        super().__init__(**{"sizing_mode": "stretch_width", "margin": 0, "stylesheets": [STYLES]} | params)
        self.channel = channel

    def write(self, markup: str, answered: Mapping[str, float | None]) -> None:
        self.param.update(object=markup, answered=json.dumps(answered))
