"""Gates and events as an Open-PSA file, within the narrowest reading of the format: that of SCRAM."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sparewise.files.trees.logic import Gate, Logic, in_order, unused_name
from sparewise.files.trees.open_psa import OWN_NAME
from sparewise.model.part import Life
from sparewise.model.structure.fault_tree import AND, AT_LEAST, NAND, NOR, NOT, OR, XOR

_IDENTIFIER = re.compile(r"[A-Za-z_]\w*(-\w+)*", re.ASCII)
_NOT_IN_XML = re.compile("[\0-\x1f\ud800-\udfff\ufffe\uffff]")


class Event(NamedTuple):
    chance: float | Life  #: a probability, or a Weibull life
    label: str = ""


def open_psa_text(
    gates: Mapping[str, Gate], events: Mapping[str, Event], top: str, time: float | None, label: str
) -> str:
    """With no `time`, the lives are left to the mission time of whoever reads the file."""
    gates = _narrowed(gates, events)
    order = in_order([top], Logic(gates).inputs_of, "gates")[::-1]
    names, root = _identifiers(order), Element("opsa-mef")
    SubElement(root, "label").text = label
    tree, data = SubElement(root, "define-fault-tree", name="system"), SubElement(root, "model-data")

    def kind_of(name: str) -> str:
        return "basic-event" if name in events else "gate" if gates[name].inputs else "house-event"

    def defined(name: str, label: str) -> Element:
        element = SubElement(tree if kind_of(name) == "gate" else data, f"define-{kind_of(name)}", name=names[name])
        own = _NOT_IN_XML.sub(" ", name) * (names[name] != name)
        if text := ": ".join(filter(None, (own, _NOT_IN_XML.sub(" ", label)))):
            SubElement(element, "label").text = text
        if own:
            SubElement(SubElement(element, "attributes"), "attribute", name=OWN_NAME, value=own)
        return element

    for name in filter(gates.__contains__, order):
        kind, inputs, k, text = gates[name]
        formula = defined(name, text)
        if not inputs:
            SubElement(formula, "constant", value=str(kind == AND).lower())
        elif len(inputs) > 1 or kind == NOT:
            formula = SubElement(formula, kind, {"min": str(k)} if kind == AT_LEAST else {})
        for each in inputs:
            SubElement(formula, kind_of(each), name=names[each])
    written = {name: event for name, event in events.items() if name in names}
    if time is not None and any(isinstance(event.chance, Life) for event in written.values()):
        _numbers(SubElement(data, "define-parameter", name="mission-time", unit="hours"), time)
    for name, (chance, text) in written.items():
        if not isinstance(chance, Life):
            _numbers(defined(name, text), chance)
            continue
        law = SubElement(defined(name, text), "exponential" if chance.shape == 1 else "Weibull")
        _numbers(law, *([float(f"{1 / chance.scale:.15g}")] if chance.shape == 1 else [chance.scale, chance.shape, 0]))
        SubElement(law, *(("system-mission-time", {}) if time is None else ("parameter", {"name": "mission-time"})))
    indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{tostring(root, encoding="unicode")}\n'


def _numbers(parent: Element, *numbers: float) -> None:
    for number in numbers:
        SubElement(parent, "float", value=repr(float(number)))


def _narrowed(gates: Mapping[str, Gate], events: Mapping[str, Event]) -> dict[str, Gate]:
    """No gate has an input twice, an XOR has two, and a vote is never a plain AND or OR."""
    found = dict(gates)

    def added(name: str, gate: Gate) -> str:
        found[name := unused_name(name, found, events)] = gate
        return name

    for name, (kind, given, k, label) in gates.items():
        if kind == AT_LEAST and k in (1, len(given)):
            kind = OR if k == 1 else AND
        inputs: dict[str, None] = {}
        for each in given:
            inputs[
                added(f"{each} again", Gate(OR, (each,))) if each in inputs and kind in (AT_LEAST, XOR) else each
            ] = None
        own = list(inputs)
        while kind == XOR and len(own) > 2:
            own.append(added(f"{name}/{len(own)}", Gate(XOR, (own.pop(0), own.pop(0)))))
        found[name] = Gate(NOT if kind in (NAND, NOR) and len(own) == 1 else kind, tuple(own), k, label)
    return found


def _identifiers(names: Iterable[str]) -> dict[str, str]:
    """A name that the format allows is kept, and any other becomes the nearest that is free."""
    found = {name: name if _IDENTIFIER.fullmatch(name) else "" for name in names}
    taken, counts = set(found.values()), dict[str, int]()
    for name in [name for name, own in found.items() if not own]:
        plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
        stem = "-".join(re.findall(r"\w+", plain, re.ASCII))
        own = stem = stem if _IDENTIFIER.fullmatch(stem) else f"e-{stem}".rstrip("-")
        while own in taken:
            counts[stem] = counts.get(stem, 1) + 1
            own = f"{stem}-{counts[stem]}"
        taken.add(own)
        found[name] = own
    return found
