"""Query strings that reproduce an example with its settings, such as ?example=bien&budget.cost=120."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from decimal import Decimal
from typing import Any
from urllib.parse import quote, urlencode

from sparewise.files.scenarios.files import Scenario
from sparewise.files.scenarios.kinds import Kind, shown
from sparewise.model.safety import names_a_level
from sparewise.support.formatting import listed
from sparewise.support.numbers import to_decimal
from sparewise_dashboard.state.examples import EXAMPLES
from sparewise_dashboard.state.inputs import as_saved
from sparewise_dashboard.state.root import State
from sparewise_dashboard.state.scenario import inputs_of, snapshot

_FOR_OTHERS = ("theme", "bokeh-", "utm_", "fbclid", "gclid")
_LONGEST = 2000  # characters that mail programs and proxies pass whole


def link_to(scenario: Scenario, served: Scenario, root: type[State] = State) -> tuple[str, list[str]]:
    """The query for a scenario, and what it has to leave out. A link with no example starts from `served`."""
    examples = _examples(root)

    def opening(named: dict[str, str]) -> tuple[dict[str, Any], Scenario, list[str]]:
        start = _start(named, served, root)
        named |= {key: scenario[key] for key in list(examples)[1:] if start[key] != scenario[key] in examples[key]}
        start = _with_examples(start, named, root)
        left_out = {each.unlinked for key, each in inputs_of(root).items() if scenario[key] != start[key]} - {""}
        return named, start, sorted(left_out, reverse=True)  # "your table" before "the pin"

    query, start, left_out = opening({"example": scenario["example"]} if scenario["example"] in EXAMPLES else {})
    if left_out and not (as_served := opening({}))[2]:
        query, start, left_out = as_served
    for name, (key, kind) in _carried(root).items():
        if key in examples or scenario[key] == start[key]:
            continue
        if kind.each and scenario[key] is not None:
            entries = dict.fromkeys(start[key] or ()) | scenario[key]
            query |= {f"{name}.{entry}": value for entry, value in entries.items()}
        else:
            query[name] = scenario[key]
    if query:
        query |= {name: scenario[key] for name, (key, _) in _formerly(start, query, root).items()}
    text = urlencode({name: _spelt(value) for name, value in query.items()}, quote_via=quote)
    return text, left_out or ["so many settings"] * (len(text) > _LONGEST)


def is_link(query: Mapping[str, str]) -> bool:
    """Whether a query asks for anything of the dashboard."""
    return any(not name.startswith(_FOR_OTHERS) for name in query)


def follow(query: Mapping[str, str], served: Scenario, root: type[State] = State) -> tuple[Scenario, list[str]]:
    """The scenario that a query asks for, and a note on each part of it that was ignored."""
    named = {key: query[key] for key, examples in _examples(root).items() if query.get(key) in examples}
    scenario, notes = _with_examples(_start(named, served, root), named, root), []
    if is_link(query):
        scenario |= dict(_formerly(scenario, query, root).values())
    for name, text in query.items():
        if name in named or name.startswith(_FOR_OTHERS):
            continue
        try:
            _set(scenario, name, text.strip(), root)
        except ValueError as error:
            notes.append(f"The link's {shown(f'{name}={text}')} was ignored: {error}.")
    return scenario, notes


def unknown_resources(query: Mapping[str, str], resources: Sequence[str]) -> list[str]:
    """A note on each resource that the query names and the table lacks. The Design tab passes over those."""
    named = [name.partition(".")[2] for name in query if name.startswith(("budget.", "limits.", "weights."))]
    return [
        f"The link names {shown(name)}, but the table's resources are {listed(list(resources))}."
        for name in dict.fromkeys([*named, query.get("resource")])
        if name and name not in resources
    ]


def _carried(root: type[State]) -> dict[str, tuple[str, Kind]]:
    """The key and kind of each input that a link carries, by its name there."""
    linked = {key: each.kind for key, each in inputs_of(root).items() if not each.unlinked}
    return {key.removeprefix("design.").removeprefix("parts."): (key, kind) for key, kind in linked.items()}


def _formerly(start: Scenario, query: Mapping[str, Any], root: type[State]) -> dict[str, tuple[str, str]]:
    """The key and the earlier default of each input that starts on a newer one, by its name in a link."""
    found = {}
    for name, (key, _) in _carried(root).items():
        section, _, own = key.rpartition(".")
        if name != own and not _shows(query, section):
            continue
        if (earlier := inputs_of(root)[key].formerly) and start[key] == root.sections()[section].param[own].default:
            found[name] = key, earlier
    return found


def _shows(query: Mapping[str, Any], section: str) -> bool:
    """Whether a link opens a tab or sets its inputs. One that names the tab's example gets that example as it is."""
    concerns = query.get("tab") == section or any(name.startswith(f"{section}.") for name in query)
    return concerns and f"{section}.example" not in query


def _examples(root: type[State]) -> dict[str, Mapping[str, Any]]:
    """The parts table's examples, and then those of each section that has its own."""
    own = {f"{section}.example": inputs.EXAMPLES for section, inputs in root.sections().items() if inputs.EXAMPLES}
    return {"example": EXAMPLES, **own}


def _start(named: Mapping[str, str], served: Scenario, root: type[State]) -> Scenario:
    return snapshot(root(example=named["example"])) if "example" in named else dict(served)


def _with_examples(start: Scenario, named: Mapping[str, str], root: type[State]) -> Scenario:
    for section, inputs in root.sections().items():
        if example := named.get(f"{section}.example"):
            values, declared = {**inputs.EXAMPLES[example], "example": example}, inputs.declared()
            start = start | {f"{section}.{name}": as_saved(declared[name], value) for name, value in values.items()}
    return start


def _set(scenario: Scenario, name: str, text: str, root: type[State]) -> None:
    if examples := _examples(root).get(name):
        raise ValueError(f"it must be one of {', '.join(examples)}")
    for prefix, (key, kind) in _carried(root).items():
        if kind.each and name.startswith(f"{prefix}."):
            entries = (scenario[key] or {}) | {name[len(prefix) + 1 :]: _value(text, kind.each) if text else None}
            scenario[key] = {entry: value for entry, value in entries.items() if value is not None}
        elif name == prefix == "target" and names_a_level(text):
            scenario[key] = text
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
    elif text.endswith("%") and to_decimal(text[:-1].strip()) is not None:
        readings = [text]
    elif text:
        readings = []
    with suppress(StopIteration):
        return next(filter(kind.fits, readings))
    raise ValueError(f"it must be {kind.wanted.removesuffix(' or text')}")


def _spelt(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else str(value).removesuffix(".0") if isinstance(value, float) else str(value)
