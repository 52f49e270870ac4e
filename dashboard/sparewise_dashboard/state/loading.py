"""Loading an upload or an example. Nothing here touches a widget, so a file can be read on any thread."""

import hashlib
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pandas as pd
import param

import sparewise as sw
from sparewise.files.formats.table import sheet_names
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import Column
from sparewise.files.meaning.header import read_table
from sparewise.files.meaning.table import Table
from sparewise.files.parts.drafts import Draft
from sparewise.files.parts.events import stated_structure
from sparewise.files.parts.safety.headers import safety_columns
from sparewise.files.trees.events import Said
from sparewise.files.trees.galileo import is_tree_text
from sparewise.model.whole import faults_of
from sparewise.support.formatting import plural
from sparewise_dashboard.state.inputs import Inputs, adopting, as_text


@dataclass(frozen=True)
class Upload:
    """A file, and the answers to what it leaves open."""

    name: str
    content: bytes
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    decimal: str | None = None
    encoding: str | None = None
    repeats: str | None = None
    confidence: str | None = None
    pasted: bool = False
    top: str | None = None  #: of a fault tree
    mission_time: str | None = None  #: at which a fault tree's laws are worked out
    parts: "Upload | None" = None  #: a second file, with the data or costs of a fault tree's events

    @property
    def options(self) -> dict[str, Any]:
        """For the reader of a table that is already open."""
        return {name: getattr(self, name) for name in ("columns", "decimal", "repeats", "confidence")}

    @property
    def tree_options(self) -> dict[str, Any]:
        return {"top": self.top, "parts": self.parts and read_table(self.parts.content, self.parts.name)}

    @property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


class Understood(NamedTuple):
    """What to load, and what to tell the user of it."""

    value: Any
    summary: str
    notes: Sequence[str]
    repeats: str | None = None  #: the rule applied to repeated names, if there are any
    is_timed: bool = False


@dataclass(frozen=True)
class Reading:
    """Either `value` or `error` is set. The sheets and columns are known as far as the reader got."""

    upload: Upload
    sheets: Sequence[str] = ()
    sheet: str | None = None
    columns: Sequence[Column] = ()
    samples: Sequence[str] = ()  #: the first filled cell of each column
    value: Any = None
    summary: str = ""
    notes: Sequence[str] = ()
    repeats: str | None = None
    error: sw.InputError | None = None
    tops: Sequence[str] | None = None  #: if the file is a fault tree
    is_timed: bool = False  #: whether that tree had laws to be worked out for one mission time


Interpret = Callable[[Table, Upload], Understood]


def read(upload: Upload, interpret: Interpret, for_a_design: bool = False) -> Reading:
    """With `for_a_design`, the file may also be a fault tree, or a verification sheet with its own meanings."""
    known: dict[str, Any] = {}
    try:
        known["sheets"] = sheet_names(upload.content)
        table = read_table(
            upload.content, upload.name, sheet=upload.sheet, encoding=upload.encoding, columns=upload.columns
        )
        if for_a_design and (table.tree is not None or is_tree_text(stated_structure(table))):
            known["tops"] = table.tree.logic(Said()).tops if table.tree else []
        of_safety = safety_columns(table, upload.columns) if for_a_design and "tops" not in known else None
        cells = Cells(table, of_safety or upload.columns, upload.decimal)
        samples = [next(filter(None, cells.texts(at)), "") for at in range(len(cells.columns))]
        known |= {"sheet": table.sheet, "columns": cells.columns, "samples": samples, "notes": cells.notes}
        return Reading(upload, **known | interpret(table, upload)._asdict())
    except sw.InputError as error:
        return Reading(upload, **known, error=error)


class WithExamples(Inputs):
    """Inputs whose `example` names their table. Setting it loads that example, unless they are `relabelling`."""

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self.relabelling, self._source = False, ""
        self.param.watch(self._load_chosen, "example")
        self.param.watch(self._load_again, "example", onlychanged=False, precedence=1)

    def _load_example(self) -> None:
        raise NotImplementedError

    @contextmanager
    def _relabelled(self) -> Iterator[None]:
        self.relabelling = True
        try:
            with adopting():
                yield
        finally:
            self.relabelling = False

    @adopting()
    def _load_chosen(self, _: param.parameterized.Event) -> None:
        if not self.relabelling:
            self._load_example()

    def _load_again(self, chosen: param.parameterized.Event) -> None:
        """Choosing the example that is on show undoes its edits."""
        if chosen.new == chosen.old:
            self._load_chosen(chosen)


class Loaded(NamedTuple):
    """An uploaded table, ready to take the place of the one on show."""

    inputs: dict[str, Any]
    system: sw.System | None  #: None if some cells have yet to be mended
    names: Collection[str]  #: of its stages
    resources: Collection[str]  #: all that a budget could name
    source: str = ""  #: a digest of the file

    def revises(self, names: Collection[str], source: str, is_own: bool) -> bool:
        """Whether this is the table on show, read another way or in a later revision.

        That is so if half of the stages are the same. Mere numbers show nothing of the kind beside an example's.
        """
        old, new = ({name for name in each if is_own or not name.isdigit()} for each in (names, self.names))
        return bool(is_own and source and source == self.source) or 2 * len(old & new) >= max(len(old), len(new), 1)


def as_read(upload: Upload, system: sw.System, inputs: dict[str, Any]) -> Understood:
    names = [stage.name for stage in system.every_stage]
    loaded = Loaded(inputs, system, names, (*system.resources, *system.other_columns), upload.digest)
    summary = system.reading.summary + ", and a structure" * (system.structure is not None)
    if tree := faults_of(system):
        summary = f"a fault tree of {plural(len(tree.gates), 'gate')} and {plural(len(names), 'event')}"
    return Understood(loaded, summary, system.notes, system.reading.repeats)


def to_mend(upload: Upload, draft: Draft, settings: dict[str, Any]) -> Understood:
    """An upload whose few bad cells are left to be mended in place."""
    inputs = settings | {"table": draft.table, "units": draft.units, "warnings": list(draft.warnings)}
    loaded = Loaded(inputs | {"confidence": upload.confidence}, None, draft.names, list(draft.table), upload.digest)
    summary = f"{plural(len(draft.table), 'row')}, with {plural(draft.faults, 'cell')} to mend, marked in the table"
    return Understood(loaded, summary, ())


def same_cells(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    return one.shape == other.shape and as_text(one).equals(as_text(other))


def question_for(question: Mapping[str, Any], resources: Collection[str]) -> dict[str, Any]:
    """The same question, less what it says of resources that the new table lacks."""
    kept = dict(question)
    for name in ("budget", "limits", "weights"):
        if amounts := question.get(name):
            kept[name] = {resource: x for resource, x in amounts.items() if resource in resources}
            kept[name] = kept[name] or (None if name == "budget" else {})
    return kept | ({} if question.get("resource") in resources else {"resource": None})
