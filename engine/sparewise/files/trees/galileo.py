"""Galileo's text, as a file and as the structure of a system.

    toplevel "Loss";
    "Loss" or "Feeds" "Board" label="No power at the rack";
    "Feeds" 2of3 "F1" "F2" "F3";
    "F1" lambda=0.0004;

Beyond Galileo's own syntax there are labels, the gates not, xor, nand and nor, and house events: `"Overhaul" false;`.
"""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from sparewise.files.trees.events import Figures, Said, TreeFile
from sparewise.files.trees.logic import Gate, Logic, check_size, house, tidy_name
from sparewise.model.structure.fault_tree import AND, AT_LEAST, KINDS, OR
from sparewise.support import limits
from sparewise.support.errors import InputError, LimitError, StructureError
from sparewise.support.formatting import listed

_QUOTED = r'"(?:[^"\\\n]++|\\.)*+"'
_COMMENT = r"//[^\n]*+|#[^\n]*+|/\*(?s:.*?)(?:\*/|\Z)"
_TOKEN = re.compile(rf'{_QUOTED}|(?P<unclosed>"[^\n]*+)|{_COMMENT}|(?:[^\s";=/]++|/(?![/*]))++|\S')
_OPENING = re.compile(rf'(?i)(?>\s++|{_COMMENT})*+toplevel(?:\s*+"[^"\n]*+"\s*+(?![,\t])|\s++[^\s;,]++\s*+;)')
_ON_A_LINE = re.compile(rf"(?im)^[ \t]*+toplevel[ \t]++(?:{_QUOTED}|[^\s;,]++)[ \t]*+;[ \t\r]*+(?://|$)")
_VOTE = re.compile(r"(\d{1,9})(?:of|oo|/)(\d{1,9})|vot(\d{1,9})")
_DYNAMIC = re.compile(r"(pand|por|seq|[cwh]sp|spare|fdep|pdep|mutex|sand|inhibit|\d*insp\w*|ru|fcfs|prio)([-<=_].*)?")
#: The attributes that change nothing in a static tree, at these values or at any.
_NEUTRAL = {"dorm": None, "cov": 1, "res": 0, "repl": 1, "phases": 1, "repair": 0, "interval": 0}
_COLUMNS = {"lambda": "failure_rate", "prob": "failure_probability"}


def is_tree_text(text: object) -> bool:
    """Whether a structure's text, or a file's, is a fault tree."""
    return isinstance(text, str) and bool(_OPENING.match(text) or _ON_A_LINE.search(text))


def renamed_event(text: str, old: str, new: str) -> str:
    """The same text with another name for an event. It is left alone if the new name is blank or a gate's."""
    old, new, places = tidy_name(old), tidy_name(new), list[re.Match[str]]()
    for words in _statements(text):
        if len(words) > 1 and words[0][0].casefold() != "toplevel" and _name(words[0][0]) in (old, new):
            return text
        end = next((at - 1 for at, word in enumerate(words) if word[0] == "="), len(words))
        places += [word for word in words[2:end] if _name(word[0]) == old]
    pieces, at = list[str](), 0
    for word in places if new else ():
        pieces += text[at : word.start()], _quoted(new)
        at = word.end()
    return "".join([*pieces, text[at:]])


def text_of(gates: Mapping[str, Gate]) -> str:
    """The gates come each after its inputs, and are written from the top down."""
    downwards = list(gates.items())[::-1]
    lines = [f"toplevel {_quoted(downwards[0][0])};"]
    for name, (kind, inputs, k, label) in downwards:
        word = f"{k}of{len(inputs)}" if kind == AT_LEAST else kind if inputs else {AND: "true", OR: "false"}[kind]
        words = [_quoted(name), word, *map(_quoted, inputs), *[f"label={_quoted(label)}"] * bool(label)]
        lines.append(" ".join(words) + ";")
    return "\n".join(lines)


def _quoted(name: str) -> str:
    return '"' + name.replace("\\", "\\\\").replace('"', '\\"') + '"'


def _name(word: str) -> str:
    if word[0] == '"':
        word = re.sub(r'\\(["\\])', r"\1", word[1:-1]) if "\\" in word else word[1:-1]
    return word if word.isascii() and word.isalnum() else tidy_name(word)


def _statements(text: str) -> Iterator[list[re.Match[str]]]:
    words: list[re.Match[str]] = []
    for count, word in enumerate(_TOKEN.finditer(text)):
        if count > limits.TREE_WORDS:
            raise LimitError(f"The fault tree's text is past the limit of {limits.TREE_WORDS:,} words.")
        if (own := word[0]) == ";":
            if words:
                yield words
            words = []
        elif not own.startswith(("//", "/*", "#")):
            words.append(word)
    if words:
        yield words


class Galileo(TreeFile):
    """Every mistake is a `StructureError`, with its place in the text."""

    def __init__(self, text: str) -> None:
        if len(text) > limits.FILE_BYTES:
            raise LimitError(f"The fault tree's text is past the limit of {limits.FILE_BYTES // 10**6} MB.")
        self._text, self._logic = text, Logic()
        self._events: dict[str, Figures] = {}
        self._places: dict[str, int] = {}
        for words in _statements(text):
            self._read(words)
        if self._logic.top is None:
            raise self.error('the tree needs its top, as in toplevel "Loss";', 0)

    def logic(self, said: Said) -> Logic:
        return self._logic

    def events(self) -> Collection[str]:
        return self._events

    def figures(self, names: Sequence[str], time: float | None, said: Said) -> list[Figures]:
        return [self._events.get(name, {}) for name in names]

    def described(self, name: str) -> Figures:
        return {header: x for header, x in self._events.get(name, {}).items() if header == "description"}

    def place_of(self, name: str) -> int:
        """Where a name is defined, or else first used."""
        if name in self._places:
            return self._places[name]
        return next((word.start() for word in _TOKEN.finditer(self._text) if _name(word[0]) == name), 0)

    def error(self, words: str, at: int) -> InputError:
        line = self._text.count("\n", 0, at) + 1
        return StructureError(f"Line {line}: {words}{'.' * (words[-1] != ';')}", at)

    def _read(self, found: list[re.Match[str]]) -> None:
        words, at = [word[0] for word in found], found[0].start()
        if unclosed := [word for word in found if word.lastgroup]:
            raise self.error("a quotation mark is not closed", unclosed[0].start())
        if words[0].casefold() == "toplevel":
            if len(words) != 2 or self._logic.top is not None:
                raise self.error('there is one toplevel, with one name and a semicolon, as in toplevel "Loss";', at)
            self._logic.top = _name(words[1])
            return
        if words[0] == "param":
            raise self.error(f"the parameter '{listed(words[1:])}' has no value. Write the number in its place", at)
        if (name := _name(words[0])) in self._places or not name:
            raise self.error(f"'{name}' is defined twice" if name else "a name is empty", at)
        self._places[name] = at
        end = max(words.index("=") - 1, 1) if "=" in words else len(words)
        if end > 1 and (words[1][0] != '"' and _DYNAMIC.fullmatch(words[1].casefold())):
            raise self.error(
                f"'{name}' is a {words[1]} gate, which is dynamic: it depends on the order of failures, or on repair. "
                "Only static trees are read, with and, or and voting gates",
                found[1].start(),
            )
        rest = words[end:]
        if len(rest) % 3 or set(rest[1::3]) - {"="} or len(set(rest[::3])) < len(rest) // 3:
            rule = f"'{name}' needs its attributes last and once each, as in lambda=0.001, and then a semicolon"
            raise self.error(rule, found[end].start())
        given = {key.casefold(): value for key, value in zip(rest[::3], rest[2::3], strict=True)}
        label = _name(given.pop("label", '""'))
        if end == 1:
            self._events[name] = self._event(name, given, at) | ({"description": label} if label else {})
        elif given:
            raise self.error(f"the gate '{name}' cannot have {listed(list(given))}. A semicolon may be missing", at)
        else:
            self._logic.gates[name] = self._gate(name, found[1:end], label)
            check_size(len(self._logic.gates))

    def _gate(self, name: str, found: list[re.Match[str]], label: str) -> Gate:
        kind, at = found[0][0].casefold(), found[0].start()
        inputs = tuple(_name(word[0]) for word in found[1:])
        for word in found[1:]:
            if word[0][0] != '"' and (word[0].casefold() in KINDS or _VOTE.fullmatch(word[0])):
                raise self.error(f"a semicolon is missing after the inputs of '{name}'", word.start())
        if kind in ("true", "false") and not inputs:
            return house(kind == "true", label)
        vote = _VOTE.fullmatch(kind)
        if not vote and (kind not in KINDS or kind == AT_LEAST):
            kinds = "and, or, not, xor, nand, nor, or a vote such as 2of3"
            raise self.error(f"'{name}' has the unknown gate {found[0][0][:40]}; it can be {kinds}", at)
        if not inputs or not all(inputs):
            raise self.error(f"the gate '{name}' lacks an input", at)
        if vote and vote[2] and int(vote[2]) != len(inputs):
            raise self.error(f"the gate '{name}' is {kind}, but has {len(inputs)} inputs", at)
        return Gate(AT_LEAST, inputs, int(vote[1] or vote[3]), label) if vote else Gate(kind, inputs, 0, label)

    def _event(self, name: str, given: dict[str, str], at: int) -> Figures:
        figures: Figures = {}
        for key, text in given.items():
            if key not in _COLUMNS and key not in _NEUTRAL:
                raise self.error(f"the attribute {key} of '{name}' is not modelled. An event has lambda or prob", at)
            try:
                value = float(text)
            except ValueError:
                value = math.nan
            if not 0 <= value < math.inf or (key == "prob" and value > 1):
                rule = "from 0 to 1" if key == "prob" else "that is zero or more"
                raise self.error(f"the {key} of '{name}' must be a number {rule}; got {text[:40]}", at)
            if key in _COLUMNS:
                figures[_COLUMNS[key]] = value
            elif _NEUTRAL[key] not in (None, value):
                raise self.error(f"{key}={text} of '{name}' is not modelled. An event has lambda or prob", at)
        if len(figures) > 1:
            raise self.error(f"'{name}' has both lambda and prob. Keep one", at)
        return figures
