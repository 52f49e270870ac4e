"""The whole dashboard: one visitor's state and the views of it."""

import panel as pn
import panel_material_ui as pmui

import sparewise as sw
from sparewise_dashboard.design.tab import DesignTab
from sparewise_dashboard.invest.tab import InvestTab
from sparewise_dashboard.methods.tab import MethodsTab
from sparewise_dashboard.standby.tab import StandbyTab
from sparewise_dashboard.state import State
from sparewise_dashboard.tabs import Tabs
from sparewise_dashboard.theme import THEME

_TABS = [
    ("Design", DesignTab),
    ("Methods", MethodsTab),
    ("Invest", InvestTab),
    ("Standby", StandbyTab),
]
_PAGE_STYLE = {
    "& .MuiAppBar-root": {"background": "#14395b", "color": "#fff", "boxShadow": "none"},
    "& .main-scroll": {"bgcolor": "background.default"},
    "& .main-content": {"p": 0},
    "& main": {"bgcolor": "background.default"},
    "& .MuiToolbar-root": {"minHeight": "48px"},
    "& .MuiAppBar-root .title": {"fontSize": "20px"},
}


class Dashboard(pn.viewable.Viewer):
    """The Sparewise dashboard, opened on `system` or on an example.

    It displays in a notebook cell. `state` holds every input, and setting one moves the widgets and plots.
    """

    def __init__(self, system: sw.System | None = None) -> None:
        super().__init__()
        pn.extension("tabulator", inline=True)  # inline: a notebook then loads no script from outside
        self.state = State(system)
        self._tabs = Tabs(self.state, _TABS)

    @property
    def design(self) -> sw.Design | None:
        """The design on show, or None while the inputs have no answer."""
        results = self._tabs["design"].results
        return None if results.stale or results.answer is None else results.answer.design

    def __panel__(self) -> pn.viewable.Viewable:
        return pmui.Paper(
            self._tabs.bar(), self._tabs.body, elevation=0, theme_config=THEME, sizing_mode="stretch_width"
        )

    def page(self) -> pmui.Page:
        """The dashboard as a full page with a light and a dark theme, for a server."""
        return pmui.Page(
            title="Sparewise",
            header=[self._tabs.bar(on_dark=True)],
            main=[self._tabs.body],
            theme_config=THEME,
            sx=_PAGE_STYLE,
        )
