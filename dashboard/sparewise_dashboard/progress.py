"""A progress bar with a Cancel button, on show only while some work is slow."""

from html import escape
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from sparewise_dashboard.latest import Latest
from sparewise_dashboard.theme import BUTTON, html


class Progress(pn.viewable.Viewer):
    """Its widgets are made when they are first needed, so that they cost a quick page nothing."""

    def __init__(self, latest: Latest[Any, Any], doing: str) -> None:
        super().__init__()
        self._latest, self._doing = latest, doing
        self._row = pn.Row(sizing_mode="stretch_width", visible=False)
        latest.activity.param.watch(self._refresh, ["slow", "done", "queued"])

    def __panel__(self) -> pn.Row:
        return self._row

    def _refresh(self, *_: param.parameterized.Event) -> None:
        activity = self._latest.activity
        if activity.slow and not self._row.objects:
            self._bar = html(align="center")
            cancel = pmui.Button(label="Cancel", on_click=lambda _: self._latest.cancel(), **BUTTON)
            self._row.objects = [self._bar, cancel]
        self._row.visible = activity.slow
        if activity.slow:
            text = "Waiting for other long work on the server" if activity.queued else escape(self._doing)
            value = "" if activity.done is None else f' value="{activity.done:.2f}"'
            self._bar.object = f'<label class="progress">{text}…<progress{value}></progress></label>'
