"""The parts table as the user typed it, and the system that it describes."""

import math
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from functools import partial
from typing import Any

import pandas as pd
import panel as pn
import param

import sparewise as sw
from sparewise.files.meaning.table import Table
from sparewise.files.meaning.vocabulary import find_name, meaning_of, simplified
from sparewise.files.parts.companions import SHELVED, WAITING, base_of
from sparewise.files.parts.drafts import draft_of
from sparewise.files.parts.safety.headers import safety_columns, safety_meaning
from sparewise.files.scenarios.kinds import ENTRY, POSITIVE, TEXT, or_null
from sparewise.model.columns import MEANINGS, RESOURCES, SOURCES
from sparewise.model.design import chosen_of, units_by_row
from sparewise.model.kinds.voted import Vote
from sparewise.model.whole import faults_of
from sparewise.support.errors import MissionTimeError
from sparewise.support.validation import hours
from sparewise_dashboard.runtime.sharing import EXAMPLE_SYSTEMS
from sparewise_dashboard.state.assemblies import column_of
from sparewise_dashboard.state.examples import example_cells
from sparewise_dashboard.state.inputs import Role, as_text, declare
from sparewise_dashboard.state.loading import Understood, Upload, as_read, to_mend
from sparewise_dashboard.state.structure import Wiring, names_in
from sparewise_dashboard.state.table import ListInputs, checked, declare_list

_LONGEST_PICKED = 10_000  # hours; rates in FIT would otherwise start on a mission of centuries
_USUAL_LIFE = 20 * 8760.0  # of a safety function that needs one and states none
_USUAL_MISSION = 8760.0  # of a fault tree whose laws need one
_LIFE_PICKED = "The file states no life, so 20 years are taken. The costs of tests, and what they miss, depend on it."


class PartsInputs(ListInputs):
    """One row for each part."""

    table, units, extra_resources, warnings = declare_list("your parts table")
    mission_time = declare(
        param.Number(
            default=None,
            bounds=(0, None),
            inclusive_bounds=(False, True),
            doc="In hours, for a table with rates or lives. None picks one to suit them.",
        ),
        or_null(POSITIVE),
        Role.QUESTION,
    )
    mixing = declare(
        param.Boolean(default=False, doc="Whether an active stage may combine its alternatives."), role=Role.QUESTION
    )
    confidence = declare(
        param.ClassSelector(
            default=None,
            class_=(float, int, str),
            doc="Of the upper bound on rates from field counts. None estimates them.",
        ),
        or_null(ENTRY),
        Role.QUESTION,
        since=2,
    )
    structure = declare(
        param.String(doc="How the stages combine, as in 'a or (b and c)'. Blank is a series, or the column fed_by."),
        TEXT,
        Role.TABLE,
        since=2,
    )
    measure: "param.Selector[str]" = declare(
        param.Selector(
            objects={"Availability": "availability", "No outage in a mission": "reliability"},
            doc="What is asked of a table with repair times.",
        ),
        role=Role.QUESTION,
        since=2,
    )
    period = declare(
        param.Number(
            default=87_600,
            bounds=(0, None),
            inclusive_bounds=(False, True),
            doc="The hours in service over which a downtime cost is counted.",
        ),
        POSITIVE,
        Role.QUESTION,
        since=2,
    )

    shelf = declare(
        param.Boolean(default=False, doc="Whether stages with a turnaround also hold spares on a shelf."),
        role=Role.QUESTION,
        since=4,
    )
    redesign = declare(
        param.Boolean(default=False, doc="Whether a design may have fewer units than are installed."),
        role=Role.QUESTION,
        since=4,
    )

    unpriced = param.ClassSelector(
        class_=sw.System, constant=True, doc="The system, while the only `error` is that some amounts are missing."
    )
    notice = param.String(constant=True, doc="What the last edit did to the structure, or why it was not made.")

    def __init__(self, **values: Any) -> None:
        super().__init__(**values)
        self._picking = False
        self._read_table: pd.DataFrame | None = None  # that which `system` was read from
        self.notice_undoes = False  #: whether the notice is about the step that Undo would take back
        self.param.watch(self._read, list(self.declared()))
        self.param.watch(lambda *_: self.tell(""), list(self.declared(Role.TABLE)))

    @property
    def is_safety_function(self) -> bool:
        """Even while the table cannot be read."""
        return is_safety_table(self.table)

    def load(self, table: pd.DataFrame, resources: Iterable[str] = (), **settings: Any) -> None:
        """Replace the table. The inputs that are not given go back to their defaults."""
        self.param.update(self.defaults() | settings, table=as_text(table), extra_resources=list(resources))

    def load_system(self, system: sw.System) -> None:
        self.param.update(self.defaults() | inputs_for(system))

    def interpret(self, table: Table, upload: Upload) -> Understood:
        """What an uploaded table holds, as `State.load` takes it. A few bad cells are left to be mended in place."""
        read = partial(
            sw.read_system,
            table,
            mixing=self.mixing and safety_columns(table, upload.columns) is None,
            **upload.options | upload.tree_options,
        )
        if upload.mission_time:
            read = partial(read, mission_time=upload.mission_time)
        try:
            system, is_picked = _with_a_life(read, None if table.tree is None else _USUAL_MISSION)
        except sw.InputError as error:
            if (draft := draft_of(error, lambda draft: _with_a_life(partial(_as_typed, draft), None))) is None:
                raise
            mission_time = draft.mission_time and hours(draft.mission_time, "mission time")
            return to_mend(upload, draft, {"structure": draft.structure, "mission_time": mission_time})
        inputs = inputs_for(system)
        if faults_of(system) and (is_picked or upload.mission_time):
            found = as_read(upload, system, inputs)
            return found._replace(summary=found.summary + ", for a mission of one year" * is_picked, is_timed=True)
        if system.needs_mission_time:  # some warnings depend on it
            system = read(mission_time=self.mission_time or usual_mission(system))
            inputs = inputs_for(system) | {"mission_time": None}
        found = as_read(upload, system, inputs | {"mission_time": None} if is_picked else inputs)
        return found._replace(notes=[*[_LIFE_PICKED] * is_picked, *found.notes])

    def units_by_row(self, design: sw.Design) -> dict[int, int | str]:
        """The design's units of each part that it uses, and 0 for a stage left out, by position in the table.

        Any spares on the shelf follow them, as in '2 + 1'.
        """
        system = design.system
        if self.system is None or system.reading is not self.system.reading or self.error or self.unchecked:
            return {}
        if system.judged_by.adds:
            votes = zip(chosen_of(design).part.tolist(), design.stages, strict=True)
            return {system.reading.positions[row]: _in_brief(stage.vote) for row, stage in votes if stage.vote}
        used, optional = units_by_row(design), (stage for stage in system.every_stage if not stage.min_units)
        used |= {stage.rows[0]: 0 for stage in optional if used.keys().isdisjoint(stage.rows)}
        held = zip(chosen_of(design).part.tolist(), (design.shelf or {}).values(), strict=False)
        shown = used | {row: f"{used[row]} + {spares}" for row, spares in held if spares}
        return {system.reading.positions[row]: units for row, units in shown.items()}

    def stage_names(self) -> list[str]:
        """Of each row, even while the table cannot be read."""
        return names_in(self.table, self.system if self._read_table is self.table else None)

    def has_feeders(self) -> bool:
        column = column_of(self.table, "fed_by")
        return column is not None and any(str(cell).strip() for cell in self.table.iloc[:, column].dropna())

    def wiring(self) -> Wiring:
        last = self.system and self.system.structure  # which may be of an earlier text, if this one cannot be read
        typed = " ".join(self.structure.split()).casefold()
        tags = tuple(pair for pair in last.tags if not self.error or pair[1].casefold() in typed) if last else ()
        return Wiring(as_text(self.table), self.structure, self.stage_names(), tags=tags)

    def rewire(self, wiring: Wiring) -> None:
        """Change the table and its structure in one step."""
        self.param.update(table=wiring.table, structure=wiring.text)
        self.tell(wiring.notice, undoes=True)

    def tell(self, notice: str, undoes: bool = False) -> None:
        self.notice_undoes = undoes
        if notice != self.notice:
            with param.parameterized.edit_constant(self):
                self.notice = notice

    def set_cell(self, row: int, column: int, text: str) -> None:
        self.rewire(self.wiring().with_cell(row, column, text))

    def delete_row(self, row: int) -> None:
        self.rewire(self.wiring().without_row(row))

    def add_columns(self, names: list[str]) -> None:
        """As one step to undo. A refusal becomes the `notice`."""
        try:
            with param.parameterized.batch_call_watchers(self) if len(names) > 1 else nullcontext():
                for name in names:
                    self.add_column(name)
        except sw.InputError as error:
            self.tell(str(error))

    def add_column(self, name: str) -> None:
        """Add an optional column, blank, or a resource that no part uses yet."""
        name = name.strip()
        if not name:
            raise sw.InputError("Type the name of a resource, such as weight.")
        if find_name(name, map(str, self.table.columns)):
            raise sw.InputError(f"The table already has a column named {name!r}.")
        table, meaning = as_text(self.table), meaning_of(name)
        base = base_of(name, (*WAITING, *SHELVED))
        if self.is_safety_function and safety_meaning(name):
            self.table = table.assign(**{name: ""})
        elif meaning in RESOURCES or (meaning is None and not (base and meaning_of(base) in RESOURCES)):
            self.param.update(table=table.assign(**{name: "0"}), extra_resources=[*self.extra_resources, name])
        elif meaning == "fed_by":
            self.rewire(self.wiring().with_feeders(name))
        else:
            stage = self.stage_column()
            table.insert(stage + 1 if meaning == "part" and stage is not None else table.shape[1], name, "")
            self.table = table

    def delete_column(self, column: int) -> None:
        self.rewire(self.wiring().without_column(column))

    def _read(self, *_: param.parameterized.Event) -> None:
        if self._picking:
            return
        inputs = {name: getattr(self, name) for name in self.declared()}
        read: Callable[[], sw.System] = partial(_system, inputs, self.system)
        if pn.state.curdoc and pn.state.curdoc.session_context and (cells := example_cells(self.table)):
            read = partial(EXAMPLE_SYSTEMS.get, repr(inputs | {"table": cells}), read)
        self._check(read)

    def _take(self, found: sw.System | sw.InputError, **more: Any) -> None:
        unpriced = found if isinstance(found, sw.System) and found.reading.lacking else None
        if unpriced:
            found = checked(partial(unpriced.with_resources, unpriced.reading.lacking))
        self._read_table = self.table if isinstance(found, sw.System) else None
        timed = found if isinstance(found, sw.System) else unpriced
        if timed and self.mission_time is None:  # so that editing a life does not move the mission
            self._picking = True
            try:  # those who watch the table have yet to hear of it, unless it was read in the background
                with nullcontext() if self.unchecked else param.parameterized.discard_events(self):
                    self.mission_time = timed.mission_time
            finally:
                self._picking = False
        super()._take(found, unpriced=unpriced)


def is_safety_table(table: pd.DataFrame) -> bool:
    """By its headers alone."""
    found = {header: safety_meaning(header) for header in map(str, table.columns)}
    meanings = {own[0] for own in found.values() if own}
    if "test_interval" in meanings and not meanings.isdisjoint(("lambda_du", "lambda_d")):
        return True
    return "pfd" in meanings and not any(meaning_of(header) in SOURCES for header, own in found.items() if not own)


def _in_brief(vote: Vote) -> str:
    """Such as '2oo3, 6 mo'."""
    if vote.interval is None:
        return vote.described
    unit, size = next(((x, size) for x, size in (("y", 8760), ("mo", 730)) if vote.interval % size == 0), ("h", 1))
    return f"{vote.voting}, {vote.interval / size:g} {unit}"


def column_meaning(header: str, of_safety: bool) -> str | None:
    """Some headers mean another thing in a safety function's table."""
    return own[0] if of_safety and (own := safety_meaning(header)) else meaning_of(header)


def inputs_for(system: sw.System) -> dict[str, Any]:
    """A resource whose header suggests another meaning is renamed, or it would be read with that meaning."""
    table, reading = system.table, system.reading
    named = [name for name in system.resources if name in table or len(system.resources) > 1]
    as_they_are = {*RESOURCES, *(name for name, _ in reading.derived)}
    if any(stage.min_units > 1 for stage in system.every_stage):
        as_they_are.add("quantity")
    renamed = {name: f"{name} amount" for name in table if name in {*named} - as_they_are and meaning_of(name)}
    is_prose = [name not in (*MEANINGS, *named, *system.other_columns) for name in table]  # which goes last
    mends_in_mission = not system.judged_by.is_long_run and not system.judged_by.adds and "mttr" in table
    return {
        "table": as_text(table.iloc[:, sorted(range(len(is_prose)), key=is_prose.__getitem__)].rename(columns=renamed)),
        "units": dict(reading.units),
        "extra_resources": [renamed.get(name, name) for name in named],
        "mission_time": system.mission_time or system.period,
        "mixing": system.mixing,
        "shelf": system.shelf,
        "redesign": system.redesign,
        "confidence": reading.confidence,
        "warnings": list(reading.guesses),
        "structure": (system.structure and system.structure.text) or "",
        "measure": "reliability" if mends_in_mission else "availability",
    } | ({"period": system.period} if system.period else {})


def _as_typed(table: pd.DataFrame, **settings: Any) -> sw.System:
    """In the editor, rows that share a name are alternatives, unless they are an item's failure modes."""
    repeats = "alternatives" if column_of(table, "failure_mode") is None else None
    return sw.read_system(table, decimal=".", repeats=repeats, **settings)


def _system(inputs: dict[str, Any], last: sw.System | None) -> sw.System:
    mission_time = inputs["mission_time"]
    settings = {name: inputs[name] for name in ("mixing", "confidence", "structure", "shelf", "redesign")}
    measure = "reliability" if inputs["measure"] == "reliability" else None  # a table without repair has no other
    read = partial(_as_typed, inputs["table"], measure=measure, **settings)
    likely = mission_time is not None and (last is None or last.mission_time is not None)
    system = read(mission_time=mission_time) if likely else None  # which saves reading a long table twice
    if system is None or system.mission_time is None:
        system = _timed(read, mission_time)
    wanted = set(map(simplified, inputs["extra_resources"]))
    counted = [name for name in (*system.resources, *system.other_columns) if simplified(name) in wanted]
    counted = [name for name in counted if name not in system.reading.lacking]
    return system.with_resources(counted).with_warnings(inputs["warnings"]).with_period(inputs["period"])


def usual_mission(system: sw.System) -> float:
    """A power of ten below a third of the mean life with no spares and the frailest parts."""
    rate = 0.0
    for stage in system.every_stage:
        parts = (system.parts[row] for row in stage.rows)
        rate += max((part.k / max(part.life.mean, 1e-100) for part in parts if part.life), default=0.0)
    return 10.0 ** math.floor(math.log10(min(1 / rate / 3, _LONGEST_PICKED))) if rate else 1.0


def _timed(read: Callable[..., sw.System], given: float | None) -> sw.System:
    """The mission time is passed only to a table that needs one."""
    system, _ = _with_a_life(read, given)
    return read(mission_time=given or usual_mission(system)) if system.needs_mission_time else system


def _with_a_life(read: Callable[..., sw.System], given: float | None) -> tuple[sw.System, bool]:
    """A safety function may not be readable without its life, nor a tree's laws. The flag says that it was not."""
    try:
        return read(), False
    except MissionTimeError:
        return read(mission_time=given or _USUAL_LIFE), True
