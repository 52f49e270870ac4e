"""The Undo and Redo buttons of a table."""

from sparewise_dashboard.state.history import History
from sparewise_dashboard.widgets.controls import Button


def undo_buttons(history: History) -> tuple[Button, Button]:
    """They appear with the first edit."""
    undo = Button(lambda _: history.undo(), label="Undo", look="undo", visible=False)
    redo = Button(lambda _: history.redo(), label="Redo", look="redo", visible=False)

    def refresh(*_: object) -> None:
        visible = undo.visible or history.can_undo or history.can_redo
        undo.param.update(visible=visible, disabled=not history.can_undo)
        redo.param.update(visible=visible, disabled=not history.can_redo)

    history.param.watch(refresh, ["can_undo", "can_redo"])
    refresh()
    return undo, redo
