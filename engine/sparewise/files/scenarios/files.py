"""Scenarios to JSON files and back: how their fields nest, are checked, and are added to older files."""

import json
import os
import re
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from copy import deepcopy
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

from sparewise.files.scenarios.kinds import TEXT, Kind, check_keys, record, shown, whole
from sparewise.support.atomic import write_atomically
from sparewise.support.errors import InputError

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


#: Room for the largest parts table that can be uploaded, quoted, and for a pinned copy of it.
MOST_BYTES = 40_000_000
TOO_LARGE = f"it is larger than the limit of {MOST_BYTES // 10**6} MB for a scenario"
_MOST_BRACKETS = 2_000_000  # parsing this many takes a second and 150 MB
_FORMAT = "sparewise-scenario"


def is_scenario(content: bytes) -> bool:
    """Whether a file that starts so is meant as a scenario, however damaged, and not as a table."""
    start = content[:4096].decode(json.detect_encoding(content[:4]), "replace")
    return bool(re.match(r'\s*\{\s*("|$)', start))


def holds_scenario(file: Path) -> bool:
    with suppress(OSError, ValueError):  # the table's reader says why a file cannot be read
        if file.is_file():  # a pipe can be read only once
            with file.open("rb") as opened:
                return is_scenario(opened.read(4096))
    return False


def read_scenario(path: str | os.PathLike[str], schema: Schema) -> Scenario:
    try:
        with Path(path).expanduser().open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except (OSError, ValueError, RuntimeError) as error:
        raise InputError(f"Cannot read {os.fspath(path)}: {getattr(error, 'strerror', error)}.") from None
    return from_bytes(content, os.fspath(path), schema)


def write_scenario(path: str | os.PathLike[str], scenario: Scenario, schema: Schema) -> None:
    write_atomically(path, to_bytes(scenario, schema))


def from_bytes(content: bytes, name: str, schema: Schema) -> Scenario:
    """The scenario in a file of this or any earlier version, checked throughout."""
    try:
        document = parse(content)
        return from_document(document, _take_version(document, version_of(schema)), schema)
    except InputError as error:
        raise InputError(f"Cannot open {name}: {error}") from None


def to_bytes(scenario: Scenario, schema: Schema) -> bytes:
    """UTF-8 with a line for each setting and each row. What could not be opened again is refused."""
    try:
        check(scenario, schema)
        document = {"format": _FORMAT, "version": version_of(schema)} | nested({key: scenario[key] for key in schema})
        content = f"{_laid_out(document)}\n".encode()
        _check_size(content)
    except InputError as error:
        raise InputError(f"Cannot save the scenario: {error}") from None
    return content


def parse(content: bytes) -> dict[str, Any]:
    """A strict JSON object, in UTF-8, UTF-16 or UTF-32."""
    _check_size(content)
    encoding = json.detect_encoding(content)
    try:
        if not content.strip():
            raise InputError("it is empty.")
        if not is_scenario(content):
            raise InputError("it is not a Sparewise scenario. For a parts table, use Upload or read_system.")
        text = content.decode(encoding).rstrip("\x1a\0")
        return json.loads(text, object_pairs_hook=_without_repeats, parse_constant=_refuse, parse_int=_integer)
    except UnicodeDecodeError as error:
        line = content[: error.start].count(b"\n") + 1
        raise InputError(f"line {line} is not valid {encoding.upper()}. Save the file as UTF-8.") from None
    except json.JSONDecodeError as error:
        if error.pos >= len(error.doc.rstrip()) or error.msg.startswith("Unterminated"):
            raise InputError(f"it is cut short at line {error.lineno}.") from None
        fault = error.msg.removesuffix(" at")
        raise InputError(f"it is damaged at line {error.lineno}, column {error.colno} ({fault}).") from None
    except RecursionError:
        raise InputError("its brackets are nested too deeply for a scenario.") from None


def _check_size(content: bytes) -> None:
    if len(content) > MOST_BYTES:
        raise InputError(f"{TOO_LARGE}.")
    if content.count(b"[") + content.count(b"{") > _MOST_BRACKETS:
        raise InputError(f"it has more than the limit of {_MOST_BRACKETS:,} brackets.")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(items := dict(pairs)) < len(pairs):
        raise InputError(f"the key {shown(Counter(key for key, _ in pairs).most_common(1)[0][0])} appears twice.")
    return items


def _refuse(constant: str) -> NoReturn:
    raise InputError(f"it holds {constant}, which is not a JSON number.")


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 400 else float(digits)  # int() raises on thousands of digits


def _take_version(document: dict[str, Any], newest: int) -> int:
    if document.pop("format", None) != _FORMAT:
        raise InputError(f'it is not a Sparewise scenario: it lacks "format": "{_FORMAT}".')
    whole(1).check(version := document.pop("version", None), "version")
    if version > newest:
        raise InputError(
            f"it was saved by a newer Sparewise, in format version {shown(version)}; this one reads up to version "
            f"{newest}. Upgrade Sparewise to open it."
        )
    return version


def _laid_out(value: Any, indent: str = "") -> str:
    inner = indent + "  "
    if isinstance(value, dict) and value:
        lines, ends = [f"{inner}{_laid_out(key)}: {_laid_out(item, inner)}" for key, item in value.items()], "{}"
    elif isinstance(value, list) and value and not TEXT.fits(value[0]):
        lines, ends = [inner + _laid_out(item, inner) for item in value], "[]"
    else:
        return json.dumps(value, ensure_ascii=False, allow_nan=False)
    return f"{ends[0]}\n" + ",\n".join(lines) + f"\n{indent}{ends[1]}"
