"""The table of a fault tree's events, from whatever holds them: a tree's own file, and a second file of parts."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from sparewise.files.formats.table import ALSO_COUNTED, STRUCTURE
from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import BLANKS, IGNORE, RESOURCE
from sparewise.files.meaning.header import Source, table_of
from sparewise.files.meaning.table import Native, Table
from sparewise.files.meaning.totals import TOTAL_HINT
from sparewise.files.meaning.tree_files import events_table, table_under
from sparewise.files.meaning.vocabulary import meaning_of, simplified
from sparewise.files.parts.gates import as_events, is_a_chance
from sparewise.files.parts.itemising import settle_failure_data
from sparewise.files.parts.safety.headers import safety_meaning
from sparewise.files.parts.tidy import tidy_columns
from sparewise.files.trees.events import FIXED_AT, Said
from sparewise.files.trees.galileo import Galileo, is_tree_text
from sparewise.files.trees.logic import tidy_name
from sparewise.files.trees.open_psa import OpenPsa
from sparewise.model.columns import RESOURCES, SOURCES, WORDS
from sparewise.support.errors import InputError
from sparewise.support.formatting import quoted
from sparewise.support.numbers import to_decimal
from sparewise.support.validation import Number, hours

Columns = Mapping[str, str] | None
_OF_FAILURE = (*SOURCES, "weibull_shape", "gamma_shape", "operating_hours", FIXED_AT)
_AVERAGES = (
    "Each PFD is taken as a plain probability. A PFD is an average over time, and averages do not multiply: under an "
    "AND or a vote, units that are tested together fail more often than this says, by a third for a pair. For a "
    "safety function, give lambda_du and test_interval in a table with no gates."
)


class Layout(NamedTuple):
    """The options that settle how a table is read."""

    sheet: str | None
    encoding: str | None
    columns: Columns
    decimal: str | None


def stated_structure(table: Table) -> str:
    return " ".join(row[1] for row in table.titles if row[0] == STRUCTURE and len(row) > 1)


def events_of(
    source: Source, layout: Layout, structure: str | None, top: str | None, parts: Source | None, time: Number | None
) -> tuple[Table, Columns]:
    """The table to read, and what is still to be mapped in it. Any table but a fault tree's is left as it is."""
    table = table_of(source, layout.sheet, layout.encoding, layout.columns)
    columns, tree = layout.columns, table.tree
    if tree is None and (of_gates := as_events(table, columns, top)):
        table, columns = of_gates
    elif tree is None and not is_tree_text(stated_structure(table) if structure is None else structure):
        if top is not None or parts is not None:
            option = "--top" if parts is None else "--parts"
            raise InputError(f"{option} is for a fault tree, and this is a parts table with no gates.")
        return table, columns
    mission = None if time is None else hours(time, "mission time")
    second = None if parts is None else _second(parts, layout, table)
    if second is not None and isinstance(tree, OpenPsa) and isinstance(second.tree, OpenPsa):
        table, tree, second = replace(table, titles=[]), OpenPsa([*tree.roots, *second.tree.roots]), None
    if tree is not None and second is None and layout.sheet is not None:
        raise InputError(f"The fault tree is not a workbook, so it has no sheet '{layout.sheet}'.")
    if second is not None:
        return _joined(
            table, second, stated_structure(table) or structure or "", layout._replace(columns=columns), top, mission
        ), None
    if tree is not None and (top is not None or not table.titles):
        table = table_under(tree, top, mission)
    return table, columns


def with_event_columns(table: Table, columns: Columns, events: Collection[str]) -> tuple[Table, dict[str, str]]:
    """The names are in the column that holds most of the events, and a bare probability or a PFD is that of failure."""
    table, mapping = replace(table, events=frozenset(events)), dict(columns or {})
    mapped = set(map(simplified, mapping))
    free = [header for header in table.headers if simplified(header) not in mapped]
    if "stage" not in (*mapping.values(), *free) and free:
        cells = dict(zip(table.headers, zip(*table.rows, strict=True), strict=False))
        named = max(free, key=lambda header: len(table.events.intersection(map(tidy_name, cells.get(header, ())))))
        mapping[named] = "stage"
    averages = [header for header in free if (safety_meaning(header) or [""])[0] == "pfd"]
    if "failure_probability" not in (*map(meaning_of, free), *mapping.values()):
        chances = [header for header in (*filter(is_a_chance, free), *averages) if header not in mapping]
        mapping |= dict.fromkeys(chances[:1], "failure_probability")
    if any(mapping.get(header, meaning_of(header)) == "failure_probability" for header in averages):
        table = replace(table, warnings=(*table.warnings, _AVERAGES))
    return table, mapping


def _second(parts: Source, layout: Layout, first: Table) -> Table:
    try:
        return table_of(parts, layout.sheet if first.sheet is None else None, layout.encoding, layout.columns)
    except InputError as error:
        raise type(error)(f"In the file of parts: {error}") from None


def _joined(first: Table, second: Table, text: str, layout: Layout, top: str | None, time: float | None) -> Table:
    """The second table's cells are added to the first's, event by event, and take their place where both have one."""
    for header in layout.columns or ():
        if not any(_mapping(each, {header: ""}) for each in (first, second)):
            raise InputError(f"There is no column '{header}' to map, in the tree or in its file of parts.")
    known = (first.tree or Galileo(text)).logic(Said()).under(top).events
    if second.tree is not None:
        defined = second.tree.events()
        if isinstance(second.tree, OpenPsa) and second.tree.members:
            raise InputError("The common-cause groups in the file of parts need the tree to be in Open-PSA too.")
        second = events_table(second.tree, [name for name in known if name in defined], time, Said())
    added = _tidied(second, layout, set(known), time)
    rated = {name for name, row in zip(added.names, added.rows, strict=True) if any(map(row.get, SOURCES))}
    if first.tree is not None:
        first = table_under(first.tree, top, time, rated)
    own, by_name = _tidied(first, layout, set(known), time), dict[str, list[dict[str, str]]]()
    for name, row in zip(added.names, added.rows, strict=True):
        by_name.setdefault(name, []).append(row)
    if by_name.keys().isdisjoint(known):
        raise InputError(f"The file of parts names none of the tree's events, which are {quoted(known)}.")
    rows = [
        {header: x for header, x in row.items() if name not in rated or header not in _OF_FAILURE} | more
        for name, row in zip(own.names, own.rows, strict=True)
        for more in by_name.get(name, [{}])
    ]
    notes, warnings = [*own.said.notes, *added.said.notes], [*own.said.warnings, *added.said.warnings]
    if rated := rated.intersection(known):
        notes.append(f"The failure data of {quoted(x for x in known if x in rated)} are from the file of parts.")
    if isinstance(first.tree, OpenPsa):
        priced = {header for row in added.rows for header in row if header in (*RESOURCES, *added.counted)}
        for row in (row for row in rows if row["stage"] in first.tree.common_causes):  # which nobody buys
            row |= {header: "0" for header in priced if header not in row}
        if members := [name for name in first.tree.members if name in rated]:
            warnings.append(
                f"The figure for {quoted(members)} in the file of parts is taken as that of its own failures alone. "
                "Its common cause keeps the probability that the tree's file gives it."
            )
    if strangers := [x for x in by_name.keys() - set(known) if x and not TOTAL_HINT.search(x.casefold())]:
        warnings.append(f"The file of parts has {quoted(sorted(strangers))}, but no such event is under the top.")
    headers = list(dict.fromkeys(header for row in [{"stage": ""}, *rows] for header in row))
    titles = [*first.titles, *([ALSO_COUNTED, header] for header in (*own.counted, *added.counted))]
    cells, numbers = [[row.get(header, "") for header in headers] for row in rows], list(range(1, len(rows) + 1))
    return Table(headers, cells, numbers, titles=titles, notes=tuple(notes), warnings=tuple(warnings), tree=first.tree)


class _Tidy(NamedTuple):
    names: list[str]
    rows: list[dict[str, str]]  #: the filled cells, under the standard headers and in the standard units
    counted: list[str]
    said: Said


def _mapping(table: Table, columns: Columns) -> dict[str, str]:
    headers = set(map(simplified, table.headers))
    return {header: meaning for header, meaning in (columns or {}).items() if simplified(header) in headers}


def _tidied(table: Table, layout: Layout, events: Collection[str], time: float | None) -> _Tidy:
    if not table.rows:
        return _Tidy([], [], [], Said())
    table, mapping = with_event_columns(table, _mapping(table, layout.columns), events)
    cells = Cells.open(table, None, mapping, layout.decimal)
    names = [tidy_name(name) for name in cells.texts("stage")]
    cells.labels = names
    if table.tree is None and cells.has(*SOURCES):  # while the file's own headers still say what each rate is
        settle_failure_data(cells, time)
        cells.raise_problems()
    columns = dict(tidy_columns(cells)) | {"stage": names}
    for header, texts in columns.items():
        if header not in WORDS:
            columns[header] = [text if to_decimal(text) is None else Native(text) for text in texts]
    rows = [
        {header: x for header, x in zip(columns, row, strict=True) if x not in BLANKS or header == "stage"}
        for row in zip(*columns.values(), strict=True)
    ]
    dropped = [column.header for column in cells.columns if column.meaning == IGNORE and column.rank >= 0]
    notes = [*cells.notes, *(f"Column '{header}' is ignored." for header in dropped)]
    return _Tidy(
        names,
        rows,
        [cells.headers[at] for at in cells.having(RESOURCE)],
        Said(notes, [*cells.guesses, *cells.warnings]),
    )
