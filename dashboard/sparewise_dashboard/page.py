"""The frame of the served page."""

from typing import Any

import panel_material_ui as pmui
from param.parameterized import edit_constant


class Page(pmui.Page):
    """Without the busy light, which follows the whole server: each visitor's every move would update all pages."""

    def __init__(self, **params: Any) -> None:
        super().__init__(busy_indicator=None, **params)
        self.param.busy.readonly = False
        with edit_constant(self):
            self.busy = False
