"""What every system has, whatever is asked of it: its resources, and the record of how its table was read."""

import re
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from sparewise.files.formats.grid import Unstored
from sparewise.files.meaning.accounts import Suspicion, close_accounts
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS, RESOURCE
from sparewise.files.meaning.vocabulary import DERIVED, find_name
from sparewise.files.parts import tidy
from sparewise.files.parts.companions import SHELVED, WAITING, base_of, companion
from sparewise.files.parts.itemising import Itemised
from sparewise.files.parts.own_units import units_of
from sparewise.model.columns import AMOUNT, COUNTED, LABELS, RESOURCES
from sparewise.model.doubts import of_the_table
from sparewise.model.part import Part
from sparewise.model.reading import Reading
from sparewise.model.system import Stage, System
from sparewise.support import limits
from sparewise.support.amounts import Resource
from sparewise.support.errors import LimitError, Problem
from sparewise.support.formatting import quoted


def assembled(
    cells: Cells, stages: tuple[Stage, ...], parts: Sequence[Part], itemised: Itemised, confidence: float | None
) -> System:
    """Raises every fault found so far. The system's `reading` is whole only once it is `accounted` for.

    A resource that lacks some amounts is not counted, and its faults wait for a question that needs it.
    """
    faults = list(cells.take_problems())
    uncounted, counted, lacking = _other_columns(cells), list[Resource](), list[str]()
    for at in cells.having(*RESOURCES, RESOURCE):
        resource = _resource(cells, cells.headers[at] if (name := cells.columns[at].kind) == RESOURCE else name, at)
        problems = cells.take_problems()
        gaps = [row for row, text in enumerate(cells.texts(at)) if problems and _is_a_gap(text)]
        gaps = [row for row in gaps if cells.origins[row] not in cells.copied or cells.values(at)[row] is not None]
        if gaps and len(gaps) == len(problems):
            uncounted[resource.name] = problems
            lacking.append(resource.name)
            names = quoted(cells.labels[row] for row in gaps)
            cells.notes.append(f"The {resource.name} of {names} is missing, so {resource.name} is not added up.")
        else:
            counted.append(resource)
            faults += problems
    for at in set(cells.having(None)) & cells.claimed:  # such as standby_power, which belongs to a resource
        if base_of(cells.headers[at], (*WAITING, *SHELVED)):
            uncounted.pop(cells.headers[at], None)
    if faults:
        faults += [problem for name in lacking if isinstance(found := uncounted[name], tuple) for problem in found]
        raise cells.refusal(sorted(dict.fromkeys(faults), key=lambda problem: problem.row or 0))
    if len(counted) > limits.RESOURCES:
        raise LimitError(f"The limit is {limits.RESOURCES} resources; {len(counted)} are named.")
    if confidence is not None and not cells.has("failures"):
        cells.warnings.append("The confidence is not used, as the table has no failures with operating hours.")
    positions = tuple(map(cells.position, range(len(cells))))
    reading = Reading(itemised.summary, (), (), positions, itemised.repeats, confidence, (), (), (), find_name)
    reading = replace(reading, lacking=tuple(lacking))
    return System(
        stages, tuple(parts), tuple(counted) or (_count(parts),), reading, uncounted, _counts_units=not counted
    )


def accounted(system: System, cells: Cells, suspect: Suspicion) -> System:
    """The last step of reading: what no step has claimed is reported, and the tidy table is recorded."""
    unread = close_accounts(cells, suspect)
    cells.warnings += of_the_table(system)
    notes, warnings, guesses = (tuple(dict.fromkeys(said)) for said in (cells.notes, cells.warnings, cells.guesses))
    reading = replace(
        system.reading, columns=tidy.tidy_columns(cells), derived=tidy.derived_columns(cells), units=units_of(cells)
    )
    return replace(system, reading=replace(reading, notes=notes, warnings=warnings, guesses=guesses, unread=unread))


def _is_a_gap(text: str) -> bool:
    """A blank, or words such as TBD and 'on request'."""
    return text in BLANKS or not (isinstance(text, Unstored) or re.search(r"(?i)\d|^[#=]|inf|nan", text))


def _other_columns(cells: Cells) -> dict[str, Resource | tuple[Problem, ...]]:
    uncounted: dict[str, Resource | tuple[Problem, ...]] = {}
    claimed = set(cells.claimed)
    for at, (header, meaning, *_) in enumerate(cells.columns):
        if meaning in (None, DERIVED, "quantity", *LABELS) and header and cells.holds_numbers(at):
            resource = _resource(cells, header, at)
            uncounted.setdefault(header, cells.take_problems() or resource)
    cells.claimed = claimed  # to be ready for a budget is not to be used
    return uncounted


def _resource(cells: Cells, name: str, column: int) -> Resource:
    """A spare on a shelf costs as much as a unit, unless the table says otherwise, and uses no other resource."""
    amounts = [amount or Decimal(0) for amount in cells.numbers(column, AMOUNT, required=True)]
    waiting = companion(cells, name, column, WAITING) if cells.has("redundancy") else None
    cells.with_waiting[name] = {at for at, x in zip(cells.origins, waiting or (), strict=False) if x is not None}
    shelved = None
    if cells.has("turnaround") and cells.has("mttr"):
        shelved = companion(cells, name, column, SHELVED) or ([None] * len(amounts) if name == "cost" else None)
    return Resource.with_others(name, amounts, waiting=waiting, shelved=shelved)


def _count(parts: Sequence[Part]) -> Resource:
    counts = Resource.of(COUNTED, [Decimal(0 if part.is_assembly else part.units or 1) for part in parts])
    return replace(counts, shelved=counts.ticks)
