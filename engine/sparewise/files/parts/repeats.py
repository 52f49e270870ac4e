"""Rows that share a name: alternatives for one stage, pieces that add up to one item, or separate stages."""

import unicodedata
from collections.abc import Sequence
from decimal import Decimal

from sparewise.files.meaning.cells import Cells
from sparewise.files.meaning.columns import IGNORE, RESOURCE
from sparewise.files.meaning.names import is_a_list, is_stated
from sparewise.files.meaning.vocabulary import CHOICES, HOLDERS, simplified
from sparewise.files.parts.adding import add_rows
from sparewise.files.parts.modes import groups_of, holders_of
from sparewise.files.parts.witness import quantities_of
from sparewise.model.columns import AMOUNT, RESOURCES
from sparewise.support.errors import InputError
from sparewise.support.formatting import listed, quoted

RULES = ALTERNATIVES, ADD, SEPARATE = "alternatives", "add", "separate"


def check_rule(rule: str | None) -> None:
    if rule not in (None, *RULES):
        raise InputError(f"Repeated names are {', '.join(RULES[:2])} or {RULES[2]}; got '{rule}'.")


def fill_groups(cells: Cells) -> None:
    """A subsystem that is written once holds the rows below it, as far as the next."""
    for at in cells.having("group"):
        if (
            at < len(cells.table.headers)
            and simplified(cells.headers[at]) != "group"
            and not all(texts := cells.texts(at))
        ):
            last = ""
            cells.write(at, [last := text or last for text in texts])


def name_the_items(cells: Cells, rule: str | None, a_list: bool) -> None:
    """Where the stage column names subsystems and each row is an item in one, the finer column names the stages."""
    stage = cells.at("stage")
    finer = [at for at in cells.having("part", "description") if simplified(cells.headers[at]) not in CHOICES]
    if stage is None or not finer or rule in (ALTERNATIVES, ADD) or cells.has("units"):
        return
    names, items = cells.texts(stage), cells.texts(finer[0])
    if simplified(cells.headers[stage]) not in HOLDERS or is_stated(cells.columns[stage]):
        return
    if cells.has("failure_mode"):
        apart = any(items) and (cells.columns[finer[0]].meaning == "part" or len(set(items)) < len(items))
    else:
        apart = len(set(names)) < len(names) or not all(names)
        apart = apart and (rule == SEPARATE or a_list or not all(names)) and sum(map(bool, items)) > len(items) / 2
    if apart:
        cells.recast(stage, "group")
        cells.recast(finer[0], "stage")
        cells.notes.append(f"Each row of '{cells.headers[finer[0]]}' is a stage, within its '{cells.headers[stage]}'.")


def settle_repeats(cells: Cells, rule: str | None, a_list: bool, mixing: bool) -> str | None:
    """Give each stage a name of its own in `labels`. Returns the rule that was applied, if any name repeats."""
    names = _names(cells)
    places = [" / ".join(filter(None, each)) for each in zip(*map(cells.texts, cells.having("group")), strict=True)]
    places = places or [""] * len(cells)
    if len(set(names)) == len(names):
        cells.labels = names
        return _finish(cells, places, None)
    stage = cells.columns[cells.ensure("stage")]
    everywhere = rule is not None or is_stated(stage)
    if rule in (ALTERNATIVES, ADD) or (rule is None and is_stated(stage)):
        _refuse_other_assemblies(cells, names)
    groups = groups_of(zip(names, holders_of(cells), names if everywhere else places, strict=True))
    repeated = [names[rows[0]] for rows in groups if len(rows) > 1]
    rule = rule or (_guess(cells, repeated, a_list, mixing) if repeated else SEPARATE)
    if rule == SEPARATE:
        groups = [[row] for row in range(len(cells))]
        cells.notes.append(f"Rows that share a name are separate stages: {quoted(_twice(names))}.")
    hints = [
        _paths(cells, names),
        places,
        *map(cells.texts, cells.having("part", "reference", "description", "number", IGNORE)[:6]),
    ]
    distinct = _distinct([names[rows[0]] for rows in groups], [[hint[rows[0]] for rows in groups] for hint in hints])
    cells.labels = list(names)
    for name, rows in zip(distinct, groups, strict=True):
        for row in rows:
            cells.labels[row] = name
    _finish(cells, places, rule)
    if rule == ADD:
        _add(cells, groups)
        cells.notes.append(f"Rows that share a name are added into one item: {quoted(repeated)}.")
    return rule


def _refuse_other_assemblies(cells: Cells, names: list[str]) -> None:
    for rows in groups_of(zip(names, cells.holder_rows(), strict=True)) if cells.copied else ():
        if len(rows) > 1 and any(cells.origins[row] in cells.copied for row in rows):
            words = "an assembly cannot be one of several alternatives, or be added to another row; name them apart"
            cells.fault(rows[1], "stage", f"{words}, or if all are installed use --repeats separate")
    cells.raise_problems()


def _paths(cells: Cells, names: list[str]) -> list[str]:
    """The copied assemblies around each row, as far out as it takes to reach a name that no other row has."""
    holders, twice, paths = cells.holder_rows(), set(_twice(names)), []
    for holder in holders:
        path: list[str] = []
        while holder is not None and (not path or path[0] in twice):
            path, holder = [names[holder], *path], holders[holder]
        paths.append(" / ".join(path))
    return paths


def _twice(names: list[str]) -> list[str]:
    return [names[rows[0]] for rows in groups_of(names) if len(rows) > 1]


def _finish(cells: Cells, places: list[str], rule: str | None) -> str | None:
    if (stage := cells.at("stage")) is not None and rule is not None:
        cells.write(stage, cells.labels)
    if groups := cells.having("group"):
        cells.write(groups[0], places)
        for at in groups[1:]:
            cells.spend(at)
    return rule


def _guess(cells: Cells, repeated: list[str], a_list: bool, mixing: bool) -> str:
    stage = cells.columns[cells.ensure("stage")]
    if mixing or cells.has("units") or simplified(cells.header("part")) in CHOICES:
        return ALTERNATIVES
    weak = simplified(stage.header) in ("description", "desc", "part", "partname")
    if not is_stated(stage) and (a_list or weak):
        if cells.has("failures"):
            cells.guesses.append(
                f"The records of {quoted(repeated)} were taken for separate items in series. "
                "To pool the records of one item, use --repeats add."
            )
        return SEPARATE
    if not is_stated(stage) or (is_a_list(cells.columns) and not cells.has("part")) or cells.has("quantity"):
        cells.guesses.append(
            f"The rows that share the name {quoted(repeated)} were taken for alternatives, of which only one is used. "
            "If all are installed, use --repeats separate; if they are the failure modes of one item, --repeats add."
        )
    return ALTERNATIVES


def _names(cells: Cells) -> list[str]:
    """A row with no name is a stage of its own, under a number that no other stage has."""
    spelt: dict[str, str] = {}  # names that differ only in what cannot be seen are one name
    names = [
        spelt.setdefault(unicodedata.normalize("NFC", " ".join(name.split())), name) for name in cells.texts("stage")
    ]
    if len({name.casefold() for name in spelt}) < len(spelt):
        cells.notes.append("Some stage names differ only in case. They are different stages, not alternatives.")
    taken, unnamed = set(names), [row for row, name in enumerate(names) if not name]
    for row in unnamed:
        names[row] = str(row + 1)
        while names[row] in taken:
            names[row] += "*"
    if unnamed and cells.has("stage"):
        rows = listed([str(cells.row_number(row)) for row in unnamed])
        cells.notes.append(
            f"Row {rows}: with no stage name, each is a stage of its own. Alternatives must share a name."
        )
    return names


def _distinct(names: list[str], hints: list[list[str]]) -> list[str]:
    """Tell equal names apart by the first columns that do so, as in 'Valve (Water)', and failing that by a number."""
    distinct, taken = list(names), set(names)
    for rows in (rows for rows in groups_of(names) if len(rows) > 1):
        words: list[tuple[str, ...]] = [() for _ in rows]
        for hint in hints:
            longer = [(*each, hint[row][:40]) for each, row in zip(words, rows, strict=True)]
            if len(set(longer)) > len(set(words)):
                words = longer
        for same in groups_of(words):
            for order, at in enumerate(same, 1):
                aside = ", ".join(filter(None, words[at]))
                name = names[rows[at]] + f" ({aside})" * bool(aside) + f" #{order}" * (len(same) > 1)
                while name in taken and name != names[rows[at]]:
                    name += "*"
                taken.add(name)
                distinct[rows[at]] = name
    return distinct


def _add(cells: Cells, groups: Sequence[Sequence[int]]) -> None:
    """Rows with one price and one quantity describe one thing, which is paid for once. Others are its pieces."""
    amounts = {at: cells.numbers(at, AMOUNT) for at in cells.having(*RESOURCES, RESOURCE)}
    quantities, shares, parts = quantities_of(cells), dict.fromkeys(range(len(cells)), Decimal(1)), cells.texts("part")
    hours, counted = cells.numbers("operating_hours"), cells.at("quantity")
    for rows in (rows for rows in groups if len(rows) > 1):
        columns: tuple[Sequence[object], ...] = (
            *amounts.values(),
            cells.values("quantity"),
            [part or None for part in parts],
        )
        pieces = any(len({column[row] for row in rows} - {None}) > 1 for column in columns)
        if pieces and not cells.has("failures"):
            shares |= {row: quantities[row] for row in rows}
        for at, values in amounts.items():
            given = [(value, shares[row]) for row in rows if (value := values[row]) is not None]
            if given:
                cells.put(at, rows[0], sum((x * n for x, n in given), Decimal(0)) if pieces else given[0][0])
        if counted is not None:
            cells.put(counted, rows[0], Decimal(1) if pieces else max(quantities[row] for row in rows))
        for row in rows if cells.has("failures") else ():  # records of one item are pooled
            cells.put(cells.ensure("operating_hours"), row, sum(filter(None, map(hours.__getitem__, rows)), Decimal(0)))
    for at in cells.having("part"):
        cells.spend(at)
    add_rows(cells, groups, shares, [*amounts, *cells.having("quantity")])
