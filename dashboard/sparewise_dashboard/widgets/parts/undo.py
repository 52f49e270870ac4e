"""The Undo and Redo buttons of a table."""

import panel as pn

from sparewise_dashboard.state.history import History

_ARROW = (
    "url(\"data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 20 20' fill='none' stroke='black' "
    "stroke-width='2'%3E%3Cpath d='M7 3 3 7l4 4M3 7h9a4.5 4.5 0 0 1 0 9H7'/%3E%3C/svg%3E\")"
)
_ICON = f"""
:host .bk-btn.bk-btn.bk-btn {{
  width: 26px; height: 28px; padding: 5px; border: none; background: none !important; box-shadow: none !important;
  color: var(--panel-primary-color, #17609e) !important; font-size: 0;
}}
:host .bk-btn::before {{ content: ""; display: block; height: 16px; background: currentColor; mask: {_ARROW}; }}
:host .bk-btn.bk-btn.bk-btn:disabled {{ color: #8592a0 !important; opacity: 0.5; }}
:host .bk-btn.bk-btn.bk-btn:focus-visible {{ outline: 2px solid; }}
:host(.redo) .bk-btn::before {{ scale: -1 1; }}
"""


class UndoButtons(pn.viewable.Viewer):
    """They appear with the first edit. They are Bokeh's, which keep up with a run of quick clicks."""

    def __init__(self, history: History) -> None:
        super().__init__()
        self._history = history
        self._row = pn.Row(margin=0, align="center")
        history.param.watch(self._refresh, ["can_undo", "can_redo"])
        self._refresh()

    def __panel__(self) -> pn.Row:
        return self._row

    def _refresh(self, *_: object) -> None:
        history = self._history
        if not self._row.objects and (history.can_undo or history.can_redo):
            self._row.objects = [
                pn.widgets.Button(
                    label=label,
                    on_click=lambda _, act=act: act(),
                    css_classes=[label.lower()],
                    stylesheets=[_ICON],
                    margin=0,
                )
                for label, act in (("Undo", history.undo), ("Redo", history.redo))
            ]
        for button, possible in zip(self._row.objects, (history.can_undo, history.can_redo), strict=False):
            button.disabled = not possible
