"""A fault tree as people keep it in a spreadsheet: a row for each gate and event, linked by parents or by inputs."""

import re
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace

from sparewise.files.formats.table import STRUCTURE
from sparewise.files.meaning.cells import DITTO
from sparewise.files.meaning.columns import BLANKS, IGNORE
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.vocabulary import meaning_of, simplified
from sparewise.files.trees.galileo import text_of
from sparewise.files.trees.logic import Gate, Logic, house, tidy_name
from sparewise.model.columns import SOURCES
from sparewise.model.structure.fault_tree import AND, AT_LEAST, KINDS, OR
from sparewise.support.errors import InputError, Problem
from sparewise.support.formatting import quoted
from sparewise.support.numbers import whole_numbers

_HOUSE, _EVENT, _DYNAMIC = "house", "event", "dynamic"
_STATES = {"true": True, "on": True, "1": True, "yes": True, "false": False, "off": False, "0": False, "no": False}
_WORDS = {
    **{kind: kind for kind in KINDS},
    **dict.fromkeys(("und", "et", "inhibit", "&"), AND),
    **dict.fromkeys(("oder", "ou", "≥1"), OR),
    **dict.fromkeys(("vote", "voting", "vot", "kofn", "koon", "moon", "mofn", "koutofn", "kn", "mn"), AT_LEAST),
    **dict.fromkeys(("exclusiveor", "eor"), "xor"),
    **dict.fromkeys(("house", "true", "false"), _HOUSE),
    **dict.fromkeys(("", "basic", "be", "b", "leaf", "primary", "undeveloped", "ue", "external", "initiating"), _EVENT),
    **dict.fromkeys(("conditioning", "condition", "conditional", "transfer", "top", "intermediate", "null"), _EVENT),
    **dict.fromkeys(("pand", "priorityand", "por", "priorityor", "seq", "sequence", "fdep", "pdep"), _DYNAMIC),
    **dict.fromkeys(("spare", "csp", "wsp", "hsp"), _DYNAMIC),
}
_VOTE = re.compile(r"(?:vote|voting|vot|at ?least|k ?=|>=|≥)?\W*(\d{1,6})(?: ?(?:oo|of|out of|/|v) ?(\d{1,6}|n))?\W*")
_OF_GATES = re.compile(r"gate|gatter|porte|logic|operator")
_OF_PARENTS = re.compile(r"parents?(gates?|events?|nodes?|ids?|names?)?|(feeds|input|output|goes)(in)?to|feeds|childof")
_OF_INPUTS = re.compile(
    r"(gate)?(inputs?|child|children|causes|arguments|operands)(events?|gates?|ids?|names?|list)?\d*"
)
_OF_NAMES = re.compile(r"(basic|gate|event|node)*(name|id|event|node|gate|code|label|ref|tag)|stage")
_OF_LABELS = re.compile(r"(event|gate|node)?(description|desc|label|text|title|name|event)")


def _kind_of(text: str) -> tuple[str, int, int] | None:
    """What a cell of the gate column says, with the k and the n of a vote where it has them."""
    text = " ".join(re.sub(r"gate|event", " ", text.casefold()).split())
    if text in BLANKS or text in _WORDS:
        return _WORDS.get(text, _EVENT), 0, 0
    if not text.isdigit() and (vote := _VOTE.fullmatch(text)):
        return AT_LEAST, int(vote[1]), int(vote[2]) if vote[2] not in (None, "n") else 0
    bare = re.sub(r"[\W_]+|^top\b", "", text)
    return (_WORDS[bare], 0, 0) if bare in _WORDS else None


def _gate_column(table: Table, given: Mapping[int, str]) -> int | None:
    """Under a header that says so, any gate will do. Under another, nearly all cells must be gates or events."""
    scores = {}
    for at, header in enumerate(table.headers):
        if given.get(at) == "gate":
            return at
        is_named = bool(_OF_GATES.search(header.casefold()))
        if at in given or not (is_named or meaning_of(header) in (None, "description", "voting")):
            continue
        texts = Counter(row[at] for row in table.rows if row[at])
        if len(texts) > 200:
            continue
        kinds = Counter[str | None]()
        for text, count in texts.items():
            kinds[(_kind_of(text) or (None,))[0]] += count
        gates = sum(kinds[kind] for kind in (*KINDS, _DYNAMIC))
        is_sure = re.search(r"(?<![a-z])gates?(type)?(?![a-z])", header.casefold())  # "Voting logic" has votes too
        if (gates and is_sure) or ((kinds[AND] or kinds[OR]) and (is_named or kinds[None] <= 0.3 * texts.total())):
            scores[at] = gates - kinds[None]
    return max(scores, key=scores.__getitem__, default=None)


def as_events(table: Table, columns: Mapping[str, str] | None, top: str | None) -> tuple[Table, dict[str, str]] | None:
    """A table of gates as one of events under a structure, and what is still to be mapped. None for any other table."""
    headers = [simplified(header) for header in table.headers]
    places = {header: at for at, header in enumerate(headers)} | {x: at for at, x in enumerate(table.headers)}
    at_of = {header: places.get(header, places.get(simplified(header))) for header in columns or {}}
    given = {at: meaning for header, meaning in (columns or {}).items() if (at := at_of[header]) is not None}
    meanings = [given.get(at) or _link(headers[at]) or meaning_of(x) for at, x in enumerate(table.headers)]
    if {"parent", "inputs", "level", "number"}.isdisjoint(meanings) or (gate := _gate_column(table, given)) is None:
        return None
    for at in range(1, len(headers)):  # inputs that run on, a cell each
        if meanings[at - 1] == "inputs" and headers[at].startswith("unnamed") and at not in given:
            meanings[at] = "inputs"
    meanings[gate] = "gate"
    if not (sheet := _Sheet(table, meanings, given)).links:
        return None
    events, kept = sheet.events(top)
    return events, {header: x for header, x in (columns or {}).items() if at_of[header] in (None, *kept[1:])}


def _link(header: str) -> str | None:
    return "parent" if _OF_PARENTS.fullmatch(header) else "inputs" if _OF_INPUTS.fullmatch(header) else None


class _Sheet:
    def __init__(self, table: Table, meanings: list[str | None], given: Mapping[int, str]) -> None:
        self.table, self.meanings, self.given = table, meanings, given
        self.gate, self.links = meanings.index("gate"), self._having("parent", "inputs") or self._outline()
        repeats = [*table.header_rows, table.headers]
        self.rows = {at: list(row) for at, row in enumerate(table.rows) if any(row) and row not in repeats}
        for above, row in zip(self.rows.values(), list(self.rows.values())[1:], strict=False):
            row[:] = [over if cell in DITTO else cell for cell, over in zip(row, above, strict=True)]
        self.problems: list[Problem] = []

    def _having(self, *meanings: str) -> list[int]:
        filled = (at for at, meaning in enumerate(self.meanings) if meaning in meanings)
        return [at for at in filled if any(row[at] for row in self.table.rows)]

    def _outline(self) -> list[int]:
        """A column of levels, or of numbers such as 1.2.1, also gives each row its parent."""
        dotted = (at for at in self._having("number") if any(re.fullmatch(r"1\.1\.?", x[at]) for x in self.table.rows))
        return [*self._having("level"), *dotted][:1]

    def _fault(self, row: int, column: int, words: str) -> None:
        header = self.table.headers[column]
        place = f"Row {self.table.numbers[row]}, column '{header}'"
        self.problems.append(Problem(f"{place}: {words}.", row + self.table.first, header))

    def _name_column(self) -> int:
        """That whose cells the links use most. Among equals, a header such as Name decides, and then the first."""
        cells = {
            row[at] for row in self.rows.values() for at in self.links if self.meanings[at] in ("parent", "inputs")
        }
        used = {tidy_name(x).casefold() for cell in cells for x in (cell, *re.split(r"[;,|\n+]", cell), *cell.split())}

        def fit(at: int) -> tuple[bool, int, bool, bool]:
            own = {tidy_name(row[at]).casefold() for row in self.rows.values()} - {""}
            is_named = self.meanings[at] == "stage" or bool(_OF_NAMES.fullmatch(simplified(self.table.headers[at])))
            return self.given.get(at) == "stage", len(own & used), is_named, self.meanings[at] == "description"

        free = [
            at for at, x in enumerate(self.meanings) if at not in self.links and x not in ("gate", IGNORE, *SOURCES)
        ]
        if not free:
            raise InputError("The table of gates needs a column that names each gate and event.")
        return max(free, key=fit)

    def events(self, top: str | None) -> tuple[Table, list[int]]:
        """The table of the events, and the columns that it keeps."""
        table, named = self.table, self._name_column()
        self.names = {at: tidy_name(row[named]) for at, row in self.rows.items()}
        for at, row in self.rows.items():
            if not self.names[at] and any(row[x] not in BLANKS for x in (self.gate, *self.links)):
                self._fault(at, named, "is empty; each gate and event needs a name")
        others = [at for at in range(len(table.headers)) if at not in (named, self.gate, *self.links)]
        others = [at for at in others if self.meanings[at] not in ("parent", "inputs", "level") and not self._sorts(at)]
        texts = (at for at in others if self.meanings[at] in ("stage", "description") or self._is_a_label(at))
        label = next((at for at in texts if self.given.get(at, "description") == "description"), None)
        inputs = self._inputs()
        gates = self._gates(inputs, label)
        if self.problems:
            raise InputError(sorted(dict.fromkeys(self.problems), key=lambda problem: problem.row or 0))
        rooted = (logic := Logic(gates)).under(top)
        rows, notes = self._event_rows(logic, set(rooted.events), rooted.used, named, others), list(rooted.notes)
        if stated := [x for at, x in self.names.items() if x in gates and gates[x].inputs and self._figures(at)]:
            notes.append(f"The figures beside the gates {quoted(stated)} are not used: a gate's chance is worked out.")
        kept = [named, *(at for at in others if any(row[at] for _, row in rows) or at in self.given)]
        spent = (at for at in others if at not in kept and at != label and self.meanings[at] not in ("k", *SOURCES))
        if unread := [table.headers[at] for at in spent if any(row[at] for row in self.rows.values())]:
            notes.append(f"Column {quoted(unread)} is filled only for gates, and is ignored.")
        renamed = {named: "stage"} | ({} if label is None or label in self.given else {label: "description"})
        headers = [renamed.get(at, table.headers[at]) for at in kept]
        return replace(
            table,
            headers=[x if headers.index(x) == at else f"{x} #{at + 1}" for at, x in enumerate(headers)],
            rows=[[row[at] for at in kept] for _, row in rows],
            numbers=[table.numbers[at] for at, _ in rows],
            titles=[*(row for row in table.titles if row[0] != STRUCTURE), [STRUCTURE, text_of(rooted.gates)]],
            notes=(*table.notes, *notes),
            header_rows=[],
            merged=set(),
            indents={},
        ), kept

    def _is_a_label(self, at: int) -> bool:
        return bool(_OF_LABELS.fullmatch(simplified(self.table.headers[at])))

    def _sorts(self, at: int) -> bool:
        """Whether a column only says which rows are gates and which are events."""
        texts = {row[at] for row in self.rows.values()} - BLANKS
        return at not in self.given and 0 < len(texts) < 12 and all(_kind_of(x) == (_EVENT, 0, 0) for x in texts)

    def _figures(self, row: int) -> list[str]:
        columns = (at for at, x in enumerate(self.meanings) if x in SOURCES or is_a_chance(self.table.headers[at]))
        return [text for at in columns if (text := self.rows[row][at]) not in BLANKS]

    def _inputs(self) -> dict[str, dict[str, None]]:
        known = {name for name in self.names.values() if name}
        folded = Counter(map(str.casefold, known))
        spelt = {name.casefold(): name for name in known if folded[name.casefold()] == 1} | {x: x for x in known}
        inputs: dict[str, dict[str, None]] = {}
        for column in self.links:
            if self.meanings[column] not in ("parent", "inputs"):
                pairs = self._by_depth(column)
            else:
                pairs = ((at, x) for at, row in self.rows.items() for x in _listed(row[column], spelt))
            for at, other in pairs:
                if self.meanings[column] == "inputs":
                    inputs.setdefault(self.names[at], {})[other] = None
                elif other in known:
                    inputs.setdefault(other, {})[self.names[at]] = None
                elif other.casefold() not in ("top", "root", "0") or not self._is_a_gate(at):
                    self._fault(at, column, f"there is no gate '{other[:60]}'")
        return inputs

    def _is_a_gate(self, row: int) -> bool:
        return (_kind_of(self.rows[row][self.gate]) or (None,))[0] in KINDS

    def _by_depth(self, column: int) -> Iterator[tuple[int, str]]:
        above: list[tuple[int, str]] = []
        for at, row in self.rows.items():
            is_level, text = self.meanings[column] == "level", row[column].strip(".")
            if not (depths := whole_numbers([text], 10**6) if is_level else [text.count(".")] * bool(text)):
                if self._is_a_gate(at) or self._figures(at):
                    self._fault(at, column, f"'{text[:60]}' does not say where the row stands in the tree")
                continue
            while above and above[-1][0] >= depths[0]:
                above.pop()
            yield from ((at, name) for _, name in above[-1:])
            above.append((depths[0], self.names[at]))

    def _gates(self, inputs: Mapping[str, Mapping[str, None]], label: int | None) -> dict[str, Gate]:
        """A gate that feeds several others may have a row under each, and only one of them needs its kind."""
        gates: dict[str, Gate] = {}
        votes = self._having("k", "voting")
        for at, row in self.rows.items():
            name, text = self.names[at], row[self.gate]
            own, words = tuple(inputs.get(name, ())), "" if label is None else tidy_name(row[label])
            kind, k, n = _kind_of(text) or ("", 0, 0)
            for cell in (row[column] for column in votes if kind == AT_LEAST and not k):
                _, k, n = _kind_of(cell) or ("", max(whole_numbers([cell], 10**6), default=0), 0)
            state = {_STATES.get(x.casefold().removesuffix(".0")) for x in self._figures(at) or [text]}
            if kind == _EVENT or not name:
                continue
            if kind == _DYNAMIC:
                self._fault(at, self.gate, f"'{name}' is a {text} gate, which is dynamic. Only static trees are read")
            elif not kind:
                kinds = "AND, OR, NOT, XOR, NAND, NOR, a vote such as 2 of 3, or blank for an event"
                self._fault(at, self.gate, f"'{text[:60]}' is not a known gate; it can be {kinds}")
            elif kind == _HOUSE and (own or state not in ({True}, {False})):
                self._fault(at, self.gate, f"the house event '{name}' has no inputs, and a probability of 0 or 1")
            elif kind != _HOUSE and not own:
                self._fault(at, self.gate, f"the gate '{name}' has no inputs")
            elif kind == AT_LEAST and (not k or n not in (0, len(own))):
                self._fault(at, self.gate, f"'{name}' has {len(own)} inputs; write its vote as in 2 of {len(own)}")
            else:
                gate = house(True in state, words) if kind == _HOUSE else Gate(kind, own, k, words)
                if gates.setdefault(name, gate)[:3] != gate[:3]:
                    self._fault(at, self.gate, f"'{name}' is another kind of gate in an earlier row")
        faulted = {problem.row for problem in self.problems}
        for at, name in self.names.items():
            if name in inputs and name not in gates and at + self.table.first not in faulted:
                if len(inputs[name]) > 1 or self._figures(at):
                    self._fault(at, self.gate, f"'{name}' has inputs, so it needs a gate such as AND or OR")
                gates[name] = Gate(OR, tuple(inputs[name]), 0, "" if label is None else tidy_name(self.rows[at][label]))
        return gates

    def _event_rows(
        self, logic: Logic, events: set[str], used: Collection[str], named: int, others: list[int]
    ) -> list[tuple[int, list[str]]]:
        """One row for each event, though it stands under several gates. An input that has no row gets a blank one."""
        rows: dict[str | int, tuple[int, list[str]]] = {}
        for at, row in self.rows.items():
            if (name := self.names[at]) in logic.gates or (name in used and name not in events):
                continue
            _, first = rows.setdefault(name or at, (at, row))
            for column in (x for x in others if row[x] not in BLANKS and row[x] != first[x]):
                if first[column] in BLANKS:
                    first[column] = row[column]
                elif self.meanings[column] not in ("number", "reference", "description", "stage", IGNORE):
                    self._fault(
                        at, column, f"'{row[column]}' differs from '{first[column]}' on another row of '{name}'"
                    )
        if self.problems:
            raise InputError(self.problems)
        for at, name in self.names.items():
            for lacking in (x for x in logic.inputs_of(name) if x in events and x not in rows):
                rows[lacking] = at, [lacking if column == named else "" for column in range(len(self.meanings))]
        return list(rows.values())


def is_a_chance(header: str) -> bool:
    """Beside gates, a bare 'Probability' is that of failure."""
    return bool(
        re.fullmatch(r"(basic)?(event)?(probability|prob|pr|p|q|chance|wahrscheinlichkeit)", simplified(header))
    )


def _listed(cell: str, spelt: Mapping[str, str]) -> list[str]:
    """The names in a cell. One may itself hold a separator, so the longest run of pieces that is a name is taken."""

    def known(text: str) -> str | None:
        text = tidy_name(text)
        return spelt.get(text) or spelt.get(text.strip('"')) or spelt.get(text.strip('"').casefold())

    if whole := known(cell):
        return [whole]
    if cell in BLANKS:
        return []
    if cell[0] + cell[-1] in ("[]", "()", "{}"):  # as a list in a DataFrame prints
        cell = re.sub(r"(?<!\w)'|'(?!\w)", '"', cell[1:-1])
    pieces, found, at = re.split(r"([;|,\n]| [+*&] )", cell), [], 0
    while at < len(pieces):
        runs = ((end, known("".join(pieces[at:end]))) for end in range(min(at + 9, len(pieces)), at, -2))
        end, name = next((run for run in runs if run[1]), (at + 1, None))
        words = pieces[at].split()
        if name:
            found.append(name)
        elif all(known(word) or re.fullmatch(r"[^\W\d][\w.-]*\d\w*", word) for word in words):  # as in G1 G2 E7
            found += [known(word) or word for word in words]
        else:
            found.append(tidy_name(pieces[at]).strip('"'))
        at = end + 1
    return found
