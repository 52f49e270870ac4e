"""The fault tree layer of the Open-PSA Model Exchange Format, with its parameters and beta-factor groups."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from functools import cached_property, partial
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sparewise.files.trees import expressions
from sparewise.files.trees.events import FIXED_AT, Figures, Said, TreeFile
from sparewise.files.trees.expressions import Evaluator, NeedsTime, Parameter, Scope, truth
from sparewise.files.trees.logic import Gate, Logic, check_size, house, tidy_name, unused_name
from sparewise.model.structure.fault_tree import AND, AT_LEAST, KINDS, NOT, OR, XOR
from sparewise.support.errors import InputError, MissionTimeError, Problem
from sparewise.support.formatting import format_amount, listed, quoted

GATE, HOUSE, EVENT, PARAMETER, GROUP = (
    f"define-{what}" for what in ("gate", "house-event", "basic-event", "parameter", "CCF-group")
)
_REFERENCES = frozenset(("event", "gate", "basic-event", "house-event"))
_REMARKS = ("label", "attributes")
#: The attribute under which an export keeps a name that Open-PSA does not allow.
OWN_NAME = "sparewise-name"
_TOLD = {
    expressions.DEVIATE: (False, "A random deviate is taken at its mean, for {}."),
    expressions.BY_WEIGHTS: (
        True,
        "In the histogram of {}, each bin's second number is read as its weight, as in SCRAM. The specification makes "
        "it the bin's value.",
    ),
    expressions.BY_VALUES: (
        True,
        "In the histogram of {}, each bin's second number is read as its value, as the specification says. SCRAM makes "
        "it the bin's weight.",
    ),
    expressions.OTHER_UNIT: (
        True,
        "A parameter of {} is marked as in years, per year or in FIT. Its number is used as it stands, with no "
        "conversion, and the mission time is in hours.",
    ),
    expressions.BAD_RESTART: (
        True,
        "In the periodic test of {}, a bad restart follows a repair only, as in SCRAM, and not a test that was passed.",
    ),
}


class _Definition(NamedTuple):
    element: Element
    scope: Scope

    @property
    def body(self) -> list[Element]:
        return [each for each in self.element if each.tag not in _REMARKS]

    @property
    def label(self) -> str:
        """Less the name with which an export starts it."""
        text = tidy_name(self.element.findtext("label") or "")
        own = text and self.own_name
        return "" if text == own else text.removeprefix(f"{own}: ") if own else text

    @property
    def own_name(self) -> str:
        attributes = self.element.iterfind("attributes/attribute") if len(self.element) > 1 else ()
        return next((tidy_name(each.get("value", "")) for each in attributes if each.get("name") == OWN_NAME), "")


class OpenPsa(TreeFile):
    """One model, from one file or several. A later definition takes the place of an earlier one.

    A public element goes by its name, and a private one by its path.
    """

    def __init__(self, roots: Sequence[Element]) -> None:
        self.roots = roots
        self._defined: dict[str, _Definition] = {}
        self._parameters: dict[str, _Definition] = {}
        self._groups: dict[str, _Definition] = {}
        self._group_of: dict[str, str] = {}
        self._paths: dict[bool, dict[str, str]] = {False: {}, True: {}}  # of events, and of parameters
        self._unread: dict[str, list[str]] = defaultdict(list)
        self._twice: list[str] = []
        self._own_names: dict[str, str] = {}
        for root in roots:
            self._collect(root, (), False)

    def _collect(self, container: Element, scope: Scope, is_private: bool) -> None:
        for element in container:
            tag, name = element.tag, tidy_name(element.get("name", ""))
            private = {"private": True, "public": False}.get(element.get("role", ""), is_private)
            if tag == "model-data":
                self._collect(element, (), False)
            elif tag in ("define-fault-tree", "define-component"):
                self._collect(element, (*scope, name), private)
            elif tag in (GATE, HOUSE, EVENT, PARAMETER, GROUP):
                self._define(_Definition(element, scope), name, private)
            elif tag not in _REMARKS:
                self._unread[tag].append(name)

    def _define(self, definition: _Definition, name: str, is_private: bool) -> None:
        element, scope = definition
        if not name:
            raise InputError(f"A <{element.tag}> has no name.")
        path = ".".join((*scope, name))
        key = path if is_private else name
        if element.tag == GROUP:
            self._groups[key] = definition
            for member in (tidy_name(each.get("name", "")) for each in element.iterfind("members/*")):
                own = ".".join((*scope, member)) if is_private else member
                if self._group_of.setdefault(own, key) != key:
                    raise InputError(f"'{own}' is in two common-cause groups, '{self._group_of[own]}' and '{key}'.")
                self._paths[False][".".join((*scope, member))] = own
            return
        if own := definition.own_name:
            self._own_names[name] = key = own
        known = self._parameters if element.tag == PARAMETER else self._defined
        if earlier := known.get(key):
            if earlier.element.tag != element.tag:
                raise InputError(f"'{key}' is defined twice, by <{earlier.element.tag}> and by <{element.tag}>.")
            if not definition.body:
                return
            self._twice += [key] * bool(earlier.body)
        known[key] = definition
        self._paths[element.tag == PARAMETER][path] = key

    def _find(self, name: str, scope: Scope, of_parameters: bool = False) -> str:
        """By a path from the container, then by a public name, then by a path from further out."""
        paths, name = self._paths[of_parameters], name if name.isascii() and name.isalnum() else tidy_name(name)
        if found := paths.get(".".join((*scope, name))):
            return found
        if name in (self._parameters if of_parameters else self._defined) and name not in self._own_names:
            return name
        outer = (paths.get(".".join((*scope[:depth], name))) for depth in reversed(range(len(scope))))
        return next(filter(None, outer), self._own_names.get(name, name))

    def events(self) -> Collection[str]:
        own = (name for name, each in self._defined.items() if each.element.tag == EVENT)
        return dict.fromkeys([*own, *self._group_of, *self.common_causes])

    @property
    def members(self) -> Collection[str]:
        """Of the common-cause groups."""
        return self._group_of

    @cached_property
    def common_causes(self) -> dict[str, str]:
        """The event that fails all of a group at once, with that group."""
        return {unused_name(group, self._defined, self._group_of): group for group in self._groups}

    def logic(self, said: Said) -> Logic:
        gates: dict[str, Gate] = {}
        for name, definition in self._defined.items():
            if (tag := definition.element.tag) == EVENT:
                continue
            body = definition.body
            try:
                if name in self._group_of:
                    raise ValueError("is in a common-cause group, which holds only basic events")
                if tag == HOUSE:
                    gates[name] = house(bool(body) and truth(body[0]), definition.label)
                elif len(body) != 1:
                    raise ValueError(f"needs one formula, and has {len(body)}")
                else:
                    gate = self._gate(name, body[0], definition.scope, gates)
                    gates[name] = gate._replace(label=definition.label)
            except InputError:
                raise
            except ValueError as error:
                raise InputError(f"The {'gate' if tag == GATE else 'house event'} '{name}' {error}.") from None
        if self._unread and not gates:
            held = listed([f"<{tag}>" for tag in self._unread])
            raise InputError(f"The file has {held}, which is not read, and no fault tree.")
        if self._twice:
            said.warnings.append(f"Defined more than once, and the last definition is used: {quoted(self._twice)}.")
        for tag, names in self._unread.items():
            named = f" ({quoted(filter(None, names))})" * any(names)
            said.warnings.append(f"<{tag}>{named} was not read, so the answer takes no account of it.")
        return Logic(self._with_common_causes(gates))

    def _gate(self, name: str, formula: Element, scope: Scope, gates: dict[str, Gate]) -> Gate:
        """A formula inside another becomes a gate of its own, named after the gate that holds it."""
        tag = formula.tag
        if tag in _REFERENCES:
            return Gate(OR, (self._reference(formula, scope),))
        if tag in ("constant", "bool"):
            return house(truth(formula))
        if tag not in (*KINDS, "iff", "imply", "cardinality"):
            raise ValueError(f"is a <{tag}>, which is not read. The gates are {listed(KINDS)}")
        if not len(formula) or (tag == "imply" and len(formula) != 2):
            raise ValueError(f"has a <{tag}> with {len(formula)} inputs")

        def inner(gate: Gate, place: object) -> str:
            gates[own := unused_name(f"{name}/{place}", gates, self._defined)] = gate
            check_size(len(gates))
            return own

        inputs = tuple(
            self._reference(each, scope)
            if each.tag in _REFERENCES
            else inner(self._gate(f"{name}/{at}", each, scope, gates), at)
            for at, each in enumerate(formula, 1)
        )
        if tag == "imply":
            return Gate(OR, (inner(Gate(NOT, inputs[:1]), "not"), inputs[1]))
        if tag == "iff":
            return Gate(XOR, inputs) if len(inputs) % 2 else Gate(NOT, (inner(Gate(XOR, inputs), "xor"),))
        if tag == "cardinality":
            low, high = _whole(formula, "min"), _whole(formula, "max")
            sides = [inner(Gate(AT_LEAST, inputs, low) if low else house(True), "min")]
            if high < len(inputs):
                sides.append(inner(Gate(NOT, (inner(Gate(AT_LEAST, inputs, high + 1), "over"),)), "max"))
            return Gate(AND, tuple(sides))
        return Gate(tag, inputs, _whole(formula, "min") if tag == AT_LEAST else 0)

    def _reference(self, element: Element, scope: Scope) -> str:
        name, kind = self._find(element.get("name", ""), scope), element.get("type", element.tag)
        if not name:
            raise ValueError(f"has a <{element.tag}> with no name")
        if kind in ("gate", "house-event") and name not in self._defined:
            raise ValueError(f"uses the {kind.replace('-', ' ')} '{name}', which is not defined")
        return name

    def _with_common_causes(self, gates: dict[str, Gate]) -> dict[str, Gate]:
        """A member of a group fails by itself, or with all the others."""
        if not self._groups:
            return gates
        common = {group: event for event, group in self.common_causes.items()}
        used = {each for gate in gates.values() for each in gate.inputs}
        either = {x: unused_name(f"{x} or its common cause", gates, used) for x in self._group_of if x in used}
        changed = {
            name: gate._replace(inputs=tuple(either.get(each, each) for each in gate.inputs))
            for name, gate in gates.items()
        }
        return changed | {name: Gate(OR, (x, common[self._group_of[x]])) for x, name in either.items()}

    def figures(self, names: Sequence[str], time: float | None, said: Said) -> list[Figures]:
        parameters = {
            name: Parameter(each.body[0], each.scope, each.element.get("unit"))
            for name, each in self._parameters.items()
            if len(each.body) == 1
        }
        find = partial(self._find, of_parameters=True)
        timeless, timed = Evaluator(parameters, find, None), Evaluator(parameters, find, time)
        found, problems, resting = list[Figures](), list[Problem](), defaultdict[str, list[str]](list)
        for name in names:
            timeless.rests_on = timed.rests_on = set()
            try:
                found.append(self._figures(name, timeless, timed, time))
            except NeedsTime:
                raise MissionTimeError(
                    f"The event '{name}' has a law that needs a mission time: give mission_time, or --mission-time, "
                    "as in 8760 or '1 year'."
                ) from None
            except ValueError as error:
                group = self._group_of.get(name) or self.common_causes.get(name)
                problems.append(
                    Problem(f"The {f'common-cause group {group!r}' if group else f'event {name!r}'} {error}.")
                )
            for what in timed.rests_on:
                resting[what].append(name)
        if problems:
            raise InputError(dict.fromkeys(problems))
        for what, (warns, words) in _TOLD.items():
            (said.warnings if warns else said.notes).extend([words.format(quoted(resting[what]))] * bool(resting[what]))
        if time and (fixed := [name for name, each in zip(names, found, strict=True) if FIXED_AT in each]):
            said.notes.append(
                f"The probability of {quoted(fixed)} was worked out for {format_amount(time)} hours. For another "
                "mission time, read the file again."
            )
        if common := [name for name in names if name in self.common_causes]:
            said.notes.append(
                f"The common cause {quoted(common)} is an event of its own, with β of its members' probability, and is "
                "never made redundant. Each member keeps the rest."
            )
        return found

    def described(self, name: str) -> Figures:
        if name in self.common_causes:
            return {"description": self._groups[self.common_causes[name]].label or "Common cause", "max_units": 1}
        return {"description": text} if name in self._defined and (text := self._defined[name].label) else {}

    def _figures(self, name: str, timeless: Evaluator, timed: Evaluator, time: float | None) -> Figures:
        group, definition = self._group_of.get(name) or self.common_causes.get(name), self._defined.get(name)
        label = self.described(name)
        if group is not None:
            if definition and definition.body:
                raise ValueError(f"gives '{name}' its probability, but that event has one of its own. Keep one")
            chance = partial(_share, self._groups[group], name in self.common_causes)
        elif definition is None or not (body := definition.body):
            return label
        elif len(body) > 1:
            raise ValueError(f"needs one expression, and has {len(body)}")
        elif body[0].tag != "float" and (life := _life(timeless, body[0], definition.scope)):
            return life | label
        else:
            chance = partial(_probability, body[0], definition.scope)
        try:
            return {"failure_probability": chance(timeless)} | label
        except NeedsTime:
            return {"failure_probability": chance(timed), FIXED_AT: time or 0.0} | label


def _probability(expression: Element, scope: Scope, evaluator: Evaluator) -> float:
    if not 0 <= (chance := evaluator.value(expression, scope)) <= 1:
        raise ValueError(f"has a probability of {chance:g}, which is not from 0 to 1")
    return chance


def _share(group: _Definition, is_common: bool, evaluator: Evaluator) -> float:
    if (model := group.element.get("model")) != "beta-factor":
        raise ValueError(f"has the model {model}, and only beta-factor groups are read")
    totals, factors = (group.element.findall(path) for path in ("distribution/*", ".//factor/*"))
    if len(totals) != 1 or len(factors) != 1:
        raise ValueError("needs one distribution and one factor")
    total, beta = (_probability(each[0], group.scope, evaluator) for each in (totals, factors))
    return total * (beta if is_common else 1 - beta)


def _life(timeless: Evaluator, expression: Element, scope: Scope) -> Figures | None:
    """A law that the table's own columns can hold, so that the mission time stays free."""
    law, scope = timeless.plain(expression, scope)
    if (law.tag, len(law)) not in (("exponential", 2), ("Weibull", 4)):
        return None
    if (hours := timeless.hours_in(law[-1], scope)) is None:
        return None
    try:
        given = [timeless.value(each, scope) for each in law[:-1]]
    except NeedsTime:
        return None
    if hours != 1:  # the file's times are all in years
        timeless.rests_on.discard(expressions.OTHER_UNIT)
    if law.tag == "exponential":
        return {"failure_rate": given[0] / hours} if given[0] >= 0 else None
    scale, shape, shift = given
    fits = scale > 0 and 0.1 <= shape <= 200 and not shift
    return {"weibull_scale": scale * hours, "weibull_shape": shape} if fits else None


def _whole(formula: Element, attribute: str) -> int:
    if not (text := formula.get(attribute, "").strip()).isdecimal() or len(text) > 9:
        raise ValueError(f"needs a whole number as the {attribute} of its <{formula.tag}>")
    return int(text)
