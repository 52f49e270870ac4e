"""The root of a dashboard that is shown in a notebook's cell, or saved from there."""

from pathlib import Path
from typing import Any
from weakref import WeakSet

import panel as pn
import panel_material_ui as pmui
from panel.custom import JSComponent
from pyviz_comms import JupyterComm

from sparewise_dashboard.runtime import notebook

#: The drawings whose style sheets are to be on the Jupyter server, and those that are to hold them.
_LINKED: WeakSet[Any] = WeakSet()
_WHOLE: WeakSet[Any] = WeakSet()


class NoEcho(JSComponent):
    """Keeps the browser from sending Python's own changes back to it, late, as if the user had made them.

    Each output has a document of its own, so no other app is touched.
    """

    _esm = Path(__file__).with_name("no_echo.js")


class OneScript(pn.Column):
    """With one copy of the Material widgets' script, and no link to another host.

    Panel would fetch that script from outside, or put all 1.4 MB of it in each widget, and Jupyter hangs up at 10 MB a
    message. The browser runs only the first copy that it meets, so that goes in front and the others are left out.
    """

    def __init__(self, content: pn.viewable.Viewable) -> None:
        super().__init__(pmui.Divider(visible=False), NoEcho(height=0, margin=0), content, sizing_mode="stretch_width")
        notebook.before_drawing(_complete)

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        is_in_cell = isinstance(comm, JupyterComm)  # and not on its way to a file
        if doc.session_context or (is_in_cell and notebook.panel_asks_the_server()):
            return super()._get_model(doc, root, parent, comm)
        with notebook.inline():
            model = super()._get_model(doc, root, parent, comm)
        (_LINKED if is_in_cell else _WHOLE).add(model)
        return model


def _complete(shown: pn.viewable.Viewable, root: Any) -> None:
    """Runs again whenever a layout changes, and so reaches the widgets that are made later."""
    for layout in shown.select(OneScript):
        drawn, _ = layout._models.get(root.ref["id"], (None, None))
        if drawn is not None and (drawn in _LINKED or drawn in _WHOLE):
            models = root.references()
            notebook.share_script(drawn.children[0], models)
            notebook.keep_style_sheets(models, notebook.static_root() if drawn in _LINKED else None)
