"""A standby policy's headline and three plots, which follow the cursor and n within the browser."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, ClassVar

import panel as pn
import param
from panel.custom import Child, JSComponent

from sparewise_dashboard.views.scripts import script, style
from sparewise_dashboard.views.theme import STYLES


class PolicyView(JSComponent):
    """Each text is JSON, and they are apart so that a move of the cursor sends only the small `status`."""

    controls = Child(doc="They stand under the headline.")
    status = param.String(default="null")
    policy = param.String(default="null", doc="The answer's, over the whole horizon.")
    close = param.String(default="null", doc="The same near the cursor, while that is asked for.")
    series = param.String(default="null", doc="The policy for each n, once that is worked out.")

    _esm = script("plot", "slider", "standby") + Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    _stylesheets: ClassVar = [STYLES, style("plot", "standby")]

    def __init__(self, controls: pn.viewable.Viewable, on_choose: Callable[[str, Any], None]) -> None:
        super().__init__(controls=controls, sizing_mode="stretch_width", margin=6, styles={"min-width": "0"})
        self._on_choose = on_choose

    def _handle_msg(self, data: dict[str, Any]) -> None:
        if data["name"] in ("remaining", "reach", "costs"):
            self._on_choose(data["name"], data["value"])
