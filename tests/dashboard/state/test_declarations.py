"""One declaration is all that an input needs, and no declaration may break what was released."""

import json
from pathlib import Path
from typing import ClassVar
from urllib.parse import parse_qsl

import pandas as pd
import param
import pytest

from sparewise.files.scenarios.files import from_bytes, read_scenario, to_bytes
from sparewise.files.scenarios.kinds import ENTRY, TEXT
from sparewise_dashboard import Dashboard
from sparewise_dashboard.state.design import DesignInputs
from sparewise_dashboard.state.history import PartsHistory
from sparewise_dashboard.state.inputs import Role, declare, section
from sparewise_dashboard.state.links import follow, link_to
from sparewise_dashboard.state.parts import PartsInputs
from sparewise_dashboard.state.pinned import Pinned, pin_of
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import restore, schema_of, snapshot
from sparewise_dashboard.state.table import TableInputs, declare_table

V1 = Path(__file__).parents[2] / "fixtures" / "scenario-v1.json"
DOCUMENT = json.loads(V1.read_text(encoding="utf-8"))


class MoreDesign(DesignInputs):
    toll = declare(param.Parameter(default=5), ENTRY, Role.QUESTION, since=2)


class MoreParts(PartsInputs):
    sealed = declare(param.Boolean(default=False), role=Role.QUESTION, since=2)


class Depot(TableInputs):
    SINCE = 2
    EXAMPLES: ClassVar = {name: {"table": pd.DataFrame({"item": [name]})} for name in ("fans", "pumps")}

    example = declare(param.Selector(objects=[*EXAMPLES, "own"]), TEXT, Role.LEAD)
    table = declare_table("your depot")
    days = declare(param.Parameter(default=30), ENTRY)

    @param.depends("example", watch=True, on_init=True)
    def _load_example(self):
        self.param.update(self.EXAMPLES.get(self.example, {}))


class More(State):
    design = section(MoreDesign)
    parts = section(MoreParts)
    depot = section(Depot)


@pytest.fixture
def state():
    state = More()
    state.design.toll, state.parts.sealed, state.depot.example, state.depot.days = 8, True, "pumps", 7
    return state


def test_new_inputs_are_saved(state):
    state.whatif.pinned = pin_of(state)
    state.depot.set_cell(0, 0, "valves")
    restore(other := More(), from_bytes(to_bytes(snapshot(state), schema_of(More)), "plan", schema_of(More)))
    assert (other.design.toll, other.parts.sealed, other.whatif.pinned["toll"]) == (8, True, 8)
    assert (other.depot.example, other.depot.days, other.depot.table.iat[0, 0]) == ("pumps", 7, "valves")


def test_an_older_file_gives_new_inputs_their_start(state):
    restore(state, read_scenario(V1, schema_of(More)))
    assert (state.design.toll, state.parts.sealed, state.whatif.pinned["toll"]) == (5, False, 5)
    assert (state.depot.example, state.depot.days, state.depot.table.iat[0, 0]) == ("fans", 30, "fans")


def test_new_inputs_are_linked(state):
    served = snapshot(More())
    query = "example=kettelle&depot.example=pumps&toll=8&sealed=true&depot.days=7&scale=nines"
    assert link_to(snapshot(state), served, More) == (query, [])
    assert follow(dict(parse_qsl(query)), served, More) == (snapshot(state), [])
    state.depot.set_cell(0, 0, "valves")
    assert link_to(snapshot(state), served, More)[1] == ["your depot"]


@pytest.mark.parametrize("way_back", ["undo", "pin"])
def test_new_inputs_go_with_their_table_and_come_back(state, way_back):
    history, pin = PartsHistory(state), pin_of(state)
    state.example = "bien"
    assert (state.design.toll, state.parts.sealed) == (5, False)
    history.undo() if way_back == "undo" else Pinned.read(pin, More).restore(state)
    assert (state.example, state.design.toll, state.parts.sealed) == ("kettelle", 8, True)


def test_pins_and_links_can_drop_the_section_from_a_name():
    names = [name for inputs in (State, PartsInputs, DesignInputs) for name in inputs.declared()]
    assert len({*names, *State.sections()}) == len(names) + len(State.sections())


@pytest.mark.parametrize("tab", ["design", "methods"])
def test_a_saved_step_is_kept_until_another_walk_is_chosen(tab):
    state = Dashboard().state
    state.tab, state.methods.step = "methods", 2
    restore(state, read_scenario(V1, schema_of()) | {"tab": tab})
    state.tab = "methods"
    assert (state.methods.step, state.methods.multiplier) == (2, 0.25)
    state.tab, state.design.target, state.tab = tab, 0.9, "methods"
    assert (state.methods.step, state.methods.multiplier) == (1, None)


# Version 1 is released. What follows may be added to, but never changed.
KEYS = ["example", "tab", *(f"{at}.{name}" for at, part in DOCUMENT.items() if isinstance(part, dict) for name in part)]
UNLINKED = ["parts.table", "parts.extra_resources", "invest.table", "whatif.pinned", "whatif.existing"]
CHOICES = {
    "tab": "design methods invest standby",
    "design.goal": "budget target",
    "design.scale": "reliability unreliability",
    "design.formula": "none kettelle bien-67 bien-83 moskowitz-mclean kulakov-zagoruyko exact",
    "whatif.tool": "none pin lock existing improve uncertainty",
    "methods.method": "kettelle table lagrange sensitivity branch-and-bound concave",
    "methods.pairing": "balanced chain",
    "invest.goal": "budget target",
    "invest.method": "exact approximate recurrence",
    "standby.distribution": "exponential weibull gamma lognormal",
    "standby.reach": "whole near",
    "standby.costs": "excess total",
}
_STANDBY = ["rate", "unit_cost", "replacement_cost", "horizon", "shape", "idle_cost", "max_units"]
_TYPED = [-1, 0.5, "typo"]
VALUES = {
    **{key: choices.split() for key, choices in CHOICES.items()},
    **dict.fromkeys(["example", "standby.example"], ("withdrawn",)),
    **dict.fromkeys(["design.target", "whatif.error_factor", "invest.budget", "invest.target"], _TYPED),
    **{f"standby.{name}": _TYPED for name in _STANDBY},
    **dict.fromkeys(["standby.iteration", "standby.remaining"], (None, *_TYPED)),
    **dict.fromkeys(["parts.mission_time", "methods.multiplier"], (None, 1, 1e-9)),
    **dict.fromkeys(["whatif.samples", "whatif.seed"], (-1, "typo")),
    "design.budget": [None, {}, dict(zip("abc", _TYPED, strict=True))],
    "design.limits": [{}, dict(zip("abc", _TYPED, strict=True))],
    "design.resource": [None],
    "whatif.pinned": [None],
    "whatif.locks": [{}, {"a": -1, "b": "typo"}],
    "whatif.existing": [{}, {"a": -1, "b": {"c": "typo"}}],
    "methods.step": [1],
    "standby.seed": [0],
}


def test_version_1_has_exactly_its_released_keys():
    """A new input needs `since`, and a released one keeps its name."""
    schema = schema_of()
    assert {key for key, kind in schema.items() if kind.since == 1} == set(KEYS)
    pin = schema["whatif.pinned"].fields
    assert {name for name, kind in pin.items() if kind.since == 1} == set(DOCUMENT["whatif"]["pinned"])


@pytest.mark.parametrize("key", VALUES)
def test_version_1_takes_its_released_values(key):
    at, _, name = key.rpartition(".")
    for value in VALUES[key]:
        document = DOCUMENT | ({at: DOCUMENT[at] | {name: value}} if at else {name: value})
        assert from_bytes(json.dumps(document).encode(), "plan", schema_of())[key] == value


def test_a_released_link_is_followed():
    query = (
        "example=kettelle&tab=methods&goal=target&budget.cost=12&budget.floor%20area=9.5&target=0.95&limits.cost=14"
        "&resource=floor%20area&scale=unreliability&formula=bien-83&mission_time=750&mixing=true&whatif.tool=lock"
        "&whatif.locks.K%C3%BChler=3&whatif.error_factor=2.5&whatif.samples=50&whatif.seed=7"
        "&methods.method=branch-and-bound&methods.pairing=chain&methods.step=2&methods.multiplier=0.25"
        "&invest.goal=target&invest.budget=900&invest.target=0.9801&invest.method=approximate&standby.rate=0.5"
        "&standby.unit_cost=1.5&standby.replacement_cost=3&standby.horizon=12&standby.distribution=gamma"
        "&standby.shape=1&standby.may_idle=true&standby.idle_cost=50&standby.capped=true&standby.max_units=1"
        "&standby.iteration=40&standby.remaining=8&standby.reach=near&standby.costs=total&standby.seed=3"
    )
    start = snapshot(State())
    wanted = read_scenario(V1, schema_of()) | {key: start[key] for key in [*UNLINKED, "example", "standby.example"]}
    assert follow(dict(parse_qsl(query)), start) == (wanted | {"design.target": 0.95, "invest.budget": 900}, [])
