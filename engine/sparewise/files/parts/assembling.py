"""What every system has, whatever is asked of it: its resources, and the record of how its table was read."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from sparewise.files.meaning.cells import AMOUNT, Cells
from sparewise.files.meaning.columns import RESOURCE
from sparewise.files.parts import tidy
from sparewise.model.part import Part
from sparewise.model.reading import Reading
from sparewise.model.system import Stage, System
from sparewise.model.vocabulary import COUNTED, DERIVED, LABELS, RESOURCES
from sparewise.support import limits
from sparewise.support.amounts import Resource
from sparewise.support.errors import InputError, LimitError, Problem


def assembled(
    cells: Cells,
    stages: tuple[Stage, ...],
    parts: Sequence[Part],
    itemised: tuple[str, str | None],
    confidence: float | None,
    *,
    gaps: bool = False,
) -> System:
    """Raises every fault found so far. Notes that are added later are lost, unless `recorded` is called again.

    With `gaps`, a resource that lacks some amounts is not counted, and its faults wait for a question that names it.
    """
    early = cells.take_problems()
    uncounted = _other_columns(cells)
    counted: tuple[Resource, ...] = ()
    for at in cells.having(*RESOURCES, RESOURCE):
        resource = _resource(cells, cells.headers[at] if (name := cells.columns[at].kind) == RESOURCE else name, at)
        if gaps and (missing := cells.take_problems()):
            uncounted[resource.name] = missing
        else:
            counted += (resource,)
    if problems := dict.fromkeys((*early, *cells.take_problems())):
        raise InputError(sorted(problems, key=lambda problem: problem.row or 0))
    if len(counted) > limits.RESOURCES:
        raise LimitError(f"The limit is {limits.RESOURCES} resources; {len(counted)} are named.")
    if confidence is not None and not cells.has("failures"):
        cells.warnings.append("The confidence is not used, as the table has no failures with operating hours.")
    (summary, repeats), positions = itemised, tuple(map(cells.position, range(len(cells))))
    columns, derived = tidy.tidy_columns(cells), tidy.derived_columns(cells)
    reading = Reading(summary, columns, derived, positions, repeats, confidence, (), (), ())
    return System(
        stages,
        tuple(parts),
        counted or (_count(parts),),
        recorded(reading, cells),
        uncounted,
        _counts_units=not counted,
    )


def recorded(reading: Reading, cells: Cells) -> Reading:
    notes, warnings, guesses = (tuple(dict.fromkeys(said)) for said in (cells.notes, cells.warnings, cells.guesses))
    untrue = {f"Column '{header}' is ignored." for header in cells.consulted}
    notes = tuple(note for note in notes if note not in untrue)
    return replace(reading, notes=notes, warnings=warnings, guesses=guesses)


def _other_columns(cells: Cells) -> dict[str, Resource | tuple[Problem, ...]]:
    uncounted: dict[str, Resource | tuple[Problem, ...]] = {}
    for at, (header, meaning, *_) in enumerate(cells.columns):
        if meaning in (None, DERIVED, "quantity", *LABELS) and header and cells.holds_numbers(at):
            resource = _resource(cells, header, at)
            uncounted.setdefault(header, cells.take_problems() or resource)
        if meaning in ("min_cost", "max_cost", *LABELS) or (meaning is None and header not in uncounted):
            cells.notes.append(f"Column '{header}' is ignored.")
    return uncounted


def _resource(cells: Cells, name: str, column: int) -> Resource:
    return Resource.of(name, [amount or Decimal(0) for amount in cells.numbers(column, AMOUNT, required=True)])


def _count(parts: Sequence[Part]) -> Resource:
    return Resource.of(COUNTED, [Decimal(part.units or 1) for part in parts])
