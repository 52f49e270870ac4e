"""A structure as text, such as `utility or (diesel and fuel pump) or 2 of (a, b, c)`.

    either = both ("or" both)*
    both   = item ("and" item)*
    item   = name | "(" either ")" | number "of" "(" either ("," either)* ")"

A name needs quotation marks only where the text could be read in two ways.
"""

import difflib
import heapq
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from typing import NoReturn

from sparewise.model.structure.gates import Gates
from sparewise.model.structure.structure import Group
from sparewise.support import limits
from sparewise.support.errors import LimitError, StructureError


class Names:
    """Spacing does not count; nor does case, unless it tells two stages apart."""

    def __init__(self, names: Sequence[str], held: Mapping[str, str] | None = None) -> None:
        """`held` gives, for the stages inside assemblies, the outermost of those."""
        self.names, self._held = names, {_tidy(name).casefold(): top for name, top in (held or {}).items()}
        self._exact = {_tidy(name): number for number, name in enumerate(names)}
        self._folded: dict[str, int | None] = {}
        for name, number in self._exact.items():
            self._folded[name.casefold()] = None if name.casefold() in self._folded else number
        self.longest = max(map(len, names))

    def find(self, name: str) -> int | None:
        name = _tidy(name)
        return self._exact.get(name, self._folded.get(name.casefold()))

    def unknown(self, name: str) -> str:
        """A sentence that offers the nearest name."""
        if top := self._held.get(_tidy(name).casefold()):
            return f"'{name}' is inside the assembly '{top}', whose parts are in series; name the assembly instead"
        folded = {each.casefold(): each for each in self.names}
        near = difflib.get_close_matches(name.casefold()[:80], list(folded)[:3000], 1, 0.4)
        return f"there is no stage '{name[:80]}'" + (f". The nearest is '{folded[near[0]]}'" if near else "")


def _tidy(name: str) -> str:
    return unicodedata.normalize("NFC", " ".join(name.split()))


_SPACE = re.compile(r"\s*")
_VOTE = re.compile(r"(\d{1,9})\s*(?:out\s+of|of|oo)\s*(\d{1,9})?\s*\(", re.IGNORECASE)
_WORDS = {word: re.compile(rf"\s*{word}(?=[\s('\"“‘]|$)", re.IGNORECASE) for word in ("and", "or")}
_END = re.compile(r"(?=\s*(?:[),]|$)|(?:\s|(?<=\)))\s*(?:and|or)(?:[\s('\"“‘]|$))(?<=\S)", re.IGNORECASE)
_QUOTES = {'"': '"', "'": "'", "“": "”", "‘": "’"}
_PLAIN = re.compile(r"[^\s(),'\"“‘][^(),\n]*")


def parsed(text: str, names: Names) -> Group:
    return with_the_rest(as_written(text, names), len(names.names))


def as_written(text: str, names: Names) -> Group | int:
    if len(text) > limits.STRUCTURE_CHARACTERS:
        raise LimitError(f"The structure is longer than the limit of {limits.STRUCTURE_CHARACTERS:,} characters.")
    return _Parser(text, names).whole()


def with_the_rest(tree: Group | int, stages: int) -> Group:
    """The tree in series with the stages that it does not mention, each at its place in the table."""
    rest = sorted(set(range(stages)).difference(mentions(tree)))
    members = tree.members if isinstance(tree, Group) and tree.k == len(tree.members) else (tree,)
    members = tuple(heapq.merge(members, rest, key=lambda member: min(mentions(member))))
    return Group(len(members), members)


def mentions(tree: Group | int) -> list[int]:
    """The stages from left to right, each as often as it appears."""
    return [stage for member in tree.members for stage in mentions(member)] if isinstance(tree, Group) else [tree]


def gate_of(tree: Group | int, gates: Gates) -> int:
    if not isinstance(tree, Group):
        return tree
    inputs = [gate_of(member, gates) for member in tree.members]
    return (
        gates.all_of(inputs)
        if tree.k == len(inputs)
        else gates.any_of(inputs)
        if tree.k == 1
        else gates.at_least(tree.k, inputs)
    )


def spelt(tree: Group | int, names: Sequence[str], outermost: bool = True) -> str:
    """The text that parses to a tree."""
    if not isinstance(tree, Group):
        return quoted(names[tree])
    if len(tree.members) == 1:
        return spelt(tree.members[0], names, outermost)
    if 1 < tree.k < len(tree.members):
        return f"{tree.k} of ({', '.join(spelt(member, names) for member in tree.members)})"
    text = (" or " if tree.k == 1 else " and ").join(spelt(member, names, False) for member in tree.members)
    return text if outermost else f"({text})"


def quoted(name: str) -> str:
    """A name as the text should hold it."""
    plain = _PLAIN.fullmatch(name) and not re.search(r"(^|\s)(and|or)(['\"“‘\s]|$)", name, re.IGNORECASE)
    return name if plain else '"' + name.replace('"', '""') + '"'


class _Parser:
    def __init__(self, text: str, names: Names) -> None:
        self.text, self.names, self.at = text, names, 0

    def whole(self) -> Group | int:
        tree = self._either(0)
        if (sign := self._peek()) == ")":
            self._fail("this bracket closes nothing")
        if sign:
            self._fail("a comma belongs only inside 'k of (…)'" if sign == "," else "expected 'and' or 'or'")
        return tree

    def _either(self, depth: int) -> Group | int:
        members = self._joined("or", lambda: self._both(depth))
        return members[0] if len(members) == 1 else Group(1, members)

    def _both(self, depth: int) -> Group | int:
        members = self._joined("and", lambda: self._item(depth))
        return members[0] if len(members) == 1 else Group(len(members), members)

    def _joined(self, word: str, member: Callable[[], Group | int]) -> tuple[Group | int, ...]:
        members = [member()]
        while found := _WORDS[word].match(self.text, self.at):
            self.at = found.end()
            members.append(member())
        return tuple(members)

    def _item(self, depth: int) -> Group | int:
        sign, start = self._peek(), self.at
        if (stage := self._known_name()) is None and sign in _QUOTES:
            stage = self._quoted_name(_QUOTES[sign])
        if stage is not None:
            return stage
        vote = _VOTE.match(self.text, start)
        if not vote and sign != "(":
            self._explain_name()
        if depth >= limits.NESTING:
            raise LimitError(f"The structure has brackets nested deeper than the limit of {limits.NESTING}.")
        self.at = opening = vote.end() if vote else start + 1
        members = [self._either(depth + 1)]
        while vote and self._peek() == ",":
            self.at += 1
            members.append(self._either(depth + 1))
        if (sign := self._peek()) == ",":
            self._fail("a comma belongs only inside 'k of (…)'")
        if sign != ")":
            self._fail(
                "expected 'and', 'or' or ')'" if sign else "this bracket is never closed", None if sign else opening - 1
            )
        self.at += 1
        if not vote:
            return members[0]
        if not 1 <= int(vote[1]) <= len(members) or int(vote[2] or len(members)) != len(members):
            self._fail(
                f"'{vote[0][:-1].strip()}' cannot be met by the {len(members)} listed; k runs from 1 to {len(members)}",
                start,
            )
        return Group(int(vote[1]), tuple(members))

    def _known_name(self) -> int | None:
        """A name may hold brackets, commas, 'and' and 'or', so try each place where one could end."""
        found, reach = [], self.at + 2 * self.names.longest + 8
        window = self.text[self.at : reach + 40]
        for end in _END.finditer(window, 1):
            if self.at + end.start() <= reach and (stage := self.names.find(window[: end.start()])) is not None:
                found.append((end.start(), stage))
        if len(found) > 1 and window[found[0][0] :].lstrip()[:1] != ")":
            self._fail(
                f"'{window[: found[-1][0]]}' is a stage, and so is '{window[: found[0][0]]}'; put the one that is "
                f"meant in quotation marks"
            )
        if found and window[0] in _QUOTES and self.names.find(window[1 : found[-1][0] - 1]) is not None:
            return None
        self.at += found[-1][0] if found else 0
        return found[-1][1] if found else None

    def _quoted_name(self, closing: str) -> int:
        if not (found := re.compile(f"((?:[^{closing}]|{closing}{closing})*+){closing}").match(self.text, self.at + 1)):
            self._fail("this quotation mark is never closed")
        if (stage := self.names.find(name := found[1].replace(2 * closing, closing))) is None:
            self._fail(self.names.unknown(name))
        self.at = found.end()
        return stage

    def _explain_name(self) -> NoReturn:
        if self._peek() in ("", ")", ",") or any(word.match(self.text, self.at) for word in _WORDS.values()):
            self._fail("expected the name of a stage")
        end = _END.search(window := self.text[self.at : self.at + 300], 1)
        name = window[: end.start() if end else None]
        if "(" in name and self.names.find(before := name.partition("(")[0]) is not None:
            self._fail("expected 'and' or 'or'", self.at + len(before))
        self._fail(self.names.unknown(name))

    def _peek(self) -> str:
        self.at += len(found[0]) if (found := _SPACE.match(self.text, self.at)) else 0
        return self.text[self.at : self.at + 1]

    def _fail(self, why: str, at: int | None = None) -> NoReturn:
        at = self.at if at is None else at
        near = " ".join(self.text[at : at + 24].split())
        where = f"at character {at + 1}, '{near}'" if near else "at its end"
        raise StructureError(f"In the structure, {where}: {why}.", at)
