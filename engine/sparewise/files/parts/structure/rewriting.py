"""Changes to a structure that the user asks for without typing: grouping stages, and renaming or deleting one."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress

from sparewise.files.parts.structure.text import Names, mentions, parsed, quoted, spelt
from sparewise.model.structure.structure import Group
from sparewise.support.errors import InputError, StructureError

Tree = Group | int


def joined(k: int, members: Sequence[Tree]) -> Tree:
    """A group without needless brackets: a series takes in the series among its members, and a parallel likewise."""
    if len(members) == 1:
        return members[0]
    if 1 < k < len(members):
        return Group(k, tuple(members))
    flat: list[Tree] = []
    for member in members:
        if isinstance(member, Group) and member.k == (1 if k == 1 else len(member.members)):
            flat += member.members
        else:
            flat.append(member)
    return Group(1 if k == 1 else len(flat), tuple(flat))


def grouped(text: str, names: Sequence[str], chosen: Collection[str], k: int) -> str:
    """The text in which the chosen stages are one group that needs k of them.

    The group takes the place of one of them, and the others leave theirs. That one is the first of those that appear
    most often in a group, so that grouping within a branch stays in that branch.
    """
    stages, tree = [at for at, name in enumerate(names) if name in chosen], _tree(text, names)
    if len(stages) < 2:
        raise InputError("Select two stages or more.")
    if not 1 <= k <= len(stages):
        raise InputError(f"With {len(stages):,} stages selected, k runs from 1 to {len(stages):,}; got {k}.")
    counts = Counter(stage for member in tree.members if isinstance(member, Group) for stage in mentions(member))
    places: dict[int, Tree | None] = dict.fromkeys(stages)
    places[max(stages, key=counts.__getitem__)] = Group(k, tuple(stages))
    return text_of(_replaced(tree, places), names)


def ungrouped(text: str, names: Sequence[str], chosen: Collection[str]) -> str:
    """The text in which the chosen stages have left their groups, and are in series with all the rest."""
    places: dict[int, Tree | None] = {at: None for at, name in enumerate(names) if name in chosen}
    return text_of(_replaced(_tree(text, names), places), names)


def without(text: str, names: Sequence[str], stage: str) -> str:
    """The text for a table that has lost a stage. It is left alone if it cannot be read, or is silent on that stage."""
    try:
        tree = _tree(text, names)
    except InputError:
        return text
    others = [name for name in names if name != stage]
    with suppress(InputError):
        if text_of(_tree(text, others), others) == text_of(tree, names):
            return text
    return ungrouped(text, names, [stage])


def as_feeders(text: str, names: Sequence[str]) -> list[list[str]]:
    """The feeders of each stage that give the same structure as the text."""
    fed: dict[int, list[int]] = {}

    def connect(tree: Tree, feeders: list[int]) -> list[int]:
        if not isinstance(tree, Group):
            if tree in fed:
                raise InputError(f"Feeders cannot say what the structure does, as '{names[tree]}' appears in it twice.")
            fed[tree] = feeders
            return [tree]
        if tree.k == 1:
            return [end for member in tree.members for end in connect(member, feeders)]
        if tree.k < len(tree.members):
            raise InputError(f"Feeders cannot say what the structure does, as it has a vote, '{tree.k} of'.")
        for member in tree.members:
            feeders = connect(member, feeders)
        return feeders

    connect(_tree(text, names), [])
    if len(names) > 1 and not any(fed.values()):
        raise InputError("Feeders cannot say that all stages are in parallel, as a blank column means a series.")
    return [[names[feeder] for feeder in fed[stage]] for stage in range(len(names))]


def renamed(text: str, names: Sequence[str], old: str, new: str) -> str:
    """The text with the same meaning once a stage has another name; as it was typed, where that can be read.

    It is left alone if it cannot be read now, or if it already mentions another stage of the new name.
    """
    try:
        tree = _tree(text, names)
    except InputError:
        return text
    after = [new if name == old else name for name in names]
    if new in names:  # which is in series, unless the text needs it
        others = [name for name in names if name != new]
        return renamed(text, others, old, new)
    starts, ends = r"(?:^|[(,]|\b(?:and|or)\b)\s*", r"\s*(?:$|[),]|\b(?:and|or)\b)"
    pattern = rf"""({starts})["'“‘]?{_spaced(old)}["'”’]?(?={ends})"""
    in_place = re.sub(pattern, lambda found: found[1] + quoted(new), text, flags=re.IGNORECASE)
    with suppress(StructureError):
        if _tree(in_place, after) == tree:
            return in_place
    return text_of(tree, after)


def renamed_feeders(cells: Sequence[str], names: Sequence[str], old: str, new: str) -> list[str]:
    """The same for the cells of a column of feeders. A longer name that holds a separator is not cut."""
    known = Names(names)
    whole = sorted({old, new, *(name for name in names if re.search("[;|,]", name))}, key=len, reverse=True)
    pattern = re.compile(rf'((?:^|[;|,\n])\s*)"?({"|".join(map(_spaced, whole))})"?(?=\s*(?:$|[;|,\n]))', re.IGNORECASE)
    if new in names and any(known.find(name) == known.find(new) for cell in cells for _, name in pattern.findall(cell)):
        return list(cells)
    stage = known.find(old)
    return [pattern.sub(lambda at: at[1] + new if known.find(at[2]) == stage else at[0], cell) for cell in cells]


def _spaced(name: str) -> str:
    return r"\s+".join(map(re.escape, name.split()))


def _tree(text: str, names: Sequence[str]) -> Group:
    if not names:
        raise InputError("The table has no stage.")
    return parsed(text.strip(), Names(names)) if text.strip() else Group(len(names), tuple(range(len(names))))


def _replaced(tree: Tree, places: Mapping[int, Tree | None]) -> Tree | None:
    """None takes a stage out. A vote keeps its k while it has that many members."""
    if not isinstance(tree, Group):
        return places.get(tree, tree)
    members = [kept for member in tree.members if (kept := _replaced(member, places)) is not None]
    return joined(min(tree.k, len(members)), members) if members else None


def text_of(tree: Tree | None, names: Sequence[str]) -> str:
    """A stage that is only in series with the rest goes without saying."""
    if not isinstance(tree, Group):
        return ""
    members = tree.members if tree.k == len(tree.members) else (tree,)
    in_groups = {stage for member in members if isinstance(member, Group) for stage in mentions(member)}
    if not (said := tuple(member for member in members if isinstance(member, Group) or member in in_groups)):
        return ""
    text = spelt(Group(len(said), said), names)
    with suppress(StructureError):
        _tree(text, names)
        return text
    # Some name reads as several others. Spell numbers instead, and put every name in quotation marks.
    numbered = spelt(Group(len(said), said), [f"#{at}" for at in range(len(names))])
    return re.sub(r"#(\d+)", lambda found: '"' + names[int(found[1])].replace('"', '""') + '"', numbered)
