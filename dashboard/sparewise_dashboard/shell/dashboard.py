"""The whole dashboard: one visitor's state and the views of it."""

import os
from collections.abc import Callable
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

import jinja2
import panel as pn

import sparewise as sw
from sparewise.files.scenarios.files import Scenario, holds_scenario, read_scenario, write_scenario
from sparewise_dashboard.runtime import panel_fixes  # noqa: F401
from sparewise_dashboard.runtime.in_cell import InCell
from sparewise_dashboard.runtime.notebook import load_scripts
from sparewise_dashboard.shell.frame import Frame
from sparewise_dashboard.shell.report_button import ReportButton
from sparewise_dashboard.shell.scenario_controls import FileControls, PageControls
from sparewise_dashboard.shell.tab_bar import Tabs
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, schema_of, snapshot
from sparewise_dashboard.state.spares.lists import WithSpares, opened
from sparewise_dashboard.tabs.design.tab import DesignTab
from sparewise_dashboard.views.theme import STYLES
from sparewise_dashboard.widgets import answer_download, policy_view  # noqa: F401 - a page learns its kinds as it opens

_TEMPLATE = jinja2.Template(Path(__file__).with_name("opening.html").read_text(encoding="utf-8"))


def _open_with(markup: str, dark: bool) -> None:
    """What a served page shows while its scripts load. The caller escapes whatever a user wrote."""
    if (document := pn.state.curdoc) is not None:
        document.title, document.template = "Sparewise", _TEMPLATE
        document.template_variables.update(opening=markup and f"<style>{STYLES}</style>{markup}", dark=dark)


def _later_tab(title: str, state: State) -> pn.viewable.Viewer:
    """It is imported only when it is opened."""
    return getattr(import_module(f"sparewise_dashboard.tabs.{title.lower()}.tab"), f"{title}Tab")(state)


_TABS: list[tuple[str, Callable[[State], object]]] = [
    ("Design", DesignTab),
    *((title, partial(_later_tab, title)) for title in ("Methods", "Invest", "Standby", "Spares")),
]


def _state_of(source: Any) -> State:
    if isinstance(source, str | os.PathLike):
        is_saved = holds_scenario(Path(source).expanduser())
        source = read_scenario(source, schema_of()) if is_saved else opened(Path(source))
    if isinstance(source, WithSpares):
        return State.with_spares(source)
    state = State(None if isinstance(source, dict | sw.Stock) else source)
    if isinstance(source, dict):
        restore(state, source)
    elif isinstance(source, sw.Stock):
        state.spares.load_stock(source)
        state.tab = "spares"
    return state


class Dashboard(pn.viewable.Viewer):
    """The Sparewise dashboard, opened on a system or a stock, on a scenario file or a parts table, or on an example.

    It displays in a notebook cell. `state` holds every input, and setting one moves the widgets and plots.

    Parameters
    ----------
    system
        A `System` from `read_system`, a `Stock` from `spares`, or the path of a parts table or a scenario file. By
        default the dashboard opens on Kettelle's example.

    Examples
    --------
    >>> import sparewise as sw
    >>> from sparewise_dashboard import Dashboard
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> app = Dashboard(sw.read_system(parts))
    >>> app.state.design.budget = {"cost": 20}
    >>> app.design.units
    {'pump': 3, 'valve': 2}
    """

    def __init__(self, system: sw.System | sw.Stock | str | os.PathLike[str] | Scenario | None = None) -> None:
        super().__init__()
        load_scripts(lambda inline: pn.extension(inline=inline))
        self.state = _state_of(system)
        self._tabs = Tabs(self.state, _TABS)
        self._is_served = bool(pn.state.curdoc and pn.state.curdoc.session_context)
        if not self._is_served:  # a page first follows its link, and may wait for the browser's edits
            self._tabs.start()

    @property
    def design(self) -> sw.Design | None:
        """The design on show, or None while the inputs have no answer."""
        results = self._tabs["design"].results
        return None if results.stale or results.answer is None else results.answer.design

    @property
    def stock(self) -> sw.Stock | None:
        """The same for the Spares tab."""
        results = self._tabs["spares"].results
        return None if results.stale or results.answer is None else results.answer.stock

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write every input of every tab to a scenario file. If that fails, an existing file is left whole."""
        write_scenario(path, snapshot(self.state), schema_of())

    def load(self, path: str | os.PathLike[str]) -> None:
        """Set every input from a scenario file. One that cannot be read raises `InputError` and changes nothing."""
        restore(self.state, read_scenario(path, schema_of()))

    def __panel__(self) -> pn.viewable.Viewable:
        self._tabs.start()
        return InCell(self._frame(FileControls(self.state), is_page=False))

    def page(self) -> pn.viewable.Viewable:
        """The dashboard as a full page with a light and a dark theme, for a server."""
        if not self._is_served:
            return self._frame(FileControls(self.state), is_page=True)
        frame = self._frame(PageControls(self.state, self._tabs.start), is_page=True)
        self.state.parts.check_in_background()
        self.state.spares.check_in_background()
        is_known = self.state.tab == "design" and "sparewise-kept" not in pn.state.cookies  # or edits are to come
        _open_with(self._tabs["design"].opening if is_known else "", frame.dark)
        return frame

    def _frame(self, controls: FileControls, is_page: bool) -> Frame:
        report = ReportButton(self.state, lambda tab: self._tabs[tab].results)
        return Frame(
            header=[self._tabs.bar().__panel__(), controls.bar, report.__panel__()],
            main=self._tabs.body,
            is_page=is_page,
            dark=pn.config.theme == "dark",
            sizing_mode="stretch_width",
            margin=0,
        )
