"""Query strings that reproduce an example with its settings, such as ?example=bien&budget.cost=120."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any
from urllib.parse import quote, urlencode

from sparewise.inner.scenarios import FIELDS, Kind, Scenario, shown
from sparewise.inner.words import listed, to_decimal
from sparewise_dashboard.state import standby
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import snapshot

_NOT_CARRIED = {
    "parts.table": "your parts table",
    "parts.extra_resources": "your parts table",
    "parts.warnings": "your parts table",
    "invest.table": "your Invest table",
    "whatif.pinned": "the pinned scenario",
    "whatif.existing": "the existing design",
}
_KEYS = {key.removeprefix("design.").removeprefix("parts."): key for key in FIELDS if key not in _NOT_CARRIED}
_EXAMPLES: dict[str, Mapping[str, Any]] = {"example": EXAMPLES, "standby.example": standby.EXAMPLES}
_FOR_OTHERS = ("theme", "bokeh-", "utm_", "fbclid", "gclid")
_LONGEST = 2000  # characters that mail programs and proxies pass whole


def link_to(scenario: Scenario, served: Scenario) -> tuple[str, list[str]]:
    """The query for a scenario, and what it has to leave out. A link with no example starts from `served`."""
    named = {"example": scenario["example"]} if scenario["example"] in EXAMPLES else {}
    start = _start(named, served)
    if _left_out(scenario, start) and not _left_out(scenario, served):
        named, start = {}, served
    if start["standby.example"] != scenario["standby.example"] in standby.EXAMPLES:
        named["standby.example"] = scenario["standby.example"]
        start = _start(named, served)
    query = dict(named)
    for name, key in _KEYS.items():
        if key in _EXAMPLES or scenario[key] == start[key]:
            continue
        if FIELDS[key].each and scenario[key] is not None:
            entries = dict.fromkeys(start[key] or ()) | scenario[key]
            query |= {f"{name}.{entry}": value for entry, value in entries.items()}
        else:
            query[name] = scenario[key]
    text = urlencode({name: _spelt(value) for name, value in query.items()}, quote_via=quote)
    return text, _left_out(scenario, start) or ["so many settings"] * (len(text) > _LONGEST)


def follow(query: Mapping[str, str], served: Scenario) -> tuple[Scenario, list[str]]:
    """The scenario that a query asks for, and a note on each part of it that was ignored."""
    named = {key: query[key] for key, examples in _EXAMPLES.items() if query.get(key) in examples}
    scenario, notes = _start(named, served), []
    for name, text in query.items():
        if name in named or name.startswith(_FOR_OTHERS):
            continue
        try:
            _set(scenario, name, text.strip())
        except ValueError as error:
            notes.append(f"The link's {shown(f'{name}={text}')} was ignored: {error}.")
    return scenario, notes


def unknown_resources(query: Mapping[str, str], resources: Sequence[str]) -> list[str]:
    """A note on each resource that the query names and the table lacks. The Design tab passes over those."""
    named = [name.partition(".")[2] for name in query if name.startswith(("budget.", "limits."))]
    return [
        f"The link names {shown(name)}, but the table's resources are {listed(list(resources))}."
        for name in dict.fromkeys([*named, query.get("resource")])
        if name and name not in resources
    ]


def _left_out(scenario: Scenario, start: Scenario) -> list[str]:
    return list(dict.fromkeys(what for key, what in _NOT_CARRIED.items() if scenario[key] != start[key]))


def _start(named: Mapping[str, str], served: Scenario) -> Scenario:
    start = snapshot(State(example=named["example"])) if "example" in named else dict(served)
    if example := named.get("standby.example"):
        values = standby.EXAMPLES[example] | {"example": example, "iteration": None, "remaining": None}
        start |= {f"standby.{name}": value for name, value in values.items()}
    return start


def _set(scenario: Scenario, name: str, text: str) -> None:
    if name in _EXAMPLES:
        raise ValueError(f"it must be one of {', '.join(_EXAMPLES[name])}")
    for prefix, key in _KEYS.items():
        kind = FIELDS[key]
        if kind.each and name.startswith(f"{prefix}."):
            entries = (scenario[key] or {}) | {name[len(prefix) + 1 :]: _value(text, kind.each) if text else None}
            scenario[key] = {entry: value for entry, value in entries.items() if value is not None}
        elif name != prefix:
            continue
        elif kind.each and (text or not kind.fits(None)):
            raise ValueError(f"write it as {prefix}.NAME=NUMBER")
        else:
            scenario[key] = _value(text, kind)
        return
    raise ValueError("there is no such setting")


def _value(text: str, kind: Kind) -> Any:
    """The first reading of the text that the field takes. Where it takes numbers, words are a mistake."""
    readings: list[Any] = [{"": None, "true": True, "false": False}.get(text.lower(), text)]
    if not kind.fits(1):
        readings.append(text)
    elif (number := to_decimal(text)) is not None:
        readings = [int(number)] if number == number.to_integral_value() else []
        readings.append(float(number) if Decimal(repr(float(number))) == number else text)
    elif text:
        readings = []
    with suppress(StopIteration):
        return next(filter(kind.fits, readings))
    raise ValueError(f"it must be {kind.wanted.removesuffix(' or text')}")


def _spelt(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)
