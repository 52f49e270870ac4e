"""A fault tree by names, as every format gives it, and its checks: one top, no loop, and a size within the limits."""

import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from sparewise.model.structure.fault_tree import AND, AT_LEAST, NOT, OR, FaultTree, TreeGate
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError
from sparewise.support.formatting import plural, quoted


class Gate(NamedTuple):
    kind: str
    inputs: tuple[str, ...]
    k: int = 0
    label: str = ""


class TreeError(InputError):
    """A fault in the logic, at the gate or event of this `name`."""

    def __init__(self, problems: str, name: str = "") -> None:
        super().__init__(problems)
        self.name = name


def house(has_occurred: bool, label: str = "") -> Gate:
    return Gate(AND if has_occurred else OR, (), 0, label)


def tidy_name(text: str) -> str:
    """As a table's cell holds it."""
    return unicodedata.normalize("NFC", " ".join(text.split()))


def unused_name(wanted: str, *taken: Collection[str]) -> str:
    name, count = wanted, 1
    while any(name in each for each in taken):
        name = f"{wanted} #{(count := count + 1)}"
    return name


def in_order(starts: Iterable[str], inputs_of: Callable[[str], Iterable[str]], what: str) -> list[str]:
    """All that the starts reach, each after its inputs. A loop is refused by name."""
    done: dict[str, None] = {}
    path, waiting = dict[str, None](), [iter(starts)]
    while waiting:
        for name in waiting[-1]:
            if name in path:
                loop = [f"'{each}'" for each in path][list(path).index(name) :]
                shown = loop if len(loop) <= 12 else [*loop[:8], f"{len(loop) - 9:,} more", loop[-1]]
                raise TreeError(f"These {what} form a loop: {' → '.join([*shown, loop[0]])}. Break it.", name)
            if name not in done:
                path[name] = None
                waiting.append(iter(inputs_of(name)))
                break
        else:
            waiting.pop()
            if path:
                done[path.popitem()[0]] = None
    return list(done)


def check_size(gates: int, inputs: int = 0) -> None:
    if gates > limits.GATES or inputs > limits.TREE_INPUTS:
        raise LimitError(
            f"The fault tree is past the limit of {limits.GATES:,} gates, or of {limits.TREE_INPUTS:,} inputs to them."
        )


@dataclass
class Logic:
    """Whatever is an input and no gate is a basic event."""

    gates: dict[str, Gate] = field(default_factory=dict)
    top: str | None = None  #: if the file says which

    def inputs_of(self, name: str) -> tuple[str, ...]:
        return gate.inputs if (gate := self.gates.get(name)) else ()

    @property
    def tops(self) -> list[str]:
        """The gates that are an input of no other."""
        used = {each for gate in self.gates.values() for each in gate.inputs}
        return [name for name, gate in self.gates.items() if gate.inputs and name not in used]

    def under(self, wanted: str | None) -> "Rooted":
        """The tree below one top: that which is wanted, or which the file names, or the only one."""
        check_size(len(self.gates), sum(len(gate.inputs) for gate in self.gates.values()))
        if not (proper := [name for name, gate in self.gates.items() if gate.inputs]) and self.top not in self.gates:
            raise TreeError("The file has no gate, so it holds no fault tree. Events' data alone go with --parts.")
        for name in proper:
            _check(name, self.gates[name])
        used = {each for gate in self.gates.values() for each in gate.inputs}
        tops = self.tops
        top = self.top if wanted is None else tidy_name(str(wanted))
        every = in_order([*tops, *proper], self.inputs_of, "gates")
        if top is None and len(tops) > 1:
            raise TreeError(f"The file has {len(tops):,} top gates: {quoted(tops, 30)}. Choose one, as with --top.")
        if top is not None and top not in self.gates:
            raise TreeError(f"There is no gate '{top}' to be the top. The top gates are: {quoted(tops, 30)}.", top)
        order = every if tops == [top := top or tops[0]] else in_order([top], self.inputs_of, "gates")
        events = [name for name in order if name not in self.gates]
        if len(events) > limits.STAGES:
            raise LimitError(f"The fault tree has {len(events):,} basic events; the limit is {limits.STAGES:,}.")
        if not events:
            raise TreeError(f"There is no basic event under the gate '{top}'.", top)
        gates = {name: self.gates[name] for name in order if name in self.gates}
        apart = [name for name in tops if name not in gates]
        if apart and wanted is None:
            warning = f"Not under the top '{top}', and so not counted: {quoted(apart)}, with all that only they hold."
            return Rooted(gates, events, used, warnings=(warning,))
        return Rooted(gates, events, used, (f"The top is '{top}'. Left out: {quoted(apart)}.",) * bool(apart))


class Rooted(NamedTuple):
    gates: Mapping[str, Gate]  #: each after its inputs, and the top last
    events: Sequence[str]
    used: Collection[str]  #: every input of the file's gates, under this top or another
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def numbered(self, stages: Sequence[str]) -> FaultTree:
        numbers = {name: number for number, name in enumerate([*stages, *self.gates])}
        gates = (
            TreeGate(name, kind, tuple(map(numbers.__getitem__, inputs)), k, label)
            for name, (kind, inputs, k, label) in self.gates.items()
        )
        return FaultTree(len(stages), tuple(gates))


def _check(name: str, gate: Gate) -> None:
    count = len(gate.inputs)
    if gate.kind == NOT and count != 1:
        raise TreeError(f"The gate '{name}' is a NOT, which takes one input; it has {count}.", name)
    if gate.kind == AT_LEAST and not 1 <= gate.k <= count:
        raise TreeError(f"The gate '{name}' asks for {gate.k} of its {plural(count, 'input')}.", name)
    if gate.kind == AT_LEAST and len(set(gate.inputs)) < count:
        twice = [each for each, times in Counter(gate.inputs).items() if times > 1]
        raise TreeError(f"The voting gate '{name}' has the same input twice: {quoted(twice)}.", name)
