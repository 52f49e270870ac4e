"""Between the dashboard's state and a scenario. Each key of the format names a parameter of `State`."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from sparewise.files.scenarios.files import Scenario, Schema
from sparewise.files.scenarios.kinds import Kind, or_null, record
from sparewise_dashboard.state.inputs import Input, Inputs, Role, adopting, as_saved
from sparewise_dashboard.state.pinned import pinned_inputs
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.whatif import PIN


@cache
def inputs_of(root: type[State]) -> Mapping[str, Input]:
    """Every input, by its key in a scenario."""
    found = root.declared()
    for section, inputs in root.sections().items():
        for name, each in inputs.declared().items():
            found[f"{section}.{name}"] = replace(each, since=max(each.since, inputs.SINCE))
    return found


@cache
def schema_of(root: type[State] = State) -> Schema:
    """The format of scenario files. Older files take the value on which a later input starts in a fresh section."""
    schema: dict[str, Kind] = {}
    sections = root.sections()
    for key, each in inputs_of(root).items():
        kind, default = each.kind, None
        if kind is PIN:
            kind = or_null(record({name: schema[f"{section}.{name}"] for section, name, _ in pinned_inputs(root)}))
        if each.since > 1:
            section, _, name = key.rpartition(".")
            default = each.formerly or as_saved(each, getattr(sections[section]() if section else root, name))
        schema[key] = replace(kind, since=each.since, default=default)
    return schema


def place_of(state: State, key: str) -> tuple[Inputs, str]:
    """The object that holds a field, and its parameter's name."""
    section, _, name = key.rpartition(".")
    return getattr(state, section) if section else state, name


def saved(state: State, key: str) -> Any:
    """A field's value as plain JSON data."""
    return as_saved(inputs_of(type(state))[key], getattr(*place_of(state, key)))


def snapshot(state: State) -> Scenario:
    return {key: saved(state, key) for key in inputs_of(type(state))}


@adopting()
def restore(state: State, scenario: Scenario) -> None:
    """Set every input from a scenario that has been checked."""

    def changes(section: str, *roles: Role) -> dict[str, Any]:
        inputs, found = getattr(state, section), {}
        for name, each in inputs.declared(*roles).items():
            key = f"{section}.{name}"
            data = _offered(inputs, scenario[key]) if name == "example" else scenario[key]
            if saved(state, key) != data and (roles or each.role is not Role.LEAD):
                found[name] = each.from_data(data)
        return found

    state.replace(_offered(state, scenario["example"]), changes("parts"), changes("design"))
    for section in state.sections():
        getattr(state, section).withdraw(*getattr(state, section).refused)
        if section not in ("parts", "design"):
            getattr(state, section).param.update(changes(section, Role.LEAD))
            getattr(state, section).param.update(changes(section))
    state.param.update({name: scenario[name] for name in state.declared() if name != "example"})


def _offered(inputs: Inputs, example: str) -> str:
    return example if example in inputs.param.example.objects else "own"
