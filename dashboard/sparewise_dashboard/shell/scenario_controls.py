"""What the header's buttons do."""

from collections.abc import Callable
from functools import partial
from pathlib import PurePath

import panel as pn

import sparewise as sw
from sparewise.files.scenarios.files import Scenario, from_bytes, to_bytes
from sparewise_dashboard.runtime.latest import Latest
from sparewise_dashboard.shell.bar import Bar
from sparewise_dashboard.shell.keeping import Keeper
from sparewise_dashboard.state.design import budgeted
from sparewise_dashboard.state.links import follow, is_link, link_to, unknown_resources
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, schema_of, snapshot

_MOST_NOTES = 6
_AS_LINKED = "Show the link as it was"
_EDITED = "This is not the link as it was: it has the edits that you made later in this tab."


class FileControls:
    """Open and Save, which need no server."""

    def __init__(self, state: State) -> None:
        self._state = state
        self._name = "scenario"
        self._before: Scenario | None = None
        self._reader = Latest(_read, self._opened, self._refuse)
        self._actions: dict[str, Callable[..., None]] = {
            "Open": lambda content, name: self._reader.submit((content, name)),
            "Save": self._save,
            "Undo": self._undo,
        }
        buttons = {"Open": "Open a saved scenario", "Save": "Download every input of every tab as a scenario file"}
        self.bar = Bar(self._actions, buttons=buttons, margin=0, align="center")

    def _save(self) -> None:
        try:
            self.bar.download(f"{self._name}.json", to_bytes(snapshot(self._state), schema_of()).decode())
        except sw.InputError as error:
            self.bar.say([str(error)], error=True)

    def _opened(self, outcome: tuple[Scenario, str] | str) -> None:
        if isinstance(outcome, str):
            self._refuse(outcome)
        else:
            scenario, name = outcome
            self._name = PurePath(name).stem
            self._replace(scenario, f"Opened {name}.")

    def _refuse(self, why: str) -> None:
        self.bar.say([why, "Nothing was changed."], error=True)

    def _replace(self, scenario: Scenario, news: str) -> None:
        self._before = snapshot(self._state)
        with pn.io.hold():
            restore(self._state, scenario)
        self.bar.say([news], offer="Undo")

    def _undo(self) -> None:
        if self._before:
            self._replace(self._before, "Undone.")


class PageControls(FileControls):
    """Adds Link and Reset, follows the link that opened the page, and brings edits back after a reload.

    Where a cookie hints that the browser holds edits, `show` waits for them, so that the example never flashes by.
    """

    def __init__(self, state: State, show: Callable[[], None]) -> None:
        super().__init__(state)
        self._show, self._served = show, snapshot(state)
        query = {name: values[-1].decode(errors="replace") for name, values in pn.state.session_args.items()}
        linked, self._notes = follow(query, self._served)
        self._start, self._is_link = self._served, is_link(query)
        if linked != self._served:
            restore(state, linked)
            self._start = snapshot(state)
            self._notes += unknown_resources(query, budgeted(state.parts.system) if state.parts.system else ())
        self._keeper, self._resumed = Keeper(state, self._start), False
        self._actions |= {
            "Link": self._link,
            "Reset": lambda: self._replace(self._start, "Every tab is back at its start."),
            _AS_LINKED: self._set_edits_aside,
            "Bring back": self._bring_back,
            "Resume": lambda *file: pn.state.onload(partial(self._resume, *file)),
        }
        buttons = {"Link": "Copy a link to this example with its settings", "Reset": "Start afresh on every tab"}
        self.bar.param.update(buttons=self.bar.buttons | buttons, shelf=self._keeper.shelf)
        if "sparewise-kept" not in pn.state.cookies:
            show()

    def _resume(self, kept: bytes = b"", _: str = "") -> None:
        if self._resumed:  # the bar was drawn again
            return
        self._resumed, edited = True, False
        with pn.io.hold():
            try:
                if kept:
                    restore(self._state, self._keeper.with_edits(kept))
                    edited = self._is_link
            except sw.InputError as error:
                self._notes.insert(0, f"The edits that this browser kept could not be brought back: {error}")
            self._show()
        self._keeper.begin(self.bar.keep)
        notes = self._notes[:_MOST_NOTES]
        if edited:
            self.bar.say([_EDITED, *notes], error=bool(notes), offer=_AS_LINKED, stay=True)
        elif notes:
            self.bar.say(notes, error=True)
        elif self._is_link:
            self.bar.offer_what_is_aside()

    def _set_edits_aside(self) -> None:
        if (edits := self._keeper.edits_in(snapshot(self._state))) != "{}":  # or this is a second click
            self.bar.set_aside(edits)
            with pn.io.hold():
                restore(self._state, self._start)

    def _bring_back(self, edits: bytes, _: str) -> None:
        try:
            self._replace(self._keeper.with_edits(edits), "Your edits are back.")
        except sw.InputError as error:
            self._refuse(f"The edits could not be brought back: {error}")
        else:
            self.bar.set_aside(None)

    def _link(self) -> None:
        query, left_out = link_to(snapshot(self._state), self._served)
        if left_out:
            why = f"A link cannot carry {' or '.join(left_out)}. Save a scenario file, and send that."
            self.bar.say([why], error=True, offer="Save")
        else:
            self.bar.say(["This link opens the dashboard with these settings."], link=query)


def _read(file: tuple[bytes, str]) -> tuple[Scenario, str] | str:
    try:
        return from_bytes(*file, schema_of()), file[1]
    except sw.InputError as error:
        return str(error)
