"""The root of a dashboard that is shown in a notebook's cell, or saved from there."""

from pathlib import Path
from typing import Any
from weakref import WeakSet

import panel as pn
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


class InCell(pn.Column):
    """With no link to another host, from which Panel 1.9 would fetch its style sheets."""

    def __init__(self, content: pn.viewable.Viewable) -> None:
        super().__init__(NoEcho(height=0, margin=0), content, sizing_mode="stretch_width")
        notebook.before_drawing(_complete)

    def _get_model(self, doc: Any, root: Any = None, parent: Any = None, comm: Any = None) -> Any:
        is_in_cell = isinstance(comm, JupyterComm)  # and not on its way to a file
        model = super()._get_model(doc, root, parent, comm)
        if not (doc.session_context or (is_in_cell and notebook.panel_asks_the_server())):
            (_LINKED if is_in_cell else _WHOLE).add(model)
        return model


def _complete(shown: pn.viewable.Viewable, root: Any) -> None:
    """Runs again whenever a layout changes, and so reaches the widgets that are made later."""
    for layout in shown.select(InCell):
        drawn, _ = layout._models.get(root.ref["id"], (None, None))
        if drawn is not None and (drawn in _LINKED or drawn in _WHOLE):
            notebook.keep_style_sheets(root.references(), notebook.static_root() if drawn in _LINKED else None)
