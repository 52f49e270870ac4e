"""A fault tree's own file as a table: a row for each basic event, and the gates as the structure above the header."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from sparewise.files.formats.decoding import decode
from sparewise.files.formats.table import STRUCTURE
from sparewise.files.meaning.table import Native, Table
from sparewise.files.trees.events import Said, TreeFile, tabulated
from sparewise.files.trees.galileo import Galileo, is_tree_text, text_of
from sparewise.files.trees.markup import is_open_psa, root_of
from sparewise.files.trees.open_psa import OpenPsa
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError, StructureError
from sparewise.support.formatting import quoted


def tree_in(content: bytes, encoding: str | None) -> TreeFile | None:
    """None for any other kind of file."""
    if content.startswith((b"PK", b"\xd0\xcf")):
        return None
    is_wide = b"\0" in content[:8]
    if is_wide or (encoding and is_open_psa(content)):
        content, encoding = decode(content, encoding, [], []).encode(), "utf-8"
    if is_open_psa(content):
        return OpenPsa([root_of(content, encoding)])
    if b"toplevel" not in content.lower() or not is_tree_text(text := decode(content, encoding, [], [])):
        return None
    if re.search(rf'(?m)^"?{STRUCTURE}"?[,;\t]', text):  # a table, with the tree's lines in a cell above its header
        return None
    try:
        return Galileo(text)
    except StructureError as error:  # whose place is in the file, and in no structure that was typed
        raise InputError(error.problems) from None


def first_table(tree: TreeFile) -> Table:
    """What cannot be settled without a top, a mission time or a second file is left for `read_system` to raise."""
    try:
        return table_under(tree, None, None)
    except LimitError:
        raise
    except InputError:
        names = list(tree.events())[: limits.STAGES]
        return Table(["stage"], [[name] for name in names], list(range(1, len(names) + 1)), tree=tree)


def table_under(tree: TreeFile, top: str | None, time: float | None, given: Collection[str] = ()) -> Table:
    """The events under one top. Those whose data are `given` elsewhere may have any law here."""
    said = Said()
    rooted, defined = tree.logic(said).under(top), tree.events()
    needed = set(rooted.events)
    names = list(dict.fromkeys([*(name for name in defined if name in needed), *rooted.events]))
    if idle := [name for name in defined if name not in rooted.used]:
        said.warnings.append(f"No gate has {quoted(idle)} as an input, so the answer takes no account of that.")
    said.notes += rooted.notes
    said.warnings += rooted.warnings
    return replace(events_table(tree, names, time, said, given), titles=[[STRUCTURE, text_of(rooted.gates)]], tree=tree)


def events_table(
    tree: TreeFile, names: Sequence[str], time: float | None, said: Said, given: Collection[str] = ()
) -> Table:
    own = [name for name in names if name not in given]
    figures = dict(zip(own, tree.figures(own, time, said), strict=True))
    headers, rows = tabulated(names, [figures.get(name) or tree.described(name) for name in names])
    texts = [[x if isinstance(x, str) else _spelt(x) for x in row] for row in rows]
    return Table(headers, texts, list(range(1, len(rows) + 1)), notes=tuple(said.notes), warnings=tuple(said.warnings))


def _spelt(number: float) -> Native:
    return Native(repr(number).removesuffix(".0") if number > limits.SATURATED * 10 else "0")
