"""Repairs to Panel that a busy server or a notebook needs."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.io import document
from param.parameterized import edit_constant


class Page(pmui.Page):
    """Without the busy light, which follows the whole server: each visitor's every move would update all pages."""

    def __init__(self, **params: Any) -> None:
        super().__init__(busy_indicator=None, **params)
        self.param.busy.readonly = False
        with edit_constant(self):
            self.busy = False


class HTML(pn.pane.HTML):
    """New text leaves the style sheets alone. Panel would send them again, in a notebook as links to another host."""

    def _update(self, ref: str, model: Any) -> None:
        properties = self._get_properties(model.document)
        model.update(**{name: value for name, value in properties.items() if name != "stylesheets"})


def _deliver_every_update(writer: Any) -> None:
    """Panel 1.9 strands an update that is queued during another's write, so a page could keep a stale answer."""
    dispatch = writer._dispatch_msgs

    async def dispatch_all(doc: object) -> None:
        if doc in writer._WRITE_MSGS:
            writer._WRITE_BLOCK[doc] = True  # which the earlier write cleared as it ended
        await dispatch(doc)

    writer._dispatch_msgs = dispatch_all


if hasattr(document, "_WRITE_MSGS"):  # Panel 1.11 has another queue, without the fault
    _deliver_every_update(document)
