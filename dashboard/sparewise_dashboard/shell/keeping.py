"""Keeps a visitor's edits in their browser, where a reload finds them."""

import hashlib
import json
from collections.abc import Callable
from typing import Any

import panel as pn

from sparewise.files.scenarios.files import Scenario, check, parse, version_of
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import place_of, saved, schema_of

_PAUSE = 250  # milliseconds, which lets the answer go first and gathers the moves of a drag


class Keeper:
    """The browser holds the fields that differ from `start`, the scenario that the page opened on.

    It files them under a digest of that scenario, so another link or another served file does not meet them.
    """

    def __init__(self, state: State, start: Scenario) -> None:
        self._state, self._start = state, start
        self._document: Any = pn.state.curdoc
        self._sent: dict[str, Any] = {}
        self._due = False
        self.shelf = hashlib.sha256(json.dumps([version_of(schema_of()), start]).encode()).hexdigest()[:16]

    def with_edits(self, kept: bytes) -> Scenario:
        scenario = self._start | parse(kept)
        check(scenario, schema_of())
        return scenario

    def edits_in(self, scenario: Scenario) -> str:
        """What `with_edits` needs to give this scenario back."""
        return json.dumps({key: x for key, x in scenario.items() if x != self._start[key]}, ensure_ascii=False)

    def begin(self, send: Callable[[dict[str, str | None]], None]) -> None:
        """From now on, send each field that changes: as JSON, or as None once it is back at its start."""
        self._send = send
        for key in self._start:
            inputs, name = place_of(self._state, key)
            inputs.param.watch(self._notice, name)
        self._notice()

    def _notice(self, *_: object) -> None:
        if not self._due:
            self._due = True
            self._document.add_timeout_callback(self._flush, _PAUSE)

    def _flush(self) -> None:
        self._due = False
        edits: dict[str, str | None] = {}
        for key, first in self._start.items():
            live = getattr(*place_of(self._state, key))
            if key not in self._sent or live is not self._sent[key]:  # so a slider never looks into a table
                self._sent[key], value = live, saved(self._state, key)
                edits[key] = None if value == first else json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        if edits:
            self._send(edits)
