"""Stages that feeders or a structure call by their tag or number, where the names come from another column."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE
from sparewise.files.parts.structure import text
from sparewise.files.parts.structure.rewriting import text_of
from sparewise.files.parts.structure.text import Names
from sparewise.model.columns import LABELS
from sparewise.model.structure.structure import Group
from sparewise.model.system import Stage
from sparewise.support.errors import StructureError
from sparewise.support.formatting import quoted

_BLANK = ("", "-", "–", "—", "none", "n/a", "source")


def name_the_feeders(cells: Cells) -> None:
    """Only where the names explain none of the feeders, and the columns that explain them all agree."""
    if (column := cells.at("fed_by")) is None:
        return
    pieces = ([piece.strip().casefold() for piece in re.split(r"[;|,\n]", cell)] for cell in cells.texts(column))
    feeders = [[piece for piece in row if piece not in _BLANK] for row in pieces]
    wanted = {piece for row in feeders for piece in row}
    if not wanted or not wanted.isdisjoint(name.casefold() for name in cells.labels):
        return
    found = {at: named for at in _tag_columns(cells) if (named := _named(cells, at, wanted))}
    found = {at: named for at, named in found.items() if cells.columns[at].meaning in LABELS} or found
    if found and all(named == next(iter(found.values())) for named in found.values()):
        at, named = next(iter(found.items()))
        cells.write(column, ["; ".join(named[piece] for piece in row) for row in feeders])
        cells.claim(at)
        cells.notes.append(f"Column '{cells.headers[column]}' names the feeders by their '{cells.headers[at]}'.")


def _named(cells: Cells, at: int, tags: set[str]) -> dict[str, str]:
    """The stage of each tag, if this column gives exactly one for them all."""
    given = zip(map(str.casefold, cells.texts(at)), cells.labels, strict=True)
    pairs = {(tag, name) for tag, name in given if tag in tags}
    return dict(pairs) if len(pairs) == len(dict(pairs)) == len(tags) else {}


def _tag_columns(cells: Cells) -> list[int]:
    """Those that could hold tags. A bare number needs a column of labels."""
    possible = cells.having(*LABELS, "part", IGNORE, None)
    return [at for at in possible if cells.columns[at].meaning in LABELS or not cells.holds_numbers(at)]


class _Unclear(StructureError):
    """Every word is known, but one does not mean exactly one stage."""


class Typed(NamedTuple):
    """A structure as `Structure` holds it: its text has only names, so that it needs no column of tags."""

    text: str
    tree: Group
    tags: tuple[tuple[str, str], ...] = ()


def read_typed(cells: Cells, stages: Sequence[Stage], names: Names, given: str) -> Typed:
    """Tags are tried only where the names do not explain the text, and the columns that explain it must agree."""
    try:
        return Typed(given, text.parsed(given, names))
    except StructureError as error:
        failure = error
    unread, found = _folded(given[failure.at :][:500]).lstrip("\"'“‘"), {}
    for at in _tag_columns(cells):
        if any(tag and unread.startswith(_folded(tag)) for tag in set(cells.texts(at))):
            try:
                found[at] = _by_tags(cells, at, stages, given)
            except StructureError as error:
                failure = max(error, failure, key=lambda each: (isinstance(each, _Unclear), each.at))
    found = {at: typed for at, typed in found.items() if cells.columns[at].meaning in LABELS} or found
    if not found:
        raise failure
    if len({typed.tree for typed in found.values()}) > 1:
        raise StructureError(
            f"The structure could call the stages by any of the columns {quoted(cells.headers[at] for at in found)}, "
            "which disagree. Write the stages' names.",
            failure.at,
        )
    at, typed = next(iter(found.items()))
    cells.claim(at)
    cells.notes.append(f"The structure names the stages by their '{cells.headers[at]}'.")
    return typed


def _by_tags(cells: Cells, column: int, stages: Sequence[Stage], given: str) -> Typed:
    """Names and tags may stand side by side. Each word that is used must mean one stage, and the whole of it."""
    names, texts = [stage.name for stage in stages], cells.texts(column)
    own = [
        {_folded(texts[row]): texts[row] for row in stage.rows if _folded(texts[row]) not in _BLANK} for stage in stages
    ]
    words, meant = names.copy(), dict[str, set[int]]()
    for number, name in enumerate(names):
        meant.setdefault(_folded(name), set()).add(number)
    for number, tags in enumerate(own):
        words += [tag for key, tag in tags.items() if key not in meant]
        for key in tags:
            meant.setdefault(key, set()).add(number)
    tree, stage_of = text.as_written(given, Names(words)), {}
    for word in dict.fromkeys(text.mentions(tree)):
        stage_of[word], *others = sorted(meant[_folded(words[word])])
        name, tags = names[stage_of[word]], own[stage_of[word]]
        if others:
            why = f"could be {quoted(names[each] for each in (stage_of[word], *others))}. Write the stages' names"
        elif word >= len(names) and len(tags) > 1:
            why = (
                f"is only one row of stage '{name}', whose rows are {quoted(tags.values())}. If they are separate "
                "equipment, give each its own name; otherwise write the stage's name"
            )
        else:
            continue
        at = max(given.lower().find(words[word].lower()), 0)
        raise _Unclear(f"In the structure, '{words[word]}' {why}.", at)

    def by_stage(member: Group | int) -> Group | int:
        return Group(member.k, tuple(map(by_stage, member.members))) if isinstance(member, Group) else stage_of[member]

    whole = text.with_the_rest(by_stage(tree), len(names))
    used = tuple((names[stage], words[word]) for word, stage in stage_of.items() if word >= len(names))
    return Typed(text_of(whole, names), whole, used)


def _folded(word: str) -> str:
    return " ".join(word.split()).casefold()
