"""The block diagram, with blocks that select their stages."""

from collections.abc import Callable
from importlib.resources import files

import param
from panel.custom import JSComponent

from sparewise_dashboard.views.theme import STYLES


class LiveDiagram(JSComponent):
    """Like `LiveMarkup`, but each figure is a button, and the focus and the scroll outlast a new design."""

    object = param.String(default="")
    selected = param.List(item_type=int, doc="Stages, by number.")

    _esm = files(__package__).joinpath("diagram.js").read_text(encoding="utf-8")

    def __init__(self, on_press: Callable[[int], None]) -> None:
        super().__init__(sizing_mode="stretch_width", margin=0, stylesheets=[STYLES])
        self._on_press = on_press

    def _handle_msg(self, data: dict) -> None:
        self._on_press(data["stage"])
