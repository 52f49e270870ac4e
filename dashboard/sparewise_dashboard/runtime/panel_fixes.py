"""Repairs to Panel that a busy server and a notebook need."""

from typing import Any

import panel as pn
import panel_material_ui as pmui
from panel.io import document
from panel.models.esm import ReactiveESM
from param.parameterized import edit_constant


class Page(pmui.Page):
    """Without the busy light, which follows the whole server: each visitor's every move would update all pages."""

    def __init__(self, **params: Any) -> None:
        super().__init__(busy_indicator=None, **params)
        self.param.busy.readonly = False
        with edit_constant(self):
            self.busy = False


class OneScript(pn.Column):
    """In a notebook each Material widget carries all 1.4 MB of their script, and Jupyter hangs up at 10 MB a message.

    The browser runs only the first copy that it meets, so that goes in front and the others are left out.
    """

    def __init__(self, content: pn.viewable.Viewable) -> None:
        super().__init__(pmui.Divider(visible=False), content, sizing_mode="stretch_width")
        if _leave_out_copies not in (hooks := pn.viewable.Viewable._preprocessing_hooks):
            hooks.append(_leave_out_copies)


def _leave_out_copies(shown: pn.viewable.Viewable, root: Any) -> None:
    for layout in shown.select(OneScript):
        if drawn := layout._models.get(root.ref["id"]):
            first, content = drawn[0].children
            for model in content.select({"type": ReactiveESM}):
                if model.bundle == first.bundle != "url" and isinstance(model.esm, str):  # Panel 1.11 shares one copy
                    model.esm = ""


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
