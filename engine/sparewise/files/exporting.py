"""A system, or a chosen design, as a fault tree in Open-PSA, so that another tool can check the answer.

A block that works while k of its n inputs do is a gate that occurs when n − k + 1 of them have. Each running unit is a
basic event. A stage whose units depend on each other, by waiting or by repair, is one event with the stage's chance.
"""

import math
import os
from typing import Any, NamedTuple

from sparewise.files.meaning.header import Source
from sparewise.files.meaning.vocabulary import meaning_of
from sparewise.files.parts.reader import read_system
from sparewise.files.parts.structure import feeders, text
from sparewise.files.trees.logic import Gate, house, unused_name
from sparewise.files.trees.writing import Event, open_psa_text
from sparewise.model.built import as_built
from sparewise.model.design import AS_BUILT, Design
from sparewise.model.kinds.active import Active, ByPosition
from sparewise.model.kinds.chosen import chosen_parts, counts_of
from sparewise.model.options import Options
from sparewise.model.part import Life, Part
from sparewise.model.structure.fault_tree import AND, AT_LEAST, OR
from sparewise.model.structure.gates import Gates
from sparewise.model.system import System
from sparewise.model.whole import faults_of
from sparewise.support import limits
from sparewise.support.atomic import write_atomically
from sparewise.support.errors import InputError
from sparewise.support.formatting import format_amount


def export(source: Source | System | Design, output: str | os.PathLike[str] | None = None, **options: Any) -> str:
    """Write a system as built, or a design, as a fault tree in Open-PSA. Returns the file's text.

    Each running unit is a basic event. A stage that is not static, such as one with cold spares or repair crews, is one
    event with the stage's probability, and its label says so. A safety function is refused.

    Parameters
    ----------
    source
        A `Design`, a `System`, or whatever `read_system` takes.
    output
        The file to write, if any.
    options
        Those of `read_system`. With no mission time, rates and lives are left to that of whoever reads the file.

    Examples
    --------
    >>> import io, sparewise as sw
    >>> parts = {"stage": ["pump", "valve"], "reliability": [0.8, 0.9], "cost": [5, 2]}
    >>> tree = sw.export(sw.solve(sw.read_system(parts), budget=20))
    >>> round(sw.evaluate(sw.read_system(io.StringIO(tree))).reliability, 6)
    0.98208
    """
    if isinstance(source, Design) and options:
        raise InputError(f"A design has been read already, so {', '.join(options)} cannot be given with it.")
    if not isinstance(source, Design):
        source = as_built(source if isinstance(source, System) and not options else read_system(source, **options))
    written = exported(source).text
    if output is not None:
        write_atomically(output, written.encode())
    return written


class Exported(NamedTuple):
    text: str
    whole: tuple[str, ...]  #: the stages of several units that are each one event


def exported(design: Design) -> Exported:
    system, chosen = design.system, design._chosen
    if system.judged_by.adds:
        raise InputError(
            "A safety function cannot be exported: its PFD is an average over time, and no static tree gives that."
        )
    if system.stores is not None:
        raise InputError("A stock of spares cannot be exported, as it is no static system.")
    tree = _Tree(system)
    sizes = [_size(system, chosen, at) for at in range(len(system.stages))]
    total, too_large = sum(sizes), set[int]()
    for at in sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True):
        if total > limits.STAGES:
            total, too_large = total - sizes[at] + 1, too_large | {at}
    parts = chosen_parts(chosen, system.parts)
    for at, name in enumerate(system.stage_names):
        tree.add_stage(system, chosen, at, parts[at], name, at in too_large)
    top = tree.add_top()
    label = f"{'The system as built' if design.method == AS_BUILT else 'A chosen design'}, from Sparewise."
    if system.judged_by.is_long_run:
        label += " Each probability is a long-run unavailability."
    elif system.mission_time is not None:
        label += f" The mission time is {format_amount(system.mission_time)} hours."
    written = open_psa_text(tree.gates, tree.events, top, system.mission_time, label)
    return Exported(written, tuple(tree.whole))


def _why_whole(part: Part) -> str | None:
    """Why a stage's units cannot be independent events, if they cannot."""
    if part.is_assembly and part.common_cause:
        return "its copies have a common cause"
    if type(part.kind) in (Active, ByPosition):
        return None
    if part.units is not None:
        return "its figures are tabulated"
    if part.kind.shelf is not None:
        return "it draws on a shelf of spares"
    return (
        "its spares wait" if part.kind.waits else "its units are repaired" if part.kind.is_repaired else "of its kind"
    )


def _size(system: System, chosen: Options, at: int) -> int:
    """How many events a stage takes, at most."""
    stage, part, units = system.stages[at], system.parts[chosen.part[at]], int(chosen.units[at])
    if not units or _why_whole(part):
        return 1
    if not stage.inside:
        return units + sum(bool(system.parts[row].common_cause) for row in stage.rows)
    return units * sum(_size(system.within(stage), chosen.inside(at), each) for each in range(len(stage.inside)))


class _Tree:
    def __init__(self, system: System) -> None:
        self.system = system
        self.gates: dict[str, Gate] = {}
        self.events: dict[str, Event] = {}
        self.whole: dict[str, None] = {}
        faults = faults_of(system)
        self._taken = {*system.stage_names, *(gate.name for gate in (faults.gates if faults else ()))}
        labels = (cells for header, cells in system.reading.columns if meaning_of(header) == "description")
        self._labels = next(labels, [""] * len(system.parts))

    def _new(self, wanted: str) -> str:
        self._taken.add(name := unused_name(wanted, self._taken))
        return name

    def _gate(self, wanted: str, gate: Gate) -> str:
        self.gates[name := self._new(wanted)] = gate
        return name

    def add_top(self) -> str:
        structure, names = self.system.structure, list(self.system.stage_names)
        if structure is not None and structure.faults is not None:
            for gate in structure.faults.gates:
                self.gates[gate.name] = Gate(gate.kind, tuple(names[x] for x in gate.inputs), gate.k, gate.label)
                names.append(gate.name)
            return names[-1]
        top = Gate(OR, tuple(names))
        if structure is not None:
            blocks, named = Gates(len(names)), dict(enumerate(names))
            last = (
                text.gate_of(structure.tree, blocks)
                if structure.tree
                else feeders.gate_of(structure.feeders or (), blocks)
            )
            top = Gate(OR, (names[last],)) if last < len(names) else top
            for number in sorted(each for each in blocks.below(last) if each >= len(names)):
                k, inputs = blocks[number]
                top = _failing(k, [named[each] for each in inputs])
                if number != last:
                    named[number] = self._gate(f"group-{len(named) - len(names) + 1}", top)
        return self._gate("system-fails", top)

    def add_stage(
        self, system: System, chosen: Options, at: int, part: Part, name: str, is_too_large: bool = False
    ) -> None:
        """Define `name` as the failure of a stage."""
        stage, counts, units = system.stages[at], counts_of(system, chosen, at), int(chosen.units[at])
        label = self._labels[chosen.part[at]]
        if not units:
            self.gates[name] = house(True, "Left out of the design")
            return
        is_bare = units == part.k and part.kind.waits and not part.kind.is_repaired and part.kind.shelf is None
        if (
            why := "it has too many units to list"
            if is_too_large
            else None
            if is_bare and not stage.inside
            else _why_whole(part)
        ):
            system.require_mission_time()
            self.whole[stage.name] = None
            said = f"One event for the whole stage of {units:,}, with its probability, because {why}"
            self.events[name] = Event(-math.expm1(-chosen.loss[at]), ". ".join(filter(None, (label, said))))
            return
        if units == 1 and not stage.inside:
            self.events[name] = Event(self._chance(part, 1), label)
            return
        failures, shared = list[str](), list[str]()
        for row, count in counts.items():
            unit = system.parts[row]
            stem = name if unit.name == stage.name or len(stage.rows) == 1 else f"{name}, {unit.name}"
            own = [name] if units == 1 else [self._new(f"{stem} #{number}") for number in range(1, count + 1)]
            for each in own:
                if stage.inside:
                    self._add_copy(system.within(stage), chosen.inside(at), each)
                else:
                    self.events[each] = Event(self._chance(unit, 1 - unit.common_cause), self._labels[row])
            if unit.common_cause:
                shared.append(common := self._new(f"{stem}, common cause"))
                self.events[common] = Event(self._chance(unit, unit.common_cause))
                if len(counts) > 1:
                    own = [self._gate(f"{each} is lost", Gate(OR, (each, common))) for each in own]
            failures += own
        if units == 1:
            return
        if part.kind.by_position:
            places = (Gate(AND, tuple(failures[place :: part.k])) for place in range(part.k))
            gate = Gate(OR, tuple(self._gate(f"{name}, position {n}", each) for n, each in enumerate(places, 1)))
        else:
            gate = _failing(part.k, failures)
        if shared and len(counts) == 1:
            gate = Gate(OR, (self._gate(f"{name}, its units", gate), *shared))
        self.gates[name] = gate._replace(label=label)

    def _add_copy(self, copy: System, chosen: Options, name: str) -> None:
        names, parts = [self._new(f"{name} / {inner}") for inner in copy.stage_names], chosen_parts(chosen, copy.parts)
        for at, inner in enumerate(names):
            self.add_stage(copy, chosen, at, parts[at], inner)
        self.gates[name] = Gate(OR, tuple(names))

    def _chance(self, part: Part, share: float) -> float | Life:
        """Of a failure from this share of a unit's hazard."""
        if (life := part.life) is not None and life.kind == "weibull" and share:
            return life._replace(scale=life.scale / share ** (1 / life.shape))
        if life is not None:
            self.system.require_mission_time()
        return part.q if share == 1 else -math.expm1(-share * part.hazard)


def _failing(needed: int, inputs: list[str]) -> Gate:
    return Gate(AT_LEAST, tuple(inputs), len(inputs) - needed + 1)
