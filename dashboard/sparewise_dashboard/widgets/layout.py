"""What the tabs' layouts have in common."""

from typing import Any

import panel as pn
import panel_material_ui as pmui

from sparewise_dashboard.plots.theme import TOGGLE_STYLE

WRAPPING = {"flex-wrap": "wrap", "row-gap": "8px"}  #: the styles of a row that may not fit
MEASURED = {"container-type": "inline-size"}  #: of the layout whose width `@container` rules ask about


class Tab(pn.viewable.Viewer):
    """A subclass sets `columns`, which stand side by side and wrap on a narrow screen."""

    columns: tuple[pn.Column, ...]

    def __panel__(self) -> pn.FlexBox:
        return pn.FlexBox(*self.columns, sizing_mode="stretch_width", margin=6, styles=MEASURED)


def column(*content: Any, width: int, grow: int = 1) -> pn.Column:
    return pn.Column(*content, styles={"flex": f"{grow} 1 {width}px", "min-width": "0"})


def toggle(choice: Any, **params: Any) -> pmui.RadioButtonGroup:
    """Buttons for the options of a parameter, across the whole row unless given a width."""
    size = {} if "width" in params else {"sizing_mode": "stretch_width"}
    return pmui.RadioButtonGroup.from_param(choice, label="", size="small", sx=TOGGLE_STYLE, **size | params)
