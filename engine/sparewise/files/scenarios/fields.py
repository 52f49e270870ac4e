"""A scenario's fields, given their schema: how they nest, how they are checked, and how older files gain them."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace
from typing import Any

from sparewise.files.scenarios.kinds import Kind, check_keys, record

#: The kind of each field. In a file, "design.goal" is the "goal" inside the section "design".
Schema = Mapping[str, Kind]
#: A value for each key of a schema, as plain JSON data.
Scenario = dict[str, Any]


def version_of(schema: Schema) -> int:
    return max(kind.since for kind in schema.values())


def check(scenario: Scenario, schema: Schema) -> None:
    """Raise an `InputError` that names the first fault, if there is one."""
    check_keys(scenario, schema)
    for key, kind in schema.items():
        kind.check(scenario[key], key)


def nested(flat: Mapping[str, Any]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for key, value in flat.items():
        section, _, name = key.rpartition(".")
        (document.setdefault(section, {}) if section else document)[name] = value
    return document


def from_document(document: dict[str, Any], version: int, schema: Schema) -> Scenario:
    """The fields in a document of this or an earlier version, checked throughout."""
    kinds = {name: part if isinstance(part, Kind) else _section(part) for name, part in nested(schema).items()}
    _fill(document, kinds, version)
    check(document, kinds)
    places = {key: key.rpartition(".") for key in schema}
    return {key: (document[section] if section else document)[name] for key, (section, _, name) in places.items()}


def _section(kinds: Schema) -> Kind:
    return replace(record(kinds), since=min(kind.since for kind in kinds.values()), default={})


def _fill(holder: dict[str, Any], kinds: Schema, version: int) -> None:
    """Add the fields that came after `version`. A null record takes none, and a damaged one is left for the check."""
    for name, kind in kinds.items():
        if kind.since > version:
            holder.setdefault(name, deepcopy(kind.default))
        if isinstance(holder.get(name), dict):
            _fill(holder[name], kind.fields, version)
