"""A table's structure, and which of its stages may be left out."""

import re

import numpy as np

from sparewise.files.meaning.cells import Cells
from sparewise.files.parts.structure import feeders, text
from sparewise.files.parts.structure.tags import read_typed
from sparewise.files.parts.structure.text import Names
from sparewise.model.structure.blocks import sensitivity
from sparewise.model.structure.gates import Gates
from sparewise.model.structure.modules import decomposed
from sparewise.model.structure.structure import Structure
from sparewise.model.system import Stage
from sparewise.support.errors import InputError, Problem, StructureError
from sparewise.support.formatting import listed, quoted

_NO_FEEDER = ("", "-", "–", "—", "none", "n/a", "source")


def read_structure(cells: Cells, stages: tuple[Stage, ...], given: str | None) -> Structure | None:
    if given is not None and not isinstance(given, str):
        raise InputError(f"The structure is text, such as 'a or (b and c)'; got a {type(given).__name__}.")
    cells.claim(*cells.having("fed_by"))
    given, has_feeders = given and given.strip(), any(cells.texts("fed_by"))
    if given and has_feeders:
        raise StructureError(
            f"The structure is given twice: as text, and in column '{cells.header('fed_by')}'. Keep one of them.", 0
        )
    if not given and not has_feeders:
        if cells.has("fed_by"):
            cells.warnings.append(f"Column '{cells.header('fed_by')}' is empty, so the stages are in series.")
        return None
    held = [(inner, stage.name) for stage in stages for inner in stage.inside]
    for stage, top in held:
        held += [(inner, top) for inner in stage.inside]
    names, gates = Names([x.name for x in stages], {stage.name: top for stage, top in held}), Gates(len(stages))
    if given:
        named, tree, tags = read_typed(cells, stages, names, given)
        structure = Structure(decomposed(gates, text.gate_of(tree, gates)), text=named, tree=tree, tags=tags)
    else:
        fed = _feeders(cells, stages, names)
        structure = Structure(decomposed(gates, feeders.gate_of(fed, gates)), feeders=fed)
    if not structure.is_series and (idle := _idle(structure, names)):
        cells.warnings.append(f"In this structure it never matters whether {quoted(idle)} works. Check its place.")
    return structure


def with_optional(cells: Cells, stages: tuple[Stage, ...], structure: Structure | None) -> tuple[Stage, ...]:
    """A stage keeps a min_units of 0 only if the system can work without it."""
    if not (optional := [number for number, stage in enumerate(stages) if stage.min_units == 0]):
        return stages
    needed = set(optional)
    if structure is not None:
        importance = sensitivity(structure.top, np.zeros(len(stages))).importance
        needed = {number for number in optional if importance[number] > 0.5}
    for number in (number for number in sorted(needed) if stages[number].max_units == 0):
        cells.fault(
            stages[number].rows[0], "max_units", "0 leaves the stage out, but the system cannot work without it"
        )
    cells.raise_problems()
    if needed:
        names = quoted(stages[number].name for number in sorted(needed))
        cells.notes.append(f"The system cannot work without {names}, so a min_units of 0 is taken as 1.")
    return tuple(stage._replace(min_units=1) if number in needed else stage for number, stage in enumerate(stages))


def _idle(structure: Structure, names: Names) -> list[str]:
    blocks, idle = [structure.top], list[int]()
    for block in blocks:
        blocks += block.children
        if diagram := block.diagram:
            levels = zip(block.children, diagram.levels, strict=True)
            idle += [stage for child, nodes in levels if nodes.start == nodes.stop for stage in child.stages]
    return [names.names[stage] for stage in sorted(set(idle))]


def _feeders(cells: Cells, stages: tuple[Stage, ...], names: Names) -> tuple[tuple[int, ...], ...]:
    texts, fed = cells.texts("fed_by"), []
    for number, stage in enumerate(stages):
        given = {row: _listed(cells, row, names) for row in stage.rows if texts[row]}
        own = next(iter(given.values()), ())
        for row in (row for row, other in given.items() if set(other) != set(own)):
            cells.fault(row, "fed_by", "differs from another row of the stage")
        if number in own:
            cells.fault(stage.rows[0], "fed_by", "a stage cannot feed itself")
        fed.append(own)
    cells.raise_problems()
    if all(fed):
        raise InputError(
            [Problem("Every stage has a feeder, so none is a source. Leave fed_by blank for each source.")]
        )
    for number in feeders.unreached(fed):
        cells.fault(stages[number].rows[0], "fed_by", "no source reaches this stage; a source has a blank here")
    cells.raise_problems()
    if not (ends := feeders.outputs(fed)):
        raise InputError("Every stage feeds another, so none is the output. Add the load as a stage, with its feeders.")
    if alone := [stages[number].name for number in ends if not fed[number] and len(stages) > 1]:
        cells.warnings.append(
            f"{quoted(alone)} has no feeder and feeds nothing, so it bypasses everything else: the system works "
            "whenever it does. If it is needed too, put it on the path."
        )
    elif len(ends) > 1:
        cells.notes.append(f"The system works if any of these delivers: {listed([stages[n].name for n in ends])}.")
    return tuple(fed)


def _listed(cells: Cells, row: int, names: Names) -> tuple[int, ...]:
    """A name may itself hold a separator, so the longest run of pieces that is a name is taken."""
    cell = cells.texts("fed_by")[row]
    if cell.casefold() in _NO_FEEDER and names.find(cell) is None:
        return ()
    pieces, found, at = re.split(r"([;|,\n])", cell), [], 0
    while at < len(pieces):
        runs = ((end, "".join(pieces[at:end])) for end in range(min(at + 9, len(pieces)), at, -2))
        known = ((end, names.find(name)) for end, run in runs for name in (run, run.strip().strip('"')))
        end, stage = next((pair for pair in known if pair[1] is not None), (at + 1, None))
        if stage is not None:
            found.append(stage)
        elif pieces[at].strip():
            cells.fault(row, "fed_by", names.unknown(pieces[at].strip()))
        at = end + 1
    return tuple(dict.fromkeys(found))
