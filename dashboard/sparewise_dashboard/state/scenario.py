"""Between the dashboard's state and a scenario. Each key of the format names a parameter of `State`."""

import math
from collections.abc import Mapping
from copy import deepcopy
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd
import param

from sparewise.inner.scenarios import FIELDS, SECTIONS, TABLE, Scenario
from sparewise_dashboard.state.design import FORMULAS
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.table import from_data, to_data

_TITLES = {name: title for title, name in FORMULAS.items()}


def place_of(state: State, key: str) -> tuple[param.Parameterized, str]:
    """The object that holds a field, and its parameter's name."""
    section, _, name = key.rpartition(".")
    return getattr(state, section) if section else state, name


def saved(state: State, key: str) -> Any:
    """A field's value as plain JSON data."""
    value = getattr(*place_of(state, key))
    if isinstance(value, pd.DataFrame):
        value = to_data(value)
    return FORMULAS.get(value, value) if key == "design.formula" else _plain(value)


def snapshot(state: State) -> Scenario:
    return {key: saved(state, key) for key in FIELDS}


def restore(state: State, scenario: Scenario) -> None:
    """Set every input from a scenario that has been checked."""

    def changes(section: str) -> dict[str, Any]:
        keys = {name: f"{section}.{name}" for name in SECTIONS[section]}
        return {name: _live(key, scenario[key]) for name, key in keys.items() if saved(state, key) != scenario[key]}

    state.standby.example = _offered(state.standby, scenario["standby.example"])  # first, as it sets the rest
    state.standby.param.update({name: x for name, x in changes("standby").items() if name != "example"})
    state.invest.param.update(changes("invest"))
    state.replace(_offered(state, scenario["example"]), changes("parts"), changes("design"))
    state.whatif.param.update(changes("whatif"))
    state.methods.param.update(changes("methods"))
    state.tab = scenario["tab"]
    state.methods.param.update(changes("methods"))  # again, since a new walk-through goes back to its first step


def _offered(inputs: param.Parameterized, example: str) -> str:
    return example if example in inputs.param.example.objects else "own"


def _live(key: str, value: Any) -> Any:
    if FIELDS[key] is TABLE:
        return from_data(value)
    return _TITLES.get(value, value) if key == "design.formula" else deepcopy(value)


def _plain(value: Any) -> Any:
    """A notebook may set any kind of number. One that JSON cannot spell is kept as text."""
    if isinstance(value, str):
        return value if value.isascii() else value.encode(errors="replace").decode()
    if isinstance(value, Mapping):
        return {_plain(str(name)): _plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if value is None or isinstance(value, bool | np.bool_):
        return value if value is None else bool(value)
    if isinstance(value, Integral):
        return int(value)
    return float(value) if isinstance(value, Real) and math.isfinite(value) else str(value)
